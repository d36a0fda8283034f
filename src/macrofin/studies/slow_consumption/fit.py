"""Fit the model to arrays of consumption growth and returns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError, DataError
from macrofin.econometrics.checks import (
    named_matrix,
    named_vector,
    require_full_rank,
    require_observations,
)
from macrofin.studies.slow_consumption.model import Draws, Model
from macrofin.studies.slow_consumption.sampler import state as layout
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS, complete
from macrofin.studies.slow_consumption.sampler.missing import draw_missing
from macrofin.studies.slow_consumption.sampler.priors import sampler_priors
from macrofin.studies.slow_consumption.sampler.state import Priors, State, Switches
from macrofin.studies.slow_consumption.sampler.sweep import run_sweeps

#: Sweeps with constant variances that give the volatilities errors to start from.
_SETTLING_SWEEPS = 10
#: Just long enough for a posterior mean, in studies of many samples. With constant variances and
#: dozens of stocks, sweeps are nearly independent, and the mean's Monte Carlo error is about a
#: seventh of a posterior standard deviation.
BRIEFLY: dict[str, Any] = {"warmup": 20, "draws": 60}


def fit(
    growth: ArrayLike,
    returns: ArrayLike,
    model: Model | None = None,
    *,
    rng: np.random.Generator,
    bonds: int = 0,
    priors: Mapping[str, Any] | None = None,
    warmup: int = 200,
    draws: int = 1000,
    thin: int = 1,
) -> Draws:
    """One chain for log `growth` (T,) and log excess `returns` (T, N), from a random start.

    By default this is the paper's one-factor model with 14 lags and nearly flat priors. The first
    `bonds` returns are bonds. `priors` holds lines as in config/priors/slow_consumption.yaml. One
    sweep in `thin` counts as a draw, in the warm-up too. A quarter in which growth and all returns
    are NaN is missing: each sweep draws it from the model.
    """
    model = model or Model()
    if model.full_covariance:
        raise ConfigError("full_covariance has its own estimator: use fit_priced.fit_priced")
    check_lengths(warmup, draws, thin)
    series = checked_series(growth, returns, model, bonds)
    missing, scales = np.flatnonzero(np.isnan(series[0])), np.nanstd(series, axis=1)
    series[:, missing] = np.nanmean(series, axis=1, keepdims=True)
    work = layout.workspace(series / scales[:, None], model.lags)
    switches, beliefs = switches_of(model, bonds), sampler_priors(priors or {})
    shapes = layout.state_shapes(switches, len(series) - 1, series.shape[1])
    values, state = layout.allocate(shapes)
    saved, kept = layout.allocate(shapes, draws)

    def advance(variant: Switches, rows: Floats, sweeps: int) -> None:
        if not missing.size:
            run_sweeps(variant, beliefs, state, work, values, rows, sweeps, rng)
            return
        for row in np.repeat(range(len(rows)), sweeps):
            run_sweeps(variant, beliefs, state, work, values, rows[row : row + 1], 1, rng)
            draw_missing(variant, state, work, missing, rng)

    _start_means(switches, beliefs, state, work.series, rng)
    if model.volatility_paths:
        constant = switches_of(Model(model.lags, model.factors), bonds)
        advance(constant, saved[:1], _SETTLING_SWEEPS)
        _start_volatilities(switches, state, rng)
    advance(switches, saved[:1], warmup * thin)
    advance(switches, saved, thin)
    if not np.isfinite(saved).all():
        raise DataError("the sampler overflowed: these priors are too flat for these series")
    return _normalise_signs(_in_data_units(kept, switches, scales), model, bonds)


def fit_panel(panel: pd.DataFrame, model: Model, **options: Any) -> Draws:
    """`fit` to the panel's consumption growth and its 46 log excess returns."""
    series = complete(panel, ["consumption_growth", *ASSETS])
    return fit(
        series["consumption_growth"], series[list(ASSETS)], model, bonds=len(BONDS), **options
    )


def fit_briefly(growth: ArrayLike, returns: ArrayLike, model: Model, **options: Any) -> Draws:
    return fit(growth, returns, model, **BRIEFLY, **options)


def switches_of(model: Model, bonds: int) -> Switches:
    """The model as the kernels take it."""
    flags = {name: bool(getattr(model, name)) for name in Switches._fields[3:]}
    return Switches(int(model.lags), int(model.factors), int(bonds), **flags)


def check_lengths(warmup: int, draws: int, thin: int) -> None:
    if thin < 1 or draws < 1 or warmup < 0:
        raise ConfigError(f"cannot keep {draws} draws after {warmup}, at {thin} sweeps a draw")


def checked_series(growth: ArrayLike, returns: ArrayLike, model: Model, bonds: int) -> Floats:
    """The returns and then growth, a row a series; NaN in a missing quarter."""
    first, second = pd.DataFrame(growth), pd.DataFrame(returns)
    if len(first) != len(second):
        raise DataError(f"growth has {len(first)} quarters and the returns {len(second)}")
    values = np.column_stack([second.to_numpy(dtype=float), first.to_numpy(dtype=float)])
    seen = ~np.isnan(values).all(axis=1)
    consumption, name = named_vector(first[seen])
    assets, names = named_matrix(second[seen])
    if not (model.factors == 2) <= bonds < len(names):
        wanted = "a bond and a stock" if model.factors == 2 else "a stock"
        raise DataError(f"the model needs {wanted}; {bonds} of the {len(names)} returns are bonds")
    # The equation for growth needs degrees of freedom left for its variance.
    needed = model.factors * (model.lags + 1) + 3
    require_observations(len(assets), needed, f"{name} with {model.lags} lags")
    require_observations(len(assets), len(names) + 2, f"a factor model of {len(names)} returns")
    series = np.column_stack([assets, consumption])
    require_full_rank(np.column_stack([np.ones(len(series)), series]), ["constant", *names, name])
    return values.T


