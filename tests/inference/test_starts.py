"""A chain starts in the heavier of two modes, wherever the higher summit is."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from macrofin.inference.density import Pointwise
from macrofin.inference.engine import dispersed_start
from macrofin.inference.priors import PriorSet


class TwoModes(Pointwise):
    """One parameter, near -3 with a path around zero, or near 3 with a path around `level`."""

    latent_size = 20
    priors = PriorSet.from_config({"a": {"dist": "normal", "mean": 0, "sd": 3}})

    def __init__(self, log_odds, level, width):
        self.means = np.array([[-3] + [0] * 20, [3] + [level] * 20])
        self.sds = np.array([[0.3] + [1] * 20, [0.3] + [width] * 20])
        self.tops = np.array([0, log_odds]) - np.log(self.sds).sum(axis=1)

    def log_posterior(self, point, gradient=True):
        scores = (point - self.means) / self.sds
        parts = self.tops - (scores**2).sum(axis=1) / 2
        return logsumexp(parts), -softmax(parts) @ (scores / self.sds)


@pytest.mark.parametrize("seed", range(3))
def test_a_mode_that_needs_its_path_is_found(seed):
    target = TwoModes(log_odds=20, level=2, width=1)
    calm = [target.log_posterior(np.r_[a, np.zeros(20)])[0] for a in (-3, 3)]
    assert calm[0] > calm[1]
    assert dispersed_start(target, np.random.default_rng(seed))[0] > 0


@pytest.mark.parametrize("seed", range(3))
def test_a_high_and_narrow_mode_is_passed_over(seed):
    target = TwoModes(log_odds=-20, level=0.25, width=0.1)
    assert target.tops[1] > target.tops[0]
    assert dispersed_start(target, np.random.default_rng(seed))[0] < 0
