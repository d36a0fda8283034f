"""Bridge sampling on densities whose integral is known."""

import numpy as np
import pytest
from scipy.special import gammaln

from macrofin.inference.bridge_sampling import bridge_sampling
from macrofin.inference.samplers.nuts import NutsRun

SHAPES = np.array([1.0, 2.0, 5.0])


def log_gammas(point):
    """Of the logs of gamma variables: skewed, with the integral prod Gamma(shape)."""
    return point @ SHAPES - np.exp(point).sum(axis=-1)


def run_of(draws):
    return NutsRun(draws, {"lp": log_gammas(draws)}, SHAPES - np.exp(draws))


def test_the_errors_are_as_large_as_the_standard_error_says():
    rng, scores = np.random.default_rng(0), []
    for _ in range(40):
        draws = np.log(rng.gamma(SHAPES, size=(200, 3))).repeat(2, axis=0)  # autocorrelated
        value, error = bridge_sampling(log_gammas, run_of(draws), rng)
        assert error < 0.03
        scores.append((value - gammaln(SHAPES).sum()) / error)
    assert np.mean(scores) == pytest.approx(0, abs=0.5)
    assert np.std(scores) == pytest.approx(1, abs=0.35)


def test_a_short_chain_gives_no_estimate():
    rng = np.random.default_rng(0)
    draws = np.log(rng.gamma(SHAPES, size=(20, 3)))
    assert bridge_sampling(log_gammas, run_of(draws), rng) is None
