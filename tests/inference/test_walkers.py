"""The lock-step No-U-Turn sampler, against distributions that can be drawn exactly."""

import numpy as np
import pytest
from scipy import stats

from macrofin.compiler.vector_math import LANES
from macrofin.inference.samplers.leapfrog import launch, leapfrog
from macrofin.inference.samplers.walkers import Walkers

SHAPE, SCALES = 2.0, np.array([[0.5], [1.0], [3.0]])


def standard_normal(x):
    return -0.5 * (x**2).sum(axis=0), -x


def log_gamma(x):
    """x / SCALES are the logs of gamma variables."""
    y = np.minimum(x / SCALES, 50)
    return (SHAPE * y - np.exp(y)).sum(axis=0), (SHAPE - np.exp(y)) / SCALES


def test_leapfrog_keeps_a_standard_normals_energy_at_any_step():
    rng = np.random.default_rng(0)
    points = rng.standard_normal((500, LANES))
    start = launch(points, *standard_normal(points), rng)
    end = leapfrog(standard_normal, start, np.linspace(-1, 1, LANES))
    np.testing.assert_allclose(end.energy, start.energy, rtol=1e-12)
    assert np.abs(end.points - points).mean() > 0.3


def test_leapfrog_is_reversible():
    rng, steps = np.random.default_rng(1), np.linspace(0.05, 0.4, LANES)
    points = rng.standard_normal((3, LANES))
    start = launch(points, *log_gamma(points), rng)
    back = leapfrog(log_gamma, leapfrog(log_gamma, start, steps), -steps)
    np.testing.assert_allclose([back.points, back.momenta], [points, start.momenta], atol=1e-10)


@pytest.mark.parametrize("wall", [np.inf, 2.5])
def test_a_transition_leaves_exact_draws_exact(wall):
    """Independent draws before, so independent draws after: the KS test's level is exact."""
    rng, before, after = np.random.default_rng(2), [], []
    law = stats.gamma(SHAPE)
    reach = np.array([[1.0], [law.cdf(wall)], [1.0]])
    for _ in range(300):
        points = SCALES * np.log(law.ppf(reach * rng.random((3, LANES))))
        steps = np.linspace(0.15, 0.55, LANES)
        walkers = Walkers(log_gamma, points, steps, lambda x: np.exp(x / SCALES)[1] < wall)
        for _ in range(2):
            walkers.advance(5, rng)
        before.append(points)
        after.append(walkers.points)
    before, after = np.hstack(before), np.hstack(after)
    for levels in law.cdf(np.exp(after / SCALES)) / reach:
        assert stats.kstest(levels, "uniform").pvalue > 0.005
    assert np.corrcoef(before[1], after[1])[0, 1] < 0.8  # a sampler that never moved would pass too


def test_adaptation_reaches_the_acceptance_rate():
    rng = np.random.default_rng(3)
    walkers = Walkers(log_gamma, np.zeros((3, LANES)), np.full(LANES, 1e-3))
    walkers.adapt(150, 5, 0.85, rng)
    rates = [walkers.advance(5, rng)["acceptance_rate"] for _ in range(150)]
    assert np.mean(rates) == pytest.approx(0.85, abs=0.06)


def test_a_walker_that_meets_a_wall_stays_inside_and_has_not_diverged():
    def half_normal(x):
        values, gradients = standard_normal(x)
        return np.where(x[0] > 0, values, -np.inf), gradients

    rng, draws, stopped = np.random.default_rng(4), [], 0
    walkers = Walkers(half_normal, np.ones((1, LANES)), np.full(LANES, 0.3))
    for _ in range(500):
        stats = walkers.advance(4, rng)
        stopped += stats["at_wall"].sum()
        assert not stats["diverging"].any()
        draws.append(walkers.points[0])
    assert np.min(draws) > 0 and stopped > 100
    assert np.mean(draws) == pytest.approx(np.sqrt(2 / np.pi), abs=0.06)
