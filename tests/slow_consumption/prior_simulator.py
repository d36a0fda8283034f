"""Unknowns from their prior and data given them, written from the equations and not the sampler."""

import numpy as np

from macrofin.studies.slow_consumption.sampler import state as layout


def autoregression(dates, level, persistence, innovation, rng):
    path = np.empty((len(persistence), dates))
    path[:, 0] = rng.normal(0, np.sqrt(innovation / (1 - persistence**2)))
    for d in range(1, dates):
        path[:, d] = rng.normal(persistence * path[:, d - 1], np.sqrt(innovation))
    return path + np.reshape(level, (-1, 1))


def variances(prior, size, rng):
    shape, scale = prior
    return scale / rng.standard_gamma(shape, size) if shape else np.full(size, scale)


def draw_prior(switches, priors, shapes, count, rng):
    """`count` independent states, as vectors and by field."""
    values, state = layout.allocate(shapes, count)
    (assets, _), (_, dates), volatility = shapes[1], shapes[0], priors.volatility

    def persistence():
        return 2 * rng.beta(volatility.persistence_a, volatility.persistence_b, count) - 1

    def normal(variance, *shape):
        return np.sqrt(np.reshape(variance, (-1, 1))) * rng.standard_normal((count, *shape))

    state.loading_variances[:, :2] = variances(priors.loading_variance, (count, 2), rng)
    state.loading_variances[:, 2] = variances(priors.volatility_loading_variance, count, rng)
    state.log_levels[:] = np.log(variances(priors.error_variance, (count, assets + 1), rng))
    for which, present in enumerate([switches.factor_volatility, switches.return_volatility]):
        if present:
            delta = persistence()
            state.dynamics[:, which, 1], state.dynamics[:, which, 2] = delta, 1 - delta**2
            state.log_variances[:, which] = autoregression(dates, 0, delta, 1 - delta**2, rng)
    if switches.shared_volatility:
        state.log_variances[:, 0] = state.log_variances[:, 1]
    if switches.return_volatility:
        state.log_levels[:, :-1] = volatility.level_mean + normal(volatility.level_sd**2, assets)
        state.volatility_loadings[:] = normal(state.loading_variances[:, 2], assets)
    if switches.consumption_volatility:
        level = rng.normal(volatility.level_mean, volatility.level_sd, count)
        dynamics = level, persistence(), variances(volatility[-2:], count, rng)
        state.growth_dynamics[:] = np.transpose(dynamics)
        state.growth_log_variance[:] = autoregression(dates - switches.lags, *dynamics, rng)

    paths, returns, width = state.regressors, state.return_coefficients, switches.lags + 1
    paths[:, 0] = 1
    returns[..., 0] = normal(priors.coefficient_variance, assets)
    state.growth_coefficients[:, :1] = normal(priors.coefficient_variance, 1)
    for k, loaded in enumerate([assets, switches.bonds][: switches.factors]):
        variance = state.loading_variances[:, k]
        paths[:, 1 + k] = normal(1, dates) * np.exp(state.log_variances[:, 0] / 2 * (k == 0))
        returns[:, :loaded, 1 + k] = normal(variance, loaded)
        state.growth_coefficients[:, 1 + k * width : 1 + (k + 1) * width] = normal(variance, width)
    for k, priced in enumerate([switches.priced_factor_variance, switches.priced_market_variance]):
        if priced:
            paths[:, 3 + k, 1:] = np.exp(state.log_variances[:, k, :-1])
            returns[..., 3 + k] = normal(priors.coefficient_variance, assets)
    return values, state


def conditional_moments(switches, state):
    """The mean and log variance of each series in each quarter, for an array of states."""
    lags, paths, growth = switches.lags, state.regressors, state.growth_coefficients
    mean = np.einsum("dik,dkt->dit", state.return_coefficients, paths[..., lags:])
    consumption = np.repeat(growth[:, :1], mean.shape[2], axis=1)
    for k in range(switches.factors):
        for j in range(lags + 1):
            lagged = paths[:, 1 + k, lags - j : paths.shape[2] - j]
            consumption += growth[:, 1 + k * (lags + 1) + j, None] * lagged
    mean = np.concatenate([mean, consumption[:, None]], axis=1)
    log_variance = np.zeros_like(mean) + state.log_levels[..., None]
    log_variance[:, :-1] += state.volatility_loadings[..., None] * state.log_variances[:, 1:, lags:]
    if switches.consumption_volatility:
        log_variance[:, -1] = state.growth_log_variance
    return mean, log_variance
