"""Each published number beside ours, with a verdict. Tolerances never depend on the result."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from fnmatch import fnmatchcase
from pathlib import Path

from macrofin.core.files import write_text
from macrofin.report.published import Published, read_published, read_reasons
from macrofin.report.record import Finding, Number, Record, Trial, read_records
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
    return score(published, replace(record, findings=record.findings + reasons))


def score(published: Sequence[Published], record: Record) -> list[Score]:
    """A line for every published number, and a second where we have it at the paper's estimates.

    A difference takes the first reason of these: a trial that removes it; a listed finding; the
    published parameters removing it; "unexplained".
    """
    ours = {(*_cell(n), n.at_published): n for n in record.numbers if math.isfinite(n.value)}
    trials = defaultdict(list)
    for trial in record.trials:
        trials[*_cell(trial), trial.at_published].append(trial)
    listed = {(*_cell(printed), printed.basis) for printed in published}

    def line(printed: Published, number: Number | None, fallback: str = UNEXPLAINED) -> Score:
        tried = trials[*_cell(printed), number.at_published] if number else []
        reason = _shown(printed, tried) or _listed(printed, record.findings) or fallback
        return _score(printed, number, reason)

    scores = []
    for printed in published:
        main, twin = ours.get((*_cell(printed), False)), ours.get((*_cell(printed), True))
        if printed.basis == "published_parameters":
            scores.append(line(printed, twin or main))
        elif printed.basis == "estimated" and twin:
            fallback = UNEXPLAINED
            if main and _matches(printed, twin.value):
                fallback = _ESTIMATES_DIFFER
            elif main and (also := _shown(printed, trials[*_cell(printed), True])):
                fallback = f"our estimates are not the paper's; at the paper's, {also}"
            scores.append(line(printed, main, fallback))
            if (*_cell(printed), "published_parameters") not in listed:
                scores.append(line(replace(printed, basis="published_parameters"), twin))
        else:
            scores.append(line(printed, main))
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


def _matches(printed: Published, value: float) -> bool:
    # The factor keeps a value that is exactly at the limit from failing by a rounding error.
    return abs(value - printed.value) <= tolerance(printed, value) * (1 + 1e-9)


def _score(printed: Published, ours: Number | None, reason: str) -> Score:
    """`reason` is kept only if the verdict needs one."""
    cell = (*_cell(printed), printed.basis, printed.printed)
    if printed.kind == "input":
        return Score(*cell, ours.value if ours else math.nan, math.nan, "input", "")
    if ours is None or ours.status.other_data:
        return Score(*cell, math.nan, math.nan, "no_data", _OTHER_DATA if ours else reason)
    verdict = "match" if _matches(printed, ours.value) else "differs"
    if printed.kind == "targeted":
        verdict = "targeted"
    status = replace(ours.status, unconverged=()) if printed.basis == "data" else ours.status
    words = [reason if verdict == "differs" else "", f"[{status.stamp}]" if status.stamp else ""]
    allowed = tolerance(printed, ours.value)
    return Score(*cell, ours.value, allowed, verdict, " ".join(filter(None, words)))


def _shown(printed: Published, trials: Iterable[Trial]) -> str:
    for trial in trials:
        nearest = min(max(printed.value, trial.low), trial.high)
        if trial.low <= trial.high and _matches(printed, nearest):
            return f"{trial.reason} (shown by {trial.experiment})"
    return ""


def _listed(printed: Published, findings: Iterable[Finding]) -> str:
    names = (*_cell(printed), printed.basis)
    for found in findings:
        patterns = zip(names, (*_cell(found), found.basis), strict=True)
        if all(name == pattern or fnmatchcase(name, pattern or "*") for name, pattern in patterns):
            return f"{found.reason} (shown by {found.experiment})"
    return ""


def _cell(item: Published | Number | Trial | Finding) -> tuple[str, str, str, str]:
    return item.study, item.exhibit, item.row, item.column
