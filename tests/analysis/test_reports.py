"""`macrofin forecast` and the reports, as a user meets them.

The folder `released` holds a model with stochastic volatility, and what version 0.1.0 stored for it
under the preset smoke.
"""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from macrofin import analysis
from macrofin.analysis.exhibits.view import digits
from macrofin.analysis.headlines import headlines
from macrofin.analysis.implications import observed, read_implications, statistics
from macrofin.analysis.runs import Run
from macrofin.cli.main import main
from macrofin.core.errors import ConfigError
from macrofin.models.histories import simulate
from macrofin.models.tracing import trace
from tests.analysis.cases import HERE, autoregression, wave
from tests.models.cases import EXAMPLES

STORED = Path("run/results/model/implications/baseline.nc")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(HERE / "released", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    old = Path("run/work/model/data/baseline.csv").read_text()
    Path("new.csv").write_text(old + "2016Q1,1.5,2.1\n2016Q2,,1.8\n")
    Path("given.csv").write_text("date,rate\n2016Q3,1.5\n2016Q4,1.4\n")


def command(line):
    return main(line.split())


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_released_run_gives_the_forecasts_and_history_that_it_stored():
    run, old = analysis.read_run("run", draws=10), read_implications(STORED)
    parts = analysis.decomposition(run, ["growth", "rate"])
    assert parts.values == pytest.approx(observed(old["contributions"]).values, abs=1e-8)
    found = analysis.forecast(run, 20, variables=["growth", "rate"])
    stored = observed(old["forecasts"]).mean("future").values  # from 200 simulated paths
    assert found[["q05", "q50", "q95"]].mean("date").to_array("band").values == pytest.approx(
        stored, abs=0.15
    )


def test_a_round_on_a_released_run_leaves_it_as_it_was(capsys):
    before = contents("run")
    assert not command("forecast run --data new.csv --given given.csv --horizon 3 --out one")
    assert "3 new" in (printed := capsys.readouterr().out) and "NOT CONVERGED" in printed
    table = pd.read_csv("one/forecast.csv", index_col=[0, 1])
    assert (
        Path("one/forecast.csv")
        .read_text()
        .startswith("date,variable,mean,q05,q50,q95\n2016Q2,growth,")
    )
    assert table.loc["2016Q4", "rate"].values == pytest.approx(1.4)
    assert ("2016Q2", "rate") not in table.index and table.index[-1][0] == "2017Q1"
    page = Path("one/report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("NOT CONVERGED", "by data release", "conditions take"))
    assert contents("run") == before


@pytest.mark.slow
def test_a_later_round_is_compared_with_the_one_before(capsys):
    assert not command("forecast run --data new.csv --given given.csv --out one")
    Path("new.csv").write_text(Path("new.csv").read_text().replace("1.5,2.1", "1.1,2.1"))
    shutil.rmtree("run/work")
    assert not command("forecast run --data new.csv --since one --out one")
    assert "forecast: 1 revised." in capsys.readouterr().out
    assert "growth/revised growth" in Path("one/tables/change_by_release.csv").read_text()
    assert not list(Path("one").rglob("needed_shocks*"))


def test_data_that_would_move_the_posterior_bring_a_warning():
    run = analysis.read_run("run")
    calm = run.data.copy()
    calm.iloc[3, 0] += 0.01
    assert not analysis.with_data(run, calm).warnings
    (warning,) = analysis.with_data(run, 4 * run.data).warnings
    assert "estimate the model again" in warning and "worth only" in warning


def test_the_warning_gives_the_shift_of_a_normal_mean():
    stored, dates = analysis.read_run("run"), pd.period_range("2010Q1", periods=20, freq="Q")
    model = trace(autoregression, ["mu"], {"rho": 0, "sigma": 1})
    draws = stats.norm.ppf(np.linspace(0.005, 0.995, 100))[:, None] / 4
    data = pd.DataFrame({"y": np.r_[np.zeros(16), np.ones(4)]}, dates)
    run = Run(model, draws, data[:16], posterior=stored.posterior)
    (warning,) = analysis.with_data(run, data).warnings
    assert "mu by about +0.8" in warning  # (4 / 20) / (1 / 4)


@pytest.mark.parametrize(
    ("words", "file", "text", "message"),
    [
        ("--given given.csv", "given.csv", "date,rat\n2016Q3,1\n", "given.csv.*rat"),
        ("--given given.csv", "given.csv", "date,rate,gdp\n2016Q3,1,2\n", "given.csv.*'gdp'"),
        ("--given given.csv", "given.csv", "date,rate\n2015Q3,1\n", "given.csv.*in the past"),
        ("--data new.csv", "new.csv", "date,growth\n2016Q1,1\n2016Q2,1\n", "new.csv.*rate"),
        ("--exhibits e.yaml", "e.yaml", "variables: [grwth]", "e.yaml: variables.*'growth'"),
        ("--exhibits e.yaml", "e.yaml", "label: {x: X}", "e.yaml: unknown key 'label'"),
        ("--exhibits e.yaml", "e.yaml", "units: {x: {scale: 0}}", "units.x.scale.*positive"),
        ("--exhibits e.yaml", "e.yaml", "groups: {A: e, B: [e]}", "already in the group A"),
        ("--exhibits e.yaml", "e.yaml", "dates: {start: 2030}", "e.yaml: dates"),
        ("--since .", "e.yaml", "", "holds no forecast"),
        ("--by e", "e.yaml", "", "needs --given"),
        ("--spec other", "e.yaml", "", "unknown spec 'other'"),
        (
            "",
            "model.py",
            (HERE / "released/model.py").read_text().replace("- 2 *", "- 3 *"),
            "has changed",
        ),
    ],
    ids=lambda value: value[:12],
)
def test_mistakes_are_named_and_nothing_is_written(capsys, words, file, text, message):
    Path(file).write_text(text)
    assert command(f"forecast run {words} --out new") == 1
    assert re.search(message, error := capsys.readouterr().err), error
    assert not Path("new").exists()


@pytest.mark.parametrize("out", ["run", "run/results", "run/figures/model"])
def test_the_stored_run_is_no_place_for_a_forecast(out):
    with pytest.raises(ConfigError, match="holds the stored run"):
        analysis.write_forecast(analysis.read_run("run", draws=2), out)


def test_a_calibrated_report_has_long_names_and_units():
    settings = {"variables": ["r", "y"], "units": {"r": {"name": "$ <a year>", "scale": 4}}}
    settings |= {"groups": {"=Private": ["e_d", "e_u"]}, "shocks": "e_r"}
    page = analysis.write_report(analysis.calibrate(HERE / "small.mod"), "out", settings)
    text = page.read_text(encoding="utf-8")
    assert "Policy rate ($ &lt;a year&gt;)" in text and "small has 5 variables and 3 shocks" in text
    moments = pd.read_csv("out/tables/moments.csv", index_col=0)
    assert moments.loc["r", "steady_state"] == pytest.approx(4.0)
    assert moments.loc["d", "sd"] == pytest.approx(0.3 / np.sqrt(1 - 0.8**2))
    shares = pd.read_csv("out/tables/variance_decomposition.csv", index_col=0)
    assert list(shares) == ["'=Private", "other shocks"]
    assert shares.sum(axis=1).values == pytest.approx(100)


@pytest.mark.slow
def test_a_calibration_with_data_is_smoothed_stored_and_forecast_from():
    wave().to_csv("data.csv", index_label="date")
    shutil.copy(HERE / "small.mod", ".")
    Path("e.yaml").write_text("counterfactuals: {Hawk: {parameters: {phi: 3}, start: 2003}}")
    assert not command("estimate small.mod --data data.csv --exhibits e.yaml --out fixed")
    assert Path("fixed/results/figures/counterfactuals.pdf").is_file()
    assert not command("forecast fixed --out round")
    assert Path("round/forecast.csv").read_text() == Path("fixed/results/forecast.csv").read_text()


@pytest.mark.slow
def test_the_priced_example_has_jensens_term_apart():
    example = EXAMPLES / "bansal_yaron"
    files = ["--priors", example / "calibration.yaml", "--exhibits", example / "exhibits.yaml"]
    assert not main(list(map(str, ["solve", example / "model.py", *files, "--out", "out"])))
    row = pd.read_csv("out/tables/asset_premia.csv", index_col=0).loc["market_return/e_dividend"]
    assert row["premium"] == pytest.approx(0, abs=1e-9)
    assert row["jensen"] == pytest.approx(-600 * (4.5 * 0.0078) ** 2)


@pytest.mark.slow
def test_a_calibrations_volatility_paths_follow_the_data():
    data = pd.read_csv("new.csv", index_col=0).set_axis(
        pd.period_range("2010Q1", "2016Q2", freq="Q")
    )
    x = np.where(np.arange(26) < 13, 0.0, 2.5) * (-1.0) ** np.arange(26)
    run = analysis.calibrate("model.py", {"rho": 0, "sigma": 0.01}, data.assign(growth=0.5 + x))
    sd = analysis.smoothed_shocks(run)["volatility"].sel(shock="e").mean("draw").values
    assert not run.warnings and sd[6] < 0.01 < sd[20]


def test_headlines_have_a_row_for_each_draw():
    run = analysis.read_run("run")
    spec, draws = run.spec, run.posterior.draws(3)
    spec.model["file"] = "model.py"
    values, labels = headlines(spec, draws, {"labels": {"growth": "GDP"}}, run.dates)
    expected = 100 * draws["sigma"] / np.sqrt(1 - draws["rho"] ** 2)
    assert values["sd_growth"].to_dict() == pytest.approx(expected.to_dict())
    assert labels["sd_growth"] == "Standard deviation of GDP"


def test_a_rare_series_has_the_autocorrelation_of_its_own_values():
    months = pd.period_range("2000-01", periods=6000, freq="M")
    sample = simulate(
        autoregression, {"rho": 0.9, "sigma": 1, "mu": 922}, months, np.random.default_rng(0)
    )
    rare = sample.where(sample.assign(y=months.month % 3 == 0)).to_numpy()
    assert statistics(rare, [3], np.array([False]))[0, 2] == pytest.approx(0.9**3, abs=0.04)
    assert digits(0.4).format(922.3456) == "922.35"
