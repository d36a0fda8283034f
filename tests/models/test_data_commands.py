"""Each kind of data file through `macrofin likelihood`, against an AR(1)'s density by hand."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy import stats
from scipy.io import savemat

from macrofin.cli.main import main

MODEL = """\
from macrofin import AffineModel, symbols

def model(p):
    x, e = symbols("x e")
    return AffineModel({"x": x - p.rho * x(-1) - e}, {"e": 1.0}, observables={"y": x})
"""
Y = np.array([1.125, 2.375, 1.625])
DENSITY = stats.norm.logpdf(Y, [0, *Y[:2] / 2], [np.sqrt(4 / 3), 1, 1]).sum()
UNDATED = "y\n1.125\n2.375\n1.625\n"


@pytest.fixture
def likelihood(tmp_path, monkeypatch, capsys):
    """The value, or else the message. `content` is a file's text, or a function that writes it."""
    monkeypatch.chdir(tmp_path)

    def run(name="a.csv", content=UNDATED, flags="", model=MODEL, value="rho=0.5"):
        Path("model.py").write_text(model, encoding="utf-8")
        content(name) if callable(content) else Path(name).write_text(content)
        failed = main(f"likelihood model.py --data {name} --set {value} --json {flags}".split())
        out, err = capsys.readouterr()
        return err if failed else json.loads(out)["log_likelihood"]

    return run


def percent_cells(name):
    book = openpyxl.Workbook()
    book.active["A1"] = "y"
    for row, value in enumerate(Y, start=2):
        book.active.cell(row, 1, value).number_format = "0.0%"
    book.save(name)


def recipe(name):
    Path("levels.csv").write_text("gdp\n" + "\n".join(map(str, np.exp([0, *Y.cumsum() / 100]))))
    Path(name).write_text("series: {y: {file: levels.csv, transform: log_growth, scale: 100}}")


@pytest.mark.parametrize(
    ("name", "content", "flags"),
    [
        ("undated.csv", UNDATED, ""),
        ("longer.csv", UNDATED + "9\n", "--first-date 1984Q1 --end 1984Q3"),
        ("levels.csv", "gdp,y\n1703,1.125\n1719,2.375\n1726,1.625\n", ""),
        ("commas.csv", "date;y\n1970Q1;1,125\n1970Q2;2,375\n1970Q3;1,625", "--decimal-mark comma"),
        ("percent.xlsx", percent_cells, ""),
        ("data.mat", lambda name: savemat(name, {"y": Y}), ""),
        ("data.m", "y = [1.125; 2.375; 1.625];", ""),
        ("data.yaml", recipe, ""),
    ],
)
def test_each_kind_of_file_gives_the_density(likelihood, name, content, flags):
    assert likelihood(name, content, flags) == pytest.approx(DENSITY)


def test_one_column_serves_one_observable(likelihood):
    model = MODEL.replace('{"y": x}', '{"y": x, "Y": x}, measurement_errors={"y": 1}')
    assert "a.csv: there is no column 'Y'" in likelihood(model=model)


def test_an_observable_that_is_written_twice_is_refused(likelihood):
    model = MODEL.replace('{"y": x}', '{"y": x, "y": 2 * x}')
    assert "model.py, line 5: the key 'y' repeats" in likelihood(model=model)


@pytest.mark.parametrize("letter", ["\N{GREEK PHI SYMBOL}", "\N{MICRO SIGN}"])
def test_a_letter_that_python_spells_another_way(likelihood, letter):
    found = likelihood(model=MODEL.replace("rho", letter), value=f"{letter}=0.5")
    assert found == pytest.approx(DENSITY)
