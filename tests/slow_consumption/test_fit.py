"""The sampler as users call it: units, signs, stored draws and bad input."""

from dataclasses import fields, replace

import numpy as np
import pytest

from macrofin.config.load import load_spec
from macrofin.config.locations import packaged_root
from macrofin.core.errors import ConfigError, DataError, SolutionError
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import Posterior
from macrofin.studies.slow_consumption.definition import STUDY
from macrofin.studies.slow_consumption.estimate import sample_chain
from macrofin.studies.slow_consumption.fit import fit, fit_briefly
from macrofin.studies.slow_consumption.model import Draws, Model
from macrofin.studies.slow_consumption.parameters import to_chain
from macrofin.studies.slow_consumption.sampler.assets import ASSETS
from macrofin.studies.slow_consumption.sampler.priors import sampler_priors
from macrofin.studies.slow_consumption.sampler.restored import read_draws
from macrofin.studies.slow_consumption.solve import solve_summary

PANEL = read_panel(packaged_root() / "data" / "panels" / "slow_consumption.csv")
GROWTH, RETURNS = PANEL["consumption_growth"], PANEL[list(ASSETS)]
SPEC = load_spec("slow_consumption", "one_factor", preset="smoke")
EVERYTHING = Model(3, 2, True, True, True, False, True, True)


def test_two_factors_are_recovered_in_the_datas_units():
    rng, quarters = np.random.default_rng(0), 1500
    f, g = rng.standard_normal((2, quarters + 2))
    rho, theta = np.array([0.003, 0.002, -0.001]), np.array([0.0, -0.002, 0.001])
    growth = 0.004 + np.convolve(f, rho, "valid") + np.convolve(g, theta, "valid")
    growth += 0.005 * rng.standard_normal(quarters)
    on_f, on_g = np.array([-0.01, 0, 0.01, 0.08, 0.1, 0.12]), np.array([0.01, 0.02, 0.03, 0, 0, 0])
    sds = np.array([0.005, 0.01, 0.01, 0.04, 0.05, 0.03])
    returns = 0.02 + np.outer(f[2:], on_f) + np.outer(g[2:], on_g)
    returns += sds * rng.standard_normal(returns.shape)
    draws = fit(growth, returns, Model(2, 2), rng=rng, bonds=3, warmup=100, draws=300)
    truth = {
        **{"growth_mean": 0.004, "growth_sd": 0.005, "return_means": 0.02, "return_sds": sds},
        **{"growth_loadings": rho, "growth_bond_loadings": theta},
        **{"return_loadings": on_f, "return_bond_loadings": on_g},
    }
    for name, value in truth.items():
        found = getattr(draws, name)
        assert (np.abs(found.mean(axis=0) - value) <= 4 * found.std(axis=0)).all(), name
    assert np.corrcoef(draws.factor.mean(axis=0)[2:], f[2:])[0, 1] > 0.95


def test_stocks_load_positively_whatever_their_sign():
    first, second = (
        fit(GROWTH, sign * RETURNS, rng=np.random.default_rng(1), bonds=9, warmup=20, draws=200)
        for sign in (1, -1)
    )
    assert (first.return_loadings[:, 9:] > 0).all() and (second.return_loadings[:, 9:] > 0).all()
    np.testing.assert_allclose(first.response().mean(0), -second.response().mean(0), atol=1e-3)


def test_a_brief_chain_gives_the_posterior_mean_to_a_seventh_of_a_standard_deviation():
    rng = np.random.default_rng(2)
    long = fit(GROWTH, RETURNS, rng=rng, bonds=9, draws=2000).response()
    brief = [fit_briefly(GROWTH, RETURNS, Model(), rng=rng, bonds=9).response() for _ in range(20)]
    errors = (np.mean(brief, axis=1) - long.mean(axis=0)) / long.std(axis=0)
    assert np.sqrt(np.mean(errors**2)) < 0.2


@pytest.mark.parametrize(
    "model", [Model(0), EVERYTHING, Model(2, 1, False, True, True, True, True)], ids=repr
)
def test_stored_draws_come_back_whole(model):
    draws = fit(GROWTH, RETURNS, model, rng=np.random.default_rng(3), bonds=9, warmup=2, draws=3)
    groups = to_chain(draws, model, PANEL.index).groups()
    parameters, stats, states = (group.expand_dims("chain") for group in groups.values())
    spec = replace(SPEC, model=vars(model))
    restored = read_draws(Posterior(parameters, stats, states, None, spec, 0, "", {}))
    for field in fields(Draws):
        expected = getattr(draws, field.name)
        np.testing.assert_allclose(getattr(restored, field.name), expected, rtol=1e-6, strict=True)


def test_the_definition_and_the_priors_file_agree_with_the_code():
    assert dict(STUDY.switches) == vars(Model())
    assert set(ASSETS) <= set(STUDY.series)
    lines = dict(load_spec("slow_consumption", "sv_1").priors) | dict(SPEC.priors)
    assert {*lines, *load_spec("slow_consumption", "priced_variance").priors} == set(
        STUDY.parameters
    )
    assert sampler_priors(lines) == sampler_priors({})


def with_gap(panel):
    panel.loc["1987Q4", "industry_energy"] = np.nan
    return panel


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (with_gap, "industry_energy has no value for 1987Q4"),
        (lambda p: p.assign(bond_3y=0.01), "bond_3y is constant"),
        (lambda p: p.assign(bond_7y=p.bond_1y - p.bond_2y), "bond_7y .* singular"),
        (lambda p: p.iloc[:16], "1961Q3 to 1965Q2: consumption_growth with 14 lags needs"),
        (lambda p: p.iloc[:47], "to 1973Q1: a factor model of 46 returns needs at least 48"),
        (lambda p: p.drop(columns="size2_value3"), "no series size2_value3"),
    ],
)
def test_bad_data_are_refused_by_asset_or_date(change, message):
    with pytest.raises(DataError, match=f"spec one_factor.*{message}"):
        sample_chain(SPEC, change(PANEL.copy()), np.random.default_rng(0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": {"lags": -1}}, "lags must be"),
        ({"model": {"factors": 3}}, "factors must be"),
        ({"model": {"priced_market_variance": True}}, "needs return_volatility"),
        ({"priors": {"error_variance": {"fixed": 1}}}, "error_variance.*inverse_gamma"),
        ({"priors": {"loading_variance": {"fixed": 0}}}, "loading_variance.*positive"),
        ({"priors": {"rho": {"fixed": 1}}}, "rho is not a prior"),
        ({"sampler": replace(SPEC.sampler, options={"thin": 0})}, "0 sweeps a draw"),
    ],
)
def test_impossible_specs_are_refused(change, message):
    with pytest.raises(ConfigError, match=message):
        sample_chain(replace(SPEC, **change), PANEL, np.random.default_rng(0))


def test_solve_gives_the_closed_forms():
    summary = solve_summary(None, {"persistence": 0.0})
    assert summary["predictable_share_monthly"] == pytest.approx(100 * 0.044**2 / (1 + 0.044**2))
    assert summary["response_at_last_lag"] == pytest.approx(summary["response_long_run"])
    assert summary["response_on_impact"] == pytest.approx(summary["response_long_run"] * 2 / 3)
    with pytest.raises(SolutionError, match="persistence"):
        solve_summary(None, {"persistence": 1.0})
    with pytest.raises(ConfigError, match="nearest valid one is 'persistence'"):
        solve_summary(None, {"persistance": 0.5})
