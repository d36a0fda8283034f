"""The Kalman filter's log likelihood and its gradient, compiled for a pattern of loadings.

The system is that of `system.System`; NaN marks a missing observation. The steps of `kalman_steps`
are unrolled over the pattern's nonzero entries. A shock's variance may be negative: the recursions
need only that the covariance of the data is positive definite.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numba
import numpy as np

from macrofin.compiler import lanes
from macrofin.compiler.unrolling import Formula, loop, unroll, unroll_cases
from macrofin.core.arrays import Floats
from macrofin.expressions.graph import Scalar, Symbol, if_nan
from macrofin.statespace.kalman_steps import backward_step, filter_step
from macrofin.statespace.system import System

#: In a pattern, an entry that is read from `System.loadings`. Any other number stands for itself.
FREE = np.nan

_LOG_2PI = float(np.log(2 * np.pi))
#: x - x is NaN exactly where x is not finite.
_finite_or_impossible = unroll(lambda x: [[if_nan(x[0] - x[0], -np.inf, x[0])]], 1)


class Stages(NamedTuple):
    """The two passes in pieces, to take a sample a span at a time, in doubles or in vectors.

    `start(system, moments)` fills the first row. `advance(system, observations, moments, spare)`
    filters on from that row, and gives the span's log likelihood; `spare` has two entries.
    `retreat(system, moments, gradient, later)` adds to the loadings' gradient, overwrites the
    span's own, and takes `later`, which is zero after the sample, back to the span's start.
    `finish(later, gradient)` gives the gradient by the initial moments.
    """

    start: Callable[[System, Floats], None]
    advance: Callable[[System, Floats, Floats, Floats], float]
    retreat: Callable[[System, Floats, System, Floats], None]
    finish: Callable[[Floats, System], None]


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
    stages: Stages


def empty_moments(periods: int, states: int, observables: int = 8) -> Floats:
    """Room for what the backward pass needs, with at most this many observables.

    Row t starts with the filtered mean and the covariance's upper triangle before period t.
    """
    return np.empty((periods + 1, _packed(states) + _gains(observables, states)))


def compile_filter(
    pattern: Floats, states: int, special: Mapping[int, Floats] | None = None
) -> Filter:
    """The filter for loadings of the shape and fixed entries of `pattern`, (p + n, n + m).

    `special` gives frequent regimes sparser patterns of their own, each at some compile time.
    """
    rows, columns = pattern.shape
    size, gains = _packed(states), _gains(rows - states, states)
    sizes = (pattern.size, rows, columns - states, rows - states, size)
    forward, reverse = _formulas(pattern, sizes)
    cases = {regime: _formulas(own, sizes) for regime, own in (special or {}).items()}
    forward_step = unroll_cases(forward, {k: pair[0] for k, pair in cases.items()}, *sizes)
    reverse_step = unroll_cases(
        reverse,
        {k: pair[1] for k, pair in cases.items()},
        *(pattern.size, columns - states, size + gains, size, pattern.size),
    )

    @loop
    def start(system: System, moments: Floats) -> None:
        slot = states
        for i in range(states):
            moments[0, i] = system.initial_mean[i]
            for j in range(i, states):
                moments[0, slot] = system.initial_covariance[i, j]
                slot += 1

    @loop
    def advance(system: System, observations: Floats, moments: Floats, terms: Floats) -> float:
        loadings, regimes, intercepts, variances, _, _ = system
        total, product = 0.0, 1.0
        for t in range(len(observations)):
            k = regimes[t]
            forward_step(
                (loadings[k], intercepts[t], variances[t], observations[t], moments[t]),
                (moments[t, : size + gains], moments[t + 1, :size], terms[:2]),
                k,
            )
            total += terms[0]
            product *= terms[1]
            if not lanes.moderate(product):  # one logarithm serves many periods
                total += lanes.log(product)
                product = 1.0
        terms[0] = -0.5 * (total + lanes.log(product))
        _finite_or_impossible((terms,), (terms[:1],))
        return terms[0]

    @loop
    def retreat(system: System, moments: Floats, gradient: System, later: Floats) -> None:
        loadings, regimes, _, variances, _, _ = system
        d_loadings, _, d_intercepts, d_variances, _, _ = gradient
        for t in range(len(regimes) - 1, -1, -1):
            k = regimes[t]
            reverse_step(
                (loadings[k], variances[t], moments[t], later, d_loadings[k]),
                (d_loadings[k], d_intercepts[t], d_variances[t], later),
                k,
            )

    @loop
    def finish(later: Floats, gradient: System) -> None:
        slot = states
        for i in range(states):
            gradient.initial_mean[i] = later[i]
            for j in range(i, states):
                both = later[i] * later[j] - later[slot]
                gradient.initial_covariance[i, j] = both * (0.5 if i == j else 1.0)
                slot += 1

    @numba.njit(nogil=True)
    def log_likelihood(system: System, observations: Floats, moments: Floats) -> float:
        if moments.shape[0] <= len(system.regimes) or moments.shape[1] < size + gains:
            raise ValueError("`moments` is too small for this system")
        start(system, moments)
        return advance(system, observations, moments, np.empty(2))

    @numba.njit(nogil=True)
    def backward(system: System, observations: Floats, moments: Floats, gradient: System) -> None:
        lanes.clear(gradient.loadings)
        lanes.clear(gradient.initial_covariance)
        later = np.zeros(size)
        retreat(system, moments, gradient, later)
        finish(later, gradient)

    return Filter(log_likelihood, backward, Stages(start, advance, retreat, finish))


def _formulas(pattern: Floats, sizes: tuple[int, ...]) -> tuple[Formula, Formula]:
    """The forward and the backward step under a pattern."""
    free, size = np.isnan(pattern), sizes[-1]

    def masked(loadings: Any) -> Any:
        return np.where(free, loadings.reshape(free.shape), pattern)

    def forward(loadings: Any, *rest: Any) -> list[list[Scalar]]:
        update = filter_step(masked(loadings), *rest)
        count = sum(if_nan(value, 0.0, 1.0) for value in rest[2])
        terms = [update.squares + _LOG_2PI * count, update.determinant]
        return [[None] * size + update.gains, update.moments, terms]

    def reverse(loadings: Any, variances: Any, stored: Any, later: Any, totals: Any) -> Any:
        # A gain that the pattern makes zero is not read back, and so costs nothing.
        unknown = (np.array([Symbol("unknown") for _ in range(n)]) for n in sizes[1:])
        shapes = filter_step(masked(loadings), *unknown).gains
        gains = [
            g if isinstance(s, Symbol) else s for g, s in zip(stored[size:], shapes, strict=True)
        ]
        d_loadings, *rest = backward_step(masked(loadings), variances, stored[:size], gains, later)
        return [np.where(free.ravel(), totals + d_loadings.ravel(), None), *rest]

    return forward, reverse


def _packed(states: int) -> int:
    return states * (states + 3) // 2


def _gains(observables: int, states: int) -> int:
    return sum(2 + states + i for i in range(observables))
