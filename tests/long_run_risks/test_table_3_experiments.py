"""The experiments on Table 3, against closed forms and the exact likelihood."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_spec
from macrofin.report.claims import LEVEL
from macrofin.studies.long_run_risks.exhibits.annual_dividends import credible_dividends
from macrofin.studies.long_run_risks.experiments.likelihood_gap import (
    partial_likelihoods,
    with_totals,
)
from macrofin.studies.long_run_risks.model import real_rate, solve
from macrofin.studies.long_run_risks.parameters import Parameters
from macrofin.studies.long_run_risks.sampler.observations import annual_dividend_growth
from macrofin.studies.long_run_risks.sampler.particle import ParticlePosterior
from macrofin.studies.long_run_risks.simulation.economies import solve_draws
from macrofin.studies.long_run_risks.simulation.exact_volatility import chain_of, exact_means
from macrofin.studies.long_run_risks.simulation.panels import simulated_panel
from macrofin.studies.long_run_risks.simulation.paths import draw_shocks
from macrofin.studies.long_run_risks.simulation.statistics import simulated_statistics
from tests.long_run_risks.invented import PUBLISHED, TABLE_3, histories
from tests.statespace import dense

QUICK = {f"rho_h{shock}": 0.9 for shock in "cxd"}


@pytest.fixture(scope="module")
def like():
    return next(histories(TABLE_3, 1, np.random.default_rng(0)))[0]


def test_the_grid_gives_the_closed_form_where_variances_are_gaussian():
    p = Parameters(**TABLE_3 | QUICK | {"sigma_hx": 1.5})
    found = exact_means(p, [chain_of(v, 7, lambda twice: 1 + twice) for v in p.volatilities])
    model, calm = (solve(q, bounds=None) for q in (p, replace(p, sigma_hx=0.0)))
    assert abs(model.price_dividend.mean - calm.price_dividend.mean) > 1e-3
    expected = model.mean_market_return, real_rate(model).mean, model.price_dividend.mean
    assert found == pytest.approx(expected, rel=1e-7)


def test_a_chain_has_the_lognormal_mean_variance():
    v = Parameters(**TABLE_3 | QUICK).volatilities[0]
    chain = chain_of(v, 8)
    assert chain.stationary @ np.exp(chain.log_transitions) == pytest.approx(chain.stationary)
    assert chain.stationary @ chain.gaps == pytest.approx(v.scale**2 * np.expm1(2 * v.spread**2))


@pytest.mark.slow
def test_each_cell_of_the_gap_is_a_conditional_density(like):
    calm = TABLE_3 | {f"sigma_h{shock}": 1e-9 for shock in "cxd"}
    posterior = ParticlePosterior(load_spec("long_run_risks", "generalized"), like["1970":"1972"])
    rng, values = np.random.default_rng(0), posterior.data.values
    cells = with_totals(partial_likelihoods(posterior, calm, [1970, 1972], 8, rng))

    def density(series, last):
        seen = values.copy()
        seen[:, : 4 - series] = seen[posterior.months.year > last] = np.nan
        return dense.log_density(posterior.system(calm).system, seen)

    later = [density(series, 1972) - density(series, 1970) for series in (2, 3)]
    assert cells[2, 1] == pytest.approx(later[1] - later[0], abs=1e-3)
    assert cells[-1, -1] == pytest.approx(density(4, 1972), abs=1e-3)
    assert cells[:-1, :-1].sum() == pytest.approx(cells[-1, -1])


def test_summed_dividends_are_smooth_by_the_month_and_true_by_the_year(like):
    clean, summed = (
        simulated_panel(TABLE_3, PUBLISHED.model, like, np.random.default_rng(1), late)
        for late in (None, 0.0)
    )
    months, sums = clean["dividend_growth"], summed["dividend_growth"]
    assert clean.drop(columns=["dividend_growth", "price_dividend"]).equals(
        summed.drop(columns=["dividend_growth", "price_dividend"])
    )
    assert clean["consumption_growth"].isna().equals(like["consumption_growth"].isna())
    assert months.autocorr() < 0.2 and sums.autocorr() > 0.85 and sums.std() < months.std() / 2
    paid = np.exp(months.cumsum()).groupby(months.index.year).sum()
    years = annual_dividend_growth(summed).dropna()
    assert years.to_numpy() == pytest.approx(np.log(paid).diff().iloc[1:].to_numpy())


@pytest.mark.slow
def test_the_rule_on_dividends_seldom_rejects_a_true_model():
    model = solve_draws(pd.DataFrame([TABLE_3] * 600), PUBLISHED.model)
    shocks = draw_shocks(996, 600, np.random.default_rng(0))
    samples = simulated_statistics(model, shocks, summed=True)
    own, data = samples[:400], samples[400:]
    verdicts = [credible_dividends(own, row).holds for _, row in data.iterrows()]
    assert verdicts.count(False) / len(data) <= LEVEL + 0.03
    calm = own.assign(**{"dividends/sd": own["dividends/sd"] / 3})
    assert credible_dividends(calm, data.median()).holds is False
