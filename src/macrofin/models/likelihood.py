"""The log likelihood of a model with constant variances, at given parameters."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.errors import SolutionError
from macrofin.models.diagnosis import why_no_density
from macrofin.models.observations import model_data
from macrofin.models.solution import solve
from macrofin.models.source import NO_VALUE, ModelFunction, Source
from macrofin.models.state_space import Likelihood
from macrofin.models.tracing import trace


def log_likelihood(
    model: str | Path | ModelFunction | Source,
    data: str | Path | pd.DataFrame,
    parameters: Mapping[str, float],
    reading: Mapping[str, Any] | None = None,
) -> float:
    """Of all rows of `data`, from the start that the model asks for.

    `model` is a file that defines `model(p)`, or that function. `data` is a file or a frame with
    a column for each observable, in which an empty cell is a missing observation. `reading`
    holds options for reading it.
    """
    fixed = {name: float(value) for name, value in parameters.items()}
    traced = trace(model, (), fixed, NO_VALUE)
    if idle := [name for name in fixed if name not in traced.used]:
        raise traced.source.error(
            f"the model does not use {', '.join(idle)}. Leave it out, or check its spelling; the "
            f"model uses {', '.join(name for name in fixed if name in traced.used)}."
        )
    if traced.processes:
        raise traced.source.error(
            f"the variances move with {', '.join(traced.processes)}, so the likelihood has no "
            "closed form. Use `macrofin estimate`, or make the variances constant."
        )
    read = model_data(traced, data, reading)
    if read.aggregation:
        traced = trace(replace(traced.source, aggregation=read.aggregation), (), fixed)
    values, nothing = read.frame.to_numpy(), np.empty(0)
    try:
        found = Likelihood(traced, values)(solve(traced, nothing), np.empty((len(values) + 1, 0)))
    except SolutionError:
        found = -math.inf
    if not math.isfinite(found):
        raise SolutionError(f"{traced.source.name}: {why_no_density(traced, nothing)}")
    return found
