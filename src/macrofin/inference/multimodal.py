"""NUTS for a posterior with separate modes: search, weigh, then sample each by its mass.

NUTS does not cross between modes, so a chain does three things by itself. Short runs from many
dispersed starts find modes, and fit coordinates to each. Annealing measures their masses. Each
draw then picks a mode by mass and takes that mode's next NUTS transition. Chains share nothing, so
R-hat also tests the search and the masses: a chain that missed a mode disagrees with the others.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.evidence import bracket_log_mass, fit_normal
from macrofin.inference.nuts import run_nuts

#: Rounds of the search: the share of `warmup` that each run takes, its tree depth, and how far a
#: region's rough log mass may then lie below a lower bound on the best. Early runs still drift.
_ROUNDS = (
    (1 / 12, 5, np.inf),
    (1 / 10, 5, 200.0),
    (1 / 6, 5, 40.0),
    (1 / 3, 5, 25.0),
    (1 / 2, 5, 20.0),
)
#: Temperatures for that bound. A rough estimate will not do: one that overshot would rule out all.
_QUICK_ANNEALING = 30
_SHORTEST_RUN = 12
_WIDEST_BRACKET = 12.0
#: A run with fewer draws is still drifting, and its spread would swallow other modes.
_SETTLED = 50
#: Two runs are in one mode if no parameter's means are more standard deviations apart than this.
SEPARATION = 3.0
_log = logging.getLogger(__name__)


class Target(Protocol):
    """A log posterior density in some coordinates, with every Jacobian and constant."""

    def __call__(self, point: Floats) -> tuple[float, Floats]: ...

    def landmarks(self, draws: Floats) -> Floats:
        """The few quantities that tell modes apart, a row a draw, whatever the coordinates."""

    def refit(self, draws: Floats) -> tuple[Self, Floats]:
        """The same posterior in coordinates fitted to the draws, and the draws in those."""


@dataclass(frozen=True)
class Region:
    """A mode: draws from it, how many starts led there, and what is known of its log mass."""

    target: Any
    draws: Floats
    starts: int = 1
    rough_log_mass: float = np.nan
    step_size: float = np.nan
    bracket: tuple[float, float] = (np.nan, np.nan)  # by annealing, for the final contenders


@dataclass(frozen=True)
class Mixture:
    """A chain's draws. Draw i is `points[i]`, in the coordinates of `regions[labels[i]]`."""

    regions: list[Region]  # heaviest first, then those that the search left behind
    labels: Any
    points: Floats
    stats: dict[str, Any]


def sample_modes(
    target: Target,
    starts: Sequence[Floats],
    *,
    warmup: int,
    draws: int,
    annealing: int,
    rng: np.random.Generator,
    **options: Any,
) -> Mixture:
    """One chain. `annealing` counts its temperatures; `options` go to `run_nuts`."""
    regions, left_behind = _search([Region(target, x[None]) for x in starts], warmup, rng)
    weights = np.ones(len(regions))
    if len(regions[0].draws) > 1:
        regions = [replace(r, bracket=_bracket(r, annealing, rng)) for r in regions]
        regions.sort(key=lambda region: -log_mass(region))
        weights = np.exp([log_mass(region) - log_mass(regions[0]) for region in regions])
    labels = rng.choice(len(regions), size=draws, p=weights / weights.sum())
    points = np.empty((draws, regions[0].draws.shape[1]))
    stats: dict[str, Any] = {}
    for label, region in enumerate(regions):
        chosen = labels == label
        _log.info("Mode %d: log mass %.1f to %.1f, %d draws", label, *region.bracket, chosen.sum())
        if chosen.any():
            run = run_nuts(
                region.target,
                region.draws[-1],
                warmup=max(warmup // 3, 5),
                draws=int(chosen.sum()),
                rng=rng,
                **options,
            )
            points[chosen] = run.draws
            for name, values in run.stats.items():
                stats.setdefault(name, np.zeros(draws, values.dtype))[chosen] = values
    return Mixture(regions + left_behind, labels, points, stats | {"mode": labels})


def log_mass(region: Region) -> float:
    """The middle of the annealing's bracket, but close to its lower end if it is wide."""
    up, down = region.bracket
    if not np.isfinite(up + down):
        return region.rough_log_mass
    return up + 0.5 * min(down - up, _WIDEST_BRACKET)


def group(items: Sequence[Any], moments: Callable[[Any], tuple[Floats, Floats]]) -> list[list[Any]]:
    """Put each item with the first earlier group whose leader is in the same mode.

    `moments` gives an item's means and standard deviations.
    """
    groups: list[tuple[Floats, Floats, list[Any]]] = []
    for item in items:
        mean, sd = moments(item)
        for leader_mean, leader_sd, members in groups:
            if np.all(np.abs(mean - leader_mean) <= SEPARATION * np.hypot(sd, leader_sd)):
                members.append(item)
                break
        else:
            groups.append((mean, sd, [item]))
    return [members for _, _, members in groups]


def landmark_moments(region: Region) -> tuple[Floats, Floats]:
    """Means and standard deviations of a region's landmarks."""
    landmarks = region.target.landmarks(region.draws)
    return landmarks.mean(axis=0), landmarks.std(axis=0)


def _search(
    regions: list[Region], warmup: int, rng: np.random.Generator
) -> tuple[list[Region], list[Region]]:
    """The regions that may carry mass, and those that were found to carry none."""
    left_behind: list[Region] = []
    for share, depth, reach in _ROUNDS:
        length = round(share * warmup)
        if length < _SHORTEST_RUN:
            continue
        regions = [_explore(region, length, depth, rng) for region in regions]
        regions.sort(key=lambda region: -region.rough_log_mass)
        if len(regions[0].draws) >= _SETTLED:
            regions = [
                replace(same[0], starts=sum(region.starts for region in same))
                for same in group(regions, landmark_moments)
            ]
        floor = -np.inf
        if np.isfinite(reach) and len(regions) > 1:
            bounds = [_bracket(region, _QUICK_ANNEALING, rng)[0] for region in regions[:2]]
            floor = min(np.nanmax([*bounds, -np.inf]) - reach, regions[0].rough_log_mass)
        left_behind = [r for r in regions if r.rough_log_mass < floor] + left_behind
        regions = [r for r in regions if r.rough_log_mass >= floor]
        _log.info("Search: rough log masses %s", [round(r.rough_log_mass) for r in regions])
    return regions, left_behind


def _bracket(region: Region, steps: int, rng: np.random.Generator) -> tuple[float, float]:
    return bracket_log_mass(region.target, region.draws, steps, region.step_size, rng)


def _explore(region: Region, length: int, depth: int, rng: np.random.Generator) -> Region:
    """Run on from a region's last draw, and refit its coordinates."""
    warmup = min(40, 2 * length // 3)
    run = run_nuts(
        region.target,
        region.draws[-1],
        warmup=warmup,
        draws=length - warmup,
        rng=rng,
        max_depth=depth,
        log_level=logging.DEBUG,
    )
    target, draws = region.target.refit(run.draws)
    rough, step_size = fit_normal(target, draws).log_mass, run.stats["step_size"].mean()
    return Region(target, draws, region.starts, rough, step_size)
