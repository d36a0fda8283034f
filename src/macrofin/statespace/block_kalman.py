"""The exact Kalman likelihood and its gradient by blocks of periods, if the variances are constant.

`dense_kalman` multiplies matrices of the states' size in each of T periods. Here periods that are
alike share that work (see `blocks`), so it is done about log2(T) times, and the rest takes vectors.
Nothing is assumed to converge. Where rounding would cost digits, the dense filter takes over.

The log likelihood is a log determinant, which needs no data, and the value at its saddle point of

    sum_t -v'F^-1 v / 2 + l'(A x + b - x_next) + l'C l / 2,    v = y - Z x,

in the states x and the multipliers l. An error in those two changes that value only by its square.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from macrofin.compiler.kernels import FAST_MATH, kernel
from macrofin.compiler.products import multiply, multiply_add
from macrofin.compiler.rows import copy_row
from macrofin.core.arrays import Floats, Ints
from macrofin.statespace import blocks
from macrofin.statespace.block_schedule import schedule
from macrofin.statespace.blocks import A_T, A, C, J
from macrofin.statespace.dense_kalman import NO_ERRORS, DenseFilter
from macrofin.statespace.matrices import add, symmetrise, transpose
from macrofin.statespace.system import System

#: The dense filter does this much work first, a fraction of a second's, so that a few calls need
#: not wait for these kernels to compile. A period's work is the cube of its size.
_WORTH_COMPILING = 1e9
#: A join costs about as much as this many periods of the dense filter, and so does a kind.
_PERIODS_A_JOIN = 4
#: The reference covariance is the filter's after the first period and this many more.
_SETTLING = 2
#: An observable that is forecast up to this share of its variance is left to the dense filter.
_NEARLY_SINGULAR = 1e-7
#: The largest relative error in the saddle point.
_ACCURATE = 1e-9


class Workspace(NamedTuple):
    """A `Schedule`'s arrays, and what a likelihood leaves for its gradient."""

    periods: Ints
    singles: Ints
    joins: Ints
    dates: Ints
    kinds: Floats
    kept: Floats
    references: Floats
    weights: Floats
    b: Floats
    eta: Floats
    r: Floats


class BlockFilter:
    """Like `DenseFilter`, for data whose gaps and regimes are the same in every call.

    The variances may differ only in the first period. Their gradient is right in its sum over the
    periods, and not in each.
    """

    def __init__(self, periods: int, states: int, observables: int) -> None:
        self._dense = DenseFilter(periods, states, observables)
        self.workspace: Workspace | None = None
        self._by_blocks = False
        self._calls_left = math.ceil(
            _WORTH_COMPILING / ((periods + 1) * (states + observables + 8) ** 3)
        )

    @property
    def information(self) -> Floats:
        if not self._by_blocks:
            return self._dense.information
        score = self._gradient.initial_mean
        return score[:, None] * score - 2.0 * self._gradient.initial_covariance

    def log_likelihood(
        self, system: System, observations: Floats, noisy: Ints = NO_ERRORS
    ) -> float:
        self._calls_left -= 1
        if self._calls_left == -1:
            self.workspace = _workspace(system, observations)
        value, self._given = math.nan, (system, noisy)
        if self.workspace is not None:
            value = value_by_blocks(system, observations, noisy, self.workspace)
        self._by_blocks = math.isfinite(value)
        return value if self._by_blocks else self._dense.log_likelihood(system, observations, noisy)

    def gradient(self) -> System:
        """Of the last `log_likelihood`, which must have been finite."""
        if not self._by_blocks:
            return self._dense.gradient()
        self._gradient: System = gradient_by_blocks(*self._given, self.workspace)
        return self._gradient


def _workspace(system: System, observations: Floats) -> Workspace | None:
    """None if the periods are too unlike each other for blocks to pay."""
    (periods, p), n = observations.shape, len(system.initial_mean)
    most = periods // _PERIODS_A_JOIN
    plan = schedule(np.c_[system.regimes, np.isnan(observations)], most) if n and most else None
    if plan is None or len(plan.singles) + len(plan.joins) > most:
        return None
    return Workspace(
        *plan,
        kinds=np.zeros((len(plan.singles) + len(plan.joins), 4, n, n)),
        kept=np.empty((len(plan.joins), 7, n, n)),
        references=np.empty((2, n, n)),
        weights=np.empty((len(plan.singles), p, p + n)),
        b=np.empty((periods + 1, n)),
        eta=np.empty((periods + 1, n)),
        r=np.empty((periods, p + n)),
    )


