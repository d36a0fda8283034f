"""The hot loops. A surface is an array (Z_1, Z_2, Z_3, s) of log prices on the grid."""

import math

import numpy as np
from numba import prange

from macrofin.core.arrays import Floats, Ints
from macrofin.core.kernels import FAST_MATH, kernel

#: The loops below never see NaN or infinity, and may then use vector minima and maxima.
_FINITE_MATH = FAST_MATH | {"nnan", "ninf"}


@kernel(fastmath={"contract", "nnan", "ninf", "nsz"})
def exp_of_negative(x: float) -> float:
    """exp(x) for x <= 0 to an absolute error of 1e-14, in arithmetic that vectorises."""
    y = max(x, -40.0) * (1 / 32)
    value = 1 / 5040 + y * (1 / 40320 + y * (1 / 362880 + y * (1 / 3628800)))
    value = 1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720 + y * value)))
    value = 1 + y * (1 + y * (0.5 + y * value))
    for _ in range(5):
        value *= value
    return value


@kernel(fastmath=_FINITE_MATH)
def _log_sum_exp(terms: Floats, rows: int, largest: Floats, out: Floats) -> None:
    """out[k] = log sum_q exp(terms[q, k]) over the first `rows` rows; `largest` is scratch."""
    size = len(out)
    for k in range(size):
        largest[k] = terms[0, k]
        out[k] = 0.0
    for q in range(1, rows):
        for k in range(size):
            largest[k] = max(largest[k], terms[q, k])
    for q in range(rows):
        for k in range(size):
            out[k] += exp_of_negative(terms[q, k] - largest[k])
    for k in range(size):
        out[k] = largest[k] + math.log(out[k])


@kernel(fastmath=_FINITE_MATH)
def _integrate_second_shock(
    surface: Floats,
    cells: Ints,
    shares: Floats,
    log_weights: Floats,
    terms: Floats,
    largest: Floats,
    out: Floats,
) -> None:
    """out[Z_1, s] = log E exp(surface) over eps_2. The last cell and share are those of Z_3."""
    rows = len(log_weights)
    c, v = cells[rows], shares[rows]
    for a in range(surface.shape[0]):
        for q in range(rows):
            b, u, weight = cells[q], shares[q], log_weights[q]
            for k in range(surface.shape[3]):
                low = (1 - v) * surface[a, b, c, k] + v * surface[a, b, c + 1, k]
                high = (1 - v) * surface[a, b + 1, c, k] + v * surface[a, b + 1, c + 1, k]
                terms[q, k] = weight + (1 - u) * low + u * high
        _log_sum_exp(terms, rows, largest, out[a])


@kernel(parallel=True, fastmath=_FINITE_MATH)
def expectation(
    surface: Floats,
    second_cells: Ints,
    second_shares: Floats,
    second_log_weights: Floats,
    first_cells: Ints,
    state_shares: Floats,
    surplus_shares: Floats,
    first_log_weights: Floats,
    out: Floats,
) -> None:
    """out[node, s] = log sum of weight * exp(surface at the next state), a thread a macro node.

    `first_cells[node, q, s]` is the lower corner, in a flat (Z_1, s) table, of the cell that
    quadrature point q of eps_1 reaches; the shares are the distances into that cell.
    """
    rows, size = first_log_weights.shape
    for node in prange(len(out)):
        terms = np.empty((max(rows, len(second_log_weights)), size))
        largest = np.empty(size)
        table = np.empty((surface.shape[0], size))
        _integrate_second_shock(
            surface,
            second_cells[node],
            second_shares[node],
            second_log_weights,
            terms,
            largest,
            table,
        )
        flat, one, row = table.reshape(-1), np.uint64(1), np.uint64(size)
        for q in range(rows):
            for k in range(size):
                # Unsigned, so that no test for a negative index is compiled.
                corner = np.uint64(first_cells[node, q, k])
                v = surplus_shares[node, q, k]
                low = flat[corner] + v * (flat[corner + one] - flat[corner])
                high = flat[corner + row] + v * (flat[corner + row + one] - flat[corner + row])
                terms[q, k] = (
                    first_log_weights[q, k] + low + state_shares[node, q, k] * (high - low)
                )
        _log_sum_exp(terms, rows, largest, out[node])


@kernel(fastmath=_FINITE_MATH)
def interpolate(surface: Floats, cells: Ints, shares: Floats, out: Floats) -> None:
    """Multilinear interpolation at points given by their cells and shares, each (4, points)."""
    for n in range(len(out)):
        k, v, total = cells[3, n], shares[3, n], 0.0
        for i in range(2):
            a, first = cells[0, n] + i, shares[0, n] if i else 1 - shares[0, n]
            for j in range(2):
                b, second = cells[1, n] + j, shares[1, n] if j else 1 - shares[1, n]
                for m in range(2):
                    c, third = cells[2, n] + m, shares[2, n] if m else 1 - shares[2, n]
                    along = (1 - v) * surface[a, b, c, k] + v * surface[a, b, c, k + 1]
                    total += first * second * third * along
        out[n] = total


@kernel
def advance_states(
    transition: Floats,
    habit_drift: Floats,
    persistence: float,
    volatility: float,
    steady_surplus: float,
    shocks: Floats,
    states: Floats,
    surplus: Floats,
) -> None:
    """Fill Z_t and s_t from their first rows (eqs. 5 and 74); shocks[t] arrives at t + 1."""
    for t in range(len(shocks)):
        sensitivity = max(math.sqrt(max(1 - 2 * surplus[t], 0.0)) / steady_surplus - 1, 0.0)
        surplus[t + 1] = persistence * surplus[t] + sensitivity * volatility * shocks[t, 0]
        for i in range(3):
            surplus[t + 1] += habit_drift[i] * states[t, i]
            states[t + 1, i] = shocks[t, i] if i < 2 else 0.0
            for j in range(3):
                states[t + 1, i] += transition[i, j] * states[t, j]
