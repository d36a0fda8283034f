"""The economy of `model.py`, log-linearised by hand, in deviations from its steady state."""

import numpy as np

from macrofin import AffineModel, symbols
from macrofin.studies.dsge_volatility.model import steady_state
from macrofin.studies.dsge_volatility.parameters import CAPITAL_SHARE


def log_linear_model(p):
    """The log-linear system and what is observed of it, before measurement error."""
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
    variances = {  # eq. 5.32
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
