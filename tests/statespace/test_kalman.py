import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.statespace.kalman import FREE, compile_filter, empty_moments
from macrofin.statespace.smoothing import condition, simulate, smooth
from macrofin.statespace.system import System, zeros_like
from tests.statespace import dense

PATTERN = np.array(
    [
        [FREE, 1.0, FREE, 0.0, 1.0],
        [FREE, 0.0, FREE, 1.0, 0.0],
        [FREE, FREE, 1.0, 0.0, 0.0],
        [0.0, FREE, 0.5, FREE, 0.0],
    ]
)
FILTER = compile_filter(PATTERN, states=2)


def example(seed, periods=9):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(2, 2))
    system = System(
        loadings=np.where(np.isnan(PATTERN), rng.uniform(-0.7, 0.7, (2, 4, 5)), PATTERN),
        regimes=rng.integers(2, size=periods),
        intercepts=rng.normal(size=(periods, 4)),
        variances=rng.uniform(0.2, 2, (periods, 3)),
        initial_mean=rng.normal(size=2),
        initial_covariance=root @ root.T,
    )
    observations = simulate(system, rng).observables
    observations[1:][rng.random((periods - 1, 2)) < 0.25] = np.nan
    return system, observations


def log_likelihood(system, observations):
    return FILTER.log_likelihood(system, observations, empty_moments(len(observations), 2))


def score(system, observations):
    moments, gradient = empty_moments(len(observations), 2), zeros_like(system)
    FILTER.log_likelihood(system, observations, moments)
    FILTER.backward(system, observations, moments, gradient)
    return gradient


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.integers(0, 10**6), st.integers(1, 12))
def test_likelihood_is_the_dense_gaussian_density(seed, periods):
    system, observations = example(seed, periods)
    expected = dense.log_density(system, observations)
    assert log_likelihood(system, observations) == pytest.approx(expected, rel=1e-9)


def test_likelihood_of_tiny_variances_does_not_underflow():
    system, observations = example(0, periods=400)
    scale = 1e-6
    small = system._replace(
        intercepts=system.intercepts * scale,
        variances=system.variances * scale**2,
        initial_mean=system.initial_mean * scale,
        initial_covariance=system.initial_covariance * scale**2,
    )
    expected = log_likelihood(system, observations) - np.isfinite(observations).sum() * np.log(
        scale
    )
    assert log_likelihood(small, observations * scale) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    "field", ["loadings", "intercepts", "variances", "initial_mean", "initial_covariance"]
)
def test_gradient_equals_finite_differences(field):
    system, observations = example(1)
    array, expected = getattr(system, field), np.zeros_like(getattr(system, field))
    for index in np.ndindex(array.shape):
        bump = np.zeros_like(array)
        bump[index] = 1e-6
        up, down = (system._replace(**{field: array + sign * bump}) for sign in (1, -1))
        expected[index] = log_likelihood(up, observations) - log_likelihood(down, observations)
    np.testing.assert_allclose(
        getattr(score(system, observations), field), expected / 2e-6, atol=1e-6
    )


def test_a_covariance_that_is_not_positive_definite_has_zero_density():
    system, observations = example(2)
    assert log_likelihood(system._replace(variances=-system.variances), observations) == -np.inf


def test_smoothed_states_and_their_draws_have_the_dense_moments():
    system, observations = example(3)
    mean, variance = dense.state_moments(system, observations)
    np.testing.assert_allclose(smooth(system, observations, score).states[1:], mean, atol=1e-10)

    rng = np.random.default_rng(0)
    draws = np.array(
        [condition(system, observations, score, simulate(system, rng)).states for _ in range(2000)]
    )[:, 1:]
    assert np.all(np.abs(draws.mean(axis=0) - mean) < 4.5 * np.sqrt(variance / 2000))
    np.testing.assert_allclose(draws.var(axis=0), variance, rtol=0.15)
