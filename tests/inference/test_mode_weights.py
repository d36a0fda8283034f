"""The convergence rule on a posterior with two modes, from exact draws."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

from macrofin.inference.chains import Chain, Estimate, read_chain, write_chain
from macrofin.inference.mode_weights import pool_estimates, total_mass
from macrofin.inference.posterior import write_marginal_likelihoods
from tests.inference.test_posterior import combined


def chain(seed, masses, error=0.02, stickiness=0.0, near=0.0):
    """Unit normals at 0 and 20. `masses` are those that this chain found, by centre."""
    rng, centres = np.random.default_rng(seed), np.array(list(masses), dtype=float)
    logs = np.log(list(masses.values())) + error * rng.standard_normal(len(masses))
    labels = rng.choice(len(masses), 6000, p=np.exp(logs) / np.exp(logs).sum())
    noise, far = rng.standard_normal(6000), centres[labels] > 0
    noise[far] = signal.lfilter([np.sqrt(1 - stickiness**2)], [1, -stickiness], noise[far])
    by_parameter = {"centre": centres, "mean": centres, "sd": np.ones(len(masses))}
    modes = xr.Dataset(
        {name: (("mode", "parameter"), v[:, None]) for name, v in by_parameter.items()}
        | {"log_mass": ("mode", logs), "log_mass_error": ("mode", 0 * logs + error)}
        | {"starts": ("mode", [1] * len(masses))},
        {"mode": range(len(masses)), "parameter": ["rho"]},
    )
    stats = {"mode": labels, "near_bound_wall": rng.random(6000) < near}
    total = total_mass([Estimate(value, error) for value in logs])
    return Chain({"rho": centres[labels] + noise}, stats, None, total, modes)


def test_chains_that_number_their_modes_differently_agree_on_weights_and_mass(tmp_path):
    orders = [{0: 9.0, 20: 1.0}, {20: 1.0, 0: 9.0}]
    write_chain(chain(0, orders[0]), tmp_path / "0.nc")
    chains = [read_chain(tmp_path / "0.nc"), *(chain(i, orders[i % 2]) for i in (1, 2, 3))]
    posterior = combined(chains, tmp_path)
    assert posterior.usable
    assert ((posterior.parameters["rho"] > 10) == posterior.stats["mode"]).all()
    np.testing.assert_allclose(posterior.modes["weight"], [0.9, 0.1], atol=0.005)
    # A logit's standard error, times the logistic's slope.
    assert posterior.modes["weight_error"][1] == pytest.approx(0.09 * 0.02 * 0.5**0.5, rel=0.4)
    write_marginal_likelihoods([tmp_path / "p.nc"], tmp_path / "table.csv")
    (row,) = pd.read_csv(tmp_path / "table.csv").itertuples()
    assert row.log_marginal_likelihood == pytest.approx(np.log(10), abs=3 * row.standard_error)


@pytest.mark.parametrize("seed", range(0, 20, 4))
@pytest.mark.parametrize(("weight", "passes"), [(0.05, False), (0.3, False), (0.002, True)])
def test_a_chain_that_misses_a_mode_of_five_percent_fails_the_rule(seed, weight, passes, tmp_path):
    both = {0: 1 - weight, 20: weight}
    chains = [chain(seed, {0: 1 - weight}), *(chain(seed + i, both) for i in (1, 2, 3))]
    posterior = combined(chains, tmp_path)
    assert posterior.converged == passes
    assert passes or "1 of 4 chains missed mode 2" in posterior.shortfalls[0]


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"stickiness": 0.98}, "bulk ESS"), ({"error": 0.6}, "standard error")],
)
def test_slow_mixing_within_a_mode_and_vague_weights_fail_the_rule(options, reason, tmp_path):
    posterior = combined([chain(i, {0: 0.7, 20: 0.3}, **options) for i in range(4)], tmp_path)
    assert not posterior.converged and reason in "; ".join(posterior.shortfalls)


def test_chains_that_could_not_measure_their_mass_fail_the_rule(tmp_path):
    chains = [chain(i, {0: 1.0}) for i in range(4)]
    for each in chains:
        each.modes["log_mass"][:], each.modes["log_mass_error"][:] = -np.inf, np.nan
    assert "standard error" in "; ".join(combined(chains, tmp_path).shortfalls)


def test_a_converged_posterior_on_a_bound_is_not_usable(tmp_path):
    posterior = combined([chain(i, {0: 1.0}, near=0.3) for i in range(4)], tmp_path)
    assert posterior.converged and not posterior.usable
    assert posterior.unusable_because == ["30% of the draws are near the bound on wall"]


def test_estimates_that_disagree_get_the_error_of_their_spread():
    assert pool_estimates([Estimate(0, 0.01), Estimate(2, 0.01)]) == pytest.approx((1, 1))
    assert pool_estimates(4 * [Estimate(0, 0.5)]) == pytest.approx((0, 0.25))
    assert pool_estimates(4 * [Estimate(0, 30.0)]) == pytest.approx((0, 30))


@pytest.mark.parametrize(("weight", "passes"), [(1e-8, True), (0.2, False)])
def test_a_mass_that_is_only_bounded_matters_if_it_is_not_negligible(weight, passes, tmp_path):
    chains = [chain(i, {0: 1.0, 20: weight}) for i in range(4)]
    for own in chains:
        own.modes["log_mass_error"][1] = np.nan
    posterior = combined(chains, tmp_path)
    assert posterior.converged == passes and np.isnan(posterior.modes["log_mass_error"][1])


def test_a_chain_that_saw_a_mode_and_left_it_behind_has_missed_it(tmp_path):
    chains = [chain(i, {0: 0.7, 20: 0.3 if i else 1e-9}) for i in range(4)]
    chains[0].modes["log_mass_error"][1] = np.nan
    assert "1 of 4 chains missed mode 2" in combined(chains, tmp_path).shortfalls[0]


@pytest.mark.parametrize("stuck", [False, True])
def test_a_light_mode_is_judged_by_its_whole_runs(stuck, tmp_path):
    chains = [chain(i, {0: 0.95, 20: 0.05}) for i in range(4)]
    for number, own in enumerate(chains):
        run = np.random.default_rng(number).normal(20 + stuck * number, 1, (1, 1, 6000))
        own.modes["run"], own.modes["run_of"] = (("run_of", "parameter", "draw"), run), [1]
    posterior = combined(chains, tmp_path)
    assert posterior.converged != stuck
    assert stuck or posterior.diagnostics["ess_bulk"].min() > 10_000  # it has 1,200 draws
