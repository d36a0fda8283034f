"""A spec's posterior as the sampler sees it: a density in coordinates that fit one of its modes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from macrofin.compiler.vector_math import LANES
from macrofin.core.arrays import Floats, Ints
from macrofin.inference.density import Density
from macrofin.inference.priors import PriorSet
from macrofin.inference.samplers.linear_map import LinearMap, Parts
from macrofin.inference.samplers.preconditioning import Curvature, fit_control_slopes, fit_scale
from macrofin.inference.samplers.regions import group_by_gaps
from macrofin.studies.long_run_risks.sampler.coordinates import Coordinates, Natural
from macrofin.studies.long_run_risks.sampler.observations import Observations
from macrofin.studies.long_run_risks.sampler.restrictions import Restrictions

#: How many batches of pilots serve the curvatures, and the rest. More add little.
_PILOTS = (6, 48)
#: The months over which a volatility is averaged for a summary. The modes differ in which
#: volatility accounts for an episode of the real rate, such as that of 1980.
_EPISODE = 6


@dataclass(frozen=True)
class Target(Density):
    """The density in the study's own coordinates, under its restrictions."""

    coordinates: Coordinates
    linear: LinearMap
    restrictions: Restrictions
    width = LANES

    @classmethod
    def create(cls, priors: PriorSet, data: Observations, model: Mapping[str, Any]) -> "Target":
        """In plain coordinates: unconstrained parameters and the volatilities' innovations."""
        plain = Coordinates.plain(priors, data, model)
        return cls(plain, _identity(plain), Restrictions.of(priors, model))

    @property
    def priors(self) -> PriorSet:  # type: ignore[override]
        return self.coordinates.priors

    @property
    def latent_size(self) -> int:  # type: ignore[override]
        return len(self.coordinates.latent)

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):  # a walker that has diverged may hold anything
            values, gradients = self.coordinates.evaluate(self._parts(points))
            return values + self.linear.log_jacobian, self.linear.pull(gradients)

    def natural(self, points: Floats) -> Natural:
        """The parameters and paths at a batch of points."""
        return self.coordinates.natural(self._parts(points))

    def locate(self, natural: Natural) -> Floats:
        """The inverse of `natural`."""
        x = self.linear.whiten(self.coordinates.parameters_at(natural))
        return self.linear.points(
            x, self.coordinates.latent_at(natural, self.linear.control_slopes @ x)
        )

    def admits(self, points: Floats) -> Any:
        """Whether each walker's parameters meet the restrictions."""
        natural = self.natural(points)
        return self.restrictions.admit(natural.values, natural.ratios)

    def draws(self, points: Floats) -> Floats:
        """`natural`, as one array."""
        return self.natural(points).stacked()

    def unstacked(self, draws: Floats) -> Natural:
        """A batch of `draws` as a record."""
        return Natural.unstacked(draws, len(self.linear.centre))

    def values(self, draws: Floats) -> Floats:
        return self.unstacked(draws).values

    def at_rest(self, values: Floats) -> Floats:
        paths = np.zeros_like(self.coordinates.memory.paths)
        return self.locate(Natural(values, paths, np.zeros((2, LANES))))

    def group(self, runs: list[Floats]) -> list[Ints]:
        return group_by_gaps(self, runs)

    def summaries(self, draws: Floats) -> Floats:
        """Unconstrained parameters, and each episode's volatilities less their means."""
        natural = self.unstacked(draws)
        paths = natural.paths - natural.paths.mean(axis=0)
        episodes = np.add.reduceat(paths, np.arange(0, len(paths), _EPISODE)) / _EPISODE
        parameters = self.coordinates.unconstrained(natural.values)
        return np.vstack([parameters, episodes.reshape(-1, LANES)])

    def scaled_to(self, points: Floats) -> tuple["Target", Floats]:
        """First coordinates for a start, from the curvature there, and the start in them."""
        natural, k = self.natural(points), len(self.linear.centre)
        fitted = self.coordinates.refit([natural], settled=False)
        plain = replace(self, coordinates=fitted, linear=_identity(fitted))
        plain = plain._with(centre=fitted.parameters_at(natural).mean(axis=1))
        scales = Curvature(plain, plain.locate(natural)[None], k).conditional_scales()
        scaled = plain._with(scale=np.diag(scales))
        return scaled, scaled.locate(natural)

    def refit(
        self, draws: Floats, settled: bool, rng: np.random.Generator
    ) -> tuple["Target", Floats]:
        """Coordinates fitted to batches of pilot draws, and some of those draws in them.

        A run that is still drifting fits only the surrogate and the parameters' scale.
        """
        pilots = [self.unstacked(batch) for batch in _thin(draws, _PILOTS[1])]
        coordinates = self.coordinates.refit(pilots, settled)
        parameters = np.hstack([coordinates.parameters_at(batch) for batch in pilots])
        centre, scale = parameters.mean(axis=1), np.diag(parameters.std(axis=1) + 1e-9)
        linear = replace(_identity(coordinates), centre=centre, scale=scale)
        fitted = replace(self, coordinates=coordinates, linear=linear)._rescaled(pilots)
        if settled:
            fitted = fitted._controlled_as(self, pilots)
            directions, stretch = fitted._curvature(pilots).outliers(rng)
            fitted = fitted._with(directions=directions, stretch=stretch)._coupled(pilots)
            fitted = fitted._controlled(pilots)._rescaled(pilots)
        return fitted, np.array([fitted.locate(batch) for batch in pilots])

    def _parts(self, points: Floats) -> Parts:
        return self.linear.parts(points, self.coordinates.latent)

    def _with(self, **changes: Any) -> "Target":
        return replace(self, linear=replace(self.linear, **changes))

    def _curvature(self, pilots: list[Natural]) -> Curvature:
        points = np.array([self.locate(batch) for batch in _thin(pilots, _PILOTS[0])])
        return Curvature(self, points, len(self.linear.centre))

    def _coupled(self, pilots: list[Natural]) -> "Target":
        return replace(self, linear=self.linear.coupled(self._curvature(pilots).regression()))

    def _slopes(self, pilots: list[Natural]) -> list[Floats]:
        """A row a draw: x, the gradient by x, and the gradient by the controls."""
        k, found = len(self.linear.centre), []
        for batch in pilots:
            points = self.locate(batch)
            values, gradients = self(points)
            rows = np.vstack([points[:k], gradients[:k], self.coordinates.memory.d_controls])
            found.append(rows[:, np.isfinite(values)])
        return np.split(np.hstack(found).T, [k, 2 * k], axis=1)

    def _rescaled(self, pilots: list[Natural]) -> "Target":
        draws, gradients, _ = self._slopes(pilots)
        return replace(self, linear=self.linear.rescaled(fit_scale(draws, gradients)))

    def _controlled(self, pilots: list[Natural]) -> "Target":
        return self._with(
            control_slopes=self.linear.control_slopes
            + fit_control_slopes(*self._slopes(pilots)[1:])
        )

    def _controlled_as(self, earlier: "Target", pilots: list[Natural]) -> "Target":
        """With the controls that `earlier` gives the pilots, as nearly as this x allows."""
        old, new = (
            np.hstack([p.linear.whiten(p.coordinates.parameters_at(batch)) for batch in pilots])
            for p in (earlier, self)
        )
        # A walker from another run may lie outside the earlier coordinates, or far out in them.
        controls = np.clip(np.nan_to_num(earlier.linear.control_slopes @ old), -3, 3)
        return self._with(control_slopes=np.linalg.lstsq(new.T, controls.T, rcond=None)[0].T)


def _identity(coordinates: Coordinates) -> LinearMap:
    controls, latent = len(coordinates.memory.controls), len(coordinates.latent)
    return LinearMap.identity(len(coordinates.priors.free), controls, latent)


def _thin(draws: Any, most: int) -> Any:
    """At most `most` evenly spaced batches, ending with the last."""
    return draws[:: -math.ceil(len(draws) / most)][::-1]
