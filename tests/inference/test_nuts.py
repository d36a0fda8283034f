import logging

import numpy as np
import pytest

from macrofin.core.errors import SolutionError
from macrofin.inference.samplers.ascent import climb
from macrofin.inference.samplers.nuts import run_nuts

COVARIANCE = np.array([[1.0, 9.0], [9.0, 100.0]])
PRECISION = np.linalg.inv(COVARIANCE)


def gaussian(x):
    return -0.5 * x @ PRECISION @ x, -PRECISION @ x


def sample(density, start, seed=0, draws=3000, **options):
    rng = np.random.default_rng(seed)
    return run_nuts(density, np.array(start), warmup=300, draws=draws, rng=rng, **options)


@pytest.mark.parametrize("low_rank", [False, True])
def test_it_recovers_a_gaussian_from_a_start_with_no_gradient(low_rank, caplog):
    with caplog.at_level(logging.INFO):
        run = sample(gaussian, [0.0, 0.0], low_rank=low_rank)
    assert np.cov(run.draws.T) == pytest.approx(COVARIANCE, rel=0.2)
    assert run.stats["lp"] == pytest.approx([gaussian(x)[0] for x in run.draws])
    assert run.gradients == pytest.approx(-run.draws @ PRECISION)
    assert "3300/3300" in caplog.text


def test_the_generator_decides_the_draws():
    first, again, other = (sample(gaussian, [1.0, 1.0], seed, 20).draws for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_options_reach_the_sampler():
    run = sample(gaussian, [1.0, 1.0], draws=200, max_depth=2, target_accept=0.99)
    assert run.stats["tree_depth"].max() == 2
    assert run.stats["acceptance_rate"].mean() > 0.97


@pytest.mark.parametrize("wall", ["error", "gradient", np.nan, np.inf, -np.inf])
def test_every_kind_of_failure_is_zero_density(wall):
    def half_normal(x):
        if x[0] > 0:
            return -0.5 * x @ x, -x
        if wall == "error":
            raise SolutionError("no solution")
        return (0.0, x * np.nan) if wall == "gradient" else (wall, x)

    run = sample(half_normal, [1.0])
    # A density without a gradient is a numerical failure, and no wall.
    counted, other = ("diverging", "at_wall")[:: 1 if wall == "gradient" else -1]
    assert run.draws.min() > 0 and run.stats[counted].mean() > 0.1 and not run.stats[other].any()
    assert run.draws.mean() == pytest.approx(np.sqrt(2 / np.pi), abs=0.1)
    with pytest.raises(SolutionError):
        sample(half_normal, [-1.0])


def test_a_bug_in_the_density_is_raised_as_it_is():
    def buggy(x):
        return gaussian(x) if x[0] > -1 else {}["missing"]

    with pytest.raises(KeyError, match="missing"):
        sample(buggy, [1.0, 1.0])


def test_a_funnel_diverges_and_is_no_wall():
    def funnel(x):
        with np.errstate(all="ignore"):
            spread = x[1:] @ x[1:] * np.exp(-x[0]) / 2
            gradient = np.r_[spread - x[0] / 9 - 1, -x[1:] * np.exp(-x[0])]
        return -(x[0] ** 2) / 18 - x[0] - spread, gradient

    run = sample(funnel, [0.0, 1.0, 1.0], draws=1000, target_accept=0.6)
    assert run.stats["diverging"].sum() > 10 * run.stats["at_wall"].sum()


def test_a_climb_keeps_to_positive_density_and_slides_along_a_wall():
    def gamma(x):
        return (np.log(x[0]) - 100 * x[0], 1 / x - 100) if x[0] > 0 else (-np.inf, x)

    def cut(x):
        return (-0.5 * ((x - 3) ** 2).sum() if x[0] < 1 else -np.inf), 3 - x

    assert climb(gamma, np.array([0.7])).point == pytest.approx([0.01], rel=1e-4)
    assert climb(cut, np.array([0.0, -5.0])).point == pytest.approx([1, 3], abs=0.02)
    with pytest.raises(SolutionError, match="zero density"):
        climb(gamma, np.array([-1.0]))
