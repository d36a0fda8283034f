"""Walls: where the density drops to zero inside the priors' bounds.

Beyond a wall the model has no unique solution, or breaks a restriction. A trajectory that reaches
one stops there, which leaves the chain exact. This module says where the wall is, and how much of
the prior and the posterior lies near it.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from macrofin.core.arrays import Floats
from macrofin.inference.density import Density

#: A draw is near a wall if a move of one parameter by so many posterior sds takes it across.
NEAR = 0.25
#: A chain in which fewer of the transitions end at a wall is not surveyed.
_FEWEST_HITS = 0.005
#: The outermost draws that probe each side of each parameter, and the sides that are measured.
_PROBES, _MOST_SIDES = 4, 3
_POSTERIOR_DRAWS, _PRIOR_DRAWS = 250, 400
_SIDES = {"below": -1.0, "above": 1.0}


def survey_walls(
    density: Density, values: Floats, stats: Mapping[str, Any], rng: np.random.Generator
) -> xr.Dataset | None:
    """For a chain's (parameter, draw) values; None if it hardly met a wall.

    By `parameter` and `side`: the shares `posterior_near` and `prior_near` within `distance` of a
    wall. `prior_beyond` is the share of the prior that has no density at all.
    """
    if stats["at_wall"].mean() < _FEWEST_HITS:
        return None
    priors = list(density.priors.priors.values())
    walled = values[:, stats["mode"] == np.bincount(stats["mode"][stats["at_wall"]]).argmax()]
    distances, signs = NEAR * walled.std(axis=1), list(_SIDES.values())

    def crossings(draws: Floats, parameter: int, move: float) -> int:
        moved = draws.copy()
        moved[parameter] += move
        moved = moved[:, np.isfinite(priors[parameter].logpdf(moved[parameter]))]
        return int((~_has_density(density, moved)).sum())

    probes = np.zeros((len(priors), len(signs)))
    for i, side in np.ndindex(probes.shape):
        outermost = walled[:, np.argsort(-signs[side] * walled[i])[:_PROBES]]
        probes[i, side] = crossings(outermost, i, signs[side] * distances[i])

    posterior = values[:, :: max(values.shape[1] // _POSTERIOR_DRAWS, 1)]
    levels = (np.arange(_PRIOR_DRAWS) + 0.5) / _PRIOR_DRAWS
    prior = np.array([line.quantile(rng.permutation(levels)) for line in priors])
    prior = prior[:, _has_density(density, prior)]
    near = np.full((2, *probes.shape), np.nan)
    for i, side in sorted(np.argwhere(probes).tolist(), key=lambda at: -probes[*at])[:_MOST_SIDES]:
        move = signs[side] * distances[i]
        near[0, i, side] = crossings(posterior, i, move) / posterior.shape[1]
        near[1, i, side] = crossings(prior, i, move) / _PRIOR_DRAWS
    return xr.Dataset(
        {
            "posterior_near": (("parameter", "side"), near[0]),
            "prior_near": (("parameter", "side"), near[1]),
            "distance": ("parameter", distances),
            "prior_beyond": 1 - prior.shape[1] / _PRIOR_DRAWS,
        },
        coords={"parameter": list(density.priors.free), "side": list(_SIDES)},
    )


def pool_walls(surveys: Sequence[xr.Dataset | None]) -> xr.Dataset | None:
    """The mean over the chains that measured each figure."""
    found = [survey for survey in surveys if survey is not None]
    if not found:
        return None
    joined = xr.concat(found, "chain", data_vars="all", join="exact")
    return joined.sum("chain") / joined.count("chain").where(lambda count: count > 0)


def _has_density(density: Density, values: Floats) -> Any:
    """For any number of columns of parameters, with the paths at rest."""
    found, width = np.zeros(values.shape[1], bool), density.width
    with np.errstate(all="ignore"):  # the model may have no solution there
        for first in range(0, len(found), width):
            columns = np.resize(np.arange(first, min(first + width, len(found))), width)
            points = np.ascontiguousarray(density.at_rest(values[:, columns]))
            found[columns] = np.isfinite(density(points)[0]) & density.admits(points)
    return found
