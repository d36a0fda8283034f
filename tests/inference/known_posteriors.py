"""Posteriors with several modes or a wall, whose masses follow from closed forms or quadrature.

`python -m tests.inference.known_posteriors [NAME ...]` tallies the engine's results over 20 seeds.
"""

import logging
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

from macrofin.config.specs import Sample, Sampler, Spec
from macrofin.core.errors import SolutionError
from macrofin.inference.combine import write_posterior
from macrofin.inference.density import Pointwise
from macrofin.inference.engine import sample
from macrofin.inference.posterior import read_posterior
from macrofin.inference.priors import PriorSet

PRIOR_SD = 4.0
PRIOR = {"dist": "normal", "mean": 0, "sd": PRIOR_SD}
#: How far a weight, and a log marginal likelihood, may lie from the truth.
WEIGHT_TOLERANCE, LOG_TOLERANCE = 0.05, 0.1


class Bumps(Pointwise):
    """The likelihood is a sum of round normal bumps in (a, b). It may end at a + b = `wall`."""

    priors = PriorSet.from_config({"a": PRIOR, "b": PRIOR})

    def __init__(self, centres, sds, sizes, wall=-np.inf):
        self.centres, self.variances, self.wall = np.array(centres), np.square(sds), wall
        self.sizes = np.array(sizes)
        self.tops = np.log(self.sizes / (2 * np.pi * self.variances))

    def log_likelihood(self, values, latent, slopes):
        if values.sum() < self.wall:
            raise SolutionError("indeterminate")
        gaps = self.centres - values
        parts = self.tops - 0.5 * (gaps * gaps).sum(axis=1) / self.variances
        total = np.logaddexp.reduce(parts)
        if slopes is not None:
            slopes += (np.exp(parts - total) / self.variances) @ gaps
        return float(total)

    def masses(self):
        """A normal times a normal is a normal, and so is the sum of its two coordinates."""
        spreads = self.variances + PRIOR_SD**2
        whole = stats.norm.pdf(self.centres, 0, np.sqrt(spreads)[:, None]).prod(axis=1)
        shrink = PRIOR_SD**2 / spreads
        sums = stats.norm(shrink * self.centres.sum(axis=1), np.sqrt(2 * shrink * self.variances))
        return self.sizes * whole * sums.sf(self.wall)

    def mode_of(self, draws):
        gaps = np.column_stack([draws["a"], draws["b"]])[:, None] - self.centres
        return (self.tops - 0.5 * (gaps**2).sum(axis=2) / self.variances).argmax(axis=1)


class TwoEpisodes(Pointwise):
    """y[t] is normal around `a`, with the variance 0.1 + exp(h[t]), and h is autoregressive.

    The sample has two levels. Either can be the mean, with the other a volatile episode, so the
    modes have different paths. At constant volatility there is one summit, between the two.
    """

    priors = PriorSet.from_config({"a": PRIOR})
    y = np.repeat([2.0, -2.0], 12) + 0.3 * np.random.default_rng(0).standard_normal(24)
    latent_size, persistence, innovation_sd = len(y), 0.85, 1.0
    loadings = np.tril(innovation_sd * persistence ** np.subtract.outer(*[np.arange(len(y))] * 2))

    def log_likelihood(self, values, latent, slopes):
        moving, gaps = np.exp(self.loadings @ latent), self.y - values[0]
        pulls = gaps / (variances := 0.1 + moving)
        if slopes is not None:
            slopes[0] += pulls.sum()
            slopes[1:] += (0.5 * moving * (pulls**2 - 1 / variances)) @ self.loadings - latent
        constant = len(self.y) * np.log(2 * np.pi)
        return float(-0.5 * (pulls @ gaps + np.log(variances).sum() + latent @ latent) - constant)

    def masses(self):
        """Above and below a = 0, by a filter on a grid of h, at each point of a grid of a."""
        (a, da), (h, dh) = (np.linspace(-w, w, n, retstep=True) for w, n in ((6, 300), (12, 161)))
        moves = stats.norm.pdf(h, self.persistence * h[:, None], self.innovation_sd) * dh
        joint = np.outer(stats.norm.pdf(a, 0, PRIOR_SD) * da, np.isclose(h, 0))
        for value in self.y:
            joint = joint @ moves * stats.norm.pdf(value, a[:, None], np.sqrt(0.1 + np.exp(h)))
        return np.array([joint[a > 0].sum(), joint[a < 0].sum()])

    def mode_of(self, draws):
        return (draws["a"] < 0).astype(int)


KNOWN = {
    # The summit of the lighter mode is the higher, by a factor of 15.
    "two_modes": Bumps([[-3, 1], [3, -1]], [0.7, 0.1], [3, 1]),
    "three_modes": Bumps([[-4, 0], [2, 3], [2, -4]], [0.5, 0.15, 0.3], [6, 2.5, 1.2]),
    # The first bump's centre is beyond the wall, so its mode is on the wall.
    "mode_at_a_wall": Bumps([[-2.2, 1.8], [4, -1]], [0.4, 0.2], [8, 1], wall=0),
    "volatility": TwoEpisodes(),
}


def posterior_of(density, folder, seed, chains=4, warmup=200, draws=600, **options):
    sampler = Sampler("nuts", chains, warmup, draws, options)
    found = [sample(density, sampler, r).chain for r in np.random.default_rng(seed).spawn(chains)]
    spec = Spec("known", "a", Sample("", ""), sampler=sampler)
    write_posterior(found, folder / "a.nc", spec=spec, seed=seed, data_hash="")
    return read_posterior(folder / "a.nc")


def errors_of(posterior, density):
    """The largest error in a mode's share of the draws, and that in the log marginal likelihood."""
    masses, modes = density.masses(), density.mode_of(posterior.draws())
    shares = np.bincount(modes, minlength=len(masses)) / len(modes)
    estimate = (posterior.log_marginal_likelihood or [np.nan])[0]
    return np.abs(shares - masses / masses.sum()).max(), abs(estimate - np.log(masses.sum()))


def tally(name, seeds):
    converged, errors = [], []
    for seed in range(seeds):
        with tempfile.TemporaryDirectory() as folder:
            posterior = posterior_of(KNOWN[name], Path(folder), seed, warmup=100, draws=400)
        converged.append(posterior.converged)
        errors.append(errors_of(posterior, KNOWN[name]))
        print(name, seed, np.round(errors[-1], 3), *posterior.shortfalls, sep="; ", flush=True)
    wrong = ~(np.array(errors) <= [WEIGHT_TOLERANCE, LOG_TOLERANCE]).all(axis=1)
    print(
        f"{name}: {sum(converged)} of {seeds} converged, {wrong.sum()} wrong, "
        f"{(wrong & converged).sum()} both; largest errors {np.max(errors, axis=0).round(3)}"
    )


if __name__ == "__main__":
    logging.disable()
    for name in sys.argv[1:] or KNOWN:
        tally(name, seeds=20)
