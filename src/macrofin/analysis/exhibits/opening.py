"""The sentences with which a model's report opens."""

from collections.abc import Iterator

import pandas as pd

from macrofin.analysis.exhibits.outlook import due_values, forecast_variables
from macrofin.analysis.exhibits.view import View, digits
from macrofin.report.markup import literal

_MOST_NAMED = 3


def sentences(view: View) -> Iterator[str]:
    """In the notation of `markup`. Each is there if the view has what it speaks of."""
    yield _description(view)
    if "variance_shares" in view.model:
        yield from _main_shocks(view)
    if "prices" in view.groups:
        yield from _prices(view)
    if "forecast" in view.groups:
        yield from _outlook(view)
    if not view.chosen and len(view.variables) < len(view.every) and "responses" in view.model:
        yield (
            f"The exhibits show up to {len(view.variables)} of the variables. A file given to "
            "--exhibits chooses them, with their labels and units, and reruns no chain."
        )


def _description(view: View) -> str:
    name = literal(view.look.title or view.notes["name"])
    sizes = (
        f"{_count(view.notes['variables'], 'variable')} and {_count(len(view.structural), 'shock')}"
    )
    if view.dates is None:
        return f"{name} has {sizes}. It is solved at given values of its parameters."
    series, ends = _count(len(view.observables), "series"), view.dates[[0, -1]].astype(str)
    sample = f"{series} from {ends[0].lstrip('0')} to {ends[1].lstrip('0')}"
    if view.posterior is None:
        return f"{name} has {sizes}. It is applied to {sample}, at given values of its parameters."
    count = _count(len(view.posterior.parameters), "parameter")
    if "responses" in view.model:
        return f"{name} has {sizes}. Its posterior of {count} comes from {sample}."
    end = view.posterior.spec.sample.end.lstrip("0")
    return (
        f"{name} is applied to {sample}, with {view.notes['draws']:,} draws of the posterior that "
        f"was estimated on data up to {end}."
    )


def _main_shocks(view: View) -> Iterator[str]:
    shares = view.model["variance_shares"].sel(ahead="unconditional", variable=view.measured)
    table = pd.DataFrame(view.grouped(shares, "shock").to_pandas()).dropna()[:_MOST_NAMED]
    if len(table) and table.shape[1] > 1:
        yield " ".join(
            f"The shock “{view.label(row.idxmax())}” causes {row.max():.0%} of the variance of "
            f"“{view.label(name)}”."
            for name, row in table.iterrows()
        )


def _prices(view: View) -> Iterator[str]:
    prices = view.groups["prices"]
    for asset in prices["asset"].values[:_MOST_NAMED]:
        own = prices.sel(asset=asset)
        premium, sharpe = float(own["premium"].sum("shock").mean()), own["sharpe_ratio"].mean()
        ratio = f", with a Sharpe ratio of {sharpe:.2g}" if sharpe.notnull() else ""
        yield f"The premium on {view.label(asset)} is" + _minus(f" {premium:.3g}% a year{ratio}.")
    curve = prices["yields"].sel(band="median")[-1]
    yield _minus(
        f"The mean {curve['curve'].item()} yield is {curve[0]:.2f}% a year at the short end, and "
        f"{curve[-1]:.2f}% at {curve['maturity'][-1]:g} years."
    )


def _outlook(view: View) -> Iterator[str]:
    parts = ["The forecasts are conditional on given values."] * (
        "given" in view.groups["forecast"]
    )
    for name in forecast_variables(view)[:_MOST_NAMED]:
        ahead = due_values(view, name)
        if len(ahead := ahead[ahead["sd"] > 1e-6 * ahead["sd"].max()]):
            row = ahead.iloc[0]
            low, middle, high = (digits(row["sd"]).format(row[q]) for q in ("q05", "q50", "q95"))
            numbers = _minus(f" {middle}, within a 90% band of {low} to {high}")
            parts.append(
                f"{view.title(name)} in {str(row.name).lstrip('0')} is forecast at{numbers}."
            )
    if parts:
        yield " ".join(parts)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1 and not noun.endswith('s'))}"


def _minus(text: str) -> str:
    return text.replace(" -", " −")
