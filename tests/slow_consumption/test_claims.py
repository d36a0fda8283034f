"""How often each rule rejects a claim that is true. With `-s` the tests print the rates."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_spec
from macrofin.report.claims import Claim
from macrofin.studies.slow_consumption.exhibits import claims, factor_claims, volatility_claims
from macrofin.studies.slow_consumption.exhibits.common_units import forecast_error
from macrofin.studies.slow_consumption.exhibits.estimates import Estimate
from macrofin.studies.slow_consumption.exhibits.model_free.clustering_table import (
    spurious_clustering,
    unclustered,
)
from macrofin.studies.slow_consumption.exhibits.model_free.euler import euler_equation
from macrofin.studies.slow_consumption.exhibits.model_free.selection_table import under_half
from macrofin.studies.slow_consumption.exhibits.volatility_tables import compare_models
from macrofin.studies.slow_consumption.experiments.euler_tables import bond_fit_claim
from macrofin.studies.slow_consumption.experiments.proper_sampler import proper_chains
from macrofin.studies.slow_consumption.experiments.share_bias import BiasCurve, correct_share
from macrofin.studies.slow_consumption.fit import fit_panel
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.parameters import parameter_places
from macrofin.studies.slow_consumption.sampler.assets import ASSETS, BONDS
from macrofin.studies.slow_consumption.simulation.resampling import Population
from macrofin.studies.slow_consumption.simulation.shares import growth_share
from tests.slow_consumption.test_fit import GROWTH, PANEL, RETURNS

#: Samples, and the rate that they must not exceed: a tenth, and the error of so few.
SIZES = pytest.mark.parametrize(
    ("samples", "most"), [(20, 0.25), pytest.param(150, 0.12, marks=pytest.mark.slow)]
)
SPECS = {
    name: load_spec("slow_consumption", name)
    for name in ("one_factor", "two_factor", "sv_1", "sv_2", "sv_8")
}


def estimated(name, panel, rng, warmup=60, draws=200):
    spec = SPECS[name]
    model = Model(**spec.model)
    posterior = SimpleNamespace(spec=spec, data_hash="", parameters=parameter_places(model))
    found = fit_panel(panel, model, rng=rng, priors=spec.priors, warmup=warmup, draws=draws)
    return Estimate(posterior, found, panel)


@pytest.fixture(scope="module")
def one():
    return estimated("one_factor", PANEL, np.random.default_rng(0), draws=500)


def rejected(verdicts):
    """The share of samples, a row each, in which each claim "does not hold"."""
    holds = np.array([[claim.holds for claim in sample] for sample in verdicts])
    for claim, column in zip(verdicts[0], holds.T, strict=True):
        shares = f"holds {np.mean(column == 1):.3f}, rejected {np.mean(column == 0):.3f}"
        print(f"\n{shares}: {claim.statement}")
    return np.equal(holds, False).mean(axis=0)


def gaussian_panel(point, rng, share=0.26, h_f=0.0, h_r=0.0):
    """Eqs. 3, 4 and 23 at `point`, but with a geometric response. It shares no code with src/."""
    factor = np.exp(h_f / 2) * rng.standard_normal(len(PANEL) + 14)
    weights = 0.85 ** np.arange(15)
    slow = np.convolve(factor, weights * np.sqrt(share / np.sum(weights**2)), "valid")
    growth = GROWTH.std() * (slow + np.sqrt(1 - share) * rng.standard_normal(len(PANEL)))
    sds = point.return_sds * np.exp(np.outer(h_r, point.volatility_loadings) / 2)
    returns = np.outer(factor[14:], point.return_loadings) + sds * rng.standard_normal(
        RETURNS.shape
    )
    panel = pd.DataFrame(point.return_means + returns, PANEL.index, ASSETS)
    return panel.assign(consumption_growth=growth, real_bill_return=PANEL["real_bill_return"])


def test_a_true_share_of_26_percent_is_recovered_within_two_points(one):
    rng = np.random.default_rng(1)
    curve, shares = BiasCurve.simulate(one, 300, rng), []
    for _ in range(200):
        again = one.refitted(gaussian_panel(one.draws.mean(), rng), rng)
        shares.append(curve.correct(growth_share(again.draws, again.growth).mean()))
    measured, corrected, low, high = np.transpose(shares)
    print(measured.mean(), corrected.mean(), np.mean((low < 0.26) & (high > 0.26)))
    assert abs(corrected.mean() - 0.26) < 0.02 < measured.mean() - 0.3
    assert np.mean((low < 0.26) & (high > 0.26)) > 0.8
    assert rejected([[claims.variance_share(share)] for share in shares]) <= 0.1
    assert claims.variance_share(curve.correct(0.15)).holds is False


@pytest.mark.slow
def test_so_it_is_when_each_sample_simulates_its_own_correction(one):
    rng = np.random.default_rng(2)
    samples = (one.refitted(gaussian_panel(one.draws.mean(), rng), rng) for _ in range(100))
    corrected = [correct_share(sample, 20, rng).corrected for sample in samples]
    print(np.mean(corrected))
    assert abs(np.mean(corrected) - 0.26) < 0.02


def borderline(one):
    """The response only just doubles, bonds barely load, and mean returns lie on a line."""
    factor = one.draws.factor[:, 14:].mean(axis=0)
    factor = (factor - factor.mean()) / factor.std()
    loadings = factor @ RETURNS / len(factor)
    residuals = RETURNS - np.outer(factor, loadings)
    loadings[list(BONDS)] = 1e-6
    returns = residuals + np.outer(factor, loadings)
    returns += np.log((1.005 + 0.2 * loadings) / np.exp(returns).mean())
    panel = PANEL.assign(**returns, real_bill_return=1e-6 * PANEL["real_bill_return"])
    return Population(panel, factor, np.array([1, 0.5, 0.5] + [0] * 12))


@SIZES
def test_claims_that_are_only_just_true_are_seldom_rejected(one, samples, most):
    rng, population = np.random.default_rng(3), borderline(one)
    point, verdicts = one.draws.mean(), []
    half = replace(point, return_loadings=point.return_sds * ~np.isin(ASSETS, BONDS))
    rules = (claims.slow_response, claims.bonds_load, claims.no_pricing_errors)
    for _ in range(samples):
        fit = one.refitted(population.sample(0.26, rng), rng)
        stocks = claims.stocks_load(one.refitted(gaussian_panel(half, rng), rng))
        verdicts.append([stocks, *(rule(fit) for rule in rules)])
    assert rejected(verdicts).max() <= most


@SIZES
def test_claims_that_are_true_of_the_fitted_model_are_seldom_rejected(one, samples, most):
    """Its cross-sectional fit is 0.6, its variances constant, and Figure 1's curves the same."""
    rng, population = np.random.default_rng(4), Population.around(one.draws, PANEL)
    gaps, verdicts = claims.simulated_gaps(one, 0.2, max(samples, 40), rng), []
    for _ in range(samples):
        fit = one.refitted(population.sample(0.2, rng), rng)
        errors = forecast_error(fit.draws, fit.panel["consumption_growth"])
        priced, matched = claims.exposure_is_priced(fit, rng), claims.component_matches(fit, gaps)
        spurious = spurious_clustering(fit.panel, errors)
        verdicts.append(
            [priced, matched, spurious, Claim("No clustering", unclustered(errors), "")]
        )
    assert rejected(verdicts).max() <= most


