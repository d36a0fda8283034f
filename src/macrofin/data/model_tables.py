"""A model's observables in one table: a file, or a frame, which is read like a file."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.frequencies import Observed, coarsened, finest, frequency_of_rows, own_frequency
from macrofin.data.own.columns import named_columns
from macrofin.data.own.dates import UNIT
from macrofin.data.own.formats import frame_grid
from macrofin.data.own.numbers import MISSING_NUMBERS
from macrofin.data.own.options import FREQUENCIES, LAYOUT_KEYS, Replacement
from macrofin.data.own.table import Table, naming
from macrofin.data.panels import is_numbered, numbered

#: An option in a message, with or without a value.
_OPTION = re.compile(rf"`({'|'.join(LAYOUT_KEYS)}|column|frequency)(?:: ([^`]+))?`")
_DATE_FAULT = re.compile("no column of dates was found|repeats the year")
_YEARS = range(1600, 2200)

logger = logging.getLogger(__name__)


def read_table(
    source: str | Path | pd.DataFrame,
    names: Sequence[str],
    reading: Mapping[str, Any],
    optional: bool,
) -> tuple[dict[str, Observed], str | None, list[str]]:
    """The series by name, the frequency of the table's rows, and its other columns."""
    layout = {key: value for key, value in reading.items() if key in LAYOUT_KEYS}
    headers = {name: reading.get("column", {}).get(name, name) for name in names}
    frame = (
        _with_named_dates(_without_counter(source)) if isinstance(source, pd.DataFrame) else None
    )
    options = Replacement(str(source) if frame is None else "the data", **layout)
    try:
        with naming(options):
            if frame is not None and not layout and _is_tidy(frame, list(headers.values())):
                rows = (
                    frame.index if isinstance(frame.index, pd.PeriodIndex) else numbered(len(frame))
                )
                columns = {n: frame[h].astype(float).set_axis(rows) for n, h in headers.items()}
                others = [str(header) for header in frame if header not in headers.values()]
            else:
                grid = None if frame is None else frame_grid(frame)
                table = Table(options, list(headers.values()), grid)
                found = named_columns(table, headers, options, optional)
                columns = {name: column.values for name, column in found.items()}
                others = table.others(column.name for column in found.values())
            if "frequency" in reading:
                wanted = FREQUENCIES[reading["frequency"]]
                columns = {name: _redated(values, wanted) for name, values in columns.items()}
    except DataError as error:
        message, undate = str(error), "add `dates: none`" if frame is None else "drop its index"
        if _DATE_FAULT.search(message):
            message += f" If its rows are simply periods in order, {undate}."
        raise DataError(_with_flag(message) if frame is None else message) from error
    series = {name: Observed(values) for name, values in columns.items()}
    for name, how in reading.get("aggregate", {}).items():
        if name in columns:
            own = own_frequency(columns[name], declared=True)
            stated = FREQUENCIES.get(reading.get("frequency", ""))
            apart = stated not in (None, frequency_of_rows(columns[name]))
            series[name] = Observed(columns[name] if apart else coarsened(columns[name], own), how)
    for name, values in columns.items() if frame is None else ():
        if not series[name].how:
            _mention_rare(name, values, options.name)
    frequencies = set(map(frequency_of_rows, columns.values()))
    return series, finest(frequencies) if frequencies else None, others


def _mention_rare(name: str, values: pd.Series, source: str) -> None:
    """FRED dates a quarter by its first month, so a value's row need not be the one meant."""
    if (own := own_frequency(values)) != (rows := frequency_of_rows(values)):
        logger.warning(
            "%s: %s has a value a %s, which is matched with the observable in that row's %s. "
            "If it stands for the whole %s, add --aggregate %s=sum, mean, last or growth_of_mean.",
            *(source, name, UNIT[own], UNIT[rows], UNIT[own], name),
        )


def _without_counter(frame: pd.DataFrame) -> pd.DataFrame:
    """An index that only counts, as in a slice of a long simulation or by the hour, is dropped."""
    index = frame.index
    if isinstance(index, pd.RangeIndex) and index.step == 1:
        counts = not (index.start in _YEARS and index.stop - 1 in _YEARS)
    else:  # 2min and 6h are steps within a day.
        counts = bool(re.fullmatch(r"\d*(h|min|s)", getattr(index, "freqstr", None) or ""))
    return frame.reset_index(drop=True) if counts else frame


def _with_named_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """An unnamed index of years and their quarters or months gets the names that a file has."""
    if list(frame.index.names) != [None, None]:
        return frame
    years, parts = (set(frame.index.get_level_values(level)) for level in range(2))
    if not all(year in _YEARS for year in years) or not parts <= set(range(1, 13)):
        return frame
    return frame.rename_axis(["year", "quarter" if max(parts, default=0) <= 4 else "month"])


def _is_tidy(frame: pd.DataFrame, headers: list[str]) -> bool:
    """Whether reading its cells one by one, which is slow in a loop, could change nothing."""
    index = frame.index
    if frame.empty or not frame.columns.is_unique or not set(headers) <= set(frame.columns):
        return False
    if isinstance(index, pd.PeriodIndex):
        usual = index.freqstr in ("M", "Q-DEC", "Y-DEC") and not index.hasnans
        in_order = usual and bool((np.diff(index.asi8) == 1).all())
    else:
        in_order = index.equals(pd.RangeIndex(len(frame))) and set(frame.columns) == set(headers)
    if not in_order or any(frame[header].dtype.kind not in "fiu" for header in headers):
        return False
    values = frame[headers].to_numpy(dtype=float, na_value=np.nan)
    return not (np.isinf(values).any() or np.isin(values, list(MISSING_NUMBERS)).any())


def _redated(values: pd.Series, frequency: str) -> pd.Series:
    """A lone date such as 2008-01-01 may stand for a month, a quarter or a year."""
    if is_numbered(values.index):
        raise DataError("it has no dates, so `frequency` needs a `first_date` too")
    lone = len(values) == 1 and frequency_of_rows(values) == "M"
    return values.set_axis(values.index.asfreq(frequency)) if lone else values


def _with_flag(message: str) -> str:
    """Messages name an option as YAML has it. Add how the commands take it."""
    flags = dict.fromkeys(_flag(key, value) for key, value in _OPTION.findall(message))
    return f"{message} In a command, that is {' or '.join(flags)}." if flags else message


def _flag(key: str, value: str) -> str:
    pairs = {"where": "HEADER=VALUE", "column": "OBSERVABLE=HEADER", "date_column": "HEADER"}
    value = pairs.get(key, value.strip("[]").replace(", ", ","))
    return f"--{key.replace('_', '-')} {value}".strip()
