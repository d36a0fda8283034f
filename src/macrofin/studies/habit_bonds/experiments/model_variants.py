"""Experiments on the model numbers that we miss. Nothing here feeds Tables A.1 to A.5."""

from collections.abc import Mapping
from dataclasses import replace

from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats
from macrofin.studies.habit_bonds.calibration.regimes import recover_regime
from macrofin.studies.habit_bonds.calibration.targets import read_targets
from macrofin.studies.habit_bonds.estimate import Recovery
from macrofin.studies.habit_bonds.model import is_curve
from macrofin.studies.habit_bonds.parameters import SHOCK_SIZES
from macrofin.studies.habit_bonds.pricing.grid import GridSettings
from macrofin.studies.habit_bonds.simulate import Calibration, simulate_moments, solve_calibration

#: The ends of the interval that the IS curve's printed lag coefficient, 0.02, stands for.
ROUNDED_LAG = {"lag_low": 0.015, "lag_high": 0.025}
_REFITTED = "after_1987"
_ROUNDED = ("period_2", "period_3", "before_1987", _REFITTED)


def model_variants(
    recovery: Recovery, specs: Mapping[str, Spec], grid: GridSettings, shocks: Floats
) -> dict[str, dict[str, dict[str, float]]]:
    """Parameters and mean moments, by spec and variant.

    Some specs are solved at both ends of the IS curve's rounded lag. The column after 1987 is
    refitted to its own printed policy regression and VAR residuals; no beta is a target.
    """
    results: dict[str, dict[str, dict[str, float]]] = {}
    for name in _ROUNDED:
        spec = specs[name]
        p = recovery.calibration(spec).parameters
        scale = p.habit_on_lagged_gap / is_curve(p).lag
        variants = {
            end: recovery.calibration(spec, {"theta_2": lag * scale})
            for end, lag in ROUNDED_LAG.items()
        }
        if name == _REFITTED:
            variants["refitted"] = _refit(recovery.calibration(spec), grid, shocks)
        results[name] = {}
        for variant, calibration in variants.items():
            solution = solve_calibration(calibration, grid)
            moments = simulate_moments(solution, shocks).mean()
            results[name][variant] = calibration.parameters.by_symbol() | moments.to_dict()
    return results


def _refit(calibration: Calibration, grid: GridSettings, shocks: Floats) -> Calibration:
    """The inflation weight is held, since no moment identifies it."""
    targets = [
        target
        for target in read_targets(("other",))
        if target.column == _REFITTED and target.moment.startswith(("rule_", "residual_"))
    ]
    printed = calibration.parameters
    fit = recover_regime(printed, ("gamma_x", "rho_i", *SHOCK_SIZES), targets, grid, shocks)
    return replace(calibration, parameters=printed.updated(fit.values))
