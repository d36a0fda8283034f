"""A kernel over vectors gives each lane what NumPy gives it."""

import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.compiler import lanes
from macrofin.compiler.unrolling import unroll
from macrofin.compiler.vector_math import LANES
from macrofin.expressions.graph import if_positive

_formula = unroll(lambda x, c: [[if_positive(x[0], np.exp(x[1]) * c[0], x[0] / x[1])]], 2, 1)


@numba.njit
def _arithmetic(packed_in, constants, packed_out):
    x, out = lanes.vectors((packed_in, packed_out))
    _formula((x, constants), (out[:1],))
    out[1] = lanes.log(x[1]) - 2 * lanes.sqrt(x[1]) + lanes.exp(-x[0]) / constants[0]
    return lanes.moderate(x[1])


def run(x):
    out = lanes.empty(2)
    return _arithmetic(lanes.pack(x), np.array([3.0]), lanes.pack(out)), out


@settings(deadline=None, derandomize=True, max_examples=30)
@given(st.integers(0, 2**32 - 1))
def test_each_lane_matches_numpy(seed):
    rng = np.random.default_rng(seed)
    x = np.array([rng.normal(0, 5, LANES), rng.lognormal(0, 1.5, LANES)])
    expected = [
        np.where(x[0] > 0, 3 * np.exp(x[1]), x[0] / x[1]),
        np.log(x[1]) - 2 * np.sqrt(x[1]) + np.exp(-x[0]) / 3,
    ]
    np.testing.assert_allclose(run(x)[1], expected, rtol=1e-11, atol=1e-12)


def test_one_bad_lane_shows_and_spoils_no_other():
    x = np.ones((2, LANES))
    moderate, clean = run(x)
    x[1, 3] = -1.0
    still_moderate, spoilt = run(x)
    assert moderate and not still_moderate
    assert np.isnan(spoilt[1, 3])
    np.testing.assert_array_equal(np.delete(spoilt, 3, axis=1), np.delete(clean, 3, axis=1))


def test_vectors_start_on_a_cache_line_and_packing_shares_memory():
    array = lanes.empty(5, 3)
    lanes.unpack(lanes.pack(array))[4, 2, 7] = 1.0
    assert array.ctypes.data % 64 == 0
    assert array[4, 2, 7] == array.sum() == 1.0


@numba.njit
def _look_up(table, places, first, packed):
    out = lanes.vectors(packed)
    out[0], out[1], out[2], out[3] = lanes.take_rows(table, places, first)
    out[4] = lanes.larger(out[0], out[1])
    out[5] = lanes.decay(out[2])
    return lanes.any_above(out[3], -3.0)


@settings(deadline=None, derandomize=True, max_examples=60)
@given(st.integers(0, 2**32 - 1))
def test_rows_maxima_and_decay_match_numpy(seed):
    rng = np.random.default_rng(seed)
    table = -rng.lognormal([0, 0, 0, 3], [1, 1, 4, 1], (30, 4))
    places, first = rng.integers(0, 30, 20, dtype=np.uint32), rng.integers(0, 21 - LANES)
    out, rows = lanes.empty(6), table[places[first : first + LANES]].T
    assert _look_up(table, places, first, lanes.pack(out)) == (rows[3] > -3).any()
    np.testing.assert_array_equal(out[:5], [*rows, np.maximum(rows[0], rows[1])])
    np.testing.assert_allclose(out[5], np.exp(rows[2]), rtol=0, atol=1e-13)
