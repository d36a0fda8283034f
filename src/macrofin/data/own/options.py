"""One entry of `series`. The Snakefile imports this, so it imports no pandas."""

import hashlib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from macrofin.config.places import Place
from macrofin.data.named import FOLDER, PROVIDERS, named_source
from macrofin.data.own.dates import parse_date
from macrofin.data.sources import Source

#: The largest file read. A century of monthly data with a hundred columns takes about 1 MB.
SIZE_LIMIT = 10_000_000
#: The values of `dates` that say what bare numbers count.
COUNTS = ("excel", "sas", "stata", "stata_months", "stata_quarters", "r")
FREQUENCIES = {"monthly": "M", "quarterly": "Q", "yearly": "Y", "annual": "Y"}
#: The keys that say where a file's dates and numbers stand, whichever column is wanted.
LAYOUT_KEYS = (
    "sheet", "cell_range", "block", "where", "header", "date_column", "dates", "first_date",
    "first_year", "decimal_mark",
)  # fmt: skip
CHOICES: dict[str, tuple[Any, ...]] = {
    "units": ("decimal", "percent"),
    "transform": ("none", "log", "log_return", "log_growth"),
    "aggregate": ("sum", "mean", "last", "growth_of_mean"),
    "dates": ("day_first", "month_first", *COUNTS, "none"),
    "decimal_mark": ("point", "comma"),
    "frequency": tuple(FREQUENCIES),
}
CELL_RANGE = re.compile(r"([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d*))?")

_ORIGINS = ("file", *PROVIDERS)
_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "annualized": ((bool,), "true or false"),
    "partial": ((bool,), "true or false"),
    "first_year": ((int,), "a year, such as 1950"),
    "first_date": ((str, int), "a date, such as 1984Q1"),
    "scale": ((int, float), "a number, such as 100 or 1.0e-3"),
    "where": ((dict,), "headers and their values, such as {geo: DE}"),
    "per": ((dict,), "a series to divide by, such as {fred: POPTHM, aggregate: mean}"),
    "header": ((list,), "the columns' names, such as [growth, rate]"),
}


@dataclass(frozen=True)
class Replacement:
    """A series and how to read it. None leaves a matter to the file, if it is unambiguous."""

    file: str = ""
    column: str | None = None
    date_column: str | None = None
    sheet: str | None = None
    dates: str | None = None
    decimal_mark: str | None = None
    units: str | None = None
    transform: str = "none"
    annualized: bool | None = None
    aggregate: str | None = None
    where: Mapping[str, Any] | None = None
    block: str | None = None
    first_year: int | None = None
    column_ex_dividends: str | None = None
    partial: bool = False
    fred: str | None = None
    french: str | None = None
    folder: str = FOLDER
    per: Mapping[str, Any] | None = None
    scale: float | None = None
    frequency: str | None = None
    first_date: str | int | None = None
    header: Sequence[str] | None = None
    cell_range: str | None = None

    @property
    def source(self) -> Source | None:
        """The provider's file, if the series is asked for by name."""
        named = ((provider, getattr(self, provider)) for provider in PROVIDERS)
        return next((named_source(provider, name) for provider, name in named if name), None)

    @property
    def path(self) -> Path:
        """The file; a relative name starts from the folder where Snakemake runs."""
        if source := self.source:
            folder = Path(self.folder).expanduser()
            return source.find(folder) or folder / source.file
        return Path(self.file).expanduser()

    @property
    def name(self) -> str:
        """The file, as messages and records call it."""
        return self.file or str(self.path)

    @property
    def divisor(self) -> "Replacement | None":
        """The series under `per`. If it names no file, it is a column of this one."""
        if self.per is None:
            return None
        shared = (
            ("folder",) if self.per.keys() & {*_ORIGINS} else ("folder", *_ORIGINS, *LAYOUT_KEYS)
        )
        return Replacement(**{key: getattr(self, key) for key in shared} | dict(self.per))

    @property
    def parts(self) -> list["Replacement"]:
        """This series and all that it is divided by."""
        return [self, *(divisor.parts if (divisor := self.divisor) else [])]

    def fetched(self, again: bool = False) -> Path:
        """`path`, after downloading a named series that is not there yet."""
        if (source := self.source) and (again or not self.path.is_file()):
            from macrofin.data.named_download import download_named

            download_named(source, Path(self.folder).expanduser())
        return self.path


def check_replacement(entry: Mapping[str, Any], place: Place) -> None:
    """Refuse an unknown key or value, and a file that is missing or too large."""
    check_keys(entry, place)
    if not entry.keys() & {*_ORIGINS}:
        raise place.error("it needs one of `file`, `fred` and `french`.")
    for part in Replacement(**entry).parts:
        if not part.source and (fault := file_fault(part.path)):
            raise (place / "file").error(f"{part.path}: {fault}.")
        place /= "per"


def check_keys(entry: Mapping[str, Any], place: Place) -> None:
    """Refuse an unknown key or value."""
    for key, value in entry.items():
        place.require_known(key, [field.name for field in fields(Replacement)], "key")
        if key in CHOICES:
            (place / key).require_known(value, CHOICES[key], "value")
        elif key in _TYPES:
            if type(value) not in _TYPES[key][0] or not _is_valid(key, value):
                raise (place / key).error(f"expected {_TYPES[key][1]}, found {value!r}.")
        elif not isinstance(value, str):
            raise (place / key).error(f"expected text, found {value!r}; put it in quotes.")
        elif key in PROVIDERS and not re.fullmatch(r"\w[\w.-]*", value, re.ASCII):
            raise (place / key).error(f"expected the provider's name for it, found {value!r}.")
        elif key == "cell_range" and not CELL_RANGE.fullmatch(value.upper()):
            raise (place / key).error(f"expected cells such as B2:D200, found {value!r}.")
    for header, value in entry.get("where", {}).items():
        if type(value) not in (str, int):  # YAML reads Norway's NO as false
            raise (place / "where" / header).error(f"found {value!r}; put the value in quotes.")
    if len(origins := [key for key in _ORIGINS if key in entry]) > 1:
        raise place.error(f"it has {' and '.join(origins)}. Keep one, or put one under `per`.")
    if "per" in entry:
        check_keys(entry["per"], place / "per")
        if not entry["per"].keys() & {*_ORIGINS, "column"}:
            raise (place / "per").error("it needs one of `file`, `fred`, `french` and `column`.")


def _is_valid(key: str, value: Any) -> bool:
    if key == "scale":
        return math.isfinite(value) and value != 0
    if key == "first_date":
        return parse_date(str(value)) is not None
    return key != "header" or (bool(value) and all(isinstance(name, str) for name in value))


def file_fault(path: Path) -> str | None:
    """Why the file cannot be read, as far as can be told without opening it."""
    if not path.is_file():
        return "there is no such file"
    if (size := path.stat().st_size) > SIZE_LIMIT:
        return (
            f"it has {size / 1e6:.1f} MB, and the limit is {SIZE_LIMIT / 1e6:.0f} MB. "
            "Keep only the dates and the columns that you need"
        )
    return None


def digest(path: str | Path) -> str:
    """The SHA-256 of a file. Snakemake goes by dates, and misses new content under an old one."""
    with Path(path).expanduser().open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
