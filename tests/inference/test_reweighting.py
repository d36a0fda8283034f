"""Reweighting, on a regression whose posterior is cheap to sample again."""

import json
import shlex
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
import yaml
from scipy import stats
from scipy.special import gammaln

from macrofin.cli.main import main
from macrofin.config.load import load_spec
from macrofin.core.errors import ConfigError
from macrofin.inference.chains import Chain
from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import read_posterior
from macrofin.inference.priors import PriorSet
from macrofin.inference.priors.kernels import constrain, log_prior, pull_back
from macrofin.inference.reweighting import NeedsRerun, reweight
from macrofin.inference.samplers.nuts import run_nuts

SPEC = load_spec("long_run_risks", "generalized")
NARROW = {"dist": "gamma", "q05": 1.0, "q95": 2.0}
FAR = {"dist": "gamma", "mean": 9.0, "sd": 0.1, "lower": 1e-5}
#: A stand-in likelihood, normal in psi and gamma, that ties the two together.
CENTRE, PRECISION = np.array([2.0, 8.0]), np.linalg.inv([[0.25, 0.4], [0.4, 1.0]])


def sample(spec, path):
    table = PriorSet.from_config(spec.priors, ["psi", "gamma"]).table
    values, slopes, gradient = np.empty((3, 2))

    def log_density(point):
        total = constrain(table, point, values, slopes) + log_prior(table, values, gradient)
        pull = PRECISION @ (CENTRE - values)
        gradient[:] += pull
        pull_back(table, point, slopes, gradient)
        return total - 0.5 * pull @ (CENTRE - values), gradient

    rng, chains = np.random.default_rng(0), []
    for _ in range(4):
        run = run_nuts(log_density, rng.normal(1, 1, 2), warmup=200, draws=2000, rng=rng)
        chains.append(Chain(dict(zip(["psi", "gamma"], np.exp(run.draws).T, strict=True))))
    write_posterior(chains, path, spec=spec, seed=0, data_hash="")
    return read_posterior(path)


@pytest.fixture(scope="module")
def outdir(tmp_path_factory):
    return tmp_path_factory.mktemp("a run")


@pytest.fixture(scope="module")
def stored(outdir):
    return sample(SPEC, outdir / "results/long_run_risks/posterior/generalized.nc")


def test_it_agrees_with_a_rerun(stored, tmp_path):
    result = reweight(stored, {"psi": NARROW})
    rerun = sample(replace(SPEC, priors=SPEC.priors | {"psi": NARROW}), tmp_path / "rerun.nc")
    assert result.reliable and rerun.converged
    error = result.new["sd"] * np.sqrt(1 / result.effective_draws + 1 / rerun.diagnostics.ess_bulk)
    assert (abs(result.new["mean"] - result.old["mean"]) > 10 * error).all()
    for column, errors in {"mean": 4, "median": 5, "q05": 9, "q95": 9}.items():
        assert (abs(result.new[column] - rerun.diagnostics[column]) < errors * error).all()


def test_the_same_prior_changes_nothing_and_a_bound_only_drops_draws(stored):
    same = reweight(stored, {"psi": SPEC.priors["psi"]})
    assert same.reliable and np.allclose(same.old, same.new)
    old = PriorSet.from_config(SPEC.priors).priors["psi"]
    cut = reweight(stored, {"psi": {"dist": "gamma", "shape": old.a, "scale": old.b, "upper": 2}})
    below = stored.draws().query("psi < 2")
    assert cut.reliable and cut.new["mean"]["gamma"] == pytest.approx(below["gamma"].mean())


@pytest.mark.parametrize(
    ("line", "doubt"),
    [
        (FAR, "k-hat is"),
        ({"dist": "normal", "mean": 1, "sd": 1}, "15.9% of psi outside (0, inf)"),
        ({"dist": "uniform", "lower": 1.9, "upper": 1.91}, "fewer than 100 effective"),
    ],
)
def test_each_reason_for_doubt_is_given(stored, line, doubt):
    assert doubt in " ".join(reweight(stored, {"psi": line}).doubts)


def conjugate(stored, seed):
    """Correlated draws of a gamma posterior: the likelihood is x^22 exp(-1.5 x)."""
    normals = np.random.default_rng(seed).standard_normal((4, 1500))
    normals[:, 1:] *= np.sqrt(1 - 0.5**2)
    for draw in range(1, 1500):
        normals[:, draw] += 0.5 * normals[:, draw - 1]
    draws = stats.gamma.ppf(stats.norm.cdf(normals), 31, scale=1 / 3)
    return replace(
        stored,
        spec=replace(SPEC, priors={"psi": {"dist": "gamma", "shape": 9, "scale": 1 / 1.5}}),
        parameters=xr.Dataset({"psi": (("chain", "draw"), draws)}),
        diagnostics=stored.diagnostics.assign(ess_bulk=2000.0),
    )


def test_the_stated_errors_are_those_of_repeated_runs(stored):
    def log_marginal(shape, rate):
        posterior = gammaln(shape + 22) - (shape + 22) * np.log(rate + 1.5)
        return posterior - gammaln(shape) + shape * np.log(rate)

    exact = stats.gamma(52, scale=1 / 4.25)
    truth = [exact.mean(), *exact.ppf([0.05, 0.5, 0.95])]
    truth.append(log_marginal(30, 2.75) - log_marginal(9, 1.5))
    misses = []
    for seed in range(30):
        line = {"dist": "gamma", "shape": 30, "scale": 1 / 2.75}
        result = reweight(conjugate(stored, seed), {"psi": line})
        found = [*result.new.loc["psi", result.errors.columns], result.log_bayes_factor.value]
        errors = [*result.errors.loc["psi"], result.log_bayes_factor.standard_error]
        misses.append((np.array(found) - truth) / errors)
    spread = np.sqrt(np.mean(np.square(misses), axis=0))
    assert (spread > 0.65).all() and (spread < 1.4).all()


