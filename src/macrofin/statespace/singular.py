"""Linear equations that leave some unknowns free, as those of a steady state do at a unit root."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, solve_triangular

from macrofin.core.arrays import Floats, Ints

#: Once rows and columns are scaled to one, a pivot below this is rounding.
_NEGLIGIBLE = 1e-11
_NONE = np.empty(0, dtype=np.int64)


class Inverse(NamedTuple):
    """`matrix @ b` solves the equations if anything does, with zeros at the unknowns `held`."""

    matrix: Floats
    held: Ints


def generalised_inverse(matrix: Floats, sizes: Floats, order: Ints | None = None) -> Inverse:
    """Of equations that may be redundant. The first unknowns in `order` that are free are held.

    `sizes` are those of the numbers that were summed to make each entry, so that an entry in which
    they cancel is known for a zero.
    """
    rows = sizes.max(axis=1, keepdims=True)
    rows[rows == 0.0] = 1.0
    columns = (sizes / rows).max(axis=0)
    columns[columns == 0.0] = 1.0
    scaled, held = matrix / rows / columns, _NONE
    try:
        inverse = np.linalg.inv(scaled)
        regular = np.abs(inverse).max() < 0.01 / _NEGLIGIBLE
    except np.linalg.LinAlgError:
        regular = False
    if not regular:
        inverse, held = _hold(scaled, np.arange(len(columns)) if order is None else order)
    return Inverse(inverse / columns[:, None] / rows.T, held)


def _hold(matrix: Floats, order: Ints) -> tuple[Floats, Ints]:
    q, r, pivots = qr(matrix, mode="economic", pivoting=True)
    rank, unknowns = int((np.abs(np.diag(r)) > _NEGLIGIBLE).sum()), matrix.shape[1]
    inverse, free = np.zeros(matrix.T.shape), np.zeros((unknowns, unknowns - rank))
    if rank:
        solved = solve_triangular(r[:rank, :rank], np.hstack([q[:, :rank].T, r[:rank, rank:]]))
        inverse[pivots[:rank]] = solved[:, : len(matrix)]
        free[pivots[:rank]] = -solved[:, len(matrix) :]
    free[pivots[rank:]] = np.eye(unknowns - rank)

    # The choice rests on which entries are zero, so it is the same at all parameters.
    held, remaining = [], np.linalg.qr(free)[0]
    for _ in range(unknowns - rank):
        lengths = np.linalg.norm(remaining, axis=1)
        held.append(order[np.argmax(lengths[order] > 1e-6)])
        direction = remaining[held[-1]] / lengths[held[-1]]
        remaining -= np.outer(remaining @ direction, direction)
    if held:
        inverse -= free @ np.linalg.solve(free[held], inverse[held])
        inverse[held] = 0.0
    return inverse, np.array(held, dtype=np.int64)
