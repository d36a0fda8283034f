"""The quantities by which a change is judged: the premium, its sources and swings, and the rate."""

import numpy as np
import pandas as pd

from macrofin.report.quantities import SOLVED_DRAWS, Case, Quantity
from macrofin.studies.dsge_volatility.simulation.pricing import Prices, prices_at

_PERCENT_A_YEAR = 400
_LABELS = {
    "equity_premium": "Equity premium, % a year",
    "premium_pref": "Premium for time preference risk, % a year",
    "premium_invest": "Premium for investment risk, % a year",
    "premium_tech": "Premium for technology risk, % a year",
    "real_rate": "Mean real rate, % a year",
    "premium_sd": "Standard deviation of the premium over time, % a year",
}


def quantities(case: Case) -> list[Quantity]:
    """None for the reduced form, which is no economy."""
    variant, posterior = case.spec.model["variant"], case.posterior
    if variant == "reduced_form":
        return []

    def priced(draws: pd.DataFrame) -> list[Prices]:
        return [prices_at(row, variant) for row in draws.to_dict("records")]

    if posterior is None:
        (point,) = priced(pd.DataFrame([case.spec.fixed]))
        return [Quantity(name, _LABELS[name], x) for name, x in _steady_state(point).items()]
    draws, kept = posterior.draws(SOLVED_DRAWS), posterior.state_draws()
    found = dict(pd.DataFrame(map(_steady_state, priced(draws)), draws.index))
    if variant == "separate_volatilities":  # the premium then moves with three variances
        return [Quantity(name, _LABELS[name], values) for name, values in found.items()]
    variances = posterior.states["variance"].values.reshape(len(kept), -1)
    swings = np.abs([point.slope for point in priced(kept)]) * variances.std(axis=1)
    found["premium_sd"] = pd.Series(_PERCENT_A_YEAR * swings, kept.index)
    return [Quantity(name, label, found[name]) for name, label in _LABELS.items()]


def _steady_state(point: Prices) -> dict[str, float]:
    parts = {f"premium_{shock}": point.components[shock] for shock in ("pref", "invest", "tech")}
    rates = {"equity_premium": point.premium, **parts, "real_rate": point.mean_real_rate}
    return {name: _PERCENT_A_YEAR * rate for name, rate in rates.items()}
