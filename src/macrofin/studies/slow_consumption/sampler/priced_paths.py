"""Metropolis steps for the two log variances of `priced_variance`, and for their parameters.

The returns pin down the factor with its premium, so that sum is held fixed. A variance that moves
changes next quarter's premium, and so f itself, and so consumption for as long as f reaches it.
"""

import math
from typing import NamedTuple

import numpy as np

from macrofin.compiler.kernels import FAST_MATH, kernel
from macrofin.core.arrays import Floats

#: Positions in a `point`. The first two pairs are each for h_f, then h_r. The last two are the
#: logarithms of what is to multiply the factor and the residuals' covariance.
PERSISTENCE, SPREAD, LEVERAGE, FACTOR_SCALE, COVARIANCE_SCALE, POINT_SIZE = 0, 2, 4, 5, 6, 7
_FACTOR, _MARKET = 0, 1
_PERSIST, _STRETCH, _SMOOTH, _SHIFT, _REBUILD, _WIDEN, _LEVER, _RESCALE, _RELEVER = range(9)
#: The residuals pin h_r down, so only the moves that leave its variances as they are suit it.
_MOVES = (9, 4)
_PASSES = (4, 1)


class Given(NamedTuple):
    """What these steps hold fixed. A date without data has no assets and no `growth_precision`."""

    factor_return: Floats  # f plus its premium, by date
    prices: Floats
    squares: Floats  # w' Sigma^-1 w, by date
    assets: Floats  # the length of w, by date
    growth: Floats  # less mu_c
    growth_precision: Floats
    growth_loadings: Floats
    persistence_prior: tuple[float, float]  # a beta's shapes
    spread_prior: tuple[float, float]  # a gamma's shape and scale
    leverage_prior: tuple[float, float]  # a uniform's ends
    #: What priors make of a scale of f's variance, and of Sigma, as in `moves.loading_tilt`.
    factor_tilt: tuple[float, float, float]
    covariance_tilt: tuple[float, float, float]


class _Terms(NamedTuple):
    """What a point and its paths imply, kept so that a step at one date need not recompute it."""

    variances: Floats  # v_f and v_r
    factor: Floats
    growth_errors: Floats


class _Constants(NamedTuple):
    """A point, in the forms that each date needs. Pairs are for h_f and h_r."""

    persistence: tuple[float, float]
    per_innovation: tuple[float, float]  # 1 / sd
    spread: tuple[float, float]
    price: tuple[float, float]  # of v - 1
    leverage: float
    factor_scale: float
    covariance_scale: float


@kernel
def _constants(point: Floats, prices: Floats) -> _Constants:
    delta, kappa = (point[PERSISTENCE], point[PERSISTENCE + 1]), (point[SPREAD], point[SPREAD + 1])
    sds = math.sqrt(math.expm1(kappa[0] * kappa[0])), math.sqrt(math.expm1(kappa[1] * kappa[1]))
    return _Constants(
        delta,
        (1 / math.sqrt(1 - delta[0] * delta[0]), 1 / math.sqrt(1 - delta[1] * delta[1])),
        kappa,
        (prices[0] / sds[0], prices[1] / sds[1]),
        point[LEVERAGE],
        math.exp(point[FACTOR_SCALE]),
        math.exp(point[COVARIANCE_SCALE]),
    )


@kernel(fastmath=FAST_MATH, inline="always")
def _factor_fit(c: _Constants, factor: float, news: float, before: float, variance: float) -> float:
    """f's log density but for its constant, given eta and v_f at this date and the one before."""
    own = factor - c.leverage * news * math.sqrt(before)
    return -0.5 * own * own / ((1 - c.leverage * c.leverage) * variance)


