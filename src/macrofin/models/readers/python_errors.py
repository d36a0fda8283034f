"""What a model's Python code raises, as a message with its file, line and equation."""

import ast
import keyword
import linecache
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from macrofin.core.errors import ConfigError, SolutionError

_FUNCTIONS = "+ - * /, powers, and the functions that macrofin has, such as exp, log and normcdf"
#: For a TypeError, by the first of these that Python's message holds.
_HINTS = {
    "for ^": "a power is written x**2.",
    "'Term' object is not": "a variable is dated as in x(-1) or x(+1), and a product needs its *.",
    "'Symbol' object is not callable": "a parameter has no date, and a product needs its *.",
    "Term": f"this needs a variable as a plain number. A term may use {_FUNCTIONS}.",
    "Symbol": "this needs an estimated parameter as a plain number. A coefficient may use "
    f"{_FUNCTIONS}. To have the steady state solved for, give a guess in `steady_state`.",
}
#: The words that Python reserves and that economists use as names.
_RESERVED = re.compile(r"\.\s*(\w+)|\b(lambda|yield|del|in|is|as|return|global)\s*[-+*/,=().]")


@contextmanager
def explained(file: str) -> Iterator[None]:
    """Turn whatever the user's code raises into a message with its place."""
    try:
        yield
    except SolutionError:
        raise
    except SyntaxError as error:
        where = f"{error.filename or file}, line {error.lineno}"
        raise ConfigError(f"{where}: {_syntax(error)}") from None
    except Exception as error:
        cause = str(error)
        if isinstance(error, TypeError) and (hints := [h for h in _HINTS if h in cause]):
            cause = _HINTS[hints[0]]
        elif isinstance(error, NameError):
            cause += (
                ". Declare a variable with symbols(), write a parameter as p.NAME, or import it."
            )
        elif isinstance(error, ValueError) and "to unpack" in cause:
            cause += ". symbols() gives one term for each name in its text."
        elif not isinstance(error, ConfigError):
            cause = f"{type(error).__name__}: {cause}"
        raise ConfigError(located(file, error, cause)) from None


def _syntax(error: SyntaxError) -> str:
    code = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", '""', error.text or "")
    for attribute, name in _RESERVED.findall(code):
        if keyword.iskeyword(attribute):
            return (
                f"`{attribute}` is a Python keyword, so it cannot follow a dot. Write "
                f"p.{attribute}_ for the parameter {attribute}."
            )
        if name in ("lambda", "yield", "del") or (name and re.search(rf"\b{name}\s*[,=]", code)):
            return f"`{name}` is a Python keyword, so it cannot be a name. Write {name}_ instead."
    return f"this is not valid Python: {error.msg}."


def located(file: str, error: BaseException, cause: str) -> str:
    """`cause`, with the line of `file` at which `error` arose, and the equation that it is in."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    if not frames:
        return f"{file}: {cause}"
    last = frames[-1]
    places = [(frame.lineno or 0, frame.colno or 0) for frame in reversed(frames)]
    labels = (
        f", in {key.value!r}"
        for place in places
        for node in ast.walk(_tree(file))
        if isinstance(node, ast.Dict)
        for key, value in zip(node.keys, node.values, strict=True)
        if isinstance(key, ast.Constant)
        and (value.lineno, value.col_offset) <= place < (value.end_lineno, value.end_col_offset)
    )
    return f"{file}, line {last.lineno}{next(labels, '')}: {cause}\n    {last.line}"


def _tree(file: str) -> ast.AST:
    try:
        return ast.parse("".join(linecache.getlines(file)))
    except SyntaxError:  # a notebook's cell
        return ast.Module([], [])
