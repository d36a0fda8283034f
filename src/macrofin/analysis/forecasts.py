"""Forecasts from a run's data, free or conditional on given future values.

Under one draw and one path of volatility, every future value is a linear function of independent
standard normals: those behind the last state, and the shocks. Data at the ragged edge and the
user's conditions are linear restrictions on them (Waggoner and Zha 1999). So each draw's forecast
is normal and exact, and the forecast is their mixture.
"""

import logging
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.analysis.conditions import Given, implausibility, read_conditions
from macrofin.analysis.dates import check_horizon, due, extended, ragged_edge
from macrofin.analysis.mixtures import mixture_quantile
from macrofin.analysis.runs import Names, Run
from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import History, arguments, positive_gaps, square_root

QUANTILES = {"q05": 0.05, "q16": 0.16, "q50": 0.5, "q84": 0.84, "q95": 0.95}
#: A restriction that the shocks move by less than this share of its variable's spread is immovable.
_IMMOVABLE = 1e-8
_log = logging.getLogger(__name__)


class Cells(NamedTuple):
    """Values of the solution's `rows` in some `periods` of the forecast's window."""

    periods: Ints
    rows: Ints
    values: Floats


class Normal(NamedTuple):
    """The rule's arguments in each period of the window: `mean` plus standard normals @ `root`."""

    dynamics: Dynamics
    path: Floats  # (periods, variables)
    mean: Floats  # (periods, states + shocks)
    root: Floats  # (normals, periods, states + shocks)

    def means(self, rows: Ints) -> Floats:
        """Of these variables."""
        return self.path[:, rows] + self.mean @ self.dynamics.rule[rows].T

    def moments(self, rows: Ints) -> tuple[Floats, Floats]:
        """The `mean` and `root` of these variables."""
        rule = self.dynamics.rule[rows].T
        root = self.root.reshape(-1, len(rule)) @ rule
        return self.means(rows), root.reshape(*self.root.shape[:2], len(rows))

    def given(
        self, cells: Cells, movable: np.ndarray | bool = True
    ) -> tuple["Normal", Floats, int]:
        """With the least change in the `movable` normals that meets the cells.

        Also the mean of that change, and the position of a cell that cannot be met, or -1.
        """
        rule = self.dynamics.rule[cells.rows]
        effects = np.einsum("kca,ca->kc", self.root[:, cells.periods], rule)
        expected = self.path[cells.periods, cells.rows] + (self.mean[cells.periods] * rule).sum(1)
        # Each variable's spread at the window's end sets its scale, since it may have none before.
        spread = np.linalg.norm(effects, axis=0) + np.linalg.norm(self.root[:, -1] @ rule.T, axis=0)
        scale = np.where(spread > 0, spread, 1.0)
        effects, gaps = effects / scale, (cells.values - expected) / scale
        left, sizes, right = np.linalg.svd(effects * np.reshape(movable, (-1, 1)), False)
        moves = left * np.where(sizes > _IMMOVABLE, 1 / np.maximum(sizes, _IMMOVABLE), 0.0) @ right
        change, flat = moves @ gaps, self.root.reshape(len(self.root), -1)
        missed = np.abs(gaps - change @ effects) / (1 + np.abs(gaps).max())
        missed += np.linalg.norm(effects - effects @ (moves.T @ effects), axis=0)
        found = self._replace(
            mean=self.mean + (change @ flat).reshape(self.mean.shape),
            root=(flat - effects @ (moves.T @ flat)).reshape(self.root.shape),
        )
        return found, change, int(np.argmax(missed > 1e-5)) if missed.max() > 1e-5 else -1


def forecast(
    run: Run,
    horizon: int = 20,
    *,
    given: Given | None = None,
    by: Names = None,
    variables: Names = None,
) -> xr.Dataset:
    """The `mean`, `sd` and quantiles `q05` to `q95` by date and variable, and random `paths`.

    The dates start at the ragged edge. `due` marks the cells that are forecasts: not those that
    the data hold, nor the months between the releases of a quarterly series.

    `given` holds future values of any variables: a data file, a frame, or {variable: {date: x}}.
    All shocks and the last state share in meeting them, unless `by` names the shocks that do.
    The result then also has `given`, the `unconditional` mean, the mean `shocks` that it takes, in
    standard deviations, and any doubt about them in `attrs["warnings"]`.
    """
    check_horizon(horizon)
    (names, rows), chosen = run.select(variables), run.shock_columns(by, "by")
    if by is not None and (given is None or not chosen):
        raise ConfigError("`by` names the shocks that meet the conditions, so it needs both.")
    wanted = None if given is None else read_conditions(run, given)
    if wanted is not None:
        horizon = max(horizon, wanted.index[-1][0].ordinal - run.dates[-1].ordinal)
    data = extended(run.observed, horizon)
    pending = due(data)
    edge = ragged_edge(run.observed)
    if wanted is not None:
        edge = min(edge, data.index.get_loc(wanted.index[0][0]))
    dates, past = data.index[edge:], len(run.dates) - edge
    known = _cells(run, data.iloc[edge:].stack().dropna(), dates)
    conditions = None if wanted is None else _cells(run, wanted, dates)

    rng, found = run.stream("forecast"), {key: [] for key in _KEPT}  # type: ignore[var-annotated]
    for draw in range(len(run.solved)):
        for normal in _futures(run, draw, edge, horizon, rng, conditions is not None):
            normal = normal.given(known)[0] if len(known.values) else normal
            if conditions is not None:
                free, n = normal, normal.dynamics.states
                movable = _movable(normal, chosen, past) if chosen else True
                normal, change, missed = normal.given(conditions, movable)
                if missed >= 0:
                    raise _unmet(run, wanted.index[missed], chosen)  # type: ignore[union-attr]
                found["unconditional"].append(free.means(rows))
                found["shocks"].append(change[n:].reshape(len(dates), -1))
                found["distances"].append(change @ change)
            mean, root = normal.moments(rows)
            count = 1 if run.model.processes else run.repeats
            found["mean"].append(mean)
            found["sd"].append(np.sqrt(np.einsum("kti,kti->ti", root, root)))
            found["paths"].extend(mean + np.tensordot(rng.normal(size=(count, len(root))), root, 1))
    if not found["mean"]:
        raise SolutionError("A variance turns negative on almost every future path.")

    future = pd.Series(np.arange(len(dates)) >= past, dates)
    result = _mixture(
        found, pd.DataFrame({name: pending.get(name, future) for name in names}, dates)
    )
    return result if wanted is None else _with_conditions(result, found, wanted, run)


