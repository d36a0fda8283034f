"""Samples from the model with one price for each variance, by its equations in model.py."""

from dataclasses import replace

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.studies.slow_consumption.sampler.priced_state import Observed, Unknowns


def draw_paths(point: Unknowns, consumption_volatility: bool, rng: np.random.Generator) -> Unknowns:
    """The parameters of `point`, with new paths of the log variances and of f."""
    dates, (level, persistence, innovation) = len(point.factor), point.growth_dynamics
    own = np.full(dates - point.lags, level)
    if consumption_volatility:
        own += np.sqrt(innovation / (1 - persistence**2)) * _autoregression(
            persistence, len(own), rng
        )
    paths = np.array([_autoregression(delta, dates, rng) for delta in point.persistence])
    drawn = replace(point, log_variances=paths, growth_log_variance=own)
    mean, precision = drawn.factor_prior()
    return replace(drawn, factor=rng.normal(mean, precision**-0.5))


def draw_series(u: Unknowns, rng: np.random.Generator) -> Observed:
    """Growth and returns, given the parameters and paths."""
    growth = rng.normal(u.growth_mean + u.slow_growth(), np.exp(u.growth_log_variance / 2))
    portfolio = rng.normal(u.mean_portfolio(), np.sqrt(u.portfolio_variance))
    root = np.linalg.cholesky(np.linalg.inv(u.residual_precision))
    errors = rng.standard_normal((len(growth), len(root))) @ root.T
    others = u.exposures[0] + np.outer(portfolio, u.exposures[1])
    others += np.sqrt(u.variances()[1, u.lags :, None]) * errors
    return Observed(growth, portfolio, others, np.ones(len(growth), dtype=bool))


def _autoregression(persistence: float, dates: int, rng: np.random.Generator) -> Floats:
    """A stationary AR(1) with mean 0 and variance 1."""
    path = rng.standard_normal(dates)
    for d in range(1, dates):
        path[d] = persistence * path[d - 1] + np.sqrt(1 - persistence**2) * path[d]
    return path
