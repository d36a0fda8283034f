"""A model as a function of its parameters, from whichever kind of file it was read."""

import difflib
import keyword
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from macrofin.core.errors import ConfigError
from macrofin.models.affine_model import AffineModel
from macrofin.models.aggregation import Aggregation, aggregated
from macrofin.models.readers.python import PythonFile, traceable_math
from macrofin.models.readers.python_errors import explained

ModelFunction = Callable[[Any], AffineModel]

NO_VALUE = "the parameter {name} has no value. Set {name}=VALUE."


def is_dynare(model: object) -> bool:
    """Whether `model` names a file in Dynare's language."""
    return isinstance(model, str | Path) and Path(model).suffix.lower() in (".mod", ".dyn")


class Parameters:
    """The `p` of `model(p)`. It notes which names are read.

    `remedy` says how to supply a name that is missing, with `{name}` in its place.
    """

    def __init__(self, values: Mapping[str, Any], used: set[str], remedy: str) -> None:
        self.__values, self.__used, self.__remedy = values, used, remedy
        self.__spellings: dict[str, list[str]] = {}
        for name in values:
            # Python reads the two ways to type phi, or mu, as one letter.
            self.__spellings.setdefault(unicodedata.normalize("NFKC", name), []).append(name)
            if keyword.iskeyword(name) and f"{name}_" not in values:
                self.__spellings[f"{name}_"] = [name]

    def __contains__(self, name: str) -> bool:
        return name in self.__values

    def __getattr__(self, name: str) -> Any:
        found = self.__spellings.get(unicodedata.normalize("NFKC", name), [])
        if len(found) > 1:
            raise ConfigError(f"{' and '.join(found)} are one name to Python. Rename one of them.")
        if not found:
            unread = [other for other in self.__values if other not in self.__used]
            near = "".join(
                f" Or is it {other}?" for other in difflib.get_close_matches(name, unread, 1, 0.7)
            )
            raise _MissingParameter(self.__remedy.replace("{name}", name) + near)
        self.__used.add(found[0])
        return self.__values[found[0]]


class _MissingParameter(ConfigError, AttributeError):
    """An AttributeError too, so that `getattr(p, name, default)` makes a parameter optional."""


@dataclass(frozen=True)
class Source:
    """A model function, and the name by which messages call its file.

    Attributes:
        trusted: whether the function is this package's own. It then treats estimated parameters
            like numbers, and its errors name their place.
        aggregation: for an observable that the data show less often than the model's period, its
            weights on the periods t, t-1 and so on.
    """

    function: ModelFunction
    name: str
    trusted: bool = False
    aggregation: Aggregation = field(default_factory=dict)

    @classmethod
    def of(cls, model: "str | Path | ModelFunction | Source") -> "Source":
        """From a function, a Python file that defines `model(p)`, or a .mod file."""
        if isinstance(model, Source):
            return model
        if callable(model):
            return cls(model, getattr(getattr(model, "__code__", None), "co_filename", "the model"))
        if is_dynare(model):
            from macrofin.models.readers.dynare import DynareFunction  # others need no parser

            return cls(DynareFunction(model), str(model), trusted=True)
        return cls(PythonFile(Path(model)), str(model))

    def __call__(self, parameters: Parameters) -> AffineModel:
        """The model. A `SolutionError` passes, as the function's way to rule parameters out."""
        if self.trusted:
            return aggregated(self.function(parameters), self.aggregation)
        namespace = getattr(self.function, "__globals__", {})
        with explained(self.name), traceable_math([namespace]), np.errstate(all="ignore"):
            model = self.function(parameters)
        if not isinstance(model, AffineModel):
            found = "nothing" if model is None else f"a {type(model).__name__}"
            raise self.error(f"model(p) must end with `return AffineModel(...)`; it gave {found}.")
        return aggregated(model, self.aggregation)

    def at(self, values: Mapping[str, float]) -> AffineModel:
        """The model in plain numbers."""
        return self(Parameters(values, set(), NO_VALUE))

    def error(self, cause: str) -> ConfigError:
        return ConfigError(f"{self.name}: {cause}")
