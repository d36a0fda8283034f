"""A model's Python file: its function `model(p)`, run as if the file were a script.

The modules that it imports from its own folder belong to it alone. They are read afresh with the
file, and two models may each have a `calibration.py`. A relative path in it is tried from the
folder in which the user started, and then from the file's own.
"""

import importlib
import linecache
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import chdir, contextmanager, nullcontext
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from macrofin.core.errors import ConfigError
from macrofin.expressions import functions
from macrofin.expressions.graph import power
from macrofin.models.readers.python_errors import explained
from macrofin.models.repeated_keys import refuse_repeated_keys

#: The user's folder, for the jobs of a workflow that runs in another.
STARTED_IN = "MACROFIN_STARTED_IN"
_MODULE = "macrofin_user_model"
_PACKAGE = Path(functions.__file__).resolve().parents[1]
#: What stands in for the functions of `math`, which take plain numbers only.
_TRACEABLE: dict[str, Any] = {
    **{
        name: getattr(functions, name) for name in vars(math) if callable(vars(functions).get(name))
    },
    "log": lambda x, base=math.e: functions.log(x) / functions.log(base),
    "pow": power,
    "fabs": functions.absolute,
}


class PythonFile:
    """The function `model(p)` of a file."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise ConfigError(f"{path}: there is no such file. Give the model's .py or .mod file.")
        self._folder, self._helpers = path.resolve().parent, dict[str, ModuleType]()
        self._search = [str(self._folder)]  # in front of `sys.path`
        self._beside = {
            entry.stem
            for entry in self._folder.iterdir()
            if entry.suffix == ".py" or (entry / "__init__.py").is_file()
        }
        linecache.checkcache(str(path))
        importlib.invalidate_caches()
        file = str(path.absolute())
        with explained(str(path)):
            code = compile(path.read_bytes(), str(path), "exec", dont_inherit=True)
        refuse_repeated_keys(path.read_bytes(), str(path))

        def execute() -> None:
            self._module = sys.modules[_MODULE] = ModuleType(_MODULE)  # for its dataclasses
            self._module.__file__ = file
            exec(code, vars(self._module))

        with explained(str(path)):
            self._run(execute)
        if not callable(getattr(self._module, "model", None)):
            raise ConfigError(
                f"{path}: it needs a function `model(p)` that returns an AffineModel."
            )

    def __call__(self, parameters: Any) -> Any:
        def call() -> Any:
            with traceable_math(map(vars, [self._module, *self._helpers.values()])):
                return self._module.model(parameters)

        while True:
            known = len(self._helpers)
            try:
                return self._run(call)
            except TypeError:
                # A helper that this call imported first has not had its `math` replaced yet.
                if len(self._helpers) == known:
                    raise

    def _run(self, action: Callable[[], Any]) -> Any:
        try:
            with self._surroundings(os.environ.get(STARTED_IN)):
                return action()
        except OSError:
            with self._surroundings(str(self._folder)):
                return action()

    @contextmanager
    def _surroundings(self, folder: str | None) -> Iterator[None]:
        namesakes = {
            name: sys.modules.pop(name)
            for name, module in list(sys.modules.items())
            if name.partition(".")[0] in self._beside
            and (place := _own_code(module))
            and not place.is_relative_to(self._folder)
        }
        before, search, unwritten = set(sys.modules), sys.path[:], sys.dont_write_bytecode
        sys.modules.update(self._helpers)
        sys.path[:0] = self._search
        sys.dont_write_bytecode = True  # Python misses an edit made within a second of the last
        try:
            with chdir(folder) if folder else nullcontext():
                yield
        finally:
            self._search = [
                entry for entry in sys.path if entry not in search or entry in self._search
            ]
            sys.path[:], sys.dont_write_bytecode = search, unwritten
            for name in sys.modules.keys() - before - {_MODULE}:
                if (place := _own_code(sys.modules[name])) and place.is_relative_to(self._folder):
                    self._helpers[name] = sys.modules[name]
            for name in self._helpers.keys() - before:
                del sys.modules[name]
            sys.modules.update(namesakes)


def _own_code(module: Any) -> Path | None:
    """Where a module lies, unless it is part of Python, of an installed library or of macrofin."""
    known = getattr(module, "__dict__", {})
    file = known.get("__file__") or next(iter(known.get("__path__") or ()), None)
    if not isinstance(file, str):
        return None
    place = Path(file).resolve()
    libraries = _PACKAGE, Path(os.__file__).resolve().parent
    if {"site-packages", "dist-packages"} & {*place.parts}:
        return None
    return None if any(map(place.is_relative_to, libraries)) else place


@contextmanager
def traceable_math(namespaces: Iterable[dict[str, Any]]) -> Iterator[None]:
    """Let these modules use `math.exp` and its like on variables and estimated parameters."""
    swaps = {id(getattr(math, name)): function for name, function in _TRACEABLE.items()}
    swaps[id(math)] = SimpleNamespace(**(vars(math) | _TRACEABLE))
    originals = [
        (namespace, name, value)
        for namespace in namespaces
        for name, value in namespace.items()
        if id(value) in swaps
    ]
    for namespace, name, value in originals:
        namespace[name] = swaps[id(value)]
    try:
        yield
    finally:
        for namespace, name, value in originals:
            namespace[name] = value