@register_jitable
def value_by_blocks(system: System, observations: Floats, noisy: Ints, w: Workspace) -> float:
    """The log likelihood, or NaN if it would not be accurate."""
    work = w.periods, w.singles, w.kinds, w.references, w.weights, w.b, w.eta
    value = _singles(*system[:], observations, noisy, *work)
    if not math.isnan(value):
        value += blocks.join(w.joins, w.dates, w.kinds, w.kept)
    if not math.isnan(value):
        blocks.smooth(w.joins, w.dates, w.kinds, w.kept, w.b, w.eta)
        value += _squares(*system[:3], observations, *work, w.r)
    return -0.5 * value


@register_jitable
def gradient_by_blocks(system: System, noisy: Ints, w: Workspace) -> System:
    """Of the last `value_by_blocks`, which must have been finite."""
    n = w.b.shape[1]
    d_kinds = np.zeros((len(w.kinds), 3, n, n))
    blocks.pull_back_joins(w.joins, w.dates, w.kept, d_kinds)
    d_loadings, d_variances = np.zeros(system.loadings.shape), np.zeros(system.variances.shape)
    found = System(
        d_loadings, system.regimes, w.r.copy(), d_variances, np.empty(n), np.empty((n, n))
    )
    given = system.loadings, system.variances, noisy, w.periods, w.singles
    _pull_back_singles(*given, w.references, w.weights, w.b, d_kinds, *found[:])
    return found


@kernel(fastmath=FAST_MATH)
def _spread(loadings: Floats, covariance: Floats, variances: Floats, errors: int) -> Floats:
    """The covariance of [s; e] times the transposed loadings, without the last `errors` shocks."""
    (rows, columns), n = loadings.shape, len(covariance)
    flipped, spread = np.empty((columns, rows)), np.empty((columns - errors, rows))
    transpose(flipped, loadings)
    multiply(spread[:n], covariance, flipped[:n])
    for j in range(n, len(spread)):
        for i in range(rows):
            spread[j, i] = variances[j - n] * flipped[j, i]
    return spread


