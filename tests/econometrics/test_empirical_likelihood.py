"""Empirical likelihood against statsmodels, its primal problem and known answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize, minimize_scalar
from statsmodels.emplike.descriptive import DescStatMV

from macrofin.core.errors import DataError
from macrofin.econometrics.empirical_likelihood import estimate, tilt
from macrofin.econometrics.regression import ols

pytestmark = pytest.mark.filterwarnings("ignore:DescStatMV.mv_test_mean:FutureWarning")

SAMPLE = np.random.default_rng(0).gamma(2.0, size=(60, 3))


def common_mean(theta):
    return SAMPLE - theta[0], -np.ones((1, *SAMPLE.shape))


def test_ratio_and_probabilities_agree_with_statsmodels():
    mean = np.array([2.2, 1.9, 2.1])
    ratio, _, weights = DescStatMV(SAMPLE).mv_test_mean(mean, return_weights=True)
    assert tilt(SAMPLE - mean).ratio == pytest.approx(ratio)
    assert_allclose(tilt(SAMPLE - mean).probabilities, weights.ravel(), rtol=1e-5)


def test_dual_solves_the_primal_problem():
    moments = np.column_stack([np.ones(12), SAMPLE[:12, :2] - 2])
    primal = minimize(
        lambda p: -2 * np.log(12 * p).sum(),
        np.full(12, 1 / 12),
        bounds=[(1e-6, 1)] * 12,
        constraints={"type": "eq", "fun": lambda p: p @ moments - [1, 0, 0]},
        tol=1e-12,
    )
    assert_allclose(tilt(moments[:, 1:]).probabilities, primal.x, atol=1e-5)


def test_overidentified_estimate_minimises_statsmodels_ratio():
    peer = minimize_scalar(
        lambda mean: DescStatMV(SAMPLE).mv_test_mean(np.full(3, mean))[0], bounds=(1.5, 2.5)
    )
    ours = estimate(common_mean, [np.array([1.5]), np.array([100.0])])
    assert ours.parameters[0] == pytest.approx(peer.x, abs=1e-4)
    assert ours.overidentification().p_value == pytest.approx(np.exp(-peer.fun / 2))

    fixed = estimate(lambda _: (SAMPLE - 2, np.empty((0, *SAMPLE.shape))), [np.empty(0)])
    restricted = DescStatMV(SAMPLE).mv_test_mean(np.full(3, 2.0))[0]
    assert ours.test_against(fixed).statistic == pytest.approx(restricted - peer.fun, abs=1e-6)


def test_exactly_identified_regression_is_least_squares_with_whites_errors():
    y, x = SAMPLE[:, 0], np.column_stack([np.ones(60), SAMPLE[:, 1]])
    ours = estimate(
        lambda slopes: (x * (y - x @ slopes)[:, None], -x.T[:, :, None] * x), [np.array([2.0, 0])]
    )
    peer = ols(y, SAMPLE[:, 1], hac_lags=0)
    assert_allclose(ours.parameters, peer.coefficients, atol=1e-4)
    assert_allclose(ours.standard_errors, peer.standard_errors, rtol=1e-3)


def test_conditions_that_no_weights_satisfy_are_refused():
    assert not tilt(SAMPLE).feasible
    with pytest.raises(DataError, match="no reweighting"):
        estimate(common_mean, [np.array([-1.0])])
