"""From a user's numbers to a panel's: units, transforms, frequencies and CRSP's export."""

import numpy as np
import pandas as pd
import pytest

from macrofin.config.load import load_study, study_names
from macrofin.config.locations import packaged_root
from macrofin.config.places import Place
from macrofin.core.errors import ConfigError, DataError
from macrofin.data.own.options import check_replacement
from macrofin.data.own.replace import replace_series
from macrofin.data.panels import read_panel
from macrofin.pipeline.params import decode, function_param
from macrofin.studies.long_run_risks.panel import from_crsp

PANELS = packaged_root() / "data" / "panels"
PANEL = read_panel(PANELS / "long_run_risks.csv").loc["1960-01":"1964-12"]


def replaced(folder, name, data, panel=PANEL, convert=from_crsp, **options):
    data.to_csv(folder / "mine.csv", index_label="date")
    return replace_series(panel, {name: {"file": str(folder / "mine.csv"), **options}}, convert)


def export(first="1959-01", last="1964-12"):
    """Prices grow by 5% in even months and fall by 4% in odd ones; the yield is 0.3% a month."""
    months = pd.period_range(first, last, freq="M")
    vwretx = np.where(months.month % 2, -0.04, 0.05)
    dates = months.strftime("%Y%m%d")
    return pd.DataFrame({"VWRETD": vwretx + 0.003, "VWRETX": vwretx, "totval": 1e6}, index=dates)


@pytest.mark.parametrize(
    ("name", "inverse", "options"),
    [
        ("market_return", np.expm1, {"transform": "log_return"}),
        ("price_dividend", np.exp, {"transform": "log"}),
        ("real_rate", lambda x: 1200 * x, {"units": "percent", "annualized": True}),
    ],
)
def test_options_undo_the_users_units(tmp_path, name, inverse, options):
    result = replaced(tmp_path, name, inverse(1.1 * PANEL[name]), **options)
    np.testing.assert_allclose(result[name], 1.1 * PANEL[name])
    assert result.drop(columns=name).equals(PANEL.drop(columns=name))


def test_growth_from_levels_needs_the_period_before(tmp_path):
    name = "consumption_growth_annual"
    levels = pd.Series(1500 * 1.02 ** np.arange(6), index=range(1959, 1965))
    growth = replaced(tmp_path, name, levels, transform="log_growth")[name].dropna()
    assert list(growth.index.month) == [12] * 5
    np.testing.assert_allclose(growth, np.log(1.02))
    with pytest.raises(
        DataError, match="row 2: the dates start in 1960, but the sample needs 1959"
    ):
        replaced(tmp_path, name, levels.iloc[1:], transform="log_growth")


def test_months_are_aggregated_only_as_told(tmp_path):
    quarterly = PANEL[["market_return"]].groupby(PANEL.index.asfreq("Q")).sum()
    monthly = 1.1 * PANEL["market_return"]
    with pytest.raises(DataError, match="Add `aggregate"):
        replaced(tmp_path, "market_return", monthly, quarterly)
    result = replaced(tmp_path, "market_return", monthly, quarterly, aggregate="sum")
    np.testing.assert_allclose(result, 1.1 * quarterly)
    with pytest.raises(DataError, match="the sample needs 1964-12"):
        replaced(tmp_path, "market_return", monthly.iloc[:-1], quarterly, aggregate="sum")


def test_units_that_cannot_be_right_are_refused(tmp_path):
    with pytest.raises(DataError, match=r"0\.01 times the size"):
        replaced(tmp_path, "real_rate", PANEL["real_rate"], units="percent")


def test_a_rate_that_may_be_annual_is_ambiguous(tmp_path):
    mine = 1200 * PANEL["real_rate"]
    with pytest.raises(DataError, match="a rate a year or not"):
        replaced(tmp_path, "real_rate", mine, units="percent")
    result = replaced(tmp_path, "real_rate", mine, units="percent", annualized=False)
    np.testing.assert_allclose(result["real_rate"], mine / 100)


def test_a_series_that_the_panel_lacks_needs_units_and_may_be_partial(tmp_path):
    annual = pd.Series([1.5, 2.5], index=[1961, 1962])
    with pytest.raises(DataError, match="may be percent or decimal"):
        replaced(tmp_path, "unfiltered", annual)
    series = replaced(tmp_path, "unfiltered", annual, units="percent")["unfiltered"].dropna()
    assert series.rename(str).to_dict() == {"1961-12": 0.015, "1962-12": 0.025}


def test_crsp_export_gives_returns_dividends_and_valuation(tmp_path):
    result = replaced(tmp_path, "market", export())
    nominal = result[["market_return", "dividend_growth"]].add(PANEL["inflation"], axis=0)
    np.testing.assert_allclose(nominal["market_return"].iloc[:2], np.log([0.963, 1.053]))
    np.testing.assert_allclose(nominal["dividend_growth"].iloc[:12].sum(), 6 * np.log(1.008))
    prices = np.cumprod([1, *[0.96, 1.05] * 6])
    ratio = prices[-1] / (0.003 * prices[:-1].sum())
    assert result.loc["1962-12", "price_dividend"] == pytest.approx(np.log(ratio))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (export("1959-06"), "row 2: the dates start in 1959-06, but the sample needs 1959-01"),
        (export(last="1964-10"), "the dates end in 1964-10"),
        (100 * export(), "wrong size for a monthly return"),
        (export().set_axis(["vwretx", "vwretd", "x"], axis=1), "row 2: .* swapped"),
        (export().drop(columns="VWRETX"), "no column 'vwretx'"),
        (export().assign(VWRETD=export()["VWRETX"]), "there are no dividends"),
        (export().mask(export().index.to_series().eq("19600331"), -88.0, axis=0), "row 16: '-88"),
    ],
)
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_a_faulty_export_is_refused(tmp_path, data, message):
    with pytest.raises(DataError, match=message):
        replaced(tmp_path, "market", data)


def test_a_nominal_return_cannot_pass_for_a_real_one(tmp_path):
    with pytest.raises(DataError, match="nominal return from CRSP"):
        replaced(tmp_path, "market_return", export(), column="vwretd")


@pytest.mark.parametrize("study", study_names(packaged_root()))
def test_each_study_takes_what_it_declares(tmp_path, study):
    panel = read_panel(PANELS / f"{study}.csv").iloc[-48:]
    names = load_study(study).definition.series
    for name in [name for name in names if name in panel][:4]:
        mine = 1.1 * panel[name].dropna()
        np.testing.assert_allclose(replaced(tmp_path, name, mine, panel)[name].dropna(), mine)
    if "market" in names:
        convert = decode(function_param(f"macrofin.studies.{study}.panel:from_crsp"))
        low, high = export("1990-01", "2019-12"), export("1990-01", "2019-12")
        high["VWRETD"] = (1 + high["VWRETD"]) * np.exp(0.001) - 1
        gain = replaced(tmp_path, "market", high, panel, convert)
        gain -= replaced(tmp_path, "market", low, panel, convert)
        months = 1 if panel.index.freqstr == "M" else 3
        assert np.isclose(gain, 0.001 * months).all(axis=0).sum() == 1


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"colum": "a"}, "nearest valid one is 'column'"),
        ({"units": "percents"}, "series.units: .* 'percent'"),
        ({"annualized": "yes"}, "true or false"),
        ({"column": 3}, "expected text"),
    ],
)
def test_bad_options_name_their_key(entry, message):
    with pytest.raises(ConfigError, match=message):
        check_replacement({"file": __file__, **entry}, Place("mine.yaml") / "series")
