"""The model of Schorfheide, Song and Yaron (2014) and its log-linear solution, monthly, in logs.

`cash_flows` is the only statement of the dynamics. The solution, the likelihood, the particle
filter, the simulations and the responses all follow from it.

The paper's coefficients carry theta = (1 - gamma) / (1 - 1/psi), which has a pole at psi = 1. Here
it is cancelled wherever it can be, so the benchmark model is smooth through psi = 1. The pole of
the preference shock's price of risk is real. All formulas can be traced (see `expressions.graph`).
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from macrofin.core.errors import ConfigError, SolutionError
from macrofin.core.roots import first_crossing
from macrofin.expressions.graph import Scalar, Symbol, apply
from macrofin.expressions.terms import Term, symbols
from macrofin.studies.long_run_risks.parameters import VOLATILE, Parameters
from macrofin.studies.long_run_risks.records import Affine, CashFlows, Coefficients, Shocks
from macrofin.studies.long_run_risks.simulation import euler

#: Where, and how finely, the mean log valuation ratios are looked for: lowest, highest, step.
SEARCH = (-4.0, 16.0, 0.25)


def cash_flows(p: Parameters, x: Scalar, x_lambda: Scalar, shock: Shocks) -> CashFlows:
    """Eqs. 1 and A.1, from the states of month t. Eq. 2 is `Parameters.volatilities`."""
    return CashFlows(
        consumption=p.mu_c + x + shock.consumption,
        dividends=p.mu_d + p.phi * x + p.pi * shock.consumption + shock.dividend,
        growth=p.rho * x + shock.growth,
        preference=p.rho_lambda * x_lambda + shock.preference,
    )


def price_gain(kappa: Sequence[Scalar], ratio: Scalar, next_ratio: Scalar) -> Scalar:
    """Eq. A.4: the log market return less dividend growth, from the log price-dividend ratios."""
    return kappa[0] + kappa[1] * next_ratio - ratio


class Discount(NamedTuple):
    """The log discount factor m_{t+1}: its date-t expectation and prices of risk (eq. A.10)."""

    expected: Affine
    shocks: Shocks  # lambda_c, lambda_x, lambda_d and lambda_lambda
    variances: tuple[Scalar, ...]  # lambda_w, for the shocks to the variances c, x and d


@dataclass(frozen=True)
class Solution:
    """The model at its fixed point. `price_dividend` is on one month's dividends (eq. A.13)."""

    parameters: Parameters
    mean_price_consumption: Scalar
    discount: Discount
    price_dividend: Affine

    @property
    def kappa(self) -> tuple[Scalar, Scalar]:
        """kappa_0 and kappa_1 of the market return (eq. A.4)."""
        kappa_1 = _kappa(self.price_dividend.mean)
        return -np.log(kappa_1) + (1 - kappa_1) * self.price_dividend.mean, kappa_1

    @property
    def mean_market_return(self) -> Scalar:
        return coefficients(self.parameters).dividends.mean - np.log(self.kappa[1])


class EulerErrors(NamedTuple):
    """Median absolute errors of the exact Euler equations, in percent a year; or bounds on them."""

    rate: Scalar
    market: Scalar


#: They lie in the gap between the posterior's sound modes and those that exploit the approximation.
DEFAULT_BOUNDS = EulerErrors(rate=0.25, market=10.0)


def bounds_of(model: Mapping[str, Any]) -> EulerErrors:
    """Those of a spec's `model`. A bound that is turned off is infinite."""
    each = DEFAULT_BOUNDS._asdict().items()
    return EulerErrors(*(model.get(f"max_{name}_error", bound) or np.inf for name, bound in each))


def solve(p: Parameters, bounds: EulerErrors | None = DEFAULT_BOUNDS) -> Solution:
    """Solve section A.4's fixed points, taking the lowest valuation where there are several.

    It is an error if lifetime utility does not exist, and a warning if Euler errors pass `bounds`.
    """
    _require_stationary(p)
    if not (growth := log_utility_growth(p)) < 0:
        raise SolutionError(
            f"lifetime utility does not exist at these parameters: log Lambda is {growth:.3g} a "
            "month, and must be negative. A lower delta, or less persistent growth, can restore it"
        )
    flows = coefficients(p)
    wealth = _fixed_point(lambda ratio: consumption_claim(p, ratio, flows)[1], "price-consumption")
    m = consumption_claim(p, wealth, flows)[0]
    market = _fixed_point(lambda ratio: dividend_claim(p, m, ratio, flows)[1], "price-dividend")
    model = solution_at(p, wealth, market)
    if bounds and (excess := excess_errors(euler_errors(model), bounds)):
        warnings.warn(f"the log-linear solution is unreliable here: {excess}", stacklevel=2)
    return model


