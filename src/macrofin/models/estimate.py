"""One chain of a model's posterior."""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.config.specs import Spec
from macrofin.inference.chains import Chain
from macrofin.inference.engine import kept_draws, sample
from macrofin.inference.findings import identification_warnings
from macrofin.models.diagnosis import check_prior_mass
from macrofin.models.identification import unidentified
from macrofin.models.observations import observations
from macrofin.models.predictive import predictive_groups
from macrofin.models.specs import traced_spec
from macrofin.models.target import Target

_log = logging.getLogger(__name__)


def sample_chain(spec: Spec, panel: pd.DataFrame, rng: np.random.Generator) -> Chain:
    """The engine's chain, with thinned paths `volatility` of any processes, and ArviZ's groups."""
    assert spec.sampler is not None
    model, priors = traced_spec(spec)
    data = observations(model, panel).to_numpy()
    check_prior_mass(model, priors, data)
    groups = unidentified(model, priors, data)
    for warning in identification_warnings(groups):
        _log.info("%s", warning)
    target = Target(model, priors, data)
    chain, draws, _ = sample(target, spec.sampler, rng)
    states, kept = None, kept_draws(len(draws))
    paths = np.empty((len(kept), 0, len(data)))
    if model.processes:
        paths = np.array([target.paths(draws[i]) for i in kept])
        states = xr.Dataset(
            {"volatility": (("draw", "process", "period"), paths)},
            coords={"draw": kept, "process": list(model.processes)},
        )
    values = np.column_stack([chain.parameters[name] for name in model.free])[kept]
    groups_for_arviz = predictive_groups(
        model, values, paths, kept, panel[[*model.observables]], rng
    )
    return replace(chain, states=states, predictive=groups_for_arviz, unidentified=groups)
