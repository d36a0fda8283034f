"""The dates that a model's data keep: a start, an end, and dates that count as missing."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from macrofin.config.places import Place
from macrofin.config.samples import excluded_spans
from macrofin.config.specs import LATEST
from macrofin.data.own.periods import period_of
from macrofin.data.panels import is_numbered, label, periods_of

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Window:
    """An end that is None follows the data. Undated data go by their observations' numbers."""

    start: pd.Period | None
    end: pd.Period | None
    exclude: tuple[Any, ...]
    place: Place

    @classmethod
    def of(cls, sample: Any, owner: Place) -> "Window":
        """From the `sample` of `owner`, a mapping with any of `start`, `end` and `exclude`."""
        place = owner / "sample"
        if not isinstance(sample, Mapping):
            raise place.error(f"expected {{start: 1984Q1, end: 2007Q4}}, found {sample!r}.")
        for key in sample:
            place.require_known(key, ("start", "end", "exclude"), "key")
        start, end = (_period(sample.get(key), place / key) for key in ("start", "end"))
        if start and end and start.asfreq("D", "start") > end.asfreq("D", "end"):
            raise place.error(f"the start, {start}, is after the end, {end}.")
        exclude = sample.get("exclude") or []
        return cls(
            start, end, tuple(exclude if isinstance(exclude, list | tuple) else [exclude]), place
        )

    @property
    def frequency(self) -> str | None:
        """M or Q, if the ends are written as months or as quarters."""
        written = {end.freqstr[0] for end in (self.start, self.end) if end} & {"M", "Q"}
        return min(written, default=None)

    def overlap(self, periods: pd.PeriodIndex) -> pd.PeriodIndex:
        """Those of `periods` that reach into the window."""
        first, last = self._ends(periods)
        return periods[(periods >= first) & (periods <= last)]

    def shortfall(self, values: pd.Series) -> str:
        """Words for a series that starts after the stated start, or ends before the stated end."""
        first, last = self._ends(values.index)
        seen = values.dropna().index
        late = [f"starts in {seen[0]}"] if self.start and seen[0] > first else []
        early = [f"ends in {seen[-1]}"] if self.end and seen[-1] < last else []
        return " and ".join(late + early)

    def rows(self, periods: pd.PeriodIndex, lead: int) -> pd.PeriodIndex:
        """The window's rows. It must lie within `periods`, but may start `lead` rows earlier."""
        first, last = self._ends(periods)
        if periods.freqstr == "D":
            return self.overlap(periods)
        if first < periods[0] - lead or last < periods[0]:
            cause = f"{_shown(min(first, last))} is outside the data, which start in"
            raise self.place.error(f"{cause} {_shown(periods[0])}.")
        if max(first, last) > periods[-1]:
            cause = f"{_shown(max(first, last))} is outside the data, which end in"
            raise self.place.error(f"{cause} {_shown(periods[-1])}.")
        return pd.period_range(first, last)

    def excluded(self, rows: pd.PeriodIndex) -> pd.Series:
        """Whether each row holds an excluded date."""
        frequency = rows.freqstr[0].replace("D", "M")
        entries = [_padded(entry) if is_numbered(rows) else entry for entry in self.exclude]
        found = pd.Series(False, rows)
        for entry, span in excluded_spans(entries, frequency, self.place / "exclude").items():
            inside = rows.asfreq(frequency).isin(periods_of(span))
            if not inside.any():
                logger.warning(
                    "%s: the excluded %s is outside the sample.", self.place.source, entry
                )
            found |= inside
        return found

    def _ends(self, periods: pd.PeriodIndex) -> tuple[pd.Period, pd.Period]:
        first = self.start.asfreq(periods.freq, "start") if self.start else periods[0]
        return first, self.end.asfreq(periods.freq, "end") if self.end else periods[-1]


def _period(value: Any, place: Place) -> pd.Period | None:
    if value is None or (value, place.keys[-1]) == (LATEST, "end"):
        return None
    if re.fullmatch(r"\d{1,4}", text := str(value).strip()) and int(text):
        return periods_of([text])[0]
    if period := period_of(text):
        return period
    raise place.error(f"expected a date such as 1984Q1 or 1984-01, found '{value}'.")


def _padded(entry: Any) -> Any:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), str(entry))


def _shown(period: pd.Period) -> str:
    return label(period).lstrip("0")
