"""A data.yaml, on invented provider files, against the same sums written out in NumPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from macrofin.core.errors import MacrofinError
from macrofin.data.frequencies import weights
from macrofin.data.model_data import data_digest, read_model_data
from macrofin.data.own.replace import replace_series
from macrofin.data.recipes import read_recipe
from tests.data.invented import fred_csv, put, zipped

MONTHS = pd.period_range("2018-01", "2021-12", freq="M")
QUARTERS = pd.period_range("2018Q1", "2021Q4", freq="Q")
_RNG = np.random.default_rng(0)
GDP, PRICES = np.exp(_RNG.normal(0.01, 0.01, (2, 16)).cumsum(axis=1)) * [[2000], [100]]
PEOPLE, RATE, MARKET = _RNG.uniform([[300], [1], [-5]], [[310], [5], [5]], (3, 48)).round(2)
RECIPE = """\
sample: {start: 2018Q2, end: 2021Q4}
series:
  growth: {fred: GDPC1, per: {fred: POPTHM, aggregate: mean}, transform: log_growth, scale: 100}
  inflation: {file: prices.csv, transform: log_growth, scale: 400}
  rate: {fred: FEDFUNDS, aggregate: mean}
  market:
    french: F-F_Research_Data_Factors
    column: Mkt-RF
    units: percent
    transform: log_return
    aggregate: sum
"""
EXPECTED = pd.DataFrame(
    {
        "growth": 100 * np.diff(np.log(GDP / PEOPLE.reshape(-1, 3).mean(axis=1))),
        "inflation": 400 * np.diff(np.log(PRICES)),
        "rate": RATE.reshape(-1, 3).mean(axis=1)[1:],
        "market": np.log1p(MARKET / 100).reshape(-1, 3).sum(axis=1)[1:],
    },
    QUARTERS[1:],
)


def factors():
    """French's layout: notes, the months, and then the years."""
    rows = (f"{m.strftime('%Y%m')},{r:8.2f},    0.10" for m, r in zip(MONTHS, MARKET, strict=True))
    years = [" Annual Factors: January-December ", ",Mkt-RF,RF", "  2018, 9, 1", "  2019, 9, 1"]
    return "\r\n".join(["Invented numbers.", "", ",Mkt-RF,RF", *rows, "", *years, ""])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, server):
    """The files are placed by hand. Any download would reach the loopback server, and fail."""
    monkeypatch.setenv("MACROFIN_DATA_MIRROR", f"{server.address}/nothing")
    for name, dates, values in (
        ("GDPC1", QUARTERS, GDP),
        ("POPTHM", MONTHS, PEOPLE),
        ("FEDFUNDS", MONTHS, RATE),
    ):
        put(tmp_path, f"data/raw/fred/{name}.csv", fred_csv(name, dates, values))
    put(tmp_path, "data/raw/french/F-F_Research_Data_Factors_CSV.zip", zipped(factors()))
    put(tmp_path, "prices.csv", fred_csv("deflator", QUARTERS, PRICES))
    return tmp_path


@pytest.fixture
def build(folder):
    def build(text, names="growth inflation rate market", series=None, **reading):
        return read_model_data(put(folder, "data.yaml", text), names.split(), reading, series)

    return build


@pytest.mark.parametrize(
    "text",
    [
        RECIPE,
        "\ufeff---\n# US data\n" + RECIPE.replace("\n", "  \r\n"),
        RECIPE.replace("GDPC1", "gdpc1").replace("2018Q2", "'2018-Q2'").replace("100}", "100.0}"),
        RECIPE.partition("\n")[2] + "sample: {start: 2018q2, end: latest}",
    ],
)
def test_series_of_three_kinds_with_a_ratio(build, server, text):
    data = build(text)
    pd.testing.assert_frame_equal(data.frame, EXPECTED, rtol=1e-10)
    assert not data.aggregation and not server.requests


def test_options_narrow_the_sample_and_exclude_dates(build):
    text = RECIPE.replace("2021Q4", "2021Q4, exclude: 2020Q3")
    data = build(text, sample={"start": "2020Q1", "exclude": ["2020Q2"]})
    assert data.sample == {"start": "2020Q1", "end": "2021Q4", "exclude": ["2020Q2", "2020Q3"]}
    expected = EXPECTED["2020Q1":].drop(QUARTERS[9:11])
    pd.testing.assert_frame_equal(data.frame.dropna(how="all"), expected)


def test_quarters_and_years_for_a_monthly_model(build):
    text = """\
sample: {start: 2019-01, end: 2021-12, exclude: 2020-04}
series:
  growth: {fred: GDPC1, transform: log_growth, aggregate: mean}
  inflation: {file: prices.csv, transform: log_growth, aggregate: last}
  rate: {fred: FEDFUNDS, frequency: yearly, aggregate: mean}
  market: {french: F-F_Research_Data_Factors, column: Mkt-RF}
"""
    data = build(text)
    tent = pytest.approx(np.array([1, 2, 3, 2, 1]) / 3)
    assert data.aggregation == {"growth": tent, "inflation": [1, 1, 1], "rate": [1 / 12] * 12}
    assert data.frame.count().tolist() == [11, 11, 2, 35]
    assert data.frame.loc["2021-12"].tolist() == pytest.approx(
        [np.log(GDP[-1] / GDP[-2]), np.log(PRICES[-1] / PRICES[-2]), RATE[-12:].mean(), MARKET[-1]]
    )


