"""The ARMA likelihood against a dense one, and the fits and the search against statsmodels."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import kpss

from macrofin.core.errors import DataError
from macrofin.econometrics.arima import Arima, ArimaSearch, Order, fit_arima, kpss_statistic
from macrofin.econometrics.arma_kernels import conditional_errors, polynomial, scaled_errors

coefficients = st.lists(st.floats(-1.2, 1.2).map(lambda value: round(value, 3)), max_size=5)


def simulate(ar, ma, size, seed=0):
    shocks = np.random.default_rng(seed).standard_normal(size + 200)
    return lfilter(np.r_[1, ma], np.r_[1, -np.array(ar)], shocks)[200:]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(coefficients, coefficients)
def test_likelihoods_equal_their_obvious_forms(free_ar, free_ma):
    p, q, y = len(free_ar), len(free_ma), simulate([0.5], [], 60)
    free = np.array([*free_ar, *free_ma, 0.3])
    ar, minus_ma = np.empty(p), np.empty(q)
    polynomial(free, 0, p, ar, np.empty(6))
    polynomial(free, p, q, minus_ma, np.empty(6))
    covariance = toeplitz(arma_acovf(np.r_[1, -ar], np.r_[1, -minus_ma], nobs=60))
    dense = (y - 0.3) @ np.linalg.solve(covariance, y - 0.3)
    dense *= np.exp(np.linalg.slogdet(covariance)[1] / 60)
    ours = scaled_errors(y, p, q, free, np.empty((6, p + 2 * q + 2)), np.empty(60))
    assert ours == pytest.approx(dense, rel=1e-6)

    shocks = lfilter([1], np.r_[1, -minus_ma], np.convolve(y - 0.3, np.r_[1, -ar], "valid"))
    ours = conditional_errors(y, p, q, free, np.empty((6, p + 2 * q + 2)), np.empty(60))
    assert ours == pytest.approx(60 * np.mean(shocks**2))


@pytest.mark.filterwarnings("ignore:Non-")
@pytest.mark.parametrize(
    ("ar", "ma", "d", "constant"),
    [
        ([], [], 0, True),
        ([0.95], [], 0, True),
        ([], [-0.8], 1, False),
        ([0.5, 0.3], [0.5], 1, True),
    ],
)
def test_fit_agrees_with_statsmodels(ar, ma, d, constant):
    changes = simulate(ar, ma, 250) + 2 * constant
    levels = np.r_[0, changes.cumsum()] if d else changes
    ours = fit_arima(levels, Order(len(ar), d, len(ma), constant))
    peer = ARIMA(changes, order=(len(ar), 0, len(ma)), trend="c" if constant else "n").fit()
    assert_allclose(np.r_[[ours.mean][:constant], ours.ar, ours.ma], peer.params[:-1], atol=5e-3)
    criteria = [ours.information("aic"), ours.information("bic")]
    assert_allclose(criteria, [peer.aic, peer.bic], atol=2e-3)


@pytest.mark.filterwarnings("ignore")
def test_kpss_agrees_with_statsmodels():
    y = simulate([0.7], [], 214)
    assert kpss_statistic(y) == pytest.approx(kpss(y, "c", nlags=3)[0])


@pytest.mark.parametrize(
    ("ar", "ma", "d"), [([], [], 0), ([0.3, -0.5], [], 0), ([], [0.6], 1), ([-0.5], [], 2)]
)
def test_search_finds_the_true_order_in_most_long_samples(ar, ma, d):
    found = []
    for seed in range(12):
        y = simulate(ar, ma, 800, seed)
        for _ in range(d):
            y = y.cumsum()
        found.append(ArimaSearch(y).select("bic").order[:3])
    assert found.count((len(ar), d, len(ma))) >= 9


@pytest.mark.filterwarnings("ignore")
def test_search_agrees_with_statsmodels_on_a_whole_grid():
    y = 1 + simulate([-0.6], [-0.4], 200)
    grid = {(p, 0, q): ARIMA(y, order=(p, 0, q)).fit().bic for p in range(3) for q in range(3)}
    chosen = ArimaSearch(y).select("bic")
    assert chosen.order[:3] == min(grid, key=grid.get)
    assert chosen.information("bic") == pytest.approx(min(grid.values()), abs=2e-3)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(coefficients, coefficients)
def test_root_check_agrees_with_the_roots(ar, ma):
    model = Arima(Order(len(ar), 0, len(ma), False), np.array(ar), np.array(ma), 0.0, 0.0, 9)
    inverse_roots = np.r_[0, np.roots(np.r_[1, -model.ar]), np.roots(np.r_[1, model.ma])]
    assert model.admissible == (np.abs(inverse_roots).max() < 1 / 1.01)


def test_shortcuts_overlook_a_weak_moving_average_without_drift():
    searches = [ArimaSearch(simulate([], [0.18], 214, seed).cumsum()) for seed in range(40)]
    exact = sum(search.select("bic").order.q for search in searches)
    assert sum(search.select("bic", shortcuts=True).order.q for search in searches) < exact - 4


def test_unfit_series_are_refused():
    with pytest.raises(DataError, match="at least 16 observations"):
        ArimaSearch(np.arange(9.0))
    with pytest.raises(DataError, match="exact trend"):
        ArimaSearch(np.arange(50.0))
