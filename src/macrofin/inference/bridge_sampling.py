"""A mode's log mass from draws of it, by bridge sampling (Meng and Wong 1996).

Each half of the chain fits a normal for the other. The posterior is averaged with its mirror image
about that normal's mean, which removes its skewness (Meng and Schilling 2002, warp III). The
standard error is Frühwirth-Schnatter's (2004).
"""

import logging
import math
from collections.abc import Callable

import numpy as np
from scipy.special import expit

from macrofin.core.arrays import Floats
from macrofin.inference.arviz_import import ess
from macrofin.inference.chains import Estimate
from macrofin.inference.samplers.ascent import LogDensity
from macrofin.inference.samplers.preconditioning import fit_scale

#: With fewer draws than this where the two densities overlap, the standard error means nothing.
_LEAST_OVERLAP = 3.0
_log = logging.getLogger(__name__)


def fewest_draws(dimension: int) -> int:
    """Those that bridge sampling needs to fit its normals."""
    return max(100, 3 * dimension)


def bridge_sampling(
    log_density: LogDensity,
    draws: Floats,
    rng: np.random.Generator,
    log_value: Callable[[Floats], float] | None = None,
    walled: bool = False,
) -> Estimate | None:
    """The log integral of a density, from (draws, dimension) draws of it; None if too few.

    `log_value` may give the density more cheaply than `log_density`, which adds the gradient.
    `walled` says that the draws press against a wall.
    """
    if len(draws) < fewest_draws(draws.shape[1]):
        _log.warning("Too few draws for a marginal likelihood")
        return None
    value_at = log_value or (lambda point: log_density(point)[0])
    values, gradients = np.empty(len(draws)), np.empty(draws.shape)
    for i, point in enumerate(draws):
        values[i], gradients[i] = log_density(point)

    def log_ratios(fit: slice, use: slice) -> tuple[Floats, Floats]:
        """Of the posterior to the normal, at draws of the one and of the other."""
        root, mean = fit_scale(draws[fit], gradients[fit], walled), draws[fit].mean(axis=0)
        if not walled:  # the mean gradient should be zero, and so takes the noise out of the mean
            mean += root @ (root.T @ gradients[fit].mean(axis=0))
        constant = np.linalg.slogdet(root)[1] + 0.5 * len(mean) * math.log(2 * math.pi)

        def ratios(points: Floats, at_points: Floats) -> Floats:
            mirrored = [value_at(2 * mean - point) for point in points]
            squares = (np.linalg.solve(root, (points - mean).T) ** 2).sum(axis=0)
            return np.logaddexp(at_points, mirrored) - math.log(2) + 0.5 * squares + constant

        proposed = mean + rng.standard_normal(draws[use].shape) @ root.T
        at_proposed = np.array([value_at(point) for point in proposed])
        return ratios(draws[use], values[use]), ratios(proposed, at_proposed)

    halves = slice(len(draws) // 2), slice(len(draws) // 2, None)
    return _optimal_bridge(*np.hstack([log_ratios(*halves), log_ratios(*halves[::-1])]))


def _optimal_bridge(at_draws: Floats, at_proposals: Floats) -> Estimate | None:
    """The constant at which each sample is mistaken for the other equally often."""
    low, high = at_draws.min() - 50, at_draws.max() + 50
    for _ in range(60):
        middle = 0.5 * (low + high)
        drawn, proposed = expit(middle - at_draws), expit(at_proposals - middle)
        low, high = (middle, high) if proposed.sum() > drawn.sum() else (low, middle)
    if not drawn.sum() >= _LEAST_OVERLAP:
        _log.warning("The posterior is too far from normal for a marginal likelihood")
        return None
    effective = min(ess(drawn, "mean"), len(drawn))
    variance = (drawn.var() / effective + proposed.var() / len(proposed)) / drawn.mean() ** 2
    return Estimate(float(middle), math.sqrt(variance))
