"""The risk-adjusted solver against closed forms, and its errors."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.core.errors import ConfigError, SolutionError
from macrofin.expressions.terms import symbols
from macrofin.models.affine import AffineModel, solve_affine
from macrofin.statespace.rational_expectations import (
    ManySolutionsError,
    NoSolutionError,
    stable_transition,
)

x, y, e, u = symbols("x y e u")


def test_the_documented_example_equals_its_closed_form(capsys):
    page = (Path(__file__).parents[2] / "docs" / "affine-solver.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert f"`{capsys.readouterr().out.strip()}`" in page

    aversion, kappa = names["aversion"], names["kappa"]
    on_growth = (1 - aversion) * 0.1 / (1 - kappa * 0.1)
    exposure = 1 + kappa * on_growth
    on_variance = 0.5 * (exposure - aversion) ** 2 / (1 - kappa * 0.9)
    premium = exposure * (aversion - exposure / 2) * 1e-4 - 0.5 * (kappa * on_variance) ** 2 * 1e-10
    assert names["premium"] == pytest.approx(premium)
    assert names["response"] == pytest.approx(-0.5 * aversion**2 * 1e-5 * 0.9 ** np.arange(21))


def square_root_model(loading):
    """The price is a y + b, where a = 0.45 a + (1 + 0.9 loading a)^2 / 2."""
    return AffineModel(
        equations={"variance": y - 1.0 - 0.5 * (y.lag - 1.0) - loading * e, "payoff": u - e},
        euler={"price": (0.9 * x + u).lead - x},
        variances={"e": y},
    )


def test_a_variance_that_prices_its_own_shock_gives_the_smaller_root():
    solution = solve_affine(square_root_model(0.2))
    slope = min(np.roots([0.5 * 0.18**2, 0.18 - 0.55, 0.5]))
    impacts = solution.responses("e", 0)
    assert impacts["x"] / impacts["y"] == pytest.approx(slope)


def test_a_risk_adjustment_without_a_fixed_point_is_no_solution():
    with pytest.raises(NoSolutionError, match="does not settle"):
        solve_affine(square_root_model(0.5))


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 10_000), st.integers(1, 5))
def test_a_planted_stable_root_is_found(seed, size):
    rng = np.random.default_rng(seed)
    stable, forward, mix = rng.standard_normal((3, size, size))
    stable, forward = (0.9 * m / np.abs(np.linalg.eigvals(m)).max() for m in (stable, forward))
    if size > 1:
        forward = np.triu(forward, 1)  # singular: some equations have no lead
    # (forward z - I)(z I - stable), with its equations mixed.
    matrices = forward, -np.eye(size) - forward @ stable, stable
    assert stable_transition(*(mix @ m for m in matrices)) == pytest.approx(stable, abs=1e-7)


def taylor_rule(response):
    return AffineModel({"Fisher": y - x.lead, "rule": y - response * x - e}, {"e": 4.0})


def test_the_taylor_principle_separates_one_solution_from_many():
    assert solve_affine(taylor_rule(1.5)).responses("e", 1)["x"] == pytest.approx([-2 / 1.5, 0])
    with pytest.raises(ManySolutionsError, match="1 explosive root"):
        solve_affine(taylor_rule(0.8))


@pytest.mark.parametrize(
    ("equations", "error", "words"),
    [
        ({"a": x - 1.1 * x.lag - e}, NoSolutionError, "more than"),
        ({"a": x - 2 * x.lag - e, "b": y - 2 * y.lead}, NoSolutionError, "predetermined"),
        ({"a": x + y - e, "b": 2 * (x + y - e)}, ManySolutionsError, "follows from"),
        ({"a": x - u}, ConfigError, r"1 equations for 2 variables \(x, u\)"),
        ({"a": x - np.nan * e}, ConfigError, "not finite"),
        ({"a": x == e}, ConfigError, "left - right"),
    ],
)
def test_each_failure_names_its_cause(equations, error, words):
    with pytest.raises(error, match=words):
        solve_affine(AffineModel(equations, {"e": 1.0}))


def test_a_random_walk_has_responses_but_no_mean():
    solution = solve_affine(AffineModel({"walk": x - x.lag - np.float64(2) * e}, {"e": 1.0}))
    assert solution.responses("e", 2)["x"] == pytest.approx([2, 2, 2])
    with pytest.raises(SolutionError, match="unit root"):
        solution.mean()


def test_bad_variances_are_refused():
    for variance in (-1.0, y, x.lag, x * x):
        with pytest.raises(ConfigError, match="variance of 'e'"):
            solve_affine(AffineModel({"a": x - e}, {"e": variance}))
