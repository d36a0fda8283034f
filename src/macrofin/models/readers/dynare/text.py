"""A file's lines with their origin, and the limits on what is read."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from macrofin.core.errors import ConfigError

#: Of a file, and of the text that its macros expand to.
MOST_CHARACTERS = 2_000_000
#: Of brackets in an expression, and of macro directives inside each other.
DEEPEST_NESTING = 80
LONGEST_WORD = 200


class Origin(NamedTuple):
    """A line of a file as the user wrote it, before any macro was expanded."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, cause: str) -> ConfigError:
        return ConfigError(f"{self}: {cause}")


class Line(NamedTuple):
    text: str
    origin: Origin


def read_lines(path: Path) -> list[Line]:
    """In UTF-8, UTF-16 or, as older files are, a Western European code page."""
    if not is_file(path):
        raise ConfigError(f"{path}: there is no such file.")
    if path.stat().st_size > MOST_CHARACTERS:
        raise ConfigError(f"{path}: the file is larger than the limit, {MOST_CHARACTERS:,} bytes.")
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ConfigError(f"{path}: this is not a text file.")
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))  # DOS editors end a file with Ctrl-Z
    return [Line(line, Origin(str(path), number)) for number, line in enumerate(lines, 1)]


def is_file(path: Path) -> bool:
    """False too for a name that no file can have."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def check_extent(text: str, origin: Origin) -> None:
    """Refuse a long word, and brackets so deep that they would exhaust Python's stack."""
    if re.search(rf"\b\w{{{LONGEST_WORD + 1}}}", text):
        raise origin.error(f"a name or number is longer than the limit, {LONGEST_WORD} characters.")
    depth = 0
    for bracket in re.findall(r"[][()]", text):
        depth += 1 if bracket in "([" else -1
        if depth > DEEPEST_NESTING:
            raise origin.error(f"brackets are nested deeper than the limit, {DEEPEST_NESTING}.")


def excerpt(text: str) -> str:
    """The start of some code, on one line, for a message."""
    words = " ".join(text[:400].split())
    words = "".join(character if character.isprintable() else "?" for character in words)
    return f"`{words}`" if len(words) <= 60 else f"`{words[:57]}...`"
