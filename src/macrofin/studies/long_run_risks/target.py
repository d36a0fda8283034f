"""A spec's posterior as the samplers see it: a density in coordinates that fit one of its modes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference import preconditioning
from macrofin.inference.evidence import fit_normal
from macrofin.inference.path_coordinates import OFFSET, Sites, coordinates_of
from macrofin.inference.prior_kernels import unconstrain
from macrofin.inference.priors import PriorSet
from macrofin.studies.long_run_risks import likelihood
from macrofin.studies.long_run_risks.density import Coordinates, Problem, Scratch, log_density
from macrofin.studies.long_run_risks.observations import Observations
from macrofin.studies.long_run_risks.parameters import NAMES, Parameters

#: How many pilot draws serve the sites, the coupling, and the rest. More add little.
_PILOTS = (40, 16, 200)
#: Shorter pilots are still drifting, and fit only the sites and the parameters' scale.
_SETTLED = 100


class Point(NamedTuple):
    """A draw in natural terms."""

    values: Floats  # the free parameters
    paths: Floats  # h, (T + 1, 3)
    price_consumption: float  # the mean log ratio, where assets are priced


@dataclass(frozen=True)
class Posterior:
    """A `multimodal.Target`. Copies share their scratch memory, so use them from one thread."""

    priors: PriorSet
    problem: Problem
    frame: Coordinates
    scratch: Scratch

    @classmethod
    def create(cls, priors: PriorSet, data: Observations, model: Any) -> "Posterior":
        """In plain coordinates: unconstrained parameters and the volatilities' innovations."""
        k, shape = len(priors.free), (len(data.regimes) + 1, 3)
        switches = [model["variant"] != "cash_flows", model.get("volatility_sd") == "innovation"]
        free = np.array([NAMES.index(name) for name in priors.free], dtype=np.int64)
        size = shape[0] * shape[1]
        sites = Sites(*np.zeros((3, *shape)))
        scratch = Scratch(
            values=likelihood.pack(Parameters(**priors.complete(np.full(k, 0.5)))),
            model_values=np.zeros(len(NAMES)),
            process=np.zeros((3, 3)),
            paths=np.zeros(shape),
            gradient=np.zeros(k + size),
            path_work=np.zeros((5, *shape)),
            likelihood=likelihood.workspace(data, model),
        )
        problem = Problem(priors.table, free, np.array(switches, dtype=float))
        frame = Coordinates(
            np.zeros(k), np.eye(k), np.zeros((k, size)), sites, np.full(k, np.nan), -1
        )
        return cls(priors, problem, frame, scratch)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        value = log_density(point, self.problem, self.frame, self.scratch)
        return value + self._constant, self.scratch.gradient

    @cached_property
    def _constant(self) -> float:
        normal = 0.5 * self.scratch.paths.size * math.log(2 * math.pi)
        return float(np.linalg.slogdet(self.frame.scale)[1]) - normal

    def natural(self, point: Floats) -> Point:
        """The parameters and paths at a point."""
        self(point)
        ratio = float(self.scratch.likelihood.ratios[0])
        return Point(self.scratch.values[self.problem.free], self.scratch.paths.copy(), ratio)

    def locate(self, natural: Point) -> Floats:
        """The inverse of `natural`."""
        frame, point = self.frame, np.zeros_like(self.scratch.gradient)
        x = np.linalg.solve(frame.scale, self._unwhitened(natural) - frame.centre)
        point[: len(x)] = x
        self(point)
        z = coordinates_of(self.scratch.process, frame.sites, natural.paths).ravel()
        return np.concatenate([x, z - x @ frame.coupling])

    def landmarks(self, draws: Floats) -> Floats:
        """The free parameters, each mapped from its prior's support to the real line."""
        return np.array([self._unconstrained(self.natural(draw)) for draw in _thin(draws, 100)])

    def refit(self, draws: Floats) -> tuple["Posterior", Floats]:
        """Coordinates fitted to pilot draws, and up to 200 of those draws in them."""
        k = len(self.priors.free)
        points = [self.natural(draw) for draw in _thin(draws, _PILOTS[2])]
        sites = preconditioning.fit_sites([self._pilot(d) for d in _thin(draws, _PILOTS[0])])
        coupling = np.zeros_like(self.frame.coupling)
        fitted = self._with(sites=sites, coupling=coupling, valuation=self._valuation(points))
        if len(draws) < _SETTLED:
            return fitted._whitened(points)._located(points)
        coupled = fitted = fitted._with(knees=self._knees(points))._whitened(points)
        for _ in range(3):
            pilots = coupled._located(_thin(points, _PILOTS[1]))[1]
            coupling = coupling + preconditioning.fit_coupling(coupled, pilots, k)
            coupled = coupled._with(coupling=coupling)
        # On a strongly curved ridge a linear coupling does more harm than good.
        choices = (fitted._located(points), coupled._whitened(points)._located(points))
        return min(choices, key=lambda choice: fit_normal(*choice).misfit)

    def _located(self, points: list[Point]) -> tuple["Posterior", Floats]:
        return self, np.array([self.locate(point) for point in points])

    def _whitened(self, points: list[Point]) -> "Posterior":
        """The same, with the parameters' centre and scale fitted to the points."""
        k, inverse = len(self.priors.free), np.linalg.inv(self.frame.scale)
        unwhitened = np.array([self._unwhitened(point) for point in points])
        gradients = np.array([self(self.locate(point))[1][:k] @ inverse for point in points])
        scale = preconditioning.fit_scale(unwhitened, gradients)
        coupling = np.ascontiguousarray((inverse @ scale).T @ self.frame.coupling)
        return self._with(centre=unwhitened.mean(axis=0), scale=scale, coupling=coupling)

    def _pilot(self, draw: Floats) -> tuple[Floats, Floats, Any]:
        paths, values = self.natural(draw).paths, self.scratch.model_values.copy()

        def gradient_at(h: Floats) -> Floats:
            gradient = np.zeros_like(h)
            likelihood.log_likelihood(values, h, self.scratch.likelihood, values.copy(), gradient)
            return gradient

        return paths, self.scratch.process[OFFSET].copy(), gradient_at

    def _valuation(self, points: list[Point]) -> int:
        """Gamma's position if theta is positive and psi clear of 1 at every point, else -1."""
        if "gamma" not in self.priors.free:
            return -1
        for point in points:
            p = self.priors.complete(point.values)
            if (1 - 1 / p["psi"]) * np.sign(1 - p["gamma"]) < 0.1:
                return -1
        return self.priors.free.index("gamma")

    def _unconstrained(self, natural: Point) -> Floats:
        unconstrained = np.empty_like(natural.values)
        unconstrain(self.problem.priors, natural.values, unconstrained)
        return unconstrained

    def _unwhitened(self, natural: Point) -> Floats:
        values, bent = self._unconstrained(natural), ~np.isnan(self.frame.knees)
        softplus = np.exp((self.frame.knees - values)[bent])
        values[bent] = softplus + np.log(-np.expm1(-softplus))
        if self.frame.valuation >= 0:
            values[self.frame.valuation] = natural.price_consumption
        return values

    def _knees(self, points: list[Point]) -> Floats:
        """At a quarter of the typical gap below 1, where assets are priced and 1 is the bound."""
        typical = np.median([self._unconstrained(point) for point in points], axis=0)
        bent = [
            name in ("delta", "rho") and prior.upper == 1 and self.problem.switches[0] > 0
            for name, prior in self.priors.priors.items()
        ]
        return np.where(bent, typical + math.log(4), np.nan)

    def _with(self, **changes: Any) -> "Posterior":
        return replace(self, frame=self.frame._replace(**changes))


def _thin(draws: Any, most: int) -> Any:
    """At most `most` evenly spaced draws, ending with the last."""
    return draws[:: -math.ceil(len(draws) / most)][::-1]
