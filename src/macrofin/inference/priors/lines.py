"""From a line of configuration to a family, its two parameters, its bounds and its range.

Quantiles describe the prior as it is used, after truncation. A mean and sd, or a family's own
parameters, describe the family before truncation. `from` and `to` move the ends of the family's
range, so that a beta may lie on (-1, 1) and a gamma above one; a mean and quantiles are still those
of the parameter itself. Errors here give only the cause; `parse_prior` adds the parameter's name.
"""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.inference.priors.families import FAMILIES, Family, Pair

_DISTRIBUTIONS = (*FAMILIES, "truncated_normal")
_OWN_PARAMETERS = {
    "gamma": ("shape", "scale"),
    "inverse_gamma": ("shape", "scale"),
    "inverse_gamma_sd": ("nu", "s"),
    "weibull": ("shape", "scale"),
}
_INFINITE = (("sd", math.inf), ("lower", -math.inf), ("upper", math.inf))
_QUANTILE_KEY = re.compile(r"q\d{2,4}")
#: Below this share of the family between the bounds, differences of its cdf lose their digits.
_SMALLEST_MASS = 1e-9


class _Support(NamedTuple):
    """A prior's range before truncation. It is `shift` plus `width` times its family's."""

    low: float
    high: float

    @property
    def shift(self) -> float:
        return self.low if math.isfinite(self.low) else 0.0

    @property
    def width(self) -> float:
        return self.high - self.low if math.isfinite(self.high) else 1.0

    def standard(self, pair: Pair) -> Pair:
        """Two values of the parameter, on the family's own scale."""
        return (pair[0] - self.shift) / self.width, (pair[1] - self.shift) / self.width


def number(key: str, value: Any) -> float:
    """`value` as a finite float."""
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]+[eE][-+]?\d+", value):
        raise ConfigError(
            f"{key} is the text {value!r}: YAML needs a point and a signed exponent, as in 1.0e-3"
        )
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ConfigError(f"{key} must be a finite number, not {value!r}")
    return float(value)


def suggestion(word: object, valid: Iterable[str]) -> str:
    """The nearest valid word, or else all of them."""
    choices = list(valid)
    nearest = difflib.get_close_matches(str(word).lower(), choices, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(choices)}"


def resolve(line: Mapping[str, Any]) -> tuple[str, float, float, float, float, float, float]:
    """The (family, a, b, lower, upper, shift, width) that a line with a `dist` describes."""
    name, given = _numbers(line)
    family, own = FAMILIES[name], _OWN_PARAMETERS.get(name, ())
    lower, upper = given.pop("lower", -math.inf), given.pop("upper", math.inf)
    support = _support(family, given.pop("from", None), given.pop("to", None), (lower, upper))
    lower, upper = max(lower, support.low), min(upper, support.high)
    if lower >= upper:
        raise ConfigError(f"no value of {line['dist']} lies between lower and upper")

    with np.errstate(all="ignore"):
        if name == "uniform" and not given and math.isfinite(upper - lower):
            a, b = lower, upper
        elif set(given) == {"mean", "sd"}:
            a, b = _by_moments(name, given["mean"], given["sd"], support)
        elif own and set(given) == set(own):
            a, b = _by_own_parameters(own, given)
        elif len(given) == 2 and all(_QUANTILE_KEY.fullmatch(key) for key in given):
            a, b = _by_quantiles(name, given, (lower, upper), support)
        else:
            ways = ["two quantiles (q05 and q95)", "mean and sd"]
            ways += [" and ".join(own)] if own else ["lower and upper"] * (name == "uniform")
            raise ConfigError(
                f"give {', or '.join(ways)}; found {', '.join(given) or 'none of these'}"
            )
        if name == "uniform":
            lower, upper = max(lower, a), min(upper, b)
        ends = np.array(support.standard((lower, upper)))
        if not np.diff(family.cdf(a, b, ends))[0] > _SMALLEST_MASS:
            raise ConfigError(f"this {line['dist']} has next to no mass between lower and upper")
    return name, float(a), float(b), float(lower), float(upper), support.shift, support.width


def _numbers(line: Mapping[str, Any]) -> tuple[str, dict[str, float]]:
    """The family's name, and the line's other entries."""
    dist = line.get("dist")
    if dist not in _DISTRIBUTIONS:
        problem = "it needs `dist` or `fixed`" if dist is None else f"unknown dist {dist!r}"
        raise ConfigError(f"{problem}; {suggestion(dist, _DISTRIBUTIONS)}")
    name = "normal" if dist == "truncated_normal" else dist
    ends = zip(("from", "to"), FAMILIES[name].support, strict=True)
    movable = [key for key, end in ends if math.isfinite(end)]
    keys = ("q05", "q95", "mean", "sd", "lower", "upper", *movable, *_OWN_PARAMETERS.get(name, ()))
    for key in line:
        if key not in ("dist", *keys) and not _QUANTILE_KEY.fullmatch(str(key)):
            raise ConfigError(f"unknown key {key!r} for {dist}; {suggestion(key, keys)}")
    if dist == "truncated_normal" and not {"lower", "upper"} & set(line):
        raise ConfigError("truncated_normal needs `lower`, `upper` or both")
    return name, {
        key: value if (key, value) in _INFINITE else number(key, value)
        for key, value in line.items()
        if key != "dist"
    }


