"""Dynare's macro processor: `@#define`, `@#if`, `@#for`, `@#include` and `@{...}`.

It substitutes text before the model is parsed. As in Dynare, a directive counts inside `/* */`.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from lark.exceptions import LarkError

from macrofin.core.errors import ConfigError
from macrofin.models.readers.dynare.macro_values import MacroError, Macros, parse
from macrofin.models.readers.dynare.text import (
    DEEPEST_NESTING,
    MOST_CHARACTERS,
    Line,
    Origin,
    excerpt,
    is_file,
    read_lines,
)

MOST_INCLUDES, DEEPEST_INCLUDE = 1000, 20

_DIRECTIVE = re.compile(r"\s*@#\s*([A-Za-z]*)(.*)")
_INSERTION = re.compile(r'@\{((?:"[^"]*"|[^"{}])*+)\}')
_CONDITIONS = ("if", "ifdef", "ifndef")


@dataclass
class _Directive:
    """`body` is what an `if` or a `for` encloses, and `otherwise` the next `elseif` or `else`."""

    word: str
    rest: str
    origin: Origin
    body: list["_Directive | Line"] = field(default_factory=list)
    otherwise: "_Directive | None" = None


def expand(path: Path, definitions: Mapping[str, str]) -> list[Line]:
    """The lines of the file with its macros expanded. `definitions` go before the file's own."""
    expansion = _Expansion(path.parent)
    for name, text in definitions.items():
        is_word = text.isidentifier() and text.lower() not in ("true", "false", "inf", "nan")
        value = f'"{text}"' if is_word else text  # a shell takes the quotes off
        with _explained(f"--define {name}", text):
            expansion.macros.define(parse(f"{name} = {value}", "definition"))
    expansion.macros.unread = set(definitions)
    expansion.run(_nested(read_lines(path)), depth=0)
    if idle := ", ".join(sorted(expansion.macros.unread)):
        raise ConfigError(f"{path}: the file never uses the macro variable {idle}. Leave it out.")
    return expansion.lines


def _nested(lines: list[Line]) -> list[_Directive | Line]:
    """The lines, with those that a directive encloses inside it."""
    top = _Directive("", "", lines[0].origin)
    opened = [(top, top)]  # each open directive, and its branch that is being read
    remaining = iter(lines)
    for line in remaining:
        start, branch = opened[-1]
        if not (match := _DIRECTIVE.fullmatch(line.text)):
            branch.body.append(line)
            continue
        parts = [match[2].rstrip()]
        while parts[-1].endswith("\\\\"):
            parts[-1:] = parts[-1][:-2], next(remaining, Line("", line.origin)).text.rstrip()
        directive = _Directive(word := match[1].lower(), " ".join(parts), line.origin)
        if word in ("elseif", "else") and start.word in _CONDITIONS and branch.word != "else":
            if word == "else" and re.match(r"\s*if\b", directive.rest):
                raise line.origin.error("write @#elseif as one word.")
            branch.otherwise = directive
            opened[-1] = start, directive
        elif start.word in {"endif": _CONDITIONS, "endfor": ("for",)}.get(word, ()):
            opened.pop()
        elif word in ("elseif", "else", "endif", "endfor"):
            raise line.origin.error(f"this @#{word} belongs to no open directive.")
        else:
            branch.body.append(directive)
            opened += [(directive, directive)] * (word in (*_CONDITIONS, "for"))
        if len(opened) > DEEPEST_NESTING:
            raise line.origin.error(f"directives nest deeper than the limit, {DEEPEST_NESTING}.")
    if (start := opened[-1][0]) is not top:
        end = "endfor" if start.word == "for" else "endif"
        raise start.origin.error(f"this @#{start.word} has no @#{end}.")
    return top.body