def test_exposure_must_beat_a_dummy_for_stocks(one):
    rng, logs = np.random.default_rng(11), np.log1p(one.mean_returns)
    loadings, stocks = one.draws.return_loadings.mean(axis=0), ~np.isin(ASSETS, BONDS)
    for means, verdict in ((0.2 * loadings, True), (0.02 * stocks, None)):
        panel = PANEL.assign(**(RETURNS - logs + 10 * means))
        assert claims.exposure_is_priced(replace(one, panel=panel), rng).holds is verdict


@SIZES
def test_equal_correlations_are_seldom_said_to_be_in_the_wrong_order(samples, most):
    rng, verdicts = np.random.default_rng(12), []
    for _ in range(samples):
        path = rng.standard_t(5, len(PANEL))
        series = 0.4 * path[:, None] + rng.standard_t(5, (len(PANEL), 4))
        verdicts.append([Claim("Correlations", factor_claims.stronger(path, series, rng)[0], "")])
    assert rejected(verdicts) <= most
    for signs, verdict in (([1, 1, 0, 0], True), ([1, 0, 1, 0], False)):
        assert factor_claims.stronger(path, series + np.outer(path, signs), rng)[0] is verdict


@SIZES
def test_a_bond_factor_without_a_premium_is_seldom_said_to_have_one(samples, most):
    rng, verdicts = np.random.default_rng(13), []
    two = estimated("two_factor", PANEL, rng)
    premia = 0.005 + 0.2 * two.draws.return_loadings.mean(axis=0)
    returns = two.simple_returns - two.mean_returns + premia

    def verdict(simple):
        panel = PANEL.assign(**pd.DataFrame(np.log1p(simple), PANEL.index, ASSETS))
        panel["real_bill_return"] *= 1e-6
        return factor_claims.bond_factor_is_unpriced(two.refitted(panel, rng))

    for _ in range(samples):
        verdicts.append([verdict(rng.choice(returns, len(returns)))])
    assert rejected(verdicts) <= most
    assert verdict(returns + 0.5 * two.draws.return_bond_loadings.mean(axis=0)).holds is False


