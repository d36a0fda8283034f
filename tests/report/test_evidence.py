"""Each grade is earned from an experiment's values, whatever the study offers."""

import csv
import json
from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrofin.core.errors import DataError
from macrofin.report.claims import claims_text, judge
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import Published, Reason, read_reasons
from macrofin.report.record import Number, Record, Trial, read_records
from macrofin.report.scorecard import score
from macrofin.report.status import Status
from tests.report.examples import files, run, spec
from tests.report.grading import check_shown

#: Each is printed as 1.00, so 0.9 to 1.1 matches.
PRINTED = [Published("toy", "t", row, "c", "estimated", "other", "1.00") for row in "abc"]


def ours(*values, at_published=False):
    both = zip("abc", values, strict=False)
    return [Number("toy", "t", row, "c", at_published, x, Status()) for row, x in both]


def trial(cause, *values, at_published=False, evidence="shown", extends=""):
    ranges = [x if isinstance(x, tuple) else (x, x) for x in values]
    return [
        Trial("toy", "t", row, "c", at_published, *ends, "why", "rule", cause, evidence, extends)
        for row, ends in zip("abc", ranges, strict=False)
    ]


def listed(evidence, cause="Listed"):
    return [Reason("toy", "t", "*", "*", "estimated", "why", "rule", cause, evidence)]


def grades(numbers, trials=(), reasons=(), backed=False):
    """If `backed`, the cause "A" also mends six other numbers, and so beats chance."""
    more = [replace(PRINTED[0], row=row) for row in "uvwxyz" if backed]
    numbers = numbers + [replace(ours(2 + i)[0], row=p.row) for i, p in enumerate(more)]
    trials = [*trials, *(replace(trial("A", 1)[0], row=p.row) for p in more)]
    card = score(PRINTED + more, Record(numbers=numbers, trials=trials, reasons=list(reasons)))
    return [line.evidence for line in card.scores if line.basis == "estimated"], card


def test_a_cause_is_shown_only_for_the_rows_that_it_mends():
    found, card = grades(ours(2, 2, 1), trial("Vintage", 1.05, 1.5, 1))
    assert found == ["shown", "none", ""]
    assert card.scores[0].reason == "Vintage: why (shown by rule, which gives 1.05)"
    assert card.scores[1].reason == "unexplained"


def test_a_finding_reports_the_matches_that_it_breaks():
    found, card = grades(ours(2, 2, 1), trial("Vintage", 1, 1, 3))
    finding = card.finding("Vintage")
    assert found == ["shown", "shown", ""]
    assert (finding.evidence, finding.rows, finding.mends, finding.breaks) == ("shown", 2, 2, 1)
    assert [(t.row, t.low) for t in card.turns if t.effect == "breaks"] == [("c", 3)]


@pytest.mark.parametrize(
    ("trials", "doubt"),
    [
        (trial("A", 1, evidence="suggestive"), "suggested by rule"),
        (trial("A", (0.5, 1.5)), "picked from several"),
        (trial("A", 1) + trial("A", 5), "picked from several"),
        (trial("A", 1) + trial("B", 1), "a rival cause mends it too: B"),
    ],
)
def test_what_lowers_an_offer(trials, doubt):
    found, card = grades(ours(2, 1), trials, backed=True)
    assert found[0] == "suggestive" and doubt in card.scores[0].reason
    found, card = grades(ours(2, 1), trials)
    assert found[0] == "none" and "does not beat a placebo" in card.scores[0].reason


def test_a_cause_that_breaks_as_much_as_it_mends_explains_nothing():
    found, card = grades(ours(2, 1), trial("A", 1, 3))
    assert found[0] == "none" and "breaks 1 matches and mends 1" in card.scores[0].reason


def test_a_range_does_not_claim_to_break_nothing():
    assert grades(ours(2, 1), trial("A", (0, 2), (0, 2)))[1].finding("A").breaks is None
    assert grades(ours(2, 1), trial("A", 1, 1))[1].finding("A").breaks == 0


def test_a_cumulative_experiment_is_no_rival_of_its_parts():
    trials = trial("C", 1, 1, 1, extends="B") + trial("B", 2, 1, 2, extends="A") + trial("A", 1)
    found, card = grades(ours(2, 2, 2), trials)
    assert found == ["shown"] * 3 and [line.reason[0] for line in card.scores] == list("ABC")


def test_a_match_at_the_printed_estimates_alone_is_suggestive():
    numbers = ours(2) + ours(3, at_published=True)
    found, card = grades(numbers, trial("A", 1, at_published=True), backed=True)
    assert found[0] == "suggestive" and "at the printed estimates only" in card.scores[0].reason
    assert (card.scores[1].basis, card.scores[1].evidence) == ("published_parameters", "shown")


def test_a_row_follows_unless_it_differs_at_the_papers_estimates_too():
    numbers = ours(2, 2, 2) + ours(1, 3, at_published=True)
    assert grades(numbers)[0] == ["follows", "none", "none"]
    found, card = grades(numbers, reasons=listed("follows", "Our psi"))
    assert found == ["follows", "none", "follows"] and card.finding("Our psi").follows == 2


