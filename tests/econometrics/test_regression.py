"""Least squares, predictive regressions, correlograms and components against statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from macrofin.core.errors import DataError
from macrofin.econometrics.autocorrelation import correlogram
from macrofin.econometrics.components import principal_components
from macrofin.econometrics.predictive import future_sum, predictive_regression
from macrofin.econometrics.regression import ols


@pytest.fixture
def frame():
    values = np.random.default_rng(0).standard_normal((80, 4)) @ np.triu(np.ones((4, 4))) + 1
    dates = pd.period_range("1990Q1", periods=80, freq="Q")
    return pd.DataFrame(values, dates, ["output", "bills", "bonds", "stocks"])


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("lags", [None, 0, 5])
def test_ols_agrees_with_statsmodels(frame, intercept, lags):
    y, x = frame["output"], frame.drop(columns="output")
    robust = {} if lags is None else {"cov_type": "HAC", "cov_kwds": {"maxlags": lags}}
    peer = sm.OLS(y, sm.add_constant(x) if intercept else x).fit(**robust)
    ours = ols(y, x, intercept, lags)
    assert_allclose(ours.coefficients, peer.params)
    assert_allclose(ours.standard_errors, peer.bse)
    assert_allclose([ours.r_squared, ours.adjusted_r_squared], [peer.rsquared, peer.rsquared_adj])
    assert_allclose([ours.f_test().statistic, ours.f_test().p_value], [peer.fvalue, peer.f_pvalue])


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(1, 6), st.integers(0, 3), st.lists(st.integers(-9, 9), min_size=9, max_size=20))
def test_future_sum_is_the_obvious_loop(horizon, lead, values):
    dates = range(len(values) - lead - horizon + 1)
    expected = [sum(values[t + lead : t + lead + horizon]) for t in dates]
    assert future_sum(values, horizon, lead).tolist() == expected


def test_predictive_regression_lines_up_the_dates(frame):
    ahead = frame["output"].rolling(3).sum().shift(-3)
    peer = sm.OLS(ahead, sm.add_constant(frame[["bonds"]]), missing="drop").fit()
    ours = predictive_regression(frame["output"], frame[["bonds"]], horizon=3)
    assert_allclose(ours.coefficients, peer.params)


def test_correlogram_agrees_with_statsmodels(frame):
    ours = correlogram(frame["stocks"], 10)
    peer = sm.stats.acorr_ljungbox(frame["stocks"], lags=10, boxpierce=True)
    assert_allclose(ours.autocorrelations, sm.tsa.acf(frame["stocks"], nlags=10)[1:])
    assert_allclose(ours.ljung_box_p_values, peer["lb_pvalue"])
    assert_allclose(ours.box_pierce_p_values, peer["bp_pvalue"])
    assert ours.band(0.95) == pytest.approx(1.959964 / np.sqrt(80))


@pytest.mark.parametrize("centre", [True, False])
def test_components_agree_with_statsmodels(frame, centre):
    ours = principal_components(frame, 2, centre)
    peer = sm.PCA(frame.to_numpy(), 2, standardize=False, demean=centre, normalize=False)
    signs = np.sign(peer.loadings.sum(axis=0))
    assert_allclose(ours.scores, peer.factors * signs)
    assert_allclose(ours.shares.cumsum(), peer.rsquare[1:])


def test_errors_name_the_series_and_the_date(frame):
    y = frame.pop("output")
    with pytest.raises(DataError, match="spread is constant or a linear combination"):
        ols(y, frame.assign(spread=frame["bonds"] - frame["bills"]))
    with pytest.raises(DataError, match="at least 5 observations, and the sample has 4"):
        ols(y[:4], frame[:4])
    with pytest.raises(DataError, match="have 3 principal components, not 4"):
        principal_components(frame, 4)
    with pytest.raises(DataError, match="output at lag 79"):
        correlogram(y, 79)
    frame.loc["1995Q2", "bonds"] = np.nan
    with pytest.raises(DataError, match="bonds has no finite value at 1995Q2"):
        ols(y, frame)
