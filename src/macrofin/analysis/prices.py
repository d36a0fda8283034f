"""Asset prices under a solved model, once the discount factor and the returns are named.

The log discount factor m and a log return r are normal given today, so (Campbell 2018, chapter 4)

    log E[exp r] - rate = -cov(m, r),      the premium, which is a sum over the shocks;
    E[r] - rate = premium - var(r) / 2,    where the last is Jensen's term;
    log price of an n-period bond = E[m + p] + var(m + p) / 2,   with p that of n - 1 periods.

All three are affine in the model's states, since the variances are.
"""

import logging
import operator
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from macrofin.analysis import dates as calendar
from macrofin.analysis.runs import Run, listed
from macrofin.analysis.terms import Exposure, Formula
from macrofin.config.places import Place
from macrofin.core.arrays import Floats
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import arguments
from macrofin.models.tracing import TracedModel

#: A mean log rate a period above this is a gross rate or a percentage.
_LARGEST = 0.5
#: A Hansen-Jagannathan bound above this is far more likely a mistake in units than a result.
_LARGEST_BOUND = 3.0
_MOST_MATURITIES = 1200
_log = logging.getLogger(__name__)


class Affine(NamedTuple):
    """mean + slope @ [s[t-1]; shock[t]], with any leading axes."""

    mean: Floats
    slope: Floats


class Market(NamedTuple):
    """What a user named, checked against a model."""

    discount_factor: Formula
    returns: dict[str, Formula]
    inflation: Formula | None
    periods_per_year: float
    longest: int

    @classmethod
    def of(
        cls,
        model: TracedModel,
        place: Place,
        discount_factor: str,
        returns: str | Iterable[str] | Mapping[str, str] = (),
        inflation: str | None = None,
        periods_per_year: float | None = None,
        years: float = 10,
    ) -> "Market":
        if periods_per_year is None or not periods_per_year > 0:
            raise place.error("there are no dates to tell a period's length. Set periods_per_year.")
        if not 1 <= (longest := round(years * periods_per_year)) <= _MOST_MATURITIES:
            raise (place / "years").error(f"bonds may have 1 to {_MOST_MATURITIES} periods.")
        named = returns if isinstance(returns, Mapping) else {r: r for r in listed(returns)}
        return cls(
            Formula(discount_factor, model, place / "discount_factor"),
            {name: Formula(text, model, place / "returns" / name) for name, text in named.items()},
            None if inflation is None else Formula(inflation, model, place / "inflation"),
            periods_per_year,
            longest,
        )


def covariances(dynamics: Dynamics, products: Floats) -> Affine:
    """Each shock's variance in the next period times `products`, such as two `news` multiplied."""
    on_arguments = dynamics.loadings @ dynamics.rule[dynamics.model.process_states]
    return Affine(products * dynamics.variances, products[..., None] * on_arguments)


def premia(dynamics: Dynamics, discount: Floats, returns: Floats) -> tuple[Affine, Affine]:
    """By shock, the premium and Jensen's term a period, from the log rates' loadings on shocks."""
    return covariances(dynamics, -discount * returns), covariances(dynamics, -0.5 * returns**2)


def bond_yields(dynamics: Dynamics, discount: Exposure, longest: int) -> tuple[Affine, Affine]:
    """Log yields a period of zero-coupon bonds of 1 to `longest` periods, and their term premia.

    A term premium is the yield less the average short rate that is expected over the bond's life.
    """
    n = dynamics.states
    rule, halves = dynamics.rule[:n], covariances(dynamics, np.full(len(discount.news), 0.5))
    means, slopes, expected = (
        np.zeros(longest + 1),
        *np.zeros((2, longest + 1, len(discount.known))),
    )
    for k in range(longest):  # the log price, and minus the sum of the expected short rates
        squares = (discount.news + slopes[k, n:]) ** 2
        means[k + 1] = means[k] + discount.mean + squares @ halves.mean
        slopes[k + 1] = slopes[k, :n] @ rule + discount.known + squares @ halves.slope
        expected[k + 1] = expected[k, :n] @ rule + slopes[1]
    periods = np.arange(1, longest + 1)
    yields = Affine(-means[1:] / periods, -slopes[1:] / periods[:, None])
    return yields, Affine(yields.mean + means[1], yields.slope + expected[1:] / periods[:, None])


def asset_prices(
    run: Run,
    discount_factor: str,
    returns: str | Iterable[str] | Mapping[str, str] = (),
    *,
    inflation: str | None = None,
    periods_per_year: float | None = None,
    years: float = 10,
) -> xr.Dataset:
    """Premia, Sharpe ratios and yield curves by draw, at annual rates and in percent.

    The log real discount factor, the log real returns and log inflation are formulas in the
    model's variables and parameters, such as "log(beta) - gamma * (c - c(-1))", in decimals a
    period. `returns` may map names to them. The data's dates give `periods_per_year`.

    By asset: the `premium` and `jensen` of each shock, whose sum is the mean log excess return;
    the `volatility` of the return's surprise; its unconditional `return_sd`; the `sharpe_ratio`.
    By shock: the `price_of_risk`. By curve and maturity in years: `yields`, `yield_sd` and
    `term_premia`. Also the `hansen_jagannathan_bound`. With data, `premium_path` and the longest
    bond's `term_premium_path` hold random paths of what was expected at each date.
    """
    dates = None if run.data is None else run.dates
    per_year = periods_per_year or calendar.periods_per_year(dates)
    named = discount_factor, returns, inflation, per_year, years
    return price_market(run, Market.of(run.model, Place(""), *named))


