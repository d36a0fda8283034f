"""Each provider's layout and traps, and what a damaged file does."""

import hashlib
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from macrofin.core.errors import DataError
from macrofin.data.providers import Providers
from macrofin.data.sources import read_sources
from tests.data import invented
from tests.data.invented import ERROR_PAGE, bea_sheet, fred_csv, french_csv, put, workbook, zipped

SOURCES = read_sources()
MONTHS = pd.period_range("2018-01", "2019-12", freq="M")
BILL = fred_csv("TB3MS", MONTHS, 1.25)
FACTORS = french_csv({"": pd.DataFrame({"Mkt-RF": 1.5, "RF ": 0.25}, index=MONTHS)})
CURVE = (
    '"A note, with commas"\n\nSeries,Mnemonic\nParameters,BETA0 to TAU2\n\n'
    "Date,BETA0,BETA1,BETA2,BETA3,SVENY01,TAU1,TAU2\n"
    "1970-01-02,5,-1,2,0,4.5,1.5,-999.99\n"
    "2019-12-25,NA,NA,NA,NA,NA,NA,NA\n"
    "2019-12-31,4,-2,1,3,2.5,2,9\n"
)
QUARTERS = pd.period_range("2019Q1", "2019Q3", freq="Q")
NIPA = workbook({"T10105-Q": bea_sheet(QUARTERS, {"DPCERC": [".....", 20, 30.5]})})


def providers_with(folder, name, content):
    put(folder, name, content)
    return Providers(folder, SOURCES)


@pytest.mark.parametrize("header", ["DATE", "observation_date", '"Date"'])
def test_fred_daily_series_has_nan_for_either_missing_code(tmp_path, header):
    days = pd.date_range("2019-12-28", periods=4)
    content = fred_csv("DFF", days, [1.5, ".", "", 2], header)
    series = providers_with(tmp_path, "fred/DFF.csv", content).fred("DFF")
    np.testing.assert_array_equal(series, [1.5, np.nan, np.nan, 2])
    assert list(series.index) == list(days)


@pytest.mark.parametrize("frequency", ["M", "Q", "Y"])
def test_fred_first_days_become_periods(tmp_path, frequency):
    periods = pd.period_range("2016-01", "2019-12", freq=frequency)
    providers = providers_with(tmp_path, "fred/GDPC1.csv", fred_csv("GDPC1", periods, 1))
    assert providers.fred("GDPC1").index.equals(periods)


def test_bea_series_and_its_provenance(tmp_path):
    providers = providers_with(tmp_path, "bea/Section1All_xls.xlsx", NIPA)
    series = providers.bea("T10105-Q", "DPCERC")
    np.testing.assert_array_equal(series, [np.nan, 20, 30.5])
    assert series.index.equals(QUARTERS)
    (record,) = providers.provenance().values()
    assert record.vintage == "published May 1, 2020"
    assert record.sha256 == hashlib.sha256(NIPA).hexdigest()
    with pytest.raises(DataError, match="no series DSERRC"):
        providers.bea("T10105-Q", "DSERRC")


@pytest.mark.parametrize("size_title", ["Average Firm Size", "Average Market Cap"])
@pytest.mark.parametrize("name", ["6_Portfolios_2x3_CSV.zip", "6_portfolios_2x3.CSV"])
def test_french_blocks_are_chosen_by_title(tmp_path, name, size_title):
    def block(first, second):
        return pd.DataFrame({"Hlth ": first, "Other": second}, index=MONTHS)

    text = french_csv(
        {
            "Average Equal Weighted Returns -- Monthly": block(9.0, -999.0),
            "Average Value Weighted Returns -- Monthly": block(2.0, -99.99),
            size_title: block(30.0, 40.0),
        }
    )
    content = zipped(text) if name.endswith("zip") else text
    providers = providers_with(tmp_path, f"french/{name}", content)
    expected = {"returns": [0.02, np.nan], "equal_weighted": [0.09, np.nan], "size": [30, 40]}
    for title, values in expected.items():
        found = providers.french("6_Portfolios_2x3", title)
        assert found.index.equals(MONTHS) and list(found) == ["Hlth", "Other"]
        np.testing.assert_allclose(found.iloc[0], values)


def test_french_factors_have_no_title(tmp_path):
    providers = providers_with(tmp_path, "french/F-F_Research_Data_Factors.csv", FACTORS)
    factors = providers.french("F-F_Research_Data_Factors")
    assert factors.iloc[-1].to_dict() == {"Mkt-RF": 0.015, "RF": 0.0025}


def test_yield_curve_drops_holidays_and_the_absent_fourth_term(tmp_path):
    curves = providers_with(tmp_path, "frb/feds200628.csv", CURVE).svensson()
    np.testing.assert_array_equal(curves, [[5, -1, 2, 0, 1.5, np.nan], [4, -2, 1, 3, 2, 9]])


