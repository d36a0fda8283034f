"""Blocks of periods in a Kalman filter, and how two join (Särkkä and García-Fernández 2021).

A block that starts with the states at x ends with them at A x + b, with a covariance C. The log
density of its data is eta'x - x'J x / 2 and a constant. Covariances are counted from a reference,
which keeps A and J small, so C may be indefinite. With G = (I + C1 J2)^-1, two blocks join into

    A = A2 G A1,    C = C2 + A2 G C1 A2',    J = J1 + A1' J2 G A1.

These matrices do not depend on the data, so each kind of block needs them once. The vectors are in
rows by date: b where its block ends, and eta where it starts. A block that starts the sample has a
known x, and needs no A, J or eta.
"""

import math

import numpy as np

from macrofin.compiler.kernels import FAST_MATH, kernel
from macrofin.compiler.products import multiply, multiply_add
from macrofin.compiler.rows import copy_row
from macrofin.core.arrays import Floats, Ints
from macrofin.statespace.matrices import add, invert, symmetrise, transpose

#: The places of a kind's matrices, and of their gradients. `A_T` is A transposed.
A, C, J, A_T = range(4)
#: What a join keeps: G', G C1, J2 G, G A1, (A2 G)', J2 G A1 and (A2 G C1)'.
G_T, GC, JG, GA, AG_T, JGA, AGC_T = range(7)
#: The trace of G is about the factor by which a join magnifies rounding errors.
_MAGNIFIED = 1e4


@kernel(fastmath=FAST_MATH)
def join(joins: Ints, dates: Ints, kinds: Floats, kept: Floats) -> float:
    """Fill the joined kinds. Returns the joins' log determinant, or NaN if it is not accurate."""
    total, n = 0.0, kinds.shape[2]
    for k in range(len(joins)):
        one, two, new = kinds[joins[k, 0]], kinds[joins[k, 1]], kinds[len(kinds) - len(joins) + k]
        own = kept[k]
        multiply(own[G_T], two[J], one[C])
        for i in range(n):
            own[G_T, i, i] += 1.0
        total += (joins[k, 3] - joins[k, 2]) * invert(own[G_T])
        trace = 0.0
        for i in range(n):
            trace += own[G_T, i, i]
        if not (math.isfinite(total) and 0.0 <= trace < _MAGNIFIED):
            return math.nan
        multiply(own[GC], own[G_T].T, one[C])
        multiply(own[JG], own[G_T], two[J])
        multiply(own[AG_T], own[G_T], two[A_T])
        multiply(own[AGC_T], own[GC], two[A_T])
        multiply(new[C], two[A], own[AGC_T])
        add(new[C], two[C], 1.0)
        symmetrise(new[C])
        if dates[joins[k, 2], 0] > 0:
            multiply(own[GA], own[G_T].T, one[A])
            multiply(own[JGA], own[JG], one[A])
            multiply(new[A], two[A], own[GA])
            transpose(new[A_T], new[A])
            multiply(new[J], one[A_T], own[JGA])
            add(new[J], one[J], 1.0)
            symmetrise(new[J])
    return total


@kernel(fastmath=FAST_MATH)
def pull_back_joins(joins: Ints, dates: Ints, kept: Floats, d_kinds: Floats) -> None:
    """Add the gradient of minus half the joins' log determinant to `d_kinds`."""
    work = np.empty((4, kept.shape[2], kept.shape[2]))
    first, second, both, flipped = work[0], work[1], work[2], work[3]
    for k in range(len(joins) - 1, -1, -1):
        one, two, own = d_kinds[joins[k, 0]], d_kinds[joins[k, 1]], kept[k]
        new, weight = d_kinds[len(d_kinds) - len(joins) + k], -0.5 * (joins[k, 3] - joins[k, 2])
        symmetrise(new[C])
        add(two[C], new[C], 1.0)
        add(one[C], own[JG], weight)
        add(two[J], own[GC], weight)
        multiply(first, own[AG_T], new[C])
        transpose(flipped, first)
        multiply_add(one[C], own[AG_T], flipped, 1.0)
        transpose(flipped, own[AGC_T])
        multiply(both, new[C], flipped)
        add(two[A], both, 1.0)
        if dates[joins[k, 2], 0] > 0:
            symmetrise(new[J])
            add(one[J], new[J], 1.0)
            transpose(flipped, own[GA])
            multiply_add(both, new[A], flipped, 1.0)
            multiply(first, own[GA], new[J])
            multiply_add(two[J], first, flipped, 1.0)
            multiply(second, own[JGA], new[J])
            add(one[A], second, 1.0)
            multiply_add(second, own[AG_T], new[A], 1.0)
            add(one[A], second, 1.0)
            transpose(flipped, own[JGA])
            multiply_add(one[C], second, flipped, -1.0)
        add(two[A], both, 1.0)
        multiply_add(two[J], own[AGC_T], both, -1.0)


@kernel(fastmath=FAST_MATH)
def smooth(joins: Ints, dates: Ints, kinds: Floats, kept: Floats, b: Floats, eta: Floats) -> None:
    """Replace the single periods' b by the smoothed x, and their eta by the gradient in x.

    The joins are made in turn, and then undone: given both ends of a block, its middle follows.
    """
    n, count = b.shape[1], len(joins)
    work = np.empty((4, len(b) // 2, n))
    for step in range(2 * count):
        undoing = step >= count
        k = 2 * count - 1 - step if undoing else step
        one, two, places = kinds[joins[k, 0]], kinds[joins[k, 1]], dates[joins[k, 2] : joins[k, 3]]
        rows, is_first = len(places), places[0, 0] == 0
        x, pull, spare, other = work[0, :rows], work[1, :rows], work[2, :rows], work[3, :rows]
        for row in range(rows):
            start, middle, stop = places[row, 0], places[row, 1], places[row, 2]
            copy_row(spare, row, b, middle)
            copy_row(pull, row, eta, middle)
            if undoing:
                copy_row(x, row, b, start)
                copy_row(other, row, eta, stop)
        if undoing:
            multiply_add(pull, other, two[A], 1.0)
            if not is_first:
                multiply_add(spare, x, one[A_T], 1.0)
        multiply_add(spare, pull, one[C], 1.0)
        multiply(x, spare, kept[k, G_T])
        multiply_add(pull, x, two[J], -1.0)
        if undoing:
            for row in range(rows):
                copy_row(b, places[row, 1], x, row)
                copy_row(eta, places[row, 1], pull, row)
            continue
        for row in range(rows):
            copy_row(spare, row, b, places[row, 2])
            copy_row(other, row, eta, places[row, 0])
        multiply_add(spare, x, two[A_T], 1.0)
        multiply_add(other, pull, one[A], 1.0)
        for row in range(rows):
            copy_row(b, places[row, 2], spare, row)
            copy_row(eta, places[row, 0], other, row)