def _support(family: Family, start: float | None, end: float | None, bounds: Pair) -> _Support:
    """Bounds that reach beyond the family's own range cannot truncate it, so they move it."""
    low, high = family.support
    lower, upper = (bound if math.isfinite(bound) else None for bound in bounds)
    beyond = (lower is not None and lower < low) or (upper is not None and upper > high)
    if beyond and start is None and end is None:
        start, end = lower, upper if math.isfinite(high) else None
    low, high = low if start is None else start, high if end is None else end
    if low >= high:
        raise ConfigError(f"no value lies in the range from {low:g} to {high:g}")
    return _Support(low, high)


def _by_moments(name: str, mean: float, sd: float, support: _Support) -> Pair:
    (low, high), family = support, FAMILIES[name]
    if sd <= 0:
        raise ConfigError(f"sd must be positive, not {sd:g}")
    if math.isinf(sd) and not name.startswith("inverse_gamma"):
        raise ConfigError(f"only an inverse gamma can have an infinite sd, and not a {name}")
    if not low < mean < high:
        raise ConfigError(f"the mean of {name} must lie in ({low:g}, {high:g}), not at {mean:g}")
    if name == "beta" and sd >= (largest := math.sqrt((mean - low) * (high - mean))):
        raise ConfigError(f"a beta with mean {mean:g} has sd below {largest:.4g}, not {sd:g}")
    asked = (mean - support.shift) / support.width, sd / support.width
    fitted = family.from_moments(*asked)
    if not _same_moments(asked, family.moments(*fitted)):
        raise ConfigError(f"no {name} with mean {mean:g} and sd {sd:g} can be computed accurately")
    return fitted


def _same_moments(asked: Pair, found: Pair) -> bool:
    """An sd of a million times the mean or more cannot be told from an infinite one."""
    (mean, sd), (found_mean, found_sd) = asked, found
    same_mean = math.isclose(mean, found_mean, rel_tol=1e-6, abs_tol=1e-12 * min(sd, 1))
    return same_mean and math.isclose(mean / sd, mean / found_sd, rel_tol=1e-3, abs_tol=1e-6)


def _by_own_parameters(keys: tuple[str, ...], given: dict[str, float]) -> Pair:
    first, second = (given[key] for key in keys)
    if min(first, second) <= 0:
        raise ConfigError(f"{' and '.join(keys)} must be positive")
    # Zellner's form: p(x) is proportional to x^(-nu - 1) exp(-nu s^2 / (2 x^2)).
    return (first / 2, first * second**2 / 2) if keys == ("nu", "s") else (first, second)


def _by_quantiles(name: str, given: dict[str, float], bounds: Pair, support: _Support) -> Pair:
    (p1, low_key), (p2, high_key) = sorted((float(f"0.{key[1:]}"), key) for key in given)
    levels, values = (p1, p2), (given[low_key], given[high_key])
    if not 0 < p1 < p2 or "q100" in given:
        raise ConfigError("quantiles need two different levels between q001 and q999")
    if values[0] >= values[1]:
        raise ConfigError(f"{low_key} ({values[0]:g}) must be below {high_key} ({values[1]:g})")
    for key, value in given.items():
        if not bounds[0] < value < bounds[1]:
            raise ConfigError(
                f"{key} ({value:g}) must lie strictly between {bounds[0]:g} and {bounds[1]:g}"
            )
    family, points = FAMILIES[name], support.standard(values)
    start = family.from_quantiles(levels, points)
    fitted = _refit_within(family, start, levels, points, support.standard(bounds))
    if fitted is None:
        raise ConfigError(
            f"no {name} on ({bounds[0]:g}, {bounds[1]:g}) has "
            f"{low_key} = {values[0]:g} and {high_key} = {values[1]:g}"
        )
    return fitted


def _refit_within(
    family: Family, start: Pair, levels: Pair, values: Pair, bounds: Pair
) -> Pair | None:
    """Move (a, b) by damped Newton steps until the truncated family has the quantiles."""
    points = np.array([bounds[0], *values, bounds[1]])

    def miss(pair: Floats) -> Floats:
        cdf = family.cdf(pair[0], pair[1], points)
        mass = cdf[3] - cdf[0]
        return (cdf[1:3] - cdf[0]) / mass - levels if mass > _SMALLEST_MASS else np.full(2, np.nan)

    pair = np.array(start, dtype=float)
    for _ in range(200):
        error = miss(pair)
        if np.abs(error).max() < 1e-8:
            return pair[0], pair[1]
        steps = 1e-6 * (np.abs(pair) + abs(pair[1]) * np.array([1e-3, 0]))
        slopes = np.column_stack([miss(pair + s) - miss(pair - s) for s in np.diag(steps)])
        if not np.isfinite(slopes).all() or np.linalg.det(slopes) == 0:
            return None
        move = -2 * steps * np.linalg.solve(slopes, error)
        trials = (pair + move / 2**halvings for halvings in range(30))
        better = next((t for t in trials if np.hypot(*miss(t)) < np.hypot(*error)), None)
        if better is None:
            return None
        pair = better
    return None
