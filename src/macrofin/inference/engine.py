"""`sample`: one chain of any `Density`, searched, weighed and drawn in the same way.

A chain climbs from draws of the prior (`samplers.starts`), sorts short runs into modes
(`samplers.mode_search`), measures each mode's mass, and draws from the modes by mass
(`samplers.multimodal`). It then surveys the walls that it met (`walls`).
"""

import logging
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from macrofin.config.specs import Sampler
from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.inference.chains import Chain, Estimate
from macrofin.inference.density import Density
from macrofin.inference.mode_weights import total_mass
from macrofin.inference.samplers.interface import Settings
from macrofin.inference.samplers.mode_search import search
from macrofin.inference.samplers.multimodal import nuts_for, sample_modes
from macrofin.inference.samplers.regions import NOWHERE, Region
from macrofin.inference.samplers.starts import climbed_starts
from macrofin.inference.walls import survey_walls

_KEPT_PATHS = 500
_log = logging.getLogger(__name__)

#: The regions that a search leaves from, given a density, `starts` and `known_modes`.
Starts = Callable[[Any, int, Any, np.random.Generator], list[Region]]


class Sampled(NamedTuple):
    """A chain without states, and the draws from which a model can add them."""

    chain: Chain
    draws: Floats  # (draws, head), as `Density.draws` gives them
    whole: dict[int, Floats]  # those in `keep`, in full


def sample(
    density: Density,
    sampler: Sampler,
    rng: np.random.Generator,
    *,
    starts: Starts = climbed_starts,
    head: int | None = None,
    keep: Collection[int] = (),
) -> Sampled:
    """One chain, with its modes, its marginal likelihood and its walls.

    A density with coordinates of its own brings its `starts` in them. One whose draws are long may
    store only the `head` of each, and those numbered in `keep` in full.
    """
    settings = _settings(sampler)
    # The search visits absurd points, and whatever overflows there counts as no density.
    with np.errstate(over="ignore", invalid="ignore"):
        regions = starts(density, settings.starts, settings.known_modes or [], rng)
        if not regions:
            raise SolutionError(NOWHERE)
        regions, drawn = sample_modes(regions, settings, rng, head or density.size, keep)
    values = density.values(drawn.heads.T)
    masses = [Estimate(region.log_mass, region.mass.error) for region in regions]
    weighed = [mass for mass in masses if np.isfinite(mass.standard_error)]
    marginal_likelihood = total_mass(weighed) if np.isfinite(masses[0].standard_error) else None
    if marginal_likelihood is None:
        _log.warning("There are too few draws for a marginal likelihood")
    chain = Chain(
        dict(zip(density.priors.free, values, strict=True)),
        drawn.stats,
        log_marginal_likelihood=marginal_likelihood,
        modes=_modes(regions),
        walls=survey_walls(density, values, drawn.stats, rng.spawn(1)[0]),
    )
    return Sampled(chain, drawn.heads, drawn.whole)


def dispersed_start(density: Density, rng: np.random.Generator, warmup: int = 600) -> Floats:
    """For a sampler that does not search by itself: a point of the mode that seems heaviest."""
    settings = Settings(warmup, 0)
    starts = climbed_starts(density, settings.starts, [], rng)
    region = search(starts, nuts_for(starts[0], settings), rng)[0][0]
    return region.target.draws(region.points[-1])[:, 0].copy()


def kept_draws(count: int) -> Ints:
    """The draws whose paths a chain stores."""
    return np.arange(0, count, -(-count // _KEPT_PATHS))


def _settings(sampler: Sampler) -> Settings:
    settings = Settings(sampler.warmup, sampler.draws, **sampler.options)
    if min(settings.starts, settings.annealing, settings.thin) < 1:
        raise ConfigError("sampler.starts, .annealing and .thin must be at least 1")
    return settings


def _modes(regions: list[Region]) -> xr.Dataset:
    """What the search found, in the form of `Chain.modes`."""
    free = list(regions[0].target.priors.free)
    centres = [
        np.median(np.hstack([r.target.values(r.target.draws(batch)) for batch in r.points]), axis=1)
        for r in regions
    ]
    means, sds = (np.array([r.moments[i][: len(free)] for r in regions]) for i in range(2))
    by_mode = {
        "log_mass": [region.log_mass for region in regions],
        "log_mass_error": [region.mass.error for region in regions],
        "starts": [len(region.starts) for region in regions],
    }
    by_parameter = {"centre": np.array(centres), "mean": means, "sd": sds}
    modes = xr.Dataset(
        {name: ("mode", values) for name, values in by_mode.items()}
        | {name: (("mode", "parameter"), values) for name, values in by_parameter.items()},
        coords={"mode": range(len(regions)), "parameter": free},
    )
    if runs := {mode: r.run for mode, r in enumerate(regions) if r.run is not None}:
        modes["run"] = ("run_of", "parameter", "draw"), np.array(list(runs.values()))
        modes["run_of"] = list(runs)
    return modes