def test_a_posterior_moved_to_the_last_draws_is_doubted_though_k_hat_is_low(stored):
    result = reweight(conjugate(stored, 0), {"psi": {"dist": "gamma", "mean": 14, "sd": 2}})
    assert result.doubts == ("the highest 5% of psi rests on under 10 effective draws",)


def test_a_mode_without_draws_is_doubted_once_the_prior_favours_it(stored):
    centres = xr.DataArray([[2.0], [0.1]], {"mode": [0, 1], "parameter": ["psi"]})
    modes = xr.Dataset({"log_mass": ("mode", [0.0, -12.0]), "centre": centres})
    labels = xr.zeros_like(stored.parameters["psi"], dtype=int).to_dataset(name="mode")
    two = replace(stored, modes=modes, stats=labels)
    assert reweight(two, {"psi": NARROW}).reliable
    low = {"dist": "gamma", "mean": 0.15, "sd": 0.15}
    assert "in a mode that has next to no draws" in reweight(two, {"psi": low}).doubts[0]


def test_unconverged_draws_are_never_reliable(stored):
    stuck = replace(stored, diagnostics=stored.diagnostics.assign(rhat=1.5, converged=False))
    assert "not converged (R-hat 1.500" in reweight(stuck, {"psi": NARROW}).doubts[0]


@pytest.mark.parametrize(
    ("lines", "error", "message"),
    [
        ({"psy": NARROW}, ConfigError, "did you mean psi"),
        ({"psi": {"fixed": 1.5}}, NeedsRerun, "into a fixed value"),
        ({"mu_c": NARROW}, NeedsRerun, "fixes mu_c"),
        ({"phi": NARROW}, NeedsRerun, "stores no draws named phi"),
        ({"psi": {"dist": "uniform", "lower": 50, "upper": 60}}, NeedsRerun, "no stored draw"),
    ],
)
def test_what_weights_cannot_do_is_refused(stored, lines, error, message):
    with pytest.raises(error, match=message):
        reweight(stored, lines)


def command(outdir, capsys, *priors, spec="generalized"):
    words = [word for prior in priors for word in ("--prior", prior)]
    status = main(["reweight", "long_run_risks", "--spec", spec, "--outdir", str(outdir), *words])
    return status, "".join(capsys.readouterr())


def test_the_command_prints_summaries_and_a_rerun_only_when_needed(stored, outdir, capsys):
    status, text = command(outdir, capsys, f"psi: {NARROW}")
    assert status == 0 and "k-hat" in text and "snakemake" not in text
    assert f"{reweight(stored, {'psi': NARROW}).new['mean']['gamma']:.5g}" in text

    status, text = command(outdir, capsys, yaml.safe_dump({"psi": FAR}))
    assert status == 0 and "unreliable" in text
    words = shlex.split(text.splitlines()[-1])
    assert words[-1] == str(outdir / "results/long_run_risks/posterior/generalized.nc")
    file = outdir / "overlay.yaml"
    overlay = words[words.index("--config") + 1].removeprefix("studies=")
    file.write_text(yaml.safe_dump({"studies": yaml.safe_load(overlay)}))
    rerun = load_spec("long_run_risks", "generalized", configfiles=[file])
    assert rerun == replace(SPEC, priors=SPEC.priors | {"psi": FAR})


@pytest.mark.parametrize("line", [NARROW, FAR, SPEC.priors["psi"]])
def test_json_stays_parseable_and_warnings_go_to_standard_error(stored, outdir, capsys, line):
    words = ["--outdir", str(outdir), "--json", "--prior", yaml.safe_dump({"psi": line})]
    assert main(["reweight", "long_run_risks", "--spec", "generalized", *words]) == 0
    out, err = capsys.readouterr()
    found, result = json.loads(out, parse_constant=pytest.fail), reweight(stored, {"psi": line})
    assert found["reliable"] == result.reliable == ("unreliable" not in err)
    assert found["parameters"]["gamma"]["new"]["median"] == result.new["median"]["gamma"]
    error = found["parameters"]["psi"]["monte_carlo_error"]["q95"]
    assert error is None if line is FAR else error == result.errors["q95"]["psi"] > 0


@pytest.mark.parametrize(
    ("priors", "spec", "message"),
    [
        (["psi=2"], "generalized", "expected a line such as"),
        (["psi: {dist: gamma"], "generalized", "--prior"),
        (["psi: {fixed: 2}", "psi: {fixed: 3}"], "generalized", "given twice"),
        (["psi: {fixed: 2}"], "generalized", "snakemake --cores all"),
        (["psi: {fixed: 2}"], "generalised", "generalized"),
        (["psi: {fixed: 2}"], "benchmark", "benchmark.nc: there is no such posterior"),
    ],
)
def test_the_command_explains_a_mistake(stored, outdir, capsys, priors, spec, message):
    status, text = command(outdir, capsys, *priors, spec=spec)
    assert status == 1 and message in text
