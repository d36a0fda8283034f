"""One chain of a posterior that may have separate modes: search, weigh, then draw each by mass.

NUTS does not cross between modes. So each draw picks a mode by its mass, and takes that mode's next
NUTS draw. Chains share nothing, and the convergence rule compares what they found.
"""

import logging
from collections.abc import Collection, Sequence

import numpy as np

from macrofin.inference.samplers.alone import Alone
from macrofin.inference.samplers.in_step import InStep
from macrofin.inference.samplers.interface import Draws, Nuts, Settings
from macrofin.inference.samplers.mode_search import search
from macrofin.inference.samplers.regions import Region

_log = logging.getLogger(__name__)


def nuts_for(start: Region, settings: Settings) -> Nuts:
    """The faster sampler at this density's width. docs/inference.md has the measurements."""
    density = start.target
    return InStep(settings) if density.width > 1 else Alone(settings, density.size)


def sample_modes(
    starts: Sequence[Region],
    settings: Settings,
    rng: np.random.Generator,
    head: int,
    keep: Collection[int] = (),
) -> tuple[list[Region], Draws]:
    """The regions, heaviest first and then those that the search left behind, and the draws.

    The statistic `mode` gives each draw's region.
    """
    nuts = nuts_for(starts[0], settings)
    regions, left_behind = search(list(starts), nuts, rng)
    modes = sorted(nuts.weigh(regions, rng), key=lambda mode: -mode.region.log_mass)

    # If no mass at all could be measured, the modes weigh alike, and the convergence rule fails.
    masses = np.nan_to_num([mode.region.log_mass for mode in modes])
    weights = np.exp(masses - masses.max())
    labels = rng.choice(len(modes), size=settings.draws, p=weights / weights.sum())
    chain = Draws(np.empty((settings.draws, head)), {}, {"mode": labels})
    for label, mode in enumerate(modes):
        _log.info("Mode %d: log mass %.2f (%.1f to %.1f; error %.2f)", label, *mode.region.mass)
        if len(places := np.flatnonzero(labels == label)):
            found = mode.draw(places, head, set(keep), rng)
            chain.heads[places] = found.heads
            chain.whole.update(found.whole)
            for name, values in found.stats.items():
                chain.stats.setdefault(name, np.zeros(len(labels), values.dtype))[places] = values
    _log.info(
        "Kept %d draws: %d divergent, %d at a wall, step size %.3g, %.0f gradients a transition",
        len(labels),
        *(chain.stats[name].sum() for name in ("diverging", "at_wall")),
        *(chain.stats[name].mean() for name in ("step_size", "n_steps")),
    )
    return [mode.region for mode in modes] + left_behind, chain
