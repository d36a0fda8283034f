"""The two tests of priced variance, and their exhibits. The target price_power has their size."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from macrofin.config.load import load_spec
from macrofin.core.errors import ConfigError
from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.record import read_records
from macrofin.studies.slow_consumption.definition import STUDY
from macrofin.studies.slow_consumption.estimate import sample_chain
from macrofin.studies.slow_consumption.exhibits.estimates import Estimate
from macrofin.studies.slow_consumption.exhibits.priced_variance import (
    unpriced,
    write_priced_variance,
)
from macrofin.studies.slow_consumption.exhibits.variance_regression import (
    HALF_LIVES,
    regress_on_variances,
)
from macrofin.studies.slow_consumption.experiments.price_power import power_table, simulated_tests
from macrofin.studies.slow_consumption.fit_priced import rotated_panel, sweep_of
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.sampler.restored import read_draws
from tests.slow_consumption.test_fit import PANEL, RETURNS

SPEC = load_spec("slow_consumption", "priced_variance")
DATA = rotated_panel(PANEL)


def test_the_ratios_are_those_of_least_squares_on_an_exponential_mean():
    found = regress_on_variances(DATA, 1, np.random.default_rng(0)).ratios
    errors = sm.OLS(DATA.others, sm.add_constant(DATA.portfolio)).fit().resid
    distances = np.sum(errors @ np.linalg.inv(np.cov(errors.T)) * errors, axis=1)
    for squares, ratios in zip((DATA.portfolio**2, distances), found, strict=True):
        for half_life, ratio in zip(HALF_LIVES, ratios, strict=True):
            past = pd.Series(squares).ewm(halflife=half_life).mean().shift().to_numpy()
            fit = sm.OLS(DATA.portfolio[4:], sm.add_constant(past[4:])).fit(cov_type="HC0")
            assert ratio == pytest.approx(fit.tvalues[1])


def test_the_regression_has_its_size_on_the_datas_quarters_in_random_order():
    rng, p_values = np.random.default_rng(1), []
    for _ in range(100):
        order = rng.permutation(len(PANEL))
        shuffled = DATA._replace(portfolio=DATA.portfolio[order], others=DATA.others[order, :5])
        p_values.append(regress_on_variances(shuffled, 19, rng).p_value)
    assert 0 < np.mean(np.array(p_values) <= 0.05) <= 0.11


@pytest.mark.parametrize(
    ("log", "p_value", "verdict"),
    [(-2, 0.5, True), (-2, 0.01, None), (2, 0.5, None), (2, 0.01, False)],
)
def test_a_verdict_needs_both_tests(log, p_value, verdict):
    assert unpriced(log, p_value) is verdict


@pytest.mark.parametrize("priced_market", [pytest.param(True, marks=pytest.mark.slow), False])
def test_a_short_chain_with_a_missing_quarter_fills_the_table(tmp_path, priced_market):
    panel, rng = PANEL.copy(), np.random.default_rng(2)
    panel.loc["1980Q2"] = np.nan
    model = {**SPEC.model, "priced_market_variance": priced_market}
    sampler = replace(SPEC.sampler, warmup=40, draws=24, options={"thin": 1})
    spec = replace(SPEC, model=model, sampler=sampler)
    write_posterior(
        [sample_chain(spec, panel, rng)], tmp_path / "p.nc", spec=spec, seed=0, data_hash=""
    )
    posterior = read_posterior(tmp_path / "p.nc")
    estimate = Estimate(posterior, read_draws(posterior), panel)

    # In the data's units, the factor with its loadings gives most of each stock's return.
    draws, stocks = estimate.draws, RETURNS.iloc[:, 9:].drop(pd.Period("1980Q2"))
    common = pd.DataFrame(
        draws.factor[:, 14:].T @ draws.return_loadings / 24, PANEL.index, RETURNS.columns
    )
    assert ((stocks - common).std() / stocks.std()).mean() < 0.55

    files = [tmp_path / "table_priced_variance.csv", tmp_path / "record.json"]
    with Exhibits(files, {"study": STUDY.name, "draft": False, "titles": STUDY.tables}) as out:
        write_priced_variance(out, estimate, estimate, "", rng)
    table = pd.read_csv(files[0], index_col="row")
    assert table.loc["bayes/own"][["factor", "both"]].notna().all()
    assert np.isfinite(table.at["bayes/own", "residuals"]) == priced_market
    (claim,) = read_records(files[1:]).claims
    assert claim.holds is None and f"{table.at['bayes/own', 'both']:+.1f}" in claim.evidence


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("variance_price", {"dist": "normal", "mean": 0.1, "sd": 0.2}),
        ("leverage", {"dist": "normal", "mean": 0, "sd": 0.2}),
        ("log_variance_sd", {"fixed": 1}),
    ],
)
def test_a_prior_that_the_sampler_cannot_use_is_refused(name, line):
    with pytest.raises(ConfigError, match=f"prior of {name}"):
        sweep_of(DATA, Model(**SPEC.model), {name: line}, np.random.default_rng(0))


@pytest.mark.slow
def test_the_bayes_factor_finds_a_price_that_is_there():
    sweep = sweep_of(DATA, Model(**SPEC.model), SPEC.priors, np.random.default_rng(3))
    medians = power_table(simulated_tests(sweep, 14, 3, 60), 60).values["bayes", "median"]
    assert medians["unpriced"] < 0 < 3 < medians["residuals"]
