"""One chain of a spec."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.inference.chains import Chain
from macrofin.studies.slow_consumption.fit import fit_panel
from macrofin.studies.slow_consumption.fit_priced import fit_priced_panel
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.parameters import to_chain


def sample_chain(spec: Spec, panel: pd.DataFrame, rng: np.random.Generator) -> Chain:
    """Run the Gibbs sampler on consumption growth and the 46 log excess returns."""
    if spec.sampler is None:
        raise ConfigError(f"spec {spec.name} has no sampler")
    options: dict[str, Any] = {
        "rng": rng,
        "priors": spec.priors,
        "warmup": spec.sampler.warmup,
        "draws": spec.sampler.draws,
        "thin": spec.sampler.options["thin"],
    }
    try:
        model = Model(**spec.model)
        if not model.full_covariance:
            return to_chain(fit_panel(panel, model, **options), model, panel.index)
        found = fit_priced_panel(panel, model, **options)
    except MacrofinError as error:
        place = f"slow_consumption spec {spec.name}, {panel.index[0]} to {panel.index[-1]}"
        raise type(error)(f"{place}: {error}") from None
    chain = to_chain(found.draws, model, panel.index)
    return replace(
        chain, parameters=found.parameters | dict(chain.parameters), stats=found.evidence.as_stats()
    )
