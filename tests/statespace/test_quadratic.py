"""Solutions of the matrix quadratic, against closed forms and finite differences."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

from macrofin.statespace.quadratic import (
    QuadraticModel,
    candidate_solutions,
    forward_solution,
    learning_modulus,
)


def scalar(lead, lag):
    """y = lead E y' + lag y_{-1} + u."""
    return QuadraticModel(*(np.array([[x]], dtype=float) for x in (lead, -1, lag, 1)))


def random_model(seed):
    lead, current, lag, shock = np.random.default_rng(seed).uniform(-0.1, 0.1, (4, 3, 3))
    return QuadraticModel(lead, current - np.eye(3), lag, shock)


def test_scalar_model_gives_the_roots_of_its_quadratic():
    model = scalar(0.4, 0.4)
    small, large = candidate_solutions(model)
    assert (small.transition.item(), large.transition.item()) == pytest.approx((0.5, 2))
    assert small.impact.item() == pytest.approx(1 / (1 - 0.4 * 0.5))
    assert small.stable and not large.stable
    assert learning_modulus(model, small.transition) == pytest.approx(0.25)
    assert learning_modulus(model, large.transition) == pytest.approx(4)
    assert forward_solution(model).item() == pytest.approx(0.5)


def test_complex_roots_give_no_real_candidate_and_no_forward_solution():
    model = scalar(0.9, 0.7)
    assert [candidate.transition for candidate in candidate_solutions(model)] == [None, None]
    assert forward_solution(model, iterations=500) is None


def test_a_backward_model_has_one_finite_root():
    (only,) = candidate_solutions(scalar(0, 0.8))
    assert only.transition.item() == pytest.approx(0.8)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(0, 10_000))
def test_real_candidates_solve_the_model_and_the_first_is_the_forward_solution(seed):
    model = random_model(seed)
    candidates = list(candidate_solutions(model))
    assert len(candidates) == 20
    np.testing.assert_allclose(candidates[0].transition, forward_solution(model), atol=1e-9)
    for candidate in (c for c in candidates if c.impact is not None):
        p, q = candidate.transition, candidate.impact
        size = max(1, np.abs(p).max()) ** 2
        assert np.abs(model.lead @ p @ p + model.current @ p + model.lag).max() < 1e-8 * size
        response = (model.lead @ p + model.current) @ q
        np.testing.assert_allclose(response, -model.shock, atol=1e-6)


def test_learning_modulus_is_that_of_the_numerical_derivative():
    model = random_model(1)
    transition = forward_solution(model)

    def revised(flat):
        return -np.linalg.solve(model.lead @ flat.reshape(3, 3) + model.current, model.lag).ravel()

    expected = np.abs(np.linalg.eigvals(approx_fprime(transition.ravel(), revised))).max()
    assert learning_modulus(model, transition) == pytest.approx(expected, rel=1e-4)
