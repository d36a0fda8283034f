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
from macrofin.inference.samplers.nuts import NutsRun
from macrofin.inference.samplers.preconditioning import fit_scale

#: With fewer draws than this where the two densities overlap, the standard error means nothing.
_LEAST_OVERLAP = 3.0
_log = logging.getLogger(__name__)


def fewest_draws(dimension: int) -> int:
    """Those that bridge sampling needs to fit its normals."""
    return max(100, 3 * dimension)


def bridge_sampling(
    log_density: Callable[[Floats], float],
    run: NutsRun,
    rng: np.random.Generator,
    walled: bool = False,
) -> Estimate | None:
    """The log integral of a density, from a run on it; None if the run cannot give one.

    `walled` says that the draws press against a wall.
    """
    draws, values, gradients = run.draws, run.stats["lp"], run.gradients
    if len(draws) < fewest_draws(draws.shape[1]):
        _log.info("Too few draws for bridge sampling")
        return None

    def log_ratios(fit: slice, use: slice) -> tuple[Floats, Floats]:
        """Of the posterior to the normal, at draws of the one and of the other."""
        root, mean = fit_scale(draws[fit], gradients[fit], walled), draws[fit].mean(axis=0)
        if not walled:  # the mean gradient should be zero, and so takes the noise out of the mean
            mean += root @ (root.T @ gradients[fit].mean(axis=0))
        constant = np.linalg.slogdet(root)[1] + 0.5 * len(mean) * math.log(2 * math.pi)

        def ratios(points: Floats, at_points: Floats) -> Floats:
            mirrored = [log_density(2 * mean - point) for point in points]
            squares = (np.linalg.solve(root, (points - mean).T) ** 2).sum(axis=0)
            return np.logaddexp(at_points, mirrored) - math.log(2) + 0.5 * squares + constant

        proposed = mean + rng.standard_normal(draws[use].shape) @ root.T
        at_proposed = np.array([log_density(point) for point in proposed])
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
        _log.info("The mode is too far from normal for bridge sampling")
        return None
    effective = min(ess(drawn, "mean"), len(drawn))
    variance = (drawn.var() / effective + proposed.var() / len(proposed)) / drawn.mean() ** 2
    return Estimate(float(middle), math.sqrt(variance))
