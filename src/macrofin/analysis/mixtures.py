"""Quantiles of an equal mixture of normals, which is what a forecast is over posterior draws."""

import numpy as np
from scipy.special import ndtr, ndtri

from macrofin.core.arrays import Floats

_STEPS, _NEWTON_STEPS, _TOLERANCE = 60, 10, 1e-7


def mixture_quantile(means: Floats, sds: Floats, probability: float) -> Floats:
    """For each column of (components, cells) arrays, by Newton's method within a bracket."""
    own = means + ndtri(probability) * sds
    low, high = own.min(axis=0), own.max(axis=0)
    spread = np.sqrt((sds**2).mean(axis=0) + means.var(axis=0))
    found = np.clip(means.mean(axis=0) + ndtri(probability) * spread, low, high)
    cells = np.flatnonzero(high - low > _TOLERANCE * spread)
    for step in range(_STEPS):
        if not len(cells):
            break
        x, scales = found[cells], np.maximum(sds[:, cells], 1e-12 * spread[cells] + 1e-300)
        z = (x - means[:, cells]) / scales
        excess = ndtr(z).mean(axis=0) - probability
        low[cells] = np.where(excess < 0, x, low[cells])
        high[cells] = np.where(excess < 0, high[cells], x)
        with np.errstate(all="ignore"):
            moved = x - excess * np.sqrt(2 * np.pi) / (np.exp(-0.5 * z * z) / scales).mean(axis=0)
        # Between far-apart components Newton's method can cycle, so bisection takes over.
        inside = (moved >= low[cells]) & (moved <= high[cells]) & (step < _NEWTON_STEPS)
        found[cells] = np.where(inside, moved, 0.5 * (low[cells] + high[cells]))
        # Near the root, Newton's next step would be about the square of this one.
        near = inside & (np.abs(excess) < np.sqrt(_TOLERANCE))
        enough = np.where(near, np.sqrt(_TOLERANCE), _TOLERANCE) * spread[cells]
        cells = cells[np.abs(found[cells] - x) > enough]
    return found