def test_real_time_vintages_cross_the_century(tmp_path):
    rows = [["DATE", "ROUTPUT99Q4", "ROUTPUT12Q2"], ["2011:04", 1, 2], ["2012:Q1", "#N/A", 3]]
    content = workbook({"ROUTPUT": rows})
    output = providers_with(tmp_path, "philfed/ROUTPUTQvQd.xlsx", content).real_time_output()
    assert list(output.index.astype(str)) == ["2011Q4", "2012Q1"]
    assert list(output.columns.astype(str)) == ["1999Q4", "2012Q2"]
    np.testing.assert_array_equal(output, [[1, 2], [np.nan, 3]])


def test_greenbook_tells_the_quarter_from_its_gap(tmp_path):
    rows = [
        ["A title"],
        ["Meeting", "Date", "T", "T-1", "T", "T+1"],
        ["2012mtg1", datetime(2012, 1, 18), "2012Q1", -1.0, -2.0, "#N/A"],
        [],
    ]
    content = workbook({"Definitions": [["Words"]], "Output Gap": rows})
    providers = providers_with(tmp_path, "philfed/Greenbook_Output_Gap_Web.xlsx", content)
    gap = providers.greenbook_gap()
    assert list(gap.columns) == [-1, 0, 1] and gap.loc["2012Q1", 0] == -2


def test_authors_file_is_dated(tmp_path):
    content = "".join(f"  {row}.0e+00 -2 3 4 5\n" for row in range(184))
    data = providers_with(tmp_path, "authors/rapach_tan_Data.txt", content).rapach_tan()
    assert data.loc["1974Q1"].to_dict() == {"EXR": 4, "RFR": -2, "CGR": 3, "IGR": 4, "WGR": 5}


@pytest.mark.parametrize("file", SOURCES)
@pytest.mark.parametrize(
    ("content", "cause"), [(None, "missing"), (b"", "empty"), (ERROR_PAGE, "web page")]
)
def test_every_file_names_itself_its_fault_and_its_address(tmp_path, file, content, cause):
    if content is not None:
        put(tmp_path, file, content)
    with pytest.raises(DataError) as error:
        Providers(tmp_path, SOURCES).verify(file)
    message = str(error.value).removeprefix(str(tmp_path))
    assert file in message and cause in message and SOURCES[file].address in message


FACTOR_FILE = "french/F-F_Research_Data_Factors_CSV.zip"
DAMAGED = {
    "mid-line": ("fred/TB3MS.csv", BILL[:-2], "cut off: line 25"),
    "at a line's end": ("fred/TB3MS.csv", BILL[: BILL.index("2018-07")], "ends in 2018-06"),
    "another series": ("fred/CPIAUCNS.csv", BILL, "should be 'observation_date,CPIAUCNS'"),
    "gap": ("fred/TB3MS.csv", BILL.replace("2018-03-01,1.25\n", ""), "2018-02 is followed by"),
    "repeat": ("fred/TB3MS.csv", BILL.replace("2018-03", "2018-02"), "line 4: .* repeated"),
    "date": ("fred/TB3MS.csv", BILL.replace("2018-03-01", "3/1/18"), "line 4: .* not a date"),
    "word": ("fred/TB3MS.csv", BILL.replace("03-01,1.25", "03-01,inf"), "line 4: .* not a number"),
    "half a workbook": ("bea/Section1All_xls.xlsx", NIPA[: len(NIPA) // 2], "cut off"),
    "other section": ("bea/Section2All_xls.xlsx", NIPA, "no sheet 'T20305-Q'"),
    "zip as workbook": ("bea/Section1All_xls.xlsx", zipped(FACTORS), "not an .xlsx"),
    "half a zip": (FACTOR_FILE, zipped(FACTORS)[:-30], "cut off"),
    "half a CSV": (FACTOR_FILE, FACTORS[: FACTORS.index("201912")], "copyright is missing"),
    "not French's": (FACTOR_FILE, BILL, "not from French's library"),
    "short row": ("frb/feds200628.csv", CURVE.replace(",2,9", ""), "line 9 has 6 fields"),
    "few rows": ("authors/rapach_tan_Data.txt", "1 2 3 4 5\n" * 100, "100 rows, not 184"),
}


@pytest.mark.parametrize("case", DAMAGED)
def test_a_cut_off_or_wrong_file_is_refused(tmp_path, case):
    file, content, cause = DAMAGED[case]
    with pytest.raises(DataError, match=cause):
        providers_with(tmp_path, file, content).verify(file)


def test_a_caller_cannot_change_what_the_next_one_reads(invented_folder):
    providers = Providers(invented_folder, SOURCES)
    prices = providers.fred("CPIAUCNS")
    prices.iloc[:] = 0
    assert providers.fred("CPIAUCNS").index.equals(invented.MONTHS)
    assert providers.fred("CPIAUCNS").min() > 0
