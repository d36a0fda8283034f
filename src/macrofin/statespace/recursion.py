"""The linear recursion behind every path of states, for many paths at once."""

import math

import numpy as np

from macrofin.compiler.kernels import kernel
from macrofin.compiler.products import multiply_add
from macrofin.core.arrays import Floats


def recur(start: Floats, pushes: Floats, transitions: Floats) -> Floats:
    """x[t+1] = x[t] @ transitions[t] + pushes[t] from x[0] = start, as (..., periods + 1, n).

    `pushes` is (..., periods, n). `transitions` holds a matrix for each period, or one for all.
    """
    *many, periods, n = pushes.shape
    paths = np.empty((*many, periods + 1, n))
    paths[..., 0, :], paths[..., 1:, :] = start, pushes
    if paths.size:
        _add_past(paths.reshape(math.prod(many), periods + 1, n), np.array(transitions, order="C"))
    return paths


@kernel
def _add_past(paths: Floats, transitions: Floats) -> None:
    for t in range(paths.shape[1] - 1):
        multiply_add(paths[:, t + 1], paths[:, t], transitions[t % len(transitions)], 1.0)
