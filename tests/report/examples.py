"""Small exhibits and posteriors, with text that is awkward in every format."""

import json

import numpy as np

from macrofin.config.specs import Sample, Spec
from macrofin.inference.chains import Chain
from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import read_posterior
from macrofin.report.markup import literal
from macrofin.report.status import Status
from macrofin.report.table_files import write_table
from macrofin.report.tables import Table, frame

AWKWARD = r"<b>a_1 & 5% $x$ #{y}~^\ | [z]*"
SCRIPT = "</script><script>document.title='broken'</script>"


def awkward_table():
    rows = {
        ("panel", "rho"): {"data": 0.5, AWKWARD: {"q05": -0.001, "q95": 1.25}},
        ("panel", AWKWARD): {"data": "=1+1", AWKWARD: {"q05": -2.0}},
        ("other", "se"): {"data": 0.1234},
    }
    return Table(
        frame(rows),
        labels={"rho": r"$\rho_{h_c}$ in %", "panel": "A. Crédit ψ 汉"},
        formats={"se": "({:.3f})", "q95": "{:.1f}"},
        notes=literal(AWKWARD),
        title="Of " + literal(AWKWARD),
        at_published=frame({("panel", "rho"): {AWKWARD: {"q95": 3.0}}}),
    )


def spec(name="base", **changes):
    return Spec("toy", name, Sample("2000Q1", "2010Q4"), **changes)


def posterior(path, name, chains):
    """Independent draws: converged with four chains, and not with fewer."""
    rng = np.random.default_rng(0)
    priors = {"mu": {"dist": "normal", "mean": 0, "sd": 2}, "nu": {"fixed": 3}}
    draws = [Chain({"mu": rng.normal(1, 0.5, 500), "a<b": rng.random(500)}) for _ in range(chains)]
    write_posterior(draws, path, spec=spec(name, priors=priors), seed=1, data_hash="")
    return read_posterior(path)


def files(folder, tables=(), figures=(), job="job"):
    stems = [f"{name}.csv" for name in tables] + [f"{name}.png" for name in figures]
    return [folder / "toy" / name for name in [*stems, f"{job}.json"]]


def run(draft=False):
    return {"study": "toy", "draft": draft, "titles": {"figure_1": "A figure", "table_2": "Two"}}


def sensitivity(stem, draft=False):
    """A table on request, in which a start in 1959 moves `rho` below 0.9."""
    points = {"first": 0.97, "bounds": 0.96, "late": 0.5, "stuck": 0.1}
    rows = {
        name: {"rho": {"q05": x - 0.01, "median": x, "q95": x + 0.01}} for name, x in points.items()
    }
    rows["fixed"] = {"rho": {"median": 0.2}}
    labels = {"bounds": "No bounds", "late": "From 1959", "rho": r"$\rho$"}
    table = Table(frame(rows), labels, title="Other assumptions", notes=literal(AWKWARD))
    write_table(table, stem, Status(draft=draft, unconverged=("stuck",)))
    return table


def reference(folder):
    """A reference run that holds that table. Returns the list of its record."""
    sensitivity(folder / "toy" / "sensitivity")
    made = {"commit": "f" * 40, "on_request": {"toy/sensitivity": "0123456789abcdef"}}
    (folder / "run.json").write_text(json.dumps(made))
    return [folder / "run.json"]
