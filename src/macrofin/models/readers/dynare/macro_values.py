"""The expressions of Dynare's macro language: reals, booleans, strings, tuples and arrays."""

import itertools
import math
import operator
from collections import ChainMap
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Tree

from macrofin.expressions import functions

#: Of evaluated operations and array elements, in all of a file's macros together.
MOST_STEPS = 1_000_000

_GRAMMAR = r"""
definition: NAME [arguments] ["=" value]
arguments: "(" NAME ("," NAME)* ")"
loop: value ["when" value]

?value: both | value "||" both -> either
?both: equality | both "&&" equality -> both_of
?equality: order | equality EQUALS order -> binary
?order: member | order ORDER member -> binary
?member: span | span "in" span -> within
?span: union | union ":" union [":" union] -> range
?union: common | union UNION common -> binary
?common: sum | common COMMON sum -> binary
?sum: product | sum SIGN product -> binary
?product: unary | product TIMES unary -> binary
?unary: power | (SIGN | NOT) unary -> prefixed | CAST unary -> cast
?power: atom | atom POWER unary -> binary
?atom: NUMBER -> number
    | STRING -> string
    | NAME -> name
    | NAME "(" value ("," value)* ")" -> call
    | "(" value ")"
    | "(" value "," (value ("," value)*)? ")" -> tuple
    | "[" (value ("," value)*)? "]" -> array
    | "[" value "when" value "]" -> filtered
    | "[" value "for" loop "]" -> mapped
    | atom "[" value ("," value)* "]" -> element

CAST.2: /\(\s*(bool|real|string|tuple|array)\s*\)/
EQUALS: "==" | "!="
ORDER: "<=" | ">=" | "<" | ">"
UNION: /\|(?!\|)/
COMMON: /&(?!&)/
SIGN: "+" | "-"
TIMES: "*" | /\/(?!\/)/
POWER: "^"
NOT: "!"
NAME: /[A-Za-z_][A-Za-z0-9_]*/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?/
STRING: /"[^"]*"/
%ignore /\s+/
%ignore /(\/\/|%).*/
%ignore /\/\*.*?\*\//
"""
_ON_REALS: dict[str, Callable[..., Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"^": math.pow, "min": min, "max": max, "mod": math.fmod, "ln": math.log, "abs": abs},
    **{name: getattr(functions, name) for name in ("sign", "normcdf", "normpdf")},
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    **{
        name: getattr(math, name)
        for name in (
            *("exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sqrt", "cbrt"),
            *("floor", "ceil", "trunc", "erf", "erfc", "gamma", "lgamma"),
        )
    },
}
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_KINDS = {bool: "boolean", float: "real", str: "string", tuple: "tuple", list: "array"}
_CONSTANTS = {"true": True, "false": False, "inf": math.inf, "nan": math.nan}


class MacroError(Exception):
    """The cause alone. `macros` adds the file and the line."""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=["value", "definition", "loop"])


@lru_cache(maxsize=4096)
def parse(text: str, start: str = "value") -> Tree:
    """A `value`, a `definition` or the head of a `loop`."""
    return _parser().parse(text, start=start)


