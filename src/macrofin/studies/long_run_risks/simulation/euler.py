"""How far the log-linear solution is from the exact Euler equations (eq. A.2).

The solution linearises the returns and exp(2h). Here neither is linearised: returns are exact,
volatilities are exponential, and the discount factor is normalised by its certainty equivalent,

    m = log delta + theta x_lambda - gamma g + (theta - 1) v - (1 - 1/theta) log E_t exp(w),
    w = theta x_lambda + (1 - gamma) g + theta v,        v = log(1 + exp(pc)),

all dated t + 1. The Gaussian shocks enter v through one sum, and the rest log-linearly. So that sum
and the volatilities' innovations take Gauss-Hermite nodes, and the rest has a closed form. The
formulas can be traced, which is how the sampler runs them (see `sampler.restrictions`).
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.expressions.graph import Symbol, apply
from macrofin.studies.long_run_risks.parameters import VOLATILE, Parameters
from macrofin.studies.long_run_risks.records import Affine, CashFlows, Coefficients

STATES, _PERCENT_A_YEAR = 128, 1200
_NODES, _WEIGHTS = (a[:, None, None] for a in np.polynomial.hermite_e.hermegauss(5))
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


class States(NamedTuple):
    """Date-t states, by (state, parameter point)."""

    growth: Floats
    preference: Floats
    log_volatilities: list[Floats]


def stationary_states(p: Parameters, scores: Floats | None = None) -> States:
    """Independent normals with the states' unconditional variances, at some of `normal_scores`."""
    growth, preference, *rest = (normal_scores() if scores is None else scores)[..., None]
    x = p.volatilities[1]
    return States(
        growth * x.scale * np.exp(x.spread**2) / np.sqrt(1 - p.rho**2),
        preference * p.sigma_lambda / np.sqrt(1 - p.rho_lambda**2),
        [score * v.spread for score, v in zip(rest, p.volatilities, strict=True)],
    )


def errors_at(
    states: States, p: Parameters, flows: CashFlows, pc: Affine, pd: Affine, rate: Affine
) -> Floats:
    """log E_t[M R] for the real rate and for the market, in percent a year: (2, states, points).

    `flows` holds the cash flows' coefficients. Each parameter is a number or an array of points.
    """
    theta, points = (1 - p.gamma) / (1 - 1 / p.psi), np.zeros((1, np.size(pc.mean)))
    x, x_lambda, *logs = (a + points for a in (*states[:2], *states.log_volatilities))
    each = list(zip(p.volatilities, logs, strict=True))
    sds = [*(v.scale * np.exp(h) for v, h in each), p.sigma_lambda + 0 * x]

    def mean_and_shocks(own: Coefficients) -> tuple[Floats, Floats]:
        mean = own.mean + own.growth * x + own.preference * x_lambda
        return mean, np.array([size * sd for size, sd in zip(own.shocks, sds, strict=True)])

    (g, on_g), (d, on_d), (next_x, on_x), (next_lambda, on_lambda) = map(mean_and_shocks, flows)
    gaps = [v.scale**2 * np.expm1(2 * h) for v, h in each]
    nodes = [
        v.scale**2 * np.expm1(2 * (v.persistence * h + v.innovation_sd * _NODES)) for v, h in each
    ]
    centres = [own[len(own) // 2] for own in nodes]
    next_pc, next_pd = (ratio.at(next_x, next_lambda, centres) for ratio in (pc, pd))
    on_pc, on_pd = (ratio.growth * on_x + ratio.preference * on_lambda for ratio in (pc, pd))

    # `gains` is exp(v) over its value at the central nodes, with an axis for each source of risk.
    size = np.sqrt((on_pc**2).sum(axis=0))
    direction, wealth = on_pc / (size + 1e-300), 1 / (1 + np.exp(-next_pc))
    gains = wealth * _exp(size * _NODES)
    for slope, own, centre in zip(pc.variances, nodes, centres, strict=True):
        matters = isinstance(slope, Symbol) or np.any(slope)
        factor = _exp(slope * (own - centre)) if matters else np.ones((1, 1, 1))
        gains = gains[..., None, :, :] * factor
    gains += 1 - wealth
    discounts = np.exp((theta - 1) * np.log(gains))

    def log_mean(values: Floats, shocks: Floats, slopes: tuple[Floats, ...] | None) -> Floats:
        """log E[values exp(shocks' eta + slopes' (next variances - centres))]."""
        along = (shocks * direction).sum(axis=0)
        weights = [_WEIGHTS * _exp(along * _NODES)]
        for i, (own, centre) in enumerate(zip(nodes, centres, strict=True)):
            weights.append(_WEIGHTS * _exp(slopes[i] * (own - centre)) if slopes else _WEIGHTS)
        for weight in weights:
            weight = weight if len(values) > 1 else weight.sum(axis=0, keepdims=True)
            values = np.einsum("n...,n...->...", values, weight)
        return np.log(values) + 0.5 * ((shocks**2).sum(axis=0) - along**2)

    on_m = theta * on_lambda - p.gamma * on_g
    certainty = log_mean(discounts * gains, on_m + on_g, None)
    level = np.log(p.delta) + next_lambda - g / p.psi - (1 - 1 / theta) * certainty
    bond = log_mean(discounts, on_m, None) + rate.at(x, x_lambda, gaps)
    dividend = log_mean(discounts, on_m + on_d, None)
    price = log_mean(discounts, on_m + on_d + on_pd, pd.variances) + next_pd
    payoff = price + np.log1p(np.exp(dividend - price))
    return _PERCENT_A_YEAR * (level + np.array([bond, payoff + d - pd.at(x, x_lambda, gaps)]))


def _exp(values: Floats) -> Floats:
    """As `np.exp`, which refuses a traced array that also holds plain zeros."""
    if values.dtype != object:
        return np.exp(values)
    return np.asarray(np.frompyfunc(partial(apply, "exp"), 1, 1)(values))


def median_sizes(errors: Floats) -> Floats:
    """Over the states of `errors_at`. An error that is not a number counts as infinite."""
    return np.asarray(np.median(np.where(np.isnan(errors), np.inf, np.abs(errors)), axis=1))


@cache
def normal_scores() -> Floats:
    """Sobol points, by (x, x_lambda and the volatilities; state)."""
    from scipy.special import ndtri
    from scipy.stats import qmc

    # Unscrambled points are the corners of their cells, and the first is zero.
    return ndtri(qmc.Sobol(2 + len(VOLATILE), scramble=False).random(STATES) + 0.5 / STATES).T
