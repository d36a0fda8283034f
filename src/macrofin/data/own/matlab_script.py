"""The plain numeric assignments of a MATLAB script, which is parsed and never run.

    data = [0.3 4.1; -0.8 4.0];     y = [0.3, -0.8]';     rate = data(:, 2);

A variable that is computed in any other way is `Unread`, which is an error only if it is needed. A
statement that might change any variable, such as a loop or `load`, is refused.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from macrofin.core.errors import DataError

#: A quote that follows a value is a transpose, and starts no text.
_TOKEN = re.compile(
    r"(?P<skipped>^[ \t]*[%#]\{[ \t]*$(?s:.*?)^[ \t]*[%#]\}[ \t]*$|[%#].*|\.\.\..*\n)"
    r"""|(?<![\w\])}.'])'[^'\n]*'|"[^"\n]*"|[\w \t]+|.|\n""",
    re.MULTILINE,
)
_ASSIGNMENT = re.compile(r"([A-Za-z]\w*)\s*((?:[({.][^=]*)?)=(?!=)\s*(.*)", re.DOTALL)
_VALUE = re.compile(r"(?:\[([^\[\]]*)\]|([A-Za-z]\w*)\s*(?:\(([^()]*)\))?)\s*(\.?')?")
_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|nan?|inf)", re.IGNORECASE)
_RANGE = re.compile(r"(\d+|end)(?::(\d+|end))?")
_HARMLESS = re.compile(
    r"(clc|close|format|disp|fprintf|save|figure|plot|subplot|title|legend|hold|grid|[xy]label)\b"
)
_REMEDY = "Run the script in MATLAB or Octave, and save the series in a .mat or CSV file"


@dataclass(frozen=True)
class Unread:
    """A variable whose value we cannot know."""

    cause: str


def read_script(text: str) -> dict[str, Any]:
    """Each variable's last value: a matrix, a text, or `Unread`."""
    variables: dict[str, Any] = {}
    for line, statement in _statements(text):
        if assignment := _ASSIGNMENT.fullmatch(statement):
            name, part, value = assignment.groups()
            try:
                found = None if part else _value(value, variables)
                fault = f"{name} is computed, and only plain numbers are read. {_REMEDY}"
            except ValueError as error:
                found, fault = None, f"in {name}, {error}"
            variables[name] = Unread(f"line {line}: {fault}") if found is None else found
        elif not _HARMLESS.match(statement) and statement.split()[0] not in ("clear", "clearvars"):
            raise DataError(
                f"line {line}: {statement[:40]!r} is no plain assignment, and scripts are not run. "
                + _REMEDY
            )
    return variables


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Without comments, each with its first line."""
    line, start, depth = 1, 1, 0
    pieces: list[str] = []
    for token in _TOKEN.finditer(re.sub(r"\r\n?", "\n", text) + "\n"):
        piece = " " if token["skipped"] else token[0]
        depth += (piece in ("[", "(", "{")) - (piece in ("]", ")", "}"))
        if depth == 0 and piece in (";", ",", "\n"):
            if pieces:
                yield start, "".join(pieces).strip()
            pieces = []
        elif pieces or piece.strip():
            start = start if pieces else line
            pieces.append(piece)
        line += token[0].count("\n")
    if depth:
        raise DataError(f"line {start}: a bracket is not closed, so the file may be cut off")


def _value(text: str, variables: Mapping[str, Any]) -> Any:
    """None if it takes any computing."""
    if re.fullmatch(r"'[^']*'", text):
        return text[1:-1]
    if _NUMBER.fullmatch(text):
        return _matrix(text)
    if not (match := _VALUE.fullmatch(text)):
        return None
    literal, name, subscripts, transposed = match.groups()
    value = variables.get(name) if name else _matrix(literal)
    if not isinstance(value, np.ndarray):
        return value if isinstance(value, Unread) else None
    if subscripts is not None:
        value = _part(value, subscripts.replace(" ", "").split(","))
    return value.T if transposed and value is not None else value


def _matrix(text: str) -> np.ndarray:
    rows = [cells for row in re.split("[;\n]", text) if (cells := row.replace(",", " ").split())]
    for number, cells in enumerate(rows, start=1):
        if odd := next((cell for cell in cells if not _NUMBER.fullmatch(cell)), None):
            raise ValueError(f"row {number}: {odd[:40]!r} is not a plain number. {_REMEDY}")
        if len(cells) != len(rows[0]):
            raise ValueError(f"row {number} has {len(cells)} numbers, and the first {len(rows[0])}")
    spelt = [[re.sub("na$", "nan", c.lower()).replace("d", "e") for c in cells] for cells in rows]
    return np.array(spelt, dtype=float, ndmin=2)


def _part(matrix: np.ndarray, subscripts: list[str]) -> np.ndarray | None:
    """Subscripts count from one, and are `:`, a number or a range."""
    if len(subscripts) == 1:
        matrix, subscripts = matrix.reshape(-1, 1, order="F"), [*subscripts, ":"]
    matches = [_RANGE.fullmatch("1:end" if text == ":" else text) for text in subscripts]
    if len(matches) != 2 or not all(matches):
        return None
    spans = []
    for match, size in zip(filter(None, matches), matrix.shape, strict=True):
        first, last = (size if end == "end" else int(end) for end in match.groups(match[1]))
        if not 1 <= first <= last <= size:
            raise ValueError(f"the subscript {match[0]} is outside 1:{size}")
        spans.append(slice(first - 1, last))
    return matrix[tuple(spans)]
