"""The joint-distribution test passes an exact sampler and catches slightly wrong ones."""

import numpy as np
import pytest

from tests.geweke import assert_joint_distribution


def check(shrinkage, variance):
    assert_joint_distribution(
        lambda rng: rng.normal(),
        lambda mean, rng: rng.normal(mean),
        lambda mean, data, rng: rng.normal(shrinkage * data, np.sqrt(variance)),
        lambda mean, data: {"mean": mean, "error": data - mean},
        rng=np.random.default_rng(0),
        draws=10_000,
    )


def test_the_exact_posterior_passes():
    check(0.5, 0.5)


@pytest.mark.parametrize(("shrinkage", "variance"), [(0.6, 0.5), (0.5, 0.4)])
def test_a_wrong_posterior_fails(shrinkage, variance):
    with pytest.raises(AssertionError, match="z-scores"):
        check(shrinkage, variance)
