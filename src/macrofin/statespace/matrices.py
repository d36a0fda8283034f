"""Small operations on matrices, for kernels. Those of NumPy take far longer to compile."""

import math

import numpy as np

from macrofin.compiler.kernels import FAST_MATH, kernel
from macrofin.compiler.products import multiply_add
from macrofin.compiler.rows import copy_row
from macrofin.core.arrays import Floats

#: The steps of an inversion that reach the other columns together, as one product.
_PANEL = 8


@kernel(fastmath=FAST_MATH)
def add(out: Floats, other: Floats, scale: float) -> None:
    """out += scale * other, both contiguous."""
    flat_out, flat_other = out.ravel(), other.ravel()
    for i in range(len(flat_out)):
        flat_out[i] += scale * flat_other[i]


@kernel
def transpose(out: Floats, matrix: Floats) -> None:
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = matrix[j, i]


@kernel
def symmetrise(matrix: Floats) -> None:
    for i in range(len(matrix)):
        for j in range(i):
            matrix[i, j] = matrix[j, i] = 0.5 * (matrix[i, j] + matrix[j, i])


@kernel(fastmath=FAST_MATH)
def largest(matrix: Floats) -> float:
    """The largest absolute entry of a contiguous matrix; infinity if one is NaN."""
    bits, top = matrix.ravel().view(np.int64), 0
    for i in range(len(bits)):  # without their signs, doubles are in the order of their bits
        top = max(top, bits[i] & 0x7FFFFFFFFFFFFFFF)
    return np.int64(min(top, 0x7FF0000000000000)).view(np.float64)


@kernel(fastmath={"contract"})
def invert(matrix: Floats) -> float:
    """In place, by Gauss-Jordan steps. Returns log |det|, or NaN if it is singular."""
    size, total, product = len(matrix), 0.0, 1.0
    order, factors = np.empty(size, np.int64), np.empty((_PANEL, 1))
    work = np.zeros((2 * _PANEL + 3, size))
    scales, column, zeros, rows = work[0], work[1:2], work[2:3], work[3 : 3 + _PANEL]
    for i in range(size):
        scales[i] = 1.0 / largest(matrix[i : i + 1])  # an equation's scale is arbitrary
    for first in range(0, size, _PANEL):
        width = min(_PANEL, size - first)
        panel = work[3 + _PANEL : 3 + _PANEL + width]  # these columns, transposed
        for i in range(size):
            for c in range(width):
                panel[c, i] = matrix[i, first + c]
        for c in range(width):
            k, best, height = first + c, first + c, 0.0
            for i in range(k, size):
                if abs(panel[c, i]) * scales[i] > height:
                    best, height = i, abs(panel[c, i]) * scales[i]
            if not height > 1e-15:
                return math.nan
            product *= abs(panel[c, best])
            if not 1e-100 < product < 1e100:
                total, product = total + math.log(product), 1.0
            order[k], scales[best] = best, scales[k]
            if best != k:
                copy_row(column, 0, matrix, k)
                copy_row(matrix, k, matrix, best)
                copy_row(matrix, best, column, 0)
                for j in range(width):
                    panel[j, k], panel[j, best] = panel[j, best], panel[j, k]
            pivot = 1.0 / panel[c, k]
            for j in range(width):
                factors[j, 0] = pivot if j == c else panel[j, k] * pivot
            copy_row(column, 0, panel, c)
            copy_row(panel, c, zeros, 0)
            multiply_add(panel, factors, column, -1.0)
            for j in range(width):
                panel[j, k] = factors[j, 0]
        if width < size:
            for c in range(width):
                copy_row(rows, c, matrix, first + c)
                copy_row(matrix, first + c, zeros, 0)
            multiply_add(matrix, panel.T, rows, 1.0)
        for i in range(size):
            for c in range(width):
                matrix[i, first + c] = panel[c, i]
    for k in range(size - 1, -1, -1):
        if order[k] != k:
            for i in range(size):
                matrix[i, k], matrix[i, order[k]] = matrix[i, order[k]], matrix[i, k]
    return total + math.log(product)
