"""From prior lines to the sampler's conjugate priors.

Priors apply to series divided by their sample standard deviations, so they do not depend on units.
"""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from macrofin.core.errors import ConfigError
from macrofin.inference.priors import Fixed, parse_prior
from macrofin.inference.volatility.log_variance import VolatilityPrior
from macrofin.studies.slow_consumption.sampler.state import InverseGamma, Priors

#: What applies to a name that no line sets. config/priors/slow_consumption.yaml gives the reasons.
DEFAULT_LINES: dict[str, dict[str, Any]] = {
    "coefficient_variance": {"fixed": 1e4},
    "loading_variance": {"fixed": 1e4},
    "error_variance": {"dist": "inverse_gamma", "shape": 1e-3, "scale": 1e-6},
    "volatility_loading_variance": {"dist": "inverse_gamma", "shape": 1.0, "scale": 0.5},
    "log_variance_level": {"dist": "normal", "mean": 0.0, "sd": 10.0},
    "volatility_persistence": {"dist": "uniform", "lower": 0.0, "upper": 1.0},
    "volatility_innovation_variance": {"dist": "inverse_gamma", "shape": 2.5, "scale": 0.025},
    "variance_price": {"dist": "normal", "mean": 0.0, "sd": 0.25},
    "leverage": {"dist": "uniform", "lower": -1.0, "upper": 1.0},
    "log_variance_sd": {"dist": "gamma", "mean": 1.0, "sd": 0.5},
    "portfolio_variance": {"dist": "inverse_gamma", "shape": 4.0, "scale": 0.03},
    "covariance_degrees": {"fixed": 2.0},
    "covariance_scale": {"dist": "gamma", "mean": 1.0, "sd": 1.0},
}
_SUPPORT = {"normal": (-math.inf, math.inf), "beta": (0, 1)}
_SUPPORT |= dict.fromkeys(("inverse_gamma", "gamma"), (0, math.inf))


class PricePriors(NamedTuple):
    """What `full_covariance` adds. A gamma is its shape and scale, and a uniform its ends."""

    #: Of the prices of the factor's variance and the residuals'; zero for one that is unpriced.
    price_sds: tuple[float, float]
    leverage: tuple[float, float]
    log_variance_sd: tuple[float, float]
    portfolio_variance: InverseGamma
    #: The Wishart's degrees of freedom less the size of the covariance.
    covariance_degrees: float
    covariance_scale: tuple[float, float]


def sampler_priors(lines: Mapping[str, Any]) -> Priors:
    """The priors that `lines` give, by name; refuses a family that the sampler cannot use."""
    for name in lines.keys() - DEFAULT_LINES.keys():
        raise ConfigError(f"{name} is not a prior of this model: use {', '.join(DEFAULT_LINES)}")
    read = partial(_read, lines)
    return Priors(
        coefficient_variance=read("coefficient_variance", "fixed")[1],
        loading_variance=InverseGamma(*read("loading_variance", "fixed", "inverse_gamma")),
        volatility_loading_variance=InverseGamma(
            *read("volatility_loading_variance", "fixed", "inverse_gamma")
        ),
        error_variance=InverseGamma(*read("error_variance", "inverse_gamma")),
        volatility=VolatilityPrior(
            *read("log_variance_level", "normal"),
            *read("volatility_persistence", "beta"),
            *read("volatility_innovation_variance", "inverse_gamma"),
        ),
    )


def price_priors(lines: Mapping[str, Any], priced: tuple[bool, bool]) -> PricePriors:
    mean, price_sd = _read(lines, "variance_price", "normal")
    if mean != 0:
        raise ConfigError("prior of variance_price: the Bayes factor needs a mean of zero")
    prior = parse_prior("leverage", lines.get("leverage", DEFAULT_LINES["leverage"]))
    if isinstance(prior, Fixed) and abs(prior.value) < 1:
        ends = float(prior.value), float(prior.value)
    elif (
        not isinstance(prior, Fixed)
        and prior.family == "uniform"
        and -1 <= prior.lower < prior.upper <= 1
    ):
        ends = float(prior.lower), float(prior.upper)
    else:
        raise ConfigError(
            "prior of leverage: the Gibbs sampler needs a fixed value or a uniform within (-1, 1)"
        )
    return PricePriors(
        price_sds=(price_sd * priced[0], price_sd * priced[1]),
        leverage=ends,
        log_variance_sd=_read(lines, "log_variance_sd", "gamma"),
        portfolio_variance=InverseGamma(*_read(lines, "portfolio_variance", "inverse_gamma")),
        covariance_degrees=_read(lines, "covariance_degrees", "fixed")[1],
        covariance_scale=_read(lines, "covariance_scale", "gamma"),
    )


def _read(lines: Mapping[str, Any], name: str, *families: str) -> tuple[float, float]:
    prior = parse_prior(name, lines.get(name, DEFAULT_LINES[name]))
    if isinstance(prior, Fixed):
        if "fixed" in families and prior.value > 0:
            return 0.0, prior.value
    elif (prior.shift, prior.width) != (0, 1):
        raise ConfigError(f"prior of {name}: the Gibbs sampler takes no shifted or stretched prior")
    elif prior.family == "uniform":
        if "beta" in families and (prior.lower, prior.upper) == (0, 1):
            return 1.0, 1.0
    elif prior.family in families and (prior.lower, prior.upper) == _SUPPORT[prior.family]:
        return float(prior.a), float(prior.b)
    words = {"fixed": "a positive fixed value", "beta": "a beta, or a uniform on (0, 1)"}
    allowed = " or ".join(words.get(f, f"an untruncated {f}") for f in families)
    raise ConfigError(f"prior of {name}: the Gibbs sampler needs {allowed}")
