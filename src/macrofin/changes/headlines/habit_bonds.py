"""The betas of bonds, and premia and volatilities, as means over simulated samples."""

import pandas as pd

from macrofin.changes.headlines import Case, Quantities
from macrofin.core.streams import stream
from macrofin.studies.habit_bonds.estimate import read_recovery
from macrofin.studies.habit_bonds.pricing.grid import GridSettings
from macrofin.studies.habit_bonds.simulate import (
    draw_shocks,
    simulate_moments,
    solve_calibration,
    summarise,
)
from macrofin.studies.habit_bonds.simulation.storage import read_results

_LABELS = {
    "nominal_bond_beta": "Beta of the nominal bond",
    "real_bond_beta": "Beta of the real bond",
    "nominal_bond_premium": "Nominal bond premium, % a year",
    "nominal_bond_volatility": "Nominal bond volatility, % a year",
    "equity_premium": "Equity premium, % a year",
    "equity_volatility": "Equity volatility, % a year",
}


def quantities(case: Case) -> Quantities:
    """`case.files` are the recovered parameters and the simulations of the study's own specs.

    Any other calibration is simulated with the same shocks as those.
    """
    (recovery, simulations), settings = case.files, case.settings
    if (moments := read_results(simulations).get(case.spec.name)) is None:
        calibration = read_recovery(recovery).calibration(case.spec)
        solution = solve_calibration(calibration, GridSettings(**settings["grid"]))
        rng = stream(settings["seed"], case.spec.study, "simulate")
        moments = summarise(simulate_moments(solution, draw_shocks(settings["simulation"], rng)))
    return Quantities(pd.DataFrame([moments["mean"]])[list(_LABELS)], _LABELS, moments["error"])
