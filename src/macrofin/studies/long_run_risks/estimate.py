"""One chain of a spec: NUTS over parameters and volatility paths, or the paper's particle MCMC."""

from dataclasses import replace

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.inference.chains import Chain
from macrofin.inference.engine import sample
from macrofin.inference.priors import PriorSet
from macrofin.studies.long_run_risks.sampler.observations import observations_of
from macrofin.studies.long_run_risks.sampler.starts import starting_regions
from macrofin.studies.long_run_risks.sampler.states import draw_states, kept_draws
from macrofin.studies.long_run_risks.sampler.target import Target


def sample_chain(spec: Spec, panel: pd.DataFrame, rng: np.random.Generator) -> Chain:
    """Draws of the free parameters, with thinned states and the modes that the chain found."""
    assert spec.sampler is not None
    if spec.sampler.method == "particle_mcmc":
        from macrofin.studies.long_run_risks.sampler import particle

        return particle.sample_chain(spec, panel, rng)

    priors, kept = PriorSet.from_config(spec.priors), kept_draws(spec.sampler.draws)
    target = Target.create(priors, observations_of(panel, spec.model), spec.model)
    head = 2 + len(priors.free)  # the valuation ratios and the parameters
    chain, heads, whole = sample(
        target, spec.sampler, rng, starts=starting_regions, head=head, keep=kept
    )
    values, _, ratios = target.unstacked(heads.T)
    paths = [target.unstacked(whole[i][:, None]).paths[..., 0] for i in kept]
    named = [priors.complete(values[:, i]) for i in kept]
    return replace(
        chain,
        stats={**chain.stats, **target.restrictions.statistics(values, ratios)},
        states=draw_states(panel, spec.model, kept, named, paths, rng),
    )
