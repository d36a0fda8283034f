"""YAML read strictly: a repeated key is an error, not a silent override."""

from pathlib import Path
from typing import Any

import yaml

from macrofin.config.places import Place

_MERGE_TAG = "tag:yaml.org,2002:merge"
_DATE_TAG = "tag:yaml.org,2002:timestamp"


class _StrictLoader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        lines: dict[str, int] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE_TAG:
                if key.value in lines:
                    problem = f"the key '{key.value}' repeats that on line {lines[key.value]}"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                lines[key.value] = key.start_mark.line + 1
        return super().construct_mapping(node, deep)


# Dates stay text, so that every value fits in JSON and a sample's own check reports them.
_StrictLoader.add_constructor(_DATE_TAG, lambda loader, node: loader.construct_scalar(node))


def parse_yaml(text: str | bytes, source: str) -> Any:
    """The value of a YAML document. `source` names it in errors."""
    try:
        return yaml.load(text, Loader=_StrictLoader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        hint = " Indent with spaces, not tabs." if "any token" in str(error.problem) else ""
        raise Place(source).error(f"{line}{error.problem}.{hint}") from None
    except yaml.reader.ReaderError as error:
        cause = f"not YAML text in UTF-8, at byte {error.position}. Save it as UTF-8."
        raise Place(source).error(cause) from None


def read_yaml(path: Path, source: str) -> Any:
    """The value in a YAML file; an empty file is an empty mapping."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise Place(source).error(f"cannot be read: {error.strerror}.") from None
    value = parse_yaml(content, source)
    return {} if value is None else value


def parse_scalar(text: str) -> Any:
    """The number, truth value or null that `text` is in YAML, or else the text itself."""
    tag = yaml.resolver.Resolver().resolve(yaml.ScalarNode, text, (True, False))
    return yaml.safe_load(text) if tag.endswith((":int", ":float", ":bool", ":null")) else text
