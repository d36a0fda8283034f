"""Mode masses and the mode-by-mode sampler, on mixtures whose masses are known."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.special import gammaln

from macrofin.inference.evidence import bracket_log_mass, fit_normal
from macrofin.inference.multimodal import log_mass, sample_modes
from macrofin.inference.preconditioning import fit_coupling, fit_scale, fit_sites

CENTRES = np.array([[-12.0, 0, 0], [12.0, 3, 0], [0.0, 30, 0]])
SIZES = np.array([0.5, 1.5, 1.0])
MASSES = np.array([3.0, 1.0, 1e-25])


@dataclass(frozen=True)
class ThreeModes:
    centre: np.ndarray
    scale: np.ndarray

    def __call__(self, point):
        gaps = (self.centre + self.scale @ point - CENTRES) / SIZES[:, None]
        logs = np.log(MASSES / (2 * np.pi * SIZES**2) ** 1.5) - 0.5 * (gaps**2).sum(axis=1)
        total = np.logaddexp.reduce(logs)
        gradient = -(np.exp(logs - total) / SIZES) @ gaps @ self.scale
        return total + np.linalg.slogdet(self.scale)[1], gradient

    def landmarks(self, draws):
        return self.centre + draws @ self.scale.T

    def refit(self, draws):
        natural = self.landmarks(draws)
        gradients = np.array([self(draw)[1] for draw in draws]) @ np.linalg.inv(self.scale)
        fitted = replace(self, centre=natural.mean(axis=0), scale=fit_scale(natural, gradients))
        return fitted, np.linalg.solve(fitted.scale, (natural - fitted.centre).T).T


def test_each_mode_is_sampled_by_its_mass_however_many_starts_find_it():
    target = ThreeModes(np.zeros(3), np.eye(3))
    starts = [CENTRES[k] + 0.3 for k in (0, 1, 1, 1, 2)]
    run = sample_modes(
        target, starts, warmup=240, draws=1000, annealing=60, rng=np.random.default_rng(0)
    )
    assert [region.starts for region in run.regions] == [1, 3, 1]
    np.testing.assert_allclose([log_mass(r) for r in run.regions], np.log(MASSES), atol=0.6)
    first = [
        run.regions[k].target.landmarks(x)[0] for k, x in zip(run.labels, run.points, strict=True)
    ]
    assert np.mean(np.less(first, 0)) == pytest.approx(0.75, abs=0.06)
    assert np.std([x for x in first if x > 0]) == pytest.approx(1.5, rel=0.2)


def test_annealing_finds_the_mass_of_a_skewed_density_with_a_wall():
    size, rng = 40, np.random.default_rng(1)

    def log_density(x):  # log-gamma variables, the first cut off at its median
        return (-np.inf if x[0] > np.log(1.67835) else (2 * x - np.exp(x)).sum() + 5), 2 - np.exp(x)

    draws = np.log(rng.gamma(2, size=(400, size)))
    draws = draws[draws[:, 0] < np.log(1.67835)]
    exact = size * gammaln(2) + np.log(0.5) + 5
    # One run has a standard deviation of 0.4. The wall alone is worth 0.7.
    runs = [bracket_log_mass(log_density, draws, 400, 0.5, rng) for _ in range(8)]
    assert np.mean(runs) == pytest.approx(exact, abs=0.3)
    assert fit_normal(log_density, draws).log_mass == pytest.approx(exact, abs=3)


def test_scale_whitens_a_normal_distribution():
    rng = np.random.default_rng(2)
    root = rng.normal(size=(4, 4)) * [[1], [10], [0.01], [1]] + np.diag([2, 20, 0.02, 2])
    draws = rng.normal(size=(3000, 4)) @ root.T
    scale = fit_scale(draws, -draws @ np.linalg.inv(root @ root.T))
    np.testing.assert_allclose(np.linalg.svd(np.linalg.solve(scale, root))[1], 1, atol=0.01)


def test_sites_reproduce_a_gaussian_likelihood():
    def gradient(h):
        steps = np.diff(h, axis=0, prepend=h[:1])
        return 1.5 - 2 * h + 7 * np.diff(steps, axis=0, append=0)

    sites = fit_sites([(np.full((60, 1), 0.4), np.zeros(1), gradient)])
    np.testing.assert_allclose(np.array(sites)[:, 10:50, 0].T, [[1.5, 2, 7]] * 40, rtol=1e-5)


def test_coupling_moves_towards_the_regression_on_the_parameter():
    def log_density(point):
        gaps = point[1:] - np.array([2.0, -1.0]) * point[0]
        return -0.5 * gaps @ gaps, np.array([gaps @ [2.0, -1.0], *-gaps])

    draws = 0.1 * np.random.default_rng(3).normal(size=(5, 3))
    np.testing.assert_allclose(fit_coupling(log_density, draws, 1), [[1.4, -0.7]], rtol=1e-6)
