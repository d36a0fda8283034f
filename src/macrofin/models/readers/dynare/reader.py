"""From a .mod file and the user's options to a `ModFile`, with the notices on how it was read."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from macrofin.config.places import unknown
from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.models.affine import solve_affine
from macrofin.models.readers.dynare.grammar import names_in
from macrofin.models.readers.dynare.macros import expand
from macrofin.models.readers.dynare.mod_file import HOW_TO_GIVE_VALUES, ModFile
from macrofin.models.readers.dynare.options import Estimation
from macrofin.models.readers.dynare.risk import Reference, RiskyEquations
from macrofin.models.readers.dynare.script import Script
from macrofin.models.readers.dynare.structure import PARAMETER, SHOCK, Structure, read_structure
from macrofin.models.readers.dynare.text import is_file
from macrofin.models.readers.dynare.values import read_values


def read_mod(
    path: str | Path,
    parameters: Mapping[str, float] | None = None,
    *,
    estimating: bool = True,
    risk: bool = False,
    values: str | Path | None = None,
    define: Mapping[str, str | float | bool] | None = None,
) -> ModFile:
    """Read a Dynare file as it stands at its `estimation`, or else at its first `stoch_simul`.

    Args:
        parameters: new values. Each acts like an edit of the line that sets it, so parameters
            that the file computes from it follow. In an estimation, a value for one of
            `estimated_params` acts like a draw of it, which they do not follow.
        estimating: if false, the file is read up to the first of those two commands.
        risk: adjust each equation that has a lead for risk, where its form allows.
        values: a file of parameters and steady-state values, for what MATLAB would compute.
        define: macro variables, each as an expression of the macro language.
    """
    path, parameters = Path(path), {name: float(x) for name, x in (parameters or {}).items()}
    macros = {name: str(value) for name, value in (define or {}).items()}
    structure = read_structure(str(path), expand(path, macros))
    stand_ins = {} if values is None else read_values(Path(values))
    steady_state_file = _steady_state_file(path)
    if steady_state_file and not stand_ins:
        raise ConfigError(
            f"{steady_state_file}: Dynare would take the steady state of {path.name} from this "
            "MATLAB file, which is never run. Move its lines to a steady_state_model block and "
            f"delete it, or {HOW_TO_GIVE_VALUES}."
        )
    script = Script(structure, stand_ins | parameters, estimating)
    if estimating and (moved := parameters.keys() & script.estimates.lines.keys()):
        edits = {name: value for name, value in parameters.items() if name not in moved}
        script = Script(structure, stand_ins | edits, estimating)
        script.calibration.values |= {name: parameters[name] for name in moved}
    estimation = Estimation.of(script.options, script.origin) if estimating else None
    if estimation and estimation.prefilter and script.trends:
        raise script.origin.error("prefilter with observation_trends is not supported.")
    if estimation and estimation.prefilter and risk:
        raise script.origin.error("prefilter removes the means that --risk explains. Drop one.")
    model = ModFile(script, estimation, stand_ins)
    _check_changes(model, parameters)
    model = replace(model, reference=_reference(model) if risk else None)
    return replace(model, notices=tuple(filter(None, _notices(model, values))))


def derived_from(model: ModFile, estimated: Collection[str]) -> list[str]:
    """Notices on what stays at its calibration, though it was computed from these parameters."""
    sources, computed = model.script.calibration.sources, _set_in_closed_form(model.structure)
    used = _names_needed(model)
    stale = {
        name: [source for source in estimated if source in sources.get(name, ())]
        for name in model.parameters
        if name in used and name not in estimated and name not in computed
    }
    notices = []
    if pairs := [f"{name} (from {', '.join(found)})" for name, found in stale.items() if found]:
        notices.append(
            f"As in Dynare, these keep their calibrated values while their sources are estimated: "
            f"{', '.join(pairs)}. To make one follow, define it in the model block with `#`."
        )
    if idle := [name for name in estimated if name in computed or name not in used]:
        notices.append(
            f"The data can say nothing about {', '.join(idle)}: the equations do not use the "
            "estimated value."
        )
    return notices


def _steady_state_file(path: Path) -> Path | None:
    """Old versions of Dynare wrote such a file themselves, from steady_state_model."""
    file = path.with_name(f"{path.stem}_steadystate.m")
    if not is_file(file):
        return None
    with file.open("rb") as stream:
        return None if b"generated by Dynare" in stream.read(400) else file


def _set_in_closed_form(structure: Structure) -> set[str]:
    """The parameters whose calibration steady_state_model overwrites without reading it."""
    read, overwritten = set[str](), set[str]()
    for name, expression, _ in structure.closed_form or ():
        read |= names_in(expression)
        overwritten |= {name} - read
    return overwritten & set(structure.named(PARAMETER))


def _names_needed(model: ModFile) -> set[str]:
    in_closed_form = (names_in(line.value) for line in model.structure.closed_form or ())
    undeclared = set(model.parameters) - set(model.structure.kinds)
    return model.names_used().union(undeclared, *in_closed_form)


def _check_changes(model: ModFile, parameters: Mapping[str, float]) -> None:
    structure, calibration = model.structure, model.script.calibration
    effective = _names_needed(model) | calibration.names_read | set(model.estimated)
    constants = [name for name in calibration.sources if name not in structure.kinds]
    for name, value in parameters.items():
        if name in _set_in_closed_form(structure) and not model.stand_ins:
            cause = f"steady_state_model computes {name}. Change what it is computed from."
        elif structure.kinds.get(name, PARAMETER) != PARAMETER:
            cause = f"{name} is a {structure.kinds[name]}, and only parameters can be set."
            if structure.kinds[name] == SHOCK:
                cause += f" Its standard deviation is {structure.name_of('stderr', name)}."
        elif name not in effective and name not in (*model.parameters, *constants):
            cause = unknown(name, dict.fromkeys([*model.parameters, *constants]), "parameter")
        elif name not in effective:
            cause = f"the model does not use {name}. Leave it out."
        elif value < 0 and name.startswith("stderr_") and name not in structure.kinds:
            cause = f"{name} is a standard deviation, and cannot be negative."
        else:
            continue
        raise ConfigError(f"{structure.file}: {cause}")


def _reference(model: ModFile) -> Reference:
    plain = model()
    try:
        solution = solve_affine(plain)
    except MacrofinError as error:
        raise type(error)(f"{model.structure.file}: {error}") from None
    steady = {name: solution.steady_state[name] for name in model.variables}
    if model.is_loglinear:
        levels = {name: math.exp(value) for name, value in steady.items()}
        return Reference(model.values() | levels, frozenset(levels))
    return Reference.of(model.structure, model.values() | steady, solution)


def _notices(model: ModFile, values: str | Path | None) -> Iterator[str]:
    script, structure = model.script, model.structure
    yield script.what_was_skipped()
    for name, statement in script.matlab.shadowed:
        if model.script.calibration.workspace[name] != script.calibration.values.get(name):
            yield (
                f"Line {statement.origin.line} does not set the parameter {name}, in Dynare or "
                "here: it comes before the declaration, or after MATLAB on the same line."
            )
    for line in model.estimated.values() if model.estimation else ():
        yield line.remark and f"The prior of {line.name} {line.remark}."
    if "mode_file" in script.options:
        yield "The mode_file is not read, so the parameters start at their initial values."
    if model.stand_ins:
        yield f"The parameters in {values} stay fixed unless they are set or estimated."
        known = {*structure.kinds, *script.calibration.names_read, *model.parameters}
        known |= {line.name for line in structure.closed_form or ()}
        if idle := [n for n in model.stand_ins if n not in known and not n.startswith("AUX_")]:
            yield f"The model has no use for {', '.join(idle)} in {values}."
    order = script.options.get("order", "1")
    if order != "1" and not structure.is_linear:
        yield f"The file asks for order={order}. This is the first-order solution" + (
            ", adjusted for risk." if model.reference else ", without risk premia: see --risk."
        )
    if model.reference:
        scope, _ = model.equations(model.values())
        assert isinstance(scope, RiskyEquations)
        if not scope.euler:
            yield "No equation is adjusted for risk: none is nonlinear in a lead."
        elif scope.stay_linear:
            yield f"These equations have a lead but stay linear: {', '.join(scope.stay_linear)}."
