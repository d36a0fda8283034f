"""One entry of a spec's `series`. The Snakefile imports this, so it imports no pandas."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from macrofin.config.places import Place

#: The largest file read. A century of monthly data with a hundred columns takes about 1 MB.
SIZE_LIMIT = 10_000_000

_CHOICES: dict[str, tuple[Any, ...]] = {
    "units": ("decimal", "percent"),
    "transform": ("none", "log", "log_return", "log_growth"),
    "aggregate": ("sum", "mean", "last"),
    "dates": ("day_first", "month_first"),
    "decimal_mark": ("point", "comma"),
}


@dataclass(frozen=True)
class Replacement:
    """A user's file and how to read it. None leaves a matter to the file, if it is unambiguous.

    The steps apply in this order: `units`, `transform`, `annualized`, `aggregate`.
    """

    file: str
    column: str | None = None
    date_column: str | None = None
    sheet: str | None = None
    dates: str | None = None
    decimal_mark: str | None = None
    units: str | None = None
    transform: str = "none"
    annualized: bool | None = None
    aggregate: str | None = None

    @property
    def path(self) -> Path:
        """The file; a relative name starts from the folder where Snakemake runs."""
        return Path(self.file)


def check_replacement(entry: Mapping[str, Any], place: Place) -> None:
    """Refuse an unknown key or value, and a file that is missing or too large."""
    for key, value in entry.items():
        place.require_known(key, [field.name for field in fields(Replacement)], "key")
        if key in _CHOICES:
            (place / key).require_known(value, _CHOICES[key], "value")
        elif key == "annualized" and not isinstance(value, bool):
            raise (place / key).error(f"expected true or false, found {value!r}.")
        elif key != "annualized" and not isinstance(value, str):
            raise (place / key).error(f"expected text, found {value!r}; put it in quotes.")
    path = Replacement(**entry).path
    if fault := file_fault(path):
        raise (place / "file").error(f"{path}: {fault}.")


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
