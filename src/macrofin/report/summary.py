"""The fair score: each printed point estimate once, by study and by part of the paper."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from macrofin.report.pairs import Pair
from macrofin.report.tolerances import matches

PARTS = ("main", "appendix", "slides")
ROLES = ("estimate", "repeat", "spread", "input")
#: The last key of a row or column that holds an error, an end of an interval or a test.
_SPREAD = re.compile(r"se|t|ratio|q\d+|.*p_value")


@dataclass(frozen=True)
class Tally:
    """A line of summary.csv. docs/scorecard.md defines its columns."""

    study: str
    part: str
    printed: int
    scored: int
    match: int
    differs: int
    unscored: int
    fitted: int
    no_value: int
    changed: int
    zero_would_match: int
    shown: int
    suggestive: int
    follows: int
    unexplained: int
    repeats: int
    spreads: int
    inputs: int
    checked: bool = True


def part_of(exhibit: str) -> str:
    if exhibit.startswith("slides"):
        return "slides"
    return "appendix" if re.match(r"(table|figure)_[a-z]\d", exhibit) else "main"


def roles_of(pairs: Iterable[Pair], repeats: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """What each row counts as. `repeats` has each study's patterns of `Overview.repeats`."""
    cells, values = set(), set()
    for pair in pairs:
        printed, ours = pair.printed, pair.ours
        cell = f"{printed.exhibit}/{printed.row}/{printed.column}"
        keys = [name.rpartition("/")[2] for name in (printed.row, printed.column)]
        # Tables that share a number share all of our digits. Round numbers agree by chance.
        unique = ours and ours.value != round(ours.value, 6)
        value = (printed.study, printed.value, f"{ours.value:.10g}") if ours and unique else None
        if printed.kind == "input":
            yield "input"
        elif (
            (printed.study, cell) in cells
            or (value and value in values)
            or any(fnmatchcase(cell, pattern) for pattern in repeats.get(printed.study, ()))
        ):
            yield "repeat"
        else:
            cells.add((printed.study, cell))
            values.add(value)
            tail = printed.kind == "quantile" and not {"median", "mean", "q50"} & set(keys)
            yield "spread" if tail or any(map(_is_spread, keys)) else "estimate"


def summarise(rows: Iterable[tuple[Pair, str, str]]) -> list[Tally]:
    """From each row with its role and its grade of evidence."""
    counts: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for pair, role, evidence in rows:
        count = counts[pair.printed.study][part_of(pair.printed.exhibit)]
        count.update(_columns(pair, evidence) if role == "estimate" else [f"{role}s"])
    names = list(Tally.__dataclass_fields__)[2:-1]
    return [
        Tally(study, part, *(parts[part][name] for name in names))  # type: ignore[arg-type]
        for study, parts in counts.items()
        for part in PARTS
        if part in parts
    ]


def _is_spread(key: str) -> bool:
    return key != "q50" and bool(_SPREAD.fullmatch(key))


def _columns(pair: Pair, evidence: str) -> list[str]:
    """The columns of summary.csv in which a point estimate counts."""
    match pair.verdict:
        case "match":
            return ["printed", "scored", "match"] + ["zero_would_match"] * matches(pair.printed, 0)
        case "differs":
            return ["printed", "scored", "differs", evidence.replace("none", "unexplained")]
        case "targeted":
            return ["printed", "unscored", "fitted"]
    return ["printed", "unscored", "changed" if pair.ours else "no_value"]
