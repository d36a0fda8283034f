"""Forecasts and their revisions, against a dense joint normal and closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from scipy import stats

from macrofin import AffineModel, analysis, symbols
from macrofin.analysis.mixtures import mixture_quantile
from macrofin.analysis.runs import Run
from macrofin.core.errors import ConfigError, DataError
from macrofin.models.tracing import trace
from tests.analysis.cases import DATES, Dense, autoregression, cells, random_run

quick = settings(max_examples=4, deadline=None, derandomize=True, phases=[Phase.generate])
GIVEN = {"exact": {"2022Q1": 1.0, "2022Q3": 0.5}, "x1": {"2022Q2": -0.4}}
CONDITIONS = pd.Series({(pd.Period(d), n): x for n, own in GIVEN.items() for d, x in own.items()})


def agrees(found, dense):
    mean, sd = cells(found["mean"]), cells(found["sd"])
    assert mean.values == pytest.approx(dense.mean[mean.index].values, abs=1e-8)
    assert sd.values == pytest.approx(dense.sd[sd.index].values, abs=1e-6)
    assert cells(found["q95"]).values == pytest.approx((mean + 1.6448536 * sd).values, abs=1e-6)


@quick
@given(st.integers(0, 10**6), st.integers(2, 4))
def test_free_and_conditional_forecasts_equal_a_dense_normal(seed, size):
    run = random_run(seed, size)
    dense, free = Dense(run, 4), analysis.forecast(run, 4)
    agrees(free, dense)
    assert analysis.forecast_table(free).index[0] == (DATES[-1], "noisy")
    assert (DATES[-1], "exact") not in analysis.forecast_table(free).index

    dense.condition(CONDITIONS)
    found = analysis.forecast(run, 4, given=GIVEN)
    agrees(found, dense)
    needed = found["shocks"].sel(shock="e0") * np.sqrt(run.solved[0].variances[0])
    assert needed[1:].values == pytest.approx(found["mean"].sel(variable="copy_e0")[1:].values)


@quick
@given(st.integers(0, 10**6))
def test_conditions_met_by_chosen_shocks_equal_a_dense_normal(seed):
    run = random_run(seed)
    dense, future = Dense(run, 4), pd.period_range("2022Q1", periods=4, freq="Q")
    dense.meet(CONDITIONS, [(date, f"copy_e{i}") for date in future for i in (0, 1)])
    found = analysis.forecast(run, 4, given=GIVEN, by=["e0", "e1"])
    agrees(found, dense)
    assert abs(found["shocks"].sel(shock="e2")).max() == 0


def test_bands_hold_the_doubt_about_parameters():
    model, data = trace(autoregression, ["mu"], {"rho": 0, "sigma": 1}), random_run(0).data
    run = Run(model, np.array([[-2.0], [2.0]]), data[["exact"]].set_axis(["y"], axis=1))
    found = analysis.forecast(run, 1).sel(variable="y")
    assert float(found["sd"][0]) == pytest.approx(np.sqrt(5))
    assert stats.norm.cdf(float(found["q05"][0]), [-2, 2]).mean() == pytest.approx(0.05, abs=1e-6)


def test_bands_hold_the_doubt_about_volatility():
    def model(p):
        x, v, e, u = symbols("x v e u")
        equations = {"x": x - e, "v": v - 1 - 0.5 * (v(-1) - 1) - u}
        return AffineModel(equations, {"e": v, "u": 0.25**2}, observables={"y": x})

    data = pd.DataFrame({"y": np.zeros(8)}, DATES)
    run = Run(trace(model, (), {}), np.empty((1, 0)), data, np.full((1, 1, 8), 3.0))
    found = analysis.forecast(run, 3)
    assert found["sd"].sel(variable="y").values ** 2 == pytest.approx([3, 2, 1.5], rel=0.03)
    assert found["sd"].sel(variable="v")[0] == pytest.approx(0.25, rel=0.12)


@settings(max_examples=20, deadline=None, derandomize=True, phases=[Phase.explicit, Phase.generate])
@given(st.integers(0, 10**6), st.floats(0.02, 0.98))
@example(473, 0.5404980364959501)
def test_a_mixtures_quantile_has_its_probability(seed, probability):
    rng = np.random.default_rng(seed)
    means, sds = 5 * rng.standard_normal((6, 4)), np.exp(rng.standard_normal((6, 4)))
    found = mixture_quantile(means, sds, probability)
    assert stats.norm.cdf(found, means, sds).mean(axis=0) == pytest.approx(probability, abs=1e-4)


def test_implausible_conditions_are_named():
    run = random_run(1)
    assert not analysis.forecast(run, 2, given={"exact": {"2022Q1": 0.5}}).attrs["warnings"]
    (warning,) = analysis.forecast(run, 2, given={"exact": {"2022Q1": 12}}).attrs["warnings"]
    assert "implausible" in warning and "e0 in 2022Q1" in warning


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"given": {"exakt": {"2022Q1": 1}}}, "unknown variable 'exakt'.*'exact'"),
        ({"given": {"exact": {"2021Q4": 1}}}, "2021Q4 is in the past"),
        ({"given": {"exact": {"2022": 1}}}, "spans several"),
        ({"given": {"exact": {"soon": 1}}}, "not a date"),
        ({"given": {"copy_e1": {"2022Q1": 1}}, "by": "e0"}, "No values of e0.*copy_e1 in 2022Q1"),
        ({"given": {"exact": {"2022Q1": 1}}, "by": "e9"}, "unknown shock 'e9'"),
        ({"given": {n: {"2022Q1": 1} for n in ("x0", "x1", "x2")}, "by": "e0"}, "No values"),
        ({"horizon": 0}, "horizon must be"),
    ],
)
def test_impossible_requests_are_refused(options, words):
    with pytest.raises(ConfigError, match=words):
        analysis.forecast(random_run(1), **options)


@pytest.mark.parametrize("processes", [0, 1])
def test_a_revision_adds_up_by_release_and_by_shock(processes):
    before = random_run(2, 3, processes)
    data = before.data.reindex(pd.period_range(DATES[0], periods=10))
    data.iloc[5, 0] += 0.7
    data.iloc[7, 1], data.iloc[8], data.iloc[9, 0] = 0.2, (1.0, -1.0), 0.3
    kept, after = before.data.copy(), analysis.with_data(before, data)
    found = analysis.revision(before, after, 3)
    change = (found["current"] - found["previous"]).values
    assert found["by_release"].sum("release").values == pytest.approx(change, abs=1e-9)
    assert found["by_shock"].sum("source").values == pytest.approx(change, abs=1e-9)
    assert {"revised exact", "new noisy, 2021Q4"} <= set(found["release"].values)
    assert before.data.equals(kept)
    if not processes:
        for key, dense in (("previous", Dense(before, 5)), ("current", Dense(after, 3))):
            mean = cells(found[key])
            assert mean.values == pytest.approx(dense.mean[mean.index].values, abs=1e-8)


def test_new_data_are_joined_to_the_old_or_refused():
    run = random_run(3)
    later = pd.DataFrame(
        {"exact": [1, 2], "noisy": [3, 4]}, pd.period_range("2022Q1", "2022Q2", freq="Q")
    )
    assert analysis.with_data(run, later).data[:8].equals(run.data)
    with pytest.raises(DataError, match="same kind of dates"):
        analysis.with_data(run, later.set_axis(pd.period_range("2022", "2023", freq="Y")))


def test_a_random_walk_with_drift_is_forecast_from_its_last_value():
    def model(p):
        x, e = symbols("x e")
        return AffineModel({"x": x - x(-1) - 0.5 - e}, {"e": 4.0}, observables={"y": x})

    data = pd.DataFrame({"y": 900 + np.arange(8.0) ** 2}, DATES)
    run = analysis.calibrate(model, {}, data)
    found = analysis.forecast(run, 3).sel(variable="y")
    assert found["mean"].values == pytest.approx(949 + 0.5 * np.arange(1, 4))
    assert found["sd"].values == pytest.approx(2 * np.sqrt([1, 2, 3]))
    shocks = analysis.smoothed_shocks(run)["mean"].values[:, 0]
    assert shocks == pytest.approx([0, *(np.diff(data["y"]) - 0.5)], abs=1e-8)
    assert analysis.moments(run)["sd"].isnull().all()


def test_a_quarterly_series_among_months_is_forecast_on_its_own_dates():
    months = pd.period_range("2020-01", periods=14, freq="M")
    data = pd.DataFrame({"y": np.where(months.month % 3, np.nan, 1.0)}, months)
    run = analysis.calibrate(autoregression, {"rho": 0.5, "sigma": 1, "mu": 0}, data)
    table = analysis.forecast_table(analysis.forecast(run, 4)).xs("y", level="variable")
    assert table["mean"].rename(str).to_dict() == pytest.approx(
        {"2021-03": 2**-3, "2021-06": 2**-6}
    )
