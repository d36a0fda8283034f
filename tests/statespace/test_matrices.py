import numpy as np
import pytest

from macrofin.statespace.matrices import invert


@pytest.mark.parametrize("size", [1, 2, 7, 8, 9, 16, 37, 100])
def test_an_inverse_and_its_determinant_are_numpys_whatever_the_rows_scales(size):
    rng = np.random.default_rng(size)
    plain, scales = rng.normal(size=(size, size)), 10.0 ** rng.uniform(-9, 9, size)
    matrix = scales[:, None] * plain
    assert invert(matrix) == pytest.approx(np.linalg.slogdet(plain)[1] + np.log(scales).sum())
    np.testing.assert_allclose(matrix * scales, np.linalg.inv(plain), atol=1e-9)


def test_a_matrix_with_no_pivot_on_its_diagonal_is_inverted():
    shuffle = np.roll(np.eye(19), 11, axis=0)
    matrix = shuffle.copy()
    assert invert(matrix) == 0
    np.testing.assert_array_equal(matrix, shuffle.T)


@pytest.mark.parametrize("row", [0, 8, 11])
@pytest.mark.parametrize("fault", [0.0, np.nan])
def test_a_singular_or_undefined_matrix_has_no_determinant(row, fault):
    matrix = np.random.default_rng(0).normal(size=(12, 12))
    matrix[row] *= fault
    assert np.isnan(invert(matrix))
