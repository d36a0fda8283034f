"""A sample from the model, laid out as a panel of data."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from macrofin.studies.long_run_risks.simulation.economies import solve_draws
from macrofin.studies.long_run_risks.simulation.paths import draw_shocks, simulate_months
from macrofin.studies.long_run_risks.simulation.series import (
    aggregate,
    whole_years,
    with_summed_dividends,
)


def simulated_panel(
    values: Mapping[str, float],
    model: Mapping[str, Any],
    like: pd.DataFrame,
    rng: np.random.Generator,
    late_share: float | None = None,
) -> pd.DataFrame:
    """The observables at these parameters, over the whole years of `like` and with its gaps.

    With a `late_share`, dividends are summed over twelve months, after a uniform share of each
    month's, up to that one, is paid in the next month.
    """
    like = whole_years(like)
    months = len(like) + 12  # the first year fills the sum, and is the base of annual growth
    economy = solve_draws(pd.DataFrame([values]), model)
    series = simulate_months(economy, draw_shocks(months, 1, rng))[0]
    if late_share is not None:
        series = with_summed_dividends(series, rng.uniform(0, late_share, months))
    monthly = {
        "consumption_growth": series.consumption,
        "dividend_growth": series.dividends,
        "market_return": series.market,
        "real_rate": series.real_rate,
        "price_dividend": series.price_dividend,
    }
    panel = pd.DataFrame({name: path[0, 12:] for name, path in monthly.items()}, like.index)
    panel.loc[like.index[11::12], "consumption_growth_annual"] = aggregate(series).consumption[0]
    return panel.where(like.reindex(columns=panel.columns).notna()).assign(inflation=0.0)
