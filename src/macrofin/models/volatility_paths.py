"""The volatility paths of a calibrated model, given the data. No closed form gives them."""

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.inference.arviz_import import rhat
from macrofin.inference.priors import PriorSet
from macrofin.inference.samplers.nuts import run_nuts
from macrofin.models.target import Target
from macrofin.models.tracing import TracedModel

_CHAINS, _WARMUP, _DRAWS = 4, 150, 100
_MOST_RHAT, _MOST_DIVERGING = 1.05, 0.01


def volatility_given(
    model: TracedModel, data: Floats, rng: np.random.Generator
) -> tuple[Floats, list[str]]:
    """Draws by NUTS, as (draws, processes, periods), and a warning if they have not converged."""
    target = Target(model, PriorSet.from_config({}), data)
    chains = [
        run_nuts(target.log_posterior, start, warmup=_WARMUP, draws=_DRAWS, rng=rng)
        for start in 0.1 * rng.standard_normal((_CHAINS, target.size))
    ]
    paths = np.array([[target.paths(point) for point in chain.draws] for chain in chains])
    worst = max(map(rhat, paths.reshape(_CHAINS, _DRAWS, -1).transpose(2, 0, 1)))
    diverging = np.mean([chain.stats["diverging"] for chain in chains])
    warning = (
        f"NOT CONVERGED: the draws of the volatility paths have an R-hat of {worst:.2f}, and "
        f"{diverging:.0%} of them diverged. The calibration may be far from the data."
    )
    converged = worst <= _MOST_RHAT and diverging <= _MOST_DIVERGING
    return np.concatenate(paths), [] if converged else [warning]
