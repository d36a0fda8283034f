"""Modules that the manual of a release named, and that have moved. They still import."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: Within the package. The first entry that fits a module, or its package, counts.
_MOVED = {
    "compiler.tracing": "expressions.graph",
    "core.kernels": "compiler.kernels",
    "core.lanes": "compiler.lanes",
    "core.symbols": "expressions.graph",
    "core.unrolling": "compiler.unrolling",
    "inference.level_volatility": "inference.volatility.level_volatility",
    "inference.log_variance": "inference.volatility.log_variance",
    "inference.multimodal": "inference.samplers.multimodal",
    "inference.nuts": "inference.samplers.nuts",
    "inference.particle_mcmc": "inference.samplers.particle_mcmc",
    "inference.tailored_blocks": "inference.samplers.tailored_blocks",
    "inference.tailored_variances": "inference.volatility.tailored_variances",
    "inference.volatility_mixture": "inference.volatility.mixture",
    "inference.walkers": "inference.samplers.walkers",
    "models.implications": "analysis.implications",
    "statespace.affine": "models.affine",
    "statespace.affine_terms": "expressions.terms",
    "studies.slow_consumption.evidence.vintage": "studies.slow_consumption.experiments.vintage",
    "studies.slow_consumption.evidence": "studies.slow_consumption.exhibits.model_free",
}


def current_name(module: str) -> str:
    """The name that a module has today."""
    for former, current in _MOVED.items():
        if f"{module}.".startswith(f"macrofin.{former}."):
            return module.replace(former, current, 1)
    return module


class FormerNames:
    """An entry of `sys.meta_path`: a former name gives the very module of today's name."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return None if current_name(name) == name else ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(current_name(module.__name__))
