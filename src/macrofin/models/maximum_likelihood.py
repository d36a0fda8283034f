"""The maximum of a model's likelihood within bounds, and its standard errors.

The search climbs from the initial values and from points around them, in coordinates without
bounds. Newton's steps then finish in the parameters' own units. The standard errors are the roots
of the diagonal of the inverse of minus the Hessian, which comes from differences of the exact
gradient.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from macrofin.core.arrays import Bools, Floats
from macrofin.core.errors import SolutionError
from macrofin.inference.priors import PriorSet
from macrofin.inference.samplers.ascent import climb
from macrofin.models.diagnosis import why_no_density
from macrofin.models.target import Target
from macrofin.models.tracing import TracedModel

STARTS = 8
#: Log likelihoods closer than this are equal.
_SAME = 1e-3
#: An eigenvalue of the Hessian, scaled to a unit diagonal, below which the likelihood is flat.
_FLAT = 1e-7

Likelihood = Callable[[Floats], tuple[float, Floats]]


@dataclass(frozen=True)
class MaximumLikelihood:
    """What the search found.

    Attributes:
        table: for each parameter, its `estimate`, `standard_error`, `initial` value, and `lower`
            and `upper` bound. One at a bound, or not identified, has no standard error.
        covariance: of the estimates that have a standard error.
        heights: the log likelihood at which each climb ended, that from the initial values first.
        converged: whether a further Newton step would gain nothing.
        warnings: why the estimates deserve doubt, in sentences.
    """

    table: pd.DataFrame
    covariance: pd.DataFrame
    log_likelihood: float
    heights: tuple[float, ...]
    converged: bool
    warnings: tuple[str, ...]

    def verdict(self) -> str:
        reached = sum(height > max(self.heights) - 10 * _SAME for height in self.heights)
        if not self.converged:
            return f"NOT CONVERGED: the log likelihood reached {self.log_likelihood:.4f}."
        climbs = f"{reached} of {len(self.heights)} climbs reached it"
        return f"The maximum log likelihood is {self.log_likelihood:.4f}, and {climbs}."


def maximise(
    model: TracedModel,
    data: Floats,
    box: pd.DataFrame,
    rng: np.random.Generator,
    starts: int = STARTS,
) -> MaximumLikelihood:
    """`box` has the `initial`, `lower` and `upper` value of each of the model's free parameters."""
    if model.processes:
        raise model.source.error(
            "the variances move, so the likelihood has no closed form. Give the parameters priors."
        )
    box = box.loc[list(model.free), ["initial", "lower", "upper"]].astype(float)
    for name in box.index[(box.initial < box.lower) | (box.initial > box.upper)]:
        raise model.source.error(f"the initial value of {name} is outside its bounds.")
    likelihood, free = _likelihood(model, data), _Unbounded(*box.to_numpy().T)
    if not math.isfinite(likelihood(first := free.values(free.start)[0])[0]):
        cause = why_no_density(model, first)
        raise SolutionError(f"{model.source.name}: at the initial values. {cause}")

    def height(point: Floats) -> tuple[float, Floats]:
        values, stretch = free.values(point)
        value, slopes = likelihood(values)
        return value, slopes * stretch

    nearby = free.start + rng.standard_normal((50 * starts, len(box))) / 2
    points = (point for point in (free.start, *nearby) if math.isfinite(height(point)[0]))
    summits = [climb(height, point) for _, point in zip(range(starts), points, strict=False)]
    best = max(summits, key=lambda summit: summit.log_density)
    return _finished(likelihood, free, best.point, box, [s.log_density for s in summits])


def _likelihood(model: TracedModel, data: Floats) -> Likelihood:
    unused = {"dist": "normal", "mean": 0, "sd": 1}
    target = Target(model, PriorSet.from_config(dict.fromkeys(model.free, unused)), data)

    def likelihood(values: Floats) -> tuple[float, Floats]:
        slopes = np.zeros(len(values))
        try:
            with np.errstate(all="ignore"):
                value = target.log_likelihood(values.copy(), np.empty(0), slopes)
        except SolutionError:
            value = -math.inf
        works = math.isfinite(value) and np.isfinite(slopes).all()
        return (value, slopes) if works else (-math.inf, np.zeros(len(values)))

    return likelihood


