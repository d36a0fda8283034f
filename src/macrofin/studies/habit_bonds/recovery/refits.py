"""Experiments on the model columns that we miss: which parameters would have produced them?

Nothing here feeds Tables A.1 to A.5, and no beta is a target.
"""

from typing import Any

from macrofin.core.arrays import Floats
from macrofin.studies.habit_bonds.parameters import POLICY, SHOCK_SIZES
from macrofin.studies.habit_bonds.pricing.grid import GridSettings
from macrofin.studies.habit_bonds.recovery.recover import Recovery
from macrofin.studies.habit_bonds.recovery.regimes import recover_regime
from macrofin.studies.habit_bonds.recovery.targets import read_targets
from macrofin.studies.habit_bonds.simulate import Calibration, simulate_moments, solve_calibration

#: The moments that each refit adds to its column's Taylor regression and VAR residuals.
REFITS = {
    "period_1": ("real_bond_volatility",),
    "period_3": ("real_bond_volatility",),
    "after_1987": (),
}


def refit_columns(recovery: Recovery, grid: GridSettings, shocks: Floats) -> dict[str, Any]:
    """For each column, its parameters and moments before and after its rule is set free."""
    free, printed = ("gamma_x", "rho_i", *SHOCK_SIZES), read_targets(("targeted", "other"))
    results: dict[str, Any] = {}
    for column, added in REFITS.items():
        prefixes = ("rule_", "residual_", *added)
        targets = [t for t in printed if t.column == column and t.moment.startswith(prefixes)]
        before = recovery.parameters(column)
        after = before.updated(recover_regime(before, free, targets, grid, shocks).values)
        results[column] = {}
        for name, parameters in {"before": before, "after": after}.items():
            moments = simulate_moments(solve_calibration(Calibration(parameters), grid), shocks)
            own = {symbol: parameters.by_symbol()[symbol] for symbol in (*POLICY, *SHOCK_SIZES)}
            results[column][name] = own | moments.mean().to_dict()
    return results
