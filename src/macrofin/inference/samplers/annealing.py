"""The posterior mass of the region around a set of draws: its log normalising constant."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.samplers.leapfrog import BatchDensity, launch, leapfrog
from macrofin.inference.samplers.walkers import Admits

#: A quarter of a standard normal's period, after which it has forgotten its start.
_TRAJECTORY, _MOST_STEPS = 1.4, 10
_FEWEST_TRIALS = 4
#: Where the two directions end far apart, the mass is taken to be at most this above the lower.
_FARTHEST = 6.0
#: A lower bound this far above the normal fit's mass comes from a density that has lost its digits.
_ABSURD = 100.0


class Normal(NamedTuple):
    """Independent normals fitted to draws, and the log mass that they imply."""

    mean: Floats
    scale: Floats
    log_mass: float


class Mass(NamedTuple):
    """A log mass. In expectation `below` errs low and `above` errs high."""

    estimate: float = math.nan
    below: float = math.nan
    above: float = math.nan
    error: float = math.nan  # the estimate's standard error


def fit_normal(density: BatchDensity, draws: Floats) -> Normal:
    """A rough fit to batches of draws: the mass is the mean log density plus the normals' entropy.

    Each scale is the geometric mean of the marginal one, from the draws, and the conditional one,
    from the gradients. Their errors in the entropy have opposite signs. The marginal one is capped,
    because a single slow direction can swell it in every coordinate. The mean gradient, which
    should be zero, takes most of the noise out of the mean.
    """
    values, gradients = map(np.hstack, zip(*map(density, draws), strict=True))
    points, floor = np.hstack(list(draws)), 1e-12  # a walker that never moved has no spread
    marginal, conditional = points.std(axis=1) + floor, 1 / (gradients.std(axis=1) + floor)
    scale = np.sqrt(conditional * np.minimum(marginal, 2 * conditional))
    entropy = np.log(scale).sum() + 0.5 * len(scale) * (1 + math.log(2 * math.pi))
    shift = np.clip(scale * gradients.mean(axis=1), -1, 1) * scale
    return Normal(points.mean(axis=1) + shift, scale, float(values.mean() + entropy))


def weigh(
    density: BatchDensity,
    admits: Admits,
    draws: Floats,
    temperatures: int,
    step: float,
    rng: np.random.Generator,
    both_ways: bool = True,
) -> Mass:
    """The density's mass where it is admitted, by annealed importance sampling (Neal 2001).

    One batch of walkers anneals from fitted normals to the target, and the last batch of `draws`
    anneals back (Grosse, Ghahramani and Adams 2015). Bennett's (1976) acceptance ratio combines the
    two. `step` is a leapfrog step that suits the target. Where the method fails, the mass is NaN.
    """
    mean, scale, rough = fit_normal(density, draws)
    width = draws.shape[-1]
    bridge = _Bridge(density, admits, *(a[:, None].repeat(width, 1) for a in (mean, scale)))
    trials = max(temperatures // 8, _FEWEST_TRIALS)
    start, support = bridge.draw(trials, rng)
    if start is None:
        return Mass()
    constant = math.log(support) + np.log(scale).sum() + 0.5 * len(mean) * math.log(2 * math.pi)
    # The integrand changes fastest at both ends.
    betas = 0.5 * (1 - np.cos(np.linspace(0, np.pi, temperatures + 1)))
    up = constant + bridge.anneal(start, betas, step, rng)
    if not (below := _log_mean_exp(up)) < rough + _ABSURD:
        return Mass()
    if not both_ways:
        return Mass(below=below)
    down = constant - bridge.anneal(draws[-1], betas[::-1], step, rng)
    above, (estimate, variance) = -_log_mean_exp(-down), _bennett(up, down)
    # Where the directions do not overlap, Bennett's variance means nothing, and their gap speaks.
    variance = min(variance, (1 + abs(above - below) / 2) ** 2) + (1 / support - 1) / trials / width
    return Mass(min(estimate, below + _FARTHEST), below, above, math.sqrt(variance))


@dataclass(frozen=True)
class _Bridge:
    """The densities normal^(1 - beta) times target^beta, at admitted points of the target."""

    density: BatchDensity
    admits: Admits
    mean: Floats
    scale: Floats

    def draw(self, batches: int, rng: np.random.Generator) -> tuple[Floats | None, float]:
        """A batch from the bridge's first density, and that density's mass over the normal's."""
        kept: list[Floats] = []
        total, width = 0.0, self.mean.shape[1]
        for _ in range(batches):
            points = self.mean + self.scale * rng.standard_normal(self.mean.shape)
            inside = self.admits(points) & np.isfinite(self.density(points)[0])
            kept += list(points.T[inside])[: width - len(kept)]
            total += inside.mean() / batches
        return (np.stack((kept * width)[:width], axis=1) if kept else None), total

    def anneal(
        self, points: Floats, betas: Floats, step: float, rng: np.random.Generator
    ) -> Floats:
        """Each walker's log weight, with a Hamiltonian transition at each temperature."""
        count, precision = min(math.ceil(_TRAJECTORY / step), _MOST_STEPS), self.scale**-2
        last: list[Floats] = []
        width = points.shape[1]

        def parts(at: Floats) -> list[Floats]:
            """The normal's log density and gradient, then the target's."""
            gap = self.mean - at
            pull = gap * precision
            return [-0.5 * np.einsum("ij,ij->j", gap, pull), pull, *self.density(at)]

        def blend(own: list[Floats]) -> tuple[Floats, Floats]:
            return own[0] + beta * (own[2] - own[0]), own[1] + beta * (own[3] - own[1])

        def tempered(at: Floats) -> tuple[Floats, Floats]:
            last[:] = parts(at)
            return blend(last)

        now, weights = parts(points), np.zeros(width)
        for previous, beta in zip(betas, betas[1:], strict=False):
            weights += (beta - previous) * (now[2] - now[0])
            start = phase = launch(points, *blend(now), rng)
            steps = step * rng.uniform(0.7, 1.3, width) * (0.3 if rng.random() < 0.1 else 1)
            with np.errstate(all="ignore"):  # a walker that has diverged may hold anything
                for _ in range(count):
                    phase = leapfrog(tempered, phase, np.asarray(steps))
                moves = start.energy - phase.energy > -rng.exponential(size=width)
                moves &= self.admits(phase.points)
            points = np.where(moves, phase.points, points)
            now = [np.where(moves, *pair) for pair in zip(last, now, strict=True)]
        return weights


def _bennett(up: Floats, down: Floats) -> tuple[float, float]:
    """The log mass that as many runs seem to overshoot going up as to miss coming down.

    Its variance is the asymptotic one of Shirts, Bair, Hooker and Pande (2003).
    """
    low, high = min(*up, *down) - 1, max(*up, *down) + 1
    for _ in range(60):
        middle = 0.5 * (low + high)
        excess = np.logaddexp.reduce(-np.logaddexp(0, middle - up))
        excess -= np.logaddexp.reduce(-np.logaddexp(0, down - middle))
        low, high = (middle, high) if excess > 0 else (low, middle)
    gaps = np.append(up, down) - low
    overlap = np.exp(-np.logaddexp(0, gaps) - np.logaddexp(0, -gaps)).sum() + 1e-300
    return float(low), max(1 / overlap - 1 / len(up) - 1 / len(down), 0.0)


def _log_mean_exp(values: Floats) -> float:
    return float(np.logaddexp.reduce(values)) - math.log(len(values))
