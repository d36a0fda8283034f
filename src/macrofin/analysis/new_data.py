"""A stored posterior on new or revised data, without chains."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from macrofin.analysis.runs import Run
from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.data.model_data import read_model_data
from macrofin.data.panels import is_numbered, periods_of
from macrofin.models.file_data import in_model_units
from macrofin.models.histories import positive_gaps
from macrofin.models.smoother import Smoother

#: New chains are due if a parameter's mean would move by more posterior standard deviations...
MOST_SHIFT = 0.5
#: ...or if weighing the draws by the new data would leave less than this share of them.
LEAST_SHARE = 0.1
_LAYOUT = (
    *("block", "where", "header", "date_column", "dates"),
    *("first_date", "first_year", "decimal_mark"),
)
#: So many draws measure that shift to within a tenth of a standard deviation.
_WEIGHED = 250
_CANDIDATES = 32  # for each draw's volatility over the new periods
_log = logging.getLogger(__name__)


def with_data(
    run: Run, data: str | Path | pd.DataFrame, reading: Mapping[str, Any] | None = None
) -> Run:
    """The same draws of the parameters, with these data in place of the run's.

    The sample keeps its first date and its excluded dates. Data that start later are joined to the
    run's earlier rows. The result's `warnings` say if the posterior would move enough to need new
    chains. Volatility paths are kept, and are continued over the new periods in the data's light.
    """
    label = "the data" if isinstance(data, pd.DataFrame) else str(data)
    options = {**_lasting(run.files.get("reading") or {}, data), **(reading or {})}
    read = read_model_data(data, run.model.observables, options)
    new = in_model_units(read, run.spec.model if run.spec else run.files, data).frame
    today = _on_panel(run, _aligned(run, new, label), True)
    for warning in today.warnings[len(run.warnings) :]:
        _log.warning("%s", warning)
    return today


def earlier_round(run: Run, panel: pd.DataFrame) -> Run:
    """The run on the data of an earlier forecast from it."""
    if panel.index[0] != run.dates[0] or not panel.columns.equals(run.observed.columns):
        raise DataError("The earlier forecast has other observables, or starts on another date.")
    return _on_panel(run, panel, False)


def _on_panel(run: Run, panel: pd.DataFrame, judged: bool) -> Run:
    """For a panel that starts on the run's first date. If `judged`, the draws are weighed by it."""
    judged = judged and run.posterior is not None
    if panel.equals(run.observed):
        return run
    periods, paths = len(panel), run.volatility
    shared = min(periods, len(run.dates))
    updated = run.sharing(data=panel[:shared] if paths is not None else panel)
    if paths is not None:
        updated = updated.sharing(volatility=paths[:, :, :shared])
    later, rng = [], run.stream("volatility")
    step = 1 if paths is not None else -(-len(run.values) // _WEIGHED)
    fits = np.zeros(len(run.values[::step]))
    for i in range(len(fits) if judged or paths is not None else 0):
        draw = i * step
        smoother = updated.smoother(draw)
        fits[i] = _log_likelihood(smoother) - _log_likelihood(run.smoother(draw))
        if paths is not None and periods > shared:
            path, fit = _continued(smoother, panel.to_numpy()[shared:], rng)
            later.append(path)
            fits[i] += fit
    if later:
        updated = updated.sharing(data=panel, volatility=np.concatenate([paths, later], axis=2))
    warnings = (
        _need_of_chains(run.sharing(slice(None, None, step)), softmax(fits)) if judged else []
    )
    return updated.sharing(warnings=(*run.warnings, *warnings))


def _lasting(reading: Mapping[str, Any], data: str | Path | pd.DataFrame) -> dict[str, Any]:
    """The run's options for reading that hold for new data: not those that end the sample."""
    suffix = "" if isinstance(data, pd.DataFrame) else Path(data).suffix.lower()
    keys = {"frequency"} if suffix in (".yaml", ".yml") else {"frequency", "aggregate", "column"}
    keys |= set(_LAYOUT) if suffix not in ("", ".yaml", ".yml") else set()
    keys |= {"sheet"} if suffix.startswith((".xls", ".ods", ".zip")) else set()
    return {key: value for key, value in reading.items() if key in keys}


def _aligned(run: Run, new: pd.DataFrame, label: str) -> pd.DataFrame:
    old = run.observed
    if new.index.freqstr != old.index.freqstr or is_numbered(new.index) != is_numbered(old.index):
        raise DataError(
            f"{label}: its rows run from {new.index[0]} to {new.index[-1]}, but the run's from "
            f"{old.index[0]} to {old.index[-1]}. They need the same kind of dates."
        )
    last = new.last_valid_index()
    if last is None or last <= old.index[0]:
        raise DataError(f"{label}: it ends before the run's sample, which starts {old.index[0]}.")
    panel = new.reindex(pd.period_range(old.index[0], last))
    if (first := new.index[0]) > old.index[0]:
        _log.warning("%s starts in %s. The rows before that are the run's own.", label, first)
        panel.update(old.loc[: first - 1])
    if first > old.index[-1] + 1:
        _log.warning("Nothing is observed from %s to %s.", old.index[-1] + 1, first - 1)
    if run.spec and run.spec.sample.exclude:
        panel[panel.index.isin(periods_of(run.spec.sample.exclude))] = np.nan
    # A stored panel has ten digits, and the rest is no revision.
    before = old.reindex(panel.index)
    return panel.mask(np.isclose(panel, before, rtol=1e-9, atol=0.0), before)


def _log_likelihood(smoother: Smoother) -> float:
    return float(np.nansum(smoother.one_step().log_densities[smoother.dynamics.model.presample :]))


def _continued(past: Smoother, data: Floats, rng: np.random.Generator) -> tuple[Floats, float]:
    """One of many random continuations of volatility, chosen by how well it fits the new data.

    Also the log density of those data, which is the mean of the candidates'.
    """
    periods = len(past.gaps) - 1
    dynamics = replace(past.dynamics, origin=past.dynamics.path(periods + 1)[-1])
    candidates = positive_gaps(dynamics, len(data), rng, past.gaps[-1], count=_CANDIDATES)
    if not len(candidates):
        candidates = past.gaps[None, -1:].repeat(len(data) + 1, axis=1)
    start = past.state_before(periods)
    steps = (Smoother(dynamics, data, gaps, start).one_step() for gaps in candidates)
    fits = np.array([step.log_densities.sum() for step in steps])
    gaps = rng.choice(candidates, p=softmax(fits))
    return (gaps[1:] + dynamics.laws[:, 0]).T, float(logsumexp(fits) - np.log(len(fits)))


def _need_of_chains(run: Run, weights: Floats) -> list[str]:
    """`weights` are the importance weights that turn the draws into those under the new data."""
    spread = run.values.std(axis=0)
    shifts = (weights @ run.values - run.values.mean(axis=0)) / np.where(spread > 0, spread, np.inf)
    effective, most = 1 / (weights @ weights), int(np.abs(shifts).argmax())
    if effective < LEAST_SHARE * len(weights):  # too few to say which way it would move
        sign = f"Weighed by them, {len(weights):,} draws are worth only {effective:,.0f}"
    elif abs(shifts[most]) > MOST_SHIFT:
        name, shift = run.model.free[most], shifts[most]
        sign = f"They shift the mean of {name} by about {shift:+.1f} posterior standard deviations"
    else:
        return []
    return [
        f"The new data would move the posterior, so estimate the model again. {sign}. These "
        "results use the stored posterior as it is."
    ]
