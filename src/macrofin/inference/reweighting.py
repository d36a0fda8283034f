"""The posterior under changed priors, from stored draws, by Pareto-smoothed importance sampling.

The likelihood cancels, so a draw's weight is the new prior density over the old. The smoothing and
its diagnostic k-hat are ArviZ's (Vehtari, Simpson, Gelman, Yao and Gabry 2024). A weighted
estimate errs by the mean of its influence, w (h - E h), over the chains. So its Monte Carlo error
is that of an ordinary mean of correlated draws.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.inference.arviz_import import mcse, psislw
from macrofin.inference.chains import Estimate
from macrofin.inference.posterior import Posterior
from macrofin.inference.priors import Fixed, Prior, parse_prior
from macrofin.inference.priors.lines import suggestion

MAX_K_HAT = 0.7
MIN_EFFECTIVE_DRAWS = 100
#: The fewest effective draws beyond the new 5% or 95% point of a parameter whose prior changes.
MIN_TAIL_DRAWS = 10
#: The most that a new prior may put where the old one, and so the draws, never go.
MAX_UNSEEN_MASS = 0.001
#: The most that the new posterior may put in modes that have under `MIN_TAIL_DRAWS` draws.
MAX_UNSEEN_MODES = 0.01
_LEVELS = {"q05": 0.05, "median": 0.5, "q95": 0.95}


class NeedsRerun(ConfigError):
    """No weights can turn the stored draws into draws under this prior."""


@dataclass(frozen=True)
class Weights:
    """What turns stored draws into draws under new priors, and every reason not to trust it.

    `weights` sum to one and match the rows of `Posterior.draws()`. `k_hat` is minus infinity if all
    positive weights are equal. `effective_draws` allows for the weights and for autocorrelation.
    `log_bayes_factor` is the new log marginal likelihood less the old.
    """

    weights: Floats
    k_hat: float
    effective_draws: float
    doubts: tuple[str, ...]
    log_bayes_factor: Estimate

    @property
    def reliable(self) -> bool:
        return not self.doubts


@dataclass(frozen=True)
class Reweighting(Weights):
    """Summaries by parameter, and the Monte Carlo standard `errors` of the new ones."""

    old: pd.DataFrame
    new: pd.DataFrame
    errors: pd.DataFrame


def reweight(posterior: Posterior, lines: Mapping[str, Any]) -> Reweighting:
    """Replace some priors by `lines`, which are written as in the configuration."""
    found, draws = weigh(posterior, lines), posterior.draws()[list(posterior.parameters)]
    doubts = found.doubts
    if not posterior.converged:
        doubts += (f"the stored chains have not converged ({'; '.join(posterior.shortfalls)})",)
    return Reweighting(
        **vars(replace(found, doubts=doubts)),
        old=weighted_summary(draws, np.ones(len(draws))),
        new=weighted_summary(draws, found.weights),
        errors=monte_carlo_errors(draws, found.weights, posterior.parameters.sizes["chain"]),
    )


def weigh(posterior: Posterior, lines: Mapping[str, Any]) -> Weights:
    """The weights alone. Their doubts leave aside whether the chains have converged."""
    if not lines:
        raise ConfigError("name at least one prior to change")
    priors = {name: _old_and_new(posterior, name, line) for name, line in lines.items()}
    draws = posterior.draws()
    log_ratio = _log_ratio(priors, draws)
    kept = np.isfinite(log_ratio)
    if not kept.any():
        raise NeedsRerun("no stored draw lies within the new prior's bounds")

    efficiency = np.fmin(posterior.diagnostics["ess_bulk"][list(lines)].min() / len(draws), 1.0)
    weights = np.zeros(len(draws))
    weights[kept], k_hat = _smooth(log_ratio[kept], float(efficiency))
    effective_draws = float(efficiency / (weights @ weights))
    doubts = [*_unseen_mass(priors), *_unseen_modes(priors, posterior)]
    if not k_hat <= MAX_K_HAT:
        doubts.append(f"k-hat is {k_hat:.2f}, above {MAX_K_HAT}")
    # Short chains are no fault of the weights, as long as these keep half of what there was.
    if effective_draws < min(MIN_EFFECTIVE_DRAWS, efficiency * len(draws) / 2):
        doubts.append(f"fewer than {MIN_EFFECTIVE_DRAWS} effective draws remain")
    doubts += _thin_tails(draws[list(lines)], weights, efficiency)

    largest = log_ratio[kept].max()
    ratios = np.where(kept, np.exp(log_ratio - largest), 0.0)
    error = _error_of_mean(ratios / ratios.mean(), posterior.parameters.sizes["chain"])
    factor = Estimate(float(largest + math.log(ratios.mean())), error)
    return Weights(weights, k_hat, effective_draws, tuple(doubts), factor)


def weighted_summary(draws: pd.DataFrame, weights: Floats) -> pd.DataFrame:
    """A row for each column of `draws`: its mean, sd, q05, median and q95."""
    values = draws.to_numpy(dtype=float)
    mean = np.average(values, axis=0, weights=weights)
    sd = np.sqrt(np.average((values - mean) ** 2, axis=0, weights=weights))
    points = dict(zip(_LEVELS, _quantiles(values, [*_LEVELS.values()], weights), strict=True))
    return pd.DataFrame({"mean": mean, "sd": sd, **points}, index=draws.columns)


def monte_carlo_errors(draws: pd.DataFrame, weights: Floats, chains: int) -> pd.DataFrame:
    """The standard errors of that mean and those quantiles. `draws` go chain after chain.

    They are missing where a handful of draws hold the weight, since those cannot measure them.
    """
    relative, rows = weights / weights.mean(), []
    if len(weights) / np.mean(relative**2) < MIN_TAIL_DRAWS:
        return pd.DataFrame(np.nan, draws.columns, ["mean", *_LEVELS])
    for values in draws.to_numpy(dtype=float).T:
        row = {"mean": _error_of_mean(relative * (values - np.mean(relative * values)), chains)}
        order = np.argsort(values)
        levels = (np.cumsum(relative[order]) - relative[order] / 2) / len(values)
        for key, level in _LEVELS.items():
            side = np.sign(values - _quantiles(values, level, weights)) / 2
            error = _error_of_mean(relative * (side - np.mean(relative * side)), chains)
            # The quantiles two errors of the level either way span four errors of the quantile.
            ends = np.interp([level - 2 * error, level + 2 * error], levels, values[order])
            row[key] = np.ptp(ends) / 4
        rows.append(row)
    return pd.DataFrame(rows, index=draws.columns, columns=["mean", *_LEVELS])


def _quantiles(values: Floats, levels: Any, weights: Floats) -> Floats:
    scaled = weights / weights.max()
    return np.quantile(values, levels, axis=0, weights=scaled, method="inverted_cdf")


def _error_of_mean(terms: Floats, chains: int) -> float:
    if np.ptp(terms) == 0:
        return 0.0
    by_chain = terms[: len(terms) // chains * chains].reshape(chains, -1)
    return mcse(by_chain)


def _log_ratio(priors: Mapping[str, tuple[Prior, Prior]], points: pd.DataFrame) -> Floats:
    each = (new.logpdf(points[n]) - old.logpdf(points[n]) for n, (old, new) in priors.items())
    return sum(each, np.zeros(len(points)))


def _unseen_mass(priors: Mapping[str, tuple[Prior, Prior]]) -> Iterator[str]:
    for name, (old, new) in priors.items():
        if (unseen := 1 - new.cdf(old.upper) + new.cdf(old.lower)) > MAX_UNSEEN_MASS:
            yield (
                f"the new prior puts {unseen:.1%} of {name} outside "
                f"({old.lower:g}, {old.upper:g}), where the old one allowed no draws"
            )


def _unseen_modes(priors: Mapping[str, tuple[Prior, Prior]], posterior: Posterior) -> Iterator[str]:
    """The search found modes too light to be drawn from. Each is weighed anew at its centre."""
    if (modes := posterior.modes) is None:
        return
    log_masses = modes["log_mass"].values + _log_ratio(priors, modes["centre"].to_pandas())
    counts = np.bincount(posterior.stats["mode"].values.ravel(), minlength=len(log_masses))
    if (known := np.isfinite(log_masses)).any():
        share = softmax(log_masses[known])[counts[known] < MIN_TAIL_DRAWS].sum()
        if share > MAX_UNSEEN_MODES:
            yield f"about {share:.0%} of the new posterior is in a mode that has next to no draws"


def _thin_tails(draws: pd.DataFrame, weights: Floats, efficiency: float) -> Iterator[str]:
    """A posterior that has moved towards the last draws is cut off there, whatever k-hat says."""
    needed = min(MIN_TAIL_DRAWS, 0.05 * efficiency * len(draws) / 2)
    for name, values in draws.items():
        low, high = _quantiles(values.to_numpy(), [0.05, 0.95], weights)
        for side, tail in (
            ("lowest", weights[values <= low]),
            ("highest", weights[values >= high]),
        ):
            if efficiency * tail.sum() ** 2 / (tail @ tail) < needed:
                yield f"the {side} 5% of {name} rests on under {MIN_TAIL_DRAWS} effective draws"


def _old_and_new(posterior: Posterior, name: str, line: Any) -> tuple[Prior, Prior]:
    spec = posterior.spec
    if name not in spec.priors:
        hint = suggestion(name, spec.priors) if spec.priors else "it has no prior lines"
        raise ConfigError(f"{spec.name} has no prior named {name}; {hint}")
    old, new = parse_prior(name, spec.priors[name]), parse_prior(name, line)
    if isinstance(old, Fixed):
        raise NeedsRerun(f"{spec.name} fixes {name} at {old.value:g}, so it has no draws to weigh")
    if isinstance(new, Fixed):
        raise NeedsRerun(f"draws of {name} cannot be weighed into a fixed value")
    if name not in posterior.parameters:
        raise NeedsRerun(f"the posterior of {spec.name} stores no draws named {name}")
    return old, new


def _smooth(log_ratio: Floats, efficiency: float) -> tuple[Floats, float]:
    """Normalised weights and k-hat."""
    if np.ptp(log_ratio) < 1e-6:  # the same prior, or a truncation of it: there is no tail to fit
        return np.full(len(log_ratio), 1 / len(log_ratio)), -np.inf
    if len(log_ratio) < 25:  # too few draws for a tail
        weights = np.exp(log_ratio - log_ratio.max())
        return weights / weights.sum(), np.inf
    with np.errstate(all="ignore"):
        log_weights, k_hat = psislw(log_ratio, efficiency)
    return np.exp(log_weights), k_hat
