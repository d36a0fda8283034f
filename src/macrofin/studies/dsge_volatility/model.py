"""The production economy of Rapach and Tan (2020, section 5), equation by equation.

Quantities are log deviations from the non-stochastic steady state, after dividing by technology
A[t]. `capital` is K[t+1] / A[t], chosen at t. Returns are detrended too, as in eq. 5.27 to 5.34:
add `tech` to get the return that investors earn. `variance` is a level.
"""

from dataclasses import dataclass

import numpy as np

from macrofin.core.errors import SolutionError
from macrofin.expressions.terms import Term, symbols
from macrofin.models.affine_model import AffineModel
from macrofin.studies.dsge_volatility.parameters import CAPITAL_SHARE, DEPRECIATION, Parameters


@dataclass(frozen=True)
class SteadyState:
    """The balanced growth path without risk, per unit of the capital in use."""

    gross_return: float
    output: float
    investment: float
    consumption: float
    wage: float
    dividend: float
    price: float
    wealth: float
    human_wealth: float


def steady_state(p: Parameters) -> SteadyState:
    """Tobin's q is one and there are no adjustment costs (section 5.1)."""
    gross_return = p.gamma ** (1 / p.psi) / p.beta
    if gross_return <= p.gamma:
        raise SolutionError(
            f"Wealth is infinite at psi = {p.psi:g}, r_q = {p.r_q:g} and gamma_q = {p.gamma_q:g}: "
            "the economy grows faster than the future is discounted."
        )
    output = (gross_return - 1 + DEPRECIATION) / CAPITAL_SHARE
    investment = p.gamma - 1 + DEPRECIATION
    consumption, wage = output - investment, (1 - CAPITAL_SHARE) * output
    dividend = consumption - wage
    wealth = consumption / (1 - p.gamma / gross_return)
    human = wealth - p.gamma - consumption
    return SteadyState(
        gross_return, output, investment, consumption, wage, dividend, p.gamma, wealth, human
    )


def affine_model(p: Parameters) -> AffineModel:
    """The log-linear system and what is observed of it, before measurement error."""
    if p.psi == 1.0:
        raise SolutionError("Equation 5.13 is undefined at psi = 1; any value near it will do.")
    s = steady_state(p)
    alpha, beta = CAPITAL_SHARE, p.beta
    zeta = (1 - p.phi) / (1 - 1 / p.psi)  # eq. 5.13
    y, c, i, k, w, d = symbols("output consumption investment capital wage dividend")
    q, price, j, h = symbols("tobin_q price wealth human_wealth")
    r, r_w, r_h, r_f, m = symbols("equity_return wealth_return human_return real_rate sdf")
    pref, invest, z, variance = symbols("pref invest tech variance")
    e_pref, e_invest, e_tech, e_vol = symbols("e_pref e_invest e_tech e_vol")
    in_use = k.lag - z

    equations = {
        # Technology
        "production (5.5)": y - alpha * in_use,
        "accumulation (5.8)": k - in_use - s.investment / p.gamma * (i - in_use + invest),
        "resources (5.16)": s.output * y - s.consumption * c - s.investment * i,
        # The firm
        "wage (5.22)": w - y,
        "dividend (5.11)": s.dividend * d - (s.output * y - s.wage * w - s.investment * i),
        "marginal q (5.25)": q - ((i - in_use) / p.chi - invest),
        "share price (5.26)": price - (k + q),
        # Returns
        "equity return (5.18)": (r + price.lag)
        - (s.price * price + s.dividend * d) / (s.price + s.dividend),
        "wealth return (5.14)": (r_w - j)
        + (s.wealth * j - s.consumption * c).lag / (s.wealth - s.consumption),
        "human return (5.20)": (r_h + h.lag)
        - (s.human_wealth * h + s.wage * w) / (s.human_wealth + s.wage),
        "human wealth (5.21)": s.human_wealth * h
        - (s.wealth * j - s.price * price - s.dividend * d - s.wage * w),
        # The household
        "discount factor (5.27)": -m
        + zeta * (pref.lag - beta * pref) / (1 - beta)
        - zeta / p.psi * (c - c.lag)
        + (zeta - 1) * r_w
        - p.phi * z,
        # Exogenous processes
        "time preference (5.2)": pref - p.rho_pref * pref.lag - e_pref,
        "investment shock (5.10)": invest - p.rho_invest * invest.lag - e_invest,
        "technology growth (5.7)": z - p.rho_tech * z.lag - e_tech,
        "variance (2.7)": (variance - p.mean_variance)
        - p.rho_sigma * (variance.lag - p.mean_variance)
        - e_vol,
    }
    euler = {
        "wealth (5.28)": (m + r_w + z).lead,
        "equity (5.29)": (m + r + z).lead,
        "bill": m.lead + r_f,  # the rate agreed at t and paid at t+1
    }
    variances: dict[str, Term | float] = {  # eq. 5.32
        "e_pref": p.scale_pref**2 * variance,
        "e_invest": p.scale_invest**2 * variance,
        "e_tech": variance,
        "e_vol": (p.vol_of_vol * 1e-4) ** 2,
    }
    growth = np.log(p.gamma) + z
    observables = {  # eq. 6.1
        "excess_return": p.leverage * (r + z - r_f.lag),
        "real_rate": np.log(s.gross_return) + r_f.lag,
        "consumption_growth": growth + c - c.lag,
        "investment_growth": growth + i - i.lag,
        "compensation_growth": growth + w - w.lag,
    }
    return AffineModel(equations, variances, euler, observables)
