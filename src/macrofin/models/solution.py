"""The risk-adjusted solution of a traced model, and the gradient through it.

`models.affine` repeats the linear solution until the risk terms settle. Here the volatility
processes are exogenous, so the exposures that they scale are those of the solution without risk,
and a second pass is exact.
"""

import math
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from macrofin.compiler.replay import replay
from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.models.steady_state import Root
from macrofin.models.tracing import Coefficients, TracedModel
from macrofin.statespace.doubling import Policy, pull_back_policy, solve_policy
from macrofin.statespace.matrices import invert
from macrofin.statespace.unit_roots import BalancedPath, balanced_path, unit_root_basis

#: A variable that loads on the unit roots by less than this share of its loadings has none.
_UNMOVED = 1e-8
_NO_SOLUTION = "the model has no unique stable solution"


class NotFiniteError(SolutionError):
    """A coefficient is infinite or undefined."""


class Solution(NamedTuple):
    """x[t] - path[t] = rule [x[t-1][:states] - path[t-1][:states]; shock[t]].

    The path is `mean` + `growth` t. It grows only by a trend, or by the drift of a unit root.

    Attributes:
        inputs: of the model's program: the free parameters, and the `root` of any search.
        without_risk: the first pass, if there were two.
        exposures: of each equation to next period's shocks.
        shift: of the path from the anchor, if the model is `displaced`.
        unit_roots: orthonormal columns, along which the states never return to their path.
    """

    model: TracedModel
    inputs: Floats
    root: Root | None
    coefficients: Coefficients
    policy: Policy
    without_risk: Policy | None
    exposures: Floats
    shift: BalancedPath | None
    unit_roots: Floats
    mean: Floats
    growth: Floats

    @property
    def rule(self) -> Floats:
        return self.policy.rule

    @property
    def steady_state(self) -> Floats:
        """The `mean` without risk."""
        return self.mean - self.risk_adjustments().sum(axis=1)

    @property
    def stationary(self) -> np.ndarray:
        """Whether each variable returns to its path."""
        on_states = self.rule[:, : len(self.unit_roots)]
        sizes = np.abs(self.rule).max(axis=1, initial=0.0)
        rounding = _UNMOVED * sizes + 1e-13 * sizes.max()
        return np.abs(on_states @ self.unit_roots).max(axis=1, initial=0.0) <= rounding

    @property
    def stationary_rule(self) -> Floats:
        """The states' rows of `rule`, with the unit roots projected out."""
        rows, basis = self.rule[: len(self.unit_roots)], self.unit_roots
        return rows - basis @ (basis.T @ rows) if basis.size else rows

    def path(self, periods: int) -> Floats:
        """The variables without shocks, (periods, variables), from the data's first row on."""
        return self.mean + (self.model.first_period + np.arange(periods))[:, None] * self.growth

    def risk_adjustments(self) -> Floats:
        """What each shock's risk adds to each variable's mean, (variables, shocks)."""
        risk, size = (
            self.model.euler * self.exposures**2 * self.coefficients.variances,
            len(self.mean),
        )
        return risk if self.shift is None else -self.shift.inverse[:size, :size] @ risk

    def pull_back(self, d_rule: Floats, d_path: Floats, d: Coefficients) -> Floats:
        """The gradient by the free parameters, from those by the rule and by [mean, growth].

        `d` holds what is due to the coefficients directly. It is overwritten, as is `d_rule`.
        """
        model, c = self.model, self.coefficients
        n, forward = len(model.states), model.forward

        def through(policy: Policy, d_rule: Floats, d_exposures: Floats | None) -> Floats:
            if d_exposures is not None:
                d.lead[:] += d_exposures @ policy.rule[forward, n:].T
                d_rule[forward, n:] += c.lead.T @ d_exposures
            d_lead, d_current, d_past = pull_back_policy(*policy[:2], c.lead, forward, n, d_rule)
            for total, part in zip(d, (d_lead, d_current, d_past), strict=False):
                total += part
            return d_current

        d.anchor[:], d.trends[:] = d_path[0], d_path[1]
        if self.shift is not None:
            _pull_back_shift(model, self.shift, d_path, d)
        d_exposures = None
        if model.prices_risk:
            halves = model.euler * self.exposures
            d.variances[:] += d.constant @ (halves * self.exposures)
            d_exposures = 2 * halves * d.constant[:, None] * c.variances
        d_current = through(self.policy, d_rule, d_exposures)
        if self.without_risk is not None:
            first = c.lead @ self.without_risk.rule[forward, n:]
            halves, d_risk = model.euler * first, d_current[:, model.process_states]
            d.loadings[:] += (halves * first).T @ d_risk
            through(self.without_risk, np.zeros(d_rule.shape), 2 * halves * (d_risk @ c.loadings.T))
        slopes = model.program.pull_back(self.inputs, d.flat.take(model.places), replay)
        if model.search is None or self.root is None:
            return slopes
        free = len(model.free)
        return slopes[:free] + model.search.pull_back(self.root, slopes[free:])


