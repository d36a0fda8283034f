"""Vector autoregressions, y_t = c + B_1 y_{t-1} + ... + B_p y_{t-p} + v_t."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.econometrics.checks import named_matrix, require_full_rank, require_observations


@dataclass(frozen=True)
class Var:
    """`coefficients[j, i, k]` is the effect of variable k, j + 1 periods back, on variable i."""

    intercept: Floats
    coefficients: Floats
    covariance: Floats
    residuals: Floats

    def companion(self) -> Floats:
        """The transition matrix of (y_t, ..., y_{t-p+1})."""
        lags, size, _ = self.coefficients.shape
        matrix = np.eye(lags * size, k=-size)
        matrix[:size] = np.hstack(list(self.coefficients))
        return matrix

    def is_stable(self) -> bool:
        return bool(np.abs(np.linalg.eigvals(self.companion())).max() < 1)

    def moving_average(self, horizon: int) -> Floats:
        """Element [h, i, k]: the response of y_i after h = 0..`horizon` periods to a unit v_k."""
        size, companion = len(self.intercept), self.companion()
        state = np.eye(len(companion), size)
        responses = np.empty((horizon + 1, size, size))
        for step in range(horizon + 1):
            responses[step] = state[:size]
            state = companion @ state
        return responses


def fit_var(data: ArrayLike, lags: int) -> Var:
    """Least squares on rows of dates. The covariance divides by the degrees of freedom."""
    outcomes, regressors = _design(data, lags)
    stacked = np.linalg.lstsq(regressors, outcomes)[0].astype(np.float64)
    residuals = outcomes - regressors @ stacked
    return _unstack(stacked, residuals.T @ residuals / (len(outcomes) - len(stacked)), residuals)


def posterior_vars(data: ArrayLike, lags: int, rng: np.random.Generator) -> Iterator[Var]:
    """Endless independent draws under the prior |covariance|^-(n+1)/2 (Sims and Zha 1999).

    The covariance is inverse Wishart about the residuals' sum of squares, with T - k degrees of
    freedom; given it, the coefficients are normal about least squares.
    """
    outcomes, regressors = _design(data, lags)
    estimate = np.linalg.lstsq(regressors, outcomes)[0].astype(np.float64)
    residuals = outcomes - regressors @ estimate
    spread = np.linalg.cholesky(np.linalg.inv(regressors.T @ regressors))
    root = np.linalg.cholesky(np.linalg.inv(residuals.T @ residuals))
    while True:
        normals = rng.standard_normal((len(outcomes) - len(estimate), len(root))) @ root.T
        covariance = np.linalg.inv(normals.T @ normals).astype(np.float64)
        noise = spread @ rng.standard_normal(estimate.shape) @ np.linalg.cholesky(covariance).T
        yield _unstack(estimate + noise, covariance, residuals - regressors @ noise)


def _design(data: ArrayLike, lags: int) -> tuple[Floats, Floats]:
    values, names = named_matrix(data)
    needed = lags + (lags + 1) * len(names) + 1
    require_observations(len(values), needed, f"a VAR of {len(names)} series with {lags} lags")
    past = [values[lags - lag : len(values) - lag] for lag in range(1, lags + 1)]
    regressors = np.column_stack([np.ones(len(values) - lags), *past])
    labels = [f"lag {lag} of {name}" for lag in range(1, lags + 1) for name in names]
    require_full_rank(np.hstack([regressors, values[lags:]]), ["the intercept", *labels, *names])
    return values[lags:], regressors


def _unstack(stacked: Floats, covariance: Floats, residuals: Floats) -> Var:
    size = stacked.shape[1]
    coefficients = stacked[1:].reshape(-1, size, size).transpose(0, 2, 1)
    return Var(stacked[0], coefficients, covariance, residuals)
