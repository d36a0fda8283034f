"""The log likelihood of a model with constant variances, at given parameters."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.errors import SolutionError
from macrofin.models.diagnosis import why_no_density
from macrofin.models.file_data import observe
from macrofin.models.files import ModelFile
from macrofin.models.solution import solve
from macrofin.models.source import ModelFunction, Source
from macrofin.models.state_space import Likelihood
from macrofin.models.tracing import TracedModel


def log_likelihood(
    model: str | Path | ModelFunction | Source | ModelFile,
    data: str | Path | pd.DataFrame | None = None,
    parameters: Mapping[str, float] | None = None,
    reading: Mapping[str, Any] | None = None,
) -> float:
    """Of all rows of `data`, from the start that the model asks for.

    `model` is a file that defines `model(p)`, that function, or a .mod file, which brings its own
    data, rows and parameters. `data` is a file or a frame with a column for each observable, in
    which an empty cell is a missing observation. `reading` holds options for reading it.
    """
    fixed = {name: float(value) for name, value in (parameters or {}).items()}
    observed = observe(ModelFile.of(model), fixed, data, reading)
    return likelihood_of(observed.model, observed.data.frame)


def likelihood_of(model: TracedModel, data: pd.DataFrame) -> float:
    """The same for a model without free parameters, and data that have been read."""
    if model.processes:
        raise model.source.error(
            f"the variances move with {', '.join(model.processes)}, so the likelihood has no "
            "closed form. Use `macrofin estimate`, or make the variances constant."
        )
    values, nothing = data.to_numpy(), np.empty(0)
    try:
        found = Likelihood(model, values)(solve(model, nothing), np.empty((len(values) + 1, 0)))
    except SolutionError:
        found = -math.inf
    if not math.isfinite(found):
        raise SolutionError(f"{model.source.name}: {why_no_density(model, nothing)}")
    return found
