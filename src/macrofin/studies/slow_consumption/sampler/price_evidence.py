"""The Bayes factor of priced against unpriced variance, for any width of the prices' prior.

Given all else, the prices' likelihood is normal. Its integral against a prior, averaged over the
draws, gives Savage and Dickey's ratio without a density estimate (Verdinelli and Wasserman 1995).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from macrofin.core.arrays import Floats
from macrofin.inference.chains import Estimate

_BATCHES = 16


@dataclass(frozen=True)
class PriceEvidence:
    """By draw, the log likelihood linear @ prices - prices @ precision @ prices / 2."""

    precision: Floats
    linear: Floats
    #: The prior standard deviations of the two prices in the chain; zero for an unpriced variance.
    sampled_under: Sequence[float]

    def log_bayes_factor(self, prior_sds: ArrayLike) -> Estimate:
        """Of prices with these prior standard deviations against none. Its error is by batches."""
        sampled = self._log_integral(self.sampled_under)
        logs = np.array([self._log_integral(prior_sds) - sampled, -sampled])
        means = logsumexp(logs, axis=1, keepdims=True) - np.log(logs.shape[1])
        priced, unpriced = np.exp(logs - means)
        batches = [b.mean() for b in np.array_split(priced - unpriced, min(_BATCHES, len(priced)))]
        error = np.std(batches) / np.sqrt(max(len(batches) - 1, 1))
        return Estimate(float(means[0, 0] - means[1, 0]), float(error))

    def _log_integral(self, prior_sds: ArrayLike) -> Floats:
        sds = np.asarray(prior_sds, dtype=float)
        precision, linear = np.eye(2) + self.precision * np.outer(sds, sds), self.linear * sds
        squares = (linear * np.linalg.solve(precision, linear[..., None])[..., 0]).sum(axis=1)
        return (squares - np.linalg.slogdet(precision)[1]) / 2

    def as_stats(self) -> dict[str, Floats]:
        """As a chain stores it."""
        stats = {f"price_linear_{i}": self.linear[:, i] for i in range(2)}
        return stats | {
            f"price_precision_{i}{j}": self.precision[:, i, j]
            for i, j in product(range(2), repeat=2)
        }

    @classmethod
    def from_sweeps(
        cls, likelihoods: Sequence[tuple[Floats, Floats]], sampled_under: Sequence[float]
    ) -> Self:
        precision, linear = map(np.array, zip(*likelihoods, strict=True))
        return cls(precision, linear, sampled_under)

    @classmethod
    def from_stats(cls, stats: Mapping[Any, Any], sampled_under: Sequence[float]) -> Self:
        linear = [np.ravel(stats[f"price_linear_{i}"]) for i in range(2)]
        precision = [
            [np.ravel(stats[f"price_precision_{i}{j}"]) for i in range(2)] for j in range(2)
        ]
        return cls(np.transpose(precision), np.transpose(linear), sampled_under)
