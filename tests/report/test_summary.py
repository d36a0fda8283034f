"""The fair score, and the sentences that follow from a study's verdicts."""

import csv
from dataclasses import replace

import pytest

from macrofin.report.claims import Check, Claim, Region, claims_text
from macrofin.report.published import Published
from macrofin.report.ratings import rate
from macrofin.report.record import Number, Record
from macrofin.report.requested import find_requested, read_exhibit, with_checks
from macrofin.report.scorecard import score
from macrofin.report.status import Status
from macrofin.report.table_files import write_table
from macrofin.report.tables import Table, frame, lay_out
from tests.report.examples import reference, sensitivity

#: Exhibit, row, column, kind, as printed, ours, and what the row counts as.
ROWS = [
    ("table_1", "rho", "median", "posterior", "0.97", 0.9612345678, "estimate"),
    ("table_1", "rho", "q95", "quantile", "0.99", 0.5, "spread"),
    ("table_1", "beta/se", "data", "other", "0.10", 0.1, "spread"),
    ("table_1", "small", "data", "share", "0.03", 0.02, "estimate"),
    ("table_1", "delta", "data", "input", "0.99", 0.99, "input"),
    ("table_1", "fitted", "data", "targeted", "2.0", 2.0, "estimate"),
    ("table_1", "absent", "data", "other", "2.0", None, "estimate"),
    ("table_2", "rho", "again", "other", "0.97", 0.9612345678, "repeat"),
    ("table_2", "rho", "variant", "other", "0.97", 0.8, "repeat"),
    ("table_a1", "mean", "data", "other", "5.0", 9.0, "estimate"),
    ("slides_1", "mean", "data", "other", "5.0", 5.1, "estimate"),
]


def test_each_printed_estimate_counts_once_in_its_part_of_the_paper():
    printed = [Published("toy", *row[:3], "estimated", *row[3:5], 0.95, 0.99) for row in ROWS]
    numbers = [Number("toy", *row[:3], False, row[5], Status()) for row in ROWS if row[5]]
    twin = replace(numbers[0], at_published=True, value=0.97)
    card = score(printed, Record(numbers=[*numbers, twin]), {"toy": ["*/variant"]})
    roles = [line.counts_as for line in card.scores]
    assert roles.pop(1) == "repeat" and roles == [row[-1] for row in ROWS]
    main, appendix, slides = card.summary
    assert (main.printed, main.scored, main.match, main.fitted, main.no_value) == (4, 2, 2, 1, 1)
    assert (main.zero_would_match, main.repeats, main.spreads, main.inputs) == (1, 3, 2, 1)
    assert (appendix.part, appendix.differs, appendix.unexplained) == ("appendix", 1, 1)
    assert (slides.part, slides.match) == ("slides", 1)


def claims(*verdicts):
    return [Claim("So", holds, "", gist=name) for name, holds in zip("ABC", verdicts, strict=False)]


@pytest.mark.parametrize(
    ("verdicts", "label", "text"),
    [
        ((True, True), "Replicates", "We confirm that A, and that B."),
        (
            (True, True, None),
            "Mostly replicates",
            "We confirm that A, and that B. We cannot tell whether C.",
        ),
        (
            (True, True, False),
            "Replicates in part",
            "We confirm that A, and that B. We do not find that C.",
        ),
        ((False, None), "Does not replicate", "We do not find that A, and cannot tell whether B."),
        ((None,), "Not settled", "We cannot tell whether A."),
        ((), "No claim judged", ""),
    ],
)
def test_the_sentences_change_with_the_verdicts(verdicts, label, text):
    rating = rate(claims(*verdicts))
    assert (rating.label, " ".join(rating.sentences)) == (label, text)


