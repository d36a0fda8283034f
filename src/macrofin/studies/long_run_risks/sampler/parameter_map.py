"""From the sampler's coordinates to the parameters, one walker at a time, and back for a gradient.

Prices are about linear in 1 - delta and 1 - rho, so logits would bend their ridges into funnels.
Each therefore gets a threshold: its coordinate is linear in that gap, and logarithmic only close to
1. The data tie phi to 1 / phi_x, whose coordinate is a log, so phi's is an inverse hyperbolic sine.

Where gamma is large, the data hold the mean price-dividend ratio on a thin, curved ridge. That
ratio is then a coordinate in place of pi, which is solved for.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.compiler.unrolling import loop, unroll
from macrofin.core.arrays import Floats, Ints
from macrofin.core.roots import first_crossing
from macrofin.expressions.graph import Scalar, if_positive, pullback
from macrofin.inference.priors.kernels import constrain, log_prior, pull_back
from macrofin.studies.long_run_risks.parameters import NAMES, Parameters, from_innovation_sds
from macrofin.studies.long_run_risks.sampler import formulas
from macrofin.studies.long_run_risks.sampler.likelihood import find_market, find_wealth

_N, _PI = len(NAMES), NAMES.index("pi")
#: Where pi is looked for: lowest, highest, step.
_PI_SEARCH = (-48.0, 48.0, 6.0)


class Problem(NamedTuple):
    """A spec's priors and switches, and the choice of coordinates."""

    priors: Floats  # `PriorSet.table`
    free: Ints  # the free parameters' positions in NAMES
    switches: Floats  # whether assets are priced; whether sigma_h is an innovation's size
    #: At a coordinate y, the unconstrained value is threshold - log softplus(y). Where the
    #: threshold is NaN it is y itself, and where it is infinite, sinh(y).
    thresholds: Floats
    position: int = -1  # pi's place among the free parameters, if the ratio stands there


def model_parameters(values: Any, switches: Any) -> Parameters:
    """The parameters as the model takes them, from those that the priors define. Traceable."""
    p = formulas.unpack(values)
    converted = from_innovation_sds(p)
    names = ("sigma_hc", "sigma_hx", "sigma_hd")
    return replace(
        p, **{n: if_positive(switches[1], getattr(converted, n), getattr(p, n)) for n in names}
    )


def _pi_error(values: Any, switches: Any, ratios: Any) -> Scalar:
    """Zero where pi gives the price-dividend ratio, and increasing while pi is far below gamma."""
    p = model_parameters(values, switches)
    wealth = formulas.newton_step(lambda ratio: formulas.wealth_error(p, ratio), ratios[0])
    return formulas.market_error(p, wealth, ratios[1])


def _pi_derivatives(values: Any, switches: Any, ratios: Any) -> list[list[Scalar]]:
    """The log Jacobian, and the gradients in (values, ratio) of pi and of that Jacobian."""
    error, inputs = _pi_error(values, switches, ratios), [*values, ratios[1]]
    by_ratio, by_value = pullback([error], [1.0], [ratios[1], values[_PI]])
    jacobian = 0.5 * np.log((by_ratio / by_value) ** 2)
    moved = pullback([error], [-1 / by_value], inputs)
    return [[jacobian], moved, pullback([jacobian], [1.0], inputs)]


_fill_pi_error = unroll(lambda *inputs: [[_pi_error(*inputs)]], _N, 2, 2)
_fill_pi_derivatives = unroll(_pi_derivatives, _N, 2, 2)


@loop
def _try_pi(value: float, context: tuple[Floats, Floats, Floats, Floats]) -> float:
    values, switches, ratios, error = context
    values[_PI] = value
    _fill_pi_error((values, switches, ratios), (error,))
    return error[0]


_find_pi = loop(first_crossing(_try_pi, *_PI_SEARCH))
_fill_model_values = unroll(
    lambda values, switches: [[getattr(model_parameters(values, switches), n) for n in NAMES]],
    _N,
    2,
)

#: The rows of a walker's `saved`, each of length len(NAMES) + 1.
SAVED = 8
_VALUES, _UNCONSTRAINED, _SLOPES, _BENDS, _D_BENDS, _D_PRIOR, _D_SOLVED, _D_JACOBIAN = range(SAVED)


