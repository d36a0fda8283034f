"""Python keeps only the last of two equal keys, so a model could lose an entry without a word."""

import ast

from macrofin.core.errors import ConfigError


def refuse_repeated_keys(code: bytes, file: str) -> None:
    """Refuse a dictionary in the Python `code` that is written with one name twice."""
    for node in ast.walk(ast.parse(code, file)):
        lines: dict[str, int] = {}
        for key in node.keys if isinstance(node, ast.Dict) else ():
            if isinstance(key, ast.Constant) and isinstance(key.value, str):
                if key.value in lines:
                    raise ConfigError(
                        f"{file}, line {key.lineno}: the key {key.value!r} repeats that on line "
                        f"{lines[key.value]}, whose entry would be lost. Rename or remove one."
                    )
                lines[key.value] = key.lineno
