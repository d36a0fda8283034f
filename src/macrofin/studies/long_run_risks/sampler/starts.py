"""Starting points for the search for modes, from a `Target` in plain coordinates."""

import logging
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from macrofin.compiler.vector_math import LANES
from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.inference.samplers.ascent import climb, climb_together
from macrofin.inference.samplers.regions import Region
from macrofin.inference.samplers.starts import checked_hints, hinted_values
from macrofin.studies.long_run_risks.parameters import NAMES
from macrofin.studies.long_run_risks.sampler.coordinates import Natural
from macrofin.studies.long_run_risks.sampler.target import Target

#: These stay where they were drawn. Fitted to constant volatility, all starts would end up alike.
_HELD = ("psi", "gamma", "rho_hc", "sigma_hc", "rho_hx", "sigma_hx", "rho_hd", "sigma_hd")
#: Starts are drawn from priors of psi and gamma whose normal scores are this much wider.
_WIDER = 1.4
#: For the displaced starts: the range of gamma's normal score, and of the sample's log volatility
#: of consumption about its mean, and the prior quantiles that make such a sample plausible.
_HIGH_SCORES, _DISPLACEMENTS = (0.0, 3.7), (-1.4, -0.5)
_PERSISTENT = {"rho_hc": 0.985, "sigma_hc": 0.92}
#: Candidates for each start, and evaluations of each climb. Most climb to a hopeless fit.
_CANDIDATES, _EVALUATIONS = 8, 120
#: A candidate is hopeless if it lies this far below the best, for each month of data.
_HOPELESS = 0.25
#: The batches of prior draws that are tried for each batch of candidates.
_TRIES = 60
#: A hint that is not admitted is tried this often, ever farther away.
_NUDGES = 25
_log = logging.getLogger(__name__)


def starting_regions(
    target: Target, count: int, hints: Any, rng: np.random.Generator
) -> list[Region]:
    """`count` starts that know the priors and the data and nothing else, and one at each hint.

    Two thirds have each volatility at its mean. In the rest, consumption is calmer than its mean
    throughout the sample, so that prices can reflect a risk that the data do not show.
    """
    hints, displaced = checked_hints(hints, NAMES), count // 3
    points, heights = _candidates(target, count - displaced, False, rng)
    if not len(points):
        raise SolutionError(
            "no draw from the priors is an economy with a solution inside the bounds on its Euler "
            "errors: check the priors and fixed values, or raise model.max_rate_error and "
            "model.max_market_error"
        )
    others = _best_by_risk_aversion(target, *_candidates(target, displaced, True, rng), displaced)
    chosen = [*_varied(target, points, heights, count - len(others)), *others]
    starts = [(target, point, False) for point in chosen]
    for number, hint in enumerate(hints, start=1):
        try:
            starts.append((*_near_hint(target, hint, points[heights.argmax()], rng), True))
        except SolutionError as error:
            _log.warning("sampler.known_modes, entry %d, is not used: %s", number, error)
    regions = [_region(*start, number, rng) for number, start in enumerate(starts)]
    return [region for region in regions if np.isfinite(region.target(region.points[0])[0]).all()]


