"""How long expected growth lasts, and asset prices at the mean of the states."""

import numpy as np
import pandas as pd

from macrofin.changes.headlines import Case, Quantities
from macrofin.studies.long_run_risks.model import bond_yields
from macrofin.studies.long_run_risks.simulation.economies import solve_draws

_LABELS = {
    "equity_premium": "Equity premium, % a year",
    "real_rate": "Real rate, % a year",
    "term_spread": "10-year less 1-month real yield, % a year",
    "price_dividend": "Price over a year's dividends",
    "half_life": "Half-life of expected growth, months",
}
_MEASUREMENT_ERRORS = ("sigma_eps", "sigma_eps_annual", "sigma_rf")


def quantities(case: Case) -> Quantities:
    draws, found = case.draws(1000), {}
    if case.spec.model["variant"] != "cash_flows":
        # No price depends on these, and draws that differ in nothing else are solved once.
        model = solve_draws(draws.assign(**dict.fromkeys(_MEASUREMENT_ERRORS, 0)), case.spec.model)
        short, *_, long = (bond.mean for bond in bond_yields(model, 120))
        found = {
            "equity_premium": 1200 * (model.mean_market_return - short),
            "real_rate": 1200 * short,
            "term_spread": 1200 * (long - short),
            "price_dividend": np.exp(model.price_dividend.mean) / 12,
        }
    with np.errstate(divide="ignore"):
        found["half_life"] = np.log(0.5) / np.log(draws["rho"].abs())
    return Quantities(pd.DataFrame(found, draws.index), _LABELS)
