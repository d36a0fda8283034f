"""The data of a user's model, from a table, a frame, a MATLAB file or a data.yaml."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.config.places import Place
from macrofin.core.errors import DataError
from macrofin.data.frequencies import Observed, finest, frequency_of_rows, side_by_side, weights
from macrofin.data.model_tables import read_table
from macrofin.data.named import download_record
from macrofin.data.own.dates import UNIT
from macrofin.data.own.options import FREQUENCIES, LAYOUT_KEYS, Replacement, check_keys, digest
from macrofin.data.own.table import naming
from macrofin.data.panels import is_numbered, label
from macrofin.data.recipes import Entry, Recipe, build_series, is_recipe, read_recipe
from macrofin.data.windows import Window

Series = Mapping[str, Mapping[str, Any]]

READING_KEYS = (*LAYOUT_KEYS, "column", "frequency", "aggregate", "sample")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class ModelData:
    """What a model is estimated on.

    Attributes:
        frame: a column an observable, NaN where missing. Undated rows are numbered as years from 1.
        aggregation: for a series that combines several periods of its observable, the weights on
            t, t-1 and so on.
        spans: the rows in one period of each series: 3 for quarters among months, and mostly 1.
        exclude: the rows that were made missing.
        others: the source's other columns or series.
    """

    frame: pd.DataFrame
    aggregation: Mapping[str, list[float]] = field(default_factory=dict)
    spans: Mapping[str, int] = field(default_factory=dict)
    exclude: tuple[str, ...] = ()
    others: tuple[str, ...] = ()

    @property
    def sample(self) -> dict[str, Any]:
        """As in a study's configuration."""
        ends = {"start": label(self.frame.index[0]), "end": label(self.frame.index[-1])}
        return ends | ({"exclude": list(self.exclude)} if self.exclude else {})

    def within(self, window: Window) -> "ModelData":
        """The window's rows, without each value whose period holds an excluded date."""
        frame = self.frame.reindex(window.rows(self.frame.index, max(self.spans.values()) - 1))
        excluded = window.excluded(frame.index)
        for name in frame if excluded.any() else ():
            touched = excluded.rolling(self.spans.get(name, 1), min_periods=1).max() > 0
            frame[name] = frame[name].mask(touched)
        if frame.isna().all(axis=None):
            raise DataError(f"{window.place.source}: there are no observations in the sample.")
        dates = {*self.exclude, *map(label, frame.index[excluded])}
        return replace(self, frame=frame, exclude=tuple(sorted(dates)))


def read_model_data(
    source: str | Path | pd.DataFrame,
    names: Sequence[str],
    reading: Mapping[str, Any] | None = None,
    series: Series | None = None,
    optional: bool = False,
) -> ModelData:
    """The columns `names`, in the data's own units.

    `reading` has any of `READING_KEYS`. `series` is a spec's, and replaces columns of the source.
    With `optional`, the names that the source lacks are left out.
    """
    reading, series = reading or {}, series or {}
    origin = Place("the data" if isinstance(source, pd.DataFrame) else str(source))
    check_reading(reading, origin, names)
    recipe = read_recipe(source) if is_recipe(source) else None
    own, asked = recipe.sample if recipe else {}, reading.get("sample", {})
    exclude = [date for sample in (own, asked) for date in Window.of(sample, origin).exclude]
    window = Window.of({**own, **asked, "exclude": exclude}, origin)
    frequency = FREQUENCIES.get(reading.get("frequency", ""), recipe.frequency if recipe else None)
    found: dict[str, Observed] = {}
    if recipe:
        if idle := reading.keys() - {"frequency", "sample"}:
            raise origin.error(f"`{min(idle)}` is for a table. Put it in the lines of `series`.")
        others = [name for name in recipe.series if name not in map(recipe.key_of, names)]
    else:  # If the spec replaces every column, the table still gives the frequency.
        wanted = [name for name in names if name not in series]
        found, rows, others = read_table(source, wanted or names, reading, optional or not wanted)
        found, frequency = {n: found[n] for n in wanted if n in found}, frequency or rows
    if entries := _entries(recipe, names, series, optional):
        built, frequency = build_series(entries, frequency, window)
        found |= built
    if not (found and frequency):
        listing = f" It has {', '.join(others)}." if others else ""
        raise DataError(f"{origin.source}: it has none of {', '.join(names)}.{listing}")
    with naming(Replacement(origin.source)):
        data = _combined(found, frequency, origin.source)
    frame = data.frame.reindex(columns=[name for name in names if name in found or not optional])
    return replace(data, frame=frame, others=tuple(others)).within(window)


