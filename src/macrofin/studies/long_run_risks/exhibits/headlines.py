"""The quantities by which a change is judged: growth's persistence, and the model's mean prices."""

import numpy as np
import pandas as pd

from macrofin.report.quantities import SOLVED_DRAWS, Case, Quantity
from macrofin.studies.long_run_risks.exhibits.estimates import mean_premium
from macrofin.studies.long_run_risks.model import bond_yields, real_rate
from macrofin.studies.long_run_risks.simulation.economies import solve_draws

_PERCENT_A_YEAR = 1200
_LABELS = {
    "equity_premium": "Equity premium, % a year",
    "real_rate": "Mean real rate, % a year",
    "yield_spread": "30-year less 1-year real yield, % a year",
    "price_dividend": "Price over a year's dividends",
    "half_life": "Half-life of expected growth, years",
}


def quantities(case: Case) -> list[Quantity]:
    """Prices are those at the mean state. A model of cash flows alone has none."""
    spec, posterior = case.spec, case.posterior
    draws = posterior.draws(SOLVED_DRAWS) if posterior else pd.DataFrame([spec.fixed])
    found = {}
    if spec.model["variant"] != "cash_flows":
        model = solve_draws(draws, spec.model)
        yields = bond_yields(model, 360)
        found = {
            "equity_premium": _PERCENT_A_YEAR * mean_premium(model),
            "real_rate": _PERCENT_A_YEAR * real_rate(model).mean,
            "yield_spread": _PERCENT_A_YEAR * (yields[359].mean - yields[11].mean),
            "price_dividend": np.exp(model.price_dividend.mean) / 12,
        }
    with np.errstate(divide="ignore"):
        found["half_life"] = np.log(0.5) / np.log(np.abs(draws["rho"].to_numpy())) / 12
    return [
        Quantity(name, _LABELS[name], pd.Series(x, draws.index) if posterior else float(x[0]))
        for name, x in found.items()
    ]
