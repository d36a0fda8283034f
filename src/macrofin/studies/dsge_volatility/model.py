"""The production economy of Rapach and Tan (2020, section 5), in the paper's nonlinear equations.

Quantities are divided by technology A[t], and `capital` is K[t+1] / A[t], chosen at t. The risky
returns are detrended too, as in eq. 5.27 to 5.34: investors earn them times A[t] / A[t-1]. The
solver approximates and reports every variable in logs, except `variance`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from macrofin.core.errors import SolutionError
from macrofin.expressions.functions import equal, log
from macrofin.expressions.terms import Term, symbols, variable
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
    """The equilibrium and what is observed of it, before measurement error."""
    if p.psi == 1.0:
        raise SolutionError("Equation 5.13 is undefined at psi = 1; any value near it will do.")
    s = steady_state(p)
    alpha, beta = CAPITAL_SHARE, p.beta
    y, c, i, k, w, d = symbols("output consumption investment capital wage dividend")
    q, price, j, h = symbols("tobin_q price wealth human_wealth")
    r, r_w, r_h, r_f, m = symbols("equity_return wealth_return human_return real_rate sdf")
    pref, invest, z, variance = symbols("pref invest tech variance")
    e_pref, e_invest, e_tech, e_vol = symbols("e_pref e_invest e_tech e_vol")

    growth = p.gamma * z  # A[t] / A[t-1], eq. 5.6
    in_use = k(-1) / growth  # K[t] / A[t]
    capital = s.output ** (1 / (alpha - 1))  # in use in the steady state: the unit of `s`
    zeta = (1 - p.phi) / (1 - 1 / p.psi)  # eq. 5.13
    patience = pref(-1) * beta * (1 - pref * beta) / (1 - pref(-1) * beta)

    # Eq. 5.9, with no adjustment costs in the steady state. At chi = 1 it is a limit.
    power = 1 - 1 / p.chi + 1e-9 * equal(p.chi, 1.0)
    a_1, a_2 = s.investment * (1 - 1 / power), s.investment ** (1 - power)
    installed = a_1 + a_2 / power * (i / in_use) ** power

    equations = {
        # Technology
        "production (5.5)": y - in_use**alpha,
        "accumulation (5.8)": k - (1 - DEPRECIATION + invest * installed) * in_use,
        "resources (5.16)": y - c - i,
        # The firm
        "wage (5.22)": (1 - alpha) * y - w,
        "dividend (5.11)": d - (y - w - i),
        "marginal q (5.25)": q - (i / in_use) ** (1 - power) / (invest * a_2),
        "share price (5.26)": price - k * q,
        # Returns
        "equity return (5.18)": r - (price + d) / price(-1),
        "wealth return (5.14)": r_w - j / (j - c)(-1),
        "human return (5.20)": r_h - (h + w) / h(-1),
        "human wealth (5.21)": h - (j - price - d - w),
        # The household. Its equation is in logs, since zeta is huge if psi is near one.
        "discount factor (5.12)": -log(m)
        + zeta * log(patience)
        - zeta / p.psi * log(growth * c / c(-1))
        + (zeta - 1) * log(growth * r_w),
        # Exogenous processes
        "time preference (5.2)": log(pref) - p.rho_pref * log(pref(-1)) - e_pref,
        "investment shock (5.10)": log(invest) - p.rho_invest * log(invest(-1)) - e_invest,
        "technology growth (5.7)": log(z) - p.rho_tech * log(z(-1)) - e_tech,
        "variance (2.7)": _variance_law(p, variance, p.rho_sigma, e_vol),
    }
    euler = {  # each term is the log of what has an expectation of one
        "wealth (5.19)": log(m * growth * r_w)(+1),
        "equity (5.17)": log(m * growth * r)(+1),
        "bill": log(m(+1) * r_f),  # the rate agreed at t and paid at t+1
    }
    variances: dict[str, Term | float] = {  # eq. 5.32
        "e_pref": p.scale_pref**2 * variance,
        "e_invest": p.scale_invest**2 * variance,
        "e_tech": variance,
        "e_vol": (p.vol_of_vol * 1e-4) ** 2,
    }
    observables = {  # eq. 6.1
        "excess_return": p.leverage * log(growth * r / r_f(-1)),
        "real_rate": log(r_f(-1)),
        "consumption_growth": log(growth * c / c(-1)),
        "investment_growth": log(growth * i / i(-1)),
        "compensation_growth": log(growth * w / w(-1)),
    }
    levels = {
        **{name: capital * value for name, value in vars(s).items() if name != "gross_return"},
        **dict.fromkeys(
            ("equity_return", "wealth_return", "human_return"), s.gross_return / p.gamma
        ),
        **dict.fromkeys(("tobin_q", "pref", "invest", "tech"), 1.0),
        "capital": capital * p.gamma,
        "real_rate": s.gross_return,
        "sdf": 1 / s.gross_return,
    }
    return AffineModel(
        equations,
        variances,
        euler,
        observables,
        steady_state=levels | {"variance": p.mean_variance},
        steady_state_kind="closed form",
        logs=list(levels),
    )


def with_separate_volatilities(
    model: AffineModel, p: Parameters, laws: Mapping[str, float]
) -> AffineModel:
    """Footnote 8: each shock's variance follows an eq. 2.7 of its own.

    `laws` has the values of `parameters.SEPARATE_LAWS`. The three processes have one mean, and
    `variance` is that of technology.
    """
    equations, variances, levels = {**model.equations}, {**model.variances}, {**model.steady_state}
    for shock, scale in (("pref", p.scale_pref), ("invest", p.scale_invest)):
        own, news = variable(f"variance_{shock}"), variable(f"e_vol_{shock}")
        equations[f"variance of {shock} (2.7)"] = _variance_law(
            p, own, laws[f"rho_sigma_{shock}"], news
        )
        variances[f"e_{shock}"] = scale**2 * own
        variances[f"e_vol_{shock}"] = (laws[f"vol_of_vol_{shock}"] * 1e-4) ** 2
        levels[f"variance_{shock}"] = p.mean_variance
    return replace(model, equations=equations, variances=variances, steady_state=levels)


def _variance_law(p: Parameters, variance: Term, persistence: float, news: Term) -> Term:
    return (variance - p.mean_variance) - persistence * (variance(-1) - p.mean_variance) - news
