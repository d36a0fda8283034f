"""Traced formulas, against the same formulas on floats and against finite differences."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.compiler.unrolling import unroll
from macrofin.core.roots import first_crossing
from macrofin.expressions.graph import Symbol, ancestors, if_positive, pullback


def formula(x):
    curved = np.exp(x[0] * x[1]) / (1 + x[2] ** 2) - np.log(2 + x[0]) * np.sqrt(3 - x[1])
    return if_positive(x[2], curved, 1 / (4 - curved) - x[0])


fill = unroll(lambda x: [[formula(x)], pullback([formula(x)], [1.0], x)], 3)


@numba.njit
def compiled(x, value, gradient):
    fill((x,), (value, gradient))


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.floats(0.01, 1) | st.floats(-1, -0.01), min_size=3, max_size=3))
def test_compiled_value_and_gradient(point):
    x, value, gradient = np.array(point), np.empty(1), np.empty(3)
    compiled(x, value, gradient)
    assert value[0] == pytest.approx(formula(x), rel=1e-12, abs=1e-14)
    differences = [(formula(x + e) - formula(x - e)) / 2e-6 for e in 1e-6 * np.eye(3)]
    np.testing.assert_allclose(gradient, differences, atol=1e-7)


@pytest.mark.parametrize("length", [2, 4])
def test_an_output_of_the_wrong_length_is_refused_and_nothing_is_written(length):
    memory = np.zeros(8)
    with pytest.raises(ValueError, match="output 1 of .* has 3 entries"):
        compiled(np.ones(3), memory[:1], memory[1 : 1 + length])
    assert not memory.any()


def test_a_short_input_is_refused():
    with pytest.raises(ValueError, match="input 0 of .* has 3 entries"):
        compiled(np.ones(2), np.empty(1), np.empty(3))


def test_structural_zeros_cost_nothing():
    x = np.array([Symbol("load") for _ in range(3)])
    assert ancestors(np.eye(3) @ x) == list(x)


def test_a_formula_cannot_branch_on_a_symbol():
    with pytest.raises(TypeError, match="cannot branch"):
        bool(Symbol("load"))


@settings(derandomize=True, deadline=None)
@given(st.floats(1, 8), st.floats(1e-6, 1))
def test_first_crossing_finds_the_lower_of_two_roots_however_close(lower, gap):
    find = first_crossing(lambda x, _: (x - lower) * (lower + gap - x), 0.0, 10.0, 0.25)
    assert find(None) == pytest.approx(lower, abs=1e-8)


def test_first_crossing_reports_no_root():
    assert np.isnan(first_crossing(lambda x, _: -1e-9 - (x - 3.1) ** 2, 0.0, 10.0, 0.25)(None))
