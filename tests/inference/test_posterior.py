import hashlib

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal, stats

from macrofin.config.specs import Sample, Sampler, Spec
from macrofin.core.errors import DataError
from macrofin.inference.arviz_import import load_arviz
from macrofin.inference.chains import Chain, write_chain
from macrofin.inference.combine import combine_chains, write_posterior
from macrofin.inference.diagnostics import shortfalls
from macrofin.inference.posterior import read_posterior, write_diagnostics
from macrofin.inference.summaries import highest_density_interval, inefficiency_factor

SPEC = Spec(
    "toy",
    "plain",
    Sample("1959-01", "1959-03"),
    priors={"rho": {"dist": "normal", "mean": 0, "sd": 1}, "mu": {"fixed": 0.5}},
    sampler=Sampler("nuts", 4, 10, 500),
)
MONTHS = pd.period_range("1959-01", periods=3, freq="M")


def chain(seed, draws=500, shift=0.0, scale=1.0):
    rho = shift + scale * np.random.default_rng(seed).standard_normal(draws)
    kept = np.arange(0, draws, 100)
    states = xr.Dataset(
        {"x": (("draw", "month"), np.outer(rho[kept], [1, 2, 3]))}, {"draw": kept, "month": MONTHS}
    )
    return Chain({"rho": rho, "mu": np.full(draws, 0.5)}, {"diverging": rho > 99}, states)


def combined(chains, folder):
    write_posterior(chains, folder / "p.nc", spec=SPEC, seed=1, data_hash="")
    return read_posterior(folder / "p.nc")


def test_chain_files_become_a_posterior_that_arviz_reads(tmp_path):
    files = [tmp_path / f"{i}.nc" for i in range(4)]
    for i, file in enumerate(files):
        write_chain(chain(i), file)
    (tmp_path / "panel.csv").write_text("data")
    path = tmp_path / "plain.nc"
    combine_chains(files, tmp_path / "panel.csv", SPEC.to_dict(), 2**70, path)

    posterior = read_posterior(path)
    assert posterior.converged and not posterior.shortfalls
    assert (posterior.spec, posterior.seed) == (SPEC, 2**70)
    assert posterior.data_hash == hashlib.sha256(b"data").hexdigest()
    assert posterior.versions["numpy"] == np.__version__
    assert np.array_equal(posterior.draws().loc[2, "rho"], chain(2).parameters["rho"])
    assert posterior.draws(7).shape == (7, 2) and posterior.medians()["mu"] == 0.5
    assert posterior.states.indexes["month"].equals(MONTHS)
    assert np.array_equal(posterior.state_draws()["rho"], posterior.states["x"][..., 0].data.flat)

    arviz = load_arviz()
    theirs = arviz.summary(opened := arviz.from_netcdf(path), round_to="none").loc["rho"]
    theirs["ess_tail"] = float(arviz.ess(opened, method="tail", prob=(0.05, 0.95))["rho"])
    write_diagnostics([path], tmp_path / "diagnostics.csv", {"toy": {"plain": "A warning"}})
    (ours,) = pd.read_csv(tmp_path / "diagnostics.csv").itertuples()
    assert ours.caveat == "A warning"
    assert (ours.study, ours.spec, ours.parameter, ours.converged) == ("toy", "plain", "rho", True)
    assert [ours.mean, ours.rhat, ours.ess_bulk, ours.ess_tail] == pytest.approx(
        list(theirs[["mean", "r_hat", "ess_bulk", "ess_tail"]])
    )


def test_a_name_in_the_diagnostics_is_no_formula_to_a_spreadsheet(tmp_path):
    combined([chain(0)], tmp_path)
    write_diagnostics([tmp_path / "p.nc"], tmp_path / "d.csv", {"toy": {"plain": "=1+1"}})
    assert pd.read_csv(tmp_path / "d.csv")["caveat"].tolist() == ["'=1+1"]


@pytest.mark.parametrize(
    ("chains", "reason"),
    [
        ([chain(0, 5000)], "1 of 4 chains"),
        ([chain(i, shift=i == 3) for i in range(4)], "R-hat"),
        ([chain(i, 50) for i in range(4)], "bulk ESS"),
        ([chain(i, 2) for i in range(4)], "no diagnostics for rho"),
        ([chain(i, scale=0) for i in range(4)], "no diagnostics for rho"),
    ],
)
def test_bad_chains_are_kept_and_called_unconverged(chains, reason, tmp_path):
    posterior = combined(chains, tmp_path)
    assert posterior.parameters.sizes["chain"] == len(chains)
    assert not posterior.converged and reason in "; ".join(posterior.shortfalls)


@pytest.mark.parametrize(
    "change", [{"rhat": 1.0101}, {"ess_bulk": 399.9}, {"ess_tail": 399.9}, {"divergences": 40}]
)
def test_the_rule_at_its_edges(change):
    edge = pd.DataFrame([{"rhat": 1.01, "ess_bulk": 400, "ess_tail": 400, "divergences": 39}])
    assert not shortfalls(edge, 4, 1000)
    assert len(shortfalls(edge.assign(**change), 4, 1000)) == 1


def test_unfit_files_are_named(tmp_path):
    path = tmp_path / "p.nc"
    with pytest.raises(DataError, match="p.nc: there is no such posterior"):
        read_posterior(path)
    with pytest.raises(DataError, match="differ in length"):
        combined([chain(0), chain(1, 300)], tmp_path)
    write_chain(chain(0), path)
    with pytest.raises(DataError, match="p.nc: not a posterior"):
        read_posterior(path)
    combined([Chain({"rho": np.arange(9.0)})], tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(DataError, match="version 99"):
        read_posterior(path)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(DataError, match="p.nc: cannot be read"):
        read_posterior(path)


def test_summaries_against_closed_forms():
    rng = np.random.default_rng(0)
    autoregression = signal.lfilter([1], [1, -0.5], rng.standard_normal((4, 50_000)))
    assert inefficiency_factor(autoregression) == pytest.approx(1.5 / 0.5, rel=0.1)
    interval = highest_density_interval(rng.exponential(size=50_000))
    assert interval == pytest.approx((0, stats.expon.ppf(0.9)), abs=0.05)
