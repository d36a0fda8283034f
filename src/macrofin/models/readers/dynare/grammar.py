"""The grammar of one statement of a .mod file, and the records that it is parsed to."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, v_args
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from macrofin.models.readers.dynare.keywords import words
from macrofin.models.readers.dynare.statements import Statement
from macrofin.models.readers.dynare.text import check_extent, excerpt

_GRAMMAR = r"""
declaration: NAME [options] (entry ","?)+
entry: NAME TEX? [options]
command: NAME [options] (NAME | ",")*
options: "(" (option ("," option?)*)? ")"
option: NAME ("=" setting+)?
setting: STRING | WORD | group
!group: ("(" | "[") (setting | ",")* (")" | "]")

equation: [tags] value ["=" value]
    | "#" NAME "=" value -> local
tags: ("[" tag ("," tag)* "]")+
tag: NAME ["=" STRING]
assignment: NAME "=" value
several: "[" (NAME ","?)+ "]" "=" value
shock: "var"i NAME [","? NAME] ["=" value] -> variance
    | "stderr"i value -> deviation
    | "corr"i NAME ","? NAME "=" value -> correlation
row: target ("," [value])*
target: NAME -> parameter
    | "stderr"i NAME -> stderr
    | "corr"i NAME "," NAME -> corr
trend: NAME "(" value ")"
expression: value

?value: order | order (EQUALS order)+ -> chain
?order: sum | sum (ORDER sum)+ -> chain
?sum: product | product (SIGN product)+ -> chain
?product: signed | signed (TIMES signed)+ -> chain
?signed: power | SIGN+ power -> signed_value
?power: atom | atom (POWER exponent)+ -> chain
?exponent: atom | SIGN+ atom -> signed_value
?atom: NUMBER -> number
    | NAME -> name
    | NAME "(" value ("," value)* ")" -> call
    | NAME "(" value ")" "(" value ")" -> call
    | "(" value ")"

EQUALS: "==" | "!=" | "~="
ORDER: "<=" | ">=" | "<" | ">"
SIGN: "+" | "-"
TIMES: /\.?[*\/]/
POWER: /\.?\^/
NAME: /[A-Za-z_][A-Za-z0-9_]*/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?/
STRING: /'[^']*'|"[^"]*"/
TEX: /\$[^$]*\$/
WORD: /[^\s,()\[\]'"]+/
%ignore /\s+/
"""
_STARTS = words("declaration command equation assignment several shock row trend expression")


class Call(NamedTuple):
    """A function of its arguments, a dated variable such as x(-1), or a negation, named `-`."""

    name: str
    arguments: tuple["Expression", ...]


class Chain(NamedTuple):
    """Operators of one precedence, from left to right. It is flat, so a long sum is not deep."""

    first: "Expression"
    rest: tuple[tuple[str, "Expression"], ...]


#: A text is a name.
Expression = float | str | Call | Chain
#: By lower-case name. An option without a value has the empty text.
Options = dict[str, str]


def parse(statement: Statement, start: str) -> Any:
    """What `_Records` makes of the grammar's rule `start`. Callers must not change it."""
    text = statement.text
    check_extent(text, statement.origin)
    try:
        return _parsed(text, start)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            cause = f"{excerpt(text)} ends too early. Is a bracket or a value missing?"
            raise statement.origins[-1].error(cause) from None
        position = error.pos_in_stream or 0
        origin = statement.origins[min(text.count("\n", 0, position), len(statement.origins) - 1)]
        cause = f"Dynare's syntax does not allow {excerpt(text[position:])} here."
        if not text[:position].rstrip(" \t").rpartition("\n")[2] and position:
            cause += " Is a semicolon missing on the line before?"
        raise origin.error(cause) from None


def parts_of(expression: Expression) -> Iterator[Expression]:
    """The expression, and all that lie inside it."""
    pending = [expression]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Call):
            pending += part.arguments
        elif isinstance(part, Chain):
            pending += [part.first, *(operand for _, operand in part.rest)]


def names_in(expression: Expression) -> set[str]:
    """Those of functions too, since x(-1) looks like one."""
    named = (part for part in parts_of(expression) if isinstance(part, str | Call))
    return {part if isinstance(part, str) else part.name for part in named}


@lru_cache(maxsize=8192)  # a study reads its file once for each spec
def _parsed(text: str, start: str) -> Any:
    return _parser().parse(text, start=start)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=sorted(_STARTS), transformer=_Records())


@v_args(inline=True)
class _Records(Transformer[Token, Any]):
    def number(self, text: Token) -> float:
        return float(text.lower().replace("d", "e"))

    def name(self, name: Token) -> str:
        return str(name)

    def call(self, name: Token, *arguments: Expression) -> Call:
        return Call(str(name), arguments)

    def chain(self, first: Expression, *rest: Any) -> Chain:
        signs = (sign.lstrip(".").replace("~", "!") for sign in rest[::2])
        return Chain(first, tuple(zip(signs, rest[1::2], strict=True)))

    def signed_value(self, *parts: Any) -> Expression:
        *signs, value = parts
        if signs.count("-") % 2 == 0:
            return value
        return -value if isinstance(value, float) else Call("-", (value,))

    def expression(self, value: Expression) -> Expression:
        return value

    def setting(self, text: str) -> str:
        return text[1:-1] if text[0] in "'\"" else str(text)

    def group(self, *parts: str) -> str:
        return " ".join(parts)

    def option(self, key: Token, *settings: str) -> tuple[str, str]:
        return key.lower(), " ".join(settings)

    def options(self, *pairs: tuple[str, str]) -> Options:
        return dict(pairs)

    def tag(self, key: Token, text: Token | None) -> tuple[str, str]:
        return key.lower(), text[1:-1] if text else ""

    tags = options

    def command(self, _word: Token, options: Options | None, *_variables: Token) -> Options:
        return options or {}

    def entry(self, name: Token, *rest: Any) -> tuple[str, Options]:
        return str(name), rest[-1] or {}

    def declaration(self, _word: Token, options: Options | None, *entries: Any) -> Any:
        return options or {}, entries

    def equation(self, tags: Options | None, left: Expression, right: Expression | None) -> Any:
        """(tags, left side, right side)."""
        return tags or {}, left, 0.0 if right is None else right

    def local(self, name: Token, value: Expression) -> Any:
        return None, str(name), value

    def assignment(self, name: Token, value: Expression) -> tuple[str, Expression]:
        return str(name), value

    trend = assignment

    def several(self, *parts: Any) -> tuple[list[str], Expression]:
        return [str(name) for name in parts[:-1]], parts[-1]

    def variance(self, name: Token, other: Token | None, value: Expression | None) -> Any:
        """(kind, names, value), like the two below."""
        return "var", (str(name), *([str(other)] if other else [])), value

    def deviation(self, value: Expression) -> Any:
        return "stderr", (), value

    def correlation(self, name: Token, other: Token, value: Expression) -> Any:
        return "corr", (str(name), str(other)), value

    def parameter(self, name: Token) -> tuple[str, ...]:
        return ("parameter", str(name))

    def stderr(self, name: Token) -> tuple[str, ...]:
        return ("stderr", str(name))

    def corr(self, name: Token, other: Token) -> tuple[str, ...]:
        return ("corr", str(name), str(other))

    def row(self, target: tuple[str, ...], *fields: Expression | None) -> Any:
        return target, fields
