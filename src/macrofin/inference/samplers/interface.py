"""What the search and the mixture ask of a NUTS. `in_step` and `alone` each give one."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.inference.samplers.regions import Region

#: A mode whose log mass is surely this far below the heaviest's needs no closer measurement.
NEGLIGIBLE = 4.5


@dataclass(frozen=True)
class Settings:
    """A spec's `sampler`. docs/inference.md says what each option means."""

    warmup: int
    draws: int
    target_accept: float = 0.8
    max_depth: int = 10
    low_rank: bool = True
    thin: int = 1
    starts: int = 12
    annealing: int = 300
    known_modes: Any = None


class Round(NamedTuple):
    """One round of the search's short runs."""

    length: float  # as a share of the warm-up
    reach: float  # how far a region's log mass may then lie below the best
    kept: float  # the most regions that stay, as a share of the starts
    pools: bool  # whether walkers are sorted into modes


class Trace(NamedTuple):
    """One walker's short run."""

    region: Region
    draws: Floats  # (draws, dimension), whatever the coordinates
    point: Floats  # where it stands, in its region's coordinates
    height: float = 0.0  # its mean log density, less the median of its batch
    step: float = 0.1

    @property
    def rough_mass(self) -> float:
        """Its region's, as far as this walker has kept up with the others."""
        return self.region.rough_mass + min(self.height, 0)

    @property
    def priority(self) -> float:
        """The same for ranking: a start that a user named comes first."""
        if self.region.known:
            return np.inf
        return float(np.nan_to_num(self.region.rough_mass)) + min(self.height, 0)


class Draws(NamedTuple):
    """Draws from one mode, or from all of them."""

    heads: Floats  # the first entries of every draw, (draws, head)
    whole: dict[int, Floats]  # those that were asked for in full, by their place in the chain
    stats: dict[str, Any]


class Mode(Protocol):
    """A region that has been weighed, and whose sampler is warmed up."""

    region: Region

    def draw(
        self, places: Ints, head: int, keep: Collection[int], rng: np.random.Generator
    ) -> Draws:
        """A draw for each of these places in the chain."""


class Nuts(Protocol):
    """The No-U-Turn sampler that suits a density's width."""

    settings: Settings
    rounds: Sequence[Round]
    #: A run with fewer draws a walker is still drifting, and its spread says nothing of a mode's.
    settled_after: int
    #: Whether a lone region needs the rounds too, to fit its coordinates.
    needs_fitting: bool

    def explore(
        self, regions: list[Region], length: int, rng: np.random.Generator
    ) -> list[list[Trace]]:
        """A short run of each region's walkers."""

    def pool(
        self, group: list[Trace], settled: bool, length: int, rng: np.random.Generator
    ) -> Region | None:
        """One region from walkers that belong together, with its rough mass."""

    def weigh(self, regions: list[Region], rng: np.random.Generator) -> list[Mode]:
        """Warm up within each region's cell, and measure its mass."""