@kernel(fastmath=FAST_MATH)
def _log_density(point: Floats, paths: Floats, given: Given, terms: _Terms) -> float:
    """Of the paths, atanh(persistence), log(spread) and the rest of `point`. Fills `terms`."""
    c, dates, lags = _constants(point, given.prices), paths.shape[1], len(given.growth_loadings) - 1
    if not given.leverage_prior[0] <= c.leverage <= given.leverage_prior[1]:
        return -math.inf
    variances, factor, errors = terms
    total = dates * (point[FACTOR_SCALE] - 0.5 * math.log1p(-c.leverage * c.leverage))
    for (power, rate, inverse), u in (
        (given.factor_tilt, c.factor_scale * c.factor_scale),
        (given.covariance_tilt, c.covariance_scale),
    ):
        total += power * math.log(u) - rate * u - inverse / u
    for d in range(dates):
        factor[d] = c.factor_scale * given.factor_return[d]
    for k in (_MARKET, _FACTOR):  # f is whole by the time that the second pass needs it.
        persistence, spread = c.persistence[k], c.spread[k]
        total += (dates - 1) * math.log(c.per_innovation[k])
        total += given.persistence_prior[0] * math.log1p(persistence)
        total += given.persistence_prior[1] * math.log1p(-persistence)
        total += given.spread_prior[0] * math.log(spread) - spread / given.spread_prior[1]
        for d in range(dates):
            news, log_variance = paths[k, d], spread * (paths[k, d] - 0.5 * spread)
            variances[k, d] = variance = math.exp(log_variance)
            if d > 0:
                news = (news - persistence * paths[k, d - 1]) * c.per_innovation[k]
                factor[d] -= c.price[k] * (variances[k, d - 1] - 1)
            total -= 0.5 * news * news
            if k == _FACTOR:
                before = variances[k, d - 1] if d > 0 else 1.0
                total += _factor_fit(c, factor[d], news, before, variance) - 0.5 * log_variance
            else:
                total -= 0.5 * given.assets[d] * (log_variance + point[COVARIANCE_SCALE])
                total -= 0.5 * given.squares[d] / (variance * c.covariance_scale)
    for t in range(dates - lags):
        errors[t] = given.growth[t]
    for j in range(lags + 1):
        loading, start = given.growth_loadings[j] / c.factor_scale, np.uint64(lags - j)
        for t in range(dates - lags):
            errors[t] -= loading * factor[start + np.uint64(t)]
    for t in range(dates - lags):
        total -= 0.5 * given.growth_precision[t] * errors[t] * errors[t]
    return total


@kernel(fastmath=FAST_MATH)
def _update_dates(
    point: Floats, paths: Floats, given: Given, terms: _Terms, k: int, rng: np.random.Generator
) -> None:
    """A random-walk step at each date of path k, sized by the information there."""
    c, dates, lags = _constants(point, given.prices), paths.shape[1], len(given.growth_loadings) - 1
    (variances, factor, errors), loadings, weights = (
        terms,
        given.growth_loadings,
        given.growth_precision,
    )
    persistence, spread, per_innovation = c.persistence[k], c.spread[k], c.per_innovation[k]
    from_neighbours = (1 + persistence * persistence) * per_innovation * per_innovation
    for d in range(dates):
        series = 1.0 if k == _FACTOR else given.assets[d]
        step = (
            2.2 * rng.standard_normal() / math.sqrt(from_neighbours + series * spread * spread / 2)
        )
        variance, news, jump = variances[k, d] * math.exp(spread * step), paths[k, d], step
        if d > 0:
            news, jump = (
                (news - persistence * paths[k, d - 1]) * per_innovation,
                step * per_innovation,
            )
        odds = -jump * (news + 0.5 * jump) - 0.5 * series * spread * step
        if k == _FACTOR:
            before = variances[k, d - 1] if d > 0 else 1.0
            odds += _factor_fit(c, factor[d], news + jump, before, variance)
            odds -= _factor_fit(c, factor[d], news, before, variances[k, d])
        else:
            odds += (
                0.5 * given.squares[d] * (1 / variances[k, d] - 1 / variance) / c.covariance_scale
            )

        # The next date's innovation and f change too, and growth in the quarters that f reaches.
        after, change, first, last = d + 1, 0.0, 0, 0
        if after < dates:
            change = c.price[k] * (variances[k, d] - variance)
            news = (paths[k, after] - persistence * paths[k, d]) * per_innovation
            jump = -persistence * step * per_innovation
            odds -= jump * (news + 0.5 * jump)
            if k == _MARKET:
                news, jump = (
                    (paths[0, after] - c.persistence[0] * paths[0, d]) * c.per_innovation[0],
                    0.0,
                )
            before = variance if k == _FACTOR else variances[0, d]
            odds += _factor_fit(c, factor[after] + change, news + jump, before, variances[0, after])
            odds -= _factor_fit(c, factor[after], news, variances[0, d], variances[0, after])
            first, last = max(after - lags, 0), min(after + 1, dates - lags)
        spill = change / c.factor_scale
        for t in range(first, last):
            shift, at = loadings[np.uint64(t + lags - after)] * spill, np.uint64(t)
            odds += weights[at] * shift * (errors[at] - 0.5 * shift)
        if -rng.standard_exponential() < odds:
            paths[k, d], variances[k, d] = paths[k, d] + step, variance
            factor[min(after, dates - 1)] += change
            for t in range(first, last):
                errors[np.uint64(t)] -= loadings[np.uint64(t + lags - after)] * spill


