"""One period of the Kalman filter, and of its backward pass, as traceable formulas.

The observables and the new states form one Gaussian vector given the past. The filter conditions
it on one observable after another. The backward pass carries r and N of Durbin and Koopman (2012,
chapter 4): the log likelihood's gradient in that vector's mean is r, and in its covariance
(r r' - N) / 2. Means and symmetric matrices travel packed: the vector, then the upper triangle.
"""

from typing import Any, NamedTuple

import numpy as np

from macrofin.expressions.graph import Scalar, if_nan, if_positive


class Update(NamedTuple):
    """What one period's observations yield."""

    moments: list[Scalar]  # the filtered mean and covariance, packed
    gains: list[Scalar]  # for each observable: error over variance, precision, gains on later rows
    squares: Scalar  # the sum of squared standardised errors
    determinant: Scalar  # of the forecast covariance; zero if a variance is not positive


def filter_step(
    loadings: Any, intercepts: Any, variances: Any, observed: Any, moments: Any
) -> Update:
    """Move the filtered moments on by one period. NaN marks a missing observation."""
    p, n = len(observed), len(intercepts) - len(observed)
    on_states, on_shocks = loadings[:, :n], loadings[:, n:]
    state_mean, covariance = _unpack(moments, n)
    mean = intercepts + on_states @ state_mean
    joint = (on_shocks * variances) @ on_shocks.T + on_states @ covariance @ on_states.T

    gains, squares, determinant = [], 0.0, 1.0
    for i, value in enumerate(observed):
        error = if_nan(value, 0.0, value - mean[i])
        variance = if_nan(value, 1.0, joint[i, i])
        precision = if_nan(value, 0.0, 1.0 / variance)
        gains += [error * precision, precision]
        squares = squares + error * gains[-2]
        determinant = determinant * if_positive(variance, variance, 0.0)
        for j in range(i + 1, p + n):
            gains.append(joint[i, j] * precision)
            mean[j] = mean[j] + gains[-1] * error
            joint[j, j:] = joint[j, j:] - joint[i, j:] * gains[-1]
    return Update(_pack(mean[p:], joint[p:, p:]), gains, squares, determinant)


def backward_step(
    loadings: Any, variances: Any, moments: Any, gains: Any, later: Any
) -> tuple[Any, Any, Any, list[Scalar]]:
    """Gradients in a period's loadings, intercepts and variances, and r and N for the one before.

    `moments` are those before the period, and `later` packs r and N of the state after it.
    """
    rows, n = len(loadings), loadings.shape[1] - len(variances)
    r, big_n = np.zeros(rows, dtype=object), np.zeros((rows, rows), dtype=object)
    r[-n:], big_n[-n:, -n:] = _unpack(later, n)
    gains = list(gains)
    for i in reversed(range(rows - n)):
        gain = np.array([gains.pop() for _ in range(i + 1, rows)][::-1])
        precision, weighted_error = gains.pop(), gains.pop()
        spread = big_n[i + 1 :, i + 1 :] @ gain
        r[i] = weighted_error - gain @ r[i + 1 :]
        big_n[i, i + 1 :] = big_n[i + 1 :, i] = -spread
        big_n[i, i] = precision + gain @ spread

    mean, covariance = _unpack(moments, n)
    pulled, weighted = loadings.T @ r, big_n @ loadings
    curvature = loadings.T @ weighted
    smoothed = np.concatenate([mean + covariance @ pulled[:n], variances * pulled[n:]])
    d_loadings = np.outer(r, smoothed) - np.hstack(
        [weighted[:, :n] @ covariance, weighted[:, n:] * variances]
    )
    d_variances = 0.5 * (pulled[n:] * pulled[n:] - np.diag(curvature)[n:])
    return d_loadings, r, d_variances, _pack(pulled[:n], curvature[:n, :n])


def _pack(vector: Any, matrix: Any) -> list[Scalar]:
    return [*vector, *matrix[np.triu_indices(len(vector))]]


def _unpack(packed: Any, n: int) -> tuple[Any, Any]:
    matrix = np.empty((n, n), dtype=object)
    matrix[np.triu_indices(n)] = matrix.T[np.triu_indices(n)] = packed[n:]
    return packed[:n], matrix