@pytest.mark.parametrize("how", ["sum", "mean", "last"])
def test_a_steady_rate_a_year_implies_one_rate_a_month(build, folder, how):
    put(folder, "rate.csv", fred_csv("rate", QUARTERS, 6))
    line = f"rate: {{file: rate.csv, annualized: true, aggregate: {how}}}"
    data = build(f"frequency: monthly\nseries: {{{line}}}", "rate")
    assert data.frame["rate"].iloc[-1] == pytest.approx(
        0.5 * sum(data.aggregation.get("rate", [1]))
    )


def test_a_paper_takes_the_same_entries(folder):
    entry = {"fred": "GDPC1", "per": {"fred": "POPTHM", "aggregate": "mean"}}
    entry |= {"transform": "log_growth", "folder": str(folder / "data" / "raw")}
    panel = pd.DataFrame({"consumption_growth": 0.01}, QUARTERS[1:])
    found = replace_series(panel, {"consumption_growth": entry})["consumption_growth"]
    np.testing.assert_allclose(100 * found, EXPECTED["growth"])


@pytest.mark.parametrize("rows", [3, 4, 12])
def test_the_tent_gives_the_growth_of_a_periods_mean_log_level(rows):
    growth = np.random.default_rng(rows).normal(size=2 * rows)
    before, after = growth.cumsum().reshape(2, rows).mean(axis=1)
    assert growth[:0:-1] @ weights("growth_of_mean", rows) == pytest.approx(after - before)


def test_a_ratio_of_two_columns_of_an_undated_file(build, folder):
    put(folder, "levels.csv", "c,y\n1900,2000\n1901,2500\n")
    text = "series: {share: {file: levels.csv, column: c, per: {column: y}, first_date: 1984Q1}}"
    assert build(text, "share").frame["share"].rename(str).to_dict() == {
        "1984Q1": 0.95,
        "1984Q2": 0.7604,
    }


def test_a_specs_series_replace_and_drop_columns(build, folder):
    series = {"rate": {"file": str(folder / "prices.csv"), "scale": 2}, "market": {}}
    frame = build(RECIPE, series=series).frame
    np.testing.assert_allclose(frame["rate"], 2 * PRICES[1:])
    assert frame["market"].isna().all()


def test_the_digest_follows_each_file_behind_the_data(folder):
    recipe = put(folder, "data.yaml", RECIPE)
    before = data_digest(recipe, ["growth"])
    put(folder, "prices.csv", "another file, which growth does not need")
    assert data_digest(recipe, ["growth"]) == before
    put(folder, "data/raw/fred/POPTHM.csv", fred_csv("POPTHM", MONTHS, PEOPLE + 1))
    assert data_digest(recipe, ["growth"]) != before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("scale: 400", "scales: 400", "series.inflation: unknown key 'scales'"),
        ("  rate:", "  growth:", "line 5: the key 'growth' repeats"),
        ("  rate:", "  rates:", "there is no column 'rate' under `series`"),
        ("prices.csv", "price.csv", "series.inflation.file: .*price.csv"),
        ("FEDFUNDS, aggregate: mean", "FEDFUNDS", "series.rate: .*FEDFUNDS.csv: .*Add `aggregate"),
        ("POPTHM, aggregate: mean", "POPTHM", "series.growth: .*POPTHM.csv: .*Add `aggregate"),
        ("    units: percent\n", "", "series.market: .*row .* has no logarithm"),
        ("fred: FEDFUNDS", "fred: FEDFUNDS, file: prices.csv", "it has file and fred"),
        ("fred: FEDFUNDS", "fred: Fed funds", "expected the provider's name"),
        ("Mkt-RF", "Market", "there is no column 'Market'"),
        ("2018Q2, end: 2021Q4", "1984Q1, end: 2007Q4", "are all outside the sample"),
        ("2021Q4", "2022Q4", "2022Q4 is outside the data, which end in 2021Q4"),
    ],
)
def test_a_mistake_is_named_with_its_place(build, old, new, message):
    with pytest.raises(MacrofinError, match=f"data.yaml: .*{message}"):
        build(RECIPE.replace(old, new))


@pytest.mark.parametrize("example", ["new_keynesian", "monthly_growth"])
def test_an_examples_table_has_the_columns_and_dates_of_its_recipe(example):
    folder = Path(__file__).parents[2] / "examples" / example
    recipe, table = read_recipe(folder / "data.yaml"), pd.read_csv(folder / "data.csv", index_col=0)
    assert list(table) == list(recipe.series)
    assert table.index[[0, -1]].tolist() == [recipe.sample["start"], recipe.sample["end"]]
