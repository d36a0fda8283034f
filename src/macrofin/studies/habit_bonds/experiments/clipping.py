"""How much the returns depend on prices beyond the grid. It runs on request."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from macrofin.config.specs import Spec
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.tables import Table, frame
from macrofin.studies.habit_bonds.estimate import read_recovery
from macrofin.studies.habit_bonds.exhibits.labels import LABELS, PANELS, SPECS_NOTE
from macrofin.studies.habit_bonds.pricing.grid import GridSettings
from macrofin.studies.habit_bonds.simulate import (
    draw_shocks,
    simulate_moments,
    solve_calibration,
    summarise,
)


def run(
    recovery: Path,
    specs: Mapping[str, Spec],
    grid: Mapping[str, Any],
    simulation: Mapping[str, Any],
    rng: np.random.Generator,
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    recovered, shocks = read_recovery(recovery), draw_shocks(simulation, rng)
    free, clipped = {}, {}
    for name, spec in specs.items():
        solution = solve_calibration(recovered.calibration(spec), GridSettings(**grid))
        free[name], clipped[name] = (
            summarise(simulate_moments(solution, shocks, clip)) for clip in (False, True)
        )
    with Exhibits(files, run) as out:
        out.table("clipped_states", clipping_table(free, clipped))


def clipping_table(simulated: Mapping[str, Any], clipped: Mapping[str, Any]) -> Table:
    printed = {(n.row, n.column): n.value for n in read_published("habit_bonds")}
    specs = list(clipped)
    cells: dict[Any, dict[str, float]] = {}
    for name in PANELS["returns"]:
        paper = np.array([printed[f"returns/{name}", f"{spec}/model"] for spec in specs])
        cells[name, "printed"] = dict(zip(specs, paper, strict=True))
        for key, source in (("ours", simulated), ("clipped", clipped)):
            values = np.array([source[spec]["mean"][name] for spec in specs])
            cells[name, key] = dict(zip(specs, values, strict=True))
            if name.endswith("volatility"):
                cells[name, key]["gap"] = 100 * np.mean(values / paper - 1)
    return Table(
        frame(cells),
        LABELS | {"printed": "Printed", "ours": "Ours", "clipped": "Clipped", "gap": "Mean gap, %"},
        {"gap": "{:.1f}", "": "{:.3f}"},
        "Beyond the grid we extend log prices linearly. Clipped: a simulated macro state beyond it "
        "takes the price at its edge, as in the authors' code for their paper of 2020. Shocks and "
        "parameters are the same. The gap is from the printed volatility. The column after 1987 is "
        f"left out, since its printed rule does not give it. {SPECS_NOTE}",
    )
