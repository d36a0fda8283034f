"""The constant-volatility model, and the experiments behind the scorecard's reasons."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_spec
from macrofin.config.locations import packaged_root
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.data.real_rate import project_real_rate
from macrofin.inference.priors import PriorSet
from macrofin.studies.long_run_risks.experiments.known_states import (
    level_precision,
    narrowest_widths,
    process_widths,
    scale_sds,
)
from macrofin.studies.long_run_risks.experiments.yields import with_logged_yield
from macrofin.studies.long_run_risks.parameters import Volatility
from macrofin.studies.long_run_risks.sampler import constant_volatility
from macrofin.studies.long_run_risks.sampler.particle import ParticlePosterior
from macrofin.studies.long_run_risks.simulation.series import monthly_series, year_end

SPEC = load_spec("long_run_risks", "cash_flows")
PRIORS = PriorSet.from_config(SPEC.priors)


def correlations(persistence, months):
    return persistence ** np.abs(np.subtract.outer(np.arange(months), np.arange(months)))


def test_the_constant_volatility_density_is_the_particle_filter_s_without_volatility():
    panel = read_panel(packaged_root() / "data" / "panels" / "long_run_risks.csv")
    panel, rng = panel.loc["1955":"1964"], np.random.default_rng(0)
    target = constant_volatility.ConstantPosterior(SPEC, panel)
    calm = {
        f"{kind}_h{shock}": {"fixed": value}
        for kind, value in (("rho", 0.5), ("sigma", 1e-12))
        for shock in "cxd"
    }
    other = ParticlePosterior(replace(SPEC, priors={**SPEC.priors, **calm}), panel)
    point = target.at_rest(target.priors.draw(rng)[:, None])[:, 0].copy()
    density, gradient = target.log_posterior(point)
    assert density == pytest.approx(other.log_density(point, 16, rng), rel=1e-6)
    steps = 1e-7 * np.eye(len(point))
    slopes = (target((point + steps).T)[0] - target((point - steps).T)[0]) / 2e-7
    assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-4)


def test_a_search_without_starts_is_refused():
    with pytest.raises(ConfigError, match="constant_volatility"):
        constant_volatility.run([], {}, {"starts": 0}, 0, np.random.default_rng(0), [])


def test_the_scales_spread_as_generalised_least_squares_says():
    processes = [Volatility(1.0, rho, sd) for rho, sd in ((0.99, 0.4), (0.9, 0.5), (0.5, 0.6))]
    variances = [
        1 / np.linalg.inv(v.spread**2 * correlations(v.persistence, 60)).sum() for v in processes
    ]
    levels = np.array([level_precision(v, 60) for v in processes])
    c, x, d = variances  # log phi_x and log phi_d are differences of two levels
    assert scale_sds(levels, np.zeros(3)) == pytest.approx(np.sqrt([c, c + x, c + d]))


def test_the_widths_of_a_process_equal_those_of_the_dense_gaussian():
    path = np.linalg.cholesky(0.25 * correlations(0.9, 60)) @ np.random.default_rng(0).normal(
        size=60
    )
    rhos, sigmas = np.linspace(0.3, 0.998, 350), np.linspace(0.1, 2.5, 1200)
    priors = PRIORS.priors["rho_hc"], PRIORS.priors["sigma_hc"]
    density = np.array(
        [
            -0.5 * np.linalg.slogdet(matrix := correlations(rho, 60))[1]
            - 60 * np.log(sigmas)
            - 0.5 * (path @ np.linalg.solve(matrix, path)) / sigmas**2
            for rho in rhos
        ]
    )
    weights = np.exp(density + priors[0].logpdf(rhos)[:, None] + priors[1].logpdf(sigmas))
    expected = [
        np.ptp(np.interp([0.05, 0.95], np.cumsum(mass) / mass.sum(), grid))
        for grid, mass in ((rhos, weights.sum(axis=1)), (sigmas, weights.sum(axis=0)))
    ]
    assert process_widths(path, *priors) == pytest.approx(expected, rel=0.03)


def test_the_width_of_the_dividend_s_leverage_is_that_of_repeated_regressions():
    rng = np.random.default_rng(0)
    growth, variance = rng.normal(size=(201, 1)), np.exp(rng.normal(size=(201, 1)))
    known = SimpleNamespace(
        posterior=SimpleNamespace(medians=lambda: {"phi": 2.0}),
        states=SimpleNamespace(growth=growth, variances=(1 + 0 * variance,) * 2 + (variance,)),
        path=lambda name: growth,
    )
    errors = rng.normal(size=(200, 5000))
    slopes = np.linalg.lstsq((growth / np.sqrt(variance))[:-1], errors, rcond=None)[0]
    found = narrowest_widths(known, PriorSet.from_config(SPEC.priors, ["phi"]))
    assert found == pytest.approx({"phi": np.ptp(np.quantile(slopes, [0.05, 0.95]))}, rel=0.05)


def test_the_yield_is_recovered_from_the_rate_and_inflation():
    rng, months = np.random.default_rng(0), pd.period_range("1950-01", periods=240, freq="M")
    nominal = pd.Series(0.06 + 0.05 * np.sin(np.arange(240) / 20), months)
    inflation = nominal / 24 + 0.002 * rng.normal(size=240)
    rate, expected = (
        project_real_rate(i, inflation.cumsum(), months[12], months[-1])
        for i in (nominal, np.log1p(nominal))
    )
    found = with_logged_yield(pd.DataFrame({"inflation": inflation, "real_rate": rate}))
    change = (found["real_rate"] - rate)[months[12:]]
    assert change.to_numpy() == pytest.approx((expected - rate).to_numpy(), abs=1e-12)
    assert change.mean() < -1e-4


def test_the_year_end_ratio_is_december_s_price_over_the_year_s_dividends():
    growth, prices = np.random.default_rng(0).uniform(-0.1, 0.1, 24), np.linspace(300, 400, 24)
    dividends = np.exp(np.cumsum(growth))
    monthly = monthly_series(growth, growth, growth, growth, np.log(prices / (12 * dividends)))
    assert year_end(monthly).price_dividend == pytest.approx([np.log(400 / dividends[12:].sum())])
