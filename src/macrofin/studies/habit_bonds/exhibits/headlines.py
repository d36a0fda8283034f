"""The quantities by which a change is judged: the risk of bonds and stocks, and their premia."""

from macrofin.core.streams import stream
from macrofin.report.quantities import Case, Quantity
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
    "nominal_bond_beta": "Nominal bond's beta",
    "real_bond_beta": "Real bond's beta",
    "nominal_bond_volatility": "Nominal bond's volatility, % a year",
    "equity_volatility": "Equity volatility, % a year",
    "equity_premium": "Mean log excess return on equity, % a year",
    "term_premium": "Nominal term premium, % a year",
}


def quantities(case: Case) -> list[Quantity]:
    """A sweep's value is simulated here, with the shocks of the study's other calibrations."""
    (recovery, simulations), settings = case.needs, case.settings
    if (moments := read_results(simulations).get(case.spec.name)) is None:
        calibration = read_recovery(recovery).calibration(case.spec)
        solution = solve_calibration(calibration, GridSettings(**settings["grid"]))
        rng = stream(settings["seed"], case.spec.study, "simulate")
        moments = summarise(simulate_moments(solution, draw_shocks(settings["simulation"], rng)))
    return [
        Quantity(name, label, moments["mean"][name], moments["error"][name])
        for name, label in _LABELS.items()
    ]
