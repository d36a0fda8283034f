"""Parts of a posterior that a sampler does not leave, and the cells that keep them apart."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import SolutionError
from macrofin.inference.density import Density, Whitened
from macrofin.inference.samplers.annealing import Mass
from macrofin.inference.samplers.walkers import Admits

#: Two walkers are in different modes if a summary's means are this many standard deviations apart.
#: NUTS crosses narrower gaps often enough to weigh both sides by itself.
_GAP = 4.0
NOWHERE = "the model has no solution at any point that the search reached"


@dataclass(frozen=True)
class Region:
    """A mode: the density in coordinates that fit it, batches of points from it, and its mass."""

    target: Density
    points: Floats  # (batches, dimension, width); the last batch is where the walkers stand
    starts: frozenset[int] = frozenset()  # those that led here
    known: bool = False  # whether a user named this start, and it has not yet met the others
    step: float = 0.1
    rough_mass: float = math.nan  # its log, by the search's quick look
    headroom: float = 0.0  # how much that may still rise, if a climb ended short of the summit
    mass: Mass = field(default_factory=Mass)
    run: Floats | None = None  # (parameter, draw): a whole run, if the chain keeps only a part

    @property
    def log_mass(self) -> float:
        """The measured one, or else the rough one."""
        return self.mass.estimate if math.isfinite(self.mass.estimate) else self.rough_mass

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """The summaries' means and standard deviations."""
        if len(self.points) == 1 and isinstance(self.target, Whitened):
            return self.target.centre, np.linalg.norm(self.target.scale, axis=1)
        found = np.hstack([self.target.summaries(self.target.draws(b)) for b in self.points])
        return found.mean(axis=1), found.std(axis=1)


def cell_of(regions: Sequence[Region], number: int) -> Admits:
    """One cell of a partition: an admitted point belongs to the region that fits it best.

    Any partition gives the right posterior, once each cell is drawn by its mass. Without one, a
    walker that strayed into another region would be counted twice.
    """
    target = regions[number].target
    if len(regions) == 1:
        return target.admits
    standardise, log_widths = _standardiser(regions)

    def admits(points: Floats) -> Any:
        with np.errstate(all="ignore"):  # a walker that has diverged may hold anything
            scores = standardise(target.summaries(target.draws(points)))
            # Student's t, so that one summary far out in a tail cannot decide.
            misfits = 4 * np.log1p(scores * scores / 7).sum(axis=1) + log_widths
        inside = misfits.argmin(axis=0) == number
        return inside & target.admits(points) if target.restricted else inside

    return admits


def _standardiser(regions: Sequence[Region]) -> tuple[Callable[[Floats], Floats], Floats]:
    """A batch's summaries in the standard units of every region, and each region's log volume."""
    whitened = [r.target for r in regions if isinstance(r.target, Whitened)]
    if len(whitened) == len(regions):
        centres = np.array([target.centre[:, None] for target in whitened])
        inverses = np.linalg.inv([target.scale for target in whitened])
        log_widths = np.array([[target.log_jacobian] for target in whitened])
        return lambda summaries: inverses @ (summaries - centres), log_widths
    means, sds = np.array([region.moments for region in regions]).swapaxes(0, 1)[..., None]
    sds += 1e-9
    return lambda summaries: (summaries - means) / sds, np.log(sds).sum(axis=1)


def partition(regions: Sequence[Region]) -> list[tuple[Region, Admits, Floats]]:
    """Each region, its cell, and a batch of its points there. One with none gives up its cell."""
    cells = []
    for number, region in enumerate(regions):
        admits, width = cell_of(regions, number), region.target.width
        for batch in region.points[::-1]:
            if len(inside := np.flatnonzero(admits(batch))):
                cells.append((region, admits, batch[:, np.resize(inside, width)].copy(order="C")))
                break
        else:
            if len(regions) == 1:
                raise SolutionError(NOWHERE)
            return partition([*regions[:number], *regions[number + 1 :]])
    return cells


def group_by_gaps(density: Density, runs: list[Floats]) -> list[Ints]:
    """A `Density.group` for draws that are not points of the density: by their summaries' gaps."""
    moments = []
    for first in range(0, len(runs), density.width):
        batches = np.stack(runs[first : first + density.width], axis=-1)
        found = np.array([density.summaries(batch) for batch in batches])
        moments.append((found.mean(axis=0).T, found.var(axis=0).T))
    return cluster(*map(np.vstack, zip(*moments, strict=True)))


def cluster(means: Floats, variances: Floats) -> list[Ints]:
    """The walkers of each mode, given their summaries' moments by (walker, summary)."""
    from scipy.cluster.hierarchy import fcluster, linkage

    if len(means) == 1:
        return [np.arange(1)]
    first, second = np.triu_indices(len(means), 1)
    spread = np.sqrt(variances[first] + variances[second] + 1e-18)
    distances = (np.abs(means[first] - means[second]) / spread).max(axis=1)
    # Averaged as logs, since a walker that never moved is infinitely far from all.
    labels = fcluster(linkage(np.log1p(distances), "average"), math.log1p(_GAP), "distance")
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]