@SIZES
def test_one_more_lag_is_seldom_said_to_change_the_results(one, samples, most):
    rng, population = np.random.default_rng(14), Population.around(one.draws, PANEL)
    verdicts = []
    for _ in range(samples):
        panel = population.sample(0.2, rng)
        pair = (fit_panel(panel, Model(lags), rng=rng, warmup=20, draws=100) for lags in (14, 15))
        fits = (Estimate(one.posterior, draws, panel) for draws in pair)
        verdicts.append([factor_claims.same_with_more_lags(*fits)])
    assert rejected(verdicts) <= most
    longer = Estimate(one.posterior, fit_panel(PANEL, Model(50), rng=rng, draws=50), PANEL)
    assert factor_claims.same_with_more_lags(one, longer).holds is False


def test_false_claims_are_rejected(one):
    rng = np.random.default_rng(5)
    at_once = replace(Population.around(one.draws, PANEL), growth_loadings=np.eye(15)[0])
    assert claims.slow_response(one.refitted(at_once.sample(0.7, rng), rng)).holds is False
    hedges = PANEL.assign(**RETURNS[list(BONDS)].sub(PANEL["factor_market"] / 10, axis=0))
    assert claims.bonds_load(one.refitted(hedges, rng)).holds is False
    mispriced = PANEL.assign(**(RETURNS + 0.04 * (-1) ** np.arange(46)))
    fit = one.refitted(mispriced, rng)
    assert (claims.exposure_is_priced(fit, rng).holds, claims.no_pricing_errors(fit).holds) == (
        False,
    ) * 2
    assert unclustered(GROWTH * np.where(PANEL.index.year < 1980, 4, 1)) is False


def test_no_sample_of_the_two_factor_model_gives_sharper_loadings(one):
    """So the verdict is no accident of our sample: g can always absorb a multiple of f."""
    rng, population = np.random.default_rng(6), Population.around(one.draws, PANEL)
    for _ in range(2):
        panel = population.sample(0.2, rng)
        single, double = (estimated(n, panel, rng, draws=400) for n in ("one_factor", "two_factor"))
        assert claims.sharper_loadings(single, double).holds is False


