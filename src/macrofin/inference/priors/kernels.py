"""Compiled prior densities, and the map from the real line to each prior's support.

`table` is `PriorSet.table`. Each loop runs over its rows, so the vectors may be longer than it.
A sampler's log density calls `constrain`, then `log_prior`, adds the likelihood and its gradient
by the values, and ends with `pull_back`.
"""

import math

from macrofin.compiler.kernels import kernel
from macrofin.core.arrays import Floats
from macrofin.inference.priors.families import (
    BETA,
    GAMMA,
    INVERSE_GAMMA,
    INVERSE_GAMMA_SD,
    LOGNORMAL,
    NORMAL,
    WEIBULL,
)

_FAMILY, _A, _B, LOWER, UPPER, _LOG_CONSTANT, _SHIFT, _WIDTH = range(8)
_BELOW_ONE = 1.0 - 2.0**-53


@kernel
def log_prior(table: Floats, values: Floats, gradient: Floats) -> float:
    """The normalised log prior density, minus infinity off its support. Overwrites `gradient`."""
    total = 0.0
    for i in range(table.shape[0]):
        family, a, b = table[i, _FAMILY], table[i, _A], table[i, _B]
        x = (values[i] - table[i, _SHIFT]) / table[i, _WIDTH]
        density, slope = 0.0, 0.0
        if not table[i, LOWER] < values[i] < table[i, UPPER]:
            density = -math.inf
        elif family == NORMAL:
            z = (x - a) / b
            density, slope = -0.5 * z * z, -z / b
        elif family == LOGNORMAL:
            z = (math.log(x) - a) / b
            density, slope = -0.5 * z * z - math.log(x), -(z / b + 1.0) / x
        elif family == GAMMA:
            density, slope = (a - 1.0) * math.log(x) - x / b, (a - 1.0) / x - 1.0 / b
        elif family == INVERSE_GAMMA:
            density, slope = -(a + 1.0) * math.log(x) - b / x, (b / x - a - 1.0) / x
        elif family == INVERSE_GAMMA_SD:
            density = -(2.0 * a + 1.0) * math.log(x) - b / (x * x)
            slope = (2.0 * b / (x * x) - 2.0 * a - 1.0) / x
        elif family == BETA:
            x = min(x, _BELOW_ONE)  # The division by the width may have rounded it up.
            density = (a - 1.0) * math.log(x) + (b - 1.0) * math.log1p(-x)
            slope = (a - 1.0) / x - (b - 1.0) / (1.0 - x)
        elif family == WEIBULL:
            log_ratio = math.log(x / b)
            power = math.exp(a * log_ratio)
            density, slope = (a - 1.0) * log_ratio - power, (a - 1.0 - a * power) / x
        total += density + table[i, _LOG_CONSTANT]
        gradient[i] = slope / table[i, _WIDTH]
    return total


@kernel
def constrain(table: Floats, unconstrained: Floats, values: Floats, slopes: Floats) -> float:
    """Fill `values` and their derivatives by `unconstrained`; return the log Jacobian.

    The map is the identity without bounds, an exponential distance from one bound, and a
    logistic between two.
    """
    log_jacobian = 0.0
    for i in range(table.shape[0]):
        lower, upper, u = table[i, LOWER], table[i, UPPER], unconstrained[i]
        if lower > -math.inf and upper < math.inf:
            # Measured from the nearer bound, so that a persistence close to one keeps its digits.
            odds = math.exp(-abs(u))
            gap = (upper - lower) * odds / (1.0 + odds)
            values[i] = upper - gap if u > 0.0 else lower + gap
            slopes[i] = gap / (1.0 + odds)
        elif lower > -math.inf:
            slopes[i] = math.exp(u)
            values[i] = lower + slopes[i]
        elif upper < math.inf:
            slopes[i] = math.exp(-u)
            values[i] = upper - slopes[i]
        else:
            values[i], slopes[i] = u, 1.0
        log_jacobian += math.log(slopes[i])
    return log_jacobian


@kernel
def pull_back(table: Floats, unconstrained: Floats, slopes: Floats, gradient: Floats) -> None:
    """Turn a gradient by the values into one by `unconstrained`, and add the log Jacobian's."""
    for i in range(table.shape[0]):
        below, above = table[i, LOWER] > -math.inf, table[i, UPPER] < math.inf
        gradient[i] *= slopes[i]
        if below and above:
            gradient[i] -= math.tanh(0.5 * unconstrained[i])
        elif below:
            gradient[i] += 1.0
        elif above:
            gradient[i] -= 1.0


@kernel
def unconstrain(table: Floats, values: Floats, unconstrained: Floats) -> None:
    """Fill `unconstrained` with the point that `constrain` takes to `values`."""
    for i in range(table.shape[0]):
        lower, upper, x = table[i, LOWER], table[i, UPPER], values[i]
        if lower > -math.inf and upper < math.inf:
            unconstrained[i] = math.log((x - lower) / (upper - x))
        elif lower > -math.inf:
            unconstrained[i] = math.log(x - lower)
        elif upper < math.inf:
            unconstrained[i] = -math.log(upper - x)
        else:
            unconstrained[i] = x
