"""Local identification: which parameters no data could tell apart.

Parameters are locally identified if the information matrix has full rank (Rothenberg 1971). Its
null space holds the directions in which the likelihood is flat whatever the data. So we take the
exact gradient on many scrambled copies of the data, which keep its length and its gaps, and look
for a direction in which none of them differs. The prior's gradient is the same in all, and cancels.

The check is made at draws from the prior. It says nothing of how weakly a parameter is identified,
nor of separate points with the same likelihood, which the search finds as modes.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from macrofin.core.arrays import Floats
from macrofin.inference import findings
from macrofin.inference.priors import PriorSet
from macrofin.models.target import Target
from macrofin.models.tracing import TracedModel

#: Ranks are taken at so many points, from at most so many draws. The highest rank counts.
_POINTS, _TRIES = 4, 2000
_SPARE_COPIES = 12
#: Rounding leaves less than this of a gradient that is zero, relative to the largest; and less
#: than this of a singular value that is zero, once each parameter's gradients have length one.
_NO_EFFECT, _SINGULAR = 1e-11, 1e-8
#: A parameter takes part in a flat direction if its weight there is above this.
_INVOLVED = 1e-4


def identification_warnings(model: TracedModel, priors: PriorSet, data: Floats) -> list[str]:
    """A sentence for each group of parameters that these data cannot tell apart."""
    return findings.identification_warnings(unidentified(model, priors, data))


def unidentified(model: TracedModel, priors: PriorSet, data: Floats) -> tuple[tuple[str, ...], ...]:
    """The groups of free parameters that can move together and leave the likelihood as it is.

    A group of one does not enter the likelihood at all. `data` is (periods, observables).
    """
    rng, fewest = np.random.default_rng(0), None  # the verdict should not depend on a run's seed
    target, found = Target(model, priors, data), 0
    for _ in range(_TRIES if priors.free else 0):
        values = [prior.quantile(rng.uniform(0.1, 0.9)) for prior in priors.priors.values()]
        point = target.at_rest(np.array(values)[:, None])[:, 0].copy()
        # Paths are drawn in standard units, so that a rescaling of one is not mistaken for news.
        point[len(values) :] = 0.3 * rng.standard_normal(target.latent_size)
        if not np.isfinite(target.log_posterior(point, False)[0]):
            continue
        copies = (_scrambled(data, rng) for _ in range(len(values) + _SPARE_COPIES))
        gradients = np.array([Target(model, priors, c).log_posterior(point)[1] for c in copies])
        if not np.isfinite(gradients).all():
            continue
        bands = np.array([prior.quantile([0.16, 0.84]) for prior in priors.priors.values()])
        widths = np.minimum(np.ptp(target.at_rest(bands), axis=1), 1.0)[: len(values)]
        flat = _flat_directions(gradients[:, : len(values)] * widths)
        if fewest is None or len(flat) < len(fewest):
            fewest = flat
        if not len(fewest) or (found := found + 1) == _POINTS:
            break
    return () if fewest is None else _groups(fewest, priors.free)


def _scrambled(data: Floats, rng: np.random.Generator) -> Floats:
    """The data, with noise and a shift of about each series' own size. Gaps stay gaps."""
    seen = np.ma.masked_invalid(data)
    sizes = np.ma.filled(seen.std(axis=0) + 1e-3 * np.abs(seen).mean(axis=0), 0.0)
    noise = rng.standard_normal(data.shape) + rng.standard_normal(data.shape[1])
    return data + np.where(sizes > 0, sizes, 1.0) * noise


def _flat_directions(gradients: Floats) -> Floats:
    """An orthonormal basis of the null space of the differences between the rows."""
    differences = gradients - gradients.mean(axis=0)
    lengths = np.linalg.norm(differences, axis=0)
    effective = lengths > _NO_EFFECT * np.abs(gradients).max()
    _, sizes, directions = np.linalg.svd(differences / np.where(effective, lengths, np.inf))
    return directions[sizes < _SINGULAR]


def _groups(flat: Floats, names: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    """The blocks of the projection on the null space, which depend on no choice of basis."""
    linked = np.abs(flat.T @ flat) > _INVOLVED**2
    labels, involved = connected_components(linked)[1], linked.diagonal()
    return tuple(
        tuple(name for name, own in zip(names, labels, strict=True) if own == label)
        for label in dict.fromkeys(labels[involved])
    )
