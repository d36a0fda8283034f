"""Tables of predictive checks: Tables 4 and 5, and two experiments on why they differ in print."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import QUANTILES, Table, frame, key_name, numbers, quantiles
from macrofin.studies.long_run_risks.checks.results import MODELS, Results, published_spec
from macrofin.studies.long_run_risks.checks.statistics import VARIABLES, YEAR_END

MOMENT_ROWS = tuple(
    (variable, moment)
    for variable in VARIABLES
    for moment in ("mean", "sd", "ac1", "corr")
    if moment != "corr" or variable in ("dividends", "market")
)
IES_ROWS = ("growth_on_rate", "rate_on_growth")
LABELS = {
    "consumption": "Consumption growth",
    "dividends": "Dividend growth",
    "market": "Market return",
    "real_rate": "Risk-free rate",
    "price_dividend": "Log price-dividend ratio",
    "ies": "IES by instrumental variables",
    "mean": "Mean",
    "sd": "Std. dev.",
    "ac1": "AC1",
    "corr": r"Corr. with $\Delta c$",
    "growth_on_rate": r"$\Delta c$ on $r_f$",
    "rate_on_growth": r"$r_f$ on $\Delta c$",
    "data": "Data",
    "benchmark": "Benchmark model",
    "generalized": "Generalized model",
    "low": "Lowest",
    "printed": "As printed",
    "high": "Highest",
}
_DECEMBER = (
    "the rate and the price-dividend ratio were taken in one month, not averaged over twelve"
)
_ROUNDING = "Table 3 prints too few digits: parameters that round to its medians give this value"

#: For each row of a table: its key, and the name of its statistic.
Rows = Mapping[Hashable, str]


def table_4(results: Results) -> Table:
    return _checks(
        results,
        _own(MOMENT_ROWS),
        MODELS,
        "Annual moments in the data, and their posterior predictive quantiles over samples of the "
        "same length with measurement errors. Consumption is averaged over time; dividend growth, "
        "the return and the rate are sums of twelve months, in percent; the ratio is their mean.",
    )


def table_5(results: Results) -> Table:
    return _checks(
        results,
        _own(IES_ROWS),
        ["generalized"],
        "The slope of annual consumption growth on the rate, and the inverse of the slope of the "
        "rate on growth, by two-stage least squares. The instruments are consumption growth, the "
        "price-dividend ratio, the market return and the rate, two years before.",
    )


def year_end_sampling(results: Results) -> Table:
    changed = [row for row in MOMENT_ROWS if row[0] in ("real_rate", "price_dividend")]
    rows = _own(changed) | {("ies", name): name for name in IES_ROWS}
    return _checks(
        results,
        {row: YEAR_END + name for row, name in rows.items()},
        MODELS,
        "Tables 4 and 5 again, with December's price-dividend ratio and twelve times December's "
        "rate in place of the year's averages. The rate's measurement error then no longer "
        "averages out.",
    )


def rounding_range(results: Results) -> Table:
    rows: dict[Hashable, Any] = {row: {} for row in MOMENT_ROWS}
    counts = []
    for model in MODELS:
        points = results.predictive[published_spec(model)].rounding
        medians = pd.DataFrame([samples.median() for samples in points])
        counts.append(f"{len(points)} ({model})")
        for row, cells in rows.items():
            values = medians[key_name(row)]
            cells[model] = {"low": values.min(), "printed": values.iloc[0], "high": values.max()}
    return Table(
        frame(rows),
        LABELS,
        notes="The predictive medians of Table 4 at the printed medians of Table 3, and their "
        "range over parameters that round to those. Points with a solution: "
        f"{' and '.join(counts)}, each with the same {len(points[0])} samples of shocks.",
    )


def add_trials(
    out: Exhibits, exhibit: str, results: Results, cells: Mapping[tuple[str, str], tuple[str, ...]]
) -> None:
    """Offer year-end sampling and rounding as causes of a difference.

    `cells` gives each cell's statistic, its model and its quantile, or the statistic and "data".
    """
    simulated = {cell: names for cell, names in cells.items() if names[1] != "data"}
    observed = {c: results.observed.get(YEAR_END + cells[c][0]) for c in cells.keys() - simulated}
    out.trial(exhibit, dict(sorted(observed.items())), _DECEMBER, "year_end_sampling")

    def points(prefix: str, at_published: bool, rounding: bool) -> dict[tuple[str, str], Any]:
        found = {}
        for cell, (statistic, model, quantile) in simulated.items():
            check = results.predictive[published_spec(model) if at_published else model]
            if (name := prefix + statistic) in check.samples:
                frames = check.rounding if rounding else [check.samples]
                values = [samples[name].quantile(QUANTILES[quantile]) for samples in frames]
                found[cell] = (min(values), max(values))
        return found

    for at_published in (False, True):
        values = points(YEAR_END, at_published, rounding=False)
        out.trial(exhibit, values, _DECEMBER, "year_end_sampling", at_published=at_published)
    for prefix, reason, shown_by in (
        ("", _ROUNDING, "rounding_range"),
        (YEAR_END, f"{_DECEMBER}, and {_ROUNDING}", "year_end_sampling and rounding_range"),
    ):
        out.trial(exhibit, points(prefix, True, True), reason, shown_by, at_published=True)


def cells_of(table: Table) -> dict[tuple[str, str], tuple[str, ...]]:
    """The `cells` of `add_trials` for Tables 4 and 5, whose rows are named after statistics."""
    return {(row, column): (row, *column.split("/")) for row, column in numbers(table.values)}


def _own(rows: Sequence[Hashable]) -> dict[Hashable, str]:
    return {row: key_name(row) for row in rows}


def _checks(results: Results, rows: Rows, models: Sequence[str], notes: str) -> Table:
    def predicted(name: str, spec: str) -> dict[str, float]:
        return quantiles(results.predictive[spec].samples[name])

    ours = {
        row: {"data": results.observed[name]} | {m: predicted(name, m) for m in models}
        for row, name in rows.items()
    }
    theirs = {
        row: {m: predicted(name, published_spec(m)) for m in models} for row, name in rows.items()
    }
    return Table(frame(ours), LABELS, notes=notes, at_published=frame(theirs))
