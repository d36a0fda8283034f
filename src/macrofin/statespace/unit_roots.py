"""The directions in which a solution does not return to a mean, and its path without shocks."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import schur, solve_sylvester

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.statespace.rational_expectations import UNIT_ROOT_MARGIN
from macrofin.statespace.singular import generalised_inverse


def unit_root_basis(transition: Floats) -> Floats:
    """Orthonormal columns that span the invariant subspace of the roots on the unit circle."""
    if not len(transition):
        return np.empty((0, 0))
    _, vectors, count = schur(
        transition, sort=lambda real, imaginary: np.hypot(real, imaginary) > 1 - UNIT_ROOT_MARGIN
    )
    return vectors[:, :count].copy()


def pull_back_basis(transition: Floats, basis: Floats, d_basis: Floats) -> Floats:
    """The gradient by `transition` of a function that depends only on the span of its `basis`."""
    rest = np.eye(len(basis)) - basis @ basis.T
    stable, lasting = rest @ transition, basis.T @ transition @ basis
    return -rest @ solve_sylvester(stable.T, -lasting.T, rest @ d_basis) @ basis.T


class BalancedPath(NamedTuple):
    """x[t] = level + growth t. `inverse` maps minus the equations' constants to [level; growth]."""

    level: Floats
    growth: Floats
    inverse: Floats


def balanced_path(
    lead: Floats, current: Floats, lag: Floats, constant: Floats, anchor: Floats
) -> BalancedPath:
    """The solution of lead x[t+1] + current x[t] + lag x[t-1] + constant = 0 that is a line in t.

    Each unit root leaves a level free. The first lagged variables that it moves keep their values
    in `anchor`.
    """
    size, total = len(current), lead + current + lag
    sizes, zero = np.abs(lead) + np.abs(current) + np.abs(lag), np.zeros(total.shape)
    equations = np.block([[total, lead - lag], [zero, total]])
    all_sizes = np.block([[sizes, np.abs(lead) + np.abs(lag)], [zero, sizes]])
    order = np.r_[np.argsort(~lag.any(axis=0), kind="stable"), size : 2 * size]
    inverse = generalised_inverse(equations, all_sizes, order).matrix
    residual = np.r_[constant + total @ anchor, np.zeros(size)]
    change = -inverse @ residual
    rounding = all_sizes.max(axis=1) * (np.abs(change).max() + 1e-3 * np.abs(anchor).max())
    if (np.abs(residual + equations @ change) > 1e-8 * rounding + 1e-14).any():
        raise SolutionError(
            "A growth rate has a unit root with drift, so the model has no balanced path. Take the "
            "constant out of that equation."
        )
    return BalancedPath(anchor + change[:size], change[size:], inverse)
