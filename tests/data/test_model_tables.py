"""A model's observables from one table or frame, dated or not."""

import argparse
import re
import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.cli.reading import add_reading_arguments, reading_from
from macrofin.core.errors import ConfigError, DataError
from macrofin.data.model_data import READING_KEYS, read_model_data
from macrofin.data.panels import is_numbered, read_panel, write_panel
from tests.data.invented import put

Y, Z = [0.3, -0.8, 1.1, 0.4], [0.6, 0.1, -0.4, 1.2]
CLEAN = "y,z\n0.3,0.6\n-0.8,0.1\n1.1,-0.4\n0.4,1.2\n"
QUARTERS = pd.period_range("1984Q1", periods=4, freq="Q")


@pytest.fixture
def read(tmp_path):
    def read(text, names="y z", **reading):
        return read_model_data(put(tmp_path, "data.csv", text), names.split(), reading)

    return read


def flags(text):
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    return reading_from(parser.parse_args(shlex.split(text)))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        CLEAN.encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("-", "\N{MINUS SIGN}"),
        CLEAN.replace("z\n", "z\npercent,percent\n"),
        CLEAN.replace("z\n", "z\n-,-\n"),
        "US data, 2 series\n\n" + CLEAN + "\nSource: a statistical office\n",
        "# y z\n3.0e-01 6.0e-01\n-8.0e-01 1.0e-01\n1.1e+00 -4.0e-01\n4.0e-01 1.2e+00\n",
        '"y","z"\n"1",0.3,0.6\n"2",-0.8,0.1\n"3",1.1,-0.4\n"4",0.4,1.2\n',
        ",y,z\n0,0.3,0.6\n1,-0.8,0.1\n2,1.1,-0.4\n3,0.4,1.2\n",
        "t,z,y\n1,0.6,0.3\n2,0.1,-0.8\n3,-0.4,1.1\n4,1.2,0.4\n",
        "gdp,y,z\n1703,0.3,0.6\n1719,-0.8,0.1\n1726,1.1,-0.4\n1741,0.4,1.2\n",
    ],
)
def test_an_undated_table_however_it_was_saved(read, text):
    frame = read(text).frame
    assert frame.to_dict("list") == {"y": Y, "z": Z}
    assert is_numbered(frame.index) and frame.index.year.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("text", ["y\n0.3\n-0.8\n", "y,\n0.3,\n-0.8,\n", "y\n0,3\n-0,8", ".3\n-.8"])
def test_a_lone_column(read, text):
    assert read(text, "y").frame["y"].tolist() == Y[:2]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(1600, 2100) | st.floats(-50, 3000), min_size=2, max_size=8))
def test_an_observable_is_never_taken_for_dates(values):
    frame = pd.DataFrame({"year": values, "y": 0.5, "label": "x"})
    assert read_model_data(frame, ["year", "y"]).frame["year"].tolist() == values


def test_observables_called_q_and_m_are_no_parts_of_a_date(read):
    frame = read("year,q,m\n1990,1,1\n1991,2,2\n1992,3,3\n1993,4,4\n", "q m").frame
    assert frame.index.astype(str).tolist() == ["1990", "1991", "1992", "1993"]


def test_a_first_date_and_a_header(read):
    frame = read(CLEAN[4:], header=["z", "y"], first_date="1984Q1").frame
    assert frame.index.equals(QUARTERS) and frame["z"].tolist() == Y


def test_an_empty_row_keeps_the_later_ones_in_place(read, caplog):
    assert read(CLEAN.replace("-0.8,0.1", ",")).frame["y"].tolist()[2:] == Y[2:]
    assert "row 3 is empty" in caplog.text


def test_undated_rows_are_chosen_by_number_and_survive_as_a_panel(read, tmp_path):
    data = read(CLEAN, sample={"start": 2, "exclude": [3]})
    np.testing.assert_array_equal(data.frame["y"], [Y[1], np.nan, Y[3]])
    write_panel(data.frame, tmp_path / "panel.csv")
    assert read_panel(tmp_path / "panel.csv").index.equals(data.frame.index)


@pytest.mark.parametrize(
    ("text", "names", "reading", "message"),
    [
        ("date,r\n1984Q1,1\n1984Q2,2\n", "r R", {}, "there is no column 'R'"),
        ("y\ninf\n1.1\n0.4\n", "y", {}, "row 2: 'inf' is not a number"),
        ("y\n1.1\n0.4\ninf\n", "y", {}, "row 4: 'inf' is not a number"),
        ("y,z\n1.1,2\n0,4,3\n", "y z", {}, "row 3 has 3 fields"),
        ("y,y\n1.1,2\n0.4,3\n", "y", {}, "several columns are headed 'y'"),
        ("y,z\n,2\n,3\n", "y z", {}, "no other row has a value"),
        ("date,y\n1984Q1,1\n1984Q2,2\n", "y", {"first_date": "1990Q1"}, "it has dates"),
        ("t,y\n1984,1\n1985,2\n", "t y", {"date_column": "t"}, "both a series and the dates"),
    ],
)
def test_a_fault_is_named_with_its_file(read, text, names, reading, message):
    with pytest.raises(DataError, match=f"data.csv.*{message}"):
        read(text, names, **reading)


def test_names_that_differ_in_case_or_in_a_greek_letters_spelling(read):
    frame = read("R,r,\N{MICRO SIGN}\n1,2,3\n4,5,6\n", "r R \N{GREEK SMALL LETTER MU}").frame
    assert frame.to_numpy().tolist() == [[2, 1, 3], [5, 4, 6]]


