"""A formula that a user writes in a model's variables and parameters, such as `log(m)`.

It is parsed and never run. Like the model's own equations it is linearised at the steady state.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from macrofin.config.places import Place, unknown
from macrofin.core.arrays import Floats
from macrofin.models.dynamics import Dynamics
from macrofin.models.tracing import TracedModel

_NAME, _LONGEST, _STEP = re.compile(r"(?<![\w.])[^\W\d]\w*"), 500, 1e-30
_FUNCTIONS = {"log": np.log, "ln": np.log, "exp": np.exp, "sqrt": np.sqrt}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
#: A formula, as a function of its dated variables' values and of the parameters.
_Function = Callable[[np.ndarray, Mapping[str, float]], Any]


class Exposure(NamedTuple):
    """A quantity at t+1 is mean + known @ [s[t-1]; shock[t]] + news @ shock[t+1]."""

    mean: float
    known: Floats
    news: Floats


class Formula:
    """Of a quantity realised at t, in variables dated t and t-1; or at t+1, in t+1 and t."""

    def __init__(self, text: str, model: TracedModel, place: Place) -> None:
        self.text, self.place, self._model = text, place, model
        self._dated: list[tuple[int, int]] = []
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise place.error(f"expected a formula of up to {_LONGEST} characters, such as log(m).")
        # Any name will do, `lambda` too, so Python parses stand-ins.
        self._names = _NAME.findall(text)
        count = iter(range(len(self._names)))
        plain = _NAME.sub(lambda _: f"_{next(count)}", " ".join(text.split())).replace("^", "**")
        try:
            self._function = self._compiled(ast.parse(plain, mode="eval").body)
        except (SyntaxError, RecursionError, OverflowError):
            raise self._unreadable() from None
        rows, dates = np.array(self._dated, dtype=int).reshape(-1, 2).T
        self._rows, self._lagged = rows, dates < dates.max(initial=0)
        if np.ptp(np.r_[dates, dates.max(initial=0)]) > 1 or dates.max(initial=0) > 1:
            raise place.error(f"'{text}' may use the dates t and t-1, or t+1 and t, and no others.")
        self._logs = np.isin(np.array(model.variables)[rows], list(model.recording.model.logs))

    def on(self, dynamics: Dynamics, parameters: Mapping[str, float]) -> Exposure:
        n, rows, lagged = dynamics.states, self._rows, self._lagged
        point = dynamics.steady_state[rows] - lagged * dynamics.growth[rows]
        # A complex step in each variable gives its derivative, exact to rounding.
        steps = point[:, None] + 1j * _STEP * np.eye(len(rows), len(rows) + 1)
        with np.errstate(all="ignore"):
            steps[self._logs] = np.exp(steps[self._logs])
            values = np.broadcast_to(self._function(steps, parameters), len(rows) + 1) + 0j
        if values[-1].imag or not np.isfinite(values).all():
            raise self.place.error(f"'{self.text}' has no value at the steady state.")
        slopes, risk = values[:-1].imag / _STEP, (dynamics.mean - dynamics.steady_state)[rows]
        now, before = (slopes[part] @ dynamics.rule[rows[part]] for part in (~lagged, lagged))
        return Exposure(
            values[-1].real + slopes @ risk, now[:n] @ dynamics.rule[:n] + before, now[n:]
        )

    def _compiled(self, node: ast.expr) -> _Function:
        match node:
            case ast.Constant(value=int() | float() as value):
                number = np.float64(value)
                return lambda x, p: number
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return self._applied(_OPERATORS[type(op)], left, right)
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return self._applied(_OPERATORS[type(op)], operand)
            case ast.Name(id):
                return self._named(self._names[int(id[1:])], None)
            case ast.Call(ast.Name(id), [argument], []):
                if (name := self._names[int(id[1:])]) in _FUNCTIONS:
                    return self._applied(_FUNCTIONS[name], argument)
                if re.fullmatch(r"[+-]?\d+", date := ast.unparse(argument)):
                    return self._named(name, int(date))
        raise self._unreadable()

    def _applied(self, function: Callable[..., Any], *nodes: ast.expr) -> _Function:
        parts = [self._compiled(node) for node in nodes]
        return lambda x, p: function(*(part(x, p) for part in parts))

    def _named(self, name: str, date: int | None) -> _Function:
        model = self._model
        for variable in (name, f"observed {name}"):
            if variable in model.variables:
                position = len(self._dated)
                self._dated.append((model.variables.index(variable), date or 0))
                return lambda x, p: x[position]
        if date is None and (name in model.free or name in model.fixed):
            return lambda x, p: np.float64(p[name])
        valid = [*model.states, *model.others, *model.observables, *model.free, *model.fixed]
        raise self.place.error(unknown(name, valid, "variable or parameter"))

    def _unreadable(self) -> Exception:
        return self.place.error(
            f"cannot read '{self.text}'. A formula has variables such as c and c(-1), parameters, "
            "numbers, + - * / ^, log, exp and sqrt."
        )