def _candidates(
    target: Target, starts: int, displaced: bool, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Admitted draws from the priors, fitted with the volatilities held constant; their heights."""
    units = _units(target) * [name not in _HELD for name in target.priors.free]
    points, heights = [], []
    for first in _admitted_draws(target, math.ceil(starts * _CANDIDATES / LANES), displaced, rng):

        def at(moves: Floats, first: Floats = first) -> Floats:
            return np.vstack([first[: len(units)] + units[:, None] * moves, first[len(units) :]])

        def density(moves: Floats) -> tuple[Floats, Floats]:
            values, gradients = target(at(moves))
            return values, gradients[: len(units)] * units[:, None]

        moves, reached = climb_together(
            density, lambda m: target.admits(at(m)), np.zeros((len(units), LANES)), _EVALUATIONS
        )
        points += list(at(moves).T)
        heights += list(reached)
    return np.array(points), np.array(heights)


def _admitted_draws(
    target: Target, batches: int, displaced: bool, rng: np.random.Generator
) -> list[Floats]:
    """Batches of points. They repeat if the priors yield too few, and are none if none."""
    found: list[Floats] = []
    for _ in range(_TRIES * batches):
        batch = _prior_draws(target, displaced, rng)
        found += list(batch.T[_usable(target, batch)])
        if len(found) >= batches * LANES:
            break
    if not found:
        return []
    chosen = np.array(found)[np.arange(batches * LANES) % len(found)]
    return [batch.T for batch in np.split(chosen, batches)]


def _prior_draws(target: Target, displaced: bool, rng: np.random.Generator) -> Floats:
    """One batch of points, with constant volatilities."""
    levels: dict[str, Any] = {n: ndtr(_WIDER * rng.standard_normal(LANES)) for n in _HELD[:2]}
    paths = np.zeros_like(target.coordinates.memory.paths)
    if displaced:
        levels |= _PERSISTENT | {"gamma": ndtr(rng.uniform(*_HIGH_SCORES, LANES))}
        paths[:, 0] = rng.uniform(*_DISPLACEMENTS, LANES)
    values = [
        np.broadcast_to(prior.quantile(levels.get(name, rng.uniform(0.05, 0.95, LANES))), LANES)
        for name, prior in target.priors.priors.items()
    ]
    with np.errstate(all="ignore"):  # the model may have no solution there
        return target.locate(Natural(np.array(values), paths, np.zeros((2, LANES))))


def _best_by_risk_aversion(target: Target, points: Floats, heights: Floats, count: int) -> Floats:
    """The highest in each of `count` bands of gamma, since height alone would favour one mode."""
    free = target.priors.free
    if not len(points):
        return points
    order = np.argsort(points[:, free.index("gamma")]) if "gamma" in free else range(len(points))
    return points[[band[heights[band].argmax()] for band in np.array_split(order, count)]]


def _varied(target: Target, points: Floats, heights: Floats, count: int) -> Floats:
    """Two thirds by height; then, of those with some hope, each the farthest from the rest."""
    free, months = target.priors.free, len(target.coordinates.memory.paths)
    chosen = list(_best_by_risk_aversion(target, points, heights, math.ceil(2 * count / 3)))
    hopeful = max(count, np.sum(heights >= heights.max() - _HOPELESS * months))
    rest = points[np.argsort(-heights)[:hopeful]]
    fitted = [not name.startswith(("rho_h", "sigma_h")) for name in free]

    def places(own: Any) -> Floats:
        return np.arcsinh(np.array(own)[:, : len(free)] / _units(target))[:, fitted]

    while len(chosen) < count:
        gaps = np.linalg.norm(places(rest)[:, None] - places(chosen), axis=2).min(axis=1)
        chosen.append(rest[gaps.argmax()])
    return np.array(chosen)


def _near_hint(
    target: Target, hint: Mapping[str, float], fallback: Floats, rng: np.random.Generator
) -> tuple[Target, Floats]:
    """A point with the hint's parameters, else the fallback's, and paths fitted to them."""
    values = _batch(hinted_values(target, hint, target.natural(_batch(fallback)).values[:, 0]))
    for size in np.linspace(0, 0.2, _NUDGES):
        noise = size * _units(target)[:, None] * rng.standard_normal(values.shape)
        points = _with_constant_volatility(target, target.coordinates.unconstrained(values) + noise)
        if (usable := _usable(target, points)).any():
            break
    else:
        raise SolutionError(
            "at and near it the model has no solution, utility does not exist, or the Euler errors "
            "pass their bounds"
        )
    point = points[:, usable.argmax()]
    for _ in range(2):  # the second climb is in whitened coordinates
        target, points = target.scaled_to(_batch(_with_fitted_paths(target, point)))
        point = points[:, 0]
    return target, point


def _with_fitted_paths(target: Target, point: Floats) -> Floats:
    parameters, paths = np.split(point, [len(target.linear.centre)])

    def density(paths: Floats) -> tuple[float, Floats]:
        values, gradients = target(_batch(np.append(parameters, paths)))
        return float(values[0]), gradients[len(parameters) :, 0]

    return np.append(parameters, climb(density, paths, iterations=150).point)


def _batch(point: Floats) -> Floats:
    return point[:, None].repeat(LANES, axis=1)


def _usable(target: Target, points: Floats) -> Any:
    return np.isfinite(target(points)[0]) & target.admits(points)


def _with_constant_volatility(target: Target, parameters: Floats) -> Floats:
    return np.vstack([parameters, np.zeros_like(target.coordinates.latent)])


def _units(target: Target) -> Floats:
    """A large but sane move in each unconstrained parameter: one, or less under a tight prior."""
    priors = target.priors.priors.values()
    quartiles = target.coordinates.unconstrained(
        np.array([p.quantile([0.25, 0.75]) for p in priors])
    )
    return np.minimum(np.ptp(quartiles, axis=1), 1)


def _region(
    target: Target, point: Floats, known: bool, number: int, rng: np.random.Generator
) -> Region:
    """Walkers at the point's parameters, each with its own noise on the paths."""
    k, points = len(target.linear.centre), _batch(point)
    points[k:] += 0.4 * rng.standard_normal(points[k:].shape)
    lost = ~np.isfinite(target(points)[0])
    points[:, lost] = point[:, None]
    target, points = target.scaled_to(points)
    return Region(target, points[None], frozenset([number]), known)
