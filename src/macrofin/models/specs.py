"""The spec of a user's model. Its switches name the model's file, and hash its equations."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from macrofin.config.specs import NUTS_OPTIONS, Sampler, Spec
from macrofin.core.errors import ConfigError
from macrofin.data.model_data import ModelData, read_model_data
from macrofin.inference.priors import PriorSet
from macrofin.models.file_data import Data, in_model_units
from macrofin.models.files import ModelFile
from macrofin.models.tracing import TracedModel

NUTS = Sampler("nuts", 4, 500, 1500, dict(NUTS_OPTIONS))


def with_model(spec: Spec, file: str | Path, remedy: str) -> tuple[Spec, TracedModel]:
    """`spec` for the model in `file`, with only the priors that it uses. `remedy` is `trace`'s.

    The switches that `spec` has stay: those of `ModelFile`, and the facts about its data.
    """
    switches = {"file": str(file)} | {k: v for k, v in spec.model.items() if k != "file"}
    source, priors = ModelFile.from_switches(switches), PriorSet.from_config(spec.priors)
    model = source.trace(priors.free, priors.fixed, remedy, switches)
    lines = {name: line for name, line in spec.priors.items() if name in model.used}
    if len(lines) < len(spec.priors):
        priors = PriorSet.from_config(lines)
        model = source.trace(priors.free, priors.fixed, remedy, switches)
    switches |= {"equations": model.digest, "observables": [*model.observables]}
    return replace(spec, priors=lines, model=switches), model


def traced_spec(spec: Spec, check: bool = True) -> tuple[TracedModel, PriorSet]:
    """The model of a spec that `with_model` made. Draws are never read with other equations."""
    priors = PriorSet.from_config(spec.priors)
    model = ModelFile.from_switches(spec.model).trace(priors.free, priors.fixed, facts=spec.model)
    if check and not model.matches(spec.model["equations"]):
        raise ConfigError(f"{spec.model['file']} has changed since this run began. Run it again.")
    return model, priors


def labels_of(model: TracedModel) -> Mapping[str, str]:
    """The long names that a .mod file gives its variables, shocks and parameters."""
    return getattr(model.source.function, "labels", {})


def spec_data(
    spec: Spec, source: Data, reading: Mapping[str, Any] | None = None, **options: Any
) -> ModelData:
    """Other data for the spec's model, in its units. `options` are `read_model_data`'s."""
    data = read_model_data(source, spec.model["observables"], reading, **options)
    return in_model_units(data, spec.model, source)
