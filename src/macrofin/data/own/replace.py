"""Put a user's series into a panel."""

import logging
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.dates import MONTHS_IN
from macrofin.data.own.market import Converter, read_market
from macrofin.data.own.meanings import SUFFIXES, base_name
from macrofin.data.own.options import Replacement, digest
from macrofin.data.own.series import Setting, read_series
from macrofin.data.own.table import naming
from macrofin.data.samples import frequency_of

#: The name under `series` that takes a stock market's nominal returns.
MARKET = "market"

logger = logging.getLogger(__name__)


def replace_series(
    panel: pd.DataFrame,
    series: Mapping[str, Mapping[str, Any]],
    from_crsp: Converter | None = None,
) -> pd.DataFrame:
    """A copy of `panel` with the replacements of a spec's `series`. An empty entry is absent."""
    return apply_series(Setting(panel, panel), series, from_crsp)[0]


def apply_series(
    setting: Setting, series: Mapping[str, Mapping[str, Any]], from_crsp: Converter | None
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The new panel, and the file behind each column that a user's file gave.

    `market` is deflated with the user's other series, and replaces none of them.
    """
    result = setting.panel.copy()
    files: dict[str, str] = {}
    given = {name: Replacement(**entry) for name, entry in sorted(series.items()) if entry}
    for part in (part for options in given.values() for part in options.parts):
        part.fetched()
    market = given.pop(MARKET, None) if from_crsp else None
    homes = {}
    for name, options in given.items():
        joint = sum(base_name(other) == base_name(name) for other in given) > 1
        with naming(options):
            new = read_series(name, options, setting, joint)
            if new.name in files:
                raise DataError(f"it gives {new.name}, and so does {files[new.name]}")
        result[new.name], files[str(new.name)], homes[name] = new, options.name, str(new.name)
    if market and from_crsp:
        with naming(market):
            columns = read_market(market, setting, from_crsp, result)
        for name in columns.columns.difference(list(series)):
            result[name], files[name] = columns[name], market.name
    # Built-in quarters must not fill the months that a user's file leaves out.
    shorter = [
        name for name in homes if name in setting.panel and _lost(setting.panel, result, name)
    ]
    for name in _displaced(homes, series, shorter):
        if name in result and name not in files:
            result[name] = np.nan
    _check_succession(result, files, given, setting)
    for name, file in files.items():
        logger.info("%s from %s (sha256 %s)", name, file, digest(file))
    return result, files


def _family(name: str) -> list[str]:
    return [base_name(name) + suffix for suffix in ("", *SUFFIXES.values())]


def _lost(before: pd.DataFrame, after: pd.DataFrame, name: str) -> bool:
    return name == base_name(name) and bool((before[name].notna() & after[name].isna()).any())


def _displaced(
    homes: Mapping[str, str], series: Mapping[str, Mapping[str, Any]], shorter: list[str]
) -> list[str]:
    """The built-in columns that must go: a likelihood would prefer their months to quarters.

    A user's monthly or annual series, under its own name, leaves the others as they are, unless it
    is `shorter` than the built-in one.
    """
    absent = [name for name, entry in series.items() if not entry]
    names = list(absent)
    for name, home in homes.items():
        if home != name or name.endswith(SUFFIXES["Q"]) or base_name(name) in absent + shorter:
            names += _family(name)
    return names


def _check_succession(
    result: pd.DataFrame,
    files: Mapping[str, str],
    given: Mapping[str, Replacement],
    setting: Setting,
) -> None:
    """A series given at several frequencies must cover the sample at one of them."""

    def months(rows: pd.Series) -> pd.Series:
        length = MONTHS_IN[frequency_of(str(rows.name), result.index)]
        return rows[::-1].rolling(length, min_periods=1).max()[::-1] > 0

    for base in {base_name(name) for name in given}:
        family = [name for name in _family(base) if name in result]
        own = [name for name in family if name in files]
        sources = ", ".join(dict.fromkeys(files[name] for name in own))
        if len(own) > 1 and not any(o.partial for n, o in given.items() if n in family):
            needed = pd.concat([setting.needs(name) for name in own], axis=1).any(axis=1)
            covered = pd.concat([months(result[n].notna()) for n in own], axis=1).any(axis=1)
            if (needed & ~covered).any():
                raise DataError(
                    f"{sources}: no frequency of {base} covers {(needed & ~covered).idxmax()}. "
                    "Extend a file, change `sample`, or add `partial: true`."
                )
        for finer, coarser in pairwise(own):
            if not (result[coarser].notna() & ~months(result[finer].notna())).any():
                text = "%s: %s covers all its dates, so the estimation does not read %s."
                logger.warning(text, files[coarser], finer, coarser)
        if own and base not in own and base in result and result[base].notna().any():
            logger.warning(
                "%s: from %s on, the built-in %s is read instead of your %s. To drop it, add "
                "`%s: absent` to `series`.",
                *(sources, result[base].first_valid_index(), base, own[0], base),
            )
