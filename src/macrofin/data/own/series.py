"""One of a user's series, on the dates of the panel's column that it replaces."""

from dataclasses import dataclass

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.conversion import convert, preference
from macrofin.data.own.dates import MONTHS_IN
from macrofin.data.own.meanings import SUFFIXES, base_name, meaning_of
from macrofin.data.own.options import Replacement
from macrofin.data.own.plausibility import check_shape, check_size
from macrofin.data.own.ratios import divided
from macrofin.data.own.table import Column, Table
from macrofin.data.samples import frequency_of, is_excluded


@dataclass(frozen=True)
class Setting:
    """What a user's series goes into.

    Attributes:
        panel: the built-in series on the sample; NaN for a sample that needs none of them.
        reference: built-in series of any dates, for comparison where `panel` has no values.
        exclude: dates that no file need cover.
    """

    panel: pd.DataFrame
    reference: pd.DataFrame
    exclude: tuple[str, ...] = ()

    @property
    def stands_alone(self) -> bool:
        """Whether the panel has no built-in series at its own frequency."""
        return bool(self.panel[[n for n in self.panel if n == base_name(n)]].isna().all(axis=None))

    def needs(self, name: str) -> pd.Series:
        """Whether each of the panel's rows must get a value of `name`."""
        index, frequency = self.panel.index, frequency_of(name, self.panel.index)
        if name not in self.panel:
            return pd.Series(False, index)
        needed = self.panel[name].notna()
        if self.stands_alone:
            needed = pd.Series(index.asfreq(frequency).asfreq(index.freq, "end") == index, index)
            annual = self.panel.get(base_name(name) + SUFFIXES["Y"])
            if annual is not None and annual.notna().any():  # It stands in for the early years.
                needed &= index >= self.reference[name].first_valid_index()
        return needed & ~is_excluded(index, frequency, self.exclude)

    def built_in(self, name: str) -> pd.Series:
        """The built-in values of `name`, at its own frequency."""
        sources = (frame[name].dropna() for frame in (self.panel, self.reference) if name in frame)
        values = next((s for s in sources if len(s)), pd.Series(index=self.panel.index[:0]))
        return values.set_axis(values.index.asfreq(frequency_of(name, self.panel.index)))


def read_series(name: str, options: Replacement, setting: Setting, joint: bool) -> pd.Series:
    """The series on the panel's rows. A quarter's or a year's value stands in its last month.

    It is named for the column that takes it: `name`, or that of a lower frequency, if the file
    has no other. If it is `joint` with others, it need not reach the ends of the sample.
    """
    if options.column_ex_dividends:
        raise DataError("only `market` takes `column_ex_dividends`")
    index = setting.panel.index
    target = frequency_of(name, index)
    column = Table(options).column(
        options.column, options.fred or name, preference(target, options)
    )
    if column.name.lower() in ("vwretd", "vwretx"):
        raise DataError(
            f"{column.name} is a nominal return from CRSP, and {name} is not. Give the export as "
            "the series `market`, in a study that has it, or convert the column yourself"
        )
    if MONTHS_IN.get(column.frequency, 0) > MONTHS_IN[target]:
        if name + SUFFIXES[column.frequency] in setting.panel:
            name, target = name + SUFFIXES[column.frequency], column.frequency
        elif name not in setting.panel:
            target = column.frequency

    periods = index.asfreq(target).unique()
    column = divided(column, options, target)
    values = convert(column, options, name, periods, meaning_of(name)).rename(name)
    series = values.set_axis(periods.asfreq(index.freq, "end")).reindex(index)
    lacking = setting.needs(name) & series.isna() & (not options.partial)
    if joint:
        lacking &= series.ffill().notna() & series.bfill().notna()
    if lacking.any() or series.isna().all():
        growth = options.transform == "log_growth"
        ends = options.aggregate == "last" or (growth and options.aggregate == "sum")
        period = lacking.idxmax() if lacking.any() else index[0]
        raise first_missing(column, period.asfreq(target), int(growth), ends)

    kept = values[~is_excluded(periods, target, setting.exclude)].dropna()
    if len(kept):
        check_size(kept, setting.built_in(name), column, options)
        check_shape(kept, setting.built_in(name), options)
    return series


def first_missing(
    column: Column, period: pd.Period, lags: int = 0, only_ends: bool = False
) -> DataError:
    """The error for the first of the file's periods that `period` needs and does not find."""
    needed, own = pd.period_range(period - lags, period), column.frequency
    if own == "D":
        return DataError(f"its daily rows do not cover {' to '.join(map(str, needed))}")
    every = pd.period_range(needed[0].asfreq(own, "start"), period.asfreq(own, "end"))
    found = column.values.reindex(needed.asfreq(own, "end") if only_ends else every)
    return column.missing(found.isna().idxmax())
