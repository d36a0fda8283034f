"""Rule params that stand for functions, specs and generators.

Snakemake notices a changed param only if it is made of plain values, so these travel as tagged
mappings, and `decode` rebuilds them inside the job.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from macrofin.config.specs import Spec
from macrofin.core.fingerprint import fingerprint

TAG = "$"


def function_param(name: str) -> dict[str, Any]:
    """The function `package.module:function`, with the hash of all the code that it can reach."""
    return {TAG: "function", "name": name, "code": fingerprint(name.split(":")[0])}


def spec_param(spec: Spec) -> dict[str, Any]:
    """A spec."""
    return {TAG: "spec", "values": spec.to_dict()}


def stream_param(seed: int, *names: object) -> dict[str, Any]:
    """The generator of `core.streams.stream`."""
    return {TAG: "stream", "seed": seed, "names": [str(name) for name in names]}


def decode(value: Any) -> Any:
    """`value` with each tagged mapping in it replaced by what it stands for."""
    if isinstance(value, list):
        return [decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    match value.get(TAG):
        case "function":
            return _function(value["name"])
        case "spec":
            return Spec.from_dict(value["values"])
        case "stream":
            from macrofin.core.streams import stream  # keeps NumPy out of the Snakefile's start

            return stream(value["seed"], *value["names"])
    return {key: decode(item) for key, item in value.items()}


def _function(name: str) -> Callable[..., Any]:
    module, function = name.split(":")
    return getattr(import_module(module), function)