@kernel
def place(
    points: Floats, problem: Problem, saved: Floats, values: Floats, ratios: Floats, totals: Floats
) -> None:
    """For each column of `points`: the parameters, the ratios and the log prior density.

    The density is minus infinity where the model has no solution. `saved` is (walkers, SAVED, ...),
    and its first rows must hold the fixed parameters.
    """
    own, found = np.empty(len(problem.free)), np.zeros(2)
    for walker in range(len(saved)):
        for i in range(len(own)):
            saved[walker, _UNCONSTRAINED, i] = points[i, walker]
        total = _place_one(problem, saved[walker], own, found)
        totals[walker] = total if math.isfinite(total) else -math.inf
        ratios[0, walker], ratios[1, walker] = found[0], found[1]
        for i in range(_N):
            values[i, walker] = saved[walker, _VALUES, i]


@kernel
def _place_one(problem: Problem, saved: Floats, own: Floats, ratios: Floats) -> float:
    priors, free, switches, thresholds, position = problem
    values, unconstrained = saved[_VALUES], saved[_UNCONSTRAINED]
    total = _bend(thresholds, unconstrained, saved[_BENDS], saved[_D_BENDS])
    total += constrain(priors, unconstrained, own, saved[_SLOPES])
    for i in range(len(free)):
        values[free[i]] = own[i]
    if not math.isfinite(total):
        return total
    if switches[0] > 0:
        model_values, spare = np.empty(_N), np.ones(1)
        _fill_model_values((values, switches), (model_values,))
        ratios[0] = find_wealth((model_values, ratios, spare))
        if position >= 0:
            ratios[1] = unconstrained[position]
            own[position] = values[_PI] = _find_pi((values, switches, ratios, spare))
            derivatives = (spare, saved[_D_SOLVED], saved[_D_JACOBIAN])
            _fill_pi_derivatives((values, switches, ratios), derivatives)
            total += spare[0] - math.log(saved[_SLOPES, position])
            model_values[_PI] = values[_PI]
        ratios[1] = find_market((model_values, ratios, spare))
        if np.isnan(ratios[1]):
            return -math.inf
        if position >= 0 and abs(ratios[1] - unconstrained[position]) > 1e-6:
            return -math.inf  # the model's solution is the lowest fixed point
    return total + log_prior(priors, own, saved[_D_PRIOR])


@kernel
def _bend(thresholds: Floats, values: Floats, slopes: Floats, d_jacobian: Floats) -> float:
    """Apply the thresholds to `values` in place, and give the log Jacobian."""
    total = 0.0
    for i in range(len(thresholds)):
        slopes[i], d_jacobian[i] = 1.0, 0.0
        if math.isinf(thresholds[i]):
            slopes[i], d_jacobian[i] = math.cosh(values[i]), math.tanh(values[i])
            values[i] = math.sinh(values[i])
            total += math.log(slopes[i])
        elif not math.isnan(thresholds[i]):
            softplus = max(values[i], 0.0) + math.log1p(math.exp(-abs(values[i])))
            logistic = -math.expm1(-softplus)
            values[i], slopes[i] = thresholds[i] - math.log(softplus), -logistic / softplus
            d_jacobian[i] = 1 - logistic + slopes[i]
            total += math.log(-slopes[i])
    return total


@kernel
def pull(d_values: Floats, problem: Problem, saved: Floats, gradient: Floats) -> None:
    """Turn a gradient by `place`'s values into one by its points, and add the log prior's."""
    priors, free, _, _, position = problem
    for walker in range(len(saved)):
        rows = saved[walker]
        d_own = rows[_D_PRIOR]
        for i in range(len(free)):
            d_own[i] += d_values[free[i], walker]
        by_ratio = 0.0
        if position >= 0:
            by_solved = d_own[position] + rows[_D_JACOBIAN, free[position]]
            by_ratio = by_solved * rows[_D_SOLVED, _N] + rows[_D_JACOBIAN, _N]
            for i in range(len(free)):
                d_own[i] += by_solved * rows[_D_SOLVED, free[i]] + rows[_D_JACOBIAN, free[i]]
        pull_back(priors, rows[_UNCONSTRAINED], rows[_SLOPES], d_own)
        if position >= 0:
            d_own[position] = by_ratio
        for i in range(len(free)):
            gradient[i, walker] = d_own[i] * rows[_BENDS, i] + rows[_D_BENDS, i]
