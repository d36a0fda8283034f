"""A root finder that runs both in Python and inside a kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np


def first_crossing(
    function: Callable[[float, Any], float], low: float, high: float, step: float
) -> Callable[[Any], float]:
    """Make `find(context)`: the lowest x where `function(x, context)` rises through zero, or NaN.

    A scan in steps of `step` brackets it, and the Illinois method refines it. Two roots that are
    about to merge can hide between scan points, so the scan climbs every hump that it passes.
    If `function` is compiled, `numba.njit` can compile `find`.
    """

    def find(context: Any) -> float:
        earlier, below, above = np.nan, np.nan, function(low, context)
        left, right = low, low
        while not below < 0 <= above:
            if earlier < below < 0 and above <= below:
                peak, height, width = left, below, 0.5 * step
                while height < 0 and width > 1e-9:
                    for trial in (peak - width, peak + width):
                        value = function(trial, context)
                        if value > height:
                            peak, height = trial, value
                    width *= 0.5
                if height >= 0:
                    left, below, right, above = left - step, earlier, peak, height
                    break
            if right >= high:
                return np.nan
            left, earlier, below = right, below, above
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
