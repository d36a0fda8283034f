"""What the engine asks of a posterior: one protocol, whatever the width of its batches.

The least that a model gives is a `Pointwise` with a likelihood:

    class Mean(Pointwise):
        priors = PriorSet.from_config({"mean": {"dist": "normal", "mean": 0, "sd": 10}})

        def log_likelihood(self, values, latent, slopes):
            if slopes is not None:
                slopes[0] += (data - values[0]).sum()
            return -0.5 * ((data - values[0]) ** 2).sum()

    chain = engine.sample(Mean(), sampler, rng).chain

A model whose kernel takes several points at once is a `Density` with that `width`. A study may add
restrictions, in `admits`, and coordinates of its own, in the methods that follow it.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import SolutionError
from macrofin.inference.priors import PriorSet
from macrofin.inference.priors.kernels import constrain, log_prior, pull_back, unconstrain
from macrofin.inference.samplers.preconditioning import fit_scale
from macrofin.inference.samplers.valleys import group_runs

#: A run with fewer distinct draws cannot fit coordinates.
_FEWEST_DISTINCT = 4


class Density:
    """The log of the normalised prior times the likelihood, with its gradient.

    A batch of points is (size, width). In plain coordinates, a point holds the free parameters,
    each mapped from its prior's support to the real line, and then `latent_size` coordinates of any
    paths, which are zero where the paths rest at their means.
    """

    priors: PriorSet
    width = 1
    latent_size = 0

    @property
    def size(self) -> int:
        return len(self.priors.free) + self.latent_size

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        """Each column's log density, minus infinity where there is none, and new gradients."""
        raise NotImplementedError

    def log_posterior(self, point: Floats, gradient: bool = True) -> tuple[float, Floats]:
        """The same at one point. The gradient's memory may be reused, and it may be declined."""
        values, gradients = self(point[:, None].repeat(self.width, axis=1))
        return float(values[0]), gradients[:, 0].copy()

    def admits(self, points: Floats) -> Any:
        """Whether each point meets the model's restrictions. The posterior is zero elsewhere."""
        return np.ones(points.shape[1], bool)

    @property
    def restricted(self) -> bool:
        """Whether it is worth asking `admits`."""
        return type(self).admits is not Density.admits

    def draws(self, points: Floats) -> Floats:
        """The same batch in terms that do not depend on the coordinates."""
        return points

    def values(self, draws: Floats) -> Floats:
        """The free parameters in their own units, from one of `draws` or from any number."""
        rows = np.ascontiguousarray(np.atleast_2d(draws.T)[:, : len(self.priors.free)])
        values, slopes = np.empty(rows.shape), np.empty(rows.shape[1])
        for row, result in zip(rows, values, strict=True):
            constrain(self.priors.table, row, result, slopes)
        return values.T if draws.ndim > 1 else values[0]

    def at_rest(self, values: Floats) -> Floats:
        """The points with these columns of parameters, and each path at its mean."""
        points = np.zeros((values.shape[1], self.size))
        for row, point in zip(values.T.copy(), points, strict=True):
            unconstrain(self.priors.table, row, point)
        return points.T

    def summaries(self, draws: Floats) -> Floats:
        """What tells modes apart: first the parameters, on the real line."""
        return draws[: len(self.priors.free)]

    def group(self, runs: list[Floats]) -> list[Ints]:
        """Which runs, each (draws, dimension), share a mode."""
        return group_runs(self.log_posterior, runs, len(self.priors.free))

    def refit(
        self, draws: Floats, settled: bool, rng: np.random.Generator
    ) -> tuple["Density", Floats]:
        """The same posterior in coordinates fitted to batches of draws, and the draws in those."""
        k, pooled = len(self.priors.free), np.hstack(list(draws))
        gradients = np.hstack([self(np.ascontiguousarray(batch))[1] for batch in draws])
        scale = np.eye(k)
        if len(np.unique(pooled[0])) >= _FEWEST_DISTINCT and np.isfinite(gradients).all():
            scale = fit_scale(pooled[:k].T, gradients[:k].T, walled=True)
        fitted = Whitened(self, pooled[:k].mean(axis=1), scale)
        return fitted, np.array([fitted.locate(batch) for batch in draws])


