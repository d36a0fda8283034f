"""The quantities by which a change is judged: what the factor in returns moves and explains."""

import pandas as pd

from macrofin.data.panels import read_panel
from macrofin.report.quantities import Case, Quantity
from macrofin.studies.slow_consumption.exhibits.estimates import (
    BOND_COLUMNS,
    STOCK_COLUMNS,
    Estimate,
)
from macrofin.studies.slow_consumption.sampler.restored import read_draws
from macrofin.studies.slow_consumption.simulation.shares import growth_share, return_shares

_LABELS = {
    "consumption_response": "Consumption's response after ten quarters, %",
    "consumption_share": "Variance of consumption growth explained, %",
    "stock_share": "Variance of stock returns explained, %",
    "bond_share": "Variance of bond returns explained, %",
}


def quantities(case: Case) -> list[Quantity]:
    """The response is to one standard deviation of the factor. No share is corrected for bias."""
    if case.posterior is None or case.panel is None:
        return []
    fit = Estimate(case.posterior, read_draws(case.posterior), read_panel(case.panel))
    shares = return_shares(fit.draws, fit.returns, with_bond_factor=True)
    found = {
        "consumption_response": fit.draws.response_to_one_sd(10)[:, -1],
        "consumption_share": growth_share(fit.draws, fit.growth),
        "stock_share": shares[:, STOCK_COLUMNS].mean(axis=1),
        "bond_share": shares[:, BOND_COLUMNS].mean(axis=1),
    }
    rows = case.posterior.state_draws().index
    return [Quantity(name, _LABELS[name], pd.Series(100 * x, rows)) for name, x in found.items()]
