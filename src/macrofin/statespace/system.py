"""The linear Gaussian system that the filters and smoothers take.

In period t = 0, ..., T - 1, with p observables y, n states s and m independent shocks e,

    [y_t; s_t] = intercepts[t] + loadings[regimes[t]] @ [s_{t-1}; e_t],   Var e_t = variances[t],

and s_{-1} is normal. Observables may load on the lagged state and on the shocks that move the
state, so neither has to be carried as a state. A measurement error is one more shock.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats, Ints


class System(NamedTuple):
    """A system's arrays, all contiguous. A gradient has the same shape, and is a `System` too."""

    loadings: Floats  # (regimes, p + n, n + m)
    regimes: Ints  # (T,)
    intercepts: Floats  # (T, p + n)
    variances: Floats  # (T, m)
    initial_mean: Floats  # (n,)
    initial_covariance: Floats  # (n, n)


def zeros_like(system: System) -> System:
    """Room for the gradient of `system`."""
    return System(*(np.zeros_like(array) for array in system))  # type: ignore[arg-type]


def weighted_sum(gradients: Sequence[System], weights: Sequence[float]) -> System:
    """Of gradients. One for fewer periods counts for the first of them."""
    total = zeros_like(gradients[0])._replace(regimes=gradients[0].regimes)
    for gradient, weight in zip(gradients, weights, strict=True):
        for name in System._fields:
            if name != "regimes":
                part = getattr(gradient, name)
                getattr(total, name)[: len(part)] += weight * part
    return total
