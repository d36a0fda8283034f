"""`model.py` on the path of any user's model, and the check of the closed form against it."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.expressions.graph import is_number
from macrofin.inference.priors.kernels import unconstrain
from macrofin.models import target as general
from macrofin.models.affine_model import AffineModel
from macrofin.models.source import Source
from macrofin.models.tracing import TracedModel, trace
from macrofin.studies.dsge_volatility import model
from macrofin.studies.dsge_volatility.parameters import (
    NAMES,
    OBSERVABLES,
    SEPARATE_LAWS,
    Parameters,
)

#: Eq. 5.13 has no value at psi = 1, but the solution has a limit there.
NEARLY_ONE = 1.0 + 1e-6
_POINTS = 8
#: Relative gaps, at most points and at all. Far from the data, rounding alone can give 2e-6.
_USUAL_GAP, _LARGEST_GAP = 1e-6, 1e-4
_log = logging.getLogger(__name__)


def traced_economy(
    free: Sequence[str], fixed: Mapping[str, float], noise: Floats, *, tied: bool = False
) -> TracedModel:
    """With measurement errors of sd `noise`. With `tied`, `vol_of_vol` is `rho_pref`.

    If the parameters include `SEPARATE_LAWS`, each shock has a volatility of its own.
    """

    def economy(p: Any) -> AffineModel:
        values = {n: getattr(p, "rho_pref" if tied and n == "vol_of_vol" else n) for n in NAMES}
        if is_number(values["psi"], 1):
            values["psi"] = NEARLY_ONE
        written = model.affine_model(Parameters(**values))
        if laws := {name: getattr(p, name) for name in SEPARATE_LAWS if name in p}:
            written = model.with_separate_volatilities(written, Parameters(**values), laws)
        return replace(
            written,
            observables={name: written.observables[name] for name in OBSERVABLES},
            measurement_errors=dict(zip(OBSERVABLES, noise**2, strict=True)),
        )

    return trace(Source(economy, model.__file__), free, fixed)


def agree(shortcut: Any, target: general.Target) -> bool:
    """Whether two log posteriors and their gradients are equal at draws from the prior."""
    if shortcut.size != target.size:
        return False
    rng, priors, gaps = np.random.default_rng(0), target.priors, []
    for _ in range(1000):
        point = 0.02 * rng.standard_normal(target.size)
        unconstrain(priors.table, priors.draw(rng), point)
        (fast, fast_slopes), (slow, slopes) = (t.log_posterior(point) for t in (shortcut, target))
        if np.isfinite(fast) or np.isfinite(slow):
            of_slopes = np.abs(fast_slopes - slopes).max() / (1 + 10 * np.abs(slopes).max())
            gaps.append(np.maximum(abs(fast - slow) / (1 + abs(slow)), of_slopes))
            if not gaps[-1] < _LARGEST_GAP:
                _log.info("The log posterior is %.6f by model.py, %.6f in closed form", slow, fast)
                return False
        if len(gaps) == _POINTS:
            break
    return not gaps or bool(np.median(gaps) < _USUAL_GAP)
