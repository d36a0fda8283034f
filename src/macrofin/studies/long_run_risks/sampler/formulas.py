"""The formulas of `system` as the compiler takes them: from vectors to vectors, and back again.

The gradient passes through the two fixed points by the implicit function theorem, as the derivative
of one Newton step taken at the root. `annual` says whether dividends are read once a year.
"""

from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.expressions.graph import Scalar, Symbol, if_positive, pullback
from macrofin.statespace.kalman import FREE
from macrofin.studies.long_run_risks.model import (
    Affine,
    consumption_claim,
    dividend_claim,
    solution_at,
)
from macrofin.studies.long_run_risks.parameters import NAMES, VOLATILE, Parameters
from macrofin.studies.long_run_risks.sampler import system as form
from macrofin.studies.long_run_risks.sampler.observations import COLUMNS, REGIMES, Regime

_N, _VOLATILE, _OBSERVED = map(len, (NAMES, VOLATILE, COLUMNS))
#: Where each part of the vector `terms` starts, after the parameters, and that vector's length.
_RATE, _PRICE_DIVIDEND, _KAPPA, SCALES, TERMS = accumulate(
    [_N, len(Affine._fields), len(Affine._fields), len(form.prices_of(None).kappa), _VOLATILE]
)


class Switches(NamedTuple):
    priced: float  # whether assets are priced
    block: float  # the months in a release


def unpack(values: Any) -> Parameters:
    """From values in the order of `NAMES`."""
    return Parameters(**dict(zip(NAMES, values, strict=False)))


def wealth_error(p: Parameters, ratio: Scalar) -> Scalar:
    """Zero at the mean log price-consumption ratio."""
    return consumption_claim(p, ratio)[1]


def market_error(p: Parameters, wealth: Scalar, ratio: Scalar) -> Scalar:
    """Zero at the mean log price-dividend ratio."""
    return dividend_claim(p, consumption_claim(p, wealth)[0], ratio)[1]


def newton_step(error: Callable[[Scalar], Scalar], root: Scalar) -> Scalar:
    """The root again, but with its derivatives by whatever `error` depends on."""
    value = error(root)
    return root - value / pullback([value], [1.0], [root])[0]


def solution(annual: bool, values: Any, ratios: Any, switches: Any) -> list[list[Scalar]]:
    """The initial covariance, and the terms: parameters, prices and the volatilities' scales."""
    p, priced = unpack(values), Switches(*switches).priced
    wealth = newton_step(lambda ratio: wealth_error(p, ratio), ratios[0])
    market = newton_step(lambda ratio: market_error(p, wealth, ratio), ratios[1])
    prices = [
        if_positive(priced, x, 0.0)
        for part in form.prices_of(solution_at(p, wealth, market))
        for x in part
    ]
    terms = [*values, *prices, *(v.scale for v in p.volatilities)]
    return [list(np.diag(form.initial_variances(p, annual)).flat), terms]


def _prices(terms: Any) -> form.Prices:
    rate, price_dividend, kappa = np.split(terms[:SCALES], [_RATE, _PRICE_DIVIDEND, _KAPPA])[1:]
    return form.Prices(Affine(*rate), Affine(*price_dividend), list(kappa))


def regime(annual: bool, terms: Any, flags: Any, switches: Any) -> list[list[Scalar]]:
    """One regime's loadings and steady variances."""
    p, flags = unpack(terms), Regime(*flags)
    steady = form.steady_variances(p, flags, Switches(*switches).block)
    return [sum(form.loadings(p, _prices(terms), flags, annual), []), steady]


def month(annual: bool, terms: Any, flags: Any, trend: Any, variances: Any) -> list[list[Scalar]]:
    """One month's intercepts. Those of the states stay zero."""
    both = variances[:_VOLATILE], variances[_VOLATILE:]
    found = form.intercepts(
        unpack(terms), _prices(terms), Regime(*flags), trend[0], both[0], both[1], annual
    )
    return [found + [None] * len(form.states_of(annual))]


def solution_backward(annual: bool, values: Any, ratios: Any, switches: Any, *weights: Any) -> Any:
    outputs = sum(solution(annual, values, ratios, switches), [])
    return [pullback(outputs, list(np.concatenate(weights)), values)]


def regime_backward(
    annual: bool, terms: Any, flags: Any, switches: Any, d_terms: Any, *weights: Any
) -> Any:
    outputs = sum(regime(annual, terms, flags, switches), [])
    return [d_terms + pullback(outputs, list(np.concatenate(weights)), terms)]


def month_backward(
    annual: bool,
    terms: Any,
    flags: Any,
    trend: Any,
    variances: Any,
    weights: Any,
    d_terms: Any,
    d_variances: Any,
) -> list[list[Scalar]]:
    outputs = month(annual, terms, flags, trend, variances)[0][:_OBSERVED]
    slopes = pullback(outputs, weights, [*terms, *variances])
    return [d_terms + slopes[:TERMS], d_variances + slopes[TERMS:]]


def patterns(annual: bool, priced: bool) -> Floats:
    """Each regime's loadings, with those that depend on a parameter left free."""
    unknown = np.array([Symbol("unknown") for _ in range(TERMS)])
    p, prices = unpack(unknown), _prices(unknown) if priced else form.prices_of(None)
    found = np.vectorize(lambda x: FREE if isinstance(x, Symbol) else float(x))(
        [form.loadings(p, prices, flags, annual) for flags in REGIMES]
    )
    if not priced:
        rows = [*COLUMNS, *form.STATES]
        found[:, [rows.index(name) for name in ("real_rate", "price_gain", "x_lambda")]] = 0.0
    return found
