"""Our calls to ArviZ, whose arguments differ between its versions, beside closed forms."""

import numpy as np
import pytest
from scipy import signal, stats

from macrofin.inference import arviz_import as arviz

NOISE = np.random.default_rng(0).standard_normal((4, 5000))
#: With a persistence of one half, three draws are worth one for the mean.
STICKY = signal.lfilter([np.sqrt(0.75)], [1, -0.5], NOISE)


def test_sample_sizes_and_errors_of_several_chains_and_of_one():
    for method in ("bulk", "mean"):
        assert arviz.ess(STICKY, method) == pytest.approx(20_000 / 3, rel=0.15)
    assert arviz.ess(STICKY[0]) == pytest.approx(5000 / 3, rel=0.25)
    assert arviz.ess(NOISE, "tail") == pytest.approx(20_000, rel=0.15)
    assert arviz.mcse(STICKY) == pytest.approx(np.sqrt(3 / 20_000), rel=0.1)
    assert arviz.rhat(STICKY) < 1.005 < 1.05 < arviz.rhat(STICKY + np.arange(4)[:, None] / 2)
    assert arviz.autocorr(STICKY)[:, :3] == pytest.approx(np.tile([1, 0.5, 0.25], (4, 1)), abs=0.05)


def test_the_shortest_interval_of_an_exponential_starts_at_zero():
    draws = stats.expon.ppf(np.linspace(0, 1, 10_000, endpoint=False))
    assert arviz.hdi(draws, 0.9) == pytest.approx((0, np.log(10)), abs=0.01)


def test_smoothed_weights_move_a_mean_and_know_a_heavy_tail():
    draws = NOISE.ravel()
    log_weights, k_hat = arviz.psislw(0.5 * draws, 1.0)
    assert np.exp(log_weights) @ draws == pytest.approx(0.5, abs=0.03) and k_hat < 0.3
    pareto = -0.8 * np.log(stats.norm.cdf(draws))
    assert arviz.psislw(pareto, 1.0)[1] == pytest.approx(0.8, abs=0.2)
