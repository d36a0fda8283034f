"""The No-U-Turn sampler for a batch of walkers in step, which share each vectorised gradient.

Each walker makes its own multinomial NUTS transition (Hoffman and Gelman 2014; Betancourt 2017).
Only the directions in which the trees double are common, and a walker whose tree has ended waits
for the others. The metric is the identity, so the coordinates must be fitted (see `linear_map`).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.samplers.leapfrog import BatchDensity, Phase, launch, leapfrog

_DIVERGENCE = 1000.0
#: A step that loses the density has met a wall, unless it leapt this far: then it has blown up.
LEAP = 10.0
#: Smaller subtrees are not tested for a U-turn, which they can hardly make.
_SHALLOWEST_TURN = 3
_LONGEST_STEP, _LEAST_GAIN = 1.0, 0.4

#: Whether each walker is where the density counts. Trajectories may pass through the rest.
Admits = Callable[[Floats], Any]


@dataclass
class Walkers:
    """The walkers' current points, and the step size of each."""

    density: BatchDensity
    points: Floats
    steps: Floats
    admits: Admits = lambda points: np.ones(points.shape[1], bool)

    def __post_init__(self) -> None:
        self.log_density, self.gradients = self.density(self.points)

    def adapt(self, transitions: int, depth: int, accept: float, rng: np.random.Generator) -> None:
        """Move on while each walker's step size approaches the acceptance rate, then pool them."""
        settled = []
        for done in range(transitions):
            self.advance(depth, rng, adapting=accept, gain=max(2 / (1 + done) ** 0.5, _LEAST_GAIN))
            if 2 * done >= transitions - 1:
                settled.append(self.steps)
        self.steps = np.full(len(self.steps), np.median(settled))

    def advance(
        self,
        max_depth: int,
        rng: np.random.Generator,
        adapting: float | None = None,
        gain: float = _LEAST_GAIN,
    ) -> dict[str, Any]:
        """One transition of every walker, with its statistics under ArviZ's names.

        In a warm-up, `adapting` is an acceptance rate to move the step sizes towards.
        """
        # An occasional short step gets a walker through a narrow place.
        steps = self.steps * rng.uniform(0.85, 1.15, len(self.steps))
        steps *= 0.3 if rng.random() < 0.06 else 1
        start = launch(self.points, self.log_density, self.gradients, rng)
        tree = _Tree(self.density, start, rng)
        for depth in range(max_depth):
            if tree.growing.any():
                tree.double(depth, steps)
        chosen = tree.chosen
        points, gradients = (
            np.stack([getattr(phase, name)[:, i] for i, phase in enumerate(chosen)], axis=1)
            for name in ("points", "gradients")
        )
        log_density = np.array([phase.log_density[i] for i, phase in enumerate(chosen)])
        # The transition is reversible, so it can serve as a proposal for the restricted density.
        if (stay := ~self.admits(points)).any():
            points[:, stay], gradients[:, stay] = self.points[:, stay], self.gradients[:, stay]
            log_density[stay] = self.log_density[stay]
        self.points, self.log_density, self.gradients = points, log_density, gradients
        acceptance = tree.accepted / tree.leaves
        if adapting is not None:
            self.steps = np.minimum(
                self.steps * np.exp(gain * (acceptance - adapting)), _LONGEST_STEP
            )
        return {
            "diverging": tree.diverged & ~tree.at_wall,
            "at_wall": tree.at_wall | stay,
            "lp": log_density,
            "energy": np.array([phase.energy[i] for i, phase in enumerate(chosen)]),
            "tree_depth": tree.depths,
            "n_steps": tree.leaves,
            "step_size": steps,
            "acceptance_rate": acceptance,
        }


class _Tree:
    """The trajectories of one transition, and the point that each walker has chosen so far."""

    def __init__(self, density: BatchDensity, start: Phase, rng: np.random.Generator) -> None:
        self.density, self.rng, self.energy = density, rng, start.energy
        self.ends, self.width = {-1: start, 1: start}, len(start.energy)
        self.chosen, self.log_weight = [start] * self.width, np.zeros(self.width)
        self.growing = np.ones(self.width, bool)
        self.diverged, self.at_wall = np.zeros((2, self.width), bool)
        self.depths, self.leaves = np.zeros((2, self.width), int)
        self.accepted = np.zeros(self.width)

    def double(self, depth: int, steps: Floats) -> None:
        """Add 2^depth steps at one end, and favour the new half in choosing a point."""
        way = 1 if self.rng.random() < 0.5 else -1
        self.offer, self.offer_weight = list(self.chosen), np.full(self.width, -np.inf)
        _, self.ends[way] = self._build(self.ends[way], depth, way * steps)
        better = self.offer_weight - self.log_weight > -self.rng.exponential(size=self.width)
        for i in np.flatnonzero(self.growing & better):
            self.chosen[i] = self.offer[i]
        self.log_weight = np.logaddexp(self.log_weight, self.offer_weight)
        self.depths += self.growing
        if depth + 1 >= _SHALLOWEST_TURN:
            self.growing &= ~_turned(self.ends[-1], self.ends[1])

    def _build(self, phase: Phase, depth: int, steps: Floats) -> tuple[Phase, Phase]:
        """A subtree's first and last leaf. A walker whose subtree turns or diverges stops."""
        if depth == 0:
            leaf = self._leaf(phase, steps)
            return leaf, leaf
        first, last = self._build(phase, depth - 1, steps)
        if self.growing.any():
            _, last = self._build(last, depth - 1, steps)
            if depth >= _SHALLOWEST_TURN:
                self.growing &= ~(_turned(first, last) if steps[0] > 0 else _turned(last, first))
        return first, last

    def _leaf(self, phase: Phase, steps: Floats) -> Phase:
        leaf = leapfrog(self.density, phase, steps)
        log_weight = np.maximum(self.energy - leaf.energy, -2 * _DIVERGENCE)
        self.leaves += self.growing
        self.accepted += self.growing * np.exp(np.minimum(log_weight, 0))
        if (stopped := self.growing & (log_weight < -_DIVERGENCE)).any():
            self.diverged |= stopped
            near = np.abs(leaf.points - phase.points).max(axis=0) < LEAP
            self.at_wall |= stopped & near & ~np.isfinite(leaf.log_density)
        self.growing &= ~self.diverged
        self.offer_weight = np.logaddexp(self.offer_weight, log_weight)
        chance = -self.rng.exponential(size=self.width)
        for i in np.flatnonzero(log_weight - self.offer_weight > chance):
            self.offer[i] = leaf
        return leaf


def _turned(earlier: Phase, later: Phase) -> Any:
    with np.errstate(all="ignore"):  # a walker that has stopped may hold anything
        span = later.points - earlier.points
        speeds = [np.einsum("ij,ij->j", span, end.momenta) for end in (earlier, later)]
    return np.minimum(*speeds) < 0
