import numpy as np
import pytest
import statsmodels.api as sm
from scipy.linalg import solve_discrete_lyapunov
from statsmodels.sandbox.regression.gmm import IV2SLS

from macrofin.core.errors import DataError
from macrofin.econometrics.predictability import (
    autocorrelation,
    horizon_r_squared,
    instrumented_slope,
    var_r_squared,
)


@pytest.fixture
def series():
    """Four series, each in three samples of 60 dates."""
    noise = np.random.default_rng(0).normal(size=(4, 3, 60))
    return 1 + noise + 0.3 * noise.cumsum(axis=-1).cumsum(axis=0)


def test_regressions_equal_statsmodels_in_each_sample(series):
    for sample, (y, x, *z) in enumerate(series.swapaxes(0, 1)):
        assert autocorrelation(series[0], 2)[sample] == pytest.approx(sm.tsa.acf(y, nlags=2)[2])
        future = [y[t + 1 : t + 6].sum() for t in range(55)]
        fit = sm.OLS(future, sm.add_constant(x[:55])).fit()
        assert horizon_r_squared(series[0], series[1], 5)[sample] == pytest.approx(fit.rsquared)
        fit = IV2SLS(y, sm.add_constant(x), sm.add_constant(np.transpose(z))).fit()
        slopes = instrumented_slope(series[0], series[1], list(series[2:]))
        assert slopes[sample] == pytest.approx(fit.params[1])


def test_the_var_share_converges_to_the_one_from_autocovariances():
    transition, values = (
        np.array([[0.2, 0.5], [0.0, 0.8]]),
        np.random.default_rng(1).normal(size=(40_000, 2)),
    )
    for t in range(1, len(values)):
        values[t] += transition @ values[t - 1]
    covariance = solve_discrete_lyapunov(transition, np.eye(2))
    powers = [np.linalg.matrix_power(transition, h) for h in range(5)]
    total = sum((powers[abs(i - j)] @ covariance).diagonal() for i in range(4) for j in range(4))
    forecast = sum(powers[1:])
    expected = (forecast @ covariance @ forecast.T).diagonal() / total
    assert var_r_squared(list(values.T), 4)[:, 3] == pytest.approx(expected, abs=0.015)


def test_too_short_a_sample_is_refused(series):
    with pytest.raises(DataError, match="sums over 10 periods"):
        horizon_r_squared(series[0, :, :12], series[1, :, :12], 10)
