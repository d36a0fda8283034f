"""What holds throughout a .mod file: its declarations, equations and closed-form steady state."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from macrofin.config.places import unknown
from macrofin.core.errors import ConfigError
from macrofin.models.readers.dynare.grammar import Expression, Options, names_in, parse
from macrofin.models.readers.dynare.keywords import DECLARATIONS, REFUSED
from macrofin.models.readers.dynare.statements import Scanner, Statement
from macrofin.models.readers.dynare.text import Line, Origin

VARIABLE, SHOCK, PARAMETER = "variable", "shock", "parameter"
#: An exogenous variable that is no shock. It stays at its initial value.
DETERMINISTIC = "deterministic variable"

_DECLARED_BY = {
    **{"var": VARIABLE, "varexo": SHOCK, "parameters": PARAMETER, "varexo_det": DETERMINISTIC},
    **{"endogenous": VARIABLE, "exogenous": SHOCK, "parameter": PARAMETER},  # in a tag
    **{"e": VARIABLE, "x": SHOCK, "p": PARAMETER},  # in an equation, as in c|e
}
_ON_THE_FLY = re.compile(r"'[^']*'|\b([A-Za-z_][A-Za-z0-9_]*)\|([exp])\b")


class Equation(NamedTuple):
    """`label` names it in messages."""

    label: str
    left: Expression
    right: Expression
    tags: Options
    origin: Origin


class Assignment(NamedTuple):
    name: str
    value: Expression
    origin: Origin


@dataclass
class Structure:
    """A file's statements, sorted.

    Attributes:
        is_linear: whether the file says so.
        kinds: of each declared name, in the order of declaration.
        labels: the long names.
        static: the equations tagged [static], which stand in for those tagged [dynamic].
        closed_form: the lines of steady_state_model, if there is one.
        commands: every other statement, in order.
    """

    file: str
    is_linear: bool = False
    kinds: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    predetermined: set[str] = field(default_factory=set)
    observed: list[str] = field(default_factory=list)
    locals: list[Assignment] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    static: list[Equation] = field(default_factory=list)
    closed_form: list[Assignment] | None = None
    commands: list[Statement] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        return Path(self.file).parent

    def named(self, *kinds: str) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def name_of(self, kind: str, *names: str) -> str:
        """The parameter for `stderr e` or `corr e, u`: stderr_e or corr_e_u, if that is free."""
        order = list(self.kinds) if len(names) > 1 else names
        name = "_".join([kind, *sorted(names, key=order.index)])
        while name in self.kinds:
            name += "_"
        return name

    def require(self, name: str, origin: Origin, *kinds: str) -> None:
        """Refuse a name that is not of one of these kinds."""
        wanted = " or ".join(kinds)
        if name not in self.kinds:
            raise origin.error(unknown(name, self.named(*kinds), wanted))
        if self.kinds[name] not in kinds:
            raise origin.error(f"{name} is a {self.kinds[name]}, and a {wanted} is needed here.")

    def names_in_model(self) -> set[str]:
        """Those that the equations use, themselves or through a model-local variable."""
        equations = (*self.equations, *self.static)
        names = {name for e in equations for name in names_in(e.left) | names_in(e.right)}
        for local in reversed(self.locals):
            names |= names_in(local.value) if local.name in names else set()
        return names


def read_structure(file: str, lines: list[Line]) -> Structure:
    structure = Structure(file)
    for statement in Scanner(lines, structure.kinds):
        if statement.word in REFUSED:
            raise statement.origin.error(f"{REFUSED[statement.word]}.")
        if statement.word in DECLARATIONS:
            _read_declaration(structure, statement)
        elif statement.word == "model":
            structure.is_linear |= "linear" in parse(statement, "command")
            for line in statement.body:
                _read_equation(structure, line)
        elif statement.word == "steady_state_model":
            lines_of_block = [found for line in statement.body for found in _assignments(line)]
            structure.closed_form = [*(structure.closed_form or []), *lines_of_block]
        else:
            structure.commands.append(statement)
    _check_equations(structure)
    return structure


def _declare(structure: Structure, name: str, kind: str, origin: Origin) -> None:
    if structure.kinds.setdefault(name, kind) != kind:
        raise origin.error(f"{name} is declared as a {structure.kinds[name]} and as a {kind}.")


def _read_declaration(structure: Structure, statement: Statement) -> None:
    word, origin = statement.word, statement.origin
    options, entries = parse(statement, "declaration")
    if other := sorted(set(options) - {"log"}):  # `log` only adds a variable of Dynare's own
        raise origin.error(f"the option {other[0]} of {word} is not supported.")
    for name, notes in entries:
        if name.lower() in DECLARATIONS | {"model"}:
            raise origin.error(f"a semicolon is missing before `{name}`.")
        if word in _DECLARED_BY:
            _declare(structure, name, _DECLARED_BY[word], origin)
            structure.labels |= {name: notes["long_name"]} if notes.get("long_name") else {}
        elif word == "predetermined_variables":
            structure.require(name, origin, VARIABLE)
            structure.predetermined.add(name)
        elif word == "varobs":
            structure.require(name, origin, VARIABLE)
            structure.observed += [name] * (name not in structure.observed)


def _read_equation(structure: Structure, statement: Statement) -> None:
    def declared(match: re.Match[str]) -> str:
        if match[1]:
            _declare(structure, match[1], _DECLARED_BY[match[2]], statement.origin)
        return match[1] or match[0]

    if "|" in statement.text:
        statement = statement._replace(text=_ON_THE_FLY.sub(declared, statement.text))
    tags, left, right = parse(statement, "equation")
    before = statement.text[: statement.text.rfind("]") + 1]
    blank = len(statement.text) - len(statement.text[len(before) :].lstrip())
    origin = statement.origins[statement.text.count("\n", 0, blank)]  # past the tags
    if tags is None:
        structure.locals.append(Assignment(left, right, origin))
        return
    for key in tags.keys() & {"endogenous", "exogenous", "parameter"}:
        _declare(structure, tags[key], _DECLARED_BY[key], origin)
    if tags.keys() & {"bind", "relax"}:
        raise origin.error(f"{REFUSED['occbin_setup']}.")
    equations = structure.static if "static" in tags else structure.equations
    place = f"line {origin.line}" if origin.file == structure.file else str(origin)
    name = f"{tags['name']}, " if tags.get("name") else ""
    equations.append(Equation(f"{len(equations) + 1} ({name}{place})", left, right, tags, origin))


def _assignments(statement: Statement) -> list[Assignment]:
    """`[a, b] = f(x)` gives one for each name, and each will be missing."""
    if statement.text.startswith("["):
        names, value = parse(statement, "several")
        return [Assignment(name, value, statement.origin) for name in names]
    name, value = parse(statement, "assignment")
    return [Assignment(name, value, statement.origin)]


def _check_equations(structure: Structure) -> None:
    if not structure.equations:
        raise ConfigError(f"{structure.file}: there is no model block with equations.")
    origin, variables = structure.equations[0].origin, structure.named(VARIABLE)
    seen: set[str] = set()
    for local in structure.locals:
        if local.name in seen or local.name in structure.kinds:
            raise local.origin.error(f"the model-local name {local.name} is already taken.")
        seen.add(local.name)
    used = structure.names_in_model()
    if idle := [name for name in variables if name not in used]:
        raise origin.error(f"the variable {idle[0]} is declared, but it is in no equation.")
    if len(structure.equations) != len(variables):
        counts = f"{len(structure.equations)} equations for {len(variables)} variables"
        raise origin.error(f"the model has {counts}.")
    dynamic = [equation for equation in structure.equations if "dynamic" in equation.tags]
    if len(dynamic) != len(structure.static):
        raise origin.error("each equation tagged [static] needs one tagged [dynamic].")
