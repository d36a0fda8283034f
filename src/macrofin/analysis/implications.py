"""All that a run implies, summed up over its draws: the file from which its exhibits are drawn."""

import json
import logging
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.analysis import history, second_moments
from macrofin.analysis.dates import check_horizon
from macrofin.analysis.forecasts import forecast
from macrofin.analysis.presentation import Presentation
from macrofin.analysis.prices import asset_prices
from macrofin.analysis.runs import Run
from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.data.frequencies import spacing
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import read_posterior
from macrofin.inference.storage import read_groups, write_groups
from macrofin.models.histories import draw_sample
from macrofin.models.specs import labels_of, traced_spec

BANDS = {"q05": 0.05, "median": 0.5, "q95": 0.95}
STATISTICS = ("mean", "sd", "autocorrelation")
#: The file's name beside a report that was written outside the workflow.
STANDALONE = "implications.nc"
#: The group "model" is what `read_implications` gives. The others are "forecast", "prices",
#: "counterfactuals" and, in a forecast round, "revision".
Groups = dict[str, xr.Dataset]
#: The variables are taken in parts whose draws hold about this many numbers.
_NUMBERS_AT_ONCE = 10_000_000
_KIND = "implications"
_log = logging.getLogger(__name__)


def write_implications(
    spec: Spec,
    panel: Path,
    destination: Path,
    settings: Mapping[str, int],
    exhibits: Mapping[str, Any] | None,
    reading: Mapping[str, Any],
    seed: int,
    draft: bool,
    posterior: Path | list[Path],
) -> None:
    """The workflow's job. A spec that fixes every parameter has no `posterior`."""
    if min(settings.values()) < 1:
        raise ConfigError(f"{spec.study}: settings.simulation needs numbers above zero.")
    rest = {"exhibits": exhibits or {}, "files": {"reading": reading}, "draft": draft}
    run = run_of(spec, panel, posterior or None, settings["draws"], seed, **rest)  # type: ignore[arg-type]
    groups = implications(run, settings["horizon"])
    store(destination, groups, notes_on(run, groups))


def run_of(
    spec: Spec, panel: Path, posterior: Path | None, draws: int, seed: int, **rest: Any
) -> Run:
    """From a job's files."""
    model, data = traced_spec(spec)[0], read_panel(panel)
    if posterior:
        return Run.of(model, read_posterior(posterior), data, draws, **rest)
    return Run.calibrated(model, (), data, spec.study, spec, seed=seed, **rest)


def read_implications(path: str | Path) -> xr.Dataset:
    """Read results/<study>/implications/<spec>.nc. Its values are in the model's own units.

    `series` are the model's variables, and each column of the data as `observed NAME`.
    """
    return read_groups(path, _KIND)[0][_KIND]


def observed(array: xr.DataArray) -> xr.DataArray:
    """The `series` that are columns of the data, under the columns' names."""
    own = [str(name) for name in array["series"].values if name.startswith("observed ")]
    return array.sel(series=own).assign_coords(series=[n.removeprefix("observed ") for n in own])


def store(path: Path, groups: Groups, notes: Mapping[str, Any]) -> None:
    named = {_KIND if key == "model" else key: data.drop_attrs() for key, data in groups.items()}
    write_groups(path, _KIND, named, {"notes": json.dumps(notes, default=str)})


def read_stored(path: Path) -> tuple[Groups, dict[str, Any]]:
    """What `store` wrote. A file of version 0.1 has no notes."""
    groups, attributes = read_groups(path, _KIND)
    groups["model"] = groups.pop(_KIND)
    return groups, json.loads(attributes.get("notes", "{}"))


def notes_on(run: Run, groups: Groups) -> dict[str, Any]:
    """What the exhibits and a later forecast need to know of the run, as plain values."""
    warnings = [text for data in groups.values() for text in data.attrs.get("warnings", ())]
    return {
        "name": run.name,
        "spec": run.spec and run.spec.to_dict(),
        "draws": len(run.values),
        "variables": len(run.model.declared),
        "stochastic_volatility": bool(run.model.processes),
        "draft": run.draft,
        "files": dict(run.files),
        "exhibits": dict(run.exhibits),
        "labels": dict(labels_of(run.model)),
        "warnings": [*run.warnings, *warnings],
    }


def outline(run: Run, arrays: Mapping[str, xr.DataArray] | None = None) -> xr.Dataset:
    """The run's names and data, with these arrays by `series` in place of `variable`."""
    model = run.model
    kept = {*model.declared, *model.variables[model.observed]}
    series = {name: run.names[row] for row, name in enumerate(model.variables) if name in kept}
    found = xr.Dataset(
        arrays,
        {
            "observable": np.array(model.observables, dtype=str),
            "shock": list(model.shocks),
            "structural": list(model.shocks[: len(model.shocks) - len(model.noisy)]),
            "order": list(run.rows),
        },
    )
    found = found if arrays else found.assign_coords(variable=list(run.rows))
    found = found.reindex(variable=list(series.values())).rename(variable="series")
    found = found.assign_coords(series=list(series), name=("series", list(series.values())))
    if run.data is None:
        return found
    found = found.rename(date="period") if "date" in found.dims else found
    data = xr.DataArray(run.data, {"period": run.dates.rename("period")}, ("period", "observable"))
    return found.assign(data=data.assign_coords(observable=found["observable"]))


