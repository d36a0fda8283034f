"""Principal components."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.econometrics.checks import named_matrix


@dataclass(frozen=True)
class Components:
    """The leading components, a column each, so that data = scores @ loadings.T + the rest."""

    scores: Floats
    #: Of unit length, and signed so that each column's sum is positive.
    loadings: Floats
    #: Each component's share of the total sum of squares.
    shares: Floats


def principal_components(data: ArrayLike, count: int, centre: bool = True) -> Components:
    """The first `count` components of the covariance, or of the second moments if not `centre`."""
    values, names = named_matrix(data)
    if centre:
        values = values - values.mean(axis=0)
    _, singular, right = np.linalg.svd(values, full_matrices=False)
    rank = int(np.sum(singular > 1e-12 * singular[0]))
    if count > rank:
        raise DataError(
            f"{len(values)} observations of {names[0]} to {names[-1]} have {rank} principal "
            f"components, not {count}"
        )
    loadings = right[:count].T * np.where(right[:count].sum(axis=1) < 0, -1, 1)
    return Components(values @ loadings, loadings, singular[:count] ** 2 / np.sum(singular**2))
