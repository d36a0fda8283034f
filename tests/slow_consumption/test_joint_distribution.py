"""Joint-distribution tests (Geweke 2004) of every shipped variant of the Gibbs sampler.

Unknowns drawn from the prior, with data drawn given them, are a draw from the posterior of those
data, and must still be one after some sweeps. Replicates are independent, so the change in each
statistic has an exact standard error however slowly the sampler mixes.
"""

from dataclasses import replace

import numpy as np
import pytest

from macrofin.config.load import load_study
from macrofin.inference.volatility.log_variance import VolatilityPrior
from macrofin.studies.slow_consumption.fit import switches_of
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.sampler import state as layout
from macrofin.studies.slow_consumption.sampler.state import InverseGamma, Priors
from macrofin.studies.slow_consumption.sampler.sweep import run_sweeps
from tests.slow_consumption.prior_simulator import conditional_moments, draw_prior

ASSETS, BONDS, QUARTERS, LAGS = 4, 3, 9, 2
REPLICATES, SWEEPS = 2000, 4
#: Some 1,300 scores are looked at; the largest of them passes this once in a hundred seeds.
LIMIT = 4.5
ESTIMATED = Priors(
    coefficient_variance=0.5,
    loading_variance=InverseGamma(3.0, 2.0),
    volatility_loading_variance=InverseGamma(3.0, 1.5),
    error_variance=InverseGamma(2.0, 0.6),
    volatility=VolatilityPrior(-0.5, 0.8, 4.0, 2.0, 3.0, 0.8),
)
FIXED = ESTIMATED._replace(
    loading_variance=InverseGamma(0.0, 0.8), volatility_loading_variance=InverseGamma(0.0, 0.5)
)
SPECS = load_study("slow_consumption").specs


def small_model(spec, **changes):
    return replace(Model(**SPECS[spec].model), lags=LAGS, **changes)


def statistics(switches, state, series):
    mean, log_variance = conditional_moments(switches, state)
    errors = (series - mean) * np.exp(-log_variance / 2)
    f, g = state.regressors[:, 1], state.regressors[:, 2]
    found = {
        "fit of returns": (errors[:, :-1] ** 2).sum(axis=(1, 2)),
        "fit of a bond": (errors[:, 0] ** 2).sum(axis=1),
        "fit of growth": (errors[:, -1] ** 2).sum(axis=1),
        "fit of f": (f**2 * np.exp(-state.log_variances[:, 0])).sum(axis=1),
        "size of g": (g**2).sum(axis=1),
        "f times g": (f * g).sum(axis=1),
        "means of paths": state.regressors[:, 1:].mean(axis=2),
        "first f": f[:, 0],
        "return coefficients": state.return_coefficients[:, 0],
        "growth coefficients": state.growth_coefficients,
        "loading variances": state.loading_variances,
        "levels": state.log_levels[:, [0, -1]],
        "kappa": state.volatility_loadings[:, 0],
        "means of h": state.log_variances.mean(axis=2),
        "ends of h": state.log_variances[..., [0, -1]],
        "roughness of h": np.diff(state.log_variances).std(axis=2),
        "persistence": state.dynamics[..., 1],
        "h_c": state.growth_log_variance[:, [0, 4]],
        "dynamics of h_c": state.growth_dynamics,
    }
    return {
        f"{name} {k}": column.copy()
        for name, values in found.items()
        for k, column in enumerate(values.reshape(len(values), -1).T)
    }


def scores(model, priors, sampler_priors=None):
    """A z-score for the change in the rank of each statistic, and one for its spread."""
    rng, switches = np.random.default_rng(5), switches_of(model, BONDS)
    shapes = layout.state_shapes(switches, ASSETS, QUARTERS)
    draws, states = draw_prior(switches, priors, shapes, REPLICATES, rng)
    mean, log_variance = conditional_moments(switches, states)
    series = rng.normal(mean, np.exp(log_variance / 2))
    before = statistics(switches, states, series)

    (values, state), work = layout.allocate(shapes), layout.workspace(series[0], LAGS)
    beliefs = sampler_priors or priors
    for k in range(REPLICATES):
        values[:], work.series[:] = draws[k], series[k]
        run_sweeps(switches, beliefs, state, work, values, draws[k : k + 1], SWEEPS, rng)

    return change_scores(before, statistics(switches, states, series))


def change_scores(before, later):
    """Each argument has every statistic's values, a replicate an entry."""
    found = {}
    for name, after in later.items():
        assert np.isfinite(after).all(), name
        if not np.array_equal(after, before[name]):
            pair = np.array([before[name], after])
            ranks = np.searchsorted(np.sort(pair.ravel()), pair) / pair.size - 0.5
            for label, (old, new) in ((name, ranks), (f"spread of {name}", ranks**2)):
                found[label] = (new - old).mean() / (new - old).std() * np.sqrt(len(after))
    return found


def failures(found):
    assert len(found) >= 20
    return {name: round(z, 1) for name, z in found.items() if not abs(z) < LIMIT}


@pytest.mark.parametrize("spec", ["one_factor", "two_factor", "sv_1"])
def test_sampler_keeps_the_posterior_under_a_fixed_loading_variance(spec):
    assert not failures(scores(small_model(spec), FIXED))


@pytest.mark.parametrize("spec", ["two_factor", *(f"sv_{k}" for k in range(1, 10))])
def test_sampler_keeps_the_posterior(spec):
    assert not failures(scores(small_model(spec, feedback=True), ESTIMATED))


def test_sampler_keeps_the_posterior_with_two_factors_and_every_volatility():
    assert not failures(scores(small_model("sv_8", factors=2, feedback=True), ESTIMATED))


def test_the_papers_algorithm_for_priced_variances_does_not_keep_the_posterior():
    assert failures(scores(small_model("sv_7", feedback=False), ESTIMATED))


def test_the_test_notices_a_slightly_wrong_prior():
    wrong = FIXED._replace(error_variance=InverseGamma(2.5, 0.6))
    assert failures(scores(small_model("one_factor"), FIXED, wrong))
