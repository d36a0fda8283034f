"""The stable solution of a linear rational-expectations model by doubling, and its derivative.

The first s variables are the states, those that appear lagged; `forward` lists those with a lead:

    lead E_t x[t+1][forward] + current x[t] + past [x[t-1][:s]; shock[t]] = 0.

The solution is x[t] = rule [x[t-1][:s]; shock[t]]. Each step of the structure-preserving doubling
algorithm (Chiang, Chu, Guo, Huang, Lin and Xu 2009) doubles the horizon over which the equations
are solved forward. Its two transition matrices vanish exactly if the stable solution is unique, so
no roots are computed. `rational_expectations` is the slow twin, and says why a model fails.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from macrofin.compiler.kernels import kernel
from macrofin.compiler.products import multiply, multiply_add
from macrofin.compiler.rows import copy_row
from macrofin.core.arrays import Floats, Ints
from macrofin.statespace.matrices import invert, largest

#: A root within about 2e-8 of the unit circle has not vanished by then, and is a unit root.
_DOUBLINGS = 30
_VANISHED, _EXPLODED = 1e-9, 1e100
#: A poor guess loses digits. A pass from the last one's solution wins them back.
_PASSES, _EXACT, _TOLERATED = 3, 1e-12, 1e-7


class Policy(NamedTuple):
    """A solution, and the inverse of the matrix on x[t] once expectations are substituted."""

    rule: Floats  # (variables, states + shocks)
    inverse: Floats
    has_unit_root: bool


@register_jitable
def solve_policy(
    lead: Floats, current: Floats, past: Floats, forward: Ints, guess: Floats
) -> Policy | None:
    """None unless the model has exactly one solution that does not explode.

    `guess`, (forward, states), stands in for the forward variables' rule at first, since `current`
    may be singular. Any matrix without special structure will do.
    """
    expected = guess.copy()
    rule, inverse = np.empty(past.shape), np.empty(current.shape)
    error, remainder = math.inf, 0.0
    for _ in range(_PASSES):
        error, remainder = _improve(lead, current, past, forward, expected, rule, inverse)
        if not _EXACT < error < math.inf:
            break
    if not error < _TOLERATED:
        return None
    if remainder >= _VANISHED:
        remainder = _far_ahead(rule[: guess.shape[1], : guess.shape[1]].copy())
    return Policy(rule, inverse, remainder >= _VANISHED) if remainder < _EXPLODED else None


@kernel
def _far_ahead(transition: Floats) -> float:
    """The largest entry of a very high power of `transition`, which is overwritten."""
    spare, size = np.empty(transition.shape), 0.0
    for _ in range(_DOUBLINGS):
        multiply(spare, transition, transition)
        transition, spare, size = spare, transition, largest(spare)
        if not _VANISHED <= size < _EXPLODED:
            break
    return size


@kernel
def solve_stein(left: Floats, constant: Floats, right: Floats) -> Floats:
    """X = constant + left X right, for stable `left` and `right`. It overwrites all three."""
    spare, next_left = np.empty(constant.shape), np.empty(left.shape)
    next_right = np.empty(right.shape)
    for _ in range(_DOUBLINGS + 2):
        multiply(spare, left, constant)
        multiply_add(constant, spare, right, 1.0)
        multiply(next_left, left, left)
        multiply(next_right, right, right)
        left, next_left, right, next_right = next_left, left, next_right, right
        if largest(left) * largest(right) < _VANISHED**2:
            break
    return constant


@kernel
def pull_back_policy(
    rule: Floats, inverse: Floats, lead: Floats, forward: Ints, states: int, d_rule: Floats
) -> tuple[Floats, Floats, Floats]:
    """Gradients by `lead`, `current` and `past`, from one by a `Policy`'s rule.

    Differentiating (lead G + current) G + lag = 0 gives one Stein equation, whatever the number
    of parameters. Its solution is the gradient that passes through expectations.
    """
    (size, columns), ahead = rule.shape, len(forward)
    d_lead, d_current, d_past = np.empty(lead.shape), np.empty((size, size)), np.zeros(rule.shape)
    transposed, back = np.empty((columns, size)), np.empty((size, ahead))
    left, through = np.zeros((ahead, ahead)), np.empty((ahead, states))
    right, expected = np.empty((states, states)), np.empty((states, ahead))
    for i in range(size):
        for j in range(columns):
            transposed[j, i] = rule[i, j]
        for k in range(ahead):
            back[i, k] = inverse[forward[k], i]
    for i in range(states):
        for j in range(states):
            right[i, j] = rule[j, i]
        for k in range(ahead):
            expected[i, k] = rule[forward[k], i]
    multiply_add(d_past, inverse.T, d_rule, -1.0)
    multiply(d_current[:, :states], d_past, transposed[:, :states])
    multiply(through, lead.T, d_current[:, :states])
    multiply_add(left, lead.T, back, -1.0)
    multiply_add(d_past[:, :states], back, solve_stein(left, through, right), -1.0)
    multiply(d_current, d_past, transposed)
    multiply(d_lead, d_current[:, :states], expected)
    return d_lead, d_current, d_past


@kernel
def _improve(
    lead: Floats,
    current: Floats,
    past: Floats,
    forward: Ints,
    expected: Floats,
    rule: Floats,
    inverse: Floats,
) -> tuple[float, float]:
    """Replace the guess `expected` by the solution; return the relative residual, or infinity.

    The second result is what is left of the states when the forward variables have converged.

    With d = x[forward] - guess x[t-1][:s], the model over any horizon reads
    state' = e state + y d' and d = x state + f d'. Two such stretches are joined into one.
    """
    size, (ahead, s) = len(current), expected.shape
    e, y, ya = np.empty((s, s)), np.empty((s, ahead)), np.empty((s, s))
    x, f, q = np.empty((ahead, s)), np.empty((ahead, ahead)), np.empty((ahead, ahead))
    a, xe, b = np.empty((ahead, s)), np.empty((ahead, s)), np.empty((ahead, ahead))
    yb, next_e, on_next = np.empty((s, ahead)), np.empty((s, s)), np.empty((size, ahead))
    remainder = 0.0
    for solved in range(2):
        for i in range(size):
            copy_row(inverse, i, current, i)
        multiply_add(inverse[:, :s], lead, expected, 1.0)
        if math.isnan(invert(inverse)):
            return math.inf, remainder
        rule.fill(0.0)
        multiply_add(rule, inverse, past, -1.0)
        for i in range(ahead):
            for j in range(s):
                x[i, j] = rule[forward[i], j] - expected[i, j]
        if solved:
            break

        multiply(on_next, inverse, lead)
        for j in range(ahead):
            for i in range(s):
                y[i, j] = -on_next[i, j]
            for i in range(ahead):
                f[i, j] = -on_next[forward[i], j]
        for i in range(s):
            for j in range(s):
                e[i, j] = rule[i, j]
        for step in range(_DOUBLINGS + 1):
            remainder, ahead_left = largest(e), largest(f)
            if ahead_left < _VANISHED and ahead_left * remainder < _VANISHED**2:
                break
            q.fill(0.0)
            for i in range(ahead):
                q[i, i] = 1.0
            multiply_add(q, x, y, -1.0)
            if (
                step == _DOUBLINGS
                or max(remainder, ahead_left) > _EXPLODED
                or math.isnan(invert(q))
            ):
                return math.inf, remainder
            multiply(xe, x, e)
            multiply(a, q, xe)
            multiply(b, q, f)
            multiply(ya, y, a)
            multiply(yb, y, b)
            multiply_add(y, e, yb, 1.0)
            multiply_add(x, f, a, 1.0)
            multiply(next_e, e, e)
            multiply_add(next_e, e, ya, 1.0)
            multiply(q, f, b)
            e, next_e, f, q = next_e, e, q, f
        for i in range(ahead):
            for j in range(s):
                expected[i, j] += x[i, j]
    return largest(x) / (1.0 + largest(expected)), remainder
