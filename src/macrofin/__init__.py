"""Four macro-finance papers rebuilt from public data."""

import sys
from importlib import import_module
from typing import Any

from macrofin.core.caches import redirect_caches
from macrofin.core.former_names import FormerNames

sys.meta_path.insert(0, FormerNames())
redirect_caches()

#: What a model's file needs, by module. Each is imported on first use, so commands start quickly.
_NAMES = {
    "core.errors": "SolutionError",
    "expressions.functions": "exp log sqrt erf normcdf normpdf absolute sign maximum minimum",
    "expressions.terms": "symbols steady",
    "models.affine": "solve_affine",
    "models.affine_model": "AffineModel",
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("macrofin")
    if name not in _MODULES:
        raise AttributeError(f"module 'macrofin' has no attribute {name!r}")
    return getattr(import_module(f"macrofin.{_MODULES[name]}"), name)
