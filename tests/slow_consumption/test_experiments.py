"""The experiments behind the departures from the paper that the manual lists, on its data."""

from dataclasses import replace

import numpy as np
import pytest

from macrofin.config.load import load_spec
from macrofin.studies.slow_consumption.exhibits.cross_section import consumption_risk, regress_means
from macrofin.studies.slow_consumption.fit import fit
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.sampler.likelihood import (
    plug_in,
    printed_log_likelihood,
)
from tests.slow_consumption.test_fit import GROWTH, RETURNS


def chain(spec, seed=0, warmup=50, draws=50, priors=None, **changes):
    chosen, rng = load_spec("slow_consumption", spec), np.random.default_rng(seed)
    model, lines = replace(Model(**chosen.model), **changes), {**chosen.priors, **(priors or {})}
    return fit(GROWTH, RETURNS, model, rng=rng, bonds=9, priors=lines, warmup=warmup, draws=draws)


@pytest.mark.parametrize("lags", [14, 50])
def test_flat_priors_shrink_the_factor_by_the_share_of_free_loadings(lags):
    loadings, dates = 46 + lags + 1, len(GROWTH) + lags
    flat = chain("one_factor", draws=300, lags=lags)
    assert np.mean(flat.factor**2) == pytest.approx(1 - loadings / dates, abs=0.02)


def test_an_estimated_prior_variance_leaves_the_factor_its_unit_variance():
    prior = {"loading_variance": load_spec("slow_consumption", "sv_1").priors["loading_variance"]}
    neutral = chain("one_factor", draws=300, priors=prior)
    assert np.mean(neutral.factor**2) == pytest.approx(1, abs=0.03)


def test_with_flat_priors_the_factors_volatility_runs_away():
    flat = chain("sv_1", warmup=200, priors={"loading_variance": {"fixed": 1e4}})
    assert flat.factor_log_variance.mean() < -5 and flat.factor_persistence.mean() > 0.99
    # Stocks' loadings should be about 0.1; only the prior's finite variance stops them.
    assert flat.return_loadings[:, 9:].mean() > 2


def test_with_flat_priors_the_market_volatility_runs_away():
    flat = chain("sv_5", warmup=200, priors={"volatility_loading_variance": {"fixed": 1e4}})
    assert flat.market_persistence.mean() > 0.99 and flat.volatility_loadings.mean() > 10


@pytest.mark.parametrize("seed", range(4))
def test_the_bond_factor_settles_on_the_five_year_bond_from_any_start(seed):
    sds = chain("two_factor", seed, warmup=150, draws=20).return_sds.mean(axis=0)
    assert RETURNS.columns[sds.argmin()] == "bond_5y"
    assert sds.min() < 0.01 * RETURNS["bond_5y"].std()


def test_table_5_hinges_on_the_prior_that_the_paper_leaves_out():
    """Models with a constant h_c do not use that prior, so model I's lead over them moves."""
    fits = []
    for scale in (0.025, 0.25, 2.5):
        line = {"dist": "inverse_gamma", "shape": 2.5, "scale": scale}
        draws = chain("sv_1", draws=1500, priors={"volatility_innovation_variance": line})
        fits.append(printed_log_likelihood(plug_in(draws), GROWTH.to_numpy(), RETURNS.to_numpy()))
    assert fits[1] - fits[0] > 5 and fits[2] - fits[0] > 15


def plain_gibbs(rng, sweeps=400):
    """The bonds' loadings on f, by alternating between g and the loadings, with f observed."""
    bonds, stocks = np.split((RETURNS - RETURNS.mean()).to_numpy(), [9], axis=1)
    f, g, found = stocks.mean(axis=1), rng.standard_normal(len(bonds)), []
    g += rng.standard_normal() * f / f.std()
    for _ in range(sweeps):
        design = np.column_stack([f / f.std(), g])
        fitted, squares = np.linalg.lstsq(design, bonds, rcond=None)[:2]
        variances = squares / rng.chisquare(len(bonds) - 2, 9) + 1e-8
        root = np.linalg.cholesky(np.linalg.inv(design.T @ design))
        on_f, on_g = fitted + root @ rng.standard_normal((2, 9)) * np.sqrt(variances)
        precision = 1 + on_g**2 @ (1 / variances)
        mean = (bonds - np.outer(design[:, 0], on_f)) @ (on_g / variances) / precision
        g = rng.normal(mean, precision**-0.5)
        found.append(on_f)
    return np.array(found[sweeps // 4 :])


def test_a_plain_gibbs_sampler_makes_the_bonds_loadings_look_sharp_because_it_is_stuck():
    single = chain("one_factor", draws=200).return_loadings[:, :9].std(axis=0)
    chains = np.array([plain_gibbs(np.random.default_rng(seed)) for seed in range(6)])
    ratios, five_years = np.median(chains.std(axis=1) / single, axis=1), chains[..., 5].mean(axis=1)
    print(ratios, five_years)
    assert ratios.max() < 0.35 and five_years.min() < 0 < five_years.max()


def test_the_price_of_the_bond_factor_has_no_mean():
    draws = chain("two_factor", warmup=150, draws=1500)
    assert 0.3 < np.mean(draws.response(bond=True)[:, -1] > 0) < 0.7
    fitted = regress_means(RETURNS.mean().to_numpy(), list(consumption_risk(draws)), intercept=True)
    sizes = np.abs(fitted.coefficients[:, 2])
    # A tail that falls off like 1 / x, as Cauchy's does, grows tenfold from 90% to 99%.
    assert np.quantile(sizes, 0.99) > 6 * np.quantile(sizes, 0.9)
