"""The columns of a user's data that a model observes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.model_data import ModelData, Series, read_model_data
from macrofin.models.tracing import TracedModel


def model_data(
    model: str,
    names: Sequence[str],
    data: str | Path | pd.DataFrame,
    reading: Mapping[str, Any] | None = None,
    series: Series | None = None,
) -> ModelData:
    """`read_model_data` for the observables `names` of the model in this file."""
    try:
        return read_model_data(data, names, reading, series)
    except DataError as error:
        if "there is no column" not in str(error):
            raise
        raise DataError(
            f"{error} The observables of {model} name the columns: "
            f"{', '.join(names)}. Rename one, or pass --column OBSERVABLE=HEADER."
        ) from None


def observations(
    model: TracedModel, data: str | Path | pd.DataFrame, reading: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """In the order of the model's observables and in the data's own units; NaN where missing."""
    return model_data(model.source.name, model.observables, data, reading).frame
