"""NUTS for a density that takes one point at a time: nutpie, and masses by bridge sampling.

nutpie fits its own metric in the warm-up. So a posterior with one summit needs no short runs, and
costs one chain and its climbs.
"""

import logging
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.inference.bridge_sampling import bridge_sampling, fewest_draws
from macrofin.inference.density import Confined, Density, Whitened
from macrofin.inference.samplers.annealing import Mass, weigh
from macrofin.inference.samplers.ascent import curvature
from macrofin.inference.samplers.interface import NEGLIGIBLE, Draws, Mode, Round, Settings, Trace
from macrofin.inference.samplers.nuts import run_nuts
from macrofin.inference.samplers.preconditioning import fit_scale
from macrofin.inference.samplers.regions import Region, partition
from macrofin.inference.samplers.walkers import Admits

#: A short run's deepest tree, and its fewest draws.
_DEPTH, _FEWEST_DRAWS = 6, 4
#: A run leaves from a point so many standard deviations around its summit.
_SCATTER, _PATH_SCATTER, _TRIES = 2.0, 0.5, 20
#: The same among other summits. A wide mode's cell reaches across the valley, and a run that left
#: from there would climb towards its neighbour, and be joined to it.
_CLOSE_SCATTER = 0.25
#: The share of the draws that a mode gets at first, if it seems negligible.
_FIRST_PASS = 0.2
#: The draws that describe a mode, and the walkers that anneal to it.
_DESCRIBING, _ANNEALERS = 300, 8
#: Where more of the transitions end at a wall, the mean gradient is not zero.
_WALLED = 0.02
#: The draws at which a rough mass takes the curvature, and the flattest that it believes.
_CURVATURES, _FLATTEST = 3, 0.1