class Macros:
    """The macro variables and functions. An array is a list, and a real is a float.

    `unread` names the variables that the user gave, and that the file has not yet asked for. The
    file's own definitions leave those alone.
    """

    def __init__(self) -> None:
        self.variables: ChainMap[str, Any] = ChainMap()
        self.functions: dict[str, tuple[list[str], Tree]] = {}
        self.unread: set[str] = set()
        self._steps = 0

    def spend(self, steps: float) -> None:
        """Count work before it is done."""
        if not self._steps + steps <= MOST_STEPS:
            raise MacroError(f"the macros take more than the limit of {MOST_STEPS:,} steps")
        self._steps += int(steps)

    def define(self, definition: Tree) -> None:
        name, arguments, body = definition.children
        if arguments is not None and body is not None:
            self.functions[str(name)] = ([str(word) for word in arguments.children], body)
        elif name not in self.unread:
            self.variables[str(name)] = 1.0 if body is None else self.value(body)

    def is_defined(self, name: str) -> bool:
        self.unread.discard(name)
        return name in self.variables or name in self.functions

    def value(self, tree: Any) -> Any:
        self.spend(1)
        return getattr(self, f"_{tree.data}")(*tree.children)

    def holds(self, tree: Any) -> bool:
        return bool(_real(self.value(tree)))

    def rounds(self, head: Any, condition: Tree | None) -> Iterator[Any]:
        """Bind `NAME in ARRAY` or `(NAME, ...) in ARRAY` to each element that is wanted."""
        targets = head.children[:1] if head.data == "within" else []
        unpack = bool(targets) and targets[0].data == "tuple"
        targets = targets[0].children if unpack else targets
        if not targets or any(target.data != "name" for target in targets):
            raise MacroError("a loop is written `NAME in ARRAY`")
        for element in _array(self.value(head.children[1])):
            self.spend(1)
            parts = element if unpack else (element,)
            if not isinstance(parts, tuple) or len(parts) != len(targets):
                raise MacroError(f"this loop needs tuples of {len(targets)} values")
            self.variables.update(zip((str(t.children[0]) for t in targets), parts, strict=True))
            if condition is None or self.holds(condition):
                yield element

    def as_text(self, value: Any) -> str:
        """What `@{...}` writes."""
        self.spend(1 + (len(value) // 100 if isinstance(value, str) else 0))
        if isinstance(value, list | tuple):
            inner = ", ".join([self.as_text(element) for element in value])
            return f"[{inner}]" if isinstance(value, list) else f"({inner})"
        if isinstance(value, float):
            return f"{value:.15g}"
        return str(value).lower() if isinstance(value, bool) else value

    def _number(self, text: Token) -> float:
        return float(text.lower().replace("d", "e"))

    def _string(self, text: Token) -> str:
        return text[1:-1]

    def _name(self, name: Token) -> Any:
        self.unread.discard(name)
        if name not in self.variables and name.lower() not in _CONSTANTS:
            raise MacroError(
                f"the macro variable {name} is not defined. Add `@#define {name} = VALUE`, or "
                f"pass --define {name}=VALUE"
            )
        return self.variables.get(name, _CONSTANTS.get(name.lower()))

    def _either(self, left: Tree, right: Tree) -> bool:
        return self.holds(left) or self.holds(right)

    def _both_of(self, left: Tree, right: Tree) -> bool:
        return self.holds(left) and self.holds(right)

    def _prefixed(self, sign: Token, operand: Tree) -> Any:
        number = _real(self.value(operand))
        return {"!": not number, "-": -number, "+": number}[sign]

    def _tuple(self, *elements: Tree) -> tuple[Any, ...]:
        return tuple(self._weighed([self.value(element) for element in elements]))

    def _array(self, *elements: Tree) -> list[Any]:
        values = self._weighed([self.value(element) for element in elements])
        # Up to Dynare 4.5, [1:4] was the range itself. Files of that time loop over it.
        return values[0] if [element.data for element in elements] == ["range"] else values

    def _weighed(self, values: Any) -> Any:
        """Charge for every nested element, since comparing two arrays will visit them all."""
        if isinstance(values, list | tuple):
            self.spend(len(values))
            for value in values:
                self._weighed(value)
        return values

    def _filtered(self, head: Tree, condition: Tree) -> list[Any]:
        return list(self.rounds(head, condition))

    def _mapped(self, body: Tree, loop: Tree) -> list[Any]:
        return [self._weighed(self.value(body)) for _ in self.rounds(*loop.children)]

    def _within(self, element: Tree, collection: Tree) -> bool:
        return self.value(element) in self._weighed(_array(self.value(collection)))

    def _steps_of(self, first: float, step: float, last: float) -> list[float]:
        count = max(math.floor((last - first) / step + 1e-10) + 1, 0)
        self.spend(count)
        return [first + step * index for index in range(count)]

    def _range(self, first: Tree, second: Tree, third: Tree | None) -> list[float]:
        a, b = _real(self.value(first)), _real(self.value(second))
        return self._steps_of(a, *((1.0, b) if third is None else (b, _real(self.value(third)))))

    def _element(self, whole: Tree, *indices: Tree) -> Any:
        values = self.value(whole)
        if not isinstance(values, list | tuple | str):
            raise MacroError(f"a {_KINDS[type(values)]} has no elements")
        wanted = [self.value(index) for index in indices]
        picked = []
        for index in (i for entry in wanted for i in (entry if type(entry) is list else [entry])):
            self.spend(1)
            if not (1 <= _real(index) <= len(values) and index == int(index)):
                raise MacroError(f"there is no element {index:g} among {len(values)}")
            picked.append(values[int(index) - 1])
        if isinstance(values, str):
            return "".join(picked)
        return picked[0] if len(wanted) == 1 and type(wanted[0]) is not list else picked

    def _cast(self, kind: Token, operand: Tree) -> Any:
        value, target = self.value(operand), kind.strip("() \t")
        several = isinstance(value, list | tuple)
        if target in ("tuple", "array"):
            elements = self._weighed(value) if several else [value]
            return tuple(elements) if target == "tuple" else list(elements)
        if target == "string":
            return self.as_text(value)
        value = value[0] if several and len(value) == 1 else value
        number = _real(float(_CONSTANTS.get(value, value)) if isinstance(value, str) else value)
        return number if target == "real" else bool(number)

    def _call(self, name: Token, *trees: Tree) -> Any:
        if name == "defined" and [tree.data for tree in trees] == ["name"]:
            return self.is_defined(str(trees[0].children[0]))
        values = [self.value(tree) for tree in trees]
        if name in self.functions and len(values) == len(self.functions[name][0]):
            names, body = self.functions[name]
            outer = self.variables
            self.variables = outer.new_child(dict(zip(names, values, strict=True)))
            try:
                return self.value(body)
            finally:
                self.variables = outer
        if name in _ON_REALS:
            return float(_ON_REALS[name](*map(_real, values)))
        if name[:2] == "is" and name[2:] in _KINDS.values():
            return _KINDS[type(values[0])] == name[2:]
        if name in ("length", "empty", "isempty"):
            return float(len(values[0])) if name == "length" else not len(values[0])
        if name == "sum":
            return math.fsum(map(_real, self._weighed(_array(values[0]))))
        raise MacroError(f"there is no macro function {name} of {len(values)} arguments")

    def _binary(self, first: Tree, sign: Token, second: Tree) -> Any:
        left, right = self._weighed(self.value(first)), self._weighed(self.value(second))
        if sign in ("==", "!="):
            return (left == right) == (sign == "==")
        if isinstance(left, list):
            return self._on_arrays(left, sign, right)
        if isinstance(left, str) and isinstance(right, str) and sign in ("+", *_ORDERS):
            self.spend((len(left) + len(right)) // 10)
            return left + right if sign == "+" else _ORDERS[sign](left, right)
        if sign in ("|", "&"):
            raise MacroError(f"{sign} joins arrays. For conditions, write {sign}{sign}")
        return (_ORDERS.get(sign) or _ON_REALS[sign])(_real(left), _real(right))

    def _on_arrays(self, left: list[Any], sign: str, right: Any) -> list[Any]:
        if sign == "^":
            result = left
            for _ in self._steps_of(2.0, 1.0, _real(right)):
                result = self._on_arrays(result, "*", left)
            return result
        right = _array(right)
        if sign == "+":
            return left + right
        self.spend(len(left) * len(right))
        if sign == "*":
            pairs = itertools.product(left, right)
            return [self._weighed((*_spread(a), *_spread(b))) for a, b in pairs]
        if sign == "|":
            return left + [element for element in right if element not in left]
        if sign in ("&", "-"):
            return [element for element in left if (element in right) == (sign == "&")]
        raise MacroError(f"{sign} does not apply to arrays")


def _real(value: Any) -> float:
    if not isinstance(value, float | bool):
        raise MacroError(f"a number is needed here, and this is of type {_KINDS[type(value)]}")
    return float(value)


def _array(value: Any) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise MacroError(f"an array is needed here, and this is of type {_KINDS[type(value)]}")
    return list(value)


def _spread(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)
