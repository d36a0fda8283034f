"""The constant-volatility version of a spec, in which section 4.2 measures errors in consumption.

With every h at zero the model is linear and Gaussian, so NUTS moves the parameters alone.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.config.specs import Sampler, Spec
from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.inference.combine import write_posterior
from macrofin.inference.density import Pointwise
from macrofin.inference.engine import sample
from macrofin.inference.priors import PriorSet
from macrofin.studies.long_run_risks.parameters import NAMES, Parameters
from macrofin.studies.long_run_risks.sampler import likelihood
from macrofin.studies.long_run_risks.sampler.observations import observations_of

_SWITCHED_OFF = {f"{kind}_h{shock}": {"fixed": 0.0} for kind in ("rho", "sigma") for shock in "cxd"}


class ConstantPosterior(Pointwise):
    """A spec's posterior, with its volatilities switched off."""

    def __init__(self, spec: Spec, panel: pd.DataFrame) -> None:
        self.priors = PriorSet.from_config({**spec.priors, **_SWITCHED_OFF})
        self._work = likelihood.workspace(observations_of(panel, spec.model), spec.model)
        self._free = np.array([NAMES.index(name) for name in self.priors.free], dtype=int)
        self._all = likelihood.pack(Parameters(**self.priors.complete(np.ones(len(self._free)))))
        self._paths, self._d_paths = np.zeros((2, *self._work.variances.shape))

    def log_likelihood(self, values: Floats, latent: Floats, slopes: Floats | None) -> float:
        self._all[self._free], d_all = values, np.zeros_like(self._all)
        found = likelihood.log_likelihood(self._all, self._paths, self._work, d_all, self._d_paths)
        if slopes is not None:
            slopes += d_all[self._free]
        return float(found)


def run(
    panels: Sequence[Path],
    specs: Mapping[str, Spec],
    settings: Mapping[str, int],
    seed: int,
    rng: np.random.Generator,
    posteriors: Sequence[Path],
) -> None:
    """Write each spec's posterior, as that of a spec named `<name>_constant`."""
    if min(settings.values()) < 1:
        raise ConfigError(f"settings.constant_volatility must all be at least 1: {dict(settings)}")
    options = {"starts": settings["starts"], "max_depth": 6}
    sampler = Sampler("nuts", settings["chains"], settings["warmup"], settings["draws"], options)
    for panel, path, stream in zip(panels, posteriors, rng.spawn(len(panels)), strict=True):
        spec = specs[path.stem]
        target = ConstantPosterior(spec, read_panel(panel))
        chains = [sample(target, sampler, own).chain for own in stream.spawn(sampler.chains)]
        priors = {**spec.priors, **_SWITCHED_OFF}
        constant = replace(spec, name=f"{spec.name}_constant", priors=priors, sampler=sampler)
        data_hash = hashlib.sha256(panel.read_bytes()).hexdigest()
        write_posterior(chains, path, spec=constant, seed=seed, data_hash=data_hash)
