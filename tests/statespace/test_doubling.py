"""The doubling solver against the QZ decomposition, and the products that it is made of."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.compiler.products import multiply, multiply_add
from macrofin.core.errors import SolutionError
from macrofin.statespace.doubling import solve_policy
from macrofin.statespace.rational_expectations import stable_transition


@pytest.fixture(scope="module", params=[False, True], ids=["narrow", "wide"])
def products(request):
    """With the tiles of either kind of processor, whichever this one is."""

    def both(out, added, left, right):
        multiply(out[1:-1, 1:-1], left.T, right[:, 1:])
        multiply_add(added, left[:, 0], right, -2.0)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("macrofin.compiler.products.has_wide_registers", lambda _: request.param)
        return numba.njit("void(f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1])")(both)


@settings(deadline=None, derandomize=True)
@given(rows=st.integers(1, 20), inner=st.integers(0, 9), columns=st.integers(1, 52))
def test_products_fill_their_block_and_no_more(products, rows, inner, columns):
    rng = np.random.default_rng(0)
    left, right = rng.standard_normal((inner, rows)), rng.standard_normal((inner, columns + 1))
    out, added = np.full((rows + 2, columns + 2), np.nan), np.ones(columns + 1)
    products(out, added, left, right)
    assert out[1:-1, 1:-1] == pytest.approx(left.T @ right[:, 1:])
    assert np.isfinite(out).sum() == rows * columns
    assert added == pytest.approx(1 - 2 * left[:, 0] @ right)


def test_doubling_finds_a_solution_exactly_where_there_is_one():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(400):
        size = rng.integers(1, 7)
        states, forward = rng.integers(size + 1), np.flatnonzero(rng.random(size) < 0.6)
        lead, current, lag = rng.standard_normal((3, size, size))
        lead, lag = lead * np.isin(range(size), forward), 0.6 * lag * (np.arange(size) < states)
        current[0] *= rng.random() < 0.7  # an Euler equation may have nothing dated t
        scale = 10.0 ** rng.integers(-8, 8, (size, 1))
        matrices = (scale * lead[:, forward]).copy(), scale * current, scale * lag[:, :states]
        found = solve_policy(*matrices, forward, rng.standard_normal((len(forward), states)))
        try:
            expected = stable_transition(lead, current, lag)[:, :states]
        except SolutionError as error:
            outcomes.add(type(error).__name__)
            assert found is None
        else:
            outcomes.add("solved")
            assert found.rule == pytest.approx(expected, rel=1e-7, abs=1e-8)
    assert outcomes >= {"solved", "NoSolutionError", "ManySolutionsError"}
