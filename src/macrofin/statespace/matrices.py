"""Small operations on matrices, for kernels. Those of NumPy take far longer to compile."""

import math

import numpy as np

from macrofin.compiler.kernels import FAST_MATH, kernel
from macrofin.core.arrays import Floats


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
    """In place, by Gauss-Jordan steps that skip zeros. Returns log |det|, or NaN if singular."""
    size, total, product = len(matrix), 0.0, 1.0
    order, scales, row = np.empty(size, np.int64), np.empty(size), np.empty(size)
    for i in range(size):
        scales[i] = 1.0 / largest(matrix[i : i + 1])  # an equation's scale is arbitrary
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) * scales[i] > abs(matrix[best, k]) * scales[best]:
                best = i
        if not abs(matrix[best, k]) * scales[best] > 1e-15:
            return math.nan
        product *= abs(matrix[best, k])
        if not 1e-100 < product < 1e100:
            total, product = total + math.log(product), 1.0
        order[k], scales[best] = best, scales[k]
        pivot, matrix[best, k] = 1.0 / matrix[best, k], 1.0
        for j in range(size):
            row[j] = matrix[best, j] * pivot
        for j in range(size):
            matrix[best, j] = matrix[k, j]
        for i in range(size):
            factor = matrix[i, k]
            if factor != 0.0 and i != k:
                matrix[i, k] = 0.0
                for j in range(size):
                    matrix[i, j] -= factor * row[j]
        for j in range(size):
            matrix[k, j] = row[j]
    for k in range(size - 1, -1, -1):
        for i in range(size):
            matrix[i, k], matrix[i, order[k]] = matrix[i, order[k]], matrix[i, k]
    return total + math.log(product)
