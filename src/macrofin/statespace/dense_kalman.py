"""The Kalman filter's log likelihood and its gradient, compiled once for a `System` of any size.

NaN marks a missing observation. The backward pass carries r and N of Durbin and Koopman (2012,
chapter 4), as `kalman_steps` does. `kalman` is faster, but is compiled anew for each system.
"""

import math
from typing import NamedTuple

import numpy as np

from macrofin.compiler.kernels import FAST_MATH, kernel
from macrofin.compiler.products import multiply, multiply_add
from macrofin.core.arrays import Floats, Ints
from macrofin.statespace.system import System

#: An observable has no density if the others forecast it up to the first share of its variance, or
#: if the past does up to the second share of the variances from which that was computed.
_SINGULAR, _ROUNDING = 1e-11, 1e-13
NO_ERRORS = np.empty(0, dtype=np.int64)


class Record(NamedTuple):
    """What the forward pass finds in each period. Missing observables have rows of zeros."""

    means: Floats  # (T + 1, n), of the states before the period
    covariances: Floats  # (T + 1, n, n), likewise
    precisions: Floats  # (T, p, p), of the forecast errors
    gains: Floats  # (T, p, n): the new states move by the errors times these
    weighted: Floats  # (T, p): the errors times their precision


class DenseFilter:
    """The filter for one shape of data. It keeps what the backward pass needs.

    After `gradient`, `information` is minus the second derivative by the initial mean.
    """

    def __init__(self, periods: int, states: int, observables: int) -> None:
        self.information = np.zeros((states, states))
        self.record = Record(
            np.empty((periods + 1, states)),
            np.empty((periods + 1, states, states)),
            np.empty((periods, observables, observables)),
            np.empty((periods, observables, states)),
            np.empty((periods, observables)),
        )

    def log_likelihood(
        self, system: System, observations: Floats, noisy: Ints = NO_ERRORS
    ) -> float:
        """Minus infinity where the observations' covariance is singular.

        The last shocks may be measurement errors, which cost less: each has a fixed loading of one
        on the observable that `noisy` names for it, and no other.
        """
        loadings = system.loadings[:, :, : system.loadings.shape[2] - len(noisy)].copy()
        self._system = loadings, system.regimes, system.variances, noisy
        self.record.means[0] = system.initial_mean
        self.record.covariances[0] = system.initial_covariance
        transposed = loadings.transpose(0, 2, 1).copy()
        return _forward(*self._system, transposed, system.intercepts, observations, *self.record)

    def gradient(self) -> System:
        """Of the last `log_likelihood`, which must have been finite."""
        (loadings, regimes, variances, noisy), big_n = self._system, self.information
        d_loadings = np.zeros((*loadings.shape[:2], loadings.shape[2] + len(noisy)))
        r, d_variances = np.zeros((len(regimes), loadings.shape[1])), np.empty(variances.shape)
        first = np.zeros(len(big_n))
        big_n.fill(0.0)
        _backward(*self._system, *self.record, d_loadings, r, d_variances, first, big_n)
        d_covariance = 0.5 * (first[:, None] * first - big_n)
        return System(d_loadings, regimes, r, d_variances, first, d_covariance)


@kernel(fastmath=FAST_MATH)
def _forward(
    all_loadings: Floats,
    regimes: Ints,
    variances: Floats,
    noisy: Ints,
    all_transposed: Floats,
    intercepts: Floats,
    observations: Floats,
    means: Floats,
    covariances: Floats,
    precisions: Floats,
    gains: Floats,
    weighted: Floats,
) -> float:
    """Fill the arrays from `means` on, after their first rows."""
    periods, p, n = gains.shape
    _, rows, columns = all_loadings.shape
    spread, joint = np.empty((columns, rows)), np.empty((p, rows))
    mean, error, largest = np.empty(rows), np.empty(p), np.zeros(p)
    factors, pivot_row = np.empty((p, 1)), np.empty((1, p))
    total, loadings, transposed = 0.0, all_loadings[0], all_transposed[0]
    for i in range(p):
        for j in range(n):
            largest[i] += loadings[i, j] ** 2 * covariances[0, j, j]
    for t in range(periods):
        after, precision, gain = covariances[t + 1], precisions[t], gains[t]
        switched = t == 0 or regimes[t] != regimes[t - 1]
        if switched:
            loadings, transposed = all_loadings[regimes[t]], all_transposed[regimes[t]]
        multiply(mean, means[t], transposed[:n])
        multiply(spread[:n], covariances[t], transposed[:n])
        for j in range(columns - n):
            if switched or variances[t, j] != variances[t - 1, j]:
                multiply(spread[n + j], variances[t, j : j + 1], transposed[n + j : n + j + 1])
        multiply(joint, loadings[:p], spread)
        for j, i in enumerate(noisy):
            joint[i, i] += variances[t, columns - n + j]
        multiply(after, loadings[p:], spread[:, p:])

        for i in range(p):
            error[i] = observations[t, i] - mean[i] - intercepts[t, i]
            largest[i] = max(largest[i], joint[i, i])
            for j in range(p):
                seen = not (math.isnan(observations[t, i]) or math.isnan(observations[t, j]))
                precision[i, j] = joint[i, j] if seen else 0.0
        determinant = 1.0
        for k in range(p):  # Goodnight's (1979) sweep inverts the block of what was observed
            if math.isnan(observations[t, k]):
                error[k] = 0.0
                continue
            variance = precision[k, k]
            if not variance > max(_SINGULAR * abs(joint[k, k]), _ROUNDING * largest[k]):
                return -math.inf
            determinant *= 2.0 * math.pi * variance
            if not 1e-100 < determinant < 1e100:
                total, determinant = total + math.log(determinant), 1.0
            precision[k, k] = 1.0
            for j in range(p):
                pivot_row[0, j] = precision[k, j] / variance
            for i in range(p):
                factors[i, 0], precision[i, k] = precision[i, k], 0.0
            multiply_add(precision, factors, pivot_row, -1.0)
            for j in range(p):
                precision[k, j] = pivot_row[0, j]
        total += math.log(determinant)

        multiply(weighted[t], error, precision)
        for i in range(p):
            total += error[i] * weighted[t, i]
        multiply(gain, precision, joint[:, p:])
        multiply_add(after, joint[:, p:].T, gain, -1.0)
        for i in range(n):  # rounding that is not symmetric would grow
            for j in range(i):
                after[i, j] = after[j, i] = 0.5 * (after[i, j] + after[j, i])
        multiply_add(mean[p:], error, gain, 1.0)
        for i in range(n):
            means[t + 1, i] = mean[p + i] + intercepts[t, p + i]
    return -0.5 * total if math.isfinite(total) else -math.inf


