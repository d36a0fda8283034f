"""Reports outside the workflow: of a calibration or any other run, and of a forecast round."""

import logging
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from macrofin.analysis import history
from macrofin.analysis.conditions import Given
from macrofin.analysis.exhibits.catalogue import (
    EXHIBITS,
    FIGURE,
    TABLE,
    Entry,
    applicable,
    check_presentation,
)
from macrofin.analysis.exhibits.jobs import write_exhibit, write_opening
from macrofin.analysis.exhibits.outlook import forecast_variables
from macrofin.analysis.exhibits.view import View
from macrofin.analysis.forecasts import forecast, forecast_table
from macrofin.analysis.implications import (
    STANDALONE,
    implications,
    notes_on,
    outline,
    read_stored,
    store,
)
from macrofin.analysis.presentation import Presentation, Settings, place_of, read_exhibits
from macrofin.analysis.revisions import revision
from macrofin.analysis.runs import Names, Run, listed
from macrofin.core.errors import ConfigError, DataError
from macrofin.core.files import write_text
from macrofin.report.markup import literal
from macrofin.report.standalone import standalone_report
from macrofin.report.table_files import csv_text
from macrofin.report.tables import Table

#: All that a round found, with its data: what a later round is compared with.
ROUND = "forecast.nc"
_ROUND = {
    "forecasts": EXHIBITS["forecasts"],
    "needed_shocks": Entry("The shocks that the conditions take", (TABLE, FIGURE), "given"),
    "new_data": Entry("The new data, and what was expected", (TABLE,), "released"),
    "change_by_release": Entry("What changed, by data release", (TABLE, FIGURE), "changed"),
    "change_by_shock": Entry("What changed, by shock", (TABLE, FIGURE), "changed"),
    "forecast_values": EXHIBITS["forecast_values"],
}
#: A fan chart's estimate of the past needs no more draws.
_SMOOTHED_DRAWS = 100
_log = logging.getLogger(__name__)


def write_report(
    run: Run,
    folder: str | Path,
    exhibits: Settings = None,
    *,
    horizon: int = 20,
    extra: Mapping[str, Table] | None = None,
) -> Path:
    """Write a run's tables, figures and report into `folder`, and return the report's path.

    `exhibits` is a YAML file or a mapping, in place of the run's own settings for them. `horizon`
    is that of the responses and forecasts. `extra` tables stand first.
    """
    run, folder = _shown_as(run, exhibits), _writable(run, folder)
    groups, look = implications(run, horizon), Presentation.of(run.exhibits)
    if run.data is None and (
        idle := [key for key in ("dates", "counterfactuals") if getattr(look, key)]
    ):
        _log.warning("Without data, the exhibits have no use for %s.", " and ".join(idle))
    view = View(groups, notes_on(run, groups), run.posterior)
    entries = applicable(run.model, look, run.data is not None, run.posterior is not None)
    _write(folder, view, entries, extra or {})
    # Only a calibration can be read back from this file alone.
    store(folder / STANDALONE, groups, {**view.notes, **({"spec": None} if run.posterior else {})})
    return folder / "report.html"


def write_forecast(
    run: Run,
    folder: str | Path,
    horizon: int = 20,
    *,
    given: Given | None = None,
    by: Names = None,
    previous: Run | None = None,
    exhibits: Settings = None,
) -> xr.Dataset:
    """Write forecast.csv, tables, figures and a report into `folder`, and return the forecast.

    The other arguments are those of `forecast`. The report explains the change since `previous`,
    which is the same run on earlier data.
    """
    run, folder = _shown_as(run, exhibits), _writable(run, folder)
    found = forecast(run, horizon, given=given, by=by)
    groups = {"model": outline(run), "forecast": found.drop_vars("paths")}
    notes = notes_on(run, groups) | {"by": [] if by is None else listed(by)}
    names = forecast_variables(View(groups, notes))
    if hidden := [name for name in names if name not in run.observed]:
        few = run.sharing(slice(None, None, -(-len(run.values) // _SMOOTHED_DRAWS)))
        smoothed = history.smoothed(few, hidden)["mean"].expand_dims(band=["median"])
        groups["model"] = outline(run, {"smoothed": smoothed})
    features = {"": True, "data": True, "given": given is not None}
    if previous is not None and not previous.observed.equals(run.observed):
        ahead = found.indexes["date"][-1].ordinal - run.dates[-1].ordinal
        groups["revision"] = revision(previous, run, ahead, names)
        features |= {"changed": True, "released": groups["revision"].sizes["value"] > 0}
    entries = {name: entry for name, entry in _ROUND.items() if features.get(entry.needs)}
    _write(folder, View(groups, notes, run.posterior), entries, {})
    store(folder / ROUND, groups, notes)
    return found


def data_of_round(folder: str | Path) -> pd.DataFrame:
    """The data from which the forecast in `folder` was made."""
    if not (path := Path(folder).expanduser() / ROUND).is_file():
        raise DataError(f"{folder} holds no forecast. Name the --out of `macrofin forecast`.")
    return read_stored(path)[0]["model"]["data"].to_pandas().rename_axis(index=None, columns=None)


def _shown_as(run: Run, exhibits: Settings) -> Run:
    if exhibits is not None:
        run = run.sharing(exhibits=read_exhibits(exhibits))
    dates = None if run.data is None else run.dates
    check_presentation(Presentation.of(run.exhibits), run.model, place_of(exhibits), dates)
    return run


def _writable(run: Run, folder: str | Path) -> Path:
    """A stored run is never written into, though its folder may get a new one."""
    folder = Path(folder).expanduser()
    if folder.is_file():
        raise ConfigError(f"{folder} is a file. Name a folder for the report.")
    here = folder.resolve()
    stored = run.folder.resolve() if run.folder else None
    parts = [stored / part for part in ("results", "figures", "tables", "work")] if stored else []
    holds_chains = any(here.glob("*/posterior/*.nc")) and run.posterior is not None
    if here == stored or holds_chains or any(here.is_relative_to(part) for part in parts):
        raise ConfigError(
            f"{folder} holds the stored run, which stays as it is. Name a new folder."
        )
    return folder


def _write(
    folder: Path, view: View, entries: Mapping[str, Entry], extra: Mapping[str, Table]
) -> None:
    name, title = view.notes["name"], view.look.title
    if view.posterior and not view.posterior.converged:
        doubt = f"NOT CONVERGED: {'; '.join(view.posterior.shortfalls)}. Trust none of this yet."
        view.notes = {**view.notes, "warnings": [doubt, *view.notes["warnings"]]}
    with standalone_report(folder, name=name, title=title, draft=view.notes["draft"]) as out:
        write_opening(out, view)
        for remark in view.posterior.remarks if view.posterior else ():
            out.summary(literal(remark))
        for key, table in extra.items():
            out.table(key, table)
        for key, entry in entries.items():
            for kind in entry.kinds:
                write_exhibit(out, view, kind, key, key, entry.title)
    for key in (EXHIBITS | _ROUND).keys() - entries.keys():  # what an earlier call left
        for path in (*folder.glob(f"tables/{key}.*"), *folder.glob(f"figures/{key}.*")):
            path.unlink()
    if "forecast" in view.groups:
        table = forecast_table(view.groups["forecast"])
        rows = ([str(date).lstrip("0"), key, *x] for (date, key), *x in table.itertuples())
        write_text(folder / "forecast.csv", csv_text([["date", "variable", *table], *rows]))
