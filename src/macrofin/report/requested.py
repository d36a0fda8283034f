"""Tables that are made on request, and the checks of claims that they hold.

They take too long for the default run. Each comes from the run's own folder if it was asked for
there, and otherwise from the reference run.
"""

import csv
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from macrofin.report.claims import VERDICT_NAMES, Check, Claim, Region
from macrofin.report.markup import from_markdown, literal, to_text
from macrofin.report.record import Exhibit
from macrofin.report.status import Status
from macrofin.report.tables import QUANTILES, Layout, Line

TO_DATE = "to_date"
_HOLDS = {name: value for value, name in VERDICT_NAMES.items()}


@dataclass(frozen=True)
class Requested:
    """A table's CSV file, which has its Markdown file beside it."""

    study: str
    """Empty for a table on all studies."""
    path: Path
    commit: str = ""
    """That of the run which made it, if it comes from the reference."""

    @property
    def origin(self) -> str:
        if self.commit:
            return (
                "This run did not make this table. It comes from the reference run, and was made "
                f"at commit {self.commit}."
            )
        return "This table was made on request. This run did not check that it is up to date."

    @property
    def draft(self) -> bool:
        return "DRAFT" in self.path.read_text(encoding="utf-8")

    @property
    def source(self) -> str:
        """`origin`, as a phrase."""
        where = "from the reference run" if self.commit else "made on request"
        return f"{where} as a draft" if self.draft else where

    def rows(self) -> list[dict[str, str]]:
        with self.path.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))


def find_requested(
    names: Iterable[str], results: Path, reference: Sequence[Path]
) -> list[Requested]:
    """Those of the tables "study/name" that exist, and those that the reference made on request.

    `reference` holds the reference run's run.json, if there is one.
    """
    run = json.loads(reference[0].read_text(encoding="utf-8")) if reference else {}
    commits = run.get("on_request", {})
    found = []
    for name in dict.fromkeys([*names, *commits]):
        study, _, table = name.rpartition("/")
        own = results / (f"{study}/tables/{table}.csv" if study else f"{table}.csv")
        if _is_whole(own):
            found.append(Requested(study, own))
        elif run and _is_whole(kept := reference[0].parent / f"{name}.csv"):
            found.append(Requested(study, kept, short_commit(commits.get(name, run["commit"]))))
    return found


def short_commit(commit: str) -> str:
    """Its hash cut to seven digits, with any warning that follows the hash."""
    return re.sub(r"^([0-9a-f]{7})[0-9a-f]+", r"\1", commit)


def read_exhibit(table: Requested) -> tuple[Exhibit, str]:
    """The table as its Markdown file prints it, and its warning."""
    title, *paragraphs = table.path.with_suffix(".md").read_text(encoding="utf-8").split("\n\n")
    stamp = "".join(from_markdown(text[4:-2]) for text in paragraphs if text.startswith("> **"))
    notes = " ".join(text.strip() for text in paragraphs if not text.startswith(("> **", "|")))
    grid = next(text for text in paragraphs if text.startswith("|"))
    layout = _layout(grid, table.rows())
    texts = from_markdown(title[2:-2]), from_markdown(notes)
    return Exhibit(table.study, table.path.stem, *texts, Status(), layout), to_text(stamp)


def with_checks(claims: Iterable[Claim], tables: Sequence[Requested]) -> list[Claim]:
    """Each claim with the checks that these tables add to its own, or with their verdict."""
    return [_completed(claim, tables) for claim in claims]


def _completed(claim: Claim, tables: Sequence[Requested]) -> Claim:
    # The reference run knows nothing of a user's priors or data.
    own = [table for table in tables if not (table.commit and claim.status.departures)]
    for table in own:
        if (table.study, table.path.stem) == (claim.study, claim.deferred_to) and not table.draft:
            evidence = f"{read_exhibit(table)[0].notes} See the table "
            evidence += literal(f"{table.path.stem}, {table.source}.")
            claim = replace(claim, holds=_HOLDS[table.rows()[-1]["verdict"]], evidence=evidence)
    return replace(claim, checks=(*claim.checks, *(c for t in own for c in _checks(claim, t))))


def _checks(claim: Claim, table: Requested) -> Iterator[Check]:
    source = table.source
    if (table.study, table.path.stem) == ("", TO_DATE):
        for row in table.rows():
            if (row["study"], row["claim"]) == (claim.study, to_text(claim.statement)):
                year = row["sample"].partition(" to ")[2][:4]
                variation = f"a sample that runs to {literal(year)}"
                yield Check(variation, _HOLDS[row["verdict"]], source=source)
    elif claim.region and (table.study, table.path.stem) == (claim.study, claim.region.table):
        yield from _variations(claim.region, table, source)


def _variations(region: Region, table: Requested, source: str) -> Iterator[Check]:
    layout = read_exhibit(table)[0].layout
    for row, line in list(zip(table.rows(), layout.lines if layout else (), strict=True))[1:]:
        points = [row.get(f"{region.quantity}/{key}", "") for key in QUANTILES]
        if not all(points):
            continue  # The variation fixes this quantity.
        variation = f"the variant “{line.stubs[-1]}”"
        if row["row"] in _unusable(row.get("status", "")):
            yield Check(variation, None, "its chains cannot be used", source)
        else:
            q05, median, q95 = map(float, points)
            note = f"{median:.3g}, 90%: {q05:.3g} to {q95:.3g}"
            yield Check(variation, region.judge(q05, median, q95), note, source)


def _unusable(stamp: str) -> list[str]:
    """The specs that a `Status.stamp` names as unconverged or on a bound."""
    warnings = dict(warning.partition(": ")[::2] for warning in stamp.split("; "))
    named = (warnings.get(key, "") for key in ("NOT CONVERGED", "RESTS ON A BOUND"))
    return [spec for specs in named for spec in specs.split(", ") if spec]


def _is_whole(path: Path) -> bool:
    return path.is_file() and path.with_suffix(".md").is_file()


def _layout(grid: str, rows: Sequence[dict[str, str]]) -> Layout:
    names, rule, *body = (line[2:-2].split(" | ") for line in grid.splitlines())
    stubs, keys = rule.count(":--"), iter(row["row"] for row in rows)
    lines, headings = [], []
    for cells in body:
        if cells[0].startswith("**"):
            headings.append(from_markdown(cells[0][2:-2]))
            continue
        texts = tuple(map(from_markdown, cells))
        lines.append(Line(tuple(headings), texts[:stubs], texts[stubs:], next(keys), False))
        headings = []
    columns = tuple(list(rows[0])[1 : 1 + len(names) - stubs]) if rows else ()
    # Markdown joins a column's levels with commas. The last one is set apart again.
    levels = [from_markdown(name) for name in names[stubs:]]
    pairs = [
        name.rpartition(", ")[::2] if "/" in key else ("", name)
        for name, key in zip(levels, columns, strict=False)
    ]
    outer = tuple((name, len(list(run))) for name, run in groupby(pair[0] for pair in pairs))
    inner = tuple((pair[1], 1) for pair in pairs)
    header = (outer, inner) if any(name for name, _ in outer) else (inner,)
    return Layout(header, columns, tuple(lines))
