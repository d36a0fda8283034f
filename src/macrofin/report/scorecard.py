"""Each published number beside ours, with a verdict. Tolerances never depend on the result."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from fnmatch import fnmatchcase
from pathlib import Path

from macrofin.core.files import write_text
from macrofin.report.published import Published, read_published, read_reasons
from macrofin.report.record import Finding, Number, Record, read_records
from macrofin.report.table_files import csv_text

VERDICTS = ("match", "differs", "targeted", "input", "no_data")
UNEXPLAINED = "unexplained"
_OTHER_DATA = "not scored: this run changes the paper's sample or data"
_ESTIMATES_DIFFER = (
    "our estimates differ from the paper's: our model matches at the published parameters "
    "(shown by this cell's published_parameters row)"
)


@dataclass(frozen=True)
class Score:
    """A line of scorecard.csv."""

    study: str
    exhibit: str
    row: str
    column: str
    basis: str
    published: str
    replicated: float
    tolerance: float
    verdict: str
    reason: str


def write_scorecard(
    studies: Sequence[str], records: Iterable[Path], published: Iterable[Path], scorecard: Path
) -> None:
    """`published` names the files that are read, so that the workflow sees an edit in them."""
    scores = score_studies(studies, read_records(records))
    write_text(scorecard, csv_text([[f.name for f in fields(Score)], *map(astuple, scores)]))


def score_studies(studies: Sequence[str], record: Record) -> list[Score]:
    published = [number for study in studies for number in read_published(study)]
    reasons = [reason for study in studies for reason in read_reasons(study)]
    return score(published, record.numbers, record.findings + reasons)


def score(
    published: Sequence[Published], numbers: Iterable[Number], reasons: Sequence[Finding]
) -> list[Score]:
    """A line for every published number, and a second where we have it at the paper's estimates."""
    ours = {
        (n.study, n.exhibit, n.row, n.column, n.at_published): n
        for n in numbers
        if math.isfinite(n.value)
    }
    listed = {(p.study, p.exhibit, p.row, p.column, p.basis) for p in published}
    scores = []
    for printed in published:
        cell = (printed.study, printed.exhibit, printed.row, printed.column)
        main, twin = ours.get((*cell, False)), ours.get((*cell, True))
        if printed.basis == "published_parameters":
            scores.append(_score(printed, twin or main, reasons))
        elif printed.basis == "estimated" and twin:
            second = _score(replace(printed, basis="published_parameters"), twin, reasons)
            fallback = _ESTIMATES_DIFFER if main and second.verdict == "match" else UNEXPLAINED
            scores.append(_score(printed, main, reasons, fallback))
            if (*cell, second.basis) not in listed:
                scores.append(second)
        else:
            scores.append(_score(printed, main, reasons))
    return scores


def tolerance(printed: Published, replicated: float) -> float:
    """How far ours may lie from the published number; for a posterior, on our side of it."""
    match printed.kind:
        case "posterior":
            end = printed.low if replicated < printed.value else printed.high
            return abs(end - printed.value)
        case "quantile":
            return (printed.high - printed.low) / 4
        case "estimate":
            return printed.standard_error
        case "share":
            return 0.05
        case "percent":
            return 5.0
        case "other":
            return max(0.1 * abs(printed.value), printed.last_digit)
    return math.nan


def _score(
    printed: Published,
    ours: Number | None,
    reasons: Sequence[Finding],
    fallback: str = UNEXPLAINED,
) -> Score:
    cell = (printed.study, printed.exhibit, printed.row, printed.column, printed.basis)
    if ours is None:
        verdict = "input" if printed.kind == "input" else "no_data"
        reason = "" if verdict == "input" else _reason(printed, reasons) or UNEXPLAINED
        return Score(*cell, printed.printed, math.nan, math.nan, verdict, reason)
    status = ours.status
    if printed.basis == "data" or ours.at_published:
        status = replace(status, unconverged=())
    if status.other_data and printed.kind != "input":
        return Score(*cell, printed.printed, math.nan, math.nan, "no_data", _OTHER_DATA)
    allowed = tolerance(printed, ours.value)
    if printed.kind in ("input", "targeted"):
        verdict, reason = printed.kind, ""
    elif abs(ours.value - printed.value) <= allowed * (1 + 1e-9):
        verdict, reason = "match", ""
    else:
        verdict, reason = "differs", _reason(printed, reasons) or fallback
    if status.stamp and verdict != "input":
        reason = f"{reason} [{status.stamp}]".strip()
    return Score(*cell, printed.printed, ours.value, allowed, verdict, reason)


def _reason(printed: Published, reasons: Sequence[Finding]) -> str:
    for found in reasons:
        if all(
            _fits(getattr(printed, name), getattr(found, name))
            for name in ("study", "exhibit", "row", "column", "basis")
        ):
            return f"{found.reason} (shown by {found.experiment})"
    return ""


def _fits(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern or "*")