class _Unbounded:
    """Coordinates on the whole real line, in which a step of one is large."""

    def __init__(self, initial: Floats, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        self.size = np.where(initial == 0, np.minimum(0.1, upper - lower), np.abs(initial))
        has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
        self._both, self._one = has_lower & has_upper, has_lower ^ has_upper
        self._side = np.where(has_lower, 1.0, -1.0)
        self._origin = np.select([has_lower, has_upper], [lower, upper], initial)
        self._width = np.where(self._both, upper - lower, 1.0)
        distance = np.abs(initial - self._origin) / self._width
        distance = np.where(distance > 0, distance, 1e-3 * self.size / self._width)
        shares = logit(np.where(distance < 1, distance, 0.999))
        self.start = np.select([self._both, self._one], [shares, np.log(distance)], 0.0)

    def values(self, point: Floats) -> tuple[Floats, Floats]:
        """The parameters, and the derivative of each by its coordinate."""
        share, grown = expit(point), self._side * np.exp(np.minimum(point, 300.0))
        kinds, step = [self._both, self._one], self.size / 5
        moves = np.select(kinds, [self._width * share, grown], step * point)
        slopes = np.select(kinds, [self._width * share * (1 - share), grown], step)
        return self._origin + moves, slopes


def _finished(
    likelihood: Likelihood, free: _Unbounded, point: Floats, box: pd.DataFrame, heights: list[float]
) -> MaximumLikelihood:
    values, names = free.values(point)[0], box.index.to_numpy()
    for _ in range(20):
        value, slopes = likelihood(values)
        information = _information(likelihood, values, free)
        # A parameter is at a bound if Newton's step in it alone would reach that bound.
        room = np.where(slopes > 0, free.upper - values, values - free.lower)
        nearest = np.minimum(free.upper - values, values - free.lower)
        with np.errstate(invalid="ignore"):
            pressed = np.abs(slopes) >= room * np.diag(information) * (1 - 1e-3)
        at_bound = (pressed & (room == nearest) & (room < 1e-3 * free.size)) | (nearest == 0)
        inverse, flat = _inverse(information, ~at_bound)
        step = inverse @ slopes
        trials = (np.clip(values + step / 2**k, free.lower, free.upper) for k in range(12))
        better = next((trial for trial in trials if likelihood(trial)[0] > value + 1e-9), None)
        if better is None:
            break
        values = better

    rises = np.abs(slopes * free.size)[flat].max(initial=0.0) > 1.0
    converged = better is None and slopes @ step < _SAME and not rises
    warnings = []
    if not converged:
        warnings.append(
            "The likelihood still rises where the search stopped, perhaps at the edge of the "
            "region in which the model has a unique solution. Tighten the bounds, or give priors."
        )
    if at_bound.any():
        warnings.append(
            f"These estimates lie at a bound: {', '.join(names[at_bound])}. They have no standard "
            "error, and those of the others take them as known."
        )
    if flat.any() and converged:
        warnings.append(
            f"The likelihood is flat in a combination of {', '.join(names[flat])}, so the data do "
            "not identify them. Fix one of them, or give priors."
        )
    if heights[0] < value - 10 * _SAME and max(heights) > heights[0] + 10 * _SAME:
        warnings.append(
            f"The climb from the initial values ended lower, at {heights[0]:.4f}. The likelihood "
            "has several peaks, and there may be a still higher one."
        )
    kept = ~at_bound & ~flat & converged
    errors = np.sqrt(np.where(kept, np.diag(inverse), np.nan))
    table = pd.DataFrame({"estimate": values, "standard_error": errors}, box.index).join(box)
    covariance = pd.DataFrame(inverse[np.ix_(kept, kept)], names[kept], names[kept])
    value = likelihood(values)[0]
    return MaximumLikelihood(table, covariance, value, (*heights,), bool(converged), (*warnings,))


def _information(likelihood: Likelihood, values: Floats, free: _Unbounded) -> Floats:
    """Minus the Hessian. A difference is one-sided at a bound, and where the model has an edge."""
    centre, rows = (0.0, likelihood(values)[1]), np.zeros((len(values),) * 2)
    for i, size in enumerate(1e-6 * np.maximum(np.abs(values), free.size / 10)):
        ends = []
        for step in (-size, size):
            moved = values + step * (np.arange(len(values)) == i)
            value, slopes = likelihood(moved)
            works = math.isfinite(value) and free.lower[i] <= moved[i] <= free.upper[i]
            ends.append((step, slopes) if works else centre)
        if width := ends[1][0] - ends[0][0]:
            rows[i] = (ends[0][1] - ends[1][1]) / width
    return (rows + rows.T) / 2


def _inverse(information: Floats, inside: Bools) -> tuple[Floats, Bools]:
    """Among the parameters `inside`, where the likelihood curves; and which have a flat part."""
    curved = inside & (np.diag(information) > 0)
    scale = np.sqrt(np.diag(information)[curved])
    roots, vectors = np.linalg.eigh(information[np.ix_(curved, curved)] / np.outer(scale, scale))
    steep, inverse, flat = roots > _FLAT, np.zeros_like(information), inside & ~curved
    columns = vectors[:, steep] / scale[:, None]
    inverse[np.ix_(curved, curved)] = columns / roots[steep] @ columns.T
    flat[curved] = np.linalg.norm(vectors[:, ~steep], axis=1) > 1e-3
    return inverse, flat
