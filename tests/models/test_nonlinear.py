"""Nonlinear equations, far leads and lags, and correlated shocks, against closed forms."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import toeplitz

from examples.simulate_data import true_parameters
from macrofin import AffineModel, exp, log, solve_affine, steady, symbols
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.models.solution import solve
from macrofin.models.source import Source
from macrofin.models.tracing import trace
from tests.models.cases import EXAMPLES, assert_exact_gradient, value_and_gradient

VALUES = {"alpha": 0.3, "beta": 0.96, "rho": 0.8, "sigma": 0.05}
x, y, e, u = symbols("x y e u")


def growth(p):
    """Brock and Mirman's economy, in which consumption is (1 - alpha beta) of output."""
    c, k, z, rate = symbols("c k z rate")
    discount = log(p.beta * c / c(+1))
    return AffineModel(
        equations={"budget": c + k - exp(z) * k(-1) ** p.alpha, "z": z - p.rho * z(-1) - e},
        euler={
            "capital": discount + log(p.alpha * exp(z(+1)) * k ** (p.alpha - 1)),
            "bill": discount + rate,
        },
        steady_state={"c": 0.4, "k": 0.2},
        logs=["c", "k"],
        variances={"e": p.sigma**2},
        observables={"growth": 100 * log(c / c(-1)), "rate": 100 * rate, "ratio": k / steady(c)},
        measurement_errors={"rate": 1.0, "ratio": 0.01},
    )


def likelihood(model, data):
    return value_and_gradient(trace(lambda p: model, (), {}), data, [])[0]


def test_the_growth_model_has_its_exact_solution():
    solved = solve_affine(growth(SimpleNamespace(**VALUES)))
    capital = np.log(0.3 * 0.96) / 0.7
    assert solved.steady_state["k"] == pytest.approx(capital, abs=1e-12)
    assert solved.risk_adjusted["k"] == pytest.approx(capital, abs=1e-12)
    assert solved.risk_adjusted["rate"] == pytest.approx(-np.log(0.96) - 0.05**2 / 2, abs=1e-12)
    path = 0.05 * (0.8 ** np.arange(1, 7) - 0.3 ** np.arange(1, 7)) / 0.5
    assert solved.responses("e", 5)["c"] == pytest.approx(path)

    model = trace(growth, list(VALUES), {})
    fast = dict(zip(model.variables, solve(model, np.array([*VALUES.values()])).mean, strict=True))
    assert {name: fast[name] for name in model.declared} == pytest.approx(solved.risk_adjusted)


def test_the_gradient_passes_through_a_numerical_steady_state_and_the_risk_terms():
    def economy(p):
        c, k, z, rate, patience = symbols("c k z rate patience")
        discount = log(patience * (c / c(+1)) ** p.aversion)
        return AffineModel(
            {"budget": c + k - exp(z) * k(-1) ** p.alpha - 0.9 * k(-1), "z": z - 0.8 * z(-1) - e},
            {"e": p.sigma**2 * steady(c)},
            euler={
                "capital": discount + log(p.alpha * exp(z(+1)) * k ** (p.alpha - 1) + 0.9),
                "two periods": discount + discount(+1) + 2 * rate,
            },
            targets={"patience": k - p.ratio * c},
            steady_state={"patience": 0.9},
            logs=["c"],
            observables={"c": c, "rate": 100 * rate(-2)},
            measurement_errors={"rate": 0.1},
        )

    data = np.random.default_rng(0).normal([1.0, 1.0], [0.05, 1.0], (12, 2))
    assert_exact_gradient(economy, data, alpha=0.3, aversion=4.0, sigma=0.08, ratio=3.0)
    assert_exact_gradient(growth, np.c_[data, data[:, 0] / 2], **VALUES)


def test_a_warm_start_finds_the_same_steady_state():
    model, rng = trace(growth, list(VALUES), {}), np.random.default_rng(0)
    for alpha, beta in rng.uniform([0.05, 0.5], [0.9, 0.999], (20, 2)):
        found = solve(model, np.array([alpha, beta, 0.8, 0.05])).steady_state
        exact = np.log(alpha * beta) / (1 - alpha)
        assert found[model.variables.index("k")] == pytest.approx(exact, abs=1e-9)


def test_a_steady_state_is_found_without_any_guess():
    c, k, hours, output = symbols("c k hours output")
    equations = {
        "production": output - exp(e) * k(-1) ** 0.36 * hours**0.64,
        "budget": c + k - output - 0.975 * k(-1),
        "labour": 2 * c / (1 - hours) - 0.64 * output / hours,
        "saving": 1 / c - 0.99 / c(+1) * (0.36 * output(+1) / k + 0.975),
    }
    found = solve_affine(AffineModel(equations, {"e": 1.0})).steady_state
    assert found["output"] / found["k"] == pytest.approx((1 / 0.99 - 0.975) / 0.36)
    assert 0 < found["hours"] < 1


