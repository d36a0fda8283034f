"""Consumption's response to the factor in returns, and that factor's share of its variance."""

import pandas as pd

from macrofin.changes.headlines import Case, Quantities
from macrofin.data.panels import read_panel
from macrofin.studies.slow_consumption.sampler.restored import read_draws
from macrofin.studies.slow_consumption.simulation.shares import growth_share

_LABELS = {
    "response_on_impact": "Consumption's response on impact, %",
    "response_after_10": "Its response after 10 quarters, %",
    "variance_share": "Moving average's share of variance, %",
}


def quantities(case: Case) -> Quantities:
    assert case.posterior and case.panel, "the study has no calibration"
    draws, growth = read_draws(case.posterior), read_panel(case.panel)["consumption_growth"]
    response = draws.response_to_one_sd(10)
    columns = (response[:, 0], response[:, -1], growth_share(draws, growth.to_numpy()))
    values = pd.DataFrame(dict(zip(_LABELS, columns, strict=True)))
    return Quantities(100 * values.set_index(case.posterior.state_draws().index), _LABELS)
