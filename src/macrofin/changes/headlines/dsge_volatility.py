"""The equity premium, its two main parts and the real rate, at the risk-adjusted steady state."""

import pandas as pd

from macrofin.changes.headlines import Case, Quantities
from macrofin.studies.dsge_volatility.parameters import Parameters
from macrofin.studies.dsge_volatility.simulation.pricing import prices

_LABELS = {
    "equity_premium": "Equity premium, % a year",
    "premium_from_preference": "Premium for time preference, % a year",
    "premium_from_technology": "Premium for technology, % a year",
    "real_rate": "Real rate, % a year",
}


def quantities(case: Case) -> Quantities:
    variant = case.spec.model["variant"]
    if variant == "reduced_form":
        return Quantities()
    draws, tied = case.draws(2000), variant == "as_run"
    priced = [prices(Parameters.from_values(row, tied=tied)) for row in draws.to_dict("records")]
    rows = [
        (p.premium, p.components["pref"], p.components["tech"], p.mean_real_rate) for p in priced
    ]
    return Quantities(400 * pd.DataFrame(rows, draws.index, list(_LABELS)), _LABELS)
