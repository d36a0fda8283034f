"""Smets and Wouters' model for us and for Dynare, whose model file is printed from our trace."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

from examples.simulate_data import HERE, true_parameters
from macrofin.config.specs import Sample, Spec
from macrofin.config.yaml_files import read_yaml
from macrofin.expressions.graph import Scalar, Symbol, ancestors
from macrofin.expressions.terms import variable
from macrofin.models.observations import observations
from macrofin.models.specs import NUTS, traced_spec, with_model
from macrofin.models.tracing import TracedModel

FOLDER = HERE / "smets_wouters"
VALUES = true_parameters("smets_wouters")
_SHAPES = {"inverse_gamma_sd": "inv_gamma", "beta": "beta", "gamma": "gamma", "normal": "normal"}
_FORMS = {"add": "{} + {}", "multiply": "{} * {}", "reciprocal": "1 / {}", "pow": "{} ^ {}"}


def require_dynare() -> None:
    """End the benchmark without failing if Octave cannot find Dynare."""
    probe = ["octave", "--no-gui", "--quiet", "--eval", "exit(!exist('dynare'))"]
    if not shutil.which("octave") or subprocess.run(probe, capture_output=True).returncode:
        print("Skipped: this benchmark needs Dynare on Octave (apt install dynare).")
        sys.exit(0)


def problem() -> tuple[Spec, pd.DataFrame]:
    """The spec that `macrofin estimate` runs, and the example's data."""
    priors = read_yaml(FOLDER / "priors.yaml", "priors.yaml")
    spec = Spec("smets_wouters", "baseline", Sample("", ""), priors=priors, sampler=NUTS)
    spec, model = with_model(spec, FOLDER / "model.py", "{name}")
    return spec, observations(model, FOLDER / "data.csv")


def run_dynare(spec: Spec, data: pd.DataFrame, folder: Path, options: str, script: str) -> None:
    """Run `estimation` with these further options in `folder`, and then an Octave script."""
    model, _ = traced_spec(spec)
    names = [f"x{i}" for i in range(len(model.variables))]
    columns = dict(zip(names[model.observed], data.to_numpy().T.tolist(), strict=True))
    (folder / "observed.m").write_text("".join(f"{n} = {x}';\n" for n, x in columns.items()))
    priors = (
        f"{name}, {VALUES[name]}, {line['lower']}, {line['upper']}, {_SHAPES[line['dist']]}_pdf, "
        f"{line['mean']}, {line['sd']};"
        for name, line in spec.priors.items()
        if name in model.free
    )
    lines = [
        f"var {' '.join(names)};",
        f"varexo {' '.join(f'u{j}' for j in range(len(model.shocks)))};",
        f"parameters {' '.join(model.free)};",
        *(f"{name} = {VALUES[name]};" for name in model.free),
        *("model(linear);", *_equations(model), "end;"),
        *("shocks;", *(f"var u{j} = 1;" for j in range(len(model.shocks))), "end;"),
        *("estimated_params;", *priors, "end;"),
        f"varobs {' '.join(columns)};",
        "began = cputime;",
        f"estimation(datafile=observed, mode_compute=0, plot_priors=0, nograph, {options});",
        "spent = cputime - began;",
    ]
    (folder / "peer.mod").write_text("\n".join(lines) + "\n")
    command = ["octave", "--no-gui", "--quiet", "--eval", f"dynare peer nolog console\n{script}"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


def _equations(model: TracedModel) -> list[str]:
    """The model's lines, in the variables x0, x1, ... and the standard shocks u0, u1, ..."""
    written = model.recording.model
    names = {name: f"x{i}" for i, name in enumerate(model.variables)}
    terms = [*written.equations.values()]
    terms += [term - variable(f"observed {name}") for name, term in written.observables.items()]
    numbers = [x for term in terms for x in (term.constant, *term.weights.values())]
    texts, lines = {}, []

    def text(x: Scalar) -> str:
        return texts[x.order] if isinstance(x, Symbol) else f"({float(x)!r})"

    for node in ancestors([*numbers, *written.variances.values()]):
        if node.operation == "parameter":
            texts[node.order] = node.operands[0]
        else:
            texts[node.order], form = f"s{len(lines)}", _FORMS.get(node.operation)
            form = form or node.operation + "({})"
            lines.append(f"# {text(node)} = {form.format(*map(text, node.operands))};")
    for j, (shock, variance) in enumerate(written.variances.items()):
        names[shock] = f"sqrt({text(variance)}) * u{j}"
    for term in terms:
        parts = [
            f"{text(weight)} * {names[name]}" + (f"({date:+d})" if date else "")
            for (name, date), weight in term.weights.items()
        ]
        lines.append(" + ".join([*parts, text(term.constant)]) + " = 0;")
    return lines