@kernel(fastmath=FAST_MATH)
def _backward(
    all_loadings: Floats,
    regimes: Ints,
    variances: Floats,
    noisy: Ints,
    means: Floats,
    covariances: Floats,
    precisions: Floats,
    gains: Floats,
    weighted: Floats,
    all_d_loadings: Floats,
    r: Floats,
    d_variances: Floats,
    d_initial_mean: Floats,
    big_n: Floats,
) -> None:
    """Fill the arrays from `all_d_loadings` on. `r[t]` is the gradient by the mean of [y; s]."""
    periods, p, n = gains.shape
    _, rows, columns = all_loadings.shape
    unexplained, curved, m = np.empty((n, columns)), np.empty((rows, columns)), columns - n
    smoothed, curvature, diagonal = np.empty((periods, columns)), np.empty((m, m)), np.zeros((m, m))
    curved_gain, pulled, flat_unexplained = np.empty((p, n)), np.empty(columns), unexplained.ravel()
    loadings, d_loadings, end = all_loadings[0], all_d_loadings[0], periods
    flat_loadings = loadings.ravel()
    for t in range(periods - 1, -1, -1):
        gain, covariance = gains[t], covariances[t]
        if t + 1 == end:  # the last period of a run in one regime
            loadings, d_loadings = all_loadings[regimes[t]], all_d_loadings[regimes[t]]
            flat_loadings = loadings[p:].ravel()
        for i in range(p):
            value = weighted[t, i]
            for j in range(n):
                value -= gain[i, j] * r[t, p + j]
            r[t, i] = value
        multiply(pulled, r[t], loadings)
        multiply(smoothed[t, :n], pulled[:n], covariance)
        for j in range(n):
            smoothed[t, j] += means[t, j]
            if t > 0:
                r[t - 1, p + j] = pulled[j]
            else:
                d_initial_mean[j] = pulled[j]

        if len(noisy):
            multiply(curved_gain, gain, big_n)
        for error, i in enumerate(noisy):
            value = precisions[t, i, i]
            for j in range(n):
                value += curved_gain[i, j] * gain[i, j]
            d_variances[t, m + error] = 0.5 * (r[t, i] ** 2 - value)

        # `curved` is the N of [y_t; s_t] times the loadings.
        for i in range(n * columns):
            flat_unexplained[i] = flat_loadings[i]
        multiply_add(unexplained, gain.T, loadings[:p], -1.0)
        multiply(curved[p:], big_n, unexplained)
        multiply(curved[:p], precisions[t], loadings[:p])
        multiply_add(curved[:p], gain, curved[p:], -1.0)
        multiply(big_n, loadings[:, :n].T, curved[:, :n])
        multiply_add(d_loadings[:, :n], curved[:, :n], covariance, -1.0)
        multiply(curvature, loadings[:, n:].T, curved[:, n:])
        for shock in range(m):
            j, diagonal[shock, shock] = n + shock, variances[t, shock]
            d_variances[t, shock] = 0.5 * (pulled[j] * pulled[j] - curvature[shock, shock])
            smoothed[t, j] = variances[t, shock] * pulled[j]
        multiply_add(d_loadings[:, n:columns], curved[:, n:], diagonal, -1.0)
        if t == 0 or regimes[t - 1] != regimes[t]:
            multiply_add(d_loadings[:, :columns], r[t:end].T, smoothed[t:end], 1.0)
            end = t
