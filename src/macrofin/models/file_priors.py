"""The priors of a model's file: a YAML file's lines, and those that a .mod file brings."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from macrofin.config.layers import Layer
from macrofin.config.places import Place
from macrofin.config.schema import check_schema
from macrofin.config.yaml_files import read_yaml
from macrofin.core.errors import ConfigError
from macrofin.inference.priors import PriorSet

if TYPE_CHECKING:
    from macrofin.models.readers.dynare import ModFile


def read_priors(file: str | Path | None) -> Layer:
    """The lines under the key `priors`. There are none without a file."""
    if file is None:
        return Layer({"priors": {}}, Place(""))
    path = Path(file).expanduser()
    layer = Layer({"priors": read_yaml(path, str(path))}, Place(str(path)))
    check_schema(layer.values["priors"], layer.place, "priors")
    return layer


def prior_set(file: str | Path | None) -> PriorSet:
    layer = read_priors(file)
    try:
        return PriorSet.from_config(layer.values["priors"])
    except ConfigError as error:
        raise layer.place.error(str(error)) from None


def log_prior(
    priors: PriorSet, read: "ModFile | None", values: Mapping[str, float]
) -> float | None:
    """The log density at `values`, or None if no parameter has a prior.

    A line of `priors` goes before a .mod file's. Dynare does not rescale a prior that bounds have
    cut, so neither does this.
    """
    parts = [float(prior.logpdf(values[name])) for name, prior in priors.priors.items()]
    for name, line in read.estimated.items() if read else ():
        if line.shape and name not in priors.priors and name not in priors.fixed:
            inside = line.lower <= values[name] <= line.upper
            parts.append(float(line.uncut().logpdf(values[name])) if inside else -math.inf)
    return math.fsum(parts) if parts else None
