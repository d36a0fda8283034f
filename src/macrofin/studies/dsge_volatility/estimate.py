"""One chain of a spec, by NUTS or by the paper's Gibbs sampler with tailored proposals.

The model is that of `model.py`. Its closed form is much faster, and is used where it agrees.
"""

import logging
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.config.specs import Sampler, Spec
from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.inference.chains import Chain
from macrofin.inference.engine import dispersed_start, kept_draws, sample
from macrofin.inference.samplers.tailored_blocks import sweep_blocks
from macrofin.inference.volatility.tailored_variances import sweep_noise
from macrofin.models import target as general
from macrofin.studies.dsge_volatility.sampler.target import Target
from macrofin.studies.dsge_volatility.sampler.variance_sweep import sweep_variances

NEEDS_CLOSED_FORM = (
    "The tailored sampler runs on the closed form in sampler/coefficients.py, which differs from "
    "dsge_volatility/model.py. Use NUTS, or bring the closed form up to date."
)
_log = logging.getLogger(__name__)


def sample_chain(spec: Spec, panel: pd.DataFrame, rng: np.random.Generator) -> Chain:
    """Parameters in Table 2's units, and thinned paths of `variance`: sigma[t]^2, in decimals."""
    if spec.sampler is None:
        raise ConfigError(f"Spec {spec.name} has no sampler.")
    target: Target | general.Target = (closed_form := Target.from_spec(spec, panel))
    if not closed_form.holds():
        if spec.sampler.method != "nuts":
            raise ConfigError(f"Spec {spec.name}: {NEEDS_CLOSED_FORM}")
        if not closed_form.has_separate_volatilities:
            _log.warning("model.py differs from its closed form, so the general solver takes over")
        target = closed_form.from_equations()

    kept = kept_draws(spec.sampler.draws)
    if spec.sampler.method == "nuts":
        chain, points, _ = sample(target, spec.sampler, rng)
        variances = np.array([_variances(target, point) for point in points[kept]])
    else:
        start = dispersed_start(target, rng, spec.sampler.warmup)
        points, variances, stats = _by_tailored_gibbs(closed_form, start, spec.sampler, rng)
        chain = Chain(dict(zip(target.priors.free, target.values(points.T), strict=True)), stats)
        variances = variances[kept, None]
    names = ("variance",) if isinstance(target, Target) else target.model.processes
    states = xr.Dataset(
        {name: (("draw", "quarter"), variances[:, j]) for j, name in enumerate(names)},
        coords={"draw": kept, "quarter": panel.index.rename("quarter")},
    )
    return replace(chain, states=states)


def gibbs_sweep(
    target: Target, point: Floats, variances: Floats, rng: np.random.Generator, new_block: float
) -> tuple[Floats, Floats, tuple[float, float]]:
    """Section 4's two steps: new parameters, new variances, and the share accepted of each."""
    point, moved = sweep_blocks(
        lambda trial: target.log_conditional(trial, variances), point, rng, new_block
    )
    updated = variances.copy()
    target.log_conditional(point, variances)
    accepted = sweep_variances(target.problem, updated, sweep_noise(target.periods, rng))
    return point, updated, (moved, accepted)


def _variances(target: Target | general.Target, point: Floats) -> Floats:
    return target.variances(point)[None] if isinstance(target, Target) else target.paths(point)


def _by_tailored_gibbs(
    target: Target, start: Floats, sampler: Sampler, rng: np.random.Generator
) -> tuple[Floats, Floats, dict[str, Any]]:
    point, variances = start[: len(target.priors.free)], target.variances(start)
    total, kept = sampler.warmup + sampler.draws, []
    for done in range(1, total + 1):
        sweep = gibbs_sweep(target, point, variances, rng, sampler.options["new_block"])
        point, variances, _ = sweep
        if done > sampler.warmup:
            kept.append(sweep)
        if done % max(total // 20, 1) == 0:
            _log.info("Tailored sampler %d/%d", done, total)
    points, paths, shares = map(np.array, zip(*kept, strict=True))
    return points, paths, {"acceptance_rate": shares[:, 0], "variance_acceptance": shares[:, 1]}
