"""Go uphill on a log density: from one start, or from one in each lane of a batch."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Bools, Floats
from macrofin.core.errors import SolutionError
from macrofin.inference.samplers.leapfrog import BatchDensity
from macrofin.inference.samplers.walkers import Admits

#: A function of one point, with its gradient. Minus infinity or a `SolutionError` is no density.
LogDensity = Callable[[Floats], tuple[float, Floats]]

_FIRST_CURVATURE, _ARMIJO = 1e3, 1e-4
#: Asking what is admitted costs several gradients, so it is asked only this often.
_CHECK_EVERY = 8
#: The step of a finite difference, and that which looks for a wall.
_BUMP, _FEELER = 1e-6, 1e-2
#: How often a climb goes on along a wall.
_SLIDES = 2


class Summit(NamedTuple):
    """Where a climb ended. `settled` is false if it was cut short."""

    point: Floats
    log_density: float
    settled: bool


def climb(
    log_density: LogDensity, start: Floats, iterations: int = 1000, tolerance: float = 1e-12
) -> Summit:
    """Go uphill from `start` by L-BFGS, until a step gains less than `tolerance` of the height.

    A climb that runs into a wall holds the coordinates that press on it, and goes on in the rest.
    """
    point = np.array(start, dtype=float)
    summit = Summit(point, _evaluate(log_density, point)[0], False)
    if not math.isfinite(summit.log_density):
        raise SolutionError("the search cannot start at a point of zero density")
    moving = np.ones(len(point), bool)
    for _ in range(1 + _SLIDES):
        summit, at_wall = _leg(log_density, summit, moving, iterations, tolerance)
        if not at_wall:
            break
        steps = np.diag(_FEELER * np.sign(_evaluate(log_density, summit.point)[1]))
        moving = np.isfinite([_evaluate(log_density, summit.point + step)[0] for step in steps])
        if not moving.any():
            break
    return summit


def curvature(log_density: LogDensity, point: Floats, count: int) -> tuple[Floats, Floats]:
    """The gradient and minus the Hessian, by the first `count` coordinates."""
    slopes, rows = _evaluate(log_density, point)[1][:count].copy(), np.zeros((count, count))
    for row, unit in zip(rows, np.eye(count, len(point)), strict=True):
        for step in (_BUMP, -_BUMP):  # a wall may be on either side
            value, moved = _evaluate(log_density, point + step * unit)
            if math.isfinite(value):
                row[:] = (slopes - moved[:count]) / step
                break
    return slopes, 0.5 * (rows + rows.T)


def _leg(
    log_density: LogDensity, start: Summit, moving: Bools, iterations: int, tolerance: float
) -> tuple[Summit, bool]:
    """The highest point of one run of L-BFGS, and whether that run ended against a wall."""
    from scipy.optimize import OptimizeResult, minimize

    best, last_step, outside = start, start.log_density, []

    def step_taken(intermediate_result: OptimizeResult) -> None:  # SciPy reads the name
        nonlocal last_step
        last_step = -intermediate_result.fun

    def loss(coordinates: Floats) -> tuple[float, Floats]:
        nonlocal best
        point = start.point.copy()
        point[moving] = coordinates
        value, gradient = _evaluate(log_density, point)
        outside.append(not math.isfinite(value))
        if outside[-1]:
            # An infinite loss would end the run. One just worse than the last shortens the step.
            return 1 - last_step, np.zeros_like(coordinates)
        if value > best.log_density:
            best = Summit(point, value, False)
        return -value, -gradient[moving]

    options = {"maxiter": iterations, "maxfun": 3 * iterations, "ftol": tolerance, "maxcor": 30}
    found = minimize(
        loss, start.point[moving], jac=True, method="L-BFGS-B", options=options, callback=step_taken
    )
    at_wall = any(outside[-20:]) and np.abs(found.jac).max() > 1e-2
    return best._replace(settled=found.status != 1), bool(at_wall)


def _evaluate(log_density: LogDensity, point: Floats) -> tuple[float, Floats]:
    """The log density, with minus infinity for every kind of failure."""
    try:
        value, gradient = log_density(point.copy())
    except SolutionError:
        return -math.inf, point
    return (value if math.isfinite(value) and np.isfinite(gradient).all() else -math.inf), gradient


def climb_together(
    density: BatchDensity, admits: Admits, points: Floats, evaluations: int
) -> tuple[Floats, Floats]:
    """The last admitted point on each start's way up by BFGS, and its log density.

    The starts are admitted, and a step of one in any coordinate is large. A lane whose step fails
    tries a shorter one at the next evaluation, while the others go on.
    """
    values, gradients = density(points)
    best, heights, lengths = points, values, np.ones(points.shape[1])
    identity = np.eye(len(points))
    inverses = np.tile(identity / _FIRST_CURVATURE, (len(lengths), 1, 1))
    for done in range(1, evaluations + 1):
        steps = np.einsum("wij,jw->iw", inverses, gradients)
        steps *= lengths / np.maximum(np.abs(steps).max(axis=0), 1)
        with np.errstate(all="ignore"):  # a step may leave the density's support
            new_values, new_gradients = density(points + steps)
            rises = new_values > values + _ARMIJO * (gradients * steps).sum(axis=0)
            changes = gradients - new_gradients
            curvatures = (steps * changes).sum(axis=0)
        for lane in np.flatnonzero(rises & (curvatures > 1e-10)):
            scaled = steps[:, lane] / curvatures[lane]
            turn = identity - np.outer(scaled, changes[:, lane])
            inverses[lane] = turn @ inverses[lane] @ turn.T + np.outer(scaled, steps[:, lane])
        points, values = (
            np.where(rises, points + steps, points),
            np.where(rises, new_values, values),
        )
        gradients = np.where(rises, new_gradients, gradients)
        lengths = np.where(rises, np.minimum(3 * lengths, 1), lengths / 4)
        if done % _CHECK_EVERY == 0:
            inside = admits(points)
            best, heights = np.where(inside, points, best), np.where(inside, values, heights)
    return best, heights