@kernel
def _move(point: Floats, paths: Floats, given: Given, k: int, move: int, step: float) -> float:
    """Change parameters, and path k too, so that -`step` undoes it. Gives the log Jacobian."""
    if move == _RELEVER:
        return _relever(point, paths, given.factor_return, 0.08 * step)
    old, dates = point[PERSISTENCE + k], paths.shape[1]
    if move in (_PERSIST, _SMOOTH, _REBUILD):
        point[PERSISTENCE + k] = math.tanh(
            math.atanh(old) + (0.15 if move == _PERSIST else 0.4) * step
        )
    new = point[PERSISTENCE + k]
    ratio = math.sqrt((1 - new * new) / (1 - old * old))  # of the innovations' sizes
    if move == _REBUILD:  # The same innovations under another persistence.
        before = paths[k, 0]
        for d in range(1, dates):
            innovation, before = paths[k, d] - old * before, paths[k, d]
            paths[k, d] = new * paths[k, d - 1] + ratio * innovation
        return (dates - 1) * math.log(ratio)
    if move in (_STRETCH, _SMOOTH):  # The same log variance from a path of another size.
        stretch = ratio if move == _SMOOTH else math.exp(0.12 * step)
        spread = point[SPREAD + k]
        point[SPREAD + k] /= stretch
        _offset_level(point, k, 0.5 * (spread * spread - point[SPREAD + k] * point[SPREAD + k]))
        for d in range(dates):
            paths[k, d] *= stretch
        return dates * math.log(stretch)
    if move == _SHIFT:
        _offset_level(point, k, point[SPREAD + k] * 0.3 * step)
        for d in range(dates):
            paths[k, d] += 0.3 * step
    elif move == _WIDEN:
        point[SPREAD + k] *= math.exp(0.3 * step)
    elif move == _LEVER:
        point[LEVERAGE] += 0.12 * step
    elif move == _RESCALE:
        point[FACTOR_SCALE] += 0.1 * step
    return 0.0


@kernel
def _relever(point: Floats, paths: Floats, factor_return: Floats, step: float) -> float:
    """Change the leverage, and keep the part of h_f's news that the return does not explain."""
    old, new = point[LEVERAGE], point[LEVERAGE] + step
    if abs(new) >= 1:
        return -math.inf
    persistence, spread, dates = point[PERSISTENCE], point[SPREAD], paths.shape[1]
    sd, ratio = (
        math.sqrt(1 - persistence * persistence),
        math.sqrt((1 - new * new) / (1 - old * old)),
    )
    scale, before = math.exp(point[FACTOR_SCALE] + 0.25 * spread * spread), paths[0, 0]
    for d in range(1, dates):
        explained, after = sd * scale * factor_return[d], paths[0, d - 1]
        own = (
            paths[0, d] - persistence * before - old * explained * math.exp(-0.5 * spread * before)
        )
        before = paths[0, d]
        paths[0, d] = persistence * after + new * explained * math.exp(-0.5 * spread * after)
        paths[0, d] += ratio * own
    point[LEVERAGE] = new
    return (dates - 1) * math.log(ratio)


@kernel
def _offset_level(point: Floats, k: int, rise: float) -> None:
    """Make up for a `rise` in log v: the factor grows with it, or the covariance shrinks."""
    point[FACTOR_SCALE + k] += -rise if k == _MARKET else rise / 2


@kernel
def update_paths(
    point: Floats, paths: Floats, given: Given, rounds: int, rng: np.random.Generator
) -> None:
    """Update `point` and the standardised log variances `paths` (2, dates) in place."""
    dates = paths.shape[1]
    terms = _Terms(np.zeros((2, dates)), np.zeros(dates), np.zeros(len(given.growth)))
    new_point, new_paths = np.zeros(POINT_SIZE), np.zeros((2, dates))
    for _ in range(rounds):
        _log_density(point, paths, given, terms)
        for k in range(2):
            for _ in range(_PASSES[k]):
                _update_dates(point, paths, given, terms, k, rng)
        current = _log_density(point, paths, given, terms)
        for k in range(2):
            for move in range(_MOVES[k]):
                _copy(point, paths, new_point, new_paths)
                jacobian = _move(new_point, new_paths, given, k, move, rng.standard_normal())
                density = _log_density(new_point, new_paths, given, terms)
                if -rng.standard_exponential() < density + jacobian - current:
                    _copy(new_point, new_paths, point, paths)
                    current = density


@kernel
def _copy(point: Floats, paths: Floats, to_point: Floats, to_paths: Floats) -> None:
    """Numba takes seconds to compile an assignment to a slice."""
    for i in range(POINT_SIZE):
        to_point[i] = point[i]
    for d in range(paths.shape[1]):
        to_paths[0, d], to_paths[1, d] = paths[0, d], paths[1, d]