def solution_at(p: Parameters, price_consumption: Scalar, price_dividend: Scalar) -> Solution:
    """The solution, given the mean log valuation ratios."""
    discount = consumption_claim(p, price_consumption)[0]
    return Solution(p, price_consumption, discount, dividend_claim(p, discount, price_dividend)[0])


def consumption_claim(
    p: Parameters, mean_ratio: Scalar, flows: CashFlows | None = None
) -> tuple[Discount, Scalar]:
    """The discount factor (eq. A.8) at a mean log price-consumption ratio, and that ratio's error.

        pc_t = A_0 + A_1 x_t + A_1lambda x_lambda,t + A_2c sigma_c,t^2 + A_2x sigma_x,t^2     (A.6)
        A_1 = (1 - 1/psi) / (1 - kappa_1 rho)     A_1lambda = rho_lambda / (1 - kappa_1 rho_lambda)
        A_2c = theta/2 (1 - 1/psi)^2 / (1 - kappa_1 nu_c)
        A_2x = theta/2 (kappa_1 A_1)^2 / (1 - kappa_1 nu_x)                                   (A.9)

    The error is the Euler equation's at the mean state, over -theta. It is zero at the fixed point.
    `flows` spares computing `coefficients(p)` again.
    """
    g, _, x, x_lambda = flows or coefficients(p)
    kappa, aversion, early = _kappa(mean_ratio), 1 - p.gamma, 1 / p.psi - p.gamma
    # `growth` and `variances` are A_1 and the A_2, times kappa_1 / (1 - 1/psi). `news` is what each
    # shock adds to the discounted sum of consumption growth.
    growth = kappa * g.growth / (1 - kappa * x.growth)
    news = Shocks(*(now + growth * later for now, later in zip(g.shocks, x.shocks, strict=True)))
    variances = [
        0.5 * aversion * size**2 * kappa / (1 - kappa * v.persistence)
        for size, v in zip(news, p.volatilities, strict=False)
    ]
    risk = _half_variance(p, news, variances)
    has_shock = isinstance(p.sigma_lambda, Symbol) or np.any(p.sigma_lambda)
    theta = aversion / (1 - 1 / p.psi) if has_shock else 0.0
    taste = x_lambda.shocks.preference / (1 - kappa * x_lambda.preference)
    taste_risk = 0.5 * theta * (taste * p.sigma_lambda) ** 2

    certain_growth = g.mean + aversion * risk.mean
    error = np.log(kappa / p.delta) - (1 - 1 / p.psi) * certain_growth - taste_risk
    expected = Affine(
        np.log(kappa) - g.mean - aversion**2 * risk.mean - theta * taste_risk,
        -g.growth / p.psi,
        x_lambda.preference,
        *(-early * aversion * slope for slope in risk.variances),
    )
    prices = Shocks(
        *(-p.gamma * now + early * growth * on for now, on in zip(g.shocks, x.shocks, strict=True))
    )._replace(preference=(theta - kappa * x_lambda.preference) * taste)
    return Discount(expected, prices, tuple(early * slope for slope in variances)), error


def dividend_claim(
    p: Parameters, m: Discount, mean_ratio: Scalar, flows: CashFlows | None = None
) -> tuple[Affine, Scalar]:
    """The log price-dividend ratio (eq. A.13) at a given mean, and minus its Euler error there.

        A_1m = (phi - 1/psi) / (1 - kappa_1m rho)
        A_1lambda,m = rho_lambda / (1 - kappa_1m rho_lambda)
        A_2i,m = (slope on sigma_i,t^2 of E_t m + var_t(m + r_m) / 2) / (1 - kappa_1m nu_i)  (A.15)

    The paper prints A_1lambda,m with the wrong sign.
    """
    _, d, x, x_lambda = flows or coefficients(p)
    kappa = _kappa(mean_ratio)
    growth = (d.growth + m.expected.growth) / (1 - kappa * x.growth)
    preference = (d.preference + m.expected.preference) / (1 - kappa * x_lambda.preference)
    each = zip(m.shocks, d.shocks, x.shocks, x_lambda.shocks, strict=True)
    shocks = Shocks(
        *(price + own + kappa * (growth * a + preference * b) for price, own, a, b in each)
    )
    variances = [
        (slope + 0.5 * size**2) / (1 - kappa * v.persistence)
        for slope, size, v in zip(m.expected.variances, shocks, p.volatilities, strict=False)
    ]
    on_variances = [price + kappa * own for price, own in zip(m.variances, variances, strict=True)]
    error = np.log(kappa) - m.expected.mean - d.mean - _half_variance(p, shocks, on_variances).mean
    return Affine(mean_ratio, growth, preference, *variances), error


