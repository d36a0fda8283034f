"""A user's edits to a YAML file, found against its old defaults and applied to the new ones.

A round-trip parser such as ruamel.yaml does not serve here. It reflows lines that nobody edited,
and an edit under an alias also changes every other spec that shares the anchor.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import yaml

from macrofin.config.yaml_files import parse_yaml
from macrofin.core.errors import ConfigError

#: The value of a key that a file does not have.
NOTHING: Any = object()


@dataclass(frozen=True)
class Edit:
    """The value under a path of `keys`: its `old` default, and the user's `own`."""

    keys: tuple[str, ...]
    old: Any
    own: Any


def find_edits(old: Any, own: Any, keys: tuple[str, ...] = (), *, priors: bool) -> Iterator[Edit]:
    """Where `own` differs from `old`. A prior line or a series is one value, as in an overlay.

    `priors` says that the file is a study's priors, whose lines stand at the top.
    """
    whole = len(keys) == 1 if priors else keys[-2:-1] in (("priors",), ("series",))
    section = keys[-1:] in (("priors",), ("sampler",), ("model",), ("resources",), ("settings",))
    if section and old is NOTHING and isinstance(own, dict) and own:
        old = {}  # the new defaults may have opened this section too
    if isinstance(old, dict) and isinstance(own, dict) and not whole:
        for key in old | own:
            pair = old.get(key, NOTHING), own.get(key, NOTHING)
            yield from find_edits(*pair, (*keys, key), priors=priors)
    elif old != own:
        yield Edit(keys, old, own)


def value_at(values: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        values = values.get(key, NOTHING) if isinstance(values, dict) else NOTHING
    return values


def with_edit(values: dict[str, Any], edit: Edit) -> dict[str, Any]:
    """`values` with the user's value. Mappings on the way are copied: aliases may share them."""
    key, *rest = edit.keys
    inner = values.get(key)
    if rest and (isinstance(inner, dict) or edit.own is not NOTHING):
        inner = inner if isinstance(inner, dict) else {}
        return values | {key: with_edit(inner, Edit(tuple(rest), edit.old, edit.own))}
    if edit.own is NOTHING:
        return {name: value for name, value in values.items() if rest or name != key}
    if key == "panels" and all(isinstance(x, list) for x in (inner, edit.old, edit.own)):
        # The catalogue's list of the studies that read a file: both sides may have added to it.
        added = [name for name in values[key] if name not in edit.old + edit.own]
        return values | {key: edit.own + added}
    return values | {key: edit.own}


def merged_text(old: str, own: str, new: str, values: Any) -> str | None:
    """`new` with the lines that `own` changed in `old`, if that text says exactly `values`."""
    old_lines, own_lines, lines = (text.splitlines() for text in (old, own, new))
    blocks = SequenceMatcher(None, old_lines, lines, autojunk=False).get_opcodes()
    moved = {  # where each old line now is, unless it has gone
        first + step: start + step
        for kind, first, last, start, end in blocks
        if kind == "equal" or last - first == end - start
        for step in range(last - first)
    }
    changes = SequenceMatcher(None, old_lines, own_lines, autojunk=False).get_opcodes()
    for kind, first, last, start, end in reversed(changes):
        if kind == "equal":
            continue
        if kind == "insert":
            at = until = moved.get(first, moved.get(first - 1, len(lines) - 1) + 1)
        elif first in moved and last - 1 in moved:
            at, until = moved[first], moved[last - 1] + 1
        else:
            return None
        lines[at:until] = own_lines[start:end]
    text = "\n".join(lines) + "\n"
    try:
        return text if parse_yaml(text, "") == values else None
    except ConfigError:
        return None


def plain_text(values: Any) -> str:
    """`values` as YAML without comments."""
    return yaml.safe_dump(
        values, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )
