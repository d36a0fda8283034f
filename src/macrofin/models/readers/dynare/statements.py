"""Cut a file into Dynare's statements and the MATLAB between them, without their comments.

Dynare's rule is that a statement starts with one of its keywords or a declared name, and ends with
a semicolon. Anything else is MATLAB, to the end of the line.
"""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator
from itertools import accumulate
from typing import NamedTuple

from macrofin.models.readers.dynare.keywords import BLOCKS, COMMANDS
from macrofin.models.readers.dynare.text import Line, Origin, excerpt

MATLAB, ASSIGNMENT = "MATLAB", "assignment"

_COMMENT = r"(?://|%)[^\n]*|/\*.*?\*/"
_BLANK = re.compile(rf"(?:[\s;]+|{_COMMENT})*+", re.S)
_WORD = re.compile(r"([A-Za-z_][A-Za-z0-9_]*)([ \t]*=(?!=))?")
_IN_DYNARE = re.compile(rf"""(?P<comment>{_COMMENT})|/\*|'[^'\n]*'|"[^"\n]*"|\$[^$\n]*\$|;""", re.S)
#: A quote after a name or a bracket transposes. Elsewhere it opens a string.
_IN_MATLAB = re.compile(
    rf"""(?P<comment>{_COMMENT}|\.\.\.[^\n]*\n)|/\*|(?<![\w)\]}}.'])'(?:[^'\n]|'')*+'|"[^"\n]*"|"""
    r"[][(){};,\n]|\Z",
    re.S,
)
_VERBATIM_END = re.compile(r"^[ \t]*end[ \t]*;", re.M | re.I)
_MATLAB_BLOCK_COMMENT = re.compile(r"%\{[ \t]*\n.*?(?:\n[ \t]*%\}|\Z)", re.S)


class Statement(NamedTuple):
    """`word` is a keyword in lower case, `ASSIGNMENT` or `MATLAB`. `body` is a block's content.

    `origins` has the origin of each line of `text`.
    """

    word: str
    text: str
    origins: tuple[Origin, ...]
    body: tuple["Statement", ...] = ()

    @property
    def origin(self) -> Origin:
        return self.origins[0]


class Scanner:
    """Iterate for the statements. The caller adds to `declared` as the declarations come."""

    def __init__(self, lines: list[Line], declared: Container[str]) -> None:
        self._text = "\n".join(line.text for line in lines)
        self._starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
        self._origins = [line.origin for line in lines]
        self._declared, self._position = declared, 0

    def __iter__(self) -> Iterator[Statement]:
        while self._skip_blanks():
            word = self._word_at(self._position)
            if word == MATLAB:
                yield from self._matlab_line(len(self._text), verbatim=False)
                continue
            statement = self._statement(word)
            if word == "verbatim":
                yield from self._verbatim(statement)
            else:
                yield statement._replace(body=self._body(statement) if word in BLOCKS else ())

    def _skip_blanks(self) -> bool:
        """Whether anything is left."""
        self._position = self._after_blanks(self._position)
        return self._position < len(self._text)

    def _after_blanks(self, position: int) -> int:
        blanks = _BLANK.match(self._text, position)
        assert blanks is not None
        return blanks.end()

    def _word_at(self, position: int) -> str:
        if not (match := _WORD.match(self._text, position)):
            return MATLAB
        if match[1] in self._declared:
            return ASSIGNMENT
        word = match[1].lower()
        return word if not match[2] and (word in COMMANDS or word in BLOCKS) else MATLAB

    def _lines(self, start: int, end: int) -> tuple[Origin, ...]:
        first, last = (bisect_right(self._starts, at) for at in (start, end))
        return tuple(self._origins[first - 1 : last])

    def _marks(self, pattern: re.Pattern[str], end: int) -> Iterator[tuple[str, str]]:
        """Move on mark by mark, and give the text before each. A comment becomes white space."""
        for match in pattern.finditer(self._text, self._position, end):
            before, mark = self._text[self._position : match.start()], match[0]
            self._position = match.end()
            if match["comment"]:
                yield before + " " + "\n" * mark.count("\n"), " "
            elif mark == "/*":
                raise self._lines(match.start(), match.start())[0].error("this /* has no */.")
            else:
                yield before, mark

    def _statement(self, word: str) -> Statement:
        start, parts = self._position, []
        for before, mark in self._marks(_IN_DYNARE, len(self._text)):
            parts.append(before)
            if mark == ";":
                return Statement(word, "".join(parts), self._lines(start, self._position - 1))
            parts.append(mark)
        cause = f"{excerpt(self._text[start:])} has no semicolon at its end."
        raise self._lines(start, start)[0].error(cause)

    def _body(self, block: Statement) -> tuple[Statement, ...]:
        body: list[Statement] = []
        while self._skip_blanks():
            statement = self._statement(block.word)
            words = statement.text.lower().split()
            if words == ["end"]:
                return tuple(body)
            if words[-1:] == ["end"]:
                cause = f"a semicolon is missing before the `end` of the {block.word} block."
                raise statement.origin.error(cause)
            body.append(statement)
        raise block.origin.error(f"this {block.word} block has no `end;`.")

    def _verbatim(self, block: Statement) -> Iterator[Statement]:
        if not (end := _VERBATIM_END.search(self._text, self._position)):
            raise block.origin.error("this verbatim block has no `end;`.")
        while self._position < end.start():
            if comment := _MATLAB_BLOCK_COMMENT.match(self._text, self._position, end.start()):
                self._position = comment.end()
            else:
                yield from self._matlab_line(end.start(), verbatim=True)
        self._position = end.end()

    def _matlab_line(self, end: int, verbatim: bool) -> Iterator[Statement]:
        """The statements of one line, and of the lines that continue it."""
        start, depth, parts = self._position, 0, []
        for before, mark in self._marks(_IN_MATLAB, end):
            depth += (mark in ("(", "[", "{")) - (mark in (")", "]", "}"))
            parts.append(before)
            last = not mark or (mark == "\n" and not (depth > 0 and self._goes_on(verbatim)))
            if not last and (depth > 0 or mark not in (";", ",")):
                parts.append(mark)
                continue
            if text := "".join(parts).strip():
                yield Statement(MATLAB, text, self._lines(start, self._position))
            if last:
                return
            start, parts = self._position, []

    def _goes_on(self, verbatim: bool) -> bool:
        """An open bracket continues on the next line, unless Dynare takes that for its own."""
        following = re.compile(r"[ \t]*").match(self._text, self._position)
        return verbatim or following is None or self._word_at(following.end()) == MATLAB
