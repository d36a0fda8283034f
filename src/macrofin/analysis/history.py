"""What happened in the sample, which shocks caused it, and what would have happened otherwise."""

import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

import numpy as np
import xarray as xr

from macrofin.analysis.dates import position_of
from macrofin.analysis.runs import Names, Run, listed
from macrofin.config.places import Place
from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.models.diagnosis import why_no_density
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import History, by_source, deviations
from macrofin.models.solution import solve
from macrofin.models.tracing import TracedModel, trace

START, ERRORS, OTHER = "initial state", "measurement error", "other shocks"
Groups = Mapping[str, str | Iterable[str]]
_log = logging.getLogger(__name__)


def smoothed(run: Run, variables: Names = None) -> xr.Dataset:
    """The `mean` of each variable at each date given all the data, and random `paths` around it."""
    (names, rows), dates = run.select(variables), run.dates
    mean, paths = np.zeros((len(dates), len(rows))), []
    for dynamics, (expected, drawn) in zip(run.solved, run.histories, strict=True):
        path = dynamics.path(len(dates))[:, rows]
        mean += (path + deviations(dynamics, expected, rows)) / len(run.solved)
        paths.append(path + deviations(dynamics, drawn, rows))
    by_date = ("date", "variable")
    return xr.Dataset(
        {"mean": (by_date, mean), "paths": (("path", *by_date), np.concatenate(paths))},
        {"date": dates, "variable": names},
    )


def smoothed_shocks(run: Run) -> xr.Dataset:
    """As `smoothed`, for the shocks in their own units.

    `standardized` holds the paths over each shock's average standard deviation, and `volatility`
    each draw's standard deviation at each date.
    """
    expected, drawn = zip(*run.histories, strict=True)
    sizes = [np.sqrt(np.where(d.variances > 0, d.variances, 1.0)) for d in run.solved]
    scaled = [history.shocks / size for history, size in zip(drawn, sizes, strict=True)]
    variances = [d.variances + run.gaps(i)[:-1] @ d.loadings.T for i, d in enumerate(run.solved)]
    by_date = ("date", "shock")
    return xr.Dataset(
        {
            "mean": (by_date, np.mean([history.shocks for history in expected], axis=0)),
            "paths": (("path", *by_date), np.concatenate([history.shocks for history in drawn])),
            "standardized": (("path", *by_date), np.concatenate(scaled)),
            "volatility": (("draw", *by_date), np.sqrt(variances)),
        },
        {"date": run.dates, "shock": list(run.model.shocks)},
    )


def decomposition(run: Run, variables: Names = None, groups: Groups | None = None) -> xr.DataArray:
    """Each variable's distance from its mean or trend, by `source`, date and variable.

    The sources are the shocks, or `groups` of them, and the initial state. These are posterior
    means, and add up to the smoothed distance.
    """
    names, rows = run.select(variables)
    total = sum(
        deviations(dynamics, by_source(history.expected), rows)
        for dynamics, history in zip(run.solved, run.histories, strict=True)
    )
    parts = xr.DataArray(
        total / len(run.solved),
        {"source": [*run.model.shocks, START], "date": run.dates, "variable": names},
        ("source", "date", "variable"),
    )
    if groups is None:
        return parts
    return summed(parts, "source", members(run.model.shocks, len(run.model.noisy), groups))


def members(
    every: Sequence[str], errors: int, groups: Groups, place: Place | None = None
) -> dict[str, list[str]]:
    """The shocks of each group, with further groups for the rest and for measurement errors.

    The last `errors` of `every` shock are measurement errors.
    """
    place, found = place or Place("groups"), {name: listed(own) for name, own in groups.items()}
    home: dict[str, str] = {}
    for name, shocks in found.items():
        if name in (START, ERRORS, OTHER) or not shocks:
            raise (place / name).error("a group needs a name of its own, and a shock or more.")
        for shock in shocks:
            (place / name).require_known(shock, every, "shock")
            if home.setdefault(shock, name) != name:
                raise (place / name).error(f"{shock} is already in the group {home[shock]}.")
    for i, shock in enumerate(every):
        if shock not in home:
            is_error = i >= len(every) - errors
            found.setdefault(ERRORS if is_error else OTHER, []).append(shock)
    return found


