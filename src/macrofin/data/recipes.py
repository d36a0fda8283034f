"""A data.yaml: a sample, and the series that make a model's data, each as in a spec's `series`."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path
from typing import Any, TypeGuard

import pandas as pd

from macrofin.config.places import Place
from macrofin.config.yaml_files import read_yaml
from macrofin.core.errors import DataError
from macrofin.data.frequencies import Observed, coarsest, finest
from macrofin.data.named import FOLDER
from macrofin.data.own.cells import normal
from macrofin.data.own.columns import is_borrowed, mention_gaps
from macrofin.data.own.conversion import convert, preference
from macrofin.data.own.dates import MONTHS_IN, UNIT
from macrofin.data.own.meanings import Meaning
from macrofin.data.own.options import FREQUENCIES, Replacement, check_keys, check_replacement
from macrofin.data.own.ratios import divided
from macrofin.data.own.table import Column, Table, naming
from macrofin.data.panels import is_numbered
from macrofin.data.windows import Window

_KEYS = ("series", "sample", "frequency", "folder", "format")
_FORMAT = 1

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Entry:
    """One series, with paths from the current folder, and where it was written."""

    options: Replacement
    place: Place


@dataclass(frozen=True)
class Recipe:
    """The entries as written, and the folder that their paths start from."""

    place: Place
    series: Mapping[str, Any]
    base: Path = Path()
    folder: str = FOLDER
    sample: Mapping[str, Any] = field(default_factory=dict)
    frequency: str | None = None

    def key_of(self, name: str) -> str | None:
        """The key of a series, in which a Greek letter may have its other spelling."""
        spellings = {normal(key): key for key in self.series}
        return name if name in self.series else spellings.get(normal(name))

    def entry(self, name: str) -> Entry:
        """Refuses a missing file."""
        place = self.place / "series" / name
        located = self._located({"folder": self.folder, **self.series[name]})
        check_replacement(located, place)
        if "column_ex_dividends" in located:
            raise place.error("only a paper's `market` takes `column_ex_dividends`.")
        return Entry(Replacement(**located), place)

    def _located(self, entry: Mapping[str, Any]) -> dict[str, Any]:
        paths = {
            k: str(self.base / Path(entry[k]).expanduser())
            for k in entry.keys() & {"file", "folder"}
        }
        return {
            **entry,
            **paths,
            **({"per": self._located(entry["per"])} if "per" in entry else {}),
        }


def is_recipe(source: object) -> TypeGuard[str | Path]:
    """Whether `source` names a YAML file."""
    return isinstance(source, str | Path) and Path(source).suffix.lower() in (".yaml", ".yml")


def read_recipe(path: str | Path) -> Recipe:
    """Every key is checked, but no series is read."""
    place, file = Place(str(path)), Path(path).expanduser()
    values = read_yaml(file, str(path))
    example = "such as `growth: {fred: GDPC1, transform: log_growth}`"
    for key in values if isinstance(values, dict) else ():
        place.require_known(key, _KEYS, "key")
    if not isinstance(values, dict) or not isinstance(values.get("series"), dict):
        raise place.error(f"it needs `series`, with a line for each observable, {example}.")
    if values.get("format", _FORMAT) != _FORMAT:
        raise (place / "format").error(f"this version reads format {_FORMAT} only.")
    check_keys({key: values[key] for key in ("frequency", "folder") if key in values}, place)
    for name, entry in values["series"].items():
        if not isinstance(entry, dict):
            raise (place / "series" / name).error(f"expected a line {example}, found {entry!r}.")
        check_keys(entry, place / "series" / name)
    sample = values.get("sample") or {}
    window = Window.of(sample, place)
    frequency = FREQUENCIES[values["frequency"]] if "frequency" in values else window.frequency
    folder = values.get("folder", FOLDER)
    return Recipe(place, values["series"], file.parent, folder, sample, frequency)


def build_series(
    entries: Mapping[str, Entry], frequency: str | None, window: Window
) -> tuple[dict[str, Observed], str]:
    """The series, and the model's frequency. Unless it is given, that is the finest among the
    series that have no `aggregate`."""
    columns = _read(entries, frequency)
    if frequency is None:
        kept = {columns[n].frequency for n, e in entries.items() if not e.options.aggregate} - {"D"}
        if not kept:
            raise Place(next(iter(entries.values())).place.source).error(
                "the series do not tell the model's period. Add a line such as "
                "`frequency: quarterly`, or `sample: {start: 1984Q1}`."
            )
        frequency = finest(kept)
    return {n: _build(n, e, columns[n], frequency, window) for n, e in entries.items()}, frequency


def _read(entries: Mapping[str, Entry], frequency: str | None) -> dict[str, Column]:
    """Each series as its file has it."""
    columns = {}
    for name, entry in entries.items():
        options = entry.options
        for part in options.parts:
            part.fetched()
        with naming(options, entry.place):
            table = Table(options, [options.column or name])
            prefer = preference(FREQUENCIES.get(options.frequency or "", frequency or "M"), options)
            column = table.column(options.column, options.fred or name, prefer)
        if options.fred and column.name.upper() != options.fred.upper():
            logger.warning(
                "%s: the column %r is read as %s.", options.name, column.name, options.fred
            )
        mention_gaps([column], options)
        columns[name] = column.at_own_frequency()
    for name, other in permutations(entries, 2):
        options = entries[name].options
        alike = options == entries[other].options and not options.column
        if alike and is_borrowed(columns[name], name, columns[other]):
            raise entries[name].place.error(
                f"it would read the column {columns[name].name!r} of {options.name}, as {other} "
                "does. Give each its `column`."
            )
    return columns


def _build(name: str, entry: Entry, column: Column, frequency: str, window: Window) -> Observed:
    """The series at the model's `frequency`, or at its own if that is lower."""
    options = entry.options
    target = FREQUENCIES.get(options.frequency or "") or coarsest({column.frequency, frequency})
    with naming(options, entry.place):
        if coarsest({target, frequency}) != target:
            raise DataError(f"its `frequency` is above the model's, which is a {UNIT[frequency]}")
        column = divided(column, options, target)
        every = pd.period_range(*column.values.index[[0, -1]].asfreq(target))
        if (periods := window.overlap(every)).empty:
            raise DataError(f"its dates, {every[0]} to {every[-1]}, are all outside the sample")
        values = convert(column, options, name, periods, Meaning.UNKNOWN)
        if values.isna().all():
            raise DataError(f"it gives no value from {periods[0]} to {periods[-1]}")
    if not options.partial and (lacking := window.shortfall(values)):
        text = "%s: %s %s. The rest of the sample counts as missing, as with `partial: true`."
        logger.warning(text, entry.place.source, name, lacking)
    first, last = values.dropna().index[[0, -1]]
    values = values.loc[None if window.start else first : None if window.end else last]
    if not options.aggregate or (target == frequency and not is_numbered(every)):
        return Observed(values)
    if options.transform == "log_growth":
        return Observed(values, "growth_of_mean" if options.aggregate.endswith("mean") else "sum")
    if options.annualized and options.aggregate in ("mean", "last"):  # a rate a model's period
        values = values * MONTHS_IN[frequency] / MONTHS_IN[target]
    return Observed(values, options.aggregate)
