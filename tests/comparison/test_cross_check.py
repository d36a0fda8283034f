"""The cross-check's truth against regressions on long simulations, and its estimates against it."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from macrofin.comparison.cross_check import CrossSection, cross_check, simulate
from macrofin.config.load import load_spec
from macrofin.studies.long_run_risks.simulation.economies import solve_draws

#: News large enough to be seen, and short-lived enough to end within the estimator's 14 lags.
CHANGES = {"rho": 0.8, "phi_x": 0.4, "phi": 10, "pi": 3, "phi_d": 4, "sigma_eps": 0.001}
CALM = {"sigma_hc": 0.1, "sigma_hx": 0.1, "sigma_hd": 0.1, "sigma_rf": 0.0, "sigma_lambda": 1e-4}


def economies(samples, quarters, seed, **changes):
    spec = load_spec("long_run_risks", "generalized_published")
    draws = pd.DataFrame([spec.fixed | CHANGES | CALM | changes] * samples)
    return simulate(solve_draws(draws, spec.model), quarters, 12, np.random.default_rng(seed))


@pytest.mark.parametrize("driver", ["growth_shock", "market"])
def test_the_true_response_is_the_local_projection(driver):
    found = economies(samples=400, quarters=800, seed=0)
    shock, growth = found.drivers[driver][:, :-14], found.growth - found.growth.mean()
    slopes = [(shock * growth[:, lag : lag + shock.shape[1]]).mean() for lag in range(15)]
    truth = found.responses[driver].mean(axis=0)
    np.testing.assert_allclose(np.cumsum(slopes)[:4], truth[:4], atol=0.015 * truth[-1])
    np.testing.assert_allclose(np.cumsum(slopes), truth, atol=0.06 * truth[-1])


def test_stocks_keep_their_loadings_and_noise():
    rng = np.random.default_rng(1)
    stocks = CrossSection(np.linspace(0.05, 0.15, 200), np.linspace(0.06, 0.02, 200))
    found = CrossSection.like(pd.DataFrame(0.02 + stocks.draw(rng.standard_normal(20000), rng)))
    np.testing.assert_allclose(found.loadings, stocks.loadings, rtol=0.03)
    np.testing.assert_allclose(found.noise, stocks.noise, rtol=0.06)


@pytest.mark.slow
def test_the_estimator_finds_each_drivers_own_truth():
    stocks = CrossSection(np.full(12, 0.1), np.full(12, 0.03))
    results = cross_check(
        economies(30, 400, seed=2, phi=2, pi=0.5), stocks, np.random.default_rng(3)
    )
    at_one_year = results.sel(quarter=4).mean("sample")
    np.testing.assert_allclose(at_one_year["estimate"], at_one_year["truth"], rtol=0.1)
    shock, market = at_one_year["truth"].values
    assert abs(market / shock - 1) > 0.2, "the two truths must differ for the test to tell them"


@pytest.mark.parametrize(("rho", "recovered"), [(0.97, 0.97), (0.9996, 0.54)])
def test_a_samples_mean_absorbs_part_of_a_persistent_shock(rho, recovered):
    """Why the estimator falls short of the truth: least squares on the true shocks does too."""
    shocks, lags = np.random.default_rng(0).normal(size=(500, 238)), np.arange(15)
    growth = lfilter([1], [1, -(rho**3)], shocks)[:, 14:]
    estimates = [
        np.linalg.lstsq(np.column_stack([*(e[14 - j : 238 - j] for j in lags), np.ones(224)]), g)[0]
        for e, g in zip(shocks, growth, strict=True)
    ]
    found = np.median(np.sum(np.array(estimates)[:, :-1], axis=1)) / np.sum(rho ** (3 * lags))
    assert found == pytest.approx(recovered, abs=0.07)