def summed(parts: xr.DataArray, by: str, groups: Mapping[str, list[str]]) -> xr.DataArray:
    """With the labels of each group added up along `by`. Labels in no group follow as they are."""
    grouped = {label for labels in groups.values() for label in labels}
    groups = {**groups, **{x: [x] for x in parts[by].values.tolist() if x not in grouped}}
    sums = [parts.sel({by: labels}).sum(by, skipna=False) for labels in groups.values()]
    return xr.concat(sums, by).assign_coords({by: list(groups)}).transpose(*parts.dims)


def counterfactual(
    run: Run,
    *,
    without: Names = None,
    parameters: Mapping[str, float] | None = None,
    start: object = None,
    variables: Names = None,
) -> xr.Dataset:
    """The `actual` and the `counterfactual` path of each variable, by draw and date.

    From the date `start`, or from the first, the shocks named in `without` are zero and the
    `parameters` take their new values, by surprise and for good. The other shocks stay as large
    as they were, in standard deviations. Both paths are expectations given the data and the draw.
    """
    (names, rows), dates, changes = run.select(variables), run.dates, dict(parameters or {})
    kept = np.ones(len(run.model.shocks))
    kept[run.shock_columns(without, "without")] = 0.0
    first = 0 if start is None else position_of(start, dates, Place("start"))
    model = changed_model(run.model, changes, Place("parameters"))
    same = [model.variables.index(run.model.variables[row]) for row in rows]
    actual, other, failed = [], [], np.empty(0)
    for draw, (old, (history, _)) in enumerate(zip(run.solved, run.histories, strict=True)):
        values = np.array([run.parameters(draw)[name] for name in model.free])
        try:
            new = Dynamics.of(solve(model, values)) if changes else old
        except SolutionError:
            failed = values
            continue
        was = old.path(len(dates)) + deviations(old, history)
        before = was[first - 1] if first else old.origin - old.growth
        if not first:
            before[: old.states] += history.start
        later = _taken_over(old, new, before, kept * history.shocks[first:], first)
        actual.append(was[:, rows])
        other.append(np.vstack([was[:first, rows], later[:, same]]))
    setting = ", ".join(f"{name} = {value:g}" for name, value in changes.items())
    if not actual:
        raise SolutionError(f"{model.source.name}, with {setting}: {why_no_density(model, failed)}")
    if lost := len(run.solved) - len(actual):
        _log.warning("With %s, %d draws have no solution, and are left out", setting, lost)
    by_draw = ("draw", "date", "variable")
    return xr.Dataset(
        {"actual": (by_draw, actual), "counterfactual": (by_draw, other)},
        {"date": dates, "variable": names},
        {"draws_without_solution": lost},
    )


def changed_model(model: TracedModel, changes: Mapping[str, float], place: Place) -> TracedModel:
    """With these parameters fixed at new values."""
    for name, value in changes.items():
        place.require_known(name, sorted(model.used), "parameter")
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise (place / name).error(f"expected a number, found {value!r}.")
    if not changes:
        return model
    free = [name for name in model.free if name not in changes]
    changed = trace(model.source, free, {**model.fixed, **changes}, estimable=False)
    if lost := set(model.declared) - set(changed.variables):
        raise place.error(f"these values leave the model without {', '.join(sorted(lost))}.")
    return changed


def _taken_over(old: Dynamics, new: Dynamics, before: Floats, shocks: Floats, first: int) -> Floats:
    """The variables under `new` from row `first` on, given their values and shocks under `old`."""
    path = new.path(first + len(shocks))[first:]
    levels = dict(zip(old.model.variables, before, strict=True))
    centres = zip(new.model.states, path[0] - new.growth, strict=False)
    start = np.array([levels.get(name, centre) - centre for name, centre in centres])
    sizes = np.sqrt(np.where(old.variances > 0, old.variances, 1.0))
    standard = dict(zip(old.model.shocks, (shocks / sizes).T, strict=True))
    same = np.column_stack([standard.get(name, np.zeros(len(path))) for name in new.model.shocks])
    return path + deviations(new, History(start, same * np.sqrt(new.variances)))
