"""A root finder that runs both in Python and inside a kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np


def first_crossing(
    function: Callable[[float, Any], float], low: float, high: float, step: float
) -> Callable[[Any], float]:
    """Make `find(context)`: the lowest x where `function(x, context)` rises through zero, or NaN.

    A scan in steps of `step` brackets it, and the Illinois method refines it. If `function` is
    compiled, `numba.njit` can compile `find`.
    """

    def find(context: Any) -> float:
        left, below = low, np.nan
        right, above = low, function(low, context)
        while not below < 0 <= above:
            if right >= high:
                return np.nan
            left, below = right, above
            right += step
            above = function(right, context)
        for _ in range(60):
            if above == 0 or abs(right - left) < 1e-13:
                break
            middle = right - above * (right - left) / (above - below)
            value = function(middle, context)
            if (value < 0) != (above < 0):
                left, below = right, above
            else:
                below *= 0.5
            right, above = middle, value
        return right

    return find
