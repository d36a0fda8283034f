"""The solution without eq. 4: exact in the exponential volatilities, and still linear in returns.

The three volatilities are independent, so each valuation ratio is the constant-volatility one plus
a function of each h. With gap(h) = sigma^2 - (phi sigma_bar)^2, those functions solve

    V(h) = kappa_1 (b gap(h) + log E[exp V(h') | h])                    for the consumption claim,
    G(h) = b_m gap(h) + log E[exp(twist(h, h') + kappa_1m G(h')) | h]   for the market,

where `twist` is that volatility's part of the log discount factor. Lognormal variances have no
exponential moments, so neither has a solution unless the tails of h are cut. A grid cuts them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.core.roots import first_crossing
from macrofin.studies.long_run_risks.model import (
    SEARCH,
    Solution,
    consumption_claim,
    dividend_claim,
    real_rate,
)
from macrofin.studies.long_run_risks.parameters import Parameters, Volatility

#: The grid's step, in standard deviations of an innovation, and its most points on each side.
_STEP, _MOST_POINTS = 0.8, 200


class Chain(NamedTuple):
    """One volatility as a Markov chain."""

    gaps: Floats
    log_transitions: Floats  # from a row to a column
    stationary: Floats


class Means(NamedTuple):
    """Unconditional means, a month. The ratio is on one month's dividends."""

    market_return: float
    real_rate: float
    price_dividend: float


def chain_of(v: Volatility, cut: float, variance: Callable[[Floats], Floats] = np.exp) -> Chain:
    """h within `cut` unconditional standard deviations. Its variance is scale^2 `variance`(2 h)."""
    side = min(int(np.ceil(cut * v.spread / (_STEP * v.innovation_sd))), _MOST_POINTS)
    h = v.spread * np.linspace(-cut, cut, 2 * side + 1)
    kernel = -0.5 * ((h - v.persistence * h[:, None]) / v.innovation_sd) ** 2
    kept = logsumexp(kernel, axis=1)
    # The chain is reversible, which gives its stationary distribution.
    weights = np.exp(kept - 0.5 * (h / v.spread) ** 2)
    return Chain(
        v.scale**2 * (variance(2 * h) - 1), kernel - kept[:, None], weights / weights.sum()
    )


def exact_means(p: Parameters, chains: Sequence[Chain]) -> Means:
    """The means at the lowest fixed points, with the volatilities c, x and d as these chains."""
    calm = replace(p, sigma_hc=0.0, sigma_hx=0.0, sigma_hd=0.0)
    aversion, elasticity = 1 - p.gamma, 1 - 1 / p.psi
    early = aversion - elasticity

    def wealth(ratio: float) -> tuple[float, list[Floats]]:
        """The consumption claim's error, and the twists."""
        (m, error), kappa, twists = consumption_claim(calm, ratio), 1 / (1 + np.exp(-ratio)), []
        for slope, chain in zip(m.expected.variances, chains, strict=True):
            flow = -aversion / early * slope * chain.gaps
            value = kappa * _present_value(flow, chain.log_transitions, kappa)
            drift = elasticity / aversion * (1 / kappa - 1) * (chain.stationary @ value)
            certain = logsumexp(chain.log_transitions + value, axis=1, keepdims=True)
            twists.append(early / aversion * (value - certain) - drift)
            error -= drift
        return error, twists

    wealth_ratio = _root(lambda ratio: wealth(ratio)[0], "price-consumption")
    m, twists = consumption_claim(calm, wealth_ratio)[0], wealth(wealth_ratio)[1]
    priced = [chain.log_transitions + twist for chain, twist in zip(chains, twists, strict=True)]

    def market(ratio: float) -> float:
        (linear, error), kappa = dividend_claim(calm, m, ratio), 1 / (1 + np.exp(-ratio))
        for slope, v, chain, weights in zip(
            linear.variances, p.volatilities, chains, priced, strict=True
        ):
            flow = slope * (1 - kappa * v.persistence) * chain.gaps
            error -= (1 - kappa) * (chain.stationary @ _present_value(flow, weights, kappa))
        return error

    ratio = _root(market, "price-dividend")
    model = Solution(calm, wealth_ratio, m, dividend_claim(calm, m, ratio)[0])
    rate = real_rate(model).at(0.0, 0.0, [chain.stationary @ chain.gaps for chain in chains])
    for chain, weights in zip(chains, priced, strict=True):
        rate -= chain.stationary @ logsumexp(weights, axis=1)
    return Means(float(model.mean_market_return), float(rate), ratio)


def _present_value(flow: Floats, log_weights: Floats, kappa: float) -> Floats:
    """The f with f = flow + log sum exp(log_weights + kappa f'), by Newton's method.

    The right side is convex in f, so the steps converge from any start.
    """
    value = np.zeros_like(flow)
    for _ in range(200):
        terms = log_weights + kappa * value
        total = logsumexp(terms, axis=1)
        error = flow + total - value
        if np.abs(error).max() < 1e-12 * (1 + np.abs(value).max()):
            return value
        slopes = kappa * np.exp(terms - total[:, None])
        value = value + np.linalg.solve(np.eye(len(flow)) - slopes, error)
    raise SolutionError("the valuation of a volatility did not converge on its grid")


def _root(error: Callable[[float], float], name: str) -> float:
    root = first_crossing(lambda ratio, _: error(ratio), 0.0, SEARCH[1], 2 * SEARCH[2])(None)
    if np.isnan(root):
        raise SolutionError(f"with these tails, the mean log {name} ratio has no fixed point")
    return root
