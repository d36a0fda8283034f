"""Series of several frequencies side by side, and how a rare one relates to a model's variable.

A quarter's or a year's value stands in its last row, and is a weighted sum of the model's
observable in that row and those before it. A filter skips the rows in between.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.core.errors import DataError
from macrofin.data.own.dates import MONTHS_IN, UNIT
from macrofin.data.panels import is_numbered


@dataclass(frozen=True)
class Observed:
    """A series at its own frequency. `how` it combines a model's periods is a key of `weights`."""

    values: pd.Series
    how: str | None = None

    def span(self, frequency: str) -> int:
        """The model's periods in one of its own. Without dates, only its gaps can tell."""
        if is_numbered(self.values.index):
            return spacing(self.values) if self.how else 1
        return MONTHS_IN.get(frequency_of_rows(self.values), 1) // MONTHS_IN.get(frequency, 1)


def frequency_of_rows(values: pd.Series | pd.DataFrame) -> str:
    """D, M, Q or Y."""
    return str(values.index.freqstr[0])


def finest(frequencies: set[str]) -> str:
    """The most frequent of D, M, Q and Y."""
    return min(frequencies, key=lambda frequency: MONTHS_IN.get(frequency, 0))


def coarsest(frequencies: set[str]) -> str:
    """The least frequent of them."""
    return max(frequencies, key=lambda frequency: MONTHS_IN.get(frequency, 0))


def weights(how: str, rows: int) -> list[float]:
    """On the observable at t, t-1 and so on, for a series that has a value every `rows` rows.

    The log growth of a period's mean level is, to first order, a tent-shaped sum of the growth
    rates within it and the period before: (1, 2, 3, 2, 1) / 3 for the months of a quarter
    (Schorfheide, Song and Yaron's measurement equation for annual consumption).
    """
    ones = np.ones(rows)
    tent = np.convolve(ones, ones) / rows
    return {"last": ones[:1], "sum": ones, "mean": ones / rows, "growth_of_mean": tent}[
        how
    ].tolist()


def spacing(values: ArrayLike) -> int:
    """The rows from one value of a column to the next, such as 3 for quarters among months."""
    rows = np.flatnonzero(~np.isnan(np.asarray(values, dtype=float)))
    return int(np.gcd.reduce(np.diff(rows))) if len(rows) > 2 else 1


def own_frequency(values: pd.Series, declared: bool = False) -> str:
    """That of a column which has a value in one row of each quarter or year, and else its rows'.

    If it is `declared` to be less frequent than its rows, a few values are evidence enough, and
    they may be repeated in every row of their period.
    """
    seen, found = values.dropna(), frequency_of_rows(values)
    for coarser in {"M": "QY", "Q": "Y"}.get(found, ""):
        rows, periods = MONTHS_IN[coarser] // MONTHS_IN[found], seen.index.asfreq(coarser)
        groups = seen.groupby(periods)
        sparse = len(set(seen.index.asi8 % rows)) == 1
        if not declared:
            fits = sparse and len(seen) > 2
        else:
            repeated = groups.nunique().max() == 1 and groups.size().max() == rows
            fits = repeated or (sparse and (len(seen) > 1 or found == frequency_of_rows(values)))
        if not fits:
            break
        seen, found = groups.first(), coarser
    return found


def coarsened(values: pd.Series, frequency: str) -> pd.Series:
    """A column at its `own_frequency`."""
    if frequency == frequency_of_rows(values):
        return values
    seen = values.dropna()
    firsts = seen.groupby(seen.index.asfreq(frequency)).first()
    return firsts.reindex(pd.period_range(*firsts.index[[0, -1]]))


def side_by_side(series: Mapping[str, pd.Series], frequency: str | None = None) -> pd.DataFrame:
    """With a row for every period of `frequency`, by default the finest. Days stay as they are."""
    own = {frequency_of_rows(values) for values in series.values()}
    if "D" in own and own | {frequency or "D"} != {"D"}:
        raise DataError("some of the columns are daily, and some are not")
    frequency = frequency or finest(own)
    if finest(own | {frequency}) != frequency:
        raise DataError(
            f"it has a row a {UNIT[finest(own)]}, and not a {UNIT[frequency]}. To combine rows, "
            "list the series in a YAML file, each with its `aggregate`"
        )
    moved = {
        n: values.set_axis(values.index.asfreq(frequency, "end")) for n, values in series.items()
    }
    frame = pd.DataFrame(moved).sort_index()
    return frame if frequency == "D" else frame.reindex(pd.period_range(*frame.index[[0, -1]]))