class Alone:
    """An `interface.Nuts`."""

    settled_after, needs_fitting = 0, False

    def __init__(self, settings: Settings, size: int) -> None:
        self.settings = settings
        doubt = math.sqrt(size)  # of a rough mass, which adds an error for each coordinate
        self.rounds: Sequence[Round] = (
            Round(0.15, 8 + 2 * doubt, 1.0, True),
            Round(0.3, 6 + doubt, 1.0, True),
        )

    def explore(
        self, regions: list[Region], length: int, rng: np.random.Generator
    ) -> list[list[Trace]]:
        # Without paths, a summit marks its mode, and a cell keeps the run from leaving for another.
        groups = [[r] for r in regions] if regions[0].target.latent_size else [regions]
        short = replace(self.settings, max_depth=_DEPTH, low_rank=False, thin=1)
        runs, count = [], max(length // 3, _FEWEST_DRAWS)
        for mode in [mode for group in groups for mode in _modes(group, short, rng)]:
            mode.run(length, count, rng, logging.DEBUG)
            draws = mode.region.target.draws(mode.last.draws.T).T
            with np.errstate(all="ignore"):
                target, points = mode.region.target.refit(draws[..., None], True, rng)
                mass = _rough_mass(target, points[..., 0].T)
            region = Region(target, points, mode.region.starts, rough_mass=mass)
            runs.append([Trace(region, draws, points[-1, :, 0])])
        return runs

    def pool(
        self, group: list[Trace], settled: bool, length: int, rng: np.random.Generator
    ) -> Region:
        starts = frozenset().union(*(trace.region.starts for trace in group))
        return replace(max(group, key=lambda trace: trace.priority).region, starts=starts)

    def weigh(self, regions: list[Region], rng: np.random.Generator) -> list[Mode]:
        settings, modes = self.settings, _modes(regions, self.settings, rng)
        few = max(round(_FIRST_PASS * settings.draws), fewest_draws(regions[0].target.size))
        heaviest = -math.inf
        for mode in modes:
            if few < settings.draws and mode.region.rough_mass < heaviest - NEGLIGIBLE:
                mode.run(settings.warmup // 2, few, rng)
                mode.measure(rng, among_others=True)
            if not mode.region.mass.above < heaviest - NEGLIGIBLE:
                mode.run(settings.warmup, settings.draws, rng)
                mode.measure(rng, among_others=len(modes) > 1)
            heaviest = np.fmax(heaviest, mode.region.log_mass)
        return list(modes)


@dataclass
class _Mode:
    region: Region
    admits: Admits
    density: Confined
    start: Floats
    settings: Settings

    def run(
        self, warmup: int, draws: int, rng: np.random.Generator, log_level: int = logging.INFO
    ) -> None:
        settings, thin = self.settings, self.settings.thin
        run = run_nuts(
            self.density,
            self.start,
            warmup=max(warmup, 1),
            draws=draws * thin,
            rng=rng,
            target_accept=settings.target_accept,
            max_depth=settings.max_depth,
            low_rank=settings.low_rank,
            log_level=log_level,
        )
        self.last = run.thinned(thin)

    def measure(self, rng: np.random.Generator, among_others: bool) -> None:
        """Weigh the mode by its last run. Where weights hang on it, annealing is the fallback."""
        draws, mass = self.last.draws, Mass()
        walled = bool(self.last.stats["at_wall"].mean() > _WALLED)
        if found := bridge_sampling(self.density.height, self.last, rng, walled):
            value, error = found
            mass = Mass(value, value - 2 * error, value + 2 * error, error)
        elif among_others and len(draws) >= fewest_draws(0):
            mass = self._annealed(walled, rng)
        points = draws[:: math.ceil(len(draws) / _DESCRIBING)]
        rough = self.region.rough_mass
        if not (math.isfinite(rough) or math.isfinite(mass.estimate)):
            rough = _rough_mass(self.region.target, points.T)
        self.region = replace(self.region, points=points[..., None], rough_mass=rough, mass=mass)
        if among_others and len(draws) == self.settings.draws:
            run = self._target.values(self._target.draws(draws.T))
            self.region = replace(self.region, run=run)

    def draw(
        self, places: Ints, head: int, keep: Collection[int], rng: np.random.Generator
    ) -> Draws:
        if len(places) > len(self.last.draws):
            self.run(self.settings.warmup, len(places), rng)
        rows, target = np.arange(len(places)) * len(self.last.draws) // len(places), self._target
        draws = target.draws(self.last.draws[rows].T).T
        stats = {name: values[rows] for name, values in self.last.stats.items()}
        stats["lp"] -= target.log_jacobian
        whole = {place: draws[i] for i, place in enumerate(places.tolist()) if place in keep}
        return Draws(draws[:, :head], whole, stats)

    @property
    def _target(self) -> Whitened:
        assert isinstance(self.region.target, Whitened)
        return self.region.target

    def _annealed(self, walled: bool, rng: np.random.Generator) -> Mass:
        """In coordinates that whiten the paths too, with a batch of walkers taken one by one."""
        draws, target = self.last.draws, self._target
        scale = fit_scale(draws, self.last.gradients, walled)
        white = Whitened(target, draws.mean(axis=0), scale)
        points = white.locate(draws[: len(draws) // _ANNEALERS * _ANNEALERS].T)
        batches = np.moveaxis(points.reshape(len(scale), _ANNEALERS, -1), -1, 0).copy()
        step = min(float(self.last.stats["step_size"].mean()), 0.5)

        def admits(points: Floats) -> object:
            return self.admits(white.draws(points))

        return weigh(white, admits, batches, self.settings.annealing, step, rng)


def _modes(regions: list[Region], settings: Settings, rng: np.random.Generator) -> list[_Mode]:
    """Each region's cell, and a start in it: where its last run ended, or around its summit."""
    modes, cells = [], partition(regions)
    for region, admits, points in cells:
        density, start = Confined(region.target, admits if len(cells) > 1 else None), points[:, 0]
        if len(region.points) == 1:
            start = _scattered(density, start, _CLOSE_SCATTER if len(cells) > 1 else _SCATTER, rng)
        modes.append(_Mode(region, admits, density, start, settings))
    return modes


def _scattered(density: Confined, summit: Floats, width: float, rng: np.random.Generator) -> Floats:
    """A point around a summit in whitened coordinates, so that no two chains start alike."""
    spread = np.full(len(summit), width)
    spread[len(density.density.priors.free) :] = _PATH_SCATTER
    for shrink in np.geomspace(1, 0.02, _TRIES):
        point = rng.normal(summit, shrink * spread)
        value, gradient = density(point)
        if math.isfinite(value) and np.isfinite(gradient).all():
            return point
    return summit


def _rough_mass(density: Density, points: Floats) -> float:
    """The mean log density at a run's columns, plus the entropy of a normal with its curvature.

    That needs no long run, and tends to err low. At a wall, the mean slope bounds the width too.
    """
    values, gradients = density(points)
    chosen = points.T[:: math.ceil(points.shape[1] / _CURVATURES)]
    with np.errstate(all="ignore"):
        bends = np.mean([curvature(density.log_posterior, p, len(p))[1] for p in chosen], axis=0)
        bends += np.outer(gradients.mean(axis=1), gradients.mean(axis=1))
    if not np.isfinite(bends).all() or not np.isfinite(values).all():
        return -math.inf
    roots = np.maximum(np.abs(np.linalg.eigvalsh(bends)), _FLATTEST)
    return float(values.mean() + 0.5 * np.log(2 * math.pi * math.e / roots).sum())
