"""`macrofin solve MODEL|STUDY [--set NAME=VALUE ...] [--risk] [--json] [--out DIR]`."""

import argparse
import json
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from macrofin.cli import model_options
from macrofin.cli.model_options import finite, notify
from macrofin.config.locations import PACKAGE
from macrofin.config.places import Place
from macrofin.core.errors import MacrofinError

HORIZON = 20
_FOR_FILES = ("priors", "risk", "values", "define", "out", "exhibits")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meaning = f"{model_options.MODEL}; or a study: {', '.join(solvable_studies())}"
    parser.add_argument("model", metavar="MODEL", help=meaning)
    parser.add_argument("--spec", metavar="S", help="the study's spec whose parameters to use")
    model_options.add_model_options(
        parser, "change a parameter; may be repeated", "YAML, for parameters that are not set"
    )
    model_options.add_json(parser)
    parser.add_argument("--out", metavar="DIR", type=Path, help="write the model's report there")
    model_options.add_exhibits(parser)


def run(args: argparse.Namespace) -> None:
    path = Path(args.model)
    if args.model in solvable_studies() or not (path.suffix or path.is_file()):
        _solve_study(args)
    else:
        _solve_file(args)


def solvable_studies() -> list[str]:
    """The studies that have a `solve.py`."""
    return sorted(path.parent.name for path in (PACKAGE / "studies").glob("*/solve.py"))


def _solve_study(args: argparse.Namespace) -> None:
    from macrofin.config.load import load_study

    Place("").require_known(args.model, solvable_studies(), "study")
    for flag in (flag for flag in _FOR_FILES if getattr(args, flag)):
        raise Place(f"--{flag}").error("it is for a model's file, and not for a study.")
    if args.spec is not None:
        Place("--spec").require_known(args.spec, load_study(args.model).specs, "spec")
    changes = model_options.parse_changes(args.changes)
    solver = import_module(f"macrofin.studies.{args.model}.solve")
    summary = {name: float(x) for name, x in solver.solve_summary(args.spec, changes).items()}
    if args.json:
        print(json.dumps({name: finite(x) for name, x in summary.items()}, indent=2))
    else:
        width = max(map(len, summary))
        print("\n".join(f"{name:<{width}}  {value: .6g}" for name, value in summary.items()))


def _solve_file(args: argparse.Namespace) -> None:
    if args.spec is not None:
        raise Place("--spec").error("it is for a study, and not for a model's file.")
    if args.exhibits and not args.out:
        raise Place("--exhibits").error("it shapes a report. Name its folder with --out DIR.")
    file = model_options.model_file_from(args)
    parameters, _ = model_options.parameters_from(args, file)
    solution, read = file.solve(parameters)
    names = read.variables if read else list(solution.steady_state)
    try:
        responses = {shock: solution.responses(shock, HORIZON - 1) for shock in solution.shocks}
    except MacrofinError as error:
        raise type(error)(f"{args.model}: {error}") from None
    notify(notices := file.notices(read))
    found = {
        "steady_state": {name: finite(solution.steady_state[name]) for name in names},
        "mean": {name: finite(solution.risk_adjusted[name]) for name in names},
        "responses": {
            shock: {name: list(map(finite, paths[name].tolist())) for name in names}
            for shock, paths in responses.items()
        },
    }
    if args.out:
        from macrofin.analysis.reports import write_report
        from macrofin.analysis.runs import Run

        model = file.trace((), parameters, estimating=False)
        calibrated = Run.calibrated(model, name=Path(args.model).stem, warnings=tuple(notices))
        write_report(calibrated, args.out, args.exhibits)
        notify([f"Report: {args.out / 'report.html'}"])
    print(json.dumps(found) if args.json else _table(found))


def _table(found: Mapping[str, Any], most: int = 5) -> str:
    """The steady state, the mean if risk moves it, and the impacts of the first few shocks."""
    columns = {"steady state": found["steady_state"]}
    columns |= {"mean": found["mean"]} if found["mean"] != found["steady_state"] else {}
    shocks = list(found["responses"])
    for shock in shocks[:most]:
        impacts = {name: path[0] for name, path in found["responses"][shock].items()}
        largest = max(abs(x or 0.0) for x in impacts.values())
        columns[f"to {shock}"] = {
            n: x if abs(x or 0) > 1e-12 * largest else 0 for n, x in impacts.items()
        }
    rows = [["", *columns]]
    for name in found["steady_state"]:
        rows.append(
            [name, *("" if c[name] is None else f"{c[name]:.6g}" for c in columns.values())]
        )
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
    which = f"the first {most} of {len(shocks)} shocks" if shocks[most:] else "each shock"
    note = (
        f"The last columns are the responses on impact to one standard deviation of {which}.\n"
        "For whole paths, add --json or --out DIR."
    )
    return "\n".join(lines + ["", note] * bool(shocks))