def implications(run: Run, horizon: int = 20) -> Groups:
    """`horizon` is that of the responses and the forecasts."""
    check_horizon(horizon)
    look, groups, arrays = Presentation.of(run.exhibits), {}, _of_parameters(run, horizon)
    if run.data is not None:
        predicted = groups["forecast"] = forecast(run, horizon).drop_vars("paths")
        future = predicted[["q05", "q50", "q95"]].isel(date=slice(-horizon, None))
        future = future.rename(date="future")
        arrays["forecasts"] = future.to_array("band").assign_coords(band=list(BANDS))
        arrays |= _given_data(run) | _predictive_statistics(run)
        if look.counterfactuals:
            groups["counterfactuals"] = _counterfactuals(run, look.counterfactuals)
    if look.prices:
        prices = asset_prices(run, **look.prices)
        wide = [name for name, x in prices.items() if {"maturity", "date"} & {*x.dims}]
        groups["prices"] = prices.assign({name: bands(prices[name]) for name in wide})
    return {"model": outline(run, arrays), **groups}


def bands(draws: xr.DataArray) -> xr.DataArray:
    """The median and the 90% interval along the first dimension."""
    template = draws[0].drop_vars([draws.dims[0]], errors="ignore")
    points = np.quantile(draws.values, list(BANDS.values()), axis=0)
    return template.expand_dims(band=list(BANDS)).copy(data=points)


def statistics(sample: Floats, lags: list[int], changes: np.ndarray) -> Floats:
    """For each column a row of `STATISTICS`, from the entries that are not NaN.

    A column has a value every `lags` rows. Where `changes` is true, its changes are described.
    """
    found = []
    for column, lag, is_change in zip(sample.T, lags, changes, strict=True):
        x = column[lag:] - column[:-lag] if is_change else column
        with np.errstate(all="ignore"):
            count = np.count_nonzero(~np.isnan(x))
            gaps = x - (mean := np.nansum(x) / count)
            squares, products = np.nansum(gaps**2), gaps[lag:] * gaps[:-lag]
            lagged = np.nan if np.isnan(products).all() else np.nansum(products) / squares
            found.append([mean, np.sqrt(squares / (count - 1)) if count else np.nan, lagged])
    return np.array(found)


def _in_parts(run: Run, each: int, compute: Callable[[list[str]], xr.DataArray]) -> xr.DataArray:
    """For all variables, of which one takes `each` numbers."""
    names, step = list(run.rows), max(1, _NUMBERS_AT_ONCE // each)
    return xr.concat([compute(names[i : i + step]) for i in range(0, len(names), step)], "variable")


def _of_parameters(run: Run, horizon: int) -> dict[str, xr.DataArray]:
    (names, rows), model = run.select(None), run.model
    size, ahead = len(run.solved) * len(model.shocks), sorted({1, min(4, horizon), horizon})
    moments = second_moments.moments(run)
    risk = xr.DataArray(
        [dynamics.risk[rows] for dynamics in run.solved],
        {"variable": names, "shock": list(model.shocks)},
        ("draw", "variable", "shock"),
    )
    rule = xr.DataArray(
        sum(dynamics.rule[rows] for dynamics in run.solved) / len(run.solved),
        {"variable": names, "argument": [*(f"{name}.lag" for name in model.states), *model.shocks]},
    )

    def shares(part: list[str]) -> xr.DataArray:
        return second_moments.variance_shares(run, ahead, part).mean("draw", skipna=False)

    return {
        "rule": rule,
        **{str(name): values.mean("draw", skipna=False) for name, values in moments.items()},
        "correlation": second_moments.correlations(run),
        "responses": _in_parts(
            run, size * horizon, lambda part: bands(second_moments.responses(run, horizon, part))
        ),
        "variance_shares": _in_parts(run, 4 * size, shares),
        "risk": bands(risk),
        "total_risk": bands(risk.sum("shock")),
    }


def _given_data(run: Run) -> dict[str, xr.DataArray]:
    size, shocks = len(run.solved) * run.repeats * len(run.dates), history.smoothed_shocks(run)
    return {
        "smoothed": _in_parts(run, size, lambda part: bands(history.smoothed(run, part)["paths"])),
        "shocks": bands(shocks["standardized"]),
        "volatility": bands(shocks["volatility"]),
        "contributions": history.decomposition(run),
    }


def _predictive_statistics(run: Run) -> dict[str, xr.DataArray]:
    """Of samples with the data's gaps. A trending series counts by its changes."""
    data, observed, rng = run.observed.to_numpy(), run.model.observed, run.stream("predictive")
    changes = ~run.solved[0].stationary[observed] | (run.solved[0].growth[observed] != 0)
    lags, samples = [spacing(column) for column in data.T], []
    for dynamics in run.solved * run.repeats:
        sample = draw_sample(dynamics, len(data), rng)
        samples.append(data * np.nan if sample is None else sample[:, observed] + 0 * data)
    if lost := int(np.isnan(samples).all(axis=(1, 2)).sum()):
        _log.warning("%d draws give no predictive sample: a variance turns negative", lost)
    labels = {"observable": list(run.model.observables), "statistic": list(STATISTICS)}
    predicted = [statistics(sample, lags, changes) for sample in samples]
    return {
        "predicted": xr.DataArray(predicted, labels, ("draw", *labels)),
        "actual": xr.DataArray(statistics(data, lags, changes), labels),
        "by_changes": xr.DataArray(changes, {"observable": labels["observable"]}),
    }


def _counterfactuals(run: Run, cases: Mapping[str, Mapping[str, Any]]) -> xr.Dataset:
    found = [history.counterfactual(run, **case) for case in cases.values()]
    paths = xr.concat([bands(one["counterfactual"]) for one in found], pd.Index(cases, name="case"))
    warnings = [
        f"In the counterfactual {name}, {lost} draws have no solution, and are left out."
        for name, one in zip(cases, found, strict=True)
        if (lost := one.attrs["draws_without_solution"])
    ]
    actual = bands(found[0]["actual"]).sel(band="median", drop=True)
    return xr.Dataset({"actual": actual, "paths": paths}, attrs={"warnings": warnings})
