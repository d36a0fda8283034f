import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.statespace.banded import draw_banded, observe_moving_average


def lower_diagonals(matrix, width):
    size = len(matrix)
    return np.array(
        [[matrix[t + j, t] if t + j < size else 0.0 for t in range(size)] for j in range(width)]
    )


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 8), st.integers(1, 30), st.integers(0, 10**6))
def test_a_moving_average_gives_the_dense_precision_and_the_dense_draw(lags, quarters, seed):
    rng, dates = np.random.default_rng(seed), quarters + lags
    weights, observed = rng.standard_normal(lags + 1), rng.standard_normal(quarters)
    precision, prior = rng.uniform(0.1, 5, quarters), rng.uniform(0.5, 2, dates)
    design = sum(w * np.eye(quarters, dates, lags - j) for j, w in enumerate(weights))
    dense = np.diag(prior) + design.T @ (precision[:, None] * design)

    band, linear = lower_diagonals(np.diag(prior), lags + 1), np.zeros(dates)
    observe_moving_average(band, linear, weights, observed, precision)
    np.testing.assert_allclose(band, lower_diagonals(dense, lags + 1), atol=1e-11)
    np.testing.assert_allclose(linear, design.T @ (precision * observed), atol=1e-11)

    noise = rng.standard_normal(dates)
    expected = np.linalg.solve(dense, linear) + np.linalg.solve(np.linalg.cholesky(dense).T, noise)
    draw_banded(band, linear, noise)
    np.testing.assert_allclose(linear, expected, atol=1e-9)


def test_a_matrix_that_is_not_positive_definite_gives_nan():
    linear = np.ones(2)
    draw_banded(np.array([[1.0, 1.0], [2.0, 0.0]]), linear, np.ones(2))
    assert np.isnan(linear).all()