def check_reading(reading: Mapping[str, Any], place: Place, names: Sequence[str]) -> None:
    """Refuse an unknown key or value, and an option for a name that is not among `names`."""
    for key, value in reading.items():
        place.require_known(key, READING_KEYS, "reading option")
        if key == "sample":
            Window.of(value, place)
        elif key not in ("column", "aggregate"):
            check_keys({key: value}, place)
        elif not isinstance(value, Mapping):
            raise (place / key).error(f"expected {{OBSERVABLE: ...}}, found {value!r}.")
        else:
            for name, choice in value.items():
                (place / key).require_known(name, names, "observable")
                check_keys({key: choice}, place)


def data_parts(
    source: str | Path, names: Sequence[str], series: Series | None = None
) -> list[Replacement]:
    """An entry for each file behind the data, the source itself first."""
    recipe = read_recipe(source) if is_recipe(source) else None
    entries = _entries(recipe, names, series or {}, optional=True).values()
    parts = [Replacement(str(source)), *(part for e in entries for part in e.options.parts)]
    return list({part.path: part for part in parts}.values())


def data_files(
    source: str | Path, names: Sequence[str], series: Series | None = None
) -> list[Path]:
    """Every file behind the data. A named series that is not there yet is downloaded."""
    return [part.fetched() for part in data_parts(source, names, series)]


def data_digest(source: str | Path, names: Sequence[str], series: Series | None = None) -> str:
    """A hash of the content of `data_files`; for one file, its SHA-256."""
    first, *others = map(digest, data_files(source, names, series))
    return hashlib.sha256(" ".join([first, *others]).encode()).hexdigest() if others else first


def refresh(source: str | Path) -> None:
    """Download a data.yaml's named series anew. A file that was placed by hand stays."""
    names = list(read_recipe(source).series) if is_recipe(source) else []
    named = [part for part in data_parts(source, names) if part.source]
    if not named:
        logger.warning("%s names no provider's series, so there is nothing to refresh.", source)
    for part in (part for part in named if part.path.is_file()):
        if download_record(part.path, digest(part.path)):
            part.fetched(again=True)
        else:
            logger.warning("%s was placed by hand, and stays. Remove it to download it.", part.path)


def _entries(
    recipe: Recipe | None, names: Sequence[str], series: Series, optional: bool
) -> dict[str, Entry]:
    """Those that `names` need. A spec's go before the recipe's, and an empty one is absent."""
    own = Recipe(Place("the spec"), series)
    for name in series:
        (own.place / "series").require_known(name, names, "observable")
    entries = {name: own.entry(name) for name in names if series.get(name)}
    if recipe is None:
        return entries
    for name in (name for name in names if name not in series):
        if key := recipe.key_of(name):
            entries[name] = recipe.entry(key)
        elif not optional:
            known = ", ".join(recipe.series)
            raise DataError(
                f"{recipe.place.source}: there is no column {name!r} under `series`, only {known}."
            )
    return entries


def _combined(found: Mapping[str, Observed], frequency: str, source: str) -> ModelData:
    if len({is_numbered(observed.values.index) for observed in found.values()}) > 1:
        raise DataError("some of the series have dates, and some not. Give those a `first_date`")
    frame = side_by_side({name: observed.values for name, observed in found.items()}, frequency)
    spans, aggregation = {}, {}
    for name, observed in found.items():
        spans[name], own = observed.span(frequency), frequency_of_rows(observed.values)
        if observed.how and spans[name] == 1:
            raise DataError(
                f"{name} is as frequent as the rows, so there is nothing for `aggregate` to "
                "combine. If the model's period is shorter than a row, set `frequency`"
            )
        if observed.how not in (None, "last"):
            aggregation[name] = weights(str(observed.how), spans[name])
        elif not observed.how and finest({own, frequency}) != own:
            logger.warning(
                "%s: %s has a value a %s, which is matched with the observable in its last %s. "
                "If it is a sum or a mean, say so with `aggregate`. If the model's period is a "
                "%s, say so with `frequency`.",
                *(source, name, UNIT[own], UNIT[frequency], UNIT[own]),
            )
    return ModelData(frame, aggregation, spans)
