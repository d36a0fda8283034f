"""The record of what made a file: its job's params, and the content of the files that it read.

The record of `folder/name` is `folder/.provenance/name.json`, so it goes wherever the folder goes.
It holds no date, and is as valid in a copy as in the original.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, is_dataclass
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from macrofin.core.files import write_text

FORMAT = 1


class Input(NamedTuple):
    """A file that a job read. Its `recipe` still describes it after it has been deleted."""

    name: str
    sha256: str | None
    recipe: str | None


@dataclass(frozen=True)
class Record:
    """`sha256` is that of the file itself, as its job left it."""

    params: Mapping[str, Any]
    inputs: tuple[Input, ...]
    sha256: str | None

    @property
    def recipe(self) -> str:
        return recipe(self.params, self.inputs)


@contextmanager
def recorded(job: Any) -> Iterator[None]:
    """Record the files of `job`, a script's `snakemake` object, if the block writes them all."""
    outputs = paths(job.output)
    params, inputs = plain_params(job.params), [read_input(path) for path in paths(job.input)]
    for path in outputs:
        _record_file(path).unlink(missing_ok=True)
    yield
    made_by = {"params": params, "inputs": [item._asdict() for item in inputs]}
    for path in outputs:
        values = {"format": FORMAT, "sha256": _content_hash(path), **made_by}
        write_text(_record_file(path), json.dumps(values) + "\n")


def paths(files: Iterable[Any]) -> list[Path]:
    """Of a job's input or output."""
    return [Path(str(file)) for file in files]


def recipe(params: Mapping[str, Any], inputs: Iterable[Input]) -> str:
    """A hash of all that determines a job's files, back to the data."""
    content = json.dumps([params, [item.recipe for item in inputs]])
    return hashlib.sha256(content.encode()).hexdigest()


def plain_params(params: Any) -> dict[str, Any]:
    """A job's named params, as they are after they have been stored."""
    return json.loads(json.dumps(dict(params.items()), default=_plain))


def read_input(path: Path) -> Input:
    """A file that no job of ours left as it is now has its content for a recipe."""
    content, record = _content_hash(path), read_record(path)
    made = record is not None and record.sha256 == content
    return Input(path.name, content, record.recipe if record and made else content)


def read_record(path: Path) -> Record | None:
    """None if there is none, or if it is damaged or of another format."""
    try:
        values = json.loads(_record_file(path).read_bytes())
        inputs = tuple(Input(**item) for item in values["inputs"])
        record = Record(dict(values["params"]), inputs, values["sha256"])
        return record if values["format"] == FORMAT else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _record_file(path: Path) -> Path:
    return path.parent / ".provenance" / f"{path.name}.json"


def _content_hash(path: Path) -> str | None:
    """None for a folder, or a file that is not there."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return str(value) if isinstance(value, PathLike) else repr(value)
