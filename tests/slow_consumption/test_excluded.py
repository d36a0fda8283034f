"""Excluded quarters are missing data: rows in which every series is empty."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from macrofin.core.errors import DataError
from macrofin.studies.slow_consumption.exhibits.claims import one_factor_claims
from macrofin.studies.slow_consumption.exhibits.model_free.euler import euler_equation
from macrofin.studies.slow_consumption.fit import fit, fit_panel
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.sampler.assets import BONDS, longest_run
from macrofin.studies.slow_consumption.sampler.likelihood import log_likelihood
from tests.slow_consumption.test_claims import estimated
from tests.slow_consumption.test_fit import GROWTH, PANEL, RETURNS


def without(*spans):
    panel = PANEL.copy()
    for first, last in spans:
        panel.loc[first:last] = np.nan
    return panel


def test_missing_quarters_at_the_ends_give_the_posterior_of_the_shorter_sample():
    rng, gaps = np.random.default_rng(0), without(("1961Q3", "1966Q4"), ("2010Q1", "2017Q2"))
    padded, short = (
        fit_panel(panel, Model(lags=4), rng=rng, warmup=50, draws=1500)
        for panel in (gaps, PANEL.loc["1967Q1":"2009Q4"])
    )
    for name in ("growth_loadings", "growth_sd", "return_loadings", "return_sds"):
        ours, truth = getattr(padded, name), getattr(short, name)
        assert np.all(np.abs(ours.mean(axis=0) - truth.mean(axis=0)) < 0.25 * truth.std(axis=0))
        assert_allclose(ours.std(axis=0), truth.std(axis=0), rtol=0.15)
    assert padded.factor[:, -10:].std() == pytest.approx(1, abs=0.1)


def test_so_does_the_likelihood():
    point = fit_panel(PANEL, Model(lags=4), rng=np.random.default_rng(0), warmup=10, draws=1)
    growth, returns = GROWTH.to_numpy(copy=True), RETURNS.to_numpy(copy=True)
    paths = ("growth_log_variance", "factor_log_variance", "market_log_variance")
    short = replace(point, **{name: getattr(point, name)[:, :-8] for name in paths})
    expected = log_likelihood(short, growth[:-8], returns[:-8])
    growth[-8:], returns[-8:] = np.nan, np.nan
    assert log_likelihood(point, growth, returns) == pytest.approx(expected)


def test_the_factor_moves_freely_in_a_missing_quarter():
    panel = without(("1990Q1", "1990Q3"))
    draws = fit_panel(panel, Model(lags=4), rng=np.random.default_rng(0), warmup=20, draws=400)
    factor = draws.factor[:, 4 + panel.index.get_loc("1990Q2")]
    assert factor.std() > 0.7 and abs(np.corrcoef(factor[1:], factor[:-1])[0, 1]) < 0.2


def test_a_quarter_that_lacks_only_some_series_is_refused():
    with pytest.raises(DataError, match="consumption_growth has no finite value at 1980Q2"):
        fit(GROWTH.mask(GROWTH.index == "1980Q2"), RETURNS, rng=np.random.default_rng(0))


def test_the_euler_equation_drops_each_quarter_whose_horizon_spans_a_gap():
    whole, broken = (
        euler_equation(panel, BONDS, 3, "common")
        for panel in (PANEL, without(("1980Q2", "1980Q2")))
    )
    dropped = PANEL.index.get_loc("1980Q2") - np.arange(4)
    assert_allclose(broken.growth, np.delete(whole.growth, dropped))
    assert_allclose(broken.returns, np.delete(whole.returns, dropped, axis=0))


def test_the_longest_run_skips_no_quarter():
    panel = without(("1961Q3", "1961Q3"), ("1970Q1", "1970Q2"), ("2008Q4", "2008Q4"))
    assert longest_run(panel).equals(PANEL.loc["1970Q3":"2008Q3"])
    assert longest_run(PANEL).equals(PANEL)


def test_the_headline_claims_are_judged_across_a_gap():
    rng = np.random.default_rng(0)
    one = estimated("one_factor", without(("1980Q2", "1980Q3")), rng)
    found = one_factor_claims(one, {"samples": 10}, rng)
    assert found[0].holds is True and not any("nan" in claim.evidence for claim in found)
