"""What the MATLAB lines of a file would do to its calibration. None of them is run.

Plain arithmetic is evaluated, also in the condition of an `if` and in `set_param_value`. Lines that
only print or plot are skipped. Any other line makes whatever it could have changed `Missing`.
"""

import re
from dataclasses import dataclass

from macrofin.core.errors import ConfigError
from macrofin.models.readers.dynare.arithmetic import FUNCTIONS, Missing, Value
from macrofin.models.readers.dynare.calibration import Calibration
from macrofin.models.readers.dynare.grammar import Expression, Options, parse
from macrofin.models.readers.dynare.keywords import words
from macrofin.models.readers.dynare.statements import Statement
from macrofin.models.readers.dynare.structure import PARAMETER, VARIABLE
from macrofin.models.readers.dynare.text import DEEPEST_NESTING, excerpt

_HARMLESS = words(
    """addpath annotation area assert axes axis bar beep box break cd clc clear clearvars clf close
    continue error
    collect_latex_files colorbar colormap contour contourf csvwrite datatomfile dbstop delete diary
    disp display dlmwrite drawnow dynare_version dyntable echo fclose figure format fprintf
    generate_trace_plots global grid hist histogram hline hold legend line linkaxes mesh mkdir more
    orient path pause pkg plot print printf rand randn rmpath rng save saveas savefig scatter
    send_endogenous_variables_to_workspace send_exogenous_variables_to_workspace
    send_irfs_to_workspace set set_dynare_seed sgtitle sprintf subplot suptitle surf text tic title
    toc trace_plot vline warning write_latex_definitions write_latex_parameter_table
    write_latex_prior_table xlabel xlim xline xlswrite ylabel ylim yline zlabel"""
)
_OPENERS = ("if", "for", "parfor", "while", "switch", "try", "function")
_ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
_FIRST_WORD = re.compile(r"(\w*)\s*(.*)", re.S)
_TARGET = re.compile(r"(\[[^]=]*\]|[A-Za-z_]\w*(?:\s*[.({](?:[^=]|[<>~=]=)*?)?)\s*=(?!=)(.*)", re.S)
_SETTER = re.compile(
    r"""(set_param_value|set_shock_stderr_value)\s*\(\s*['"](\w+)['"]\s*,(.*)\)""", re.S
)
_HIDDEN_EFFECT = re.compile(
    r"\b(set_param_value|set_shock_stderr_value|assignin|eval|evalin|evalc)\b"
)
_DEVIATIONS = re.compile(r"M_\s*\.\s*(Sigma_e|Correlation_matrix|H)\b|Sigma_e$")


@dataclass
class _Block:
    """An open `if` or loop. `runs` and `done` (an earlier branch ran) are None where unknown."""

    runs: bool | None
    done: bool | None
    why: Missing


