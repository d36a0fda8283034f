"""The state-space form given the volatilities (Schorfheide, Song and Yaron 2014, Appendix C).

Four states stand for the paper's dozens: x, x_lambda, the detrended level of consumption, and a
slot. Within a release of n months, the errors of eq. 10 in the level have the covariance
sigma_eps^2 I + (sigma_eps_annual^2 - sigma_eps^2 / n) 11': white noise, plus one draw that the slot
holds. That draw's variance may be negative, which the Kalman filter allows. A year or a quarter
that is observed only as a whole is a release by itself (eq. 9): the slot holds its error, of size
sigma_eps_annual, and adds up its levels.

Dividends that are read once a year are averaged like consumption (eq. 8), which takes two more
states: their detrended level over last year's mean, and the part of this year's mean paid so far.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.expressions.graph import Scalar
from macrofin.expressions.terms import Term, symbols
from macrofin.statespace.system import System
from macrofin.studies.long_run_risks.model import (
    Affine,
    Shocks,
    Solution,
    cash_flows,
    coefficients,
    price_gain,
    real_rate,
)
from macrofin.studies.long_run_risks.parameters import VOLATILE, Parameters
from macrofin.studies.long_run_risks.sampler.observations import (
    COLUMNS,
    REGIMES,
    Observations,
    Regime,
)

STATES = ("x", "x_lambda", "level", "slot")
_DIVIDEND_STATES = ("dividend_level", "dividends_paid")
#: The model's shocks, of which the first have stochastic volatility; then the measurement errors.
SHOCKS = (*Shocks._fields, "release", "monthly", "rate")


class Prices(NamedTuple):
    """What the measurement equations (eq. A.39) take from the solution."""

    rate: Affine
    price_dividend: Affine
    kappa: Sequence[Scalar]


def prices_of(model: Solution | None) -> Prices:
    """The prices of a solved model, or zeros for the cash-flow model, which has none."""
    if model is None:
        return Prices(Affine(), Affine(), (0.0, 0.0))
    return Prices(real_rate(model), model.price_dividend, model.kappa)


def states_of(annual: bool) -> tuple[str, ...]:
    """Here and below, `annual` says whether dividends are read once a year."""
    return STATES + _DIVIDEND_STATES * annual


def loadings(
    p: Parameters, prices: Prices, regime: Regime, annual: bool = False
) -> list[list[Scalar]]:
    """Rows: the observables, then the new states. Columns: the old states, then the shocks."""
    x, x_lambda, level, slot = symbols(" ".join(STATES))
    *shocks, release, monthly_error, rate_error = symbols(" ".join(SHOCKS))
    flows = cash_flows(p, x, x_lambda, Shocks(*shocks))
    # Measured consumption (eqs. 8 to 10)
    new_level = level + flows.consumption
    held = release + slot * (1 - regime.opens_release)
    measured = held + new_level * regime.weight + monthly_error * regime.monthly
    new_slot = held + new_level * (regime.weight * (1 - regime.monthly))
    new_level = new_level - measured * regime.is_base
    # Asset prices (eqs. 11 and A.39). The variances' part is in the intercepts.
    ratio, calm = prices.price_dividend, [0.0] * len(VOLATILE)
    ratios = ratio.at(x, x_lambda, calm), ratio.at(flows.growth, flows.preference, calm)
    gain = price_gain(prices.kappa, *ratios) + flows.dividends * regime.whole_return
    rate = prices.rate.at(x, x_lambda, calm) + rate_error
    dividends, *of_year = _year(flows.dividends, regime) if annual else [flows.dividends]
    states = flows.growth, flows.preference, new_level, new_slot, *of_year
    columns = *states_of(annual), *SHOCKS
    rows = rate, gain, dividends, measured, *states
    return [[row.weights.get((name, 0), 0.0) for name in columns] for row in rows]


def _year(growth: Term, regime: Regime) -> list[Term]:
    """The growth of the year's mean log dividend, if this month closes it, and the new states."""
    level, paid = symbols(" ".join(_DIVIDEND_STATES))
    level = level + growth
    paid = paid + level / 12
    measured = paid * regime.closes_year
    return [measured, level - measured, paid * (1 - regime.closes_year)]


def intercepts(
    p: Parameters,
    prices: Prices,
    regime: Regime,
    trend: Scalar,
    before: Sequence[Scalar],
    after: Sequence[Scalar],
    annual: bool = False,
) -> list[Scalar]:
    """The observables' intercepts, given the three variances at the month's start and end."""
    gaps, next_gaps = (
        [variance - v.scale**2 for variance, v in zip(variances, p.volatilities, strict=True)]
        for variances in (before, after)
    )
    means = cash_flows(p, 0.0, 0.0, Shocks())
    ratios = (prices.price_dividend.at(0.0, 0.0, g) for g in (gaps, next_gaps))
    gain = price_gain(prices.kappa, *ratios) + means.dividends * regime.whole_return
    dividends = means.dividends * (12 if annual else 1)
    return [prices.rate.at(0.0, 0.0, gaps), gain, dividends, means.consumption * trend]


def steady_variances(p: Parameters, regime: Regime, block: Scalar) -> list[Scalar]:
    """The variances of the shocks that have no stochastic volatility."""
    release = p.sigma_eps_annual**2 - regime.monthly * p.sigma_eps**2 / block
    return [p.sigma_lambda**2, release * regime.opens_release, p.sigma_eps**2, p.sigma_rf**2]


def initial_variances(p: Parameters, annual: bool = False) -> list[Scalar]:
    """The unconditional variances of x and x_lambda. The levels' starts are irrelevant."""
    _, _, x, x_lambda = coefficients(p)
    shocks = [*(v.scale**2 * np.exp(2 * v.spread**2) for v in p.volatilities), p.sigma_lambda**2]
    return [
        sum(size**2 * shock for size, shock in zip(state.shocks, shocks, strict=True))
        / (1 - rho**2)
        for state, rho in ((x, x.growth), (x_lambda, x_lambda.preference))
    ] + [0.0] * (len(states_of(annual)) - 2)


def system_of(p: Parameters, prices: Prices, data: Observations, log_volatility: Floats) -> System:
    """The system given h: (T + 1, 3), in the order c, x, d. Row t scales the shocks of month t."""
    variances = (np.array([v.scale for v in p.volatilities]) * np.exp(log_volatility)) ** 2
    table = np.array(REGIMES)  # type: Floats
    every, monthly = Regime(*table.T), Regime(*table[data.regimes].T)
    annual, states = data.annual_dividends, len(states_of(data.annual_dividends))
    offsets = intercepts(p, prices, monthly, data.trend, variances[:-1].T, variances[1:].T, annual)
    entries = _side_by_side(sum(loadings(p, prices, every, annual), []))
    return System(
        loadings=entries.reshape(len(REGIMES), len(COLUMNS) + states, -1),
        regimes=data.regimes,
        intercepts=_side_by_side([*offsets, *[0.0] * states]),
        variances=_side_by_side([*variances[:-1].T, *steady_variances(p, monthly, data.block)]),
        initial_mean=np.zeros(states),
        initial_covariance=np.diag(initial_variances(p, annual)),
    )


def _side_by_side(columns: Sequence[Scalar]) -> Floats:
    result = np.empty((max(map(np.size, columns)), len(columns)))
    for i, column in enumerate(columns):
        result[:, i] = column
    return result