@kernel(fastmath=FAST_MATH)
def _singles(
    all_loadings: Floats,
    regimes: Ints,
    intercepts: Floats,
    variances: Floats,
    initial_mean: Floats,
    initial_covariance: Floats,
    observations: Floats,
    noisy: Ints,
    periods: Ints,
    singles: Ints,
    kinds: Floats,
    references: Floats,
    all_weights: Floats,
    b: Floats,
    eta: Floats,
) -> float:
    """Fill the kinds of single periods, and their b and eta. Returns their log determinant, or NaN.

    A kind's weights are [F^-1, K'], with the gain K. Missing observables have rows of zeros.
    """
    n, p = b.shape[1], observations.shape[1]
    joint, total, commonest = np.empty((p + n, p + n)), 0.0, 1
    data, pulled, moved = np.empty((len(b), p)), np.empty((len(b), p + n)), np.empty((len(b), n))
    for k in range(1, len(singles)):
        if singles[k, 1] - singles[k, 0] > singles[commonest, 1] - singles[commonest, 0]:
            commonest = k
    for i in range(n):
        b[0, i], eta[-1, i] = initial_mean[i], 0.0
        for j in range(n):
            references[0, i, j] = initial_covariance[i, j]

    for step in range(_SETTLING + len(singles)):
        k = 0 if step == 0 else commonest if step <= _SETTLING else step - _SETTLING
        own, weights, kind = periods[singles[k, 0] : singles[k, 1]], all_weights[k], kinds[k]
        loadings, first = all_loadings[regimes[own[0]]], own[0]
        spread = _spread(loadings, references[min(step, 1)], variances[first], len(noisy))
        multiply(joint, loadings[:, : len(spread)], spread)
        for j, i in enumerate(noisy):
            joint[i, i] += variances[first, len(spread) - n + j]

        for i in range(p):
            for j in range(p + n):
                gap = math.isnan(observations[first, i]) or (
                    j < p and math.isnan(observations[first, j])
                )
                weights[i, j] = 0.0 if gap else joint[i, j]
        logs = 0.0
        for i in range(p):  # Goodnight's (1979) sweep
            if math.isnan(observations[first, i]):
                continue
            variance, weights[i, i], largest = weights[i, i], 1.0, joint[i, i]
            for j in range(n):
                largest += 1e-3 * loadings[i, j] ** 2 * initial_covariance[j, j]
            if not variance > _NEARLY_SINGULAR * largest:
                return math.nan
            logs += math.log(2.0 * math.pi * variance)
            for j in range(p + n):
                weights[i, j] /= variance
            for other in range(p):
                if other != i:
                    factor, weights[other, i] = weights[other, i], 0.0
                    for j in range(p + n):
                        weights[other, j] -= factor * weights[i, j]
        multiply_add(joint[p:, p:], joint[:p, p:].T, weights[:, p:], -1.0)
        for i in range(n):
            for j in range(n):
                kind[C, i, j] = 0.5 * (joint[p + i, p + j] + joint[p + j, p + i])
                kind[A, i, j] = loadings[p + i, j]
                if step <= _SETTLING:
                    references[1, i, j] = kind[C, i, j]
        if 0 < step <= _SETTLING:
            continue

        total += len(own) * logs
        multiply_add(kind[A], weights[:, p:].T, loadings[:p, :n], -1.0)
        transpose(kind[A_T], kind[A])
        multiply(joint[:p, :n], weights[:, :p], loadings[:p, :n])
        multiply(kind[J], loadings[:p, :n].T, joint[:p, :n])
        for row, t in enumerate(own):
            for i in range(p):
                value = observations[t, i] - intercepts[t, i]
                data[row, i] = 0.0 if math.isnan(value) else value
        multiply(pulled[: len(own)], data, weights)
        multiply(moved[: len(own)], data, joint[:p, :n])
        for row, t in enumerate(own):
            copy_row(eta, t, moved, row)
            for i in range(n):
                b[t + 1, i] = pulled[row, p + i] + intercepts[t, p + i]
    for k in range(len(singles)):
        add(kinds[k, C], references[1], -1.0)
    multiply_add(b[1], b[0], kinds[0, A_T], 1.0)
    return total


@kernel(fastmath=FAST_MATH)
def _squares(
    all_loadings: Floats,
    regimes: Ints,
    intercepts: Floats,
    observations: Floats,
    periods: Ints,
    singles: Ints,
    kinds: Floats,
    references: Floats,
    all_weights: Floats,
    x: Floats,
    pull: Floats,
    r: Floats,
) -> float:
    """Minus twice the value at the saddle point; NaN if that was missed. Fills in `r`."""
    n, p, most = x.shape[1], observations.shape[1], len(periods)
    states, pulls, pushed = np.empty((most, n)), np.empty((most, n)), np.empty((most, n))
    means, weighted, errors = np.empty((most, p + n)), np.empty((most, p + n)), np.empty((most, p))
    flipped, gain, back = (
        np.empty((all_loadings.shape[2], p + n)),
        np.empty((p + n, p)),
        np.empty((most, p)),
    )
    total, missed, by_states = 0.0, 0.0, r[:, p:]
    for k in range(len(singles)):
        own = periods[singles[k, 0] : singles[k, 1]]
        rows = len(own)
        for row, t in enumerate(own):
            copy_row(states, row, x, t)
            copy_row(pulls, row, pull, t + 1)
        transpose(flipped, all_loadings[regimes[own[0]]])
        transpose(gain, all_weights[k])
        multiply(means[:rows], states, flipped[:n])
        for row, t in enumerate(own):
            for i in range(p):
                value = observations[t, i] - intercepts[t, i] - means[row, i]
                errors[row, i] = 0.0 if math.isnan(value) else value
        multiply(weighted[:rows], errors, all_weights[k])
        multiply(back[:rows], pulls, gain[p:])
        multiply(pushed[:rows], pulls, kinds[k, C])
        for row, t in enumerate(own):
            for i in range(p):
                total += errors[row, i] * weighted[row, i]
                r[t, i] = weighted[row, i] - back[row, i]
            for i in range(n):
                gap = means[row, p + i] + intercepts[t, p + i] + weighted[row, p + i] - x[t + 1, i]
                total -= pulls[row, i] * (2.0 * gap + pushed[row, i])
                missed += abs(pulls[row, i] * (gap + pushed[row, i]))
            copy_row(by_states, t, pulls, row)
    return total if missed < _ACCURATE * (abs(total) + most) else math.nan