_KEPT = ("mean", "sd", "paths", "unconditional", "shocks", "distances")


def forecast_table(forecast: xr.Dataset) -> pd.DataFrame:
    """The rows of forecast.csv: `mean`, `q05`, `q50` and `q95` by date and variable."""
    table = forecast[["mean", "q05", "q50", "q95", "due"]].to_dataframe(["date", "variable"])
    return table[table.pop("due")]


def _cells(run: Run, values: pd.Series, dates: pd.PeriodIndex) -> Cells:
    periods = [dates.get_loc(date) for date, _ in values.index]
    rows = [run.rows[name] for _, name in values.index]
    return Cells(np.array(periods, dtype=int), np.array(rows, dtype=int), values.to_numpy(float))


def _futures(
    run: Run, draw: int, edge: int, horizon: int, rng: np.random.Generator, conditional: bool
) -> list[Normal]:
    """One for each future path of volatility, given the data before the edge.

    Conditions must be able to move the volatility processes too. So under conditions a path sets
    the variances only, and the processes' own shocks stay unknown like any other.
    """
    dynamics, gaps, found = run.solved[draw], run.gaps(draw), []
    state, covariance = run.smoother(draw).state_before(edge)
    (n, m), own = (dynamics.states, len(dynamics.variances)), run.model.process_shocks
    count, path = run.repeats if len(own) else 1, dynamics.path(len(run.dates) + horizon)[edge:]
    for later in positive_gaps(dynamics, horizon, rng, gaps[-1], count=count):
        means, variances = dynamics.shocks_given(np.vstack([gaps[edge:], later[1:]]))
        if conditional:
            means[-horizon:, own], variances[-horizon:, own] = 0.0, dynamics.variances[own]
        starts = np.vstack([square_root(covariance), np.zeros((means.size, n))])
        shocks = np.vstack([np.zeros((n, means.size)), np.diag(np.sqrt(variances).ravel())])
        root = arguments(dynamics, History(starts, shocks.reshape(-1, len(means), m)))
        found.append(Normal(dynamics, path, arguments(dynamics, History(state, means)), root))
    return found


def _movable(normal: Normal, chosen: list[int], past: int) -> np.ndarray:
    """Which of the normals are the chosen shocks, after the data's last period."""
    shocks = np.zeros((len(normal.mean), len(normal.dynamics.variances)), dtype=bool)
    shocks[past:, chosen] = True
    return np.r_[np.zeros(normal.dynamics.states, dtype=bool), shocks.ravel()]


def _unmet(run: Run, cell: tuple[pd.Period, str], chosen: list[int]) -> ConfigError:
    (date, name), shocks = cell, ", ".join(run.model.shocks[column] for column in chosen)
    return ConfigError(
        f"No values of {shocks or 'the shocks'} can meet the condition on {name} in {date}: they "
        f"do not move it by then, or the other conditions already settle it. Drop a condition"
        f"{', or name more shocks' if chosen else ''}."
    )


def _mixture(found: dict[str, list], shown: pd.DataFrame) -> xr.Dataset:
    means, sds = (np.reshape(found[key], (len(found[key]), -1)) for key in ("mean", "sd"))
    cells = {"mean": means.mean(axis=0), "sd": np.sqrt((sds**2).mean(axis=0) + means.var(axis=0))}
    cells |= {key: mixture_quantile(means, sds, point) for key, point in QUANTILES.items()}
    by_date = ("date", "variable")
    return xr.Dataset(
        {key: (by_date, values.reshape(shown.shape)) for key, values in cells.items()}
        | {"due": (by_date, shown.to_numpy()), "paths": (("path", *by_date), found["paths"])},
        {"date": shown.index, "variable": list(shown.columns)},
        {"warnings": []},
    )


def _with_conditions(
    result: xr.Dataset, found: dict[str, list], wanted: pd.Series, run: Run
) -> xr.Dataset:
    dates, by_date = result.indexes["date"], ("date", "variable")
    shocks = pd.DataFrame(np.mean(found["shocks"], axis=0), dates, list(run.model.shocks))
    warnings = implausibility(np.array(found["distances"]), len(wanted), shocks)
    for warning in warnings:
        _log.warning("%s", warning)
    given = wanted.unstack().reindex(index=dates, columns=result.indexes["variable"])
    return result.assign(
        given=(by_date, given.to_numpy()),
        due=result["due"] | given.notna().to_numpy(),
        unconditional=(by_date, np.mean(found["unconditional"], axis=0)),
        shocks=xr.DataArray(shocks, dims=("date", "shock")),
    ).assign_attrs(warnings=warnings)
