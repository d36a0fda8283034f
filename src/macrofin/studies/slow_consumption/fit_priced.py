"""Fit the model with one price for each variance (`full_covariance` in model.py)."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import null_space

from macrofin.core.arrays import Floats
from macrofin.studies.slow_consumption.fit import check_lengths, checked_series
from macrofin.studies.slow_consumption.model import Draws, Model
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS, complete
from macrofin.studies.slow_consumption.sampler.price_evidence import PriceEvidence
from macrofin.studies.slow_consumption.sampler.priced_state import Observed, Unknowns
from macrofin.studies.slow_consumption.sampler.priced_sweep import Sweep
from macrofin.studies.slow_consumption.sampler.priors import price_priors, sampler_priors


@dataclass(frozen=True)
class PricedFit:
    """`draws` has what the paper's model has too, with log v_f and log v_r as its log variances."""

    draws: Draws
    #: The prices, the leverage, the two kappa, tau and s, by their stored names.
    parameters: dict[str, Floats]
    evidence: PriceEvidence


class _Units(NamedTuple):
    """Growth's standard deviation, and the returns that one unit of each portfolio stands for."""

    growth: float
    portfolio: Floats
    others: Floats


def fit_priced(
    growth: ArrayLike,
    returns: ArrayLike,
    model: Model,
    *,
    rng: np.random.Generator,
    bonds: int = 0,
    priors: Mapping[str, Any] | None = None,
    warmup: int = 200,
    draws: int = 1000,
    thin: int = 1,
) -> PricedFit:
    """One chain from a random start. The arguments are those of `fit.fit`."""
    check_lengths(warmup, draws, thin)
    series = checked_series(growth, returns, model, bonds)
    data, units = _rotated(series, bonds)
    sweep = sweep_of(data, model, priors or {}, rng)
    unknowns, kept, likelihoods = random_start(sweep, model.lags), [], []
    for draw in range(warmup + draws):
        for _ in range(thin):
            likelihood = sweep(unknowns)
        if draw >= warmup:
            kept.append(_in_data_units(unknowns, units))
            likelihoods.append(likelihood)

    columns = {name: np.array([row[name] for row in kept]) for name in kept[0]}
    sizes = {"lag": model.lags + 1, "asset": len(series) - 1, "date": len(unknowns.factor)}
    shared = {
        field.name: columns.pop(field.name)
        if field.name in columns
        else np.zeros((draws, sizes[field.metadata["axis"]]))
        for field in fields(Draws)
    }
    sds = sweep.price_priors.price_sds
    for name, sd in zip(("lambda_f", "lambda_r"), sds, strict=True):
        if not sd:
            del columns[name]
    return PricedFit(Draws(**shared), columns, PriceEvidence.from_sweeps(likelihoods, sds))


def fit_priced_panel(panel: pd.DataFrame, model: Model, **options: Any) -> PricedFit:
    """`fit_priced` to the panel's consumption growth and its 46 log excess returns."""
    series = complete(panel, ["consumption_growth", *ASSETS])
    growth, returns = series["consumption_growth"], series[list(ASSETS)]
    return fit_priced(growth, returns, model, bonds=len(BONDS), **options)


def rotated_panel(panel: pd.DataFrame) -> Observed:
    """The panel's series as the sampler sees them."""
    series = complete(panel, [*ASSETS, "consumption_growth"]).to_numpy()
    return _rotated(series.T, len(BONDS))[0]


def sweep_of(
    data: Observed, model: Model, priors: Mapping[str, Any], rng: np.random.Generator
) -> Sweep:
    priced = model.priced_factor_variance, model.priced_market_variance
    beliefs = sampler_priors(priors), price_priors(priors, priced)
    return Sweep(data, *beliefs, model.consumption_volatility, rng)


