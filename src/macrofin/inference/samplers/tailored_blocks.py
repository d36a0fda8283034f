"""Tailored randomised-block Metropolis-Hastings (Chib and Ramamurthy 2010), for any density.

As in Rapach and Tan (2020, section 4.1), each block's proposal is a Student's t at the mode of its
conditional density, scaled by the inverse Hessian there. The search for the mode starts at the
current point, so the step is exact only if each block's conditional density has one mode.
"""

import math

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.inference.samplers.ascent import LogDensity

DEGREES_OF_FREEDOM = 10
_MAX_ITERATIONS = 100
_SETTLED = 1e-6  # the squared distance left to the mode, in standard deviations
_STEP = 1e-5
_FLATTEST = 1e-4


def random_blocks(size: int, new_block: float, rng: np.random.Generator) -> list[Ints]:
    """Shuffle the coordinates; each one after the first opens a block with chance `new_block`."""
    cuts = 1 + np.flatnonzero(rng.random(size - 1) < new_block)
    return np.split(rng.permutation(size), cuts)


def sweep_blocks(
    log_density: LogDensity, point: Floats, rng: np.random.Generator, new_block: float = 0.3
) -> tuple[Floats, float]:
    """One pass over random blocks: the new point, and the share of coordinates that moved.

    `log_density` gives a value, minus infinity off the support, and a gradient, whose memory it may
    reuse. Coordinates should be of order one, as those of `prior_kernels` are.
    """
    point, moved = np.array(point, dtype=float), 0
    for block in random_blocks(len(point), new_block, rng):

        def conditional(values: Floats, block: Ints = block) -> tuple[float, Floats]:
            trial = point.copy()
            trial[block] = values
            value, gradient = log_density(trial)
            return (value if math.isfinite(value) else -math.inf), gradient[block]

        proposal = _tailored_step(conditional, point[block], rng)
        if proposal is not None:
            point[block] = proposal
            moved += len(block)
    return point, moved / len(point)


def _tailored_step(density: LogDensity, current: Floats, rng: np.random.Generator) -> Floats | None:
    """The block's new value, or None if the proposal is refused."""
    value, gradient = density(current)
    mode, slope = _climb(density, current, value, gradient)
    curvatures, axes = _curvature(density, mode, slope)
    roots = np.sqrt(curvatures)

    def log_proposal(values: Floats) -> float:
        distance = roots * ((values - mode) @ axes)
        power = -0.5 * (DEGREES_OF_FREEDOM + len(values))
        return power * math.log1p(distance @ distance / DEGREES_OF_FREEDOM)

    spread = math.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM))
    proposal = mode + axes @ (spread * rng.standard_normal(len(mode)) / roots)
    log_ratio = density(proposal)[0] - value + log_proposal(current) - log_proposal(proposal)
    return proposal if -rng.exponential() < log_ratio else None


def _curvature(density: LogDensity, point: Floats, gradient: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, made positive, and eigenvectors of minus the Hessian (eq. 4.3)."""
    rows = np.zeros((len(point), len(point)))
    for i, step in enumerate(_STEP * np.eye(len(point))):
        value, nearby = density(point + step)
        if math.isfinite(value):
            rows[i] = (gradient - nearby) / _STEP
        else:
            rows[i, i] = 1.0  # at the support's edge any fixed scale is valid
    curvatures, axes = np.linalg.eigh(0.5 * (rows + rows.T))
    return np.maximum(np.abs(curvatures), _FLATTEST), axes


def _climb(
    density: LogDensity, point: Floats, value: float, gradient: Floats
) -> tuple[Floats, Floats]:
    """The mode (eq. 4.2) and the gradient there, by BFGS from the Hessian at `point`.

    This runs several times a sweep on a few coordinates, where SciPy's overhead would dominate.
    """
    curvatures, axes = _curvature(density, point, gradient)
    inverse = (axes / curvatures) @ axes.T
    for _ in range(_MAX_ITERATIONS):
        step = inverse @ gradient
        if step @ gradient < _SETTLED:
            break
        step /= max(1.0, np.abs(step).max())
        for _ in range(30):
            new_value, new_gradient = density(point + step)
            if new_value > value:
                break
            step /= 2
        else:
            break
        change = gradient - new_gradient
        if (bend := step @ change) > 0:
            pull = inverse @ change
            half = step[:, None] * (0.5 * (1 + change @ pull / bend) * step - pull) / bend
            inverse += half + half.T
        point, value, gradient = point + step, new_value, new_gradient
    return point, gradient
