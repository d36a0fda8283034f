"""The data of a model's file. A .mod file names its own, chooses rows and may transform them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from macrofin.core.errors import ConfigError, DataError
from macrofin.data.model_data import ModelData, Series, read_model_data
from macrofin.data.panels import label
from macrofin.data.recipes import is_recipe
from macrofin.models.files import ModelFile, refuse_idle
from macrofin.models.observations import model_data
from macrofin.models.source import NO_VALUE

if TYPE_CHECKING:
    from macrofin.models.readers.dynare import ModFile
    from macrofin.models.tracing import TracedModel

Data: TypeAlias = str | Path | pd.DataFrame


class Located(NamedTuple):
    """Where the data are and how to read them, with the model's own choices filled in."""

    source: Data
    reading: dict[str, Any]
    names: list[str]
    model: str
    read: "ModFile | None"
    notices: list[str]


class Observed(NamedTuple):
    """A model with its data. `facts` are as `read_sample` gives them."""

    model: "TracedModel"
    data: ModelData
    facts: dict[str, Any]
    located: Located


def observe(
    file: ModelFile,
    parameters: Mapping[str, float],
    data: Data | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Observed:
    """The model at these parameters, and its data."""
    located = locate(file, (), parameters, NO_VALUE, data, reading)
    found, facts = read_sample(located)
    model = file.trace((), parameters, facts=facts)
    refuse_idle(model.source, parameters, model.used)
    return Observed(model, found, facts, located)


def locate(
    file: ModelFile,
    free: Sequence[str],
    fixed: Mapping[str, float],
    remedy: str,
    data: Data | None,
    reading: Mapping[str, Any] | None,
) -> Located:
    """`data` and `reading` go before what a .mod file says."""
    reading, read = dict(reading or {}), file.read(fixed)
    if read is None or read.estimation is None:
        model = file.trace(free, fixed, remedy)
        if data is None:
            raise model.source.error("give the model's data with --data FILE, or as files.data.")
        names = list(model.observables)
        return Located(data, reading, names, model.source.name, None, file.notices(None))

    options, names = read.estimation, read.structure.observed
    if not names:
        raise ConfigError(f"{file.model}: nothing is observed. Add a line such as `varobs y c;`.")
    data = options.find_data(read.structure.folder) if data is None else data
    if not isinstance(data, pd.DataFrame) and Path(data).suffix.lower().startswith(".xls"):
        reading = {**options.reading, **reading}
    located = Located(data, reading, names, str(file.model), read, file.notices(read))
    if (options.first_obs == 1 and not options.nobs) or {"start", "end"} <= {
        *reading.get("sample", ())
    }:
        return located
    if is_recipe(data):
        notice = f"{file.model}: first_obs and nobs are not used, since {data} has its own sample."
        return located._replace(notices=[*located.notices, notice])
    rows, sample = _all_rows(located), dict(reading.get("sample", {}))
    last = options.first_obs + (options.nobs or 1) - 1
    for key, row in (("start", options.first_obs), ("end", options.nobs and last)):
        if row and key not in sample:
            if row > len(rows):
                raise options.origin.error(
                    f"first_obs and nobs ask for row {row}, and the data have {len(rows)}. Change "
                    "them, or choose the sample with --start and --end."
                )
            sample[key] = label(rows[row - 1])
    return located._replace(reading=reading | {"sample": sample})


def read_sample(
    located: Located, sample: Mapping[str, Any] | None = None, series: Series | None = None
) -> tuple[ModelData, dict[str, Any]]:
    """The data in the model's units, and the facts about them that belong in a spec's switches.

    Those are the `aggregation` of rare series, whether the data enter in `logs`, their `means` if
    the model is to take these as given, and the `first_period`, from which trends count.
    """
    reading = located.reading | ({"sample": sample} if sample else {})
    data = model_data(located.model, located.names, located.source, reading, series)
    facts: dict[str, Any] = {"aggregation": dict(data.aggregation)}
    if located.read and (options := located.read.estimation):
        facts["logs"] = options.takes_logs
        data = in_model_units(data, facts, located.source)
        if options.prefilter:
            sums = {name: sum(weights) for name, weights in data.aggregation.items()}
            means = data.frame.mean().fillna(0.0)
            facts["means"] = {name: mean / sums.get(name, 1.0) for name, mean in means.items()}
        if located.read.script.trends:
            facts["first_period"] = int(_all_rows(located).searchsorted(data.frame.index[0])) + 1
    return data, {key: value for key, value in facts.items() if value}


def in_model_units(data: ModelData, facts: Mapping[str, Any], source: Data) -> ModelData:
    """Under `loglinear`, Dynare takes the data's logarithms. `facts` may be a spec's switches."""
    if not facts.get("logs"):
        return data
    for name in data.frame.columns[(data.frame <= 0).any()]:
        where = "the data" if isinstance(source, pd.DataFrame) else source
        raise DataError(
            f"{where}: {name} is not positive at {label((data.frame[name] <= 0).idxmax())}, and "
            "the option loglinear takes its logarithm. If the data are in logs, add logdata."
        )
    return replace(data, frame=data.frame.apply(np.log))


def _all_rows(located: Located) -> pd.PeriodIndex:
    reading = {key: value for key, value in located.reading.items() if key != "sample"}
    return read_model_data(located.source, located.names, reading, optional=True).frame.index
