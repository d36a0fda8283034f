"""Both solvers on two models that others have solved."""

from dataclasses import replace

import numpy as np
import pytest

from macrofin.expressions.terms import symbols
from macrofin.models.affine import AffineModel, solve_affine
from macrofin.models.solution import solve
from macrofin.models.tracing import trace


def by_qz(model):
    """Each variable's coefficients by name, and its `mean`."""
    solved = solve_affine(model)
    columns = np.column_stack([solved.transition, solved.impact, list(solved.mean().values())])
    labels = [*solved.variables, *solved.shocks, "mean"]
    rows = zip(solved.variables, columns, strict=True)
    return {name: dict(zip(labels, row, strict=True)) for name, row in rows}


def by_doubling(model):
    traced = trace(lambda p: replace(model, observables={"c": symbols("c")[0]}), (), {})
    solution = solve(traced, np.empty(0))
    labels = [*traced.states, *traced.shocks, "mean"]
    names = [*traced.states, "observed", *traced.others]
    rows = zip(names, np.column_stack([solution.rule, solution.mean]), strict=True)
    return {name: dict(zip(labels, row, strict=True)) for name, row in rows}


@pytest.mark.parametrize("solver", [by_qz, by_doubling])
def test_the_growth_model_of_schmitt_grohe_and_uribe(solver):
    """Section 5.1 of their 2004 paper, with the coefficients that Dynare prints.

    The affine method leaves out the curvature of expected consumption, so its correction for risk
    is the second-order one times x / (x - sigma curvature), where x = (1 - sigma c_e)^2 / 2.
    """
    alpha, beta, sigma = 0.3, 0.95, 2.0
    c, k, a, e = symbols("c k a e")
    saved = alpha * beta
    rule = solver(
        AffineModel(
            equations={"resources": (1 - saved) * c + saved * k - a - alpha * k.lag, "a": a - e},
            euler={"capital": -sigma * (c.lead - c) + a.lead + (alpha - 1) * k},
            variances={"e": 1.0},
        )
    )
    first_order = [rule[name][on] for on in "ke" for name in "ck"]
    assert first_order == pytest.approx([0.252523, 0.419109, 0.841743, 1.397031], abs=2e-6)
    x = (1 - sigma * 0.841743) ** 2 / 2
    second_order, curvature = np.array([-0.096072, 0.241022]), -0.028433
    constants = [rule[name]["mean"] - rule[name]["k"] * rule["k"]["mean"] for name in "ck"]
    assert constants == pytest.approx(second_order * x / (x - sigma * curvature), abs=2e-6)


#: From RiskAdjustedLinearizations.jl, which implements Lopez, Lopez-Salido and Vazquez-Grande: the
#: coefficients on technology, the lagged rate, lagged price dispersion and the policy shock, and
#: 10,000 times the risky steady state.
TEXTBOOK = {
    "c": (0.9270693, -0.6764086, -0.2941548, -0.9662980, -4.18258),
    "pi": (-0.4815577, -0.5028035, 0.3016821, -0.7182907, -3.04739),
    "n": (-0.0729307, -0.6764086, 0.4058452, -0.9662980, -4.16658),
    "w": (-0.2187921, -2.0292259, 1.2175355, -2.8988941, -12.49973),
    "mc": (-1.2187921, -2.0292259, 1.2175355, -2.8988941, -12.49973),
    "v": (0.0, 0.0, 0.7, 0.0, 0.01600),
    "x1": (-3.7263723, -1.7118967, 1.4445006, -2.4455667, -18.71131),
    "x2": (-2.6027376, -0.5386885, 0.7405757, -0.7695550, -11.61317),
    "i": (-0.2167010, 0.4737384, 0.1357570, 0.6767692, -4.57108),
}


@pytest.mark.parametrize("solver", [by_qz, by_doubling])
def test_a_risk_adjusted_new_keynesian_model(solver):
    """That package linearises again at the risky steady state, so the means agree within 2%."""
    sigma, eta, elasticity, calvo, rho_i = 2.0, 1.0, 4.45, 0.7, 0.7
    c, pi, n, w, mc, v, x1, x2, i = symbols(" ".join(TEXTBOOK))
    a, e_a, e_i = symbols("a e_a e_i")
    discount, later = -sigma * (c.lead - c), 0.99 * calvo
    sales = (1 - sigma) * c  # in utility
    rule = solver(
        AffineModel(
            equations={
                "labour supply": w - (eta + sigma) * n,
                "marginal cost": mc - w + a,
                "production": c - (a + n - v),
                "dispersion": v - calvo * v.lag,
                "reset price": x1 - x2 - calvo / (1 - calvo) * pi,
                "policy": i - rho_i * i.lag - (1 - rho_i) * 1.5 * pi - e_i,
                "technology": a - 0.9 * a.lag - e_a,
            },
            euler={
                "bond": discount + i - pi.lead,
                "costs": (elasticity * pi + x1).lead - (x1 - (1 - later) * (sales + mc)) / later,
                "revenue": ((elasticity - 1) * pi + x2).lead - (x2 - (1 - later) * sales) / later,
            },
            variances={"e_a": 0.004**2, "e_i": 0.00625**2},
        )
    )
    for name, (*coefficients, mean) in TEXTBOOK.items():
        found = [rule[name][on] for on in ("e_a", "i", "v", "e_i")]
        assert found == pytest.approx(coefficients, abs=1e-6), name
        assert 1e4 * rule[name]["mean"] == pytest.approx(mean, rel=0.02, abs=0.02), name