def solve(model: TracedModel, values: Floats) -> Solution:
    """At these values of the free parameters. `diagnosis.why_no_density` explains a failure."""
    solution = _solve(model, values)
    if "recording" not in model.checked:
        model.check_recording(values)
    if (count := solution.unit_roots.shape[1]) and f"{count} unit roots" not in model.checked:
        # The density would jump where a persistence reaches one, so that point is a wall.
        nudges = 1e-4 * (np.abs(values) + 0.01) * (1.5 + first_guess(1, len(values))[0])
        for nearby in (values - nudges, values + nudges):
            fewer = False
            with suppress(SolutionError):
                fewer = _solve(model, nearby).unit_roots.shape[1] < count
            if fewer:
                raise SolutionError("the model has a unit root at these parameters alone")
        model.checked.add(f"{count} unit roots")
    return solution


def _solve(model: TracedModel, values: Floats) -> Solution:
    root = model.search.find(values) if model.search else None
    inputs = values.copy() if root is None else np.concatenate([values, root.point.x])
    c, n, forward = model.blank(), len(model.states), model.forward
    c.flat[model.places] = entries = model.program(inputs, replay)
    signed = [*c.variances.tolist(), *c.conditions.tolist()]
    if min(signed, default=0.0) < 0.0:
        raise SolutionError("a variance is negative, or the parameters are ruled out")
    if not math.isfinite(entries.dot(entries)):
        raise NotFiniteError(_not_finite(model, c))
    policy = solve_policy(c.lead, c.current, c.past, forward, first_guess(len(forward), n))
    without_risk = None
    if policy is not None and model.processes and model.prices_risk:
        without_risk, current = policy, c.current.copy()
        risk = model.euler * (c.lead @ policy.rule[forward, n:]) ** 2
        current[:, model.process_states] += risk @ c.loadings
        policy = solve_policy(c.lead, current, c.past, forward, policy.rule[forward, :n])
    if policy is None:
        raise SolutionError(_NO_SOLUTION)
    basis = unit_root_basis(policy.rule[:n, :n]) if policy.has_unit_root else np.empty((n, 0))
    exposures = c.lead.dot(policy.rule.take(forward, 0)[:, n:])
    shift, mean, growth = None, c.anchor, c.trends
    if model.displaced:
        constant = c.constant + (model.euler * exposures**2) @ c.variances
        shift = _shift(model, c, constant, policy.has_unit_root)
        mean, growth = mean + shift.level, growth + shift.growth
    parts = policy, without_risk, exposures, shift, basis, mean, growth
    return Solution(model, inputs, root, c, *parts)


def _not_finite(model: TracedModel, c: Coefficients) -> str:
    first = len(c.current) - len(model.observables)  # the observables' equations come last
    sums = np.hstack([c.lead, c.current, c.past])[first:].sum(axis=1) + c.anchor[model.observed]
    for name, total in zip(model.observables, sums, strict=True):
        if not math.isfinite(total):
            return f"Observable {name!r} has no finite value and derivative in the steady state."
    return "A coefficient, a variance or a trend is not finite."


def _shift(model: TracedModel, c: Coefficients, constant: Floats, drifts: bool) -> BalancedPath:
    n, zero = len(model.states), np.zeros(len(constant))
    if drifts:
        lead, lag = np.zeros((2, *c.current.shape))
        lead[:, model.forward], lag[:, :n] = c.lead, c.past[:, :n]
        return balanced_path(lead, c.current, lag, constant, zero)
    inverse = c.current.copy()
    inverse[:, model.forward] += c.lead
    inverse[:, :n] += c.past[:, :n]
    if math.isnan(invert(inverse)):
        raise SolutionError(_NO_SOLUTION)
    return BalancedPath(-inverse @ constant, zero, inverse)


def _pull_back_shift(
    model: TracedModel, shift: BalancedPath, d_path: Floats, d: Coefficients
) -> None:
    n, size = len(model.states), len(shift.level)
    weights = -d_path.ravel()[: len(shift.inverse)] @ shift.inverse
    d.constant[:] = weights[:size]
    d_total = d.constant[:, None] * shift.level
    if len(weights) > size:
        d_total += weights[size:, None] * shift.growth
        d.lead[:] += d.constant[:, None] * shift.growth[model.forward]
        d.past[:, :n] -= d.constant[:, None] * shift.growth[:n]
    d.lead[:] += d_total[:, model.forward]
    d.current[:] += d_total
    d.past[:, :n] += d_total[:, :n]


@cache
def first_guess(forward: int, states: int) -> Floats:
    """A fixed matrix without structure."""
    return np.sin(np.arange(1.0, forward * states + 1) ** 2).reshape(forward, states)
