"""The calendar of a run's data: dates that a user names, and those on which a series is due."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macrofin.config.places import Place
from macrofin.core.errors import ConfigError
from macrofin.data.frequencies import spacing
from macrofin.data.panels import is_numbered

_PERIODS = {"M": ("month", 12), "Q": ("quarter", 4), "Y": ("year", 1)}
MOST_PERIODS_AHEAD = 400


def period_name(dates: pd.PeriodIndex | None) -> str:
    """A month, a quarter or a year; a period where the data do not say."""
    return (
        _PERIODS[dates.freqstr[0]][0] if dates is not None and periods_per_year(dates) else "period"
    )


def periods_per_year(dates: pd.PeriodIndex | None) -> int | None:
    if dates is None or is_numbered(dates) or dates.freqstr[0] not in _PERIODS:
        return None
    return _PERIODS[dates.freqstr[0]][1]


def period_of(date: object, dates: pd.PeriodIndex, place: Place, edge: str = "start") -> pd.Period:
    """A date in the frequency of `dates`. A year stands for the period at its `edge`."""
    try:
        if is_numbered(dates):
            return dates[0] + (int(str(date)) - dates[0].year)
        period = (date if isinstance(date, pd.Period) else pd.Period(str(date))).asfreq(
            dates.freq, edge
        )
    except (ValueError, AttributeError):
        raise place.error(f"'{date}' is not a date such as {dates[-1]}.") from None
    return period


def position_of(date: object, dates: pd.PeriodIndex, place: Place) -> int:
    """The row of a date, which must lie in the sample."""
    if (period := period_of(date, dates, place)) not in dates:
        raise place.error(f"{date} is outside the data, {dates[0]} to {dates[-1]}.")
    return int(dates.get_loc(period))


def check_horizon(horizon: int) -> None:
    if not (isinstance(horizon, int | np.integer) and 1 <= horizon <= MOST_PERIODS_AHEAD):
        raise ConfigError(f"The horizon must be from 1 to {MOST_PERIODS_AHEAD}, not {horizon}.")


def extended(data: pd.DataFrame, horizon: int) -> pd.DataFrame:
    """With `horizon` empty rows at the end."""
    return data.reindex(pd.period_range(data.index[0], periods=len(data) + horizon, name="date"))


def due(data: pd.DataFrame) -> pd.DataFrame:
    """Whether each cell is a release still to come: after its series' last, and on its calendar."""
    rows, found = np.arange(len(data)), {}
    for name, column in data.items():
        last = rows[column.notna()].max(initial=-1)
        found[name] = (rows > last) & ((rows - last) % spacing(column.to_numpy()) == 0)
    return pd.DataFrame(found, data.index)


def ragged_edge(data: pd.DataFrame) -> int:
    """The first row that awaits a release. A series that ended over a year ago awaits none."""
    earliest = max(len(data) - (periods_per_year(data.index) or 4), len(data) // 2)
    return earliest + int(np.r_[due(data).any(axis=1).to_numpy()[earliest:], True].argmax())


def window(ends: Mapping[str, str], dates: pd.PeriodIndex, place: Place) -> slice:
    """From the `start` to the `end` that a user named, either of which may be absent."""
    first, last = (
        period_of(ends[edge], dates, place / edge, edge) if edge in ends else default
        for edge, default in (("start", dates[0]), ("end", dates[-1]))
    )
    if max(first, dates[0]) >= min(last, dates[-1]):
        raise place.error(f"these leave under two periods of the data, {dates[0]} to {dates[-1]}.")
    return slice(max(first, dates[0]), min(last, dates[-1]))
