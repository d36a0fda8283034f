"""The future values on which a forecast is conditioned: read them, and judge what they take."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import stats

from macrofin.analysis.dates import MOST_PERIODS_AHEAD, due, period_of
from macrofin.analysis.runs import Run
from macrofin.config.places import Place
from macrofin.core.arrays import Floats
from macrofin.data.frequencies import spacing
from macrofin.data.model_data import read_model_data
from macrofin.data.panels import is_numbered

Given: TypeAlias = str | Path | pd.DataFrame | Mapping[str, Mapping[Any, float]]
#: Conditions are implausible if shocks as large as they take are rarer than this.
_RARE = 0.01


def read_conditions(run: Run, given: Given) -> pd.Series:
    """The values by (date, variable), in order of date."""
    place = Place(str(given) if isinstance(given, str | Path) else "given")
    cells: dict[tuple[pd.Period, str], float] = {}
    pending = due(run.observed)
    for name, column in _columns(run, given, place).items():
        place.require_known(name, run.rows, "variable")
        for date, value in column.items():
            if pd.isna(value):
                continue
            if not (isinstance(value, int | float | np.number) and np.isfinite(value)):
                raise (place / name).error(f"the value for {date} is not a finite number.")
            period = _period(run, name, date, place / name)
            awaited = name in pending and period in pending.index and pending.loc[period, name]
            if period <= run.dates[-1] and not awaited:
                raise (place / name).error(
                    f"{period} is in the past: the data run to {run.dates[-1]}. Give later dates "
                    "only, and put what has been observed in the data."
                )
            if period > run.dates[-1] + MOST_PERIODS_AHEAD:
                raise (place / name).error(f"{period} is over {MOST_PERIODS_AHEAD} periods ahead.")
            if cells.setdefault((period, name), float(value)) != value:
                raise (place / name).error(f"{period} has two values.")
    if not cells:
        raise place.error("it holds no value to condition on.")
    return pd.Series(cells).sort_index()


def _columns(run: Run, given: Given, place: Place) -> Mapping[str, Any]:
    if isinstance(given, Mapping):
        for name, column in given.items():
            if not isinstance(column, Mapping | pd.Series):
                raise (place / name).error(
                    f"expected values by date: {{{run.dates[-1] + 1}: ...}}."
                )
        return given
    if isinstance(given, pd.DataFrame) and isinstance(given.index, pd.PeriodIndex):
        return given
    found = read_model_data(given, list(run.rows), optional=True)
    for name in found.others:
        place.require_known(name, run.rows, "variable")
    frame = found.frame
    if is_numbered(frame.index) and frame.index[0].year == 1:  # undated: from the next period on
        return frame.set_axis(pd.period_range(run.dates[-1] + 1, periods=len(frame)))
    return frame


def _period(run: Run, name: str, date: Any, place: Place) -> pd.Period:
    """A quarter or a year may stand for its last period only where the data's series does so."""
    first, last = (period_of(date, run.dates, place, edge) for edge in ("start", "end"))
    own = spacing(run.observed[name].to_numpy()) if name in run.observed else 1
    if last.ordinal - first.ordinal + 1 not in (1, own):
        raise place.error(f"{date} spans several of the data's periods. Date it like {last}.")
    return last


def implausibility(distances: Floats, conditions: int, shocks: pd.DataFrame) -> list[str]:
    """A warning, if one is due. `distances` are each draw's sums of squared standard shocks.

    Under the model such a sum is chi-squared, with a degree of freedom for each condition.
    """
    chance = float(stats.chi2.sf(distances, conditions).mean())
    if chance >= _RARE:
        return []
    date, shock = shocks.abs().stack().idxmax()
    often = f"{chance:.1%}" if chance >= 0.001 else "less than 0.1%"
    return [
        f"The conditions are implausible under this model: shocks as large as they take have a "
        f"probability of {often}. The largest is {shock} in {date}, at "
        f"{shocks.loc[date, shock]:.1f} standard deviations."
    ]
