"""The priors, switches and equations that each paper is shipped with, and departures from them.

Users edit config/ and a study's `model.py` in place, so those cannot say what was shipped. The
record is `shipped.yaml`, which `python -m macrofin.config.record` writes.
"""

import ast
import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from macrofin.config.locations import PACKAGE
from macrofin.config.specs import Spec
from macrofin.config.yaml_files import read_yaml

RECORD = Path(__file__).with_name("shipped.yaml")
_EQUATION_FILES = ("model.py", "parameters.py")
#: It chooses the data, and is no part of the model.
_DATA_SWITCH = "panel"
_NOT_EQUATIONS = (ast.Import, ast.ImportFrom, ast.Raise, ast.JoinedStr)


def shipped_specs(study: str) -> list[str]:
    """The names of a paper's specs; none for a study or model that a user has added."""
    return list(_record().get(study, {}).get("specs", {}))


def marked(spec: Spec, origin: str | None) -> Spec:
    """`spec` with the names of all that differs from the shipped spec `origin`."""
    study = _record().get(spec.study)
    if study is None or origin is None or not spec.priors:
        return spec
    own = study["specs"][origin]
    priors, model = (study[key] | own.get(key, {}) for key in ("priors", "model"))
    switches = [k for k, v in spec.model.items() if k != _DATA_SWITCH and model.get(k, v) != v]
    edited = [f for f, now in equation_digests(spec.study).items() if study["code"].get(f) != now]
    lines = [name for name, line in spec.priors.items() if priors.get(name) != line]
    return replace(spec, other_priors=tuple(lines), other_model=(*switches, *edited))


@cache
def equation_digests(study: str) -> dict[str, str]:
    """A hash of what each of the study's files of equations computes, on any version of Python."""
    paths = filter(Path.is_file, (PACKAGE / "studies" / study / name for name in _EQUATION_FILES))
    texts = {path.name: " ".join(_tokens(ast.parse(path.read_bytes()))) for path in paths}
    return {name: hashlib.sha256(text.encode()).hexdigest()[:16] for name, text in texts.items()}


def _tokens(node: Any) -> Iterator[str]:
    """A syntax tree without its imports, annotations, docstrings, messages and LaTeX labels."""
    if isinstance(node, list):
        for item in node:
            yield from _tokens(item)
    elif not isinstance(node, ast.AST):
        if node is not None and "$" not in str(node):
            yield repr(node)
    elif not isinstance(node, _NOT_EQUATIONS) and not _is_docstring(node):
        yield f"{type(node).__name__}("
        for name, value in ast.iter_fields(node):
            if name not in ("annotation", "returns"):
                yield from _tokens(value)
        yield ")"


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _record() -> dict[str, Any]:
    return read_yaml(RECORD, str(RECORD))
