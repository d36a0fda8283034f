"""MATLAB's and Octave's files as a grid with a column for each vector."""

import io
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from macrofin.core.errors import DataError
from macrofin.data.own.cells import Exact, Grid, filled, listed
from macrofin.data.own.matlab_script import Unread, read_script
from macrofin.data.own.selection import positions_of
from macrofin.data.own.text_files import decode
from macrofin.data.readers.content import archive_errors

_OCTAVE_TEXT = re.compile(rb"^[#%] name: \w+\s+[#%] type: ", re.MULTILINE)


def read_variables(content: bytes, suffix: str) -> dict[str, Any] | None:
    """Arrays and texts by name; None if the file is not MATLAB's.

    Only their suffixes tell a script, and version 4 of the binary format.
    """
    if content.startswith(b"Octave-1-") or (suffix == ".mat" and content.startswith(b"\x89HDF")):
        raise DataError("it is in one of Octave's own formats. Save it again with `save -v7`")
    if _OCTAVE_TEXT.search(content[:1000]):
        return _octave_text(decode(content))
    if content.startswith(b"MATLAB 7.3"):
        return _hdf5(content)
    if re.match(rb"MATLAB \d\.\d MAT", content) or (suffix == ".mat" and b"\0" in content[:4]):
        return _binary(content)
    return read_script(decode(content)) if suffix == ".m" else None


def variables_grid(variables: Mapping[str, Any], wanted: Sequence[str]) -> Grid:
    """The vectors among `wanted`, under their names in row 0; or else all that the file has.

    Other variables often have other lengths, and are no part of the data.
    """
    arrays = {n: v for n, v in variables.items() if isinstance(v, np.ndarray) and v.size > 1}
    vectors = {name: v.ravel() for name, v in arrays.items() if v.size == max(v.shape)}
    names = list(variables)
    found = [names[p] for name in wanted for p in positions_of(name, [names])]
    for name in found:
        if isinstance(variables[name], Unread):
            raise DataError(variables[name].cause)
        if name not in vectors:
            raise DataError(f"the variable {name} is not a vector of numbers")
    start = variables.get("INIT__")  # as Dynare's dseries save it
    first_date = start.removesuffix("Y") if isinstance(start, str) else None
    if not vectors and len(arrays) == 1 and (matrix := next(iter(arrays.values()))).ndim == 2:
        return Grid(filled(enumerate(map(_texts, matrix), start=1)), first_date=first_date)
    if not vectors:
        raise DataError(
            f"it has no vector of numbers, only {listed(names) or 'nothing'}. Save each series as "
            "a variable of its own, or save a CSV file"
        )
    length = len(vectors[(found or [*vectors])[0]])
    if other := next((name for name in found if len(vectors[name]) != length), None):
        raise DataError(
            f"{found[0]} has {length} values and {other} has {len(vectors[other])}, so they cannot "
            "be lined up. Fill the shorter with NaN"
        )
    kept = {name: vector for name, vector in vectors.items() if len(vector) == length}
    rows = [list(kept), *map(_texts, np.column_stack(list(kept.values())))]
    return Grid(filled(enumerate(rows)), first_date=first_date)


def _texts(row: np.ndarray) -> list[str]:
    return [Exact(repr(x).removesuffix(".0")) for x in row.astype(float).tolist()]


def _binary(content: bytes) -> dict[str, Any]:
    from scipy.io.matlab import MatReadError, loadmat

    with archive_errors("a MATLAB file"):
        try:
            return dict(_flattened(_unpacked(loadmat(io.BytesIO(content), simplify_cells=True))))
        except (MatReadError, struct.error) as error:
            raise ValueError(error) from error


def _unpacked(variables: dict[str, Any]) -> dict[str, Any]:
    """Dynare's dseries are saved as one matrix, with its columns' names apart."""
    if not {"DATA__", "NAMES__"} <= variables.keys():
        return variables
    names = np.atleast_1d(variables["NAMES__"]).tolist()
    columns = np.reshape(variables["DATA__"], (-1, len(names))).T
    return {"INIT__": variables.get("INIT__"), **dict(zip(names, columns, strict=True))}


def _hdf5(content: bytes) -> dict[str, Any]:
    import h5py

    def read(group: Any) -> dict[str, Any]:
        items = {name: item for name, item in group.items() if not name.startswith("#")}
        return {n: read(i) if isinstance(i, h5py.Group) else value(i) for n, i in items.items()}

    def value(dataset: Any) -> Any:
        kind, array = dataset.attrs.get("MATLAB_class", b"double"), np.asarray(dataset).T
        if kind == b"char":
            return "".join(map(chr, array.ravel()))
        plain = (
            re.fullmatch(rb"double|single|u?int\d+", kind) and "MATLAB_empty" not in dataset.attrs
        )
        return array if plain else None

    with archive_errors("a MATLAB file"), h5py.File(io.BytesIO(content)) as file:
        return dict(_flattened(read(file)))


def _flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A structure's fields go by their own names if it is the file's only variable."""
    variables = {name: value for name, value in variables.items() if not name.startswith("__")}
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, prefix if len(variables) == 1 else f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and value.dtype.kind not in "fiu":
            yield prefix + name, None
        else:
            yield prefix + name, value


def _octave_text(text: str) -> dict[str, Any]:
    """What Octave's `save` writes by default: comments that describe a variable, then its rows."""
    variables: dict[str, Any] = {}
    for part in re.split(r"^[#%] name: ", text, flags=re.MULTILINE)[1:]:
        name, *lines = (line.strip() for line in part.splitlines())
        variables[name] = None
        if re.search(r"type: (global |float )?matrix", part) and (
            rows := re.search(r"rows: (\d+)", part)
        ):
            cells = [line.replace("NA", "NaN").split() for line in lines if line[:1] not in "#%"]
            with archive_errors("an Octave file"):
                if len(cells) != int(rows[1]):
                    raise ValueError(f"{name} should have {rows[1]} rows")
                variables[name] = np.array(cells, dtype=float)
    return variables
