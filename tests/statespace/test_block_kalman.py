"""The filter by blocks against the dense one, which is its slow twin."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import solve_discrete_lyapunov

from macrofin.statespace.block_kalman import BlockFilter
from macrofin.statespace.block_schedule import schedule
from macrofin.statespace.dense_kalman import DenseFilter
from macrofin.statespace.smoothing import simulate
from macrofin.statespace.system import System

pytestmark = pytest.mark.slow  # the kernels take 20 seconds to compile


def random_case(rng, n, p, periods, gaps, root=0.98):
    """With as many shocks as observables, so that the system is seldom invertible."""
    loadings, noisy = rng.standard_normal((p + n, n + p)), np.flatnonzero(rng.random(p) < 0.3)
    loadings[p:, :n] *= root / np.abs(np.linalg.eigvals(loadings[p:, :n])).max()
    loadings = np.hstack([loadings, np.eye(p + n)[:, noisy]])
    variances = np.tile(rng.uniform(0.5, 2, p + len(noisy)), (periods, 1))
    impact = loadings[p:, n:]
    covariance = solve_discrete_lyapunov(loadings[p:, :n], (impact * variances[0]) @ impact.T)
    intercepts, regimes = rng.standard_normal((periods, p + n)), np.zeros(periods, dtype=np.int64)
    start = rng.standard_normal(n), 0.5 * (covariance + covariance.T)
    system = System(loadings[None], regimes, intercepts, variances, *start)
    data = simulate(system, rng).observables
    if gaps == "quarterly":
        data[np.arange(periods) % 3 < 2, 0] = np.nan
    elif gaps == "few":
        data[-1, 0] = data[periods // 2] = data[:5, -1] = np.nan
    return system, data, noisy


def compare(system, data, noisy):
    """Returns whether the blocks were used."""
    sizes = len(data), len(system.initial_mean), data.shape[1]
    fast, slow = BlockFilter(*sizes), DenseFilter(*sizes)
    fast._calls_left = 0
    found, expected = (kalman.log_likelihood(system, data, noisy) for kalman in (fast, slow))
    assert found == pytest.approx(expected, rel=1e-10)
    ours, theirs = (
        g._replace(variances=g.variances.sum(axis=0)) for g in (fast.gradient(), slow.gradient())
    )
    for one, other in zip((*ours, fast.information), (*theirs, slow.information), strict=True):
        np.testing.assert_allclose(one, other, atol=1e-7 * (1 + np.abs(other).max()))
    return fast._by_blocks


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.integers(0, 10**6),
    st.integers(1, 9),
    st.integers(1, 4),
    st.integers(1, 200),
    st.sampled_from(["none", "quarterly", "few"]),
)
def test_value_gradient_and_information(seed, n, p, periods, gaps):
    compare(*random_case(np.random.default_rng(seed), n, p, periods, gaps))


@pytest.mark.parametrize("gaps", ["none", "quarterly", "few"])
@pytest.mark.parametrize("root", [0.9, 0.9999])
def test_blocks_serve_ordinary_data(gaps, root):
    rng = np.random.default_rng(0)
    assert sum(compare(*random_case(rng, 6, 3, 160, gaps, root)) for _ in range(10)) >= 8


def test_periods_that_are_alike_take_few_joins():
    assert len(schedule(np.zeros((1025, 1)), 100).joins) == 11
    assert schedule(np.random.default_rng(0).random((200, 6)) < 0.5, 50) is None
