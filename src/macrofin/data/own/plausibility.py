"""Hold a user's series against the built-in one: its size, its sign and its timing."""

import logging

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.meanings import Meaning, meaning_of
from macrofin.data.own.options import Replacement
from macrofin.data.own.table import Column

#: Values within this factor of the built-in series' size raise no doubt.
_SAME_SIZE = 2.5
#: Beyond this factor they may be rates a year, which are 12 or 4 times as large.
_DOUBTFUL_SIZE = {"M": 5.0, "Q": _SAME_SIZE, "Y": _SAME_SIZE}
#: With `units`, a larger factor than this is a mistake.
_WRONG_SIZE = 25.0
_FROM_LEVELS = ("log", "log_growth")
_FEWEST_PAIRS = 24

logger = logging.getLogger(__name__)


def check_size(
    series: pd.Series, built_in: pd.Series, column: Column, options: Replacement
) -> None:
    """Tell percent from decimals by the built-in series, and refuse where that fails.

    Both series have only their values, at their own frequency.
    """
    sized = options.units or options.scale or column.percent_signs
    stated = bool(sized or options.transform in _FROM_LEVELS)
    largest = column.at(column.values.abs().idxmax())
    question = "Add `units: percent` or `units: decimal`, and `annualized: true` for rates a year"
    if not (built_in != 0).any():
        if not stated:
            raise DataError(f"{largest} is ambiguous: it may be percent or decimal. {question}")
        return
    ratio = _size_ratio(series, built_in)
    if 1 / _SAME_SIZE <= ratio <= _SAME_SIZE:
        return
    size = f"the values are {ratio:.3g} times the size of the built-in {series.name}"
    doubtful = _DOUBTFUL_SIZE[series.index.freqstr[0]]
    if not stated and not 1 / doubtful <= ratio <= doubtful:
        raise DataError(f"{largest} is ambiguous, percent or decimal: {size}. {question}")
    if not 1 / _WRONG_SIZE <= ratio <= _WRONG_SIZE:
        raise DataError(f"{largest} is the largest, and {size}. Check `units` and `transform`")
    if ratio > doubtful and options.annualized is None and options.transform not in _FROM_LEVELS:
        raise DataError(
            f"{largest} is ambiguous, a rate a year or not: {size}. "
            "Add `annualized: true` or `annualized: false`"
        )
    logger.warning("%s: %s.", options.path, size)


def check_shape(series: pd.Series, built_in: pd.Series, options: Replacement) -> None:
    """Refuse a level of the wrong sign. Warn of another mean, a mirror image or shifted dates."""
    name = str(series.name)
    ours = built_in.reindex(series.index).dropna()
    usual = ours if len(ours) >= _FEWEST_PAIRS else built_in
    means = f"its mean is {series.mean():.3g}, and that of the built-in {name} {usual.mean():.3g}"
    opposed = series.mean() * usual.mean() < 0
    if opposed and meaning_of(name) is Meaning.LEVEL and abs(usual.mean()) > 5 * usual.std():
        raise DataError(f"{means}. The sign is wrong: a ratio may be upside down")

    def correlation(lead: int) -> float:
        pairs = pd.concat([series, ours.set_axis(ours.index - lead)], axis=1).dropna()
        if len(pairs) < _FEWEST_PAIRS or (pairs.std() < 1e-12).any():
            return 0.0
        return float(pairs.rank().corr().iloc[0, 1])  # of ranks, which no outlier can hide

    same, lead = correlation(0), max((-1, 1), key=correlation)
    clear = all(abs(s.mean()) > 0.5 * s.std() for s in (series, usual))
    if same < -0.6:
        doubt = f"its correlation with the built-in {name} is {same:.2f}. Check its sign"
    elif opposed and clear:
        doubt = f"{means}. Check its sign"
    elif abs(series.mean() - usual.mean()) > 3 * usual.std():
        doubt = f"{means}. Check that it measures the same thing"
    elif correlation(lead) > 0.7 and 1 - correlation(lead) < (1 - same) / 3:
        doubt = (
            f"its correlation with the built-in {name} is {same:.2f}, but {correlation(lead):.2f} "
            f"if it is dated one period {'later' if lead > 0 else 'earlier'}. Check its dates"
        )
    else:
        return
    logger.warning("%s: %s.", options.path, doubt)


def _size_ratio(series: pd.Series, built_in: pd.Series) -> float:
    """Of root mean squares on the same dates; else of mean sizes, which a crisis moves less."""
    both = series.index.intersection(built_in.index)
    if len(both) >= 0.75 * len(series) and built_in[both].any():
        return float(np.sqrt((series[both] ** 2).sum() / (built_in[both] ** 2).sum()))
    return float(series.abs().mean() / built_in.abs().mean())