class Pointwise(Density):
    """A posterior whose model takes one point at a time."""

    def log_likelihood(self, values: Floats, latent: Floats, slopes: Floats | None) -> float:
        """The log density of the data and of `latent`, given the free parameters.

        Its gradient by `values` and then by `latent` is added to `slopes`, if there are any. It may
        raise a `SolutionError`.
        """
        raise NotImplementedError

    def log_posterior(self, point: Floats, gradient: bool = True) -> tuple[float, Floats]:
        table, k, slopes = self.priors.table, len(self.priors.free), np.zeros(len(point))
        values, stretch = np.empty((2, k))
        total = constrain(table, point, values, stretch) + log_prior(table, values, slopes)
        if not math.isfinite(total):
            return -math.inf, slopes
        try:
            with np.errstate(all="ignore"):
                total += self.log_likelihood(values, point[k:], slopes if gradient else None)
        except SolutionError:
            return -math.inf, slopes
        pull_back(table, point, stretch, slopes)
        return (total if math.isfinite(total) else -math.inf), slopes

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        values, gradients = np.empty(points.shape[1]), np.empty(points.shape)
        for i, point in enumerate(points.T.copy()):
            values[i], gradients[:, i] = self.log_posterior(point)
        return values, gradients


class Whitened(Density):
    """A density whose first plain coordinates are centre + scale x, and the rest as they were."""

    def __init__(self, plain: Density, centre: Floats, scale: Floats) -> None:
        self.plain, self.centre, self.scale = plain, centre, scale
        self.priors, self.width, self.latent_size = plain.priors, plain.width, plain.latent_size
        self.log_jacobian = float(np.linalg.slogdet(scale)[1])

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):  # a walker that has diverged may hold anything
            values, gradients = self.plain(self.draws(points))
            gradients[: len(self.centre)] = self.scale.T @ gradients[: len(self.centre)]
        return values + self.log_jacobian, gradients

    def log_posterior(self, point: Floats, gradient: bool = True) -> tuple[float, Floats]:
        n, moved = len(self.centre), point.copy()
        moved[:n] = self.centre + self.scale.dot(point[:n])
        value, slopes = self.plain.log_posterior(moved, gradient)
        if value > -math.inf:
            slopes[:n] = slopes[:n].dot(self.scale)
        return value + self.log_jacobian, slopes

    def admits(self, points: Floats) -> Any:
        return self.plain.admits(self.draws(points))

    @property
    def restricted(self) -> bool:
        return self.plain.restricted

    def draws(self, points: Floats) -> Floats:
        n, moved = len(self.centre), points.copy()
        moved[:n] = self.centre[:, None] + self.scale @ points[:n]
        return moved

    def locate(self, draws: Floats) -> Floats:
        """The inverse of `draws`."""
        n, points = len(self.centre), draws.copy()
        points[:n] = self._inverse @ (draws[:n] - self.centre[:, None])
        return points

    def at_rest(self, values: Floats) -> Floats:
        return self.locate(self.plain.at_rest(values))

    def group(self, runs: list[Floats]) -> list[Ints]:
        return self.plain.group(runs)

    def refit(
        self, draws: Floats, settled: bool, rng: np.random.Generator
    ) -> tuple[Density, Floats]:
        return self.plain.refit(draws, settled, rng)

    @cached_property
    def _inverse(self) -> Floats:
        return np.asarray(np.linalg.inv(self.scale), dtype=float)


class Confined:
    """A density at single points, with zero where it, or else `admits`, does not admit them."""

    def __init__(self, density: Density, admits: Any = None) -> None:
        self.density = density
        self.admits = admits or (density.admits if density.restricted else None)

    def __call__(self, point: Floats, gradient: bool = True) -> tuple[float, Floats]:
        if self.admits and not self.admits(point[:, None].repeat(self.density.width, axis=1))[0]:
            return -math.inf, np.zeros(len(point))
        return self.density.log_posterior(point, gradient)

    def height(self, point: Floats) -> float:
        """The log density alone, which may cost less."""
        return self(np.ascontiguousarray(point), False)[0]