@kernel(fastmath=FAST_MATH)
def _pull_back_singles(
    all_loadings: Floats,
    variances: Floats,
    noisy: Ints,
    periods: Ints,
    singles: Ints,
    references: Floats,
    all_weights: Floats,
    x: Floats,
    d_kinds: Floats,
    all_d_loadings: Floats,
    regimes: Ints,
    r: Floats,
    d_variances: Floats,
    d_initial_mean: Floats,
    d_initial_covariance: Floats,
) -> None:
    """Fill the gradient, which is the arrays from `all_d_loadings` on, but for `regimes` and `r`.

    With E = [-K, I] and H = F^-1 Z, a period has A = E [Z; T], J = Z'H and C = E joint E' less the
    reference, where `joint` is the covariance of [y; s].
    """
    n, p = x.shape[1], all_weights.shape[1]
    scores, states = np.empty((len(r), p + n)), np.empty((len(r), n))
    d_joint, left, on_e = np.empty((p + n, p + n)), np.zeros((n, p + n)), np.empty((p + n, n))
    h, h_flipped, on_h = np.empty((p, n)), np.empty((n, p)), np.empty((p, n))
    pulled = np.empty((p + n, all_loadings.shape[2] - len(noisy)))
    for k in range(len(singles)):
        own, weights, d = periods[singles[k, 0] : singles[k, 1]], all_weights[k], d_kinds[k]
        rows, first = len(own), own[0]
        loadings, d_loadings = all_loadings[regimes[first]], all_d_loadings[regimes[first]]
        for row, t in enumerate(own):
            copy_row(scores, row, r, t)
            copy_row(states, row, x, t)
        multiply_add(d_loadings[:, :n], scores[:rows].T, states[:rows], 1.0)
        for i in range(p + n):
            for j in range(p + n):
                d_joint[i, j] = -0.5 * rows * weights[i, j] if i < p and j < p else 0.0
        multiply_add(d_joint, scores[:rows].T, scores[:rows], 0.5)

        symmetrise(d[C])
        symmetrise(d[J])
        for i in range(n):
            left[i, p + i] = 1.0
            for j in range(p):
                left[i, j] = -weights[j, p + i]
        multiply(on_e, left.T, d[C])
        multiply_add(d_joint, on_e, left, 1.0)
        multiply(h, weights[:, :p], loadings[:p, :n])
        transpose(h_flipped, h)
        multiply(on_h, h, d[J])
        multiply(on_e, left.T, d[A])
        add(on_e[:p], on_h, 1.0)
        multiply_add(d_joint[:, :p], on_e, h_flipped, -1.0)
        add(on_e[:p], on_h, 1.0)
        symmetrise(d_joint)

        multiply(pulled, d_joint, loadings)
        multiply_add(on_e, pulled[:, :n], references[min(k, 1)], 2.0)
        for i in range(p + n):
            for j in range(n):
                d_loadings[i, j] += on_e[i, j]
            for j in range(n, pulled.shape[1]):
                d_loadings[i, j] += 2.0 * pulled[i, j] * variances[first, j - n]
                d_variances[first, j - n] += pulled[i, j] * loadings[i, j]
        for j, i in enumerate(noisy):
            d_variances[first, pulled.shape[1] - n + j] = d_joint[i, i]
        if k == 0:
            multiply(d_initial_covariance, loadings[:, :n].T, pulled[:, :n])
            multiply(d_initial_mean, r[0], loadings[:, :n])
