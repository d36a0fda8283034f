"""The few numbers that sum up a model, draw by draw: what a changed prior is judged by."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from macrofin.analysis.dates import periods_per_year
from macrofin.analysis.presentation import Presentation, Unit
from macrofin.analysis.prices import asset_prices
from macrofin.analysis.runs import Run
from macrofin.analysis.second_moments import moments
from macrofin.config.specs import Spec
from macrofin.models.specs import labels_of, traced_spec

_MOST_VARIABLES = 8


def headlines(
    spec: Spec,
    draws: pd.DataFrame,
    exhibits: Mapping[str, Any] | None = None,
    dates: pd.PeriodIndex | None = None,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A column a quantity with the index of `draws`, and each column's label.

    They are the asset prices that `exhibits` names, and the standard deviations and the means of
    its variables, or else of the observables.
    """
    model, look = traced_spec(spec)[0], Presentation.of(exhibits)
    run, found = Run(model, draws[list(model.free)].to_numpy()), {}
    if look.prices:
        prices = asset_prices(run, **{"periods_per_year": periods_per_year(dates), **look.prices})
        for asset in prices["asset"].values:
            one, name = prices.sel(asset=asset), look.labels.get(asset, asset)
            found[f"premium_{asset}"] = f"Premium on {name}, % a year", one["premium"].sum("shock")
            found[f"sharpe_ratio_{asset}"] = f"Sharpe ratio of {name}", one["sharpe_ratio"]
        longest = prices.isel(maturity=-1, curve=-1)
        bond = f"{longest['maturity']:g}-year {longest['curve'].item()} bond"
        found["term_premium"] = f"Term premium of a {bond}, % a year", longest["term_premia"]
    names = [name for name in look.variables if name in run.rows] or list(model.observables)
    own, labels = moments(run, names[:_MOST_VARIABLES], lags=0), {**labels_of(model), **look.labels}
    for key, words in (("sd", "Standard deviation"), ("mean", "Mean")):
        for name in own["variable"].values:
            unit, values = look.units.get(name, Unit()), own[key].sel(variable=name)
            label = ", ".join(filter(None, [f"{words} of {labels.get(name, name)}", unit.name]))
            if values.notnull().all() and abs(values).max() > 1e-12:
                found[f"{key}_{name}"] = label, unit.scale * values + unit.shift * (key == "mean")
    table = pd.DataFrame({key: values.values for key, (_, values) in found.items()}, draws.index)
    return table, {key: label for key, (label, _) in found.items()}
