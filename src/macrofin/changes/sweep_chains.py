"""The job for one value of a sweep: it samples, unless the stored draws can be reweighted."""

import logging
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.errors import MacrofinError
from macrofin.core.files import write_text
from macrofin.core.streams import stream
from macrofin.data.panels import read_panel
from macrofin.inference.chains import Chain
from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.reweighting import NeedsRerun, weigh

_log = logging.getLogger(__name__)


def estimate_value(
    *,
    sampler: Callable[[Spec, pd.DataFrame, np.random.Generator], Chain],
    spec: Spec,
    prior: str,
    base: Path,
    panel: Path,
    seed: int,
    destination: Path,
) -> None:
    """Write the posterior of `spec`, or an empty file if that of `base` will do with weights."""
    stored = read_posterior(base)
    if not (reasons := why_sample(stored, prior, spec)):
        write_text(destination, "")
        return
    _log.info("Sampling, since %s", "; ".join(reasons))
    assert spec.sampler is not None
    data, streams = read_panel(panel), range(spec.sampler.chains)
    try:
        chains = [sampler(spec, data, stream(seed, spec.study, spec.name, i)) for i in streams]
    except MacrofinError as error:
        raise type(error)(f"the sweep {spec.name}: {error}") from None
    write_posterior(chains, destination, spec=spec, seed=seed, data_hash=stored.data_hash)


def why_sample(stored: Posterior, prior: str, spec: Spec) -> tuple[str, ...]:
    """Why `stored` cannot stand in for the posterior of `spec`; empty if it can."""
    if prior not in stored.spec.priors:
        return (f"the model's file fixes {prior}",)
    if spec.priors[prior] == stored.spec.priors[prior]:
        return ()
    try:
        return weigh(stored, {prior: spec.priors[prior]}).doubts
    except NeedsRerun as error:
        return (str(error),)
