"""Where the search for modes starts: the summits that climbs from the prior reach."""

import logging
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.inference.density import Confined, Density, Whitened
from macrofin.inference.samplers.ascent import Summit, climb, curvature
from macrofin.inference.samplers.regions import Region
from macrofin.inference.samplers.valleys import group_points

#: A climb's most iterations, and the evaluations that each start may spend. Where climbs are
#: shorter than that, as in small models, there are more of them.
_ITERATIONS, _EVALUATIONS = 150, 120
#: Every other start is the highest of this many draws, since most of a wide prior is hopeless.
_CANDIDATES = 10
_MOST_DRAWS = 20_000
#: A summit has been reached if a Newton step from it would gain less than this.
_REACHED = 0.5
#: Of the climbs that ended short of a summit, so many go on, and may gain so much on the way.
_MOST_UNFINISHED, _MOST_GAIN = 2, 20.0
#: With paths, a summit is hopeless this far below the best, plus so much a coordinate.
_HOPELESS = 20.0, 0.1
#: The flattest curvature that is believed, in the units of `_Climber`.
_FLATTEST = 0.25
_log = logging.getLogger(__name__)


def checked_hints(hints: Any, names: Collection[str]) -> Sequence[Mapping[str, float]]:
    """The option `known_modes`, whose entries may name these parameters."""
    if not isinstance(hints, list | tuple) or not all(isinstance(h, Mapping) for h in hints):
        raise ConfigError("sampler.known_modes must be a list of {parameter: value} mappings")
    for number, hint in enumerate(hints, start=1):
        for name, value in hint.items():
            if name not in names or not isinstance(value, int | float):
                raise ConfigError(
                    f"sampler.known_modes, entry {number}: {name}: {value!r} is not a parameter "
                    "with a number"
                )
    return hints


def climbed_starts(
    density: Density, count: int, hints: Any, rng: np.random.Generator
) -> list[Region]:
    """A region at each distinct summit of at least `count` climbs, and of one from each hint.

    Without paths, a normal fitted at the summit gives a rough mass. With paths, a summit says
    little of a mass: at rest it ignores them, and free it may lie in a funnel. So the best few
    summits of both kinds are kept, and short runs judge them.
    """
    free = len(density.priors.free)
    climber = _Climber(density, free)
    hints = checked_hints(hints, [*density.priors.free, *density.priors.fixed])
    summits = climber.from_prior(count, rng)
    named = climber.from_hints(hints, max(summits, key=lambda summit: summit.log_density))
    regions = climber.regions(summits + named, 0, len(summits))
    if not density.latent_size:
        unfinished = [r for r in regions if r.headroom > _REACHED and not r.known]
        unfinished.sort(key=lambda region: -region.rough_mass)
        dropped = {id(region) for region in unfinished[_MOST_UNFINISHED:]}
        return [region for region in regions if id(region) not in dropped]

    roamer, first = _Climber(density, density.size), len(summits + named)
    roamed = roamer.regions(roamer.from_prior(math.ceil(count / 2), rng), first)
    most, reach = math.ceil(count / 3), _HOPELESS[0] + _HOPELESS[1] * density.latent_size
    kept = _best(regions, most, reach) + _best(roamed, most, reach)
    return [Region(r.target, r.points, r.starts, r.known) for r in kept]


def _best(regions: list[Region], most: int, reach: float) -> list[Region]:
    """Those that a user named, and the `most` heaviest that are within `reach` of the first."""
    ranked = sorted(regions, key=lambda region: -region.rough_mass)
    least = ranked[0].rough_mass - reach
    return [r for rank, r in enumerate(ranked) if r.known or rank < most and r.rough_mass >= least]


