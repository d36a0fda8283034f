"""One chain of a spec: NUTS over parameters and volatility paths, or the paper's particle MCMC."""

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError
from macrofin.inference.chains import Chain
from macrofin.inference.multimodal import Region, landmark_moments, sample_modes
from macrofin.inference.priors import PriorSet
from macrofin.studies.long_run_risks.observations import observations_of
from macrofin.studies.long_run_risks.starts import dispersed_starts, known_starts
from macrofin.studies.long_run_risks.states import draw_states, kept_draws
from macrofin.studies.long_run_risks.target import Point, Posterior


def sample_chain(spec: Spec, panel: pd.DataFrame, rng: np.random.Generator) -> Chain:
    """Draws of the free parameters, with thinned states and the modes that the chain found."""
    assert spec.sampler is not None
    if spec.sampler.method == "particle_mcmc":
        from macrofin.studies.long_run_risks import particle

        return particle.sample_chain(spec, panel, rng)

    priors, options = PriorSet.from_config(spec.priors), dict(spec.sampler.options)
    target = Posterior.create(priors, observations_of(panel, spec.model), spec.model)
    count, known = options.pop("starts"), options.pop("known_modes", None) or []
    if count < 1 or options["annealing"] < 1:
        raise ConfigError(f"spec {spec.name}: sampler.starts and .annealing must be at least 1")
    starts = known_starts(target, known, rng) + dispersed_starts(target, count, rng)
    run = sample_modes(
        target, starts, warmup=spec.sampler.warmup, draws=spec.sampler.draws, rng=rng, **options
    )

    def natural(draw: int) -> Point:
        return run.regions[run.labels[draw]].target.natural(run.points[draw])

    draws = np.array([natural(draw).values for draw in range(spec.sampler.draws)])
    kept = kept_draws(len(draws))
    values, paths = (
        [priors.complete(draws[i]) for i in kept],
        [natural(i).paths for i in kept],
    )
    states = draw_states(panel, spec.model, kept, values, paths, rng)
    parameters = dict(zip(priors.free, draws.T, strict=True))
    return Chain(
        parameters, run.stats, states.merge(_modes(run.regions, priors, count + len(known)))
    )


def _modes(regions: list[Region], priors: PriorSet, room: int) -> xr.Dataset:
    """What the search found, padded with NaN to one row a start. Moments are the landmarks'."""
    rows = []
    for region in regions:
        mean, sd = landmark_moments(region)
        rows.append(
            {
                "mode_mean": ("parameter", mean),
                "mode_sd": ("parameter", sd),
                "mode_starts": region.starts,
                "mode_rough_log_mass": region.rough_log_mass,
                "mode_log_mass_up": region.bracket[0],
                "mode_log_mass_down": region.bracket[1],
            }
        )
    found = xr.concat([xr.Dataset(row) for row in rows], dim="mode").astype(float)
    found = found.assign_coords(mode=range(len(rows)), parameter=list(priors.free))
    return found.reindex(mode=range(room))
