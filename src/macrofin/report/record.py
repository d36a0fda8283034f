"""What a rendering job hands to the scorecard and the report: a JSON file, versioned."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from macrofin.core.errors import DataError
from macrofin.core.files import write_text
from macrofin.report.claims import Check, Claim, Region
from macrofin.report.published import Reason
from macrofin.report.status import Status
from macrofin.report.tables import Layout, Line

FORMAT_VERSION = 3


@dataclass(frozen=True)
class Exhibit:
    study: str
    name: str
    title: str
    notes: str
    status: Status
    layout: Layout | None = None
    """None for a figure."""


@dataclass(frozen=True)
class Number:
    """One of our numbers, in the paper's printed units."""

    study: str
    exhibit: str
    row: str
    column: str
    at_published: bool
    value: float
    status: Status


@dataclass(frozen=True)
class Sentence:
    """A sentence for the opening of a study's view."""

    study: str
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Trial:
    """The range of a number when one suspected cause of a difference is removed."""

    study: str
    exhibit: str
    row: str
    column: str
    at_published: bool
    low: float
    high: float
    reason: str
    experiment: str
    cause: str = ""
    evidence: str = "suggestive"
    """The most that it can earn."""
    extends: str = ""
    """The cause that it removes first."""

    @property
    def heading(self) -> str:
        """The name of its finding."""
        return self.cause or self.reason


@dataclass(frozen=True)
class Record:
    exhibits: list[Exhibit] = field(default_factory=list)
    numbers: list[Number] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    reasons: list[Reason] = field(default_factory=list)
    trials: list[Trial] = field(default_factory=list)
    placebos: list[Trial] = field(default_factory=list)
    """Trials of changes that cannot be the cause."""
    sentences: list[Sentence] = field(default_factory=list)


def write_record(path: Path, record: Record) -> None:
    write_text(path, json.dumps({"format_version": FORMAT_VERSION} | asdict(record)))


def read_records(paths: Iterable[Path]) -> Record:
    """The records of several jobs as one."""
    record = Record()
    for path in paths:
        try:
            stored = json.loads(Path(path).read_text(encoding="utf-8"))
        except (OSError, ValueError) as error:
            raise DataError(f"{path}: cannot be read ({error}). Delete it and rerun.") from error
        if stored.get("format_version") not in range(1, FORMAT_VERSION + 1):
            raise DataError(f"{path}: written by another version of macrofin. Delete it and rerun.")
        record.exhibits.extend(Exhibit(**_restore(item)) for item in stored["exhibits"])
        record.numbers.extend(Number(**_restore(item)) for item in stored["numbers"])
        record.claims.extend(Claim(**_restore(item)) for item in stored["claims"])
        listed = stored["findings" if stored["format_version"] == 1 else "reasons"]
        record.reasons.extend(Reason(**item) for item in listed)
        record.trials.extend(Trial(**item) for item in stored["trials"])
        record.placebos.extend(Trial(**item) for item in stored.get("placebos", ()))
        record.sentences.extend(Sentence(**item) for item in stored.get("sentences", ()))
    return record


def _restore(item: dict[str, Any]) -> dict[str, Any]:
    item["status"] = Status(**_fields(item["status"]))
    if layout := item.get("layout"):
        lines = tuple(Line(**_fields(line)) for line in layout.pop("lines"))
        item["layout"] = Layout(**_fields(layout), lines=lines)
    if "checks" in item:
        item["checks"] = tuple(Check(**check) for check in item["checks"])
    if item.get("region"):
        item["region"] = Region(**item["region"])
    return item


def _fields(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: _tuples(value) for name, value in stored.items()}


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
