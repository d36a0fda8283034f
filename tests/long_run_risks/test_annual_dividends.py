"""Dividends that are read once a year, against the paper's equations in growth rates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from macrofin.core.errors import DataError
from macrofin.data.market import real_market
from macrofin.statespace import particle_filter
from macrofin.studies.long_run_risks.parameters import NAMES, Parameters
from macrofin.studies.long_run_risks.sampler.likelihood import log_likelihood, pack, workspace
from macrofin.studies.long_run_risks.sampler.observations import (
    annual_dividend_growth,
    observations_of,
)
from macrofin.studies.long_run_risks.sampler.particle import volatile_system
from macrofin.studies.long_run_risks.sampler.states import draw_states
from macrofin.studies.long_run_risks.simulation.series import monthly_series, with_summed_dividends
from tests.long_run_risks import points

MONTHS = 60


def example(variant, annual_years=2, missing=None):
    """The panel's months of dividend growth each hold a twelfth of their year's."""
    rng, p = np.random.default_rng(1), Parameters(**points.VALUES[variant])
    h = points.volatility_paths(p, MONTHS, rng)
    series, x = points.papers_system(p, h, annual_years, 12, variant != "cash_flows")
    monthly = series["dividend_growth"]
    series["dividend_growth"] = {
        t: sum((12 - abs(k - 11)) / 12 * monthly[t - k] for k in range(23))
        for t in range(23, MONTHS, 12)
        if t != missing
    }
    panel = points.simulated_panel(series, MONTHS, rng)
    stacked = points.stacked(series, panel)
    panel["dividend_growth"] = panel["dividend_growth"].bfill(limit=11) / 12
    return (
        p,
        h,
        {"variant": variant, "dividends": "annual"},
        panel.assign(inflation=0.0),
        stacked,
        x,
    )


def evaluate(values, h, model, panel):
    d_values, d_paths = np.zeros_like(values), np.zeros_like(h)
    work = workspace(observations_of(panel, model), model)
    return log_likelihood(values, h, work, d_values, d_paths), d_values, d_paths


@pytest.mark.parametrize("variant", list(points.VALUES))
@pytest.mark.parametrize(("annual_years", "missing"), [(2, None), (0, None), (1, 35)])
def test_the_likelihood_is_the_dense_joint_normal_density(variant, annual_years, missing):
    p, h, model, panel, (values, mean, loadings), _ = example(variant, annual_years, missing)
    root = np.linalg.cholesky(loadings @ loadings.T)
    expected = norm.logpdf(np.linalg.solve(root, values - mean)).sum() - np.log(np.diag(root)).sum()
    assert evaluate(pack(p), h, model, panel)[0] == pytest.approx(expected, abs=1e-6)


def test_the_gradient_equals_finite_differences():
    p, h, model, panel, *_ = example("generalized")
    values = pack(p)
    _, d_values, d_paths = evaluate(values, h, model, panel)
    for name, value in points.GENERALIZED.items():
        step = 1e-5 * min(value, abs(1 - value)) * (np.array(NAMES) == name)
        up, down = (evaluate(values + sign * step, h, model, panel)[0] for sign in (1, -1))
        assert d_values @ step == pytest.approx((up - down) / 2, rel=1e-4, abs=1e-10), name
    step = 1e-6 * np.random.default_rng(0).standard_normal(h.shape)
    up, down = (evaluate(values, h + sign * step, model, panel)[0] for sign in (1, -1))
    assert (d_paths * step).sum() == pytest.approx((up - down) / 2, rel=1e-4)


def test_state_draws_have_the_dense_mean():
    _, h, model, panel, (values, mean, loadings), x = example("cash_flows")
    gain = np.linalg.solve(loadings @ loadings.T, loadings @ x[:, 1:].T).T
    variance, count = np.diag(x[:, 1:] @ x[:, 1:].T - gain @ loadings @ x[:, 1:].T), 200
    rng = np.random.default_rng(0)
    draws = draw_states(panel, model, range(count), [points.CASH_FLOWS] * count, [h] * count, rng)
    errors = draws["growth"].values.mean(axis=0) - gain @ (values - mean)
    assert np.all(np.abs(errors) < 4 * np.sqrt(variance / count))


def test_a_years_dividend_is_its_payments_over_its_mean_price_level():
    rng, months = np.random.default_rng(0), pd.period_range("1948-01", "1955-12", freq="M")
    gains, yields = rng.normal(0.005, 0.04, len(months)), rng.uniform(0, 0.008, len(months))
    inflation = pd.Series(rng.normal(0.004, 0.01, len(months)), months)
    returns = pd.DataFrame({"vwretx": gains, "vwretd": gains + yields}, months)
    panel = real_market(returns, inflation).assign(inflation=inflation).loc["1949-05":]
    paid = pd.Series(yields * np.cumprod(np.append(1, 1 + gains[:-1])), months)
    real = np.log(paid.groupby(months.year).sum()) - inflation.cumsum().groupby(months.year).mean()
    found = annual_dividend_growth(panel).dropna()
    assert list(found.index.astype(str)) == [f"{year}-12" for year in range(1951, 1956)]
    assert found.to_numpy() == pytest.approx(real.diff().loc[1951:].to_numpy())
    with pytest.raises(DataError, match="needs dividend_growth and inflation"):
        annual_dividend_growth(panel.assign(inflation=np.nan))


def test_the_particle_filter_agrees_at_constant_volatility():
    p, h, model, panel, *_ = example("generalized")
    calm = replace(p, sigma_hc=1e-9, sigma_hx=1e-9, sigma_hd=1e-9)
    data = observations_of(panel, model)
    found = particle_filter.log_likelihood(
        volatile_system(calm, data, priced=True), data.values, 8, np.random.default_rng(0)
    )
    assert found == pytest.approx(evaluate(pack(calm), 0 * h, model, panel)[0], abs=1e-3)


def test_simulated_dividends_are_summed_as_the_panel_sums_them():
    rng, months = np.random.default_rng(0), pd.period_range("1950-01", periods=48, freq="M")
    growth, ratio = rng.normal(0, 0.03, 48), rng.normal(3.2, 0.1, 48)
    paid = np.exp(np.cumsum(growth))
    price = 12 * paid * np.exp(ratio)
    gains = price / np.append(1.0, price[:-1]) - 1
    returns = pd.DataFrame({"vwretx": gains, "vwretd": gains + paid * (1 + gains) / price}, months)
    panel = real_market(returns, pd.Series(0.0, months))[12:]
    found = with_summed_dividends(monthly_series(0 * growth, growth, 0 * growth, 0 * growth, ratio))
    assert found.dividends[12:] == pytest.approx(panel["dividend_growth"].to_numpy())
    assert found.price_dividend[12:] == pytest.approx(panel["price_dividend"].to_numpy())