def test_a_missing_steady_state_names_its_equation():
    model = AffineModel({"fine": y - exp(e), "impossible": x**2 + y}, {"e": 1.0})
    with pytest.raises(SolutionError, match=r"largest residuals are in 'impossible' \(1\)"):
        solve_affine(model)
    wrong = replace(model, steady_state={"y": 2.0}, steady_state_kind="closed form")
    with pytest.raises(SolutionError, match=r"does not solve.*'impossible' \(2\), 'fine' \(1\)"):
        solve_affine(wrong)


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.integers(1, 4), st.integers(1, 5), st.integers(1, 4))
def test_any_lags_and_leads_give_the_density_of_their_moving_average(lag, delay, lead):
    model = AffineModel(
        {"x": x - 0.6 * x(-lag) - e - 0.5 * e(-delay), "y": y - x(+lead) - e(+1)},
        {"e": 2.0},
        observables={"y": y + x(-3)},
        measurement_errors={"y": 0.3},
    )
    of_x = np.zeros(400)
    of_x[::lag] = 0.6 ** np.arange(len(of_x[::lag]))
    of_x[delay:] += 0.5 * of_x[:-delay].copy()
    weights = np.r_[of_x[lead:], np.zeros(lead)] + np.r_[0, 0, 0, of_x[:-3]]
    covariance = toeplitz([2 * weights[k:] @ weights[: 400 - k] for k in range(8)]) + 0.3 * np.eye(
        8
    )
    data = np.sin(np.arange(8.0))
    expected = stats.multivariate_normal(cov=covariance).logpdf(data)
    assert likelihood(model, data[:, None]) == pytest.approx(expected)


def test_a_long_bond_counts_the_risk_of_every_period():
    price = -(x(+1) + x(+2) + x(+3)) - y
    solved = solve_affine(AffineModel({"x": x - 0.5 * x(-1) - e}, {"e": 0.1}, {"bond": price}))
    assert solved.risk_adjusted["y"] == pytest.approx(0.05 * (1 + 1.5**2 + 1.75**2))


def correlated(p):
    return AffineModel(
        {"x": x - e, "y": y - u},
        {"e": p.size**2, "u": 1.0},
        observables={"x": x, "y": y},
        measurement_errors={"x": 0.25, "y": p.size},
        correlations={("e", "u"): p.shocks, ("y", "x"): p.errors},
    )


def test_correlated_shocks_and_errors():
    data = np.random.default_rng(0).standard_normal((5, 2))
    found = assert_exact_gradient(correlated, data, size=4.0, shocks=0.6, errors=-0.3)
    assert found == pytest.approx(
        stats.multivariate_normal(cov=[[16.25, 2.1], [2.1, 5]]).logpdf(data).sum()
    )
    solved = solve_affine(correlated(SimpleNamespace(size=4.0, shocks=0.6, errors=0.0)))
    assert solved.impact == pytest.approx(np.array([[1, 0], [0.15, 1]]))
    assert solved.responses("u", 0)["y"] == pytest.approx(0.8)
    with pytest.raises(ConfigError, match="not positive semidefinite"):
        solve_affine(correlated(SimpleNamespace(size=1.0, shocks=1.1, errors=0.0)))


def sectors(count):
    """Each of these economies has five variables, and buys from the one before it."""
    names = [symbols(f"c{i} k{i} y{i} r{i} z{i} e{i}") for i in range(count)]
    equations = {}
    for i, (c, k, output, rate, z, shock) in enumerate(names):
        equations |= {
            f"production {i}": output - exp(z) * k(-1) ** 0.3 * names[i - 1][2] ** 0.05,
            f"budget {i}": c + k - output - 0.9 * k(-1),
            f"return {i}": rate - 0.3 * output / k(-1) - 0.9,
            f"saving {i}": 0.97 * c / c(+1) * rate(+1) - 1,
            f"technology {i}": z - 0.9 * z(-1) - shock,
        }
    guess = {f"{name}{i}": 1.0 + (name == "k") for name in "ckyr" for i in range(count)}
    return AffineModel(equations, {f"e{i}": 1e-4 for i in range(count)}, steady_state=guess)


@pytest.mark.parametrize("count", [12, pytest.param(200, marks=pytest.mark.slow)])
def test_a_large_model_responds_to_all_its_shocks_as_one_of_its_parts_would(count):
    whole, one = solve_affine(sectors(count)), solve_affine(sectors(1))
    together = sum(whole.responses(shock, 3)["c7"] for shock in whole.shocks)
    assert together == pytest.approx(one.responses("e0", 3)["c0"], rel=1e-8)


def test_the_asset_pricing_example_earns_the_premium_of_its_covariance():
    values = true_parameters("asset_pricing")
    solved = solve_affine(Source.of(EXAMPLES / "asset_pricing" / "model.py").at(values))
    stock, discount = (
        np.array([solved.responses(shock, 0)[name][0] for shock in solved.shocks])
        for name in ("stock_return", "discount_factor")
    )
    premium = solved.risk_adjusted["stock_return"] - solved.risk_adjusted["bill_rate"]
    assert premium > 0 and premium == pytest.approx(-stock @ (discount + stock / 2))
    assert solved.steady_state["bill_rate"] == pytest.approx(0.0045 / 1.5 - np.log(0.99))
