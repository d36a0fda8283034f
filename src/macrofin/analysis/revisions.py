"""Why a forecast changed: by the data that came in, and by the shocks that they revealed.

Under one draw the forecast's mean is linear in the data. A release moves it by its surprise times
a weight (Bańbura and Modugno 2014), so the parts add up to the change.
"""

from collections import defaultdict

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.analysis.dates import check_horizon, extended, ragged_edge
from macrofin.analysis.history import START
from macrofin.analysis.runs import Names, Run
from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.models.histories import History, by_source, deviations
from macrofin.models.smoother import Smoother

#: Beyond this many new values, those of one series count as one release.
_MOST_RELEASES = 10


def revision(previous: Run, run: Run, horizon: int = 20, variables: Names = None) -> xr.Dataset:
    """The `previous` and the `current` mean of the unconditional forecast, by date and variable.

    Their difference is split twice: `by_release`, into revisions and new values of each series,
    and `by_shock`. `actual` and `expected` give each new value, and its forecast from the revised
    earlier data. The two runs share their draws, as after `with_data`.
    """
    check_horizon(horizon)
    if not np.array_equal(previous.values, run.values) or previous.dates[0] != run.dates[0]:
        raise ConfigError("The two runs must differ in their data only. Use `with_data`.")
    names, rows = run.select(variables)
    frame = extended(run.observed, max(horizon, len(previous.dates) - len(run.dates)))
    new, old = frame.to_numpy(), previous.observed.reindex(frame.index).to_numpy()
    kept = np.where(np.isnan(new), np.nan, old)
    arrived, changes = np.isnan(old) & ~np.isnan(new), np.nan_to_num(new - kept)
    revised = {
        f"revised {name}": changes * (frame.columns == name)
        for name in frame.columns[changes.any(axis=0)]
    }
    released, causes = _releases(frame, arrived), []
    if not np.array_equal(kept, old, equal_nan=True):
        causes.append("withdrawn data")
    if run.model.processes:
        causes.append("volatility")
    shown, observed = slice(ragged_edge(run.observed), len(run.dates) + horizon), run.model.observed

    sums: dict[str, Floats] = defaultdict(float)  # type: ignore[arg-type]
    for draw, dynamics in enumerate(run.solved):
        gaps, path = _expected_gaps(run, draw, len(new)), dynamics.path(len(new))
        before = Smoother(dynamics, old, _expected_gaps(previous, draw, len(new)))
        between = Smoother(dynamics, kept, gaps) if causes else before
        was = before.expected()
        now = between.expected() if causes else was
        parts = [_alone(_minus(now, was))] if causes else []
        if revised:
            parts.append(between.explaining(np.array(list(revised.values()))))
            now = _plus(now, parts[-1])
        expected = path[:, observed] + deviations(dynamics, now, observed)
        if released:
            after, surprises = Smoother(dynamics, new, gaps), np.nan_to_num(new - expected)
            parts.append(after.explaining(np.array(list(released.values())) * surprises))
            now = _plus(now, parts[-1])
        histories = [_alone(was), *parts, by_source(_minus(now, was))]
        together = History(*map(np.concatenate, zip(*histories, strict=True)))
        sums["effects"] += deviations(dynamics, together, rows)[:, shown] / len(run.solved)
        sums["path"] += path[shown, rows] / len(run.solved)
        sums["expected"] += expected.T[arrived.T] / len(run.solved)

    releases = [*([" and ".join(causes)] if causes else []), *revised, *released]
    first, by_release, by_shock = np.split(sums["effects"], [1, 1 + len(releases)])
    series, periods = np.nonzero(arrived.T)
    by_date = ("date", "variable")
    return xr.Dataset(
        {
            "previous": (by_date, sums["path"] + first[0]),
            "current": (by_date, sums["path"] + first[0] + by_shock.sum(axis=0)),
            "by_release": (("release", *by_date), by_release),
            "by_shock": (("source", *by_date), by_shock),
            "actual": ("value", new[periods, series]),
            "expected": ("value", sums["expected"]),
        },
        {
            "date": frame.index[shown],
            "variable": names,
            "release": np.array(releases, dtype=str),
            "source": [*run.model.shocks, START],
            "series": ("value", np.array(frame.columns[series], dtype=str)),
            "period": ("value", np.array(frame.index[periods].astype(str), dtype=str)),
        },
    )


def _releases(frame: pd.DataFrame, arrived: np.ndarray) -> dict[str, np.ndarray]:
    """The cells of each release."""
    found: dict[str, np.ndarray] = {}
    for column, period in zip(*np.nonzero(arrived.T), strict=True):
        name = f"new {frame.columns[column]}"
        label = f"{name}, {frame.index[period]}" if arrived.sum() <= _MOST_RELEASES else name
        found.setdefault(label, np.zeros(arrived.shape, dtype=bool))[period, column] = True
    return found


def _expected_gaps(run: Run, draw: int, periods: int) -> Floats:
    """A draw's volatility paths, and after the data their expected decay."""
    gaps = run.gaps(draw)
    ahead = np.arange(1, periods + 2 - len(gaps))[:, None]
    return np.vstack([gaps, gaps[-1] * run.solved[draw].laws[:, 1] ** ahead])


def _alone(history: History) -> History:
    return History(history.start[None], history.shocks[None])


def _minus(history: History, other: History) -> History:
    return History(history.start - other.start, history.shocks - other.shocks)


def _plus(history: History, many: History) -> History:
    return History(history.start + many.start.sum(axis=0), history.shocks + many.shocks.sum(axis=0))