def test_a_lead_without_evidence_stays_unexplained():
    found, card = grades(ours(2), reasons=listed("none"))
    assert found[0] == "none" and card.scores[0].reason == "unexplained; Listed: why (see rule)"
    assert card.finding("Listed").breaks is None


def test_a_reasons_file_cannot_show_a_cause(tmp_path):
    header = "exhibit,row,column,basis,reason,experiment"
    (tmp_path / "reasons.csv").write_text(f"{header}\nt,a,,,why,rule\n")
    assert grades(ours(2), reasons=read_reasons("toy", tmp_path))[0][0] == "none"
    (tmp_path / "reasons.csv").write_text(f"{header},evidence\nt,a,,,why,rule,shown\n")
    with pytest.raises(DataError, match=r"reasons\.csv, line 2: evidence 'shown'"):
        read_reasons("toy", tmp_path)


def test_the_check_of_studies_fails_where_an_experiment_mends_nothing():
    record = Record(numbers=ours(2), trials=trial("A", 1))
    card = score(PRINTED, record)
    check_shown(card, record, PRINTED)
    idle = replace(record, trials=trial("A", 1.5))
    with pytest.raises(AssertionError, match="no row matches under"):
        check_shown(score(PRINTED, idle), idle, PRINTED)
    with pytest.raises(AssertionError, match="no experiment recomputes"):
        check_shown(card, idle, PRINTED)


THREE = st.tuples(*[st.sampled_from([0.5, 0.95, 1.0, 2.0])] * 3)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(THREE, THREE, THREE, THREE)
def test_findings_divide_the_differences_and_shown_rows_match(values, twins, first, second):
    numbers = ours(*values) + ours(*twins, at_published=True)
    found, card = grades(numbers, trial("A", *first) + trial("B", *second))
    differing = [line for line in card.scores if line.verdict == "differs"]
    assert [line for line in card.scores if line.evidence] == differing
    for grade in ("shown", "suggestive", "follows", "none"):
        count = sum(line.evidence == grade for line in differing)
        assert sum(getattr(finding, grade) for finding in card.findings) == count
    for grade, line, a, b in zip(found, card.scores[::2], first, second, strict=True):
        if grade == "shown":
            assert {"A": a, "B": b}[line.reason[0]] == pytest.approx(1, abs=0.1)


def test_chains_that_cannot_be_used_judge_no_claim_and_show_no_cause(tmp_path):
    good = SimpleNamespace(spec=spec("good"), converged=True, usable=True)
    stuck = SimpleNamespace(spec=spec("stuck"), converged=False, usable=False)
    edge = SimpleNamespace(spec=spec("edge"), converged=True, usable=False)
    paths = files(tmp_path)
    with Exhibits(paths, run() | {"caveats": {"good": "NOT A POSTERIOR"}}) as out:
        for holds in (True, False, None):
            out.claim(r"$\psi > 1$", holds, "So.", [good])
        out.claim("Stuck", True, "So.", [stuck])
        out.claim("Edge", False, "So.", [edge])
        out.trial("t", {("a", "c"): 1.0}, "why", "rule", evidence="shown", built_on=[stuck])
    record = read_records(paths)
    header, *lines = csv.reader(claims_text(record.claims).splitlines())
    assert header[:4] == ["study", "claim", "verdict", "evidence"]
    assert [line[2] for line in lines] == ["holds", "does_not_hold", *["inconclusive"] * 3]
    assert lines[0][1:4:2] == ["ψ > 1", "So. [NOT A POSTERIOR: good]"]
    assert lines[4][3].endswith("[RESTS ON A BOUND: edge]")
    assert grades(ours(2), record.trials, backed=True)[0][0] != "shown"


def test_a_claim_needs_support_or_refutation():
    cases = [(True, False), (False, True), (False, False), (True, True)]
    assert [judge(supported=s, refuted=r) for s, r in cases] == [True, False, None, None]


@pytest.mark.parametrize(("version", "reasons"), [(1, "findings"), (2, "reasons")])
def test_a_record_of_a_released_format_opens(tmp_path, version, reasons):
    status = {"draft": False, "specs": [], "unconverged": [], "other_data": []}
    cell = {"study": "toy", "exhibit": "t", "row": "a", "column": "c"}
    stored = {
        "format_version": version,
        "exhibits": [],
        "numbers": [cell | {"at_published": False, "value": 2.0, "status": status}],
        "claims": [dict(study="toy", statement="It", holds=False, evidence="", status=status)],
        reasons: [cell | {"basis": "*", "reason": "why", "experiment": "rule"}],
        "trials": [],
    }
    (tmp_path / "job.json").write_text(json.dumps(stored))
    record = read_records([tmp_path / "job.json"])
    assert record.claims[0].verdict == "does_not_hold"
    assert score(PRINTED, record).scores[0].reason == "unexplained; why (see rule)"
