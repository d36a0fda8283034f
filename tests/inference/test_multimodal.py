"""Mode masses and the mode-by-mode sampler, on densities whose masses are known."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.special import gammaln

from macrofin.compiler.vector_math import LANES
from macrofin.inference.density import Density
from macrofin.inference.samplers.annealing import fit_normal, weigh
from macrofin.inference.samplers.ascent import climb_together
from macrofin.inference.samplers.interface import Settings
from macrofin.inference.samplers.multimodal import sample_modes
from macrofin.inference.samplers.preconditioning import fit_scale
from macrofin.inference.samplers.regions import Region, cell_of, cluster, group_by_gaps

CENTRES = np.array([[-12.0, 0, 0], [12.0, 3, 0], [0.0, 30, 0]])
SIZES = np.array([0.5, 1.5, 1.0])
MASSES = np.array([3.0, 1.0, 1e-25])


@dataclass(frozen=True)
class ThreeModes(Density):
    """A batch density with coordinates of its own, as a study may bring."""

    centre: np.ndarray
    scale: np.ndarray
    width = LANES
    group = group_by_gaps

    def __call__(self, points):
        gaps = (self.draws(points) - CENTRES[..., None]) / SIZES[:, None, None]
        logs = np.log(MASSES / (2 * np.pi * SIZES**2) ** 1.5)[:, None] - 0.5 * (gaps**2).sum(axis=1)
        total = np.logaddexp.reduce(logs)
        gradient = -np.einsum("mw,mdw->dw", np.exp(logs - total) / SIZES[:, None], gaps)
        return total + np.linalg.slogdet(self.scale)[1], self.scale.T @ gradient

    def draws(self, points):
        return self.centre + self.scale @ points

    def summaries(self, draws):
        return draws

    def refit(self, draws, settled, rng):
        pooled = np.hstack(draws)
        scale = fit_scale(pooled.T, PLAIN(pooled)[1].T)
        centre = pooled.mean(axis=1, keepdims=True)
        return replace(self, centre=centre, scale=scale), np.linalg.solve(scale, draws - centre)


PLAIN = ThreeModes(np.zeros((3, 1)), np.eye(3))


def start(modes, rng, batches=1, number=0):
    """A region whose walkers stand in these modes, in turn."""
    own = np.resize(modes, LANES)
    points = CENTRES[own].T + SIZES[own] * rng.standard_normal((batches, 3, LANES))
    return Region(PLAIN, points, frozenset([number]))


def require_the_mixture(regions, run):
    first = run.heads[:, 0]
    assert np.mean(first < 0) == pytest.approx(0.75, abs=0.05)
    assert first[first > 0].std() == pytest.approx(1.5, rel=0.15)
    masses = [region.mass.estimate for region in regions[:2]]
    np.testing.assert_allclose(masses, np.log(MASSES[:2]), atol=0.15)


def test_each_mode_is_sampled_by_its_mass_however_many_starts_find_it():
    rng = np.random.default_rng(0)
    starts = [start([k], rng, number=i) for i, k in enumerate([0, 1, 1, 2])]
    regions, run = sample_modes(starts, Settings(400, 2000, annealing=60), rng, 3, [5, 1999])
    require_the_mixture(regions, run)
    assert [len(region.starts) for region in regions] == [1, 2, 1]
    assert regions[2].rough_mass == pytest.approx(np.log(MASSES[2]), abs=1)
    assert set(run.whole) == {5, 1999}
    for i, draw in run.whole.items():
        np.testing.assert_array_equal(draw, run.heads[i])


@pytest.mark.parametrize("walkers", [[0, 1, 1], [0, 1, 1, 1, 1, 1, 1, 1]])
def test_one_start_whose_walkers_end_in_two_modes_gives_both(walkers):
    rng = np.random.default_rng(1)
    starts = [start(walkers, rng)]
    require_the_mixture(*sample_modes(starts, Settings(300, 2000, annealing=60), rng, head=1))


def test_a_chain_lists_one_walkers_draws_after_anothers():
    """Interleaved, a stuck walker would pass for independent draws, and swell the sample size."""
    rng = np.random.default_rng(2)
    settings = Settings(100, 800, annealing=5, max_depth=1)
    x = sample_modes([start([0], rng)], settings, rng, head=3)[1].heads[:, 1]
    assert np.corrcoef(x[1:], x[:-1])[0, 1] > 0.3  # as after single short steps


def test_the_cells_of_overlapping_regions_count_each_point_once():
    rng = np.random.default_rng(3)
    regions = [start([k], rng, batches=5) for k in (0, 0, 1)]
    points = np.hstack([*start([0, 1, 2], rng, batches=30).points])
    inside = np.array([cell_of(regions, own)(points) for own in range(3)])
    assert (inside.sum(axis=0) == 1).all() and inside.any(axis=1).all()


def test_only_a_wide_gap_divides_the_walkers():
    found = np.random.default_rng(4).standard_normal((30, LANES, 100))
    assert len(cluster(found.mean(axis=0), found.var(axis=0))) == 1
    found[:, [2, 5], 17] += 8
    groups = cluster(found.mean(axis=0), found.var(axis=0))
    assert sorted(map(list, groups)) == [[0, 1, 3, 4, 6, 7], [2, 5]]


def test_eight_climbs_reach_the_summit_or_stop_inside_the_wall():
    def density(x):  # log-gamma variables, whose summit is at log 2
        return (2 * x - np.exp(x)).sum(axis=0), 2 - np.exp(x)

    starts = np.random.default_rng(8).uniform(-3, 0, (5, LANES))
    points, _ = climb_together(density, PLAIN.admits, starts, 240)
    np.testing.assert_allclose(points, np.log(2), atol=1e-3)
    points, heights = climb_together(density, lambda x: x[0] < 0.5, starts, 240)
    assert (points[0] < 0.5).all() and (heights >= density(starts)[0]).all()


def test_the_standard_error_of_a_mass_is_the_spread_of_its_estimates():
    def density(x):
        return (2 * x - np.exp(x)).sum(axis=0), 2 - np.exp(x)

    rng = np.random.default_rng(9)
    batches = np.log(rng.gamma(2, size=(60, 20, 40, LANES)))
    masses = [weigh(density, PLAIN.admits, draws, 12, 0.3, rng) for draws in batches]
    scores = [(mass.estimate - 40 * gammaln(2)) / mass.error for mass in masses]
    assert abs(np.mean(scores)) < 0.5 and 0.7 < np.std(scores) < 1.4


@pytest.mark.parametrize("wall_in", ["density", "admits"])
def test_annealing_finds_the_mass_of_a_skewed_density_with_a_wall(wall_in):
    size, rng, median = 40, np.random.default_rng(5), np.log(1.67835)

    def density(x):  # log-gamma variables, the first cut off at its median
        cut = (x[0] > median) & (wall_in == "density")
        return np.where(cut, -np.inf, (2 * x - np.exp(x)).sum(axis=0) + 5), 2 - np.exp(x)

    def admits(x):
        return (x[0] <= median) | (wall_in == "density")

    draws = np.log(rng.gamma(2, size=(size, 1000)))
    draws = np.array(np.split(draws[:, draws[0] < median][:, : 40 * LANES], 40, axis=1))
    exact = size * gammaln(2) + np.log(0.5) + 5  # the wall alone is worth 0.7
    mass = weigh(density, admits, draws, 600, 0.3, rng)
    np.testing.assert_allclose(mass[:3], exact, atol=0.3)
    assert fit_normal(density, draws).log_mass == pytest.approx(exact, abs=3)