class _Expansion:
    def __init__(self, folder: Path) -> None:
        self.macros = Macros()
        self.lines: list[Line] = []
        self._folders = [folder]
        self._characters = self._includes = 0

    def run(self, body: list[_Directive | Line], depth: int) -> None:
        """`depth` counts the files that include this one."""
        for item in body:
            if isinstance(item, _Directive):
                with _explained(item.origin, f"@#{item.word}{item.rest}"):
                    self._obey(item, depth)
            else:
                text = self._inserted(item) if "@{" in item.text else item.text
                self._count(len(text) + 1, item.origin)
                self.lines.append(Line(text, item.origin))

    def _count(self, characters: int, origin: Origin) -> None:
        self._characters += characters
        if self._characters > MOST_CHARACTERS:
            raise origin.error(f"the text expands past the limit, {MOST_CHARACTERS:,} characters.")

    def _inserted(self, line: Line) -> str:
        comment = re.search(r"//|%|/\*", line.text)

        def value(match: re.Match[str]) -> str:
            try:
                with _explained(line.origin, match[0]):
                    return self.macros.as_text(self.macros.value(parse(match[1])))
            except ConfigError:
                if comment and comment.start() < match.start():
                    return match[0]
                raise

        return _INSERTION.sub(value, line.text)

    def _obey(self, directive: _Directive, depth: int) -> None:
        word, rest, macros = directive.word, directive.rest, self.macros
        macros.spend(1)
        if word in _CONDITIONS:
            branch: _Directive | None = directive
            while branch is not None and not self._is_taken(branch):
                branch = branch.otherwise
            self.run(branch.body if branch else [], depth)
        elif word == "for":
            for _ in macros.rounds(*parse(rest, "loop").children):
                self.run(directive.body, depth)
        elif word == "define":
            macros.define(parse(rest, "definition"))
        elif word == "include":
            self._include(self._path(rest), directive.origin, depth)
        elif word == "includepath":
            macros.spend(len(self._folders))
            self._folders.append(self._folders[0] / self._path(rest))
        elif word == "error":
            message = excerpt(macros.as_text(macros.value(parse(rest))))
            raise directive.origin.error(f"the file stops here with the message {message}.")
        elif word not in ("echo", "echomacrovars", "line"):
            raise MacroError("there is no such directive")

    def _is_taken(self, branch: _Directive) -> bool:
        if branch.word == "else":
            return True
        with _explained(branch.origin, f"@#{branch.word}{branch.rest}"):
            tree = parse(branch.rest)
            if branch.word in ("if", "elseif"):
                return self.macros.holds(tree)
            if tree.data != "name":
                raise MacroError("one name must follow")
            return self.macros.is_defined(str(tree.children[0])) == (branch.word == "ifdef")

    def _path(self, expression: str) -> str:
        return self.macros.as_text(self.macros.value(parse(expression))).replace("\\", "/")

    def _include(self, name: str, origin: Origin, depth: int) -> None:
        self._includes += 1
        if depth >= DEEPEST_INCLUDE or self._includes > MOST_INCLUDES:
            raise MacroError(
                f"the limits are {MOST_INCLUDES:,} included files, {DEEPEST_INCLUDE} deep. Does a "
                "file include itself?"
            )
        folders = [*self._folders, Path(origin.file).parent]
        if not (path := next(filter(is_file, (folder / name for folder in folders)), None)):
            raise MacroError(f"there is no such file in {self._folders[0].resolve()}")
        lines = read_lines(path)
        self.macros.spend(len(lines))
        self.run(_nested(lines), depth + 1)


@contextmanager
def _explained(place: Origin | str, code: str) -> Iterator[None]:
    try:
        yield
    except MacroError as error:
        cause = str(error)
    except LarkError:
        cause = "this is not an expression of Dynare's macro language"
    except RecursionError:
        cause = "it is nested too deeply, or a macro function calls itself without end"
    except (ArithmeticError, ValueError, TypeError):
        cause = "an operation has no result for these values"
    else:
        return
    cause = cause if len(cause) < 400 else f"{cause[:100]}.."
    stop = "" if cause.endswith("?") else "."
    raise ConfigError(f"{place}: in {excerpt(code)}, {cause}{stop}")
