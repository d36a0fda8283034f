"""The stable solution of a linear rational-expectations model, by the QZ decomposition.

This is the step that Sims's (2002) Gensys takes, for the system

    lead E_t x[t+1] + current x[t] + lag x[t-1] + (shocks and constants) = 0.
"""

import numpy as np
from scipy.linalg import ordqz

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError

#: Roots up to this modulus count as stable, so that a random walk is a valid exogenous process.
STABLE_MODULUS = 1.0 + 1e-8
_NEGLIGIBLE = 1e-11


class NoSolutionError(SolutionError):
    """Every path that satisfies the equations explodes."""


class ManySolutionsError(SolutionError):
    """The equations leave some variable undetermined."""


def stable_transition(lead: Floats, current: Floats, lag: Floats) -> Floats:
    """The one stable G in x[t] = G x[t-1]: the root of lead G^2 + current G + lag = 0."""
    size = len(current)
    # An equation's scale is arbitrary, but the test for a singular pencil is not scale-free.
    scale = np.abs(np.hstack([lead, current, lag])).max(axis=1, keepdims=True)
    scale[scale == 0.0] = 1.0
    identity, zero = np.eye(size), np.zeros((size, size))
    today = np.block([[zero, identity], [-lag / scale, -current / scale]])
    tomorrow = np.block([[identity, zero], [zero, lead / scale]])
    try:
        _, _, alpha, beta, _, basis = ordqz(today, tomorrow, sort=_is_stable, output="real")
    except ValueError as error:
        raise SolutionError(
            "The model's roots cannot be sorted: its equations are close to redundant."
        ) from error

    if np.any((np.abs(alpha) < _NEGLIGIBLE) & (np.abs(beta) < _NEGLIGIBLE)):
        raise ManySolutionsError(
            "The model has many solutions: one of its equations follows from the others."
        )
    surplus = int(_is_stable(alpha, beta).sum()) - size
    if surplus > 0:
        raise ManySolutionsError(
            f"The model has many stable solutions: it has {surplus} explosive root(s) too few "
            "to pin down its forward-looking variables."
        )
    if surplus < 0:
        raise NoSolutionError(
            f"The model has no stable solution: it has {-surplus} explosive root(s) more than "
            "its forward-looking variables can offset."
        )
    past, present = basis[:size, :size], basis[size:, :size]
    if np.linalg.svd(past, compute_uv=False)[-1] < _NEGLIGIBLE:
        raise NoSolutionError(
            "The model has no stable solution: an explosive root belongs to a predetermined "
            "variable that no forward-looking variable can offset."
        )
    return np.linalg.solve(past.T, present.T).T


def _is_stable(alpha: Floats, beta: Floats) -> np.ndarray:
    return np.abs(alpha) < STABLE_MODULUS * np.abs(beta)