def real_rate(model: Solution) -> Affine:
    """The one-month log real rate, known at t and paid at t + 1.

        r_f,t = -E_t m_{t+1} - var_t(m_{t+1}) / 2                                            (A.18)
              = B_0 + B_1 x_t + B_1lambda x_lambda,t + B_2c sigma_c,t^2 + B_2x sigma_x,t^2

    Under the paper's cash flows, that gives

        B_1 = 1/psi
        B_1lambda = -rho_lambda
        B_2c = -((gamma - 1)/psi + gamma) / 2
        B_2x = -(1 - 1/psi) (gamma - 1/psi) kappa_1^2 / (2 (1 - kappa_1 rho)^2)              (A.20)
    """
    m = model.discount
    risk = _half_variance(model.parameters, m.shocks, m.variances)
    return Affine(
        mean=-m.expected.mean - risk.mean,  # B_0, plus the B_2 times the mean variances
        growth=-m.expected.growth,  # B_1
        preference=-m.expected.preference,  # B_1lambda
        variance_c=-m.expected.variance_c - risk.variance_c,  # B_2c
        variance_x=-m.expected.variance_x - risk.variance_x,  # B_2x
        variance_d=-m.expected.variance_d - risk.variance_d,  # zero in the paper
    )


def bond_yields(model: Solution, months: int) -> list[Affine]:
    """Log yields a month of real zero-coupon bonds of 1 to `months` months.

        p_n,t = E_t[p_n-1,t+1 + m_{t+1}] + var_t(p_n-1,t+1 + m_{t+1}) / 2                    (A.22)

    This is the recursion of eq. A.23: the closed form printed for C_{n,2x} is not its sum.
    """
    p, m = model.parameters, model.discount
    _, _, x, x_lambda = coefficients(p)
    persistence = Affine(
        1.0, x.growth, x_lambda.preference, *(v.persistence for v in p.volatilities)
    )
    price, yields = Affine(), []
    for maturity in range(1, months + 1):
        each = zip(m.shocks, x.shocks, x_lambda.shocks, strict=True)
        shocks = Shocks(*(own + price.growth * a + price.preference * b for own, a, b in each))
        variances = [a + b for a, b in zip(m.variances, price.variances, strict=True)]
        parts = zip(
            price, persistence, m.expected, _half_variance(p, shocks, variances), strict=True
        )
        price = Affine(*(last * kept + mean + risk for last, kept, mean, risk in parts))
        yields.append(Affine(*(coefficient / -maturity for coefficient in price)))
    return yields


def log_utility_growth(p: Parameters) -> Scalar:
    """log Lambda of Borovička and Stachurski (2020): utility exists only where it is negative.

        log Lambda = log delta + (1 - 1/psi) (mu_c + (1 - gamma) V / 2)
                     + theta/2 (sigma_lambda / (1 - rho_lambda))^2

    V is the long-run variance of consumption growth, with the risk of the Gaussian variances that
    the solution uses (eq. 4). Exponential volatilities would make it depend on where their tails
    are cut. It is minus the error of `consumption_claim` at an infinite valuation.
    """
    return -consumption_claim(p, np.inf)[1]


def euler_errors(model: Solution) -> EulerErrors:
    """Over the stationary distribution (see `simulation.euler`). Fields may hold many points."""
    with np.errstate(all="ignore"):  # an error that overflows is infinite
        medians = euler.median_sizes(euler_errors_by_state(model))
    return EulerErrors(*medians.reshape(2, *np.shape(model.mean_price_consumption)))


