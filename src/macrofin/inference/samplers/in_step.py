"""NUTS for a density that takes batches: a walker in each lane, and masses by annealing.

The walkers of a mode follow each other in the chain, one walker's draws after another's, so that
its autocorrelations are those of a walker, and a walker that sticks shows in them.
"""

import logging
import math
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macrofin.core.arrays import Ints
from macrofin.inference.samplers.annealing import weigh
from macrofin.inference.samplers.interface import NEGLIGIBLE, Draws, Mode, Round, Settings, Trace
from macrofin.inference.samplers.regions import Region, partition
from macrofin.inference.samplers.walkers import Walkers

#: Of a short run.
_LONGEST_ADAPTATION, _DEPTH, _ACCEPTANCE, _MOST_PILOTS = 16, 5, 0.85, 48
#: A first pass with this share of the temperatures rules out the modes that are negligible.
_FIRST_PASS = 1 / 6
_PROGRESS_LINES = 10
_log = logging.getLogger(__name__)


class InStep:
    """An `interface.Nuts`. The warm-up counts each walker's transitions."""

    rounds: Sequence[Round] = (
        Round(0.04, 300.0, 0.6, False),
        Round(0.05, 80.0, 0.42, False),
        Round(0.09, 40.0, 0.3, True),
        Round(0.10, 20.0, 0.25, True),
        Round(0.14, 11.0, 0.25, True),
        Round(0.30, 8.0, 0.25, True),
    )
    settled_after, needs_fitting = 20, True

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def explore(
        self, regions: list[Region], length: int, rng: np.random.Generator
    ) -> list[list[Trace]]:
        return [_short_run(region, length, rng) for region in regions]

    def pool(
        self, group: list[Trace], settled: bool, length: int, rng: np.random.Generator
    ) -> Region | None:
        leader = max(group, key=lambda trace: trace.priority).region
        # At random, since the highest would all be from the narrowest part of the mode.
        chosen = [group[i] for i in np.resize(rng.permutation(len(group)), leader.target.width)]
        draws = np.stack([trace.draws for trace in chosen], axis=-1)
        step = float(np.median([trace.step for trace in chosen]))
        starts = frozenset().union(*(trace.region.starts for trace in group))
        with np.errstate(all="ignore"):
            target, points = leader.target.refit(draws, settled, rng)
            if not np.isfinite(target(points[-1])[0]).all():
                return None  # it stands on the very edge of the density's support
            mass = weigh(target, target.admits, points, length // 2, step, rng, both_ways=False)
        rough = mass.below if math.isfinite(mass.below) else -math.inf
        return Region(target, points, starts, leader.known and not settled, step, rough)

    def weigh(self, regions: list[Region], rng: np.random.Generator) -> list[Mode]:
        settings, modes = self.settings, []
        for region, admits, points in partition(regions):
            walkers = Walkers(region.target, points, np.full(points.shape[1], region.step), admits)
            transitions = max(settings.warmup // 16, 2)
            walkers.adapt(transitions, settings.max_depth, settings.target_accept, rng)
            modes.append(_Mode(region, walkers, settings))
        least = -math.inf
        if len(modes) > 1:
            for mode in modes:
                mode.anneal(math.ceil(_FIRST_PASS * settings.annealing), rng)
            least = max(mode.region.log_mass for mode in modes) - NEGLIGIBLE
        for mode in modes:
            if not mode.region.mass.above < least:
                mode.anneal(settings.annealing, rng)
        return list(modes)


@dataclass
class _Mode:
    region: Region
    walkers: Walkers
    settings: Settings

    def anneal(self, temperatures: int, rng: np.random.Generator) -> None:
        region, walkers = self.region, self.walkers
        points = np.concatenate([region.points, walkers.points[None]])
        mass = weigh(region.target, walkers.admits, points, temperatures, region.step, rng)
        self.region = replace(region, mass=mass)

    def draw(
        self, places: Ints, head: int, keep: Collection[int], rng: np.random.Generator
    ) -> Draws:
        target, found = self.region.target, Draws(np.empty((len(places), head)), {}, {})
        length, began = math.ceil(len(places) / target.width), time.monotonic()
        for done in range(length):
            for _ in range(self.settings.thin):
                stats = self.walkers.advance(self.settings.max_depth, rng)
            rows, draws = np.arange(done, len(places), length), target.draws(self.walkers.points)
            found.heads[rows] = draws[:head, : len(rows)].T
            for name, values in stats.items():
                column = found.stats.setdefault(name, np.zeros(len(places), values.dtype))
                column[rows] = values[: len(rows)]
            for walker, place in enumerate(places[rows].tolist()):
                if place in keep:
                    found.whole[place] = draws[:, walker].copy()
            if (done + 1) % math.ceil(length / _PROGRESS_LINES) == 0:
                spent = time.monotonic() - began
                _log.info("NUTS %d/%d a walker in %.0f s", done + 1, length, spent)
        return found


def _short_run(region: Region, length: int, rng: np.random.Generator) -> list[Trace]:
    """Run on from where the walkers stand."""
    target, adaptation = region.target, min(length // 3, _LONGEST_ADAPTATION)
    walkers = Walkers(target, region.points[-1], np.full(target.width, region.step), target.admits)
    walkers.adapt(adaptation, _DEPTH, _ACCEPTANCE, rng)
    heights, visited = np.zeros(target.width), []
    for left in reversed(range(length - adaptation)):
        heights += walkers.advance(_DEPTH, rng, adapting=_ACCEPTANCE)["lp"] / (length - adaptation)
        if left % math.ceil((length - adaptation) / _MOST_PILOTS) == 0:
            visited.append(target.draws(walkers.points))
    draws = np.moveaxis(np.array(visited), -1, 0)
    each = zip(draws, walkers.points.T, heights - np.median(heights), walkers.steps, strict=True)
    return [Trace(region, *walker) for walker in each]