def _rotated(series: Floats, bonds: int) -> tuple[Observed, _Units]:
    """The mean of the standardised stocks, and an orthonormal basis of the other portfolios."""
    scales, seen = np.nanstd(series, axis=1), np.isfinite(series[0])
    scaled = np.nan_to_num(series.T / scales)
    weights = (np.arange(len(series) - 1) >= bonds) / np.sqrt(len(series) - 1 - bonds)
    basis, portfolio = null_space(weights[None]), scaled[:, :-1] @ weights
    size = portfolio[seen].std()
    data = Observed(scaled[:, -1].copy(), portfolio / size, scaled[:, :-1] @ basis, seen)
    return data, _Units(scales[-1], size * weights * scales[:-1], basis * scales[:-1, None])


def random_start(sweep: Sweep, lags: int) -> Unknowns:
    """f starts as the portfolio with noise, so stocks load positively on it.

    The log variances start calm. Rough ones, times the leverage, would tear f from the portfolio.
    """
    (growth, portfolio, others, _), rng = sweep.data, sweep.rng
    quarters, assets = others.shape
    factor = rng.standard_normal(quarters + lags)
    factor[lags:] = portfolio - portfolio.mean() + rng.uniform(0.03, 0.3) * factor[lags:]
    return Unknowns(
        factor=factor,
        log_variances=rng.normal(0, 0.1, (2, len(factor))),
        persistence=rng.uniform(0.2, 0.9, 2),
        spreads=rng.uniform(0.2, 1, 2),
        prices=rng.normal(0, np.minimum(sweep.price_priors.price_sds, 0.25)),
        leverage=float(np.mean(rng.uniform(*sweep.price_priors.leverage, size=3))),
        portfolio_mean=portfolio.mean(),
        portfolio_loading=1.0,
        portfolio_variance=0.01,
        exposures=np.zeros((2, assets)),
        residual_precision=np.eye(assets),
        covariance_scale=rng.uniform(0.1, 2),
        loading_variance=sweep.priors.loading_variance.scale,
        growth_mean=growth.mean(),
        growth_loadings=np.zeros(lags + 1),
        growth_log_variance=np.zeros(quarters),
        growth_dynamics=np.array([0, rng.uniform(-0.5, 0.95), rng.uniform(0.05, 0.5) ** 2]),
    )


def _in_data_units(u: Unknowns, units: _Units) -> dict[str, Any]:
    """One draw: this model's own parameters, then fields of `Draws`. Stocks load positively."""
    sign = np.sign(u.portfolio_loading)
    level, persistence, innovation = u.growth_dynamics
    factor_log_variance, market_log_variance = np.log(u.variances())
    alphas, betas = units.others @ u.exposures[0], units.others @ u.exposures[1] + units.portfolio
    own = (units.others.T * np.linalg.solve(u.residual_precision, units.others.T)).sum(axis=0)
    return {
        "lambda_f": sign * u.prices[0],
        "lambda_r": sign * u.prices[1],
        "leverage": sign * u.leverage,
        "kappa_f": u.spreads[0],
        "kappa_r": u.spreads[1],
        "tau": np.sqrt(u.portfolio_variance),
        "covariance_scale": u.covariance_scale,
        "growth_mean": u.growth_mean * units.growth,
        "growth_loadings": sign * u.growth_loadings * units.growth,
        "growth_sd": np.exp(level / 2) * units.growth,
        "growth_persistence": persistence,
        "growth_innovation_sd": np.sqrt(innovation),
        "return_means": alphas + betas * u.portfolio_mean,
        "return_loadings": betas * abs(u.portfolio_loading),
        "return_sds": np.sqrt(own + betas**2 * u.portfolio_variance),
        "factor_persistence": u.persistence[0],
        "market_persistence": u.persistence[1],
        "factor": sign * u.factor,
        "growth_log_variance": u.growth_log_variance + 2 * np.log(units.growth),
        "factor_log_variance": factor_log_variance,
        "market_log_variance": market_log_variance,
    }