def _start_means(
    switches: Switches, priors: Priors, state: State, series: Floats, rng: np.random.Generator
) -> None:
    """Factors start as noisy averages of their assets, of random scale and mean."""
    state.regressors[layout.CONSTANT] = 1
    groups = (series[switches.bonds : -1], series[: switches.bonds])
    for factor in range(switches.factors):
        path = state.regressors[layout.COMMON_FACTOR + factor]
        path[:] = rng.standard_normal(len(path)) + rng.standard_normal()
        path[switches.lags :] += 2 * groups[factor].mean(axis=0)
        path *= rng.uniform(0.2, 1)
    state.loading_variances[:] = priors.loading_variance.scale
    state.loading_variances[layout.VOLATILITY_LOADINGS] = priors.volatility_loading_variance.scale


def _start_volatilities(switches: Switches, state: State, rng: np.random.Generator) -> None:
    state.dynamics[:, layout.PERSISTENCE] = rng.uniform(0, 0.95, 2)
    state.dynamics[:, layout.INNOVATION] = 1 - state.dynamics[:, layout.PERSISTENCE] ** 2
    moving = np.array([switches.factor_volatility, switches.return_volatility])
    state.log_variances[moving] = rng.normal(0, 0.3, state.log_variances[moving].shape)
    if switches.return_volatility:
        state.volatility_loadings[:] = rng.uniform(0.1, 1, len(state.volatility_loadings))
    if switches.consumption_volatility:
        level = state.log_levels[-1] + rng.normal(0, 0.5)
        state.growth_dynamics[:] = level, rng.uniform(-0.5, 0.95), rng.uniform(0.05, 0.5) ** 2
        state.growth_log_variance[:] = level


def _in_data_units(state: State, switches: Switches, scales: Floats) -> Draws:
    growth, width = state.growth_coefficients * scales[-1], switches.lags + 1
    returns = state.return_coefficients * scales[:-1, None]
    level, persistence, innovation = state.growth_dynamics.T
    path = state.growth_log_variance
    if not switches.consumption_volatility:
        level = state.log_levels[:, -1]
        path = path + level[:, None]
    deltas = state.dynamics[:, :, layout.PERSISTENCE]
    own_path = layout.MARKET if switches.shared_volatility else layout.FACTOR
    return Draws(
        growth_mean=growth[:, 0],
        growth_loadings=growth[:, 1 : 1 + width],
        growth_bond_loadings=growth[:, -width:] * (switches.factors == 2),
        growth_sd=np.exp(level / 2) * scales[-1],
        growth_persistence=persistence,
        growth_innovation_sd=np.sqrt(innovation),
        return_means=returns[..., layout.CONSTANT],
        return_loadings=returns[..., layout.COMMON_FACTOR],
        return_bond_loadings=returns[..., layout.BOND_FACTOR],
        factor_variance_prices=returns[..., layout.FACTOR_VARIANCE],
        market_variance_prices=returns[..., layout.MARKET_VARIANCE],
        return_sds=np.exp(state.log_levels[:, :-1] / 2) * scales[:-1],
        volatility_loadings=state.volatility_loadings,
        factor_persistence=deltas[:, own_path] * switches.factor_volatility,
        market_persistence=deltas[:, layout.MARKET] * switches.return_volatility,
        factor=state.regressors[:, layout.COMMON_FACTOR],
        bond_factor=state.regressors[:, layout.BOND_FACTOR],
        growth_log_variance=path + 2 * np.log(scales[-1]),
        factor_log_variance=state.log_variances[:, layout.FACTOR],
        market_log_variance=state.log_variances[:, layout.MARKET],
    )


def _normalise_signs(draws: Draws, model: Model, bonds: int) -> Draws:
    """A path and its loadings can change sign together; make the loadings' sum positive."""
    groups = [(draws.return_loadings[:, bonds:], "factor", "return_loadings", "growth_loadings")]
    if model.factors == 2:
        loadings = draws.return_bond_loadings
        groups.append((loadings, "bond_factor", "return_bond_loadings", "growth_bond_loadings"))
    changes: dict[str, Floats] = {}
    for anchor, *names in groups:
        sign = np.where(anchor.sum(axis=1, keepdims=True) < 0, -1, 1)
        changes |= {name: sign * getattr(draws, name) for name in names}
    # The sign of h_r matters once it also scales f or enters mean returns.
    if model.return_volatility and not (model.shared_volatility or model.priced_market_variance):
        sign = np.where(draws.volatility_loadings.sum(axis=1, keepdims=True) < 0, -1, 1)
        names = ["market_log_variance", "volatility_loadings"]
        changes |= {name: sign * getattr(draws, name) for name in names}
    return replace(draws, **changes)
