"""The stable solution of a linear rational-expectations model, by the QZ decomposition.

This is the step that Sims's (2002) Gensys takes, for the system

    lead E_t x[t+1] + current x[t] + lag x[t-1] + (shocks and constants) = 0.

Only the variables with a lead or a lag enter the decomposition (Villemot 2011).
"""

import numpy as np
from scipy.linalg import ordqz, qr

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError

#: A root this near the unit circle is a unit root, as in Dynare. It counts as stable.
UNIT_ROOT_MARGIN = 1e-6
_NEGLIGIBLE = 1e-11
_REDUNDANT = "The model has many solutions: one of its equations follows from the others."


class NoSolutionError(SolutionError):
    """Every path that satisfies the equations explodes."""


class ManySolutionsError(SolutionError):
    """The equations leave some variable undetermined."""


def stable_transition(lead: Floats, current: Floats, lag: Floats) -> Floats:
    """The one stable G in x[t] = G x[t-1]: the root of lead G^2 + current G + lag = 0."""
    states, forward = np.asarray(lag.any(axis=0)), np.asarray(lead.any(axis=0))
    # The scales of equations and variables are arbitrary, but the tests of rank are not scale-free.
    sizes = np.abs(lead) + np.abs(current) + np.abs(lag)
    rows, units = np.ones((len(sizes), 1)), np.ones(len(sizes))
    for _ in range(3):
        rows *= _halfway((sizes / rows / units).max(axis=1, keepdims=True))
        units *= _halfway((sizes / rows / units).max(axis=0))
    rows *= _halfway((sizes / rows / units).max(axis=1, keepdims=True)) ** 2
    lead, current, lag = (matrix / rows / units for matrix in (lead, current, lag))

    expected = _expectations(*_pencil(lead, current, lag, states, forward), int(states.sum()))
    current[:, states] += lead[:, forward] @ expected
    transition = np.zeros(current.shape)
    try:
        transition[:, states] = -np.linalg.solve(current, lag[:, states])
    except np.linalg.LinAlgError:
        raise ManySolutionsError(_REDUNDANT) from None
    return transition * units / units[:, None]


def _halfway(sizes: Floats) -> Floats:
    """The power of two, which scales without rounding, that is nearest each size's square root."""
    return np.exp2(np.round(0.5 * np.log2(np.where(sizes > 0.0, sizes, 1.0))))


def _pencil(
    lead: Floats, current: Floats, lag: Floats, states: np.ndarray, forward: np.ndarray
) -> tuple[Floats, Floats]:
    """The matrices in today z[t] = tomorrow z[t+1], where z[t] = [states[t-1]; forward[t]]."""
    today = -np.hstack([lag[:, states], (current * ~states)[:, forward]])
    tomorrow = np.hstack([current[:, states], lead[:, forward]])
    if count := int((static := ~states & ~forward).sum()):
        q, r, _ = qr(current[:, static], pivoting=True)
        if abs(r[count - 1, count - 1]) < _NEGLIGIBLE:
            raise ManySolutionsError(_REDUNDANT)
        today, tomorrow = q[:, count:].T @ today, q[:, count:].T @ tomorrow
    identity, both = np.eye(today.shape[1]), np.r_[forward[states], states[forward]]
    as_state, as_forward = np.split(identity[both], 2)  # a variable that is both appears twice
    return np.vstack([today, as_forward]), np.vstack([tomorrow, as_state])


def _expectations(today: Floats, tomorrow: Floats, size: int) -> Floats:
    """The forward variables as functions of the `size` states."""
    if not len(today):
        return np.empty((0, 0))
    try:
        _, _, alpha, beta, _, basis = ordqz(today, tomorrow, sort=_is_stable, output="real")
    except ValueError as error:
        raise SolutionError(
            "The model's roots cannot be sorted: its equations are close to redundant."
        ) from error

    if np.any((np.abs(alpha) < _NEGLIGIBLE) & (np.abs(beta) < _NEGLIGIBLE)):
        raise ManySolutionsError(_REDUNDANT)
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
    if size and np.linalg.svd(past, compute_uv=False)[-1] < _NEGLIGIBLE:
        raise NoSolutionError(
            "The model has no stable solution: an explosive root belongs to a predetermined "
            "variable that no forward-looking variable can offset."
        )
    return np.linalg.solve(past.T, present.T).T


def _is_stable(alpha: Floats, beta: Floats) -> np.ndarray:
    return np.abs(alpha) < (1.0 + UNIT_ROOT_MARGIN) * np.abs(beta)