def test_a_fragile_claim_is_not_confirmed_and_our_own_finding_rates_no_paper():
    firm, fragile = claims(True, True)
    fragile = replace(fragile, checks=(Check("a later start", False), Check("other data", True)))
    rating = rate([firm, fragile, Claim("Ours", False, "", ours=True, gist="D")], "A remark.")
    assert rating.label == "Replicates in part"
    assert rating.sentences == [
        "We confirm that A.",
        "The result that B does not survive a later start.",
        "A remark.",
    ]


def test_doubts_share_a_sentence_to_leave_room_for_our_own_finding():
    *others, fragile = claims(True, None, True)
    fragile = replace(fragile, checks=(Check("a later start", False), Check("other data", False)))
    rating = rate([*others, fragile, Claim("Ours", True, "", ours=True, gist="D")])
    assert rating.sentences[1:] == [
        "We cannot tell whether B; the result that C does not survive a later start, and fails 1 "
        "more of our checks.",
        "We also find that D.",
    ]


def test_a_run_under_other_priors_is_no_replication():
    rating = rate([replace(claims(True)[0], status=Status(other_priors=("main",)))])
    assert rating.label == "Not a replication" and "the paper's priors" in rating.sentences[0]


HIGH = Claim("Rho is high", True, "", region=Region("sensitivity", "rho", low=0.9), study="toy")


def test_a_claim_carries_what_it_survives_in_the_reference_run(tmp_path):
    record = reference(tmp_path / "reference")
    (tmp_path / "to_date.md").touch()
    (tmp_path / "to_date.csv").write_text(
        "study,claim,sample,verdict\ntoy,Rho is high,1929-01 to 2020-02,holds\n"
    )
    tables = find_requested(["to_date"], tmp_path, record)
    (row,) = csv.DictReader(claims_text(with_checks([HIGH], tables)).splitlines())
    assert (row["verdict"], row["fragile"]) == ("holds", "yes")
    assert row["does_not_survive"] == (
        "the variant “From 1959” (0.5, 90%: 0.49 to 0.51) [from the reference run]"
    )
    assert row["survives"].startswith("a sample that runs to 2020 [made on request]; the variant")
    assert "cannot be used" in row["unclear"] and "fixed" not in str(row)


def test_the_reference_says_nothing_of_a_claim_under_other_priors(tmp_path):
    changed = replace(HIGH, status=Status(other_priors=("main",)))
    assert with_checks([changed], find_requested([], tmp_path, reference(tmp_path))) == [changed]


def test_a_runs_own_table_comes_before_the_references_and_reads_back_whole(tmp_path):
    table = sensitivity(tmp_path / "toy" / "tables" / "sensitivity", draft=True)
    (found,) = find_requested(["toy/sensitivity"], tmp_path, reference(tmp_path / "reference"))
    exhibit, stamp = read_exhibit(found)
    assert not found.commit and stamp.startswith("DRAFT")
    assert (exhibit.layout, exhibit.notes) == (lay_out(table), table.notes)
    assert with_checks([HIGH], [found])[0].checks[0].source.endswith("as a draft")


@pytest.mark.parametrize(
    ("draft", "changed", "holds"), [(False, (), False), (True, (), None), (False, ("main",), None)]
)
def test_a_table_on_request_judges_a_claim_that_defers_to_it(tmp_path, draft, changed, holds):
    """But not as a draft, nor from the reference run if the priors have changed."""
    rows = frame({"factor": {"value": -9.0, "verdict": "does_not_hold"}})
    write_table(Table(rows, title="Odds", notes="Long odds."), tmp_path / "toy/odds", Status(draft))
    (tmp_path / "run.json").write_text('{"commit": "f", "on_request": {"toy/odds": "f"}}')
    tables = find_requested([], tmp_path / "results", [tmp_path / "run.json"])
    status = Status(other_priors=changed)
    claim = Claim("A shock", None, "Not judged.", deferred_to="odds", study="toy", status=status)
    (found,) = with_checks([claim], tables)
    assert found.holds is holds
    assert found.evidence.startswith("Long odds.") == (holds is not None)
    assert with_checks([HIGH], tables) == [HIGH]
