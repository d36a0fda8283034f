"""The solutions against each other, the nonlinear equations and independent check values."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin import symbols
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.models.affine import solve_affine
from macrofin.studies.dsge_volatility.exhibits import second_order
from macrofin.studies.dsge_volatility.model import affine_model, steady_state
from macrofin.studies.dsge_volatility.parameters import (
    CAPITAL_SHARE,
    DEPRECIATION,
    SHOCKS,
    Parameters,
)
from macrofin.studies.dsge_volatility.sampler import coefficients as cells
from macrofin.studies.dsge_volatility.simulation.pricing import prices, responses, solved
from macrofin.studies.dsge_volatility.solve import solve_summary
from tests.dsge_volatility.by_hand import log_linear_model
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
    mean, priced = solve_affine(log_linear_model(p)).mean(), prices(p)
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


@quickly
@given(parameters)
def test_the_nonlinear_equations_give_the_solution_of_those_linearised_by_hand(p):
    found, expected = (solve_affine(model(p)) for model in (affine_model, log_linear_model))
    for name, mean in expected.risk_adjusted.items():
        shift = found.risk_adjusted[name] - found.steady_state[name]
        assert shift == pytest.approx(mean - expected.steady_state[name], rel=1e-7, abs=1e-11), name
    for shock in expected.shocks:
        paths = found.responses(shock, 8)
        for name, path in expected.responses(shock, 8).items():
            assert paths[name] == pytest.approx(path, rel=1e-7, abs=1e-11), (shock, name)


def test_the_return_on_investment_equals_that_on_equity():
    """Eq. 5.24 is not among the equations, so it must follow from them."""
    p = published()
    written, steady = affine_model(p), steady_state(p).investment
    y, i, k, q, z, invest, r = symbols(
        "output investment capital tobin_q tech invest equity_return"
    )
    in_use, a_1, a_2 = k(-1) / (p.gamma * z), steady / (1 - p.chi), steady ** (1 / p.chi)
    left = 1 - DEPRECIATION + invest * (a_1 + a_2 / (p.chi - 1) * (i / in_use) ** (1 - 1 / p.chi))
    gap = symbols("gap")[0] - (CAPITAL_SHARE * y / in_use + q * left) / q(-1) + p.gamma * z * r
    solution = solve_affine(replace(written, equations={**written.equations, "5.24": gap}))
    for shock in solution.shocks:
        assert solution.responses(shock, 3)["gap"] == pytest.approx(0, abs=1e-12)


def test_adjustment_costs_are_smooth_through_a_unit_elasticity():
    below, at, above = (prices(published(chi=chi)).premium for chi in (0.999, 1.0, 1.001))
    assert at == pytest.approx((below + above) / 2, rel=1e-5)


def test_separate_volatilities_share_out_the_common_ones_effect():
    p = published()
    common, apart = solved(p), solved(p, [p.rho_sigma, p.vol_of_vol] * 2)

    def effect(solution):
        model = solution.model
        rate = solution.rule[model.variables.index("real_rate"), len(model.states) :]
        return rate[model.process_shocks]

    assert len(effect(apart)) == 3 and effect(apart).all()
    assert effect(apart).sum() == pytest.approx(effect(common)[0])


def test_the_affine_risk_terms_of_the_growth_model_lack_only_its_curvature():
    """With x = (1 - 2 c_e)^2 / 2, a second-order Euler equation has x - 2 c_ee in place of x."""
    x, values = (1 - 2 * 0.841743) ** 2 / 2, second_order.table().values
    for (_, term), row in values.iterrows():
        share = 1.0 if term in ("capital", "technology") else x / (x + 2 * 0.028433)
        for name in ("c", "k"):
            expected = share * row[name, "perturbation"]
            assert row[name, "affine"] == pytest.approx(expected, abs=2e-6), term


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
