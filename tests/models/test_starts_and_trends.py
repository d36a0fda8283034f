"""Unit roots, trends, presamples and the wide start, against whole joint densities."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.linalg import toeplitz

from macrofin import AffineModel, exp, log, symbols
from macrofin.core.errors import SolutionError
from macrofin.models.likelihood import log_likelihood
from macrofin.models.solution import solve
from macrofin.models.tracing import trace
from macrofin.statespace import block_kalman
from tests.models.cases import assert_exact_gradient

x, y, z, e, u, w = symbols("x y z e u w")
DATES = np.arange(1.0, 41)
DATA = np.random.default_rng(0).standard_normal((40, 2)).cumsum(axis=0)
DATA[[2, 30], [0, 1]] = np.nan


@pytest.fixture(autouse=True, params=["dense", pytest.param("blocks", marks=pytest.mark.slow)])
def either_filter(request, monkeypatch):
    if request.param == "blocks":
        monkeypatch.setattr(block_kalman, "_WORTH_COMPILING", 0)
        monkeypatch.setattr(block_kalman, "_PERIODS_A_JOIN", 1)


def flat_start(data, mean, covariance, design):
    """The log density of mean + design a + noise, integrated over a, as in Durbin and Koopman."""
    seen = ~np.isnan(data)
    errors, design = (data - mean)[seen], design[seen]
    covariance = covariance[np.ix_(seen, seen)]
    weighted = np.linalg.solve(covariance, design)
    best = np.linalg.solve(design.T @ weighted, weighted.T @ errors)
    highest = stats.multivariate_normal(design @ best, covariance).logpdf(errors)
    return highest - 0.5 * np.linalg.slogdet(design.T @ weighted)[1]


def trend_and_cycle(p, **settings):
    return AffineModel(
        {"trend": x - x(-1) - p.drift - e, "cycle": y - p.rho * y(-1) - u},
        {"e": p.sigma**2, "u": 1.0},
        observables={"output": x + y},
        trends={"output": p.slope},
        **settings,
    )


@pytest.mark.parametrize("presample", [0, 4])
def test_a_random_walk_with_drift_a_trend_and_a_presample(presample):
    values = {"drift": 0.2, "rho": 0.7, "sigma": 0.5, "slope": 0.1}
    covariance = 0.25 * np.minimum.outer(DATES, DATES) + toeplitz(0.7 ** (DATES - 1)) / 0.51

    def density(rows):
        parts = DATA[:rows, 0], 0.3 * DATES[:rows], covariance[:rows, :rows], np.ones((rows, 1))
        return flat_start(*parts) if rows else 0.0

    found = assert_exact_gradient(
        lambda p: trend_and_cycle(p, presample=presample), DATA[:, :1], **values
    )
    assert found == pytest.approx(density(40) - density(presample), abs=1e-9)


def test_a_trend_whose_slope_is_a_random_walk():
    def model(p):
        equations = {"level": x - x(-1) - y(-1) - e, "slope": y - y(-1) - u}
        return AffineModel(equations, {"e": 1.0, "u": p.size}, observables={"x": x})

    ahead = np.maximum(DATES[:, None] - DATES, 0)
    covariance = np.minimum.outer(DATES, DATES) + 0.1 * ahead @ ahead.T
    expected = flat_start(DATA[:, 0], 0, covariance, np.c_[DATES**0, DATES])
    assert assert_exact_gradient(model, DATA[:, :1], size=0.1) == pytest.approx(expected, abs=1e-8)


def test_the_gradient_follows_a_unit_root_whose_direction_and_drift_move():
    def model(p):
        return AffineModel(
            {
                "walk": log(x / x(-1)) - p.a * z(-1) - e,
                "follower": y - p.rho * y(-1) - p.a * log(x) - 0.2 * y(+1) - u,
            },
            {"e": p.sigma**2, "u": 1.0, "w": p.rho},
            euler={"priced": 0.4 * z(-1) + w + p.rho * (y(+1) - y) / 9 - z},
            observables={"level": y + exp(z), "change": log(x / x(-1))},
            steady_state={"x": 1.0},
            logs=["x"],
        )

    assert_exact_gradient(model, DATA, a=0.4, rho=0.5, sigma=0.7)


@pytest.mark.parametrize("start", ["diffuse", "stationary"])
def test_a_unit_root_that_is_not_observed_changes_nothing(start):
    def model(p):
        equations = {"inflation": y - p.rho * y(-1) - p.mean - e, "prices": x - x(-1) - y}
        return AffineModel(equations, {"e": 1.0}, observables={"y": x - x(-1)}, start=start)

    covariance = toeplitz(0.6 ** np.arange(20)) / 0.64
    expected = stats.multivariate_normal(np.full(20, 0.5), covariance).logpdf(DATA[:20, 1])
    assert assert_exact_gradient(model, DATA[:20, 1:], rho=0.6, mean=0.2) == pytest.approx(expected)


def test_a_stationary_start_refuses_an_observed_unit_root():
    values = {"drift": 0.0, "rho": 0.7, "sigma": 0.5, "slope": 0.0}
    with pytest.raises(SolutionError, match="unit root in 'output'.*diffuse"):
        frame = pd.DataFrame({"output": DATA[:, 0]})
        log_likelihood(lambda p: trend_and_cycle(p, start="stationary"), frame, values)


def test_a_persistence_that_reaches_one_is_a_wall():
    model = trace(trend_and_cycle, ["rho"], {"drift": 0.0, "sigma": 0.5, "slope": 0.0})
    assert solve(model, np.array([0.999])).unit_roots.shape == (2, 1)
    with pytest.raises(SolutionError, match="at these parameters alone"):
        solve(model, np.array([1.0]))


def test_a_trend_counts_from_the_first_period():
    def model(p):
        plain = AffineModel({"x": x - e}, {"e": 1.0}, observables={"x": x}, trends={"x": p.slope})
        return replace(plain, first_period=11)

    expected = np.nansum(stats.norm.logpdf(DATA[:, 0], 0.1 * (DATES + 10)))
    assert assert_exact_gradient(model, DATA[:, :1], slope=0.1) == pytest.approx(expected)


def test_a_wide_start_gives_states_and_observables_a_variance_of_ten():
    def model(p):
        return AffineModel(
            {"x": x - p.rho * x(-1) - e, "y": y - p.rho * x - u},
            {"e": p.sigma**2, "u": 1.0},
            observables={"x": x + p.sigma, "y": y},
            measurement_errors={"y": p.sigma},
            start="wide",
        )

    first, second = DATA[3:30].T - [[2.0], [0.0]]
    expected = stats.norm.logpdf([first[0], second[0]], 0, np.sqrt([10, 12])).sum()
    expected += stats.norm.logpdf(first[1:], 0.5 * first[:-1], 2.0).sum()
    expected += stats.norm.logpdf(second[1:], 0.5 * first[1:], np.sqrt(3)).sum()
    assert assert_exact_gradient(model, DATA[3:30], rho=0.5, sigma=2.0) == pytest.approx(expected)