class _Climber:
    """Climbs along a density's first `moving` coordinates, with the others at zero.

    A parameter without bounds may be in any units. So each is measured by its prior's width, or in
    logs or logits if those are finer.
    """

    def __init__(self, density: Density, moving: int) -> None:
        self.density, self.confined, self.moving = density, Confined(density), moving
        self.priors, self.free = density.priors.priors, len(density.priors.free)
        bands = np.array([prior.quantile([0.16, 0.84]) for prior in self.priors.values()])
        self.units = np.minimum(np.ptp(density.at_rest(bands), axis=1), 1.0)[:moving]
        self.units[self.free :] = 1.0
        self.evaluations = 0

    def __call__(self, scaled: Floats, gradient: bool = True) -> tuple[float, Floats]:
        self.evaluations += 1
        value, slopes = self.confined(self.plain(scaled), gradient)
        return value, self.units * slopes[: self.moving]

    def plain(self, scaled: Floats) -> Floats:
        point = np.zeros(self.density.size)
        point[: self.moving] = self.units * scaled
        return point

    def scaled(self, values: Floats) -> Floats:
        """A row for each column of parameters."""
        return self.density.at_rest(values)[: self.moving].T / self.units

    def from_prior(self, count: int, rng: np.random.Generator) -> list[Summit]:
        """`count` climbs, and as many more as their allowance pays for."""
        plain, pool = self._draws(count, rng), self._draws(count * _CANDIDATES, rng)
        summits: list[Summit] = []
        while len(summits) < count or self.evaluations < count * _EVALUATIONS:
            draws = [next(pool) for _ in range(_CANDIDATES)] if len(summits) % 2 else [next(plain)]
            start = max(draws, key=lambda draw: draw[0])[1]
            summits.append(climb(self, start, _ITERATIONS, tolerance=1e-9))
        return summits

    def from_hints(self, hints: Sequence[Mapping[str, float]], best: Summit) -> list[Summit]:
        """A climb from each hint. The parameters that it leaves out start at the best summit."""
        summits = []
        for number, hint in enumerate(hints, start=1):
            values = self.density.values(self.plain(best.point))
            try:
                values = hinted_values(self.density, hint, values)
                summits.append(climb(self, self.scaled(values[:, None])[0], _ITERATIONS))
            except SolutionError as error:
                _log.warning("sampler.known_modes, entry %d, is not used: %s", number, error)
        return summits

    def regions(self, summits: list[Summit], first: int, unnamed: float = math.inf) -> list[Region]:
        """One a distinct summit, highest first. Summits from number `unnamed` on are of hints."""
        groups = group_points(self, [summit.point for summit in summits])
        return [
            self._region(summits[g[0]], frozenset((first + g).tolist()), g.max() >= unnamed)
            for g in groups
        ]

    def _region(self, summit: Summit, starts: frozenset[int], known: bool) -> Region:
        """In the coordinates of Laplace's normal approximation, with its mass."""
        k, point = self.free, self.plain(summit.point)
        slopes, bends = curvature(self, summit.point, k)
        roots, axes = np.linalg.eigh(bends)
        roots = np.maximum(np.abs(roots), _FLATTEST)
        gain = 0.5 * float((axes.T @ slopes) ** 2 @ (1 / roots))
        # At a wall the slope does not vanish, and it bounds the width.
        roots, axes = np.linalg.eigh((axes * roots) @ axes.T + np.diag(slopes**2))
        root = (axes / np.sqrt(np.maximum(roots, _FLATTEST))) @ axes.T
        target = Whitened(self.density, point[:k], self.units[:k, None] * root)
        points = target.locate(point[:, None].repeat(self.density.width, axis=1))
        mass = summit.log_density + target.log_jacobian + 0.5 * k * math.log(2 * math.pi)
        return Region(target, points[None], starts, bool(known), 0.3, mass, min(gain, _MOST_GAIN))

    def _draws(self, batch: int, rng: np.random.Generator) -> Iterator[tuple[float, Floats]]:
        """Prior draws that have a density, with their heights, in Latin hypercubes."""
        failures = 0
        while failures < _MOST_DRAWS:
            levels = [(rng.permutation(batch) + rng.random(batch)) / batch for _ in self.priors]
            each = zip(self.priors.values(), levels, strict=True)
            for start in self.scaled(np.array([prior.quantile(level) for prior, level in each])):
                height, slopes = self(start)
                failures += 1
                if math.isfinite(height) and np.isfinite(slopes).all():
                    failures = 0
                    yield height, start
        raise SolutionError(
            f"the model has no solution at any of {_MOST_DRAWS} starts; check the priors"
        )


def hinted_values(density: Density, hint: Mapping[str, float], others: Floats) -> Floats:
    """The free parameters as a hint gives them, and else as in `others`."""
    priors = density.priors.priors
    values = np.array([hint.get(name, other) for name, other in zip(priors, others, strict=True)])
    for (name, prior), value in zip(priors.items(), values, strict=True):
        if not np.isfinite(prior.logpdf(value)):
            raise SolutionError(f"the prior of {name} rules out {value:g}")
    if idle := [name for name in hint if name not in priors]:
        _log.warning("sampler.known_modes: this spec does not estimate %s", ", ".join(idle))
    return values
