"""The spec of a user's model. Its switches name the model's file, and hash its equations."""

from dataclasses import replace
from pathlib import Path

from macrofin.config.specs import NUTS_OPTIONS, Sampler, Spec
from macrofin.core.errors import ConfigError
from macrofin.inference.priors import PriorSet
from macrofin.models.source import Source
from macrofin.models.tracing import TracedModel, trace

NUTS = Sampler("nuts", 4, 500, 1500, dict(NUTS_OPTIONS))


def with_model(spec: Spec, file: str | Path, remedy: str) -> tuple[Spec, TracedModel]:
    """`spec` for the model in `file`, with only the priors that it uses. `remedy` is `trace`'s."""
    source, priors = Source.of(file), PriorSet.from_config(spec.priors)
    used = trace(source, priors.free, priors.fixed, remedy).used
    lines = {name: line for name, line in spec.priors.items() if name in used}
    priors = PriorSet.from_config(lines)
    model = trace(source, priors.free, priors.fixed)
    switches = {"file": str(file), "equations": model.digest, "observables": [*model.observables]}
    return replace(spec, priors=lines, model=switches), model


def traced_spec(spec: Spec) -> tuple[TracedModel, PriorSet]:
    """The model of a spec that `with_model` made. Draws are never read with other equations."""
    priors = PriorSet.from_config(spec.priors)
    model = trace(spec.model["file"], priors.free, priors.fixed)
    if model.digest != spec.model["equations"]:
        raise ConfigError(f"{spec.model['file']} has changed since this run began. Run it again.")
    return model, priors
