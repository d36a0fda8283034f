"""The banded draw of the factor, against a dense draw and against statsmodels' smoother."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from macrofin.studies.slow_consumption.fit import switches_of
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.sampler import state as layout
from macrofin.studies.slow_consumption.sampler.means import draw_factor, refresh_errors

ASSETS, QUARTERS, LAGS = 5, 30, 4
DATES = QUARTERS + LAGS


@pytest.fixture(scope="module")
def problem():
    """A state with every variance changing over time, and the draw as a function of its noise."""
    rng, switches = np.random.default_rng(0), switches_of(Model(LAGS), 0)
    _, state = layout.allocate(layout.state_shapes(switches, ASSETS, QUARTERS))
    state.return_coefficients[:, :2] = rng.standard_normal((ASSETS, 2))
    state.growth_coefficients[:] = rng.standard_normal(LAGS + 2)
    work = layout.workspace(rng.standard_normal((ASSETS + 1, QUARTERS)), LAGS)
    work.precision[:] = rng.uniform(0.3, 3, work.precision.shape)
    work.factor_precision[0] = rng.uniform(0.3, 3, DATES)

    def draw(noise):
        state.regressors[layout.COMMON_FACTOR] = rng.standard_normal(DATES)
        refresh_errors(switches, state, work)
        draw_factor(switches, state, work, 0, noise)
        return state.regressors[layout.COMMON_FACTOR].copy()

    design = np.zeros((ASSETS + 1, LAGS + 1))
    design[:-1, 0], design[-1] = state.return_coefficients[:, 1], state.growth_coefficients[1:]
    means = np.append(state.return_coefficients[:, 0], state.growth_coefficients[0])
    return draw, design, work.series - means[:, None], work


def test_the_draw_equals_the_dense_draw(problem):
    draw, design, observed, work = problem
    lagged = np.array([np.eye(QUARTERS, DATES, LAGS - j) for j in range(LAGS + 1)])
    stacked = np.einsum("ij,jtd->itd", design, lagged).reshape(-1, DATES)
    weighted = stacked.T * work.precision.ravel()
    precision = np.diag(work.factor_precision[0]) + weighted @ stacked
    noise = np.random.default_rng(1).standard_normal(DATES)
    expected = np.linalg.solve(precision, weighted @ observed.ravel())
    expected += np.linalg.solve(np.linalg.cholesky(precision).T, noise)
    np.testing.assert_allclose(draw(noise), expected, atol=1e-10)


def test_the_draw_has_the_moments_of_the_kalman_smoother(problem):
    draw, design, observed, work = problem
    variances = 1 / work.factor_precision[0]
    system = KalmanSmoother(ASSETS + 1, LAGS + 1, 1)
    system.bind(np.ascontiguousarray(observed.T))
    system["design"], system["selection"] = design, np.eye(LAGS + 1, 1)
    system["transition"] = np.eye(LAGS + 1, k=-1)
    system["obs_cov"] = np.eye(ASSETS + 1)[..., None] / work.precision
    system["state_cov"] = np.append(variances[LAGS + 1 :], 1)[None, None]
    system.initialize_known(np.zeros(LAGS + 1), np.diag(variances[LAGS::-1]))
    smoothed = system.smooth()

    mean = draw(np.zeros(DATES))
    root = np.array([draw(unit) - mean for unit in np.eye(DATES)])
    covariance = root.T @ root
    for t in range(QUARTERS):
        dates = LAGS + t - np.arange(LAGS + 1)
        np.testing.assert_allclose(mean[dates], smoothed.smoothed_state[:, t], atol=1e-8)
        expected = smoothed.smoothed_state_cov[..., t]
        np.testing.assert_allclose(covariance[np.ix_(dates, dates)], expected, atol=1e-8)
