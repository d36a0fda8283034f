"""Empirical likelihood estimates from moment conditions E g_t(theta) = 0 (Owen 2001).

The likelihood ratio of theta is 2 max_lambda sum_t log(1 + lambda' g_t(theta)), and the estimate
minimises it. Inference treats the g_t as serially uncorrelated.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.econometrics.regression import Test

#: theta -> g of shape (dates, moments), and its derivative of shape (parameters, dates, moments).
Moments = Callable[[Floats], tuple[Floats, Floats]]

_NEWTON_STEPS = 60


class Infeasible(DataError):
    """At every start some combination of the moments has the same sign at all dates."""


@dataclass(frozen=True)
class Tilt:
    """The probabilities nearest to uniform under which the moments have a mean of zero.

    If there are none, as when a moment has one sign only, `ratio` is huge and `feasible` false.
    """

    ratio: float
    multipliers: Floats
    probabilities: Floats

    @property
    def feasible(self) -> bool:
        return bool(abs(self.probabilities.sum() - 1) < 1e-6)


@dataclass(frozen=True)
class Estimate:
    """The estimate, its covariance (G' Omega^-1 G)^-1 / T, and the tilt there."""

    parameters: Floats
    covariance: Floats
    tilt: Tilt

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    def overidentification(self) -> Test:
        """The test that all the moment conditions hold at some theta."""
        spare = len(self.tilt.multipliers) - len(self.parameters)
        return Test(self.tilt.ratio, float(chdtrc(spare, self.tilt.ratio)))

    def test_against(self, restricted: "Estimate") -> Test:
        """The likelihood ratio test of a model with the same moments and fewer parameters."""
        ratio = max(restricted.tilt.ratio - self.tilt.ratio, 0.0)
        return Test(ratio, float(chdtrc(len(self.parameters) - len(restricted.parameters), ratio)))


def tilt(moments: Floats, guess: Floats | None = None) -> Tilt:
    """Solve for lambda by Newton's method, from `guess` if that is better than zero."""
    size = len(moments)
    multipliers, tilted, value = np.zeros(moments.shape[1]), np.ones(size), 0.0
    for shrunk in () if guess is None else (guess, 0.8 * guess):
        trial = 1 + moments @ shrunk
        if trial.min() > 0 and (gain := np.log(trial).sum()) > value:
            multipliers, tilted, value = shrunk, trial, gain
    for _ in range(_NEWTON_STEPS):
        weighted = moments / tilted[:, None]
        gradient = weighted.sum(axis=0)
        try:
            step = np.linalg.solve(weighted.T @ weighted, gradient)
        except np.linalg.LinAlgError:
            return Tilt(np.inf, multipliers, np.zeros(size))
        decrement, direction, length = step @ gradient, moments @ step, 1.0
        if not decrement > 1e-14:
            break
        while length > 1e-10:
            trial = tilted + length * direction
            # Near the maximum a full step always gains, though by less than a float can show.
            if trial.min() > 0 and (decrement < 1e-6 or np.log(trial).sum() > value):
                multipliers, tilted, value = multipliers + length * step, trial, np.log(trial).sum()
                break
            length /= 2
    return Tilt(2 * float(value), multipliers, 1 / (size * tilted))


def estimate(moments: Moments, starts: Iterable[Floats]) -> Estimate:
    """The best of the local maxima reached from `starts`: the likelihood can have several."""
    found = [fit for start in starts if (fit := _climb(moments, start)) is not None]
    if not found:
        raise Infeasible("no reweighting of the sample satisfies the moment conditions")
    return min(found, key=lambda fit: fit.tilt.ratio)


def _climb(moments: Moments, start: Floats) -> Estimate | None:
    first = _estimate_at(moments, start)
    if first is None or not len(start):
        return first
    # In these coordinates the ratio's Hessian is near the identity, whatever the units of theta.
    scale, guess = np.linalg.cholesky(first.covariance / 2), first.tilt.multipliers

    def ratio_and_gradient(steps: Floats) -> tuple[float, Floats]:
        nonlocal guess
        with np.errstate(all="ignore"):
            values, slopes = moments(start + scale @ steps)
            solved = tilt(values, guess)
        if not solved.feasible:
            return np.inf, np.zeros_like(steps)
        guess = solved.multipliers
        # By the envelope theorem lambda's own movement does not count.
        gradient = 2 * len(values) * (slopes @ solved.multipliers) @ solved.probabilities
        return solved.ratio, scale.T @ gradient

    best = minimize(ratio_and_gradient, np.zeros(len(start)), jac=True, options={"gtol": 1e-4})
    return _estimate_at(moments, start + scale @ best.x)


def _estimate_at(moments: Moments, parameters: Floats) -> Estimate | None:
    values, slopes = moments(parameters)
    solved = tilt(values)
    if not solved.feasible:
        return None
    jacobian = solved.probabilities @ slopes
    second_moments = values.T @ (values * solved.probabilities[:, None])
    information = len(values) * jacobian @ np.linalg.solve(second_moments, jacobian.T)
    return Estimate(parameters, np.linalg.inv(information), solved)