def price_market(run: Run, market: Market) -> xr.Dataset:
    """`asset_prices`, for formulas that have been read."""
    found, unpriced = defaultdict(list), set()
    paths: dict[str, list[Any]] = defaultdict(list)
    for draw, dynamics in enumerate(run.solved):
        numbers, moving, missed = price_draw(dynamics, run.parameters(draw), market)
        unpriced |= missed
        for key, value in numbers.items():
            found[key].append(value)
        if run.data is not None:
            states = arguments(dynamics, run.histories[draw].drawn)
            for key, (mean, slope) in moving.items():
                paths[key].extend(100 * market.periods_per_year * (mean + states @ slope.T))
    warnings = [
        f"The model's discount factor does not price {name}: their Euler equation does not hold. "
        "Its premium here is what its risk would earn, and not its mean in the model. Check the "
        "timing and the units of both formulas."
        for name in market.returns
        if name in unpriced
    ]
    if (bound := np.mean(found["hansen_jagannathan_bound"])) > _LARGEST_BOUND:
        warnings.append(
            f"The discount factor allows Sharpe ratios of {bound:.0f} a year. If the model is "
            "written in percent, divide each formula by 100."
        )
    for warning in warnings:
        _log.warning("%s", warning)
    coordinates = {
        "asset": np.array(list(market.returns), dtype=str),
        "shock": list(run.model.shocks),
        "curve": ["real", "nominal"][: 1 + (market.inflation is not None)],
        "maturity": np.arange(1, market.longest + 1) / market.periods_per_year,
    }
    return xr.Dataset(
        {key: (("draw", *_DIMENSIONS[key]), np.array(x)) for key, x in found.items()}
        | {key: (("path", "date", *_DIMENSIONS[key]), np.array(x)) for key, x in paths.items()},
        coordinates | ({"date": run.dates} if paths else {}),
        {"warnings": warnings},
    )


_DIMENSIONS = {
    **dict.fromkeys(["premium", "jensen"], ("asset", "shock")),
    **dict.fromkeys(["volatility", "return_sd", "sharpe_ratio", "premium_path"], ("asset",)),
    **dict.fromkeys(["yields", "yield_sd", "term_premia"], ("curve", "maturity")),
    "price_of_risk": ("shock",),
    "hansen_jagannathan_bound": (),
    "term_premium_path": ("curve",),
}


def price_draw(
    dynamics: Dynamics, parameters: Mapping[str, float], market: Market
) -> tuple[dict[str, Floats], dict[str, Affine], set[str]]:
    """One draw's annual numbers, its premia a period as they move, and the returns not priced."""
    m = _log_rate(market.discount_factor, dynamics, parameters)
    returns = {name: _log_rate(r, dynamics, parameters) for name, r in market.returns.items()}
    news = np.reshape([r.news for r in returns.values()], (len(returns), len(m.news)))
    known = np.reshape([r.known for r in returns.values()], (len(returns), len(m.known)))
    premium, jensen = premia(dynamics, m.news, news)
    discounts = [m]
    if market.inflation is not None:
        inflation = _log_rate(market.inflation, dynamics, parameters)
        discounts.append(Exposure(*map(operator.sub, m, inflation)))
    curves, terms = zip(*(bond_yields(dynamics, d, market.longest) for d in discounts), strict=True)

    a_year, root = 100 * market.periods_per_year, np.sqrt(market.periods_per_year)
    surprise, prices_of_risk = (
        -2 * jensen.mean.sum(axis=1),
        -m.news * np.sqrt(dynamics.variances) * root,
    )
    sharpe = premium.mean.sum(axis=1) / np.sqrt(np.where(surprise > 0, surprise, np.nan))
    slopes = np.array([curve.slope for curve in curves])
    numbers = {
        "premium": a_year * premium.mean,
        "jensen": a_year * jensen.mean,
        "volatility": 100 * root * np.sqrt(surprise),
        "return_sd": 100 * root * np.sqrt(surprise + dynamics.variance_of(known)),
        "sharpe_ratio": root * sharpe,
        "price_of_risk": prices_of_risk,
        "hansen_jagannathan_bound": np.linalg.norm(prices_of_risk),
        "yields": a_year * np.array([curve.mean for curve in curves]),
        "yield_sd": a_year * np.sqrt(dynamics.variance_of(slopes)),
        "term_premia": a_year * np.array([term.mean for term in terms]),
    }
    moving = {
        "premium_path": Affine(premium.mean.sum(axis=1), premium.slope.sum(axis=1)),
        "term_premium_path": Affine(*(np.array(x)[:, -1] for x in zip(*terms, strict=True))),
    }
    return numbers, moving, {name for name, r in returns.items() if not _is_priced(dynamics, m, r)}


def _log_rate(formula: Formula, dynamics: Dynamics, parameters: Mapping[str, float]) -> Exposure:
    found = formula.on(dynamics, parameters)
    if found.mean > _LARGEST:
        raise formula.place.error(
            f"'{formula.text}' has a mean of {found.mean:.3g}, so it is no log rate in decimals. "
            f"Write log({formula.text}) for a gross rate, or divide a percentage by 100."
        )
    return found


def _is_priced(dynamics: Dynamics, m: Exposure, r: Exposure) -> bool:
    """Whether E[m + r] is constant, with its risk term or, as in a linear model, without."""
    risk = covariances(dynamics, 0.5 * (m.news + r.news) ** 2).slope.sum(axis=0)
    errors = (np.abs(m.known + r.known + term).max(initial=0.0) for term in (0.0, risk))
    return bool(min(errors) <= 1e-6 * (np.abs(m.known) + np.abs(r.known)).max(initial=0.0) + 1e-12)