@pytest.mark.parametrize("samples", [5, 200, 1000])
def test_a_frequency_just_under_a_half_is_seldom_rejected(samples):
    percent = 100 * np.random.default_rng(7).binomial(samples, 0.499, (2000, 4)) / samples
    assert (
        rejected([[Claim("Model selection", under_half(p.max(), samples), "")] for p in percent])
        <= 0.13
    )


def bond_table(fit, p_value):
    cells = {("fit", "r_squared"): fit, ("all_moments", "p_value"): p_value}
    return pd.DataFrame(cells, [str(horizon) for horizon in range(15)])


@SIZES
def test_a_true_euler_equation_is_seldom_rejected(samples, most):
    """Quarters are drawn with the probabilities under which it holds exactly. One horizon on one
    data set bounds the rate, since the rule needs all of them to fail."""
    rng, equation = np.random.default_rng(8), euler_equation(PANEL, BONDS, 12, "common")
    weights, verdicts = equation.fit().estimate.tilt.probabilities, []
    for _ in range(samples):
        drawn = rng.choice(len(weights), len(weights), p=weights / weights.sum())
        fit = replace(
            equation, growth=equation.growth[drawn], returns=equation.returns[drawn]
        ).fit()
        table = bond_table(100 * fit.adjusted_r_squared, fit.estimate.overidentification().p_value)
        verdicts.append([bond_fit_claim({("board", "today"): table})])
    assert rejected(verdicts) <= most


@pytest.mark.parametrize(
    ("fits", "verdict"), [((60, 70, 80, 90), True), ((30, 70, 80, 90), None), ((30,) * 4, False)]
)
def test_the_bonds_fit_is_judged_on_every_curve_and_vintage(fits, verdict):
    keys = [(curve, vintage) for curve in ("board", "liu_wu") for vintage in ("today", "2017")]
    claim = bond_fit_claim({key: bond_table(f, 0.001) for key, f in zip(keys, fits, strict=True)})
    assert claim.holds is verdict
    assert [check.holds for check in claim.checks] == [fit > 50 or None for fit in fits[1:]]


@pytest.mark.slow
def test_the_rules_on_volatility_seldom_reject_a_true_claim_or_confirm_a_false_one():
    rng = np.random.default_rng(9)
    point = estimated("sv_1", PANEL, rng, draws=600).draws.mean()

    def path(persistence):
        weights = np.sqrt(1 - persistence**2) * persistence ** np.arange(60)
        return np.convolve(rng.standard_normal(len(PANEL) + 14 + 59), weights, "valid")

    def distinct(h_f, h_r):
        panel = gaussian_panel(point, rng, h_f=h_f, h_r=h_r[14:])
        models = {name: estimated(name, panel, rng, 150, 250) for name in ("sv_1", "sv_2")}
        factors = compare_models(models).loc["printed", "log_bayes_factor"]
        return volatility_claims.distinct_volatilities(-factors["sv_2"])

    true, false = [], []
    for _ in range(30):
        h_f, h_r = path(point.factor_persistence[0]), path(point.market_persistence[0])
        constant = estimated("sv_1", gaussian_panel(point, rng, h_r=h_r[14:]), rng, 150, 250)
        true.append([distinct(h_f, h_r), volatility_claims.constant_volatility_fits(constant)])
        false.append([distinct(h_r, h_r)])
    rejected(false)
    assert rejected(true).max() <= 0.1
    assert np.mean([claim.holds is True for (claim,) in false]) <= 0.1


def test_with_a_price_for_each_asset_a_variance_gains_even_where_nothing_is_predictable():
    settings = {"chains": 2, "warmup": 250, "draws": 20, "thin": 1}
    specs = [SPECS["sv_1"], SPECS["sv_8"]]
    found = proper_chains(specs, PANEL, settings, np.random.default_rng(10)).loc["sv_8"]
    assert min(found["lowest"], found["shuffled"]) > 500 and not found["converged"]
