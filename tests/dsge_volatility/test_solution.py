"""The solutions against each other, the nonlinear equations and independent check values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.core.errors import ConfigError, SolutionError
from macrofin.models.affine import solve_affine
from macrofin.studies.dsge_volatility.model import affine_model, steady_state
from macrofin.studies.dsge_volatility.parameters import (
    CAPITAL_SHARE,
    DEPRECIATION,
    SHOCKS,
    Parameters,
)
from macrofin.studies.dsge_volatility.sampler import coefficients as cells
from macrofin.studies.dsge_volatility.simulation.pricing import prices, responses
from macrofin.studies.dsge_volatility.solve import solve_summary
from tests.dsge_volatility.cases import published

LOWEST = [0.3, 2, 0.1, 0.5, 0.1, 0.3, 0.3, 0.0, 0.01, 0.1, 0.3, 0.3, 0.01, 1]
HIGHEST = [3, 15, 3, 2.5, 0.6, 0.997, 0.99, 0.6, 0.15, 6, 2.5, 0.95, 1.0, 2]
parameters = st.integers(0, 10_000).map(
    lambda seed: Parameters(*np.random.default_rng(seed).uniform(LOWEST, HIGHEST).tolist())
)
quickly = settings(derandomize=True, max_examples=15, deadline=None)


def test_the_toolbox_values_at_the_published_means():
    found = solve_summary("as_run", {})
    expected = {
        "premium": [1.0604, -0.6115, 0.7736, -0.0300],
        "consumption_impact": [-0.3811, -0.5886, 1.4813, -0.0400],
        "equity_impact": [4.0026, -3.0770, 2.3582, 0.4200],
    }
    for name, values in expected.items():
        assert [found[f"{name}_{shock}"] for shock in SHOCKS] == pytest.approx(values, abs=6e-5)
    assert (found["premium"], found["mean_rf"]) == pytest.approx((1.1925, 0.9889), abs=6e-5)


def test_the_printed_volatility_of_volatility_cannot_give_the_printed_volatility_premium():
    """Section 7 prints -0.03 [-0.05, -0.01]."""
    assert -0.05 < solve_summary("as_run", {})["premium_vol"] < -0.01
    assert abs(solve_summary("as_printed", {})["premium_vol"]) < 0.001


@quickly
@given(parameters)
def test_the_three_solvers_agree(p):
    mean, priced = solve_affine(affine_model(p)).mean(), prices(p)
    premium = p.leverage * (mean["equity_return"] - mean["real_rate"])
    rate = np.log(steady_state(p).gross_return) + mean["real_rate"]
    assert (priced.premium, priced.mean_real_rate) == pytest.approx((premium, rate), rel=1e-6)

    table, general = np.zeros((cells.ROWS, cells.COLUMNS)), responses(p, 8)
    assert cells.solve_table(p.packed(), table, np.empty((0, *table.shape)))
    assert priced.slope == pytest.approx(table[cells.OBSERVED, cells.GAP], rel=1e-6)
    for j, shock in enumerate(SHOCKS):
        row, observed = np.zeros(cells.COLUMNS), []
        row[cells.INNOVATIONS + j if j < 3 else cells.VOL] = (
            p.sigma / 100 if j < 3 else p.vol_of_vol / 1e4
        )
        for _ in range(9):
            observed.append(table[cells.OBSERVED : cells.COVARIANCE] @ row)
            gap = p.rho_sigma * row[cells.GAP] + row[cells.VOL]
            row = np.concatenate([table[: cells.STATES] @ row, [0, 0, 0, gap, 0, 0]])
        excess, rate, *growth = np.transpose(observed)
        fast = [excess / p.leverage + rate, *np.cumsum(growth, axis=1)]
        for name, path in zip(
            ("equity_return", "consumption", "investment", "wage"), fast, strict=True
        ):
            assert path == pytest.approx(general[shock][name], rel=1e-6, abs=1e-10)


def nonlinear_residuals(p, hats):
    """Sections 5.1 and 5.2 in levels, with A[t-1] = 1, at these log deviations by (name, date)."""
    s, alpha, beta = steady_state(p), CAPITAL_SHARE, p.beta

    def e(name, date=0):
        return np.exp(hats.get((name, date), 0.0))

    def level(name, date=0):
        bar = p.gamma if name == "capital" else getattr(s, name)
        return bar * e(name, date) * (p.gamma * e("tech") if date == 0 else 1.0)

    def gross(name):
        return s.gross_return * e(name) * e("tech")

    y, c, i, w, d = map(level, ("output", "consumption", "investment", "wage", "dividend"))
    k, price, j, h = map(level, ("capital", "price", "wealth", "human_wealth"))
    in_use, q, technology = level("capital", -1), e("tobin_q"), p.gamma * e("tech")
    a1, a2 = s.investment / (1 - p.chi), s.investment ** (1 / p.chi)
    installed = a1 + a2 / (1 - 1 / p.chi) * (i / in_use) ** (1 - 1 / p.chi)
    zeta = (1 - p.phi) / (1 - 1 / p.psi)
    patience = e("pref", -1) * beta * (1 - e("pref") * beta) / (1 - e("pref", -1) * beta)
    growth = c / level("consumption", -1)
    sdf = patience**zeta * growth ** (-zeta / p.psi) * gross("wealth_return") ** (zeta - 1)
    return {
        "production (5.5)": y - in_use**alpha * s.output * technology ** (1 - alpha),
        "accumulation (5.8)": k - (1 - DEPRECIATION + e("invest") * installed) * in_use,
        "resources (5.16)": y - c - i,
        "wage (5.22)": (1 - alpha) * y - w,
        "dividend (5.11)": d - (y - w - i),
        "marginal q (5.25)": q - (i / in_use) ** (1 / p.chi) / (e("invest") * a2),
        "share price (5.26)": price - k * q,
        "equity return (5.18)": gross("equity_return") - (price + d) / level("price", -1),
        "wealth return (5.14)": gross("wealth_return")
        - j / (level("wealth", -1) - level("consumption", -1)),
        "human return (5.20)": gross("human_return") - (h + w) / level("human_wealth", -1),
        "human wealth (5.21)": h - (j - price - d - w),
        "discount factor (5.27)": e("sdf") / s.gross_return - sdf,
        "return on investment (5.24)": gross("equity_return") * e("tobin_q", -1)
        - alpha * y / in_use
        - q
        * (
            1
            - DEPRECIATION
            + e("invest") * (a1 + a2 / (p.chi - 1) * (i / in_use) ** (1 - 1 / p.chi))
        ),
    }


@quickly
@given(parameters)
def test_the_linear_equations_are_the_derivatives_of_the_nonlinear_ones(p):
    model, at_rest = affine_model(p), nonlinear_residuals(p, {})
    assert list(at_rest.values()) == pytest.approx([0] * len(at_rest), abs=1e-9)
    solution = solve_affine(model)
    keys = [(name, date) for name in solution.variables for date in (-1, 0)]
    moved = [nonlinear_residuals(p, {key: 1e-30j}) for key in keys]
    for name in at_rest:
        slopes = np.array([np.imag(residuals[name]) for residuals in moved]) * 1e30
        if name in model.equations:
            weights = np.array([model.equations[name].weights.get(key, 0.0) for key in keys])
            assert slopes == pytest.approx(
                weights * (slopes @ weights) / (weights @ weights), abs=1e-7
            )
        else:  # the firm's return is not entered, so it must equal equity's along the solution
            for shock in solution.shocks:
                paths = solution.responses(shock, 3)
                assert slopes @ [paths[name][2 + date] for name, date in keys] == pytest.approx(
                    0, abs=1e-9
                )


def test_a_unit_elasticity_is_the_limit_of_its_neighbours():
    either_side = [prices(published(psi=psi)).premium for psi in (0.97, 0.999, 1.001, 1.03)]
    assert prices(published(psi=1.0)).premium == pytest.approx(np.mean(either_side[1:3]), rel=1e-5)
    assert either_side in (sorted(either_side), sorted(either_side)[::-1])


@pytest.mark.parametrize(
    ("spec", "overrides", "error", "words"),
    [
        ("as_run", {"r_q": 0.01}, SolutionError, "Wealth is infinite"),
        ("as_run", {"rho_pref": 1.0}, ConfigError, "rho_pref must lie between -1 and 1"),
        ("as_run", {"vol_of_vol": 0.1}, ConfigError, "use --spec as_printed"),
        ("as_run", {"pis": 2.0}, ConfigError, "psi"),
        ("reduced_form", {}, ConfigError, "no economy"),
    ],
)
def test_solve_names_the_cause_of_a_failure(spec, overrides, error, words):
    with pytest.raises(error, match=words):
        solve_summary(spec, overrides)
