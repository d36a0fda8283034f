"""The search for a posterior's modes: short runs from many starts, in rounds.

After each round, walkers are sorted into modes, coordinates are fitted to each mode, and a quick
look at its mass decides whether it stays. Height never decides: a low summit may carry most of the
mass. Where a start has several walkers, each is a trial, since they can end in different modes.
"""

import logging
import math
from dataclasses import replace

import numpy as np

from macrofin.core.errors import SolutionError
from macrofin.inference.samplers.interface import Nuts, Trace
from macrofin.inference.samplers.regions import NOWHERE, Region

_FEWEST_KEPT, _SHORTEST_RUN = 4, 6
#: Fewer walkers than this cannot fit a batch's coordinates, so they first multiply.
_FEWEST_PILOTS = 3
#: A drifting walker whose mean log density is this far behind another's gives way to a copy of it.
#: A mode that is this far out of reach is not even listed.
_LAG = 120.0
_log = logging.getLogger(__name__)


def search(
    regions: list[Region], nuts: Nuts, rng: np.random.Generator
) -> tuple[list[Region], list[Region]]:
    """The modes that may carry mass, and those found to carry none. The heaviest come first."""
    most_starts, best = len(regions), math.nan
    regions, left_behind = _within_reach(regions, nuts.rounds[0].reach)
    for stage in nuts.rounds:
        last, length = stage is nuts.rounds[-1], round(stage.length * nuts.settings.warmup)
        if len(regions) == 1 and not nuts.needs_fitting:
            break
        if length < _SHORTEST_RUN and not last:
            continue
        runs = nuts.explore(regions, max(length, _SHORTEST_RUN), rng)
        settled = stage.pools and len(runs[0][0].draws) >= nuts.settled_after
        most = max(math.ceil(stage.kept * most_starts), _FEWEST_KEPT)
        regions = _regrouped(runs, most + 2 if settled else 0, last, length, nuts, rng)
        if not regions:
            raise SolutionError(NOWHERE)
        regions.sort(key=lambda region: -region.rough_mass)
        _log.info("Search: log masses of roughly %s", [f"{r.rough_mass:.0f}" for r in regions])
        # While the best still climbs fast, those behind it may only be late.
        gain = np.nan_to_num(regions[0].rough_mass - best, posinf=0).clip(0)
        best = regions[0].rough_mass
        least = best - stage.reach - gain
        stays = [r.known or rank < most and r.rough_mass >= least for rank, r in enumerate(regions)]
        if settled:
            dropped = [r for r, kept in zip(regions, stays, strict=True) if not kept]
            left_behind += [r for r in dropped if len(r.points) > 1 and r.rough_mass > least - _LAG]
        regions = [r for r, kept in zip(regions, stays, strict=True) if kept]
    return regions, sorted(left_behind, key=lambda region: -region.rough_mass)


def _within_reach(starts: list[Region], reach: float) -> tuple[list[Region], list[Region]]:
    """The starts that are worth a run, and the summits among the rest. Some have no mass yet."""
    least = np.fmax.reduce([start.rough_mass for start in starts], initial=-np.inf) - reach
    stays = [start.known or not start.rough_mass + start.headroom < least for start in starts]
    dropped = [start for start, kept in zip(starts, stays, strict=True) if not kept]
    return (
        [start for start, kept in zip(starts, stays, strict=True) if kept],
        [start for start in dropped if start.headroom < 1 and start.rough_mass > least - _LAG],
    )


def _regrouped(
    runs: list[list[Trace]],
    modes: int,
    last: bool,
    length: int,
    nuts: Nuts,
    rng: np.random.Generator,
) -> list[Region]:
    """The next round's regions: at most so many `modes`, and the runs that are still drifting."""
    groups = _by_mode([trace for run in runs for trace in run]) if modes else []
    company = min(_FEWEST_PILOTS, len(runs[0]))
    placed = {id(trace) for group in groups if len(group) >= company for trace in group}
    # A run whose walkers have found no company is not in as many modes, but on its way.
    drifting = [run for run in runs if not any(id(trace) in placed for trace in run)]
    unplaced = {id(trace) for run in drifting for trace in run}
    found = [nuts.pool(_leaders(run), last and modes > 0, length, rng) for run in drifting]
    for group in [g for g in groups if not all(id(trace) in unplaced for trace in g)][:modes]:
        if len(group) < company and not last:
            found.append(_copies(max(group, key=lambda trace: trace.priority)))
        else:
            found.append(nuts.pool(group, True, length, rng))
    return [region for region in found if region]


def _by_mode(traces: list[Trace]) -> list[list[Trace]]:
    """The walkers of each mode, the most promising mode first."""
    members = traces[0].region.target.group([trace.draws for trace in traces])
    groups = [[traces[i] for i in group] for group in members]
    return sorted(groups, key=lambda group: -max(trace.priority for trace in group))


def _leaders(run: list[Trace]) -> list[Trace]:
    best = max(trace.height for trace in run)
    return [trace for trace in run if trace.height > best - _LAG]


def _copies(trace: Trace) -> Region:
    """A batch of copies of one walker."""
    points = trace.point[None, :, None].repeat(trace.region.target.width, axis=2)
    return replace(trace.region, points=points, known=False, rough_mass=trace.rough_mass)
