"""`macrofin solve` and `macrofin init`."""

import json

import pytest

from macrofin.cli.main import main
from macrofin.config.load import load_project


def solve(capsys, *words):
    assert main(["solve", "long_run_risks", "--json", *words]) == 0
    return json.loads(capsys.readouterr().out)


def test_more_risk_aversion_raises_the_premium(capsys):
    low, high = (solve(capsys, "--set", f"gamma={gamma}") for gamma in (5, 8))
    assert 0 < low["premium"] < high["premium"]


def test_the_table_holds_the_same_numbers_as_the_json(capsys):
    expected = solve(capsys)
    assert main(["solve", "long_run_risks"]) == 0
    rows = dict(line.split() for line in capsys.readouterr().out.splitlines())
    assert {name: float(text) for name, text in rows.items()} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["long_run_risk"], "the nearest valid one is 'long_run_risks'"),
        (["long_run_risks", "--spec", "benchmak"], "the nearest valid one is 'benchmark'"),
        (["long_run_risks", "--set", "gama=5"], "gama"),
        (["long_run_risks", "--set", "gamma"], "expected NAME=VALUE"),
        (["long_run_risks", "--set", "gamma=nan"], "a finite number"),
        (["long_run_risks", "--set", "gamma=5", "gamma=6"], "gamma is set twice"),
        (["long_run_risks", "--set", "rho=1.01"], "rho"),
    ],
)
def test_a_mistake_gets_one_line_and_a_failing_status(capsys, words, expected):
    assert main(["solve", *words]) == 1
    output = capsys.readouterr()
    assert expected in output.err and output.err.count("\n") == 1 and not output.out


def test_init_writes_a_workflow_with_a_panel_for_each_study(tmp_path):
    folder = tmp_path / "new" / "my project"
    assert main(["init", str(folder)]) == 0
    studies = load_project(folder).studies
    assert studies and all((folder / f"data/panels/{name}.csv").is_file() for name in studies)


def test_init_overwrites_nothing(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == main(["init", str(tmp_path)]) == 0
    (tmp_path / "config/config.yaml").write_text("seed: 5")
    (tmp_path / "Snakefile").unlink()
    assert main(["init", str(tmp_path)]) == 1
    assert "config.yaml" in capsys.readouterr().err
    assert (tmp_path / "config/config.yaml").read_text() == "seed: 5"
    assert not (tmp_path / "Snakefile").exists()
