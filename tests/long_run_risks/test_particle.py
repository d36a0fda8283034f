"""The paper's sampler: its system, its agreement with NUTS, and the `particle_check` exhibit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_spec
from macrofin.config.locations import default_root
from macrofin.config.specs import Sampler
from macrofin.core.streams import stream
from macrofin.data.panels import read_panel, write_panel
from macrofin.inference.arviz_import import mcse, rhat
from macrofin.inference.chains import Chain
from macrofin.inference.combine import write_posterior
from macrofin.inference.diagnostics import MIN_CHAINS
from macrofin.inference.posterior import read_posterior
from macrofin.statespace.particle_filter import WeightsVanished
from macrofin.studies.long_run_risks import estimate
from macrofin.studies.long_run_risks.experiments import particle_check
from macrofin.studies.long_run_risks.experiments.particle_table import columns_of
from macrofin.studies.long_run_risks.model import solve
from macrofin.studies.long_run_risks.parameters import parameters_of
from macrofin.studies.long_run_risks.sampler.particle import ParticlePosterior
from macrofin.studies.long_run_risks.sampler.system import prices_of, system_of
from tests.inference.test_mode_weights import chain as two_modes
from tests.statespace import dense

STUDY = "long_run_risks"
SPEC = load_spec(STUDY, "generalized")
POINT = load_spec(STUDY, "generalized_published").fixed | {"sigma_eps": 0.002, "sigma_rf": 0.001}
PANEL = read_panel(default_root() / "data/panels/long_run_risks.csv")
SHORT = PANEL["1959-01":"1961-12"]


def test_the_filters_system_is_the_models_at_any_volatility():
    posterior, p = ParticlePosterior(SPEC, SHORT), parameters_of(POINT, SPEC.model)
    h = np.random.default_rng(0).normal(0, 0.5, (len(SHORT) + 1, 3))
    expected = system_of(p, prices_of(solve(p)), posterior.data, h)
    model, v = posterior.system(POINT), np.exp(2 * h)
    shifts = (v[:-1] - 1) @ model.on_current.T + (v[1:] - 1) @ model.on_next.T
    assert model.system.intercepts[:, :4] + shifts == pytest.approx(expected.intercepts[:, :4])
    assert model.system.variances[:, :3] * v[:-1] == pytest.approx(expected.variances[:, :3])


def test_constant_volatility_gives_the_gaussian_density_across_the_change_to_monthly_data():
    posterior = ParticlePosterior(SPEC, PANEL["1956-01":"1960-12"])
    calm = POINT | dict.fromkeys(["sigma_hc", "sigma_hx", "sigma_hd"], 0.0)
    exact = dense.log_density(posterior.system(calm).system, posterior.data.values)
    assert posterior.log_likelihood(calm, 8, np.random.default_rng(0)) == pytest.approx(exact)


def test_an_impossible_month_is_named():
    panel = SHORT.copy()
    panel.loc["1960-05", "market_return"] = 1e200
    with pytest.raises(WeightsVanished, match="1960-05"):
        ParticlePosterior(SPEC, panel).log_likelihood(POINT, 64, np.random.default_rng(0))


def sampled(free, sampler, path):
    priors = {n: line if n in free else {"fixed": POINT[n]} for n, line in SPEC.priors.items()}
    spec = replace(SPEC, priors=priors, sampler=sampler)
    rngs = (stream(0, sampler.method, chain) for chain in range(sampler.chains))
    chains = [estimate.sample_chain(spec, SHORT, rng) for rng in rngs]
    write_posterior(chains, path, spec=spec, seed=0, data_hash="")
    return read_posterior(path)


@pytest.mark.parametrize(
    ("chains", "steps"),
    [(1, 1500), pytest.param(4, 3000, marks=pytest.mark.slow)],
)
def test_the_two_samplers_agree(chains, steps, tmp_path):
    # Three years say little of psi, which would wander to its pole at one and make NUTS diverge.
    free = ("phi_d", "sigma_hd")
    nuts = replace(SPEC.sampler, chains=chains, warmup=300, draws=1000)
    walk = Sampler("particle_mcmc", chains, steps // 5, steps, {"particles": 256})
    pair = [sampled(free, sampler, tmp_path / "posterior.nc") for sampler in (nuts, walk)]
    for posterior in pair:
        assert posterior.diagnostics["ess_bulk"].min() > 50
        for name in free:  # R-hat needs two chains, so each is cut in half
            halves = posterior.parameters[name].values.reshape(2 * chains, -1)
            assert rhat(halves) < 1.1, name
        if chains >= MIN_CHAINS:
            assert posterior.converged, posterior.shortfalls
    assert set(pair[1].states) == {name for name in pair[0].states if "mode" not in name}

    def require_agreement(first, second):
        error = np.hypot(*(mcse(draws) for draws in (first, second)))
        assert abs(first.mean() - second.mean()) < 4 * error

    for name in free:
        draws = [posterior.parameters[name].values for posterior in pair]
        low, high = np.quantile(draws[0], [0.25, 0.75])
        require_agreement(*draws)
        require_agreement(*(((d > low) & (d < high)).astype(float) for d in draws))
    for name in ("h_c", "h_d", "growth"):
        require_agreement(*(posterior.states[name].values[..., 20] for posterior in pair))


def test_the_checked_point_is_the_centre_of_the_heavier_mode(tmp_path):
    chains = [two_modes(0, {3: 0.6, 20: 0.4}), two_modes(1, {20: 0.4, 3: 0.6})]
    write_posterior(chains, tmp_path / "posterior.nc", spec=SPEC, seed=0, data_hash="")
    medians = particle_check.central_draw(read_posterior(tmp_path / "posterior.nc"))
    assert medians == pytest.approx(SPEC.fixed | {"rho": 3.0}, abs=0.05)


def test_the_check_compares_two_points_and_says_when_one_has_no_solution(tmp_path):
    write_panel(SHORT, tmp_path / "panel.csv")
    for name, values in {
        "fit": POINT,
        "misfit": POINT | {"pi": 9},
        "none": POINT | {"psi": 1},
    }.items():
        chain = Chain({key: np.full(2, value) for key, value in values.items()})
        write_posterior([chain], tmp_path / name, spec=SPEC, seed=0, data_hash="")

    def check(other):
        files = (tmp_path / name for name in ("panel.csv", "fit", other))
        settings = {"particles": [32, 1024], "runs": 6}
        particle_check.run(*files, settings, np.random.default_rng(0), tmp_path / "runs.csv")
        return pd.read_csv(tmp_path / "runs.csv")

    cells = columns_of(check("misfit"))
    gap = cells["difference"]
    assert gap["level", "log_likelihood"] > 5 * gap["level", "error"]
    assert cells["ours"]["variance", "32"] > cells["ours"]["variance", "1024"]
    assert gap["mean", "1024"] == gap["level", "log_likelihood"]
    runs = check("none")
    assert np.isnan(columns_of(runs)["difference"]["level", "log_posterior"])
    assert "psi = 1" in runs["failure"].iloc[-1]
