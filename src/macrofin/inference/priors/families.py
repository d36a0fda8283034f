"""The two-parameter families of prior distributions, before any shift or truncation.

| Family             | (a, b)          | Density, up to a constant                  |
|--------------------|-----------------|--------------------------------------------|
| `normal`           | mean, sd        | exp(-(x - a)^2 / (2 b^2))                  |
| `lognormal`        | those of log x  | exp(-(log x - a)^2 / (2 b^2)) / x          |
| `gamma`            | shape, scale    | x^(a - 1) exp(-x / b)                      |
| `inverse_gamma`    | shape, scale    | x^(-a - 1) exp(-b / x)                     |
| `inverse_gamma_sd` | those of x^2    | x^(-2a - 1) exp(-b / x^2)                  |
| `beta`             | the two shapes  | x^(a - 1) (1 - x)^(b - 1)                  |
| `uniform`          | the two ends    | 1                                          |
| `weibull`          | shape, scale    | x^(a - 1) exp(-(x / b)^a)                  |

Priors are checked whenever the workflow starts, so this module imports only `scipy.special`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

Pair = tuple[float, float]

#: A family's number in the packed table that the kernels read.
NORMAL, LOGNORMAL, GAMMA, INVERSE_GAMMA, INVERSE_GAMMA_SD, BETA, UNIFORM, WEIBULL = range(8)


@dataclass(frozen=True)
class Family:
    """One family's formulas. Each takes (a, b) first, but for the two that return it."""

    code: int
    support: Pair
    log_kernel: Callable[[float, float, Any], Any]
    log_constant: Callable[[float, float], float]
    cdf: Callable[[float, float, Any], Any]
    quantile: Callable[[float, float, Any], Any]
    moments: Callable[[float, float], Pair]  # the mean and the standard deviation
    from_moments: Callable[[float, float], Pair]
    from_quantiles: Callable[[Pair, Pair], Pair]


def _shape_where(rising: Callable[[float], float], low: float = 1e-3, high: float = 1e12) -> float:
    """The root of an increasing function, by bisection in logs; an end if there is none."""
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return high


def _line_through(standard: Any, values: Any) -> Pair:
    """The location and scale that take two standard quantiles to `values`."""
    scale = (values[1] - values[0]) / (standard[1] - standard[0])
    return values[0] - scale * standard[0], scale


def _uniform_from_quantiles(levels: Pair, values: Pair) -> Pair:
    start, width = _line_through(levels, values)
    return start, start + width


def _gamma_from_quantiles(levels: Pair, values: Pair) -> Pair:
    def scale(shape: float) -> float:
        return float(values[1] / special.gammaincinv(shape, levels[1]))

    shape = _shape_where(lambda a: levels[0] - special.gammainc(a, values[0] / scale(a)))
    return shape, scale(shape)


def _inverse_gamma_from_quantiles(levels: Pair, values: Pair) -> Pair:
    shape, scale = _gamma_from_quantiles(
        (1 - levels[1], 1 - levels[0]), (1 / values[1], 1 / values[0])
    )
    return shape, 1 / scale


def _beta_from_quantiles(levels: Pair, values: Pair) -> Pair:
    def second(first: float) -> float:
        return float(special.btdtrib(first, levels[1], values[1]))

    first = _shape_where(lambda a: levels[0] - special.betainc(a, second(a), values[0]), high=1e9)
    return first, second(first)


def _weibull_from_quantiles(levels: Pair, values: Pair) -> Pair:
    log_scale, slope = _line_through(np.log(-np.log1p(-np.array(levels))), np.log(values))
    return 1 / slope, math.exp(log_scale)


def _with_spread(mean: float, relative_variance: float) -> Pair:
    return mean, mean * math.sqrt(max(relative_variance, 0))


def _inverse_gamma_sd_moments(a: float, b: float) -> Pair:
    mean = math.sqrt(b) / special.poch(a - 0.5, 0.5)
    return _with_spread(mean, b / (a - 1) / mean**2 - 1 if a > 1 else math.inf)


def _weibull_log_ratio(shape: float) -> float:
    """The log of E[x^2] / E[x]^2."""
    return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape)


def _weibull_from_moments(mean: float, sd: float) -> Pair:
    shape = _shape_where(lambda a: math.log1p((sd / mean) ** 2) - _weibull_log_ratio(a))
    return shape, mean / math.gamma(1 + 1 / shape)


