"""YAML read strictly: a repeated key is an error, 010 is ten, and size is limited."""

import re
from pathlib import Path
from typing import Any

import yaml

from macrofin.config.places import Place

#: The limits of one document. Those on characters and values count each alias as written out.
MOST_BYTES = 1_000_000
MOST_VALUES = 50_000
MOST_LEVELS = 30
_LONGEST_NUMBER = 100

#: The keys whose values are names. They are text, though they may look like numbers.
TEXT_KEYS = (
    *("outdir", "data", "extends", "published", "spec", "prior"),
    *("file", "fred", "french", "column", "date_column", "sheet", "block", "first_date"),
)
FREE_FORM_KEYS = ("settings", "priors", "model", "sampler")

_TAG = "tag:yaml.org,2002:"
_DECIMAL = re.compile(r"[-+]?[0-9][0-9_]*")


class _StrictLoader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    def resolve(self, kind: type[yaml.Node], value: str, implicit: Any) -> str:
        """YAML 1.1 would take 010 for 8, 09 for text, and 1:30 or 1984:1 for numbers in base 60."""
        tag = super().resolve(kind, value, implicit)
        if kind is yaml.ScalarNode and implicit[0]:
            if _DECIMAL.fullmatch(value):
                return _TAG + "int"
            if ":" in value:
                return _TAG + "str"
        return tag

    def construct_document(self, node: yaml.Node) -> Any:
        _keep_names_as_typed(node, TEXT_KEYS)
        return super().construct_document(node)

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        kind = node.tag.removeprefix(_TAG)
        if kind in ("int", "float") and len(node.value) > _LONGEST_NUMBER:
            raise _fault(node, f"a number may have up to {_LONGEST_NUMBER} digits")
        if kind in ("binary", "set", "omap", "pairs"):
            raise _fault(node, f"!!{kind} has no use here")
        try:
            if kind == "int" and _DECIMAL.fullmatch(str(node.value)):
                return int(node.value.replace("_", ""))
            return super().construct_object(node, deep)
        except (ValueError, LookupError):
            raise _fault(node, f"{node.value!r:.60} is not a valid !!{kind}") from None


# Dates stay text, so that every value fits in JSON and a sample's own check reports them.
for _kind in ("timestamp", "value"):
    _StrictLoader.add_constructor(_TAG + _kind, lambda loader, node: loader.construct_scalar(node))


def parse_yaml(text: str | bytes, source: str) -> Any:
    """The value of a YAML document. `source` names it in errors."""
    if len(text) > MOST_BYTES:
        raise Place(source).error(f"it is larger than the limit of {MOST_BYTES / 1e6:g} MB.")
    raw = text.encode() if isinstance(text, str) else text
    try:
        _check_extent(text)
        return yaml.load(text, Loader=_StrictLoader)
    except yaml.MarkedYAMLError as error:
        pasted = b"\xc2\xa0" in raw
        hint = " The file has no-break spaces, as pasted text does: retype them." * pasted
        raise Place(source).error(_explain(error) + hint) from None
    except yaml.reader.ReaderError as error:
        line = raw.count(b"\n", 0, error.position) + 1
        cause = f"line {line}: not YAML text in UTF-8. Save it as UTF-8."
        raise Place(source).error(cause) from None


def read_yaml(path: Path, source: str) -> Any:
    """The value in a YAML file; an empty file is an empty mapping."""
    try:
        if path.exists() and not path.is_file():  # a pipe could be read only once
            raise Place(source).error("cannot be read: it is not an ordinary file.")
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise Place(source).error(f"cannot be read: {error.strerror}.") from None
    value = parse_yaml(content, source)
    return {} if value is None else value


def parse_scalar(text: str) -> Any:
    """The number, truth value or null that `text` is in YAML, or else the text itself."""
    tag = _StrictLoader("").resolve(yaml.ScalarNode, text, (True, False))
    typed = tag.endswith((":int", ":float", ":bool", ":null"))
    return parse_yaml(text, "--config") if typed else text


def _check_extent(text: str | bytes) -> None:
    """Refuse a document that is too deep or too large, from its events: nothing is built yet."""
    values = characters = 0
    anchored: dict[str | None, tuple[int, int, int] | None] = {}  # None while still open
    opened: list[tuple[str | None, int, int]] = []  # each open collection's anchor and counts
    deepest = [0]  # the lowest level reached within each of them
    for event in yaml.parse(text, Loader=_StrictLoader):
        level = len(opened)
        if isinstance(event, yaml.CollectionStartEvent):
            anchored[event.anchor] = None
            opened.append((event.anchor, values, characters))
            deepest.append(level + 1)
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, values_before, characters_before = opened.pop()
            reached = deepest.pop()
            anchored[anchor] = (
                values - values_before,
                characters - characters_before,
                reached - level + 1,
            )
            deepest[-1] = max(deepest[-1], reached)
        elif isinstance(event, yaml.ScalarEvent):
            anchored[event.anchor] = 1, len(event.value), 0
            values, characters = values + 1, characters + len(event.value)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise _fault(event, f"*{event.anchor} has no &{event.anchor} before it")
            if (extent := anchored[event.anchor]) is None:
                raise _fault(event, f"*{event.anchor} stands inside the value that it repeats")
            values, characters = values + extent[0], characters + extent[1]
            deepest[-1] = max(deepest[-1], level + extent[2])
        if deepest[-1] > MOST_LEVELS:
            raise _fault(event, f"it is nested deeper than the limit of {MOST_LEVELS} levels")
        if values > MOST_VALUES or characters > MOST_BYTES:
            limit = (
                f"{MOST_VALUES:,} values" if values > MOST_VALUES else f"{MOST_BYTES / 1e6:g} MB"
            )
            raise _fault(event, f"with any aliases written out, it passes the limit of {limit}")


def _keep_names_as_typed(node: yaml.Node, text_keys: tuple[str, ...]) -> None:
    """Make text of all keys, such as 2020, 007 or no, and of the values of `text_keys`."""
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _keep_names_as_typed(item, text_keys)
    elif isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for position, (key, value) in enumerate(node.value):
            if not isinstance(key, yaml.ScalarNode):
                raise _fault(key, "a key must be a name. Put a value with braces in quotes")
            if key.tag != _TAG + "merge":
                if key.value in lines:
                    raise _fault(
                        key, f"the key '{key.value}' repeats that on line {lines[key.value]}"
                    )
                lines[key.value] = key.start_mark.line + 1
                named = key.value in text_keys and value.tag.endswith((":int", ":float", ":bool"))
                node.value[position] = _as_text(key), _as_text(value) if named else value
            _keep_names_as_typed(value, () if key.value in FREE_FORM_KEYS else text_keys)


def _as_text(node: yaml.Node) -> yaml.ScalarNode:
    return yaml.ScalarNode(_TAG + "str", node.value, node.start_mark, node.end_mark)


def _fault(where: Any, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=where.start_mark)


def _explain(error: yaml.MarkedYAMLError) -> str:
    mark, start = error.problem_mark, error.context_mark
    cause = f"line {mark.line + 1}: {error.problem}" if mark else str(error.problem)
    if mark and start and start.line != mark.line:
        cause += f", {error.context} from line {start.line + 1}"
    if "any token" in cause or "tab character" in cause:
        return f"{cause}. Indent with spaces, not tabs, and quote text that starts with @, % or `."
    if "escape" in cause or "hexdecimal" in cause:
        return f"{cause}. Put a path with backslashes in single quotes."
    return f"{cause}."
