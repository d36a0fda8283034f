"""The simulator, the aggregation and the variance shares behind the predictive checks."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_spec
from macrofin.config.locations import packaged_root
from macrofin.data.panels import read_panel
from macrofin.studies.long_run_risks.model import bond_yields, solve
from macrofin.studies.long_run_risks.parameters import parameters_of
from macrofin.studies.long_run_risks.sampler.observations import REGIMES
from macrofin.studies.long_run_risks.sampler.system import intercepts, prices_of
from macrofin.studies.long_run_risks.simulation.economies import solve_draws
from macrofin.studies.long_run_risks.simulation.paths import (
    consumption_response,
    draw_shocks,
    interpolate,
    simulate_months,
    states_of,
)
from macrofin.studies.long_run_risks.simulation.rounding import rounding_points
from macrofin.studies.long_run_risks.simulation.series import (
    aggregate,
    monthly_series,
    observed_months,
    observed_periods,
    whole_years,
)
from macrofin.studies.long_run_risks.simulation.smoothed import error_shares, innovation_variances
from macrofin.studies.long_run_risks.simulation.statistics import (
    observed_statistics,
    simulated_statistics,
)

SPEC = load_spec("long_run_risks", "generalized_published")
POINT = SPEC.fixed | {"sigma_eps": 0.002, "sigma_eps_annual": 0.001, "sigma_rf": 0.0005}
CALM = {"sigma_hc": 0.0, "sigma_hx": 0.0, "sigma_hd": 0.0}


def economies(count, **changes):
    return solve_draws(pd.DataFrame([POINT | changes] * count), SPEC.model)


def shocks_of(months, count):
    return draw_shocks(months, count, np.random.default_rng(0))


@pytest.fixture(scope="module")
def panel():
    return read_panel(packaged_root() / "data" / "panels" / "long_run_risks.csv")


def test_the_interpolation_example_of_the_slides():
    """A quarter of 600 with an indicator of 75, then one of 660 with indicators 30, 25 and 35."""
    indicator = np.array([30.0, 25.0, 35.0])
    first_pass = 600 * indicator / 75
    adjusted = first_pass * 660 / first_pass.sum()
    assert first_pass.tolist() == [240, 200, 280]

    levels = np.exp(interpolate(np.log(indicator), np.log([660 / 3])))
    # In logs the months' geometric mean is the release's, so they differ by one common factor.
    assert levels * 660 / levels.sum() == pytest.approx([220, 183.3, 256.7], abs=0.05)
    assert levels == pytest.approx(adjusted, rel=0.01)


def test_monthly_errors_average_out_of_annual_growth():
    shocks = shocks_of(60, 3)
    noisy, clean = (simulate_months(economies(3, sigma_eps=s), shocks)[0] for s in (0.01, 0.0))
    assert np.abs(noisy.consumption - clean.consumption).max() > 0.01
    assert aggregate(noisy).consumption == pytest.approx(aggregate(clean).consumption, abs=1e-14)


def test_each_draw_follows_the_equations_month_by_month():
    points = [
        POINT | {"gamma": gamma, "sigma_eps": 0.0, "sigma_eps_annual": 0.0} for gamma in (9, 4)
    ]
    shocks = shocks_of(24, 2)
    series, states = simulate_months(solve_draws(pd.DataFrame(points), SPEC.model), shocks)
    for draw, point in enumerate(points):
        p = parameters_of(point, SPEC.model)
        prices = prices_of(solve(p))
        scale, persistence, spread = np.transpose(p.volatilities)
        h = spread * shocks.log_volatility[:, 0, draw]
        x, taste = states.growth[0, draw], states.preference[0, draw]
        for t in range(24):
            eta_c, eta_x, eta_d, eta_taste = (shock[t + 1, draw] for shock in shocks[:4])
            sd = scale * np.exp(h)
            w = shocks.log_volatility[:, t + 1, draw]
            h = persistence * h + spread * np.sqrt(1 - persistence**2) * w
            after = (scale * np.exp(h)) ** 2
            dividends = p.mu_d + p.phi * x + p.pi * sd[0] * eta_c + sd[2] * eta_d
            assert series.consumption[draw, t] == pytest.approx(p.mu_c + x + sd[0] * eta_c)
            assert series.dividends[draw, t] == pytest.approx(dividends)

            new_x, new_taste = (
                p.rho * x + sd[1] * eta_x,
                p.rho_lambda * taste + p.sigma_lambda * eta_taste,
            )
            gain = intercepts(p, prices, REGIMES[0], 0, sd**2, after)[1]
            gain += prices.price_dividend.growth * (prices.kappa[1] * new_x - x)
            gain += prices.price_dividend.preference * (prices.kappa[1] * new_taste - taste)
            assert series.market[draw, t] == pytest.approx(gain + dividends)
            x, taste = new_x, new_taste
            rate = prices.rate.at(x, taste, after - scale**2)
            error = p.sigma_rf * shocks.rate_error[t + 1, draw]
            assert series.real_rate[draw, t] == pytest.approx(rate + error)


def test_annual_growth_has_the_weights_of_equation_8():
    growth = np.random.default_rng(0).normal(size=24)
    weights = [(12 - abs(tau - 12)) / 12 for tau in range(1, 24)]
    years = aggregate(monthly_series(growth, growth, growth, growth, growth))
    assert years.consumption == pytest.approx([growth[:0:-1] @ weights])
    assert years.excess_return == pytest.approx([growth[23] - growth[11]])


@pytest.mark.parametrize("months", [3, 12])
def test_aggregated_months_of_consumption_are_the_agency_s_own_periods(panel, months):
    recent = panel.loc["1959":]
    aggregated = aggregate(observed_months(recent), months).consumption
    assert aggregated == pytest.approx(observed_periods(recent, months).consumption, abs=3e-4)


def test_the_data_s_statistics_skip_an_excluded_month_and_an_absent_series(panel):
    gapped = panel.assign(dividend_growth=np.nan)
    gapped.loc["2008-12"] = np.nan
    found, before = observed_statistics(gapped), observed_statistics(panel[:"2007"])
    kept = [
        name
        for name in found.index
        if not name.startswith("yield") and not re.search("dividends/|dividend_(corr|r2)", name)
    ]
    assert found[kept].to_numpy() == pytest.approx(before[kept].to_numpy())
    assert np.isnan(found["dividends/mean"])


def test_part_years_are_left_out(panel):
    kept = whole_years(panel.loc["1959-02":"2000-11"]).index
    assert (str(kept[0]), str(kept[-1])) == ("1960-01", "1999-12")


@pytest.mark.parametrize("months", [3, 12])
def test_error_shares_equal_simulated_ones(months):
    changes = CALM | {"rho": 0.9, "phi_x": 0.2, "sigma_eps_annual": 0.003}
    shocks, model = shocks_of(240, 500), economies(500, **changes)
    exact = economies(500, **changes | {"sigma_eps": 0.0, "sigma_eps_annual": 0.0})
    seen, true = (simulate_months(m, shocks, months)[0] for m in (model, exact))
    p = parameters_of(POINT | changes, SPEC.model)
    shares = error_shares(p, p.sigma_bar**2, (p.phi_x * p.sigma_bar) ** 2, months)
    for name, pick in {
        "first_month": lambda s: s.consumption[:, months::months],
        "other_months": lambda s: s.consumption[:, 1::months],
        "all_months": lambda s: s.consumption[:, months:],
        "release": lambda s: aggregate(s, months).consumption,
    }.items():
        simulated = np.var(pick(seen) - pick(true)) / np.var(pick(seen))
        assert shares[name] == pytest.approx(simulated, rel=0.05), name


def test_the_variance_of_next_month_s_variance_equals_quadrature():
    p, h = parameters_of(POINT, SPEC.model), np.array([0.3, -0.5, 0.1])
    found = innovation_variances(p, states_of(p, 0.0, 0.0, h))
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    for name, v, now in zip("cxd", p.volatilities, h, strict=True):
        later = (v.scale * np.exp(v.persistence * now + v.innovation_sd * nodes)) ** 2
        expected = np.cov(later, aweights=weights, ddof=0)
        assert found[f"variance_{name}"] == pytest.approx(expected, rel=1e-8, abs=0)


def test_without_shocks_the_statistics_are_the_model_s_means():
    shocks = shocks_of(240, 1)
    tiny = type(shocks)(*(1e-7 * shock for shock in shocks))
    found = simulated_statistics(economies(1), tiny).iloc[0]
    model = solve(parameters_of(POINT, SPEC.model))
    curve = [1200 * function.mean for function in bond_yields(model, 360)]
    expected = {
        "consumption/mean": 1200 * POINT["mu_c"],
        "market/mean": 1200 * model.mean_market_return,
        "real_rate/mean": curve[0],
        "year_end/real_rate/mean": curve[0],
        "price_dividend/mean": model.price_dividend.mean - np.log(12),
        "yield/30": curve[359] - curve[11],
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected, abs=1e-4)


def test_rounding_points_print_as_the_published_medians():
    points = rounding_points(SPEC, POINT, 10, np.random.default_rng(0))
    assert points.iloc[0].to_dict() == POINT
    assert (points["phi_x"].min(), points["phi_x"].max()) == pytest.approx((0.015, 0.025))
    assert (points["gamma"].min(), points["gamma"].max()) == pytest.approx((9.965, 9.975))
    assert (points[["mu_c", "mu_d", "sigma_rf"]].nunique() == 1).all()
    changed = replace(SPEC, priors={**SPEC.priors, "gamma": {"fixed": 5.0}})
    own = rounding_points(changed, POINT | {"gamma": 5.0}, 2, np.random.default_rng(0))
    assert set(own["gamma"]) == {5.0}


def test_the_response_of_consumption_ends_at_the_discounted_sum():
    p = parameters_of(POINT, SPEC.model)
    response = consumption_response(replace(p, rho=np.array([0.0, 0.5])), "growth", 40)
    assert response[0, 0] == pytest.approx((0 + 1 + 2) / 3 / np.sqrt(3))
    assert response[-1] == pytest.approx(np.sqrt(3) / np.array([1.0, 0.5]))
    short_run = consumption_response(p, "consumption", 2)[:, 0]
    assert short_run == pytest.approx(np.sqrt(3) * np.array([2 / 3, 1, 1]))
