"""Smoothing, decompositions, counterfactuals, moments and comparisons, against brute force."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import stats

from macrofin import analysis
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.models.predictive import predictive_groups
from tests.analysis.cases import DATES, Dense, autoregression, cells, random_run
from tests.models.cases import dense_log_likelihood, dense_moments

AR = {"rho": 0.8, "sigma": 0.5, "mu": 1.0}
SERIES = pd.DataFrame({"y": [1.2, 0.4, 1.9, 2.2, 1.0, 0.3, 0.8, 1.5]}, DATES)


@settings(max_examples=6, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(0, 2))
def test_smoothed_variables_and_shocks_equal_a_dense_normal(seed, size, processes):
    run = random_run(seed, size, processes)
    dense, found = Dense(run), analysis.smoothed(run)
    mean, sd = cells(found["mean"]), cells(found["paths"].std("path"))
    assert mean.values == pytest.approx(dense.mean[mean.index].values, abs=1e-8)
    assert sd.values == pytest.approx(dense.sd[sd.index].values, rel=0.25, abs=1e-6)
    shocks = analysis.smoothed_shocks(run)["mean"].sel(shock="e0")
    assert shocks.values == pytest.approx(dense.mean[:, "copy_e0"].values, abs=1e-8)

    means = analysis.moments(run)["mean"][0]
    for groups in (None, {"first": ["e0"]}):
        total = analysis.decomposition(run, groups=groups).sum("source") + means
        assert total.values == pytest.approx(found["mean"].values, abs=1e-9)


def test_counterfactuals_equal_a_recursion_by_hand():
    run, y = analysis.calibrate(autoregression, AR, SERIES), SERIES["y"].to_numpy()
    shocks, expected = (y[1:] - 1) - 0.8 * (y[:-1] - 1), y.copy()
    for t in range(4, 8):
        expected[t] = 3 + 0.2 * (expected[t - 1] - (1 if t == 4 else 3)) + 2 * shocks[t - 1]
    changes = {"rho": 0.2, "mu": 3, "sigma": 1.0}
    found = analysis.counterfactual(run, parameters=changes, start="2021Q1", variables="y")
    assert found["actual"].values.ravel() == pytest.approx(y)
    assert found["counterfactual"].values.ravel() == pytest.approx(expected)
    quiet = analysis.counterfactual(run, without="e", start="2021Q1", variables="y")
    assert quiet["counterfactual"].values.ravel()[3:] == pytest.approx(
        1 + 1.2 * 0.8 ** np.arange(5)
    )
    with pytest.raises(SolutionError, match="rho = 1.5"):
        analysis.counterfactual(run, parameters={"rho": 1.5})
    with pytest.raises(ConfigError, match="unknown parameter 'roh'"):
        analysis.counterfactual(run, parameters={"roh": 0.5})


def test_moments_and_variance_shares_equal_the_dense_ones():
    run = random_run(4)
    _, covariance, names = dense_moments(run.model.at([]), 2, {})
    names, size = ["exact", "noisy", *names], len(covariance) // 2
    found, sd = analysis.moments(run, names, 1), np.sqrt(np.diag(covariance)[:size])
    assert found["sd"].values[0] == pytest.approx(sd)
    lagged = np.diag(covariance, size) / sd**2
    assert found["autocorrelation"].values[0, 0] == pytest.approx(lagged, abs=1e-10)
    within = covariance[:size, :size] / np.outer(sd, sd)
    assert analysis.correlations(run, names).values == pytest.approx(within, abs=1e-10)
    squares = (analysis.responses(run, 400, names)[0] ** 2).sum("horizon")
    shares = analysis.variance_shares(run, [1], names).sel(ahead="unconditional")[0]
    assert shares.values == pytest.approx(squares.values.T / sd[:, None] ** 2, abs=1e-8)


def test_a_comparison_gives_the_likelihoods_odds_and_errors():
    runs = {
        str(rho): analysis.calibrate(autoregression, AR | {"rho": rho}, SERIES) for rho in (0, 0.8)
    }
    table, y = analysis.compare_runs(runs), SERIES["y"].to_numpy() - 1
    errors = np.r_[y[0], y[1:] - 0.8 * y[:-1]]
    fits = [
        stats.norm.logpdf(y, 0, 0.5).sum(),
        stats.norm.logpdf(errors, 0, [0.5 / 0.6] + 7 * [0.5]).sum(),
    ]
    assert table["log_score"].values == pytest.approx(fits)
    assert table["probability"].values == pytest.approx(np.exp(fits) / np.exp(fits).sum())
    assert table.loc["0.8", "rmse y"] == pytest.approx(np.sqrt((errors**2).mean()))
    with pytest.raises(ConfigError, match="differ in their data"):
        analysis.compare_runs(runs | {"other": analysis.calibrate(autoregression, AR, SERIES + 1)})


def test_the_densities_of_the_periods_add_up_to_the_likelihood():
    run, rng = random_run(5, 3, 1), np.random.default_rng(0)
    groups = predictive_groups(run.model, run.values, run.volatility, np.arange(1), run.data, rng)
    expected = dense_log_likelihood(
        run.model.at([]), run.data.to_numpy(), {"v0": run.gaps(0)[1:, 0]}
    )
    assert float(groups["log_likelihood"]["data"].sum()) == pytest.approx(expected)
    assert (
        groups["posterior_predictive"]["noisy"][0].isnull() == run.data["noisy"].isna().values
    ).all()