def test_a_percent_format_does_not_change_the_stored_number(tmp_path, caplog):
    book = openpyxl.Workbook()
    for row in [("date", "y"), ("1984Q1", 0.0021), ("1984Q2", -0.013)]:
        book.active.append(row)
    for cell in book.active["B"][1:]:
        cell.number_format = "0.00%"
    book.save(tmp_path / "data.xlsx")
    assert read_model_data(tmp_path / "data.xlsx", ["y"]).frame["y"].tolist() == [0.0021, -0.013]
    assert "0.21% is 0.0021" in caplog.text


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame[::-1],
        lambda frame: frame.to_timestamp(),
        lambda frame: frame.to_timestamp(how="end").tz_localize("UTC"),
        lambda frame: frame.reset_index(),
        lambda frame: frame.set_axis(frame.index.astype(str)).astype(object),
        lambda frame: frame.astype("Float64"),
    ],
)
def test_a_frame_is_read_like_a_file(change):
    frame = pd.DataFrame({"y": Y}, QUARTERS)
    found = read_model_data(change(frame), ["y"]).frame
    assert found.index.equals(QUARTERS) and found["y"].tolist() == Y


@pytest.mark.parametrize(
    "index", [range(10_000, 10_004), pd.date_range("2020", periods=4, freq="h")]
)
def test_a_frames_index_may_only_count_its_rows(index):
    assert read_model_data(pd.DataFrame({"y": Y}, index), ["y"]).frame["y"].tolist() == Y


def test_a_frames_index_may_be_unnamed_years_and_quarters():
    index = pd.MultiIndex.from_arrays([list(QUARTERS.year), list(QUARTERS.quarter)])
    found = read_model_data(pd.DataFrame({"y": Y}, index), ["y"]).frame
    assert found.index.equals(QUARTERS) and found["y"].tolist() == Y


def test_a_frames_gap_is_missing_and_its_repeated_date_refused():
    frame = pd.DataFrame({"y": Y}, QUARTERS)
    found = read_model_data(frame.drop(QUARTERS[1]), ["y"]).frame
    np.testing.assert_array_equal(found["y"], [Y[0], np.nan, *Y[2:]])
    with pytest.raises(DataError, match="'1984Q2' repeats"):
        read_model_data(pd.concat([frame[:2], frame[1:]]), ["y"])


@pytest.mark.parametrize(
    ("text", "choice", "values"),
    [
        ("date;y\n1970Q1;1,710\n1970Q2;1,536\n", "--decimal-mark comma", [1.71, 1.536]),
        ("date,y\n01/01/1970,1\n01/02/1970,2\n01/03/1970,3\n", "--dates day_first", [1, 2, 3]),
        ("year,y\n1970,1\n1970,2\n1970,3\n1971,4\n", "--dates none", [1, 2, 3, 4]),
        ("1,2\n3,4\n", "--header y,other1", [1, 3]),
    ],
)
def test_the_flag_that_a_message_names_mends_it(read, text, choice, values):
    with pytest.raises(DataError, match=re.escape(choice)):
        read(text, "y")
    assert read(text, "y", **flags(choice)).frame["y"].tolist() == values


def test_every_reading_option_is_a_flag():
    reading = flags(
        "--sheet A --cell-range B2:C9 --block words --where geo=DE --header a,b --date-column d "
        "--dates excel --first-date 1984Q1 --first-year 1950 --decimal-mark comma --column y=GDP "
        "--frequency monthly --aggregate y=sum --start 1984Q1 --exclude 2020Q2 2020Q3"
    )
    assert reading.keys() == set(READING_KEYS)
    assert reading["sample"] == {"start": "1984Q1", "exclude": ["2020Q2", "2020Q3"]}


def test_an_option_for_an_unknown_observable_is_refused(read):
    with pytest.raises(ConfigError, match="unknown observable 'x'"):
        read(CLEAN, aggregate={"x": "sum"})


@pytest.mark.parametrize("months", [[0], [2], [0, 1, 2]], ids=["first", "last", "repeated"])
def test_a_quarters_value_moves_to_its_last_month(read, months):
    dates = pd.period_range("1984-01", periods=12, freq="M")
    rows = (f"{d},{i},{Y[i // 3] if i % 3 in months else ''}\n" for i, d in enumerate(dates))
    data = read("date,z,y\n" + "".join(rows), aggregate={"y": "mean"})
    assert data.frame["y"].dropna().to_dict() == dict(zip(dates[2::3], Y, strict=True))
    assert data.aggregation == {"y": [1 / 3] * 3}


def test_a_rare_column_without_aggregate_gets_a_notice(read, caplog):
    rows = (f"1984-{month:02},1,{'' if month % 3 else month}\n" for month in range(1, 13))
    assert not read("date,z,y\n" + "".join(rows)).aggregation
    assert "y has a value a quarter" in caplog.text


def test_a_monthly_model_on_a_quarterly_table(read):
    reading = {"first_date": "1984Q1", "frequency": "monthly", "aggregate": {"y": "sum"}}
    data = read(CLEAN, "y", **reading, sample={"exclude": "1984-04"})
    assert data.frame["y"].dropna().rename(str).to_dict() == {
        "1984-03": Y[0],
        "1984-09": Y[2],
        "1984-12": Y[3],
    }