class Matlab:
    """`options` gets what is assigned to fields of Dynare's `options_`."""

    def __init__(self, calibration: Calibration, options: Options) -> None:
        self.calibration, self._options = calibration, options
        self._blocks: list[_Block] = []
        self.skipped: list[Statement] = []
        self.shadowed: list[tuple[str, Statement]] = []

    @property
    def is_bypassed(self) -> bool:
        """Whether the current line is in a branch that is surely not taken."""
        return any(block.runs is False for block in self._blocks)

    def read(self, statement: Statement) -> None:
        match = _FIRST_WORD.fullmatch(statement.text)
        assert match is not None
        word, rest = match.groups()
        if word in (*_OPENERS, *_ENDS, "elseif", "else", "catch"):
            self._control(word, rest, statement)
            doubts = (block.why for block in self._blocks if block.runs is None)
            self.calibration.doubt = next(doubts, None)
            if word in ("else", "try") and rest and not rest.startswith(("else", "try")):
                self.read(statement._replace(text=rest))
        elif not (self.is_bypassed or word in ("case", "otherwise")):
            self._act(word, statement)

    def _control(self, word: str, rest: str, statement: Statement) -> None:
        cause = f"it depends on {excerpt(statement.text)}, which is MATLAB and is never run"
        why = Missing(statement.origin, cause)
        if word in _OPENERS:
            if len(self._blocks) >= DEEPEST_NESTING:
                raise statement.origin.error(f"blocks nest deeper than {DEEPEST_NESTING}.")
            self._blocks.append(_Block(True if word == "try" else None, word == "try", why))
        if not self._blocks:
            raise statement.origin.error(f"this `{word}` belongs to no open block.")
        block = self._blocks[-1]
        if word in _ENDS:
            self._blocks.pop()
        elif word in ("if", "elseif", "else", "catch"):
            holds = self._holds(rest, statement) if word.endswith("if") else True
            never = holds is False or block.done
            block.runs = False if never else holds if block.done is False else None
            block.done = block.done or holds or (None if None in (holds, block.done) else False)
        if block.runs is None and word not in _ENDS and not self.is_bypassed:
            for name in re.findall(r"(\w+)\s*=(?!=)", rest):  # a loop's variable
                self.calibration.assign_in_matlab(name, why)
            if _HIDDEN_EFFECT.search(rest) or re.search(r"\bM_\.params\b.*[^=<>~]=[^=]", rest):
                self.calibration.forget_parameters(why)

    def _holds(self, condition: str, statement: Statement) -> bool | None:
        self.calibration.doubt = None
        value, _ = self._arithmetic(condition, statement)
        return None if isinstance(value, Missing) else bool(value)

    def _arithmetic(self, text: str, statement: Statement) -> tuple[Value, Expression]:
        try:
            expression = parse(statement._replace(text=text), "expression")
        except ConfigError:
            return _not_run(statement), 0.0
        return self.calibration.evaluate(expression, statement.origin, in_matlab=True), expression

    def _act(self, word: str, statement: Statement) -> None:
        calibration, text = self.calibration, statement.text
        if setter := _SETTER.fullmatch(text):
            name = setter[2]
            if setter[1] == "set_param_value":
                calibration.structure.require(name, statement.origin, PARAMETER)
            else:
                calibration.check_disturbed((name,), statement.origin)
                name = calibration.structure.name_of("stderr", name)
            calibration.assign(name, *self._arithmetic(setter[3], statement))
        elif (assignment := _TARGET.fullmatch(text)) and not _HIDDEN_EFFECT.search(text):
            self._assign(assignment[1].strip(), assignment[2], statement)
        elif word == "error" and not calibration.doubt:
            raise statement.origin.error(f"the file stops here, with {excerpt(text)}.")
        elif self._is_shown(text) or (word in _HARMLESS and not _HIDDEN_EFFECT.search(text)):
            self.skipped.append(statement)
        else:  # a script, a function, `load` or `eval`
            why = _not_run(statement, "could set any parameter")
            calibration.forget_parameters(why)
            calibration.unseen = why
            for name in calibration.workspace:
                calibration.assign_in_matlab(name, why)
            if word != "load":
                calibration.forget(self._deviations_set_in(text), why)
            self.skipped.append(statement)

    def _deviations_set_in(self, text: str) -> list[str]:
        """All of them, if the text names Dynare's covariance matrix or its setter."""
        calibration = self.calibration
        names = calibration.disturbed if re.search("Sigma_e|set_shock_stderr", text) else []
        return [calibration.structure.name_of("stderr", name) for name in names]

    def _is_shown(self, text: str) -> bool:
        """A variable, a part of one, or some arithmetic that stands alone is printed."""
        name = re.split(r"\W", text.lstrip("([-'\" "), maxsplit=1)[0]
        shown = name in self.calibration.workspace or name in ("M_", "oo_", "options_", *FUNCTIONS)
        return (shown or name[:1].isdigit()) and not _HIDDEN_EFFECT.search(text)

    def _assign(self, target: str, text: str, statement: Statement) -> None:
        calibration, why = self.calibration, _not_run(statement)
        value, expression = self._arithmetic(text, statement)
        if field := re.fullmatch(r"options_\s*\.\s*(\w+)", target):
            known = not isinstance(value, Missing)
            self._options[field[1].lower()] = f"{value:.15g}" if known else text.strip(" '\"")
        elif _DEVIATIONS.match(target):
            calibration.forget_deviations(why)
        elif re.match(r"M_\s*(\.\s*params\b|$)", target):
            calibration.forget_parameters(why)
        elif re.match(r"oo_\s*\.\s*(exo_)?steady_state\b", target):
            calibration.forget(calibration.structure.named(VARIABLE), why)
        elif target.isidentifier():
            calibration.assign_in_matlab(target, value, expression)
            if calibration.structure.kinds.get(target) == PARAMETER:
                self.shadowed.append((target, statement))
            if not isinstance(value, Missing):
                return
        else:  # several names, or a part of one
            names = re.findall(r"(?<![.\w])[A-Za-z_]\w*", target)
            for name in names if target.startswith("[") else names[:1]:
                calibration.assign_in_matlab(name, why)
            if target.startswith("[") and "M_" in names and "stoch_simul" not in text:
                calibration.forget_parameters(why)
        self.skipped.append(statement)


def _not_run(statement: Statement, effect: str = "") -> Missing:
    code = excerpt(statement.text)
    cause = f"{code} is MATLAB, which is never run" + (f", and it {effect}" if effect else "")
    return Missing(statement.origin, cause)
