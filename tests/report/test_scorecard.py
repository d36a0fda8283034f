import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

from macrofin.config.locations import PACKAGE
from macrofin.core.errors import DataError
from macrofin.report import scorecard
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import Published, Reason, read_published, read_reasons
from macrofin.report.record import Number, Record, Trial, read_records
from macrofin.report.status import Status
from macrofin.report.tables import Table, frame
from tests.report.examples import files, run, spec

CELL = ("toy", "table_2", "rho", "base/median")
PRINTED = Published(*CELL, "estimated", "other", "1.00")


def score(published, record):
    return scorecard.score(published, record).scores


def ours(value, at_published=False):
    return Number(*CELL, at_published, value, Status())


@pytest.mark.parametrize(
    ("changes", "inside", "outside"),
    [
        ({"kind": "posterior", "low": 0.9, "high": 1.5}, [0.9, 1.5], [0.89, 1.51]),
        ({"kind": "quantile", "low": 1.0, "high": 3.0}, [0.5, 1.5], [0.49, 1.51]),
        ({"kind": "estimate", "standard_error": 0.3}, [0.7, 1.3], [0.69, 1.31]),
        ({"kind": "share", "printed": "0.30"}, [0.25, 0.35], [0.24, 0.36]),
        ({"kind": "percent", "printed": "30"}, [25, 35], [24, 36]),
        ({"printed": "-2.00"}, [-2.2, -1.8], [-2.21, -1.79]),
        ({"printed": "0.02"}, [0.01, 0.03], [0.009, 0.031]),
        ({"printed": "0.020"}, [0.018, 0.022], [0.017, 0.03]),
    ],
)
def test_tolerances(changes, inside, outside):
    printed = [replace(PRINTED, **changes)]
    verdicts = [score(printed, Record(numbers=[ours(x)]))[0].verdict for x in inside + outside]
    assert verdicts == ["match", "match", "differs", "differs"]


@pytest.mark.parametrize("kind", ["input", "targeted"])
def test_given_and_fitted_numbers_never_count_as_matches(kind):
    assert score([replace(PRINTED, kind=kind)], Record(numbers=[ours(1.0)]))[0].verdict == kind


@pytest.mark.parametrize("numbers", [[], [ours(math.nan)]])
def test_a_published_number_without_ours_keeps_its_row(numbers):
    (line,) = score([PRINTED], Record(numbers=numbers))
    assert (line.published, line.verdict, line.reason) == ("1.00", "no_data", "unexplained")


def test_the_published_parameters_get_a_row_and_place_the_difference():
    first, second = score([PRINTED], Record(numbers=[ours(2.0), ours(1.0, True)]))
    assert first.verdict == "differs" and first.reason.startswith("our estimates differ")
    assert (second.basis, second.verdict) == ("published_parameters", "match")
    both = score([PRINTED], Record(numbers=[ours(2.0), ours(2.0, True)]))
    assert [line.reason for line in both] == ["unexplained"] * 2


@pytest.mark.parametrize(
    ("low", "high", "explains"),
    [(1.05, 1.05, True), (0.0, 3.0, True), (1.2, 3.0, False), (math.nan, math.nan, False)],
)
def test_a_trial_is_a_lead_only_for_what_it_brings_to_a_match(low, high, explains):
    record = Record(numbers=[ours(2.0)], trials=[Trial(*CELL, False, low, high, "why", "rule")])
    reason = score([PRINTED], record)[0].reason
    assert reason.startswith("unexplained; why (see rule") if explains else reason == "unexplained"


def test_the_first_listed_reason_that_fits_counts():
    rows = ["psi", "r*", "*"]
    reasons = [Reason("toy", "table_?", row, "", "*", f"of {row}", "rule") for row in rows]
    (line,) = score([PRINTED], Record(numbers=[ours(2.0)], reasons=reasons))
    assert line.reason == "unexplained; of r* (see rule)"


def test_rows_carry_the_status_of_their_own_spec(tmp_path):
    sources = [
        SimpleNamespace(spec=spec("good"), converged=True),
        SimpleNamespace(spec=spec("stuck"), converged=False),
        spec("longer", paper_data=False),
    ]
    columns = ["good", "stuck", "longer"]
    paths = files(tmp_path, ["table_2"])
    with Exhibits(paths, run()) as out:
        out.table("table_2", Table(frame({"rho": dict.fromkeys(columns, 1.0)})), sources)
    lines = score([replace(PRINTED, column=name) for name in columns], read_records(paths[-1:]))
    assert [(line.verdict, line.reason[:22]) for line in lines] == [
        ("match", ""),
        ("match", "[NOT CONVERGED: stuck]"),
        ("no_data", "not scored: this run c"),
    ]
    assert "NOT THE PAPER'S DATA: longer" in paths[0].read_text()


def test_a_draft_says_so_even_where_it_matches(tmp_path):
    paths = files(tmp_path)
    with Exhibits(paths, run(draft=True)) as out:
        out.numbers("table_2", {CELL[2:]: 1.0})
    assert "DRAFT" in score([PRINTED], read_records(paths))[0].reason


def test_a_failed_job_leaves_no_record(tmp_path):
    paths = files(tmp_path)
    with pytest.raises(ZeroDivisionError), Exhibits(paths, run()):
        raise ZeroDivisionError
    assert not paths[0].exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a,b,1.0,posterior,estimated,", "needs its published interval"),
        ("a,b,1.0,estimate,data,0", "needs se"),
        ("a,b,one,other,data,", "is not a number"),
        ("a,b,1.0,mean,data,", "kind 'mean'"),
        ("a,b,1,0,other,data,", "more fields"),
        ("x,y,2.0,other,data,", "repeats x, y"),
    ],
)
def test_a_bad_published_line_is_named(tmp_path, line, cause):
    text = f"row,column,published,kind,basis,t\nx,y,1.0,estimate,data,-4\n{line}\n"
    (tmp_path / "table_1.csv").write_text(text)
    with pytest.raises(DataError, match=f"table_1.csv, line 3: .*{cause}"):
        read_published("toy", tmp_path)


def test_a_t_statistic_gives_the_standard_error(tmp_path):
    (tmp_path / "text.csv").write_text(
        "row,column,published,kind,basis,t\nx,y,1.0,estimate,data,-4"
    )
    assert read_published("toy", tmp_path)[0].standard_error == 0.25


@pytest.mark.parametrize(
    "study", sorted(p.parent.name for p in PACKAGE.glob("studies/*/published"))
)
def test_each_study_lists_reasons_only_for_numbers_that_it_prints(study):
    published = read_published(study)
    assert published
    for listed in read_reasons(study):
        lines = score(published, Record(reasons=[replace(listed, evidence="none")]))
        assert any(listed.reason in line.reason for line in lines), listed
