"""A column divided by the series under its `per`, before any transformation."""

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.frequencies import coarsest
from macrofin.data.own.conversion import convert, levels, preference
from macrofin.data.own.meanings import Meaning
from macrofin.data.own.options import Replacement
from macrofin.data.own.table import Column, Table, naming
from macrofin.data.panels import is_numbered


def divided(column: Column, options: Replacement, target: str) -> Column:
    """Row by row, if both have the same rows and `per` has no `aggregate`. Otherwise each is
    first brought to the frequency `target` by its own `aggregate`."""
    if (per := options.divisor) is None:
        return column
    common = coarsest({column.frequency, target})
    with naming(per):
        below = Table(per, [per.column or "value"]).column(per.column, "", preference(common, per))
        below = divided(below.at_own_frequency(), per, common)
        if is_numbered(below.values.index) != is_numbered(column.values.index):
            raise DataError("only one of the two series has dates. Give the other `first_date`")
        if below.frequency == column.frequency != "D" and not per.aggregate:
            common = column.frequency
        periods = pd.period_range(*column.values.index[[0, -1]].asfreq(common))
        divisor = convert(below, per, "`per`", periods, Meaning.UNKNOWN)
        if (divisor == 0).any():
            raise DataError(f"it is zero in {(divisor == 0).idxmax()}, and cannot divide")
    ratio = levels(column, options, common).reindex(periods) / divisor
    sign = "%" * column.percent_signs
    rows = pd.Series([f"the ratio in {period}" for period in periods], periods)
    texts = ratio.map(lambda x: "" if pd.isna(x) else f"{x:g}{sign}")
    return Column(f"{column.name} over {below.name}", ratio, rows, texts)
