"""Follow a file's commands in order, up to the one that solves or estimates the model."""

from collections.abc import Mapping
from itertools import groupby

from macrofin.models.readers.dynare import keywords
from macrofin.models.readers.dynare.arithmetic import Missing
from macrofin.models.readers.dynare.calibration import Calibration
from macrofin.models.readers.dynare.estimated import Estimates
from macrofin.models.readers.dynare.grammar import Options, parse
from macrofin.models.readers.dynare.matlab import Matlab
from macrofin.models.readers.dynare.options import OPTIONS_READ, check_options
from macrofin.models.readers.dynare.statements import ASSIGNMENT, MATLAB, Statement
from macrofin.models.readers.dynare.structure import VARIABLE, Assignment, Structure
from macrofin.models.readers.dynare.text import Origin, is_file
from macrofin.models.readers.dynare.values import read_values

_TASKS = ("stoch_simul", "estimation", "calib_smoother")


class Script:
    """The state of Dynare at a file's first `stoch_simul`, or at its `estimation`.

    The first of the two counts, unless `estimating` asks for the estimation. A file with neither
    is followed to its end.

    Attributes:
        options: Dynare's, which carry over from one command to the next.
        origin: the last command that gave options.
    """

    def __init__(self, structure: Structure, given: Mapping[str, float], estimating: bool) -> None:
        self.structure, self.calibration = structure, Calibration(structure, given)
        self.estimates, self.trends = Estimates(self.calibration), list[Assignment]()
        self.options: Options = {}
        self.origin = structure.equations[0].origin
        self.matlab = Matlab(self.calibration, self.options)
        self._skipped: list[Statement] = []

        words = [statement.word for statement in structure.commands]
        self._has_task = any(word in _TASKS for word in words)
        self._estimates = estimating or next((w for w in words if w in _TASKS), "") == "estimation"
        commands = [word for word in _TASKS[1:] if word in words][:1]
        self._goals = commands if estimating and commands else _TASKS
        # Without an estimation command, its blocks may still follow the stoch_simul.
        blocks = [i for i, word in enumerate(words) if word in keywords.ESTIMATION_BLOCKS]
        earliest = max(blocks, default=0) if estimating and not commands else 0
        self._rest = self._follow(structure.commands, earliest)
        if self._estimates:
            self.calibration.doubt = None
            self.estimates.start()
        check_options(self.options, self.origin, estimating)

    def _follow(self, commands: list[Statement], earliest: int) -> list[Statement]:
        """Return the statements after the goal."""
        reached = False
        for index, statement in enumerate(commands):
            if statement.word == MATLAB:
                self.matlab.read(statement)
            elif not self.matlab.is_bypassed:
                self._obey(statement)
                reached |= statement.word in self._goals
            if reached and index >= earliest:
                return commands[index + 1 :]
        return []

    def _obey(self, statement: Statement) -> None:
        word, origin, calibration = statement.word, statement.origin, self.calibration
        if word in (*_TASKS, "steady"):
            self._read_options(statement)
        if word == ASSIGNMENT:
            calibration.read_assignment(statement)
        elif word in ("initval", "endval"):
            calibration.read_initval(statement)
        elif word == "homotopy_setup":
            calibration.read_homotopy(statement)
        elif word == "shocks":
            self._skipped += calibration.read_shocks(statement)
        elif word in keywords.STEADY:
            calibration.compute_steady_state(origin)
        elif word == "load_params_and_steady_state":
            self._load(statement)
        elif word == "unit_root_vars":
            self.options["diffuse_filter"] = ""
        elif word in keywords.ESTIMATION_BLOCKS and self._estimates:
            self._read_estimation_block(statement)
        elif word in keywords.OPTIMISERS:
            calibration.forget_parameters(
                Missing(origin, f"{word} would change it, and is not run")
            )
        elif word in keywords.PERFECT_FORESIGHT and not self._has_task:
            raise origin.error(
                f"{word} asks for a simulation under perfect foresight, which is not supported. "
                "For the first-order solution, put `stoch_simul(order=1);` in its place."
            )
        elif word in keywords.OTHER_LIKELIHOODS and self._estimates:
            raise origin.error(f"{word} changes the likelihood, and is not supported. Remove it.")
        elif word not in _TASKS:
            self._skipped.append(statement)

    def _read_options(self, statement: Statement) -> None:
        if statement.word != "steady":
            self.origin = statement.origin
            self.options["order"] = "2" if statement.word == "stoch_simul" else "1"  # the defaults
        self.options.update(parse(statement, "command"))

    def _read_estimation_block(self, block: Statement) -> None:
        if self.calibration.doubt:
            raise self.calibration.doubt
        if block.word != "observation_trends":
            return self.estimates.read(block)
        for line in block.body:
            name, slope = parse(line, "trend")
            if name not in self.structure.observed:
                raise line.origin.error(f"{name} has a trend, but it is not in varobs.")
            self.trends.append(Assignment(name, slope, line.origin))

    def _load(self, statement: Statement) -> None:
        name = statement.text.partition("(")[2].rpartition(")")[0].strip(" \n'\"")
        path = self.structure.folder / name
        if not is_file(path):
            missing = Missing(statement.origin, "the file of values that this line loads is absent")
            self.calibration.forget_parameters(missing)
            self.calibration.forget(self.structure.named(VARIABLE), missing)
            return
        for key, value in read_values(path).items():
            if key in self.structure.kinds:
                self.calibration.assign(key, self.calibration.doubt or value)

    def what_was_skipped(self) -> str:
        """One sentence, or nothing."""
        parts = []
        if self.matlab.skipped:
            parts.append(f"the MATLAB on {_lines([s.origin for s in self.matlab.skipped])}")
        commands = dict.fromkeys(s.word for s in self._skipped)
        parts += ["paths of shocks" if word == "shocks" else word for word in commands]
        if options := [name for name in self.options if name not in OPTIONS_READ]:
            parts.append(f"the option{'s' * (len(options) > 1)} {', '.join(options)}")
        if self._rest:
            parts.append(f"all from {_lines([self._rest[0].origin])} on")
        return f"Skipped: {'; '.join(parts)}." if parts else ""


def _lines(origins: list[Origin], most: int = 6) -> str:
    """Such as `lines 3-5, 9`."""
    numbers = sorted({origin.line for origin in origins})
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    spans = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    more = " and others" if spans[most:] else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(spans[:most])}{more}"
