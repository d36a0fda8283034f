"""The joint posterior density of a model's parameters and volatility paths, with its gradient."""

import math

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.density import Pointwise
from macrofin.inference.priors import PriorSet
from macrofin.inference.volatility.level_volatility import (
    VarianceLaw,
    log_path_density,
    positive_path,
    pull_back_path,
)
from macrofin.models.solution import solve
from macrofin.models.state_space import Likelihood
from macrofin.models.tracing import TracedModel
from macrofin.models.whole_likelihood import WholeLikelihood, is_plain

#: A shorter job need not wait for `WholeLikelihood` to compile, which takes about twenty seconds.
CALLS_BEFORE_COMPILING = 20_000


class Target(Pointwise):
    """A `point` holds the free parameters, unconstrained, and then each volatility process's path
    in the coordinates of `level_volatility.positive_path`.
    """

    def __init__(self, model: TracedModel, priors: PriorSet, data: Floats) -> None:
        assert model.free == priors.free
        self.model, self.priors, self.likelihood = model, priors, Likelihood(model, data)
        self._paths = np.empty((len(model.processes), len(data)))
        self._tapes = np.empty((*self._paths.shape, 2))
        self._d = model.blank()
        self.latent_size = self._paths.size
        self._calls = 0
        self._whole: WholeLikelihood | None = None

    def paths(self, point: Floats) -> Floats:
        """The volatility processes at a point, (processes, periods), each above zero."""
        laws = solve(self.model, self.values(point)).coefficients.laws
        drivers = point[len(self.priors.free) :].copy().reshape(self._paths.shape)
        for law, *arrays in zip(laws.tolist(), drivers, self._paths, self._tapes, strict=True):
            positive_path(VarianceLaw(*law[:3]), *arrays)
        return self._paths.copy()

    def log_likelihood(self, values: Floats, latent: Floats, slopes: Floats | None) -> float:
        self._calls += 1
        if self._whole is None and self._calls % CALLS_BEFORE_COMPILING == 0:
            workspace = self.likelihood.workspace if is_plain(self.model) else None
            if workspace is not None and not solve(self.model, values).unit_roots.size:
                self._whole = WholeLikelihood(self.model, self.likelihood.data, workspace)
        if self._whole is not None and not math.isnan(value := self._whole(values, slopes)):
            return value
        return self._by_stages(values, latent, slopes)

    def _by_stages(self, values: Floats, latent: Floats, slopes: Floats | None) -> float:
        free, paths, total = len(values), self._paths, 0.0
        solution, d = solve(self.model, values), self._d
        d.flat.fill(0.0)

        laws = [VarianceLaw(*row[:3]) for row in solution.coefficients.laws.tolist()]
        drivers = latent.reshape(paths.shape)
        d_paths = np.zeros(paths.shape) if slopes is None else slopes[free:].reshape(paths.shape)
        gaps = np.zeros((paths.shape[1] + 1, len(laws)))
        for j, law in enumerate(laws):
            if not (law.mean > 0 and law.scale > 0):
                return -math.inf
            total += positive_path(law, drivers[j], paths[j], self._tapes[j])
            total += log_path_density(law, paths[j], d.laws[j], d_paths[j])
            gaps[1:, j] = paths[j] - law.mean
        total += self.likelihood(solution, gaps)
        if slopes is None or not math.isfinite(total):
            return total

        d_rule, d_mean, d_gaps = self.likelihood.gradient(d)
        for j, law in enumerate(laws):
            d_paths[j] += d_gaps[1:, j]
            d.laws[j, 0] -= d_gaps[1:, j].sum()
            pull_back_path(law, drivers[j], paths[j], self._tapes[j], d.laws[j], d_paths[j])
        slopes[:free] += solution.pull_back(d_rule, d_mean, d)
        return total
