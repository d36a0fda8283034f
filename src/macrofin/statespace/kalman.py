"""The Kalman filter's log likelihood and its gradient, compiled for a pattern of loadings.

The system is that of `system.System`; NaN marks a missing observation. One period is written once,
in `filter_step`. It is unrolled over the pattern's nonzero entries, and the backward pass is its
reverse-mode derivative. A shock's variance may be negative: the recursions need only that the
covariance of the data is positive definite.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.symbols import Scalar, if_nan, if_positive, pullback
from macrofin.core.unrolling import unroll
from macrofin.statespace.system import System

#: In a pattern, an entry that is read from `System.loadings`. Any other number stands for itself.
FREE = np.nan

_LOG_2PI = float(np.log(2 * np.pi))


class Filter(NamedTuple):
    """Compiled functions for one pattern. Bind each to a module's global to call it in a kernel.

    `log_likelihood(system, observations, moments)` takes (T, p) observations, fills `moments` (see
    `empty_moments`), and gives minus infinity if a forecast variance is not positive.
    `backward(system, observations, moments, gradient)` then overwrites the `System` `gradient`,
    with zeros at fixed loadings. Only the upper triangle of the initial covariance is read, so its
    gradient is upper triangular.
    """

    log_likelihood: Callable[[System, Floats, Floats], float]
    backward: Callable[[System, Floats, Floats, System], None]


def empty_moments(periods: int, states: int) -> Floats:
    """Room for the filtered means and upper-triangular covariances, before and after each period."""
    return np.empty((periods + 1, states * (states + 3) // 2))


def filter_step(
    loadings: Any, intercepts: Any, variances: Any, observed: Any, moments: Any
) -> tuple[list[Scalar], Scalar, Scalar]:
    """One period: the new moments, the squared standardised error, and the forecast determinant."""
    p, n = len(observed), len(intercepts) - len(observed)
    on_states, on_shocks = loadings[:, :n], loadings[:, n:]
    covariance = np.empty((n, n), dtype=object)
    covariance[np.triu_indices(n)] = covariance.T[np.triu_indices(n)] = moments[n:]

    mean = intercepts + on_states @ moments[:n]
    joint = (on_shocks * variances) @ on_shocks.T + on_states @ covariance @ on_states.T
    squares, determinant = 0.0, 1.0
    for i, value in enumerate(observed):
        error = if_nan(value, 0.0, value - mean[i])
        variance = if_nan(value, 1.0, joint[i, i])
        precision = if_nan(value, 0.0, 1.0 / variance)
        squares = squares + error * error * precision
        determinant = determinant * if_positive(variance, variance, 0.0)
        for j in range(i + 1, p + n):
            gain = joint[i, j] * precision
            mean[j] = mean[j] + gain * error
            joint[j, j:] = joint[j, j:] - joint[i, j:] * gain
    return [*mean[p:], *joint[p:, p:][np.triu_indices(n)]], squares, determinant


def compile_filter(pattern: Floats, states: int) -> Filter:
    """The filter for loadings of the shape and fixed entries of `pattern`, (p + n, n + m)."""
    rows, columns = pattern.shape
    size = states * (states + 3) // 2
    sizes = (pattern.size, rows, columns - states, rows - states, size)
    free = np.isnan(pattern)

    def step(loadings: Any, *rest: Any) -> tuple[list[Scalar], Scalar, Scalar]:
        return filter_step(np.where(free, loadings.reshape(free.shape), pattern), *rest)

    def forward(*inputs: Any) -> list[list[Scalar]]:
        moments, squares, determinant = step(*inputs)
        count = sum(if_nan(value, 0.0, 1.0) for value in inputs[3])
        return [moments, [squares + _LOG_2PI * count, determinant]]

    def reverse(*inputs: Any) -> list[list[Scalar]]:
        loadings, intercepts, variances, _, before, d_after, d_loadings = inputs
        after, squares, determinant = step(*inputs[:5])
        outputs, weights = [*after, squares, np.log(determinant)], [*d_after, -0.5, -0.5]
        slopes = iter(pullback(outputs, weights, [*loadings, *intercepts, *variances, *before]))
        summed = [total + next(slopes) for total in d_loadings]
        return [
            [total if is_free else None for total, is_free in zip(summed, free.flat, strict=True)],
            *([next(slopes) for _ in group] for group in (intercepts, variances, before)),
        ]

    forward_step = unroll(forward, *sizes)
    reverse_step = unroll(reverse, *sizes, size, pattern.size)

    @numba.njit(nogil=True, error_model="numpy")
    def log_likelihood(system: System, observations: Floats, moments: Floats) -> float:
        loadings, regimes, intercepts, variances, mean, covariance = system
        slot = states
        for i in range(states):
            moments[0, i] = mean[i]
            for j in range(i, states):
                moments[0, slot] = covariance[i, j]
                slot += 1
        terms = np.empty(2)
        total, product = 0.0, 1.0
        for t in range(len(regimes)):
            forward_step(
                (loadings[regimes[t]], intercepts[t], variances[t], observations[t], moments[t]),
                (moments[t + 1], terms),
            )
            total += terms[0]
            product *= terms[1]
            if not 1e-150 < product < 1e150:  # one logarithm serves many periods
                total += np.log(product)
                product = 1.0
        total += np.log(product)
        return -0.5 * total if np.isfinite(total) else -np.inf

    @numba.njit(nogil=True, error_model="numpy")
    def backward(system: System, observations: Floats, moments: Floats, gradient: System) -> None:
        loadings, regimes, intercepts, variances, _, _ = system
        d_loadings, _, d_intercepts, d_variances, d_mean, d_covariance = gradient
        d_loadings.fill(0.0)
        d_moments = np.zeros(size)
        for t in range(len(regimes) - 1, -1, -1):
            k = regimes[t]
            reverse_step(
                (
                    loadings[k],
                    intercepts[t],
                    variances[t],
                    observations[t],
                    moments[t],
                    d_moments,
                    d_loadings[k],
                ),
                (d_loadings[k], d_intercepts[t], d_variances[t], d_moments),
            )
        d_covariance.fill(0.0)
        slot = states
        for i in range(states):
            d_mean[i] = d_moments[i]
            for j in range(i, states):
                d_covariance[i, j] = d_moments[slot]
                slot += 1

    return Filter(log_likelihood, backward)
