"""Histories of a solved model: what follows from a start and shocks, and random ones."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import SolutionError
from macrofin.models.diagnosis import why_no_density
from macrofin.models.dynamics import Dynamics
from macrofin.models.solution import Solution, solve
from macrofin.models.source import ModelFunction
from macrofin.models.tracing import trace
from macrofin.statespace.recursion import recur

_TRIES, _BATCH = 2000, 100


class History(NamedTuple):
    """The states before the first period, as distances from their path, and every shock.

    Leading axes, if any, hold many histories.
    """

    start: Floats  # (..., states)
    shocks: Floats  # (..., periods, shocks)


def arguments(dynamics: Dynamics, history: History) -> Floats:
    """[s[t-1]; shock[t]] in each period, (..., periods, states + shocks): what the rule takes."""
    n, rule = dynamics.states, dynamics.rule
    states = recur(history.start, history.shocks @ rule[:n, n:].T, rule[None, :n, :n].mT)
    return np.concatenate([states[..., :-1, :], history.shocks], axis=-1)


def deviations(dynamics: Dynamics, history: History, rows: Ints | slice = slice(None)) -> Floats:
    """Of the variables in these `rows` from their path, (..., periods, variables)."""
    return arguments(dynamics, history) @ dynamics.rule[rows].T


def by_source(history: History) -> History:
    """One history for each shock alone, and a last for the start. They add up to `history`."""
    alone = np.eye(history.shocks.shape[1] + 1)
    return History(alone[:, -1:] * history.start, alone[:, None, :-1] * history.shocks)


def impulse_responses(dynamics: Dynamics, horizon: int, rows: Ints | slice = slice(None)) -> Floats:
    """To one average standard deviation, by (shock, date from 0 to `horizon`, variable)."""
    sizes = np.sqrt(dynamics.variances)
    impulses = np.zeros((len(sizes), horizon + 1, len(sizes)))
    impulses[:, 0] = np.diag(sizes)
    return deviations(dynamics, History(np.zeros((len(sizes), dynamics.states)), impulses), rows)


def square_root(covariance: Floats) -> Floats:
    """Rows whose sum, each times a standard normal, has this covariance, which may be singular."""
    roots, axes = np.linalg.eigh(covariance)
    rows = np.sqrt(np.maximum(roots, 0.0))[:, None] * axes.T
    # Rounding in the large variances must not lend a spread to a variable that has none.
    sizes = np.linalg.norm(rows, axis=0)
    return rows * np.sqrt(np.maximum(np.diag(covariance), 0.0)) / np.where(sizes > 0, sizes, 1.0)


def positive_gaps(
    dynamics: Dynamics,
    periods: int,
    rng: np.random.Generator,
    first: Floats | None = None,
    tries: int = _TRIES,
    count: int = 1,
) -> Floats:
    """`count` paths of gaps on which each variance stays positive; fewer if those are too rare.

    A path is (periods + 1, processes), and starts at `first` or at zero.
    """
    level, persistence, scale, _ = dynamics.laws.T
    if not len(level):
        return np.zeros((count, periods + 1, 0))
    start = np.zeros(len(level)) if first is None else first
    found = np.empty((0, periods + 1, len(level)))
    for done in range(0, tries, _BATCH):
        shocks = scale * rng.standard_normal((min(_BATCH, tries - done), periods, len(level)))
        gaps = recur(start, shocks, np.diag(persistence)[None])
        variances = dynamics.variances + gaps[:, :-1] @ dynamics.loadings.T
        positive = (gaps > -level).all(axis=(1, 2)) & (variances >= 0).all(axis=(1, 2))
        found = np.concatenate([found, gaps[positive]])
        if len(found) >= count:
            break
    return found[:count]


def draw_histories(
    dynamics: Dynamics, gaps: Floats, rng: np.random.Generator, count: int = 1
) -> History:
    """`count` histories from the model alone, given the volatility paths."""
    means, variances = dynamics.shocks_given(gaps)
    start = rng.standard_normal((count, dynamics.states)) @ square_root(dynamics.start_covariance)
    return History(start, means + np.sqrt(variances) * rng.standard_normal((count, *means.shape)))


def draw_sample(
    solution: Solution | Dynamics, periods: int, rng: np.random.Generator, tries: int = _TRIES
) -> Floats | None:
    """All the system's variables, (periods, variables); None if the variances turn negative."""
    dynamics = (Dynamics.of(solution) if isinstance(solution, Solution) else solution).at_rest()
    if not len(gaps := positive_gaps(dynamics, periods, rng, tries=tries)):
        return None
    return dynamics.path(periods) + deviations(dynamics, draw_histories(dynamics, gaps[0], rng))[0]


def simulate(
    model: str | Path | ModelFunction,
    parameters: Mapping[str, float],
    dates: pd.PeriodIndex,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """The observables on these dates, with measurement errors, from the stationary distribution."""
    traced = trace(model, (), parameters, "the parameter {name} has no value. Give it one.")
    try:
        sample = draw_sample(solve(traced, np.empty(0)), len(dates), rng)
    except SolutionError:
        raise SolutionError(
            f"{traced.source.name}: {why_no_density(traced, np.empty(0))}"
        ) from None
    if sample is None:
        cause = "a variance turns negative on almost every path. Lower its volatility."
        raise SolutionError(f"{traced.source.name}: {cause}")
    return pd.DataFrame(sample[:, traced.observed], dates, list(traced.observables))
