"""Each published number beside ours, with a verdict and, where it differs, a graded reason."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path
from typing import Any

from macrofin.core.files import write_text
from macrofin.report.claims import claims_text
from macrofin.report.evidence import Effect, Explanation, Grader
from macrofin.report.findings import Finding, group
from macrofin.report.overview import read_overview
from macrofin.report.pairs import Pair, cell_of, pair_up
from macrofin.report.published import Published, read_published, read_reasons
from macrofin.report.ratings import ratings_text
from macrofin.report.record import Record, read_records
from macrofin.report.requested import find_requested, with_checks
from macrofin.report.summary import Tally, part_of, roles_of, summarise
from macrofin.report.table_files import csv_text
from macrofin.report.tolerances import tolerance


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
    evidence: str = ""
    finding: str = ""
    part: str = ""
    counts_as: str = ""


@dataclass(frozen=True)
class Turn:
    """A line of trials.csv: a row whose verdict an experiment turns, and the range that it gave."""

    study: str
    finding: str
    effect: str
    exhibit: str
    row: str
    column: str
    basis: str
    published: str
    replicated: float
    low: float
    high: float


@dataclass(frozen=True)
class Scorecard:
    scores: list[Score]
    findings: list[Finding]
    turns: list[Turn]
    summary: list[Tally]

    def finding(self, cause: str) -> Finding:
        return {finding.finding: finding for finding in self.findings}[cause]


def write_scorecard(
    studies: Sequence[str],
    records: Iterable[Path],
    published: Iterable[Path],
    scorecard: Path,
    findings: Path,
    trials: Path,
    claims: Path,
    summary: Path | None = None,
    ratings: Path | None = None,
    requested: Iterable[str] = (),
    reference: Sequence[Path] = (),
    unchecked: Sequence[str] = (),
) -> None:
    """`published` names the files that are read, so that the workflow sees an edit in them.

    `requested` and `reference` are those of `find_requested`. `unchecked` are the studies whose
    results an earlier run left.
    """
    record = _marked(read_records(records), unchecked)
    card = score_studies(studies, record)
    write_text(scorecard, as_csv(Score, card.scores))
    write_text(findings, as_csv(Finding, card.findings))
    write_text(trials, as_csv(Turn, card.turns))
    tables = find_requested(requested, claims.parent, reference)
    checked = with_checks(record.claims, tables)
    write_text(claims, claims_text(checked))
    if ratings:
        write_text(ratings, ratings_text(studies, checked))
    if summary:
        lines = (replace(line, checked=line.study not in unchecked) for line in card.summary)
        write_text(summary, as_csv(Tally, lines))


def _marked(record: Record, unchecked: Sequence[str]) -> Record:
    """The record with a warning on each number and claim of these studies."""

    def mark(item: Any) -> Any:
        if item.study not in unchecked:
            return item
        return replace(item, status=replace(item.status, unchecked=True))

    return replace(record, numbers=[*map(mark, record.numbers)], claims=[*map(mark, record.claims)])


def as_csv(kind: type, lines: Iterable[Any]) -> str:
    return csv_text([[field.name for field in fields(kind)], *map(astuple, lines)])


def score_studies(studies: Sequence[str], record: Record) -> Scorecard:
    published = [number for study in studies for number in read_published(study)]
    listed = [reason for study in studies for reason in read_reasons(study)]
    repeats = {study: read_overview(study).repeats for study in studies}
    return score(published, replace(record, reasons=record.reasons + listed), repeats)


def score(
    published: Sequence[Published],
    record: Record,
    repeats: Mapping[str, Sequence[str]] | None = None,
) -> Scorecard:
    pairs = list(pair_up(published, record.numbers))
    grader = Grader(pairs, record)
    explained = [grader.explain(pair) if pair.verdict == "differs" else None for pair in pairs]
    rows = list(zip(pairs, explained, roles_of(pairs, repeats or {}), strict=True))
    return Scorecard(
        [
            replace(_score(pair, found, grader), part=part_of(pair.printed.exhibit), counts_as=role)
            for pair, found, role in rows
        ],
        group([(pair.printed, found) for pair, found, _ in rows if found], grader),
        sorted(map(_turn, grader.effects), key=lambda t: (t.study, t.finding, t.effect)),
        summarise((pair, role, found.evidence if found else "") for pair, found, role in rows),
    )


def _score(pair: Pair, found: Explanation | None, grader: Grader) -> Score:
    printed, ours = pair.printed, pair.ours
    cell = (*cell_of(printed), printed.basis, printed.printed)
    if pair.verdict == "input":
        return Score(*cell, ours.value if ours else math.nan, math.nan, "input", "")
    if ours is None:
        return Score(*cell, math.nan, math.nan, "no_data", grader.why_missing(printed))
    if changed := pair.status.departures:
        what = " and ".join(changed).replace("data", "sample or data")
        reason = pair.status.after(f"not scored: this run changes the paper's {what}")
        return Score(
            *cell, math.nan if "data" in changed else ours.value, math.nan, "no_data", reason
        )
    reason, *grounds = (found.text, found.evidence, found.cause) if found else ("",)
    allowed = tolerance(printed, ours.value)
    return Score(*cell, ours.value, allowed, pair.verdict, pair.status.after(reason), *grounds)


def _turn(effect: Effect) -> Turn:
    printed, ours, trial = effect.pair.printed, effect.pair.ours, effect.trial
    cell = (printed.exhibit, printed.row, printed.column, printed.basis, printed.printed)
    value = ours.value if ours else math.nan
    return Turn(printed.study, trial.heading, effect.kind, *cell, value, trial.low, trial.high)
