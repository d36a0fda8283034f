"""The posterior mass of the region around a set of draws: its log normalising constant."""

import math
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.modes import LogDensity

_LEAPFROGS = 8
_SUPPORT_TRIALS = 100


class Normal(NamedTuple):
    """Independent normals fitted to draws, and the log mass that they imply."""

    mean: Floats
    scale: Floats
    log_mass: float
    misfit: float  # the sum of the logs of marginal over conditional scale: zero if they are right


def fit_normal(log_density: LogDensity, draws: Floats) -> Normal:
    """A rough fit: the mass is the mean log density plus the normals' entropy.

    Each scale is the geometric mean of the marginal one, from the draws, and the conditional one,
    from the gradients. Their errors in the entropy have opposite signs. The marginal one is capped,
    because a single slow direction can swell it in every coordinate.
    """
    values, gradients = zip(*((v, g.copy()) for v, g in map(log_density, draws)), strict=True)
    floor = 1e-12  # a chain that never moved has no spread
    marginal, conditional = draws.std(axis=0) + floor, 1 / (np.std(gradients, axis=0) + floor)
    scale = np.sqrt(conditional * np.minimum(marginal, 2 * conditional))
    entropy = np.log(scale).sum() + 0.5 * len(scale) * (1 + math.log(2 * math.pi))
    misfit = float(np.log(marginal / conditional).sum())
    return Normal(draws.mean(axis=0), scale, float(np.mean(values) + entropy), misfit)


def bracket_log_mass(
    log_density: LogDensity, draws: Floats, steps: int, step_size: float, rng: np.random.Generator
) -> tuple[float, float]:
    """Annealed importance sampling (Neal 2001) from normals to the target, and back from a draw.

    In expectation the first result is below the log mass and the second above it (Grosse,
    Ghahramani and Adams 2015). Their gap closes as `steps` grows, and measures the error.
    `step_size` is a leapfrog step that suits the target, such as the one that NUTS adapted to.
    """
    mean, scale, *_ = fit_normal(log_density, draws)

    def excess(point: Floats) -> tuple[float, Floats]:
        """The log density over the standard normal's, in standardised coordinates."""
        value, gradient = log_density(mean + scale * point)
        return value + 0.5 * float(point @ point), gradient * scale + point

    trials = rng.standard_normal((_SUPPORT_TRIALS, len(mean)))
    feasible = [point for point in trials if math.isfinite(excess(point)[0])]
    if not feasible:
        return math.nan, math.nan
    constant = np.log(scale).sum() + 0.5 * len(mean) * math.log(2 * math.pi)
    constant += math.log(len(feasible) / _SUPPORT_TRIALS)
    # The integrand changes fastest at both ends.
    temperatures = 0.5 * (1 - np.cos(np.linspace(0, np.pi, steps + 1)))
    # Curvature, one over the squared step, moves linearly from the normals' to the target's.
    free = len(mean) ** -0.25
    sizes = ((1 - temperatures) / free**2 + temperatures / min(step_size, free) ** 2) ** -0.5
    up = _anneal(excess, feasible[0], temperatures, sizes, rng)
    down = _anneal(excess, (draws[-1] - mean) / scale, temperatures[::-1], sizes[::-1], rng)
    return float(constant + up), float(constant - down)


def _anneal(
    excess: LogDensity, point: Floats, temperatures: Floats, sizes: Floats, rng: np.random.Generator
) -> float:
    """The log weight of one run, with a Hamiltonian transition at each temperature."""
    value, gradient = excess(point)
    weight = 0.0
    for previous, beta, size in zip(temperatures, temperatures[1:], sizes[1:], strict=False):
        weight += (beta - previous) * value
        momentum = rng.standard_normal(len(point))
        energy = 0.5 * (point @ point + momentum @ momentum) - beta * value
        step = size * rng.uniform(0.3, 1.5)
        moved, slope = point, gradient
        for _ in range(_LEAPFROGS):
            momentum = momentum + 0.5 * step * (beta * slope - moved)
            moved = moved + step * momentum
            moved_value, slope = excess(moved)
            if not math.isfinite(moved_value):
                break
            momentum += 0.5 * step * (beta * slope - moved)
        else:
            moved_energy = 0.5 * (moved @ moved + momentum @ momentum) - beta * moved_value
            if rng.exponential() > moved_energy - energy:
                point, value, gradient = moved, moved_value, slope
    return weight