def euler_errors_by_state(model: Solution, scores: Scalar = None) -> Scalar:
    """Those of the rate and of the market, at `euler.stationary_states`."""
    p, kappa = model.parameters, _kappa(model.mean_price_consumption)
    # The errors are continuous at theta's pole and zero, but their formula is not.
    psi, gamma = (apply("if_positive", (x - 1) ** 2, x, x + 1e-6) for x in (p.psi, p.gamma))
    p = replace(p, psi=psi, gamma=gamma)
    g, _, x, x_lambda = flows = coefficients(p)
    elasticity, theta = 1 - 1 / p.psi, (1 - p.gamma) / (1 - 1 / p.psi)
    growth = elasticity * g.growth / (1 - kappa * x.growth)
    each = zip(g.shocks, x.shocks, p.volatilities, strict=False)
    price_consumption = Affine(  # eq. A.9
        model.mean_price_consumption,
        growth,
        x_lambda.preference / (1 - kappa * x_lambda.preference),
        *(
            theta / 2 * (elasticity * now + kappa * growth * on) ** 2 / (1 - kappa * v.persistence)
            for now, on, v in each
        ),
    )
    prices = price_consumption, model.price_dividend, real_rate(model)
    return euler.errors_at(euler.stationary_states(p, scores), p, flows, *prices)


def excess_errors(errors: EulerErrors, bounds: EulerErrors) -> str:
    """In words, the errors that pass their bounds."""
    return "; ".join(
        f"its Euler error for the {name} is {error:.3g}% a year, above max_{name}_error = {bound:g}"
        for name, error, bound in zip(EulerErrors._fields, errors, bounds, strict=True)
        if error > bound
    )


def coefficients(p: Parameters) -> CashFlows:
    """The `Coefficients` of each equation of `cash_flows`, which must fit the solution's form."""
    x, x_lambda, *shocks = symbols(" ".join(_VARIABLES))
    found = []
    for name, term in cash_flows(p, x, x_lambda, Shocks(*shocks))._asdict().items():
        term = Term() + term
        used = {variable for variable, _ in term.weights}
        if isinstance(term.constant, Symbol) or np.any(term.constant):
            used.add("a constant")
        if not term.is_linear:
            raise ConfigError(
                f"long_run_risks/model.py, cash_flows: the equation for {name} is not linear in "
                "the states and the shocks."
            )
        if extra := used - _ALLOWED.get(name, used):
            raise ConfigError(
                f"long_run_risks/model.py, cash_flows: the equation for {name} has a term for "
                f"which the solution has no place: {', '.join(sorted(extra))}."
            )
        growth, preference, *rest = (term.weights.get((key, 0), 0.0) for key in _VARIABLES)
        found.append(Coefficients(term.constant, growth, preference, Shocks(*rest)))
    return CashFlows(*found)


_VARIABLES = ("x", "x_lambda", *(f"shock.{name}" for name in Shocks._fields))
_ALLOWED = {"growth": {"x", *(f"shock.{name}" for name in VOLATILE)}}
_ALLOWED["consumption"] = _ALLOWED["growth"] | {"a constant"}
_ALLOWED["preference"] = {"x_lambda", "shock.preference"}


def _half_variance(p: Parameters, shocks: Shocks, variances: Sequence[Scalar]) -> Affine:
    """var_t / 2 of a variable with these loadings on the shocks and on next month's variances."""
    total = (shocks.preference * p.sigma_lambda) ** 2
    for size, slope, v in zip(shocks, variances, p.volatilities, strict=False):
        total = total + (size * v.scale) ** 2 + (slope * v.variance_shock) ** 2
    return Affine(0.5 * total, 0.0, 0.0, *(0.5 * size**2 for size in shocks[: len(VOLATILE)]))


def _kappa(mean_ratio: Scalar) -> Scalar:
    return 1 / (1 + np.exp(-mean_ratio))


def _require_stationary(p: Parameters) -> None:
    for name in ("rho", "rho_lambda", "rho_hc", "rho_hx", "rho_hd"):
        if not abs(getattr(p, name)) < 1:
            raise SolutionError(
                f"{name} = {getattr(p, name):g} is explosive: it must be in (-1, 1)"
            )
    for name in ("delta", "psi"):
        if not getattr(p, name) > 0:
            raise SolutionError(f"{name} = {getattr(p, name):g} must be positive")
    if p.psi == 1 and p.sigma_lambda != 0:
        raise SolutionError("at psi = 1 the preference shock has an infinite price of risk")


def _fixed_point(error: Callable[[Scalar], Scalar], name: str) -> float:
    scan = np.arange(SEARCH[0], SEARCH[1], SEARCH[2])
    known = dict(zip(scan.tolist(), error(scan), strict=True))  # in one call, for speed
    root = first_crossing(lambda x, _: known[x] if x in known else error(x), *SEARCH)(None)
    if np.isnan(root):
        raise SolutionError(
            f"the mean log {name} ratio has no fixed point between {SEARCH[0]:g} and "
            f"{SEARCH[1]:g}: at these parameters the claim has no finite positive price"
        )
    return root