def _lognormal_from_moments(mean: float, sd: float) -> Pair:
    variance = math.log1p((sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


def _inverse_gamma_from_moments(mean: float, sd: float) -> Pair:
    shape = 2 + (mean / sd) ** 2
    return shape, mean * (shape - 1)


def _inverse_gamma_sd_from_moments(mean: float, sd: float) -> Pair:
    """E[x^2] = b / (a - 1) and E[x] = sqrt(b) Gamma(a - 1/2) / Gamma(a)."""
    if sd > 1e6 * mean:  # The limit as a falls to one is then exact to twelve digits.
        return 1 + (mean / sd) ** 2 / math.pi, mean**2 / math.pi
    square = mean**2 + sd**2
    excess = _shape_where(
        lambda e: math.sqrt(square * e) / special.poch(e + 0.5, 0.5) - mean, low=1e-14
    )
    return 1 + excess, square * excess


def _beta_from_moments(mean: float, sd: float) -> Pair:
    size = mean * (1 - mean) / sd**2 - 1
    return mean * size, (1 - mean) * size


_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_POSITIVE = (0.0, math.inf)

FAMILIES = {
    "normal": Family(
        NORMAL,
        (-math.inf, math.inf),
        log_kernel=lambda a, b, x: -0.5 * ((x - a) / b) ** 2,
        log_constant=lambda a, b: -math.log(b) - _LOG_ROOT_TWO_PI,
        cdf=lambda a, b, x: special.ndtr((x - a) / b),
        quantile=lambda a, b, p: a + b * special.ndtri(p),
        moments=lambda a, b: (a, b),
        from_moments=lambda mean, sd: (mean, sd),
        from_quantiles=lambda p, q: _line_through(special.ndtri(p), q),
    ),
    "lognormal": Family(
        LOGNORMAL,
        _POSITIVE,
        log_kernel=lambda a, b, x: -0.5 * ((np.log(x) - a) / b) ** 2 - np.log(x),
        log_constant=lambda a, b: -math.log(b) - _LOG_ROOT_TWO_PI,
        cdf=lambda a, b, x: special.ndtr((np.log(x) - a) / b),
        quantile=lambda a, b, p: np.exp(a + b * special.ndtri(p)),
        moments=lambda a, b: _with_spread(math.exp(a + b**2 / 2), math.expm1(b**2)),
        from_moments=_lognormal_from_moments,
        from_quantiles=lambda p, q: _line_through(special.ndtri(p), np.log(q)),
    ),
    "gamma": Family(
        GAMMA,
        _POSITIVE,
        log_kernel=lambda a, b, x: (a - 1) * np.log(x) - x / b,
        log_constant=lambda a, b: -math.lgamma(a) - a * math.log(b),
        cdf=lambda a, b, x: special.gammainc(a, x / b),
        quantile=lambda a, b, p: b * special.gammaincinv(a, p),
        moments=lambda a, b: _with_spread(a * b, 1 / a),
        from_moments=lambda mean, sd: ((mean / sd) ** 2, sd**2 / mean),
        from_quantiles=_gamma_from_quantiles,
    ),
    "inverse_gamma": Family(
        INVERSE_GAMMA,
        _POSITIVE,
        log_kernel=lambda a, b, x: -(a + 1) * np.log(x) - b / x,
        log_constant=lambda a, b: a * math.log(b) - math.lgamma(a),
        cdf=lambda a, b, x: special.gammaincc(a, b / x),
        quantile=lambda a, b, p: b / special.gammainccinv(a, p),
        moments=lambda a, b: _with_spread(b / (a - 1), 1 / (a - 2) if a > 2 else math.inf),
        from_moments=_inverse_gamma_from_moments,
        from_quantiles=_inverse_gamma_from_quantiles,
    ),
    "inverse_gamma_sd": Family(
        INVERSE_GAMMA_SD,
        _POSITIVE,
        log_kernel=lambda a, b, x: -(2 * a + 1) * np.log(x) - b / x**2,
        log_constant=lambda a, b: math.log(2) + a * math.log(b) - math.lgamma(a),
        cdf=lambda a, b, x: special.gammaincc(a, b / x**2),
        quantile=lambda a, b, p: np.sqrt(b / special.gammainccinv(a, p)),
        moments=_inverse_gamma_sd_moments,
        from_moments=_inverse_gamma_sd_from_moments,
        from_quantiles=lambda p, q: _inverse_gamma_from_quantiles(p, (q[0] ** 2, q[1] ** 2)),
    ),
    "beta": Family(
        BETA,
        (0.0, 1.0),
        log_kernel=lambda a, b, x: (a - 1) * np.log(x) + (b - 1) * np.log1p(-x),
        log_constant=lambda a, b: -float(special.betaln(a, b)),
        cdf=special.betainc,
        quantile=special.betaincinv,
        moments=lambda a, b: _with_spread(a / (a + b), b / a / (a + b + 1)),
        from_moments=_beta_from_moments,
        from_quantiles=_beta_from_quantiles,
    ),
    "uniform": Family(
        UNIFORM,
        (-math.inf, math.inf),
        log_kernel=lambda a, b, x: np.zeros_like(x),
        log_constant=lambda a, b: -math.log(b - a),
        cdf=lambda a, b, x: np.clip((x - a) / (b - a), 0, 1),
        quantile=lambda a, b, p: a + (b - a) * p,
        moments=lambda a, b: ((a + b) / 2, (b - a) / math.sqrt(12)),
        from_moments=lambda mean, sd: (mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd),
        from_quantiles=_uniform_from_quantiles,
    ),
    "weibull": Family(
        WEIBULL,
        _POSITIVE,
        log_kernel=lambda a, b, x: (a - 1) * np.log(x / b) - (x / b) ** a,
        log_constant=lambda a, b: math.log(a / b),
        cdf=lambda a, b, x: -np.expm1(-((x / b) ** a)),
        quantile=lambda a, b, p: b * (-np.log1p(-p)) ** (1 / a),
        moments=lambda a, b: _with_spread(
            b * math.gamma(1 + 1 / a), math.expm1(_weibull_log_ratio(a))
        ),
        from_moments=_weibull_from_moments,
        from_quantiles=_weibull_from_quantiles,
    ),
}
