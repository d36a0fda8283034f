"""The posterior density and its gradient, on random models."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from macrofin.inference.priors.kernels import constrain
from macrofin.inference.volatility.level_volatility import VarianceLaw, positive_path
from macrofin.models.histories import draw_sample
from macrofin.models.solution import solve
from macrofin.models.target import Target
from macrofin.models.tracing import trace
from tests.models.cases import PRIORS, dense_log_likelihood, dense_moments, random_model

PERIODS = 6
random_cases = given(st.integers(0, 10**6), st.integers(1, 6), st.integers(0, 2))
quick = settings(max_examples=25, deadline=None, derandomize=True)


def case(seed, size, processes):
    rng = np.random.default_rng(seed)
    data = rng.standard_normal((PERIODS, 2))
    data[rng.random(data.shape) < 0.25] = np.nan
    target = Target(trace(random_model(seed, size, processes), PRIORS.free, {}), PRIORS, data)
    return target, data, 0.3 * rng.standard_normal(target.size)


def gaps_at(target, point):
    levels = solve(target.model, target.values(point)).coefficients.laws[:, :1]
    return dict(zip(target.model.processes, target.paths(point) - levels, strict=True))


@quick
@random_cases
def test_the_density_equals_brute_force(seed, size, processes):
    target, data, point = case(seed, size, processes)
    found = target.log_posterior(point)[0]
    assume(np.isfinite(found))
    values, slopes = np.empty((2, 4))
    expected = constrain(PRIORS.table, point, values, slopes) + PRIORS.logpdf(values)
    gaps, levels = gaps_at(target, point), solve(target.model, values).coefficients.laws[:, 0]
    for j, name in enumerate(gaps):
        law = VarianceLaw(levels[j], values[2] ** (int(name[1]) + 1), 0.1 * values[3])
        news = (gaps[name] - law.persistence * np.r_[0, gaps[name][:-1]]) / law.scale
        expected -= 0.5 * news @ news + PERIODS * np.log(law.scale * np.sqrt(2 * np.pi))
        drivers = point[4 + j * PERIODS :][:PERIODS]
        expected += positive_path(law, drivers, np.empty(PERIODS), np.empty((PERIODS, 2)))
    expected += dense_log_likelihood(target.model.at(values), data, gaps)
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-8)


@quick
@random_cases
def test_the_gradient_equals_finite_differences(seed, size, processes):
    target, _, point = case(seed, size, processes)
    value, gradient = target.log_posterior(point)
    assume(np.isfinite(value))
    slopes = [
        (target.log_posterior(point + h)[0] - target.log_posterior(point - h)[0]) / 2e-6
        for h in 1e-6 * np.eye(len(point))
    ]
    assert gradient == pytest.approx(slopes, rel=1e-5, abs=1e-5)


def test_samples_have_the_stationary_moments():
    target, _, point = case(5, 3, 0)
    values, rng = target.values(point), np.random.default_rng(0)
    solution = solve(target.model, values)
    mean, covariance, _ = dense_moments(target.model.at(values), 1, {})
    firsts = np.array(
        [draw_sample(solution, 1, rng)[0, target.model.observed] for _ in range(2000)]
    )
    spread = np.sqrt(np.diag(covariance)[:2])
    assert (firsts.mean(axis=0) - mean[:2]) / spread == pytest.approx(0, abs=0.08)
    assert firsts.std(axis=0) == pytest.approx(spread, rel=0.06)
