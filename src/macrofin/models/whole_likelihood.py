"""From the parameters to the log likelihood and its gradient in one kernel, for plain models.

In a small model, over half of the time of `solution.solve` and `state_space.Likelihood` goes to
Python. This kernel calls the same kernels as they do. It declines any point that is unusual or has
no density, and leaves it to them.
"""

import math
from typing import Any

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.compiler.replay import replay
from macrofin.core.arrays import Floats, Ints
from macrofin.models.solution import first_guess
from macrofin.models.tracing import TracedModel
from macrofin.statespace.block_kalman import Workspace, gradient_by_blocks, value_by_blocks
from macrofin.statespace.doubling import pull_back_policy, solve_policy
from macrofin.statespace.lyapunov import pull_back_covariance, stationary_covariance
from macrofin.statespace.system import System

#: The places of these blocks among the `Coefficients`.
_LEAD, _CURRENT, _PAST, _, _ANCHOR, _TRENDS, _VARIANCES, _, _, _CONDITIONS = range(10)
_NO_SLOPES = np.empty(0)


def is_plain(model: TracedModel) -> bool:
    """Whether it has constant variances, no risk terms, a known steady state and a plain start."""
    special = model.processes or model.displaced or model.search or model.presample
    return not special and model.start != "wide"


class WholeLikelihood:
    """Of a plain model. The `workspace` is that of a block filter for the same data."""

    def __init__(self, model: TracedModel, data: Floats, workspace: Workspace) -> None:
        programs = [(p.steps, p.numbers, p.outputs) for p in (model.program, model.program.reverse)]
        spans = np.array([(span.start, span.stop) for span, _ in model.blocks])
        guess = first_guess(len(model.forward), len(model.states))
        layout = model.places, spans, model.forward, guess, model.plain_errors, model.first_period
        # Plain tuples, whose types Numba tells faster than those of named ones.
        self._given = *programs, layout, data, tuple(workspace)

    def __call__(self, values: Floats, slopes: Floats | None) -> float:
        """NaN if it declines. Otherwise the gradient is added to any `slopes`."""
        return _evaluate(values, _NO_SLOPES if slopes is None else slopes, *self._given)


@kernel
def _evaluate(
    values: Floats,
    slopes: Floats,
    program: Any,
    reverse: Any,
    layout: Any,
    data: Floats,
    arrays: Any,
) -> float:
    places, spans, forward, guess, noisy, first_period = layout
    (periods, p), n, work = data.shape, guess.shape[1], Workspace(*arrays)
    flat, results = np.zeros(spans[-1, 1]), replay(program[0], program[1], values)
    for i, output in enumerate(program[2]):
        flat[places[i]] = results[output]
        if not math.isfinite(results[output]):
            return math.nan
    variances = _block(flat, spans, _VARIANCES)
    for signed in (variances, _block(flat, spans, _CONDITIONS)):
        for entry in signed:
            if entry < 0.0:
                return math.nan
    anchor, trends = _block(flat, spans, _ANCHOR), _block(flat, spans, _TRENDS)
    size, m = len(anchor), len(variances)
    lead = _block(flat, spans, _LEAD).reshape(size, len(forward))
    current = _block(flat, spans, _CURRENT).reshape(size, size)
    past = _block(flat, spans, _PAST).reshape(size, n + m)
    policy = solve_policy(lead, current, past, forward, guess)
    if policy is None or policy.has_unit_root:
        return math.nan

    # A `System` has the observables first, and the rule has the states first.
    rule, loadings = policy.rule, np.empty((1, p + n, n + m))
    for i in range(p + n):
        for j in range(n + m):
            loadings[0, i, j] = rule[(i + n) % (p + n), j]
    intercepts, by_period = np.zeros((periods, p + n)), np.empty((periods, m))
    for t in range(periods):
        for i in range(p):
            intercepts[t, i] = anchor[n + i] + (first_period + t) * trends[n + i]
        for j in range(m):
            by_period[t, j] = variances[j]
    covariance, regimes = stationary_covariance(rule[:n], variances), np.zeros(periods, np.int64)
    system = System(loadings, regimes, intercepts, by_period, np.zeros(n), covariance)
    value = value_by_blocks(system, data, noisy, work)
    if not math.isfinite(value):
        return math.nan
    if not len(slopes):
        return value

    found, d, d_rule = (
        gradient_by_blocks(system, noisy, work),
        np.zeros(len(flat)),
        np.zeros(rule.shape),
    )
    on_states, d_variances = pull_back_covariance(
        rule[:n], variances, covariance, found.initial_covariance
    )
    for i in range(p + n):
        for j in range(n + m):
            own = found.loadings[0, (i + p) % (p + n), j]
            d_rule[i, j] = own + on_states[i, j] if i < n else own
    for t in range(periods):
        for i in range(p):
            d[spans[_ANCHOR, 0] + n + i] += found.intercepts[t, i]
            d[spans[_TRENDS, 0] + n + i] += (first_period + t) * found.intercepts[t, i]
        for j in range(m):
            d_variances[j] += found.variances[t, j]
    for j in range(m):
        d[spans[_VARIANCES, 0] + j] = d_variances[j]
    by_matrix = pull_back_policy(rule, policy.inverse, lead, forward, n, d_rule)
    for block in (_LEAD, _CURRENT, _PAST):
        for i, entry in enumerate(by_matrix[block].flat):
            d[spans[block, 0] + i] = entry

    weights = np.empty(len(values) + len(places))
    for i in range(len(weights)):
        weights[i] = values[i] if i < len(values) else d[places[i - len(values)]]
    results = replay(reverse[0], reverse[1], weights)
    for i, output in enumerate(reverse[2]):
        slopes[i] += results[output]
    return value


@kernel
def _block(flat: Floats, spans: Ints, block: int) -> Floats:
    return flat[spans[block, 0] : spans[block, 1]]
