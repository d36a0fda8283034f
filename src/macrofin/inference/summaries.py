"""Summaries of draws that the papers report beside means and quantiles."""

import numpy as np
from numpy.typing import ArrayLike

from macrofin.inference.arviz_import import autocorr, hdi


def highest_density_interval(draws: ArrayLike, probability: float = 0.9) -> tuple[float, float]:
    """The shortest interval that holds `probability` of the pooled draws, by ArviZ."""
    return hdi(np.ravel(np.asarray(draws, dtype=float)), probability)


def inefficiency_factor(draws: ArrayLike, lags: int = 200) -> float:
    """1 + 2 sum_{k=1}^{K} w(k / K) rho(k), with Parzen's kernel w and K = `lags`.

    `draws` is one chain, or (chain, draw), for which the chains' factors are averaged. The factor
    is the number of draws that are worth one independent draw; it is missing if none moved.
    """
    chains = np.atleast_2d(np.asarray(draws, dtype=float))
    with np.errstate(invalid="ignore"):
        correlations = autocorr(chains)[:, 1 : lags + 1]
    z = np.arange(1, correlations.shape[1] + 1) / lags
    weights = np.where(z <= 0.5, 1 - 6 * z**2 + 6 * z**3, 2 * (1 - z) ** 3)
    return float(np.mean(1 + 2 * correlations @ weights))
