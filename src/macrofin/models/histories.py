"""Histories of a solved model: simulated ones, and draws of the one that made the data."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.models.diagnosis import why_no_density
from macrofin.models.solution import Solution, solve
from macrofin.models.source import ModelFunction
from macrofin.models.state_space import Likelihood, Shocks, shocks_given, system_of
from macrofin.models.tracing import trace
from macrofin.statespace.dense_kalman import DenseFilter

_TRIES, _BATCH = 2000, 100


class History(NamedTuple):
    """The states before the first period, as deviations from their means, and every shock."""

    start: Floats
    shocks: Floats  # (periods, shocks)


def deviations(solution: Solution, start: Floats, shocks: Floats) -> Floats:
    """Of the system's variables from their means, (..., periods, variables), for many histories."""
    n = len(solution.model.states)
    paths, state, on_states = shocks @ solution.rule[:, n:].T, start, solution.rule[:, :n].T.copy()
    for period in np.moveaxis(paths, -2, 0):
        period += state @ on_states
        state = period[..., :n]
    return paths


def impulse_responses(solution: Solution, horizon: int) -> Floats:
    """To one average standard deviation, by (shock, date from 0 to `horizon`, variable)."""
    sizes = np.sqrt(solution.coefficients.variances)
    impulses = np.zeros((len(sizes), horizon + 1, len(sizes)))
    impulses[:, 0] = np.diag(sizes)
    return deviations(solution, np.zeros((len(sizes), len(solution.model.states))), impulses)


def positive_gaps(
    solution: Solution,
    periods: int,
    rng: np.random.Generator,
    first: Floats | None = None,
    tries: int = _TRIES,
) -> Floats | None:
    """Gaps for `shocks_given` on which each variance stays positive; None if that is too rare."""
    c = solution.coefficients
    level, persistence, scale, _ = c.laws.T
    if not len(level):
        return np.zeros((periods + 1, 0))
    for done in range(0, tries, _BATCH):
        gaps = scale * rng.standard_normal((periods + 1, min(_BATCH, tries - done), len(level)))
        gaps[0] = 0.0 if first is None else first
        for t in range(periods):
            gaps[t + 1] += persistence * gaps[t]
        variances = c.variances + gaps[:-1] @ c.loadings.T
        positive = (gaps > -level).all(axis=(0, 2)) & (variances >= 0).all(axis=(0, 2))
        if positive.any():
            return gaps[:, positive.argmax()]
    return None


def draw_history(shocks: Shocks, rng: np.random.Generator) -> History:
    """From the model alone, given the volatility paths."""
    roots, axes = np.linalg.eigh(shocks.initial_covariance)
    start = axes @ (np.sqrt(np.maximum(roots, 0.0)) * rng.standard_normal(len(roots)))
    noise = np.sqrt(shocks.variances) * rng.standard_normal(shocks.variances.shape)
    return History(start, shocks.means + noise)


def smoothed_history(
    likelihood: Likelihood, solution: Solution, gaps: Floats, rng: np.random.Generator | None
) -> History:
    """A draw given the data (Durbin and Koopman 2002), or their mean if there is no generator."""
    shocks, observed = shocks_given(solution, gaps), solution.model.observed
    n = observed.start
    history = History(np.zeros(n), shocks.means) if rng is None else draw_history(shocks, rng)
    made = solution.mean[observed] + deviations(solution, *history)[:, observed]
    system = system_of(solution, 0 * shocks.means, *shocks[1:])
    kalman = DenseFilter(len(made), n, made.shape[1])
    if not np.isfinite(kalman.log_likelihood(system, likelihood.data - made)):
        raise SolutionError("the data have no density at these parameters")
    pulled = kalman.gradient().intercepts @ system.loadings[0]
    return History(
        history.start + shocks.initial_covariance @ pulled[0, :n],
        history.shocks + shocks.variances * pulled[:, n:],
    )


def draw_sample(
    solution: Solution, periods: int, rng: np.random.Generator, tries: int = _TRIES
) -> Floats | None:
    """All the system's variables, (periods, variables); None if the variances turn negative."""
    if (gaps := positive_gaps(solution, periods, rng, tries=tries)) is None:
        return None
    return solution.mean + deviations(solution, *draw_history(shocks_given(solution, gaps), rng))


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
