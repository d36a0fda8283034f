"""Why the paper's predictive checks differ from ours, and how precise they can be."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any

from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import QUANTILES, Table, blocks, frame, key_name, numbers
from macrofin.studies.long_run_risks.exhibits.predictive import (
    IES_ROWS,
    LABELS,
    MOMENT_ROWS,
    check_table,
    named_rows,
)
from macrofin.studies.long_run_risks.exhibits.results import MODELS, Results, published_spec
from macrofin.studies.long_run_risks.simulation.rounding import SMALLER_PHI_X
from macrofin.studies.long_run_risks.simulation.statistics import YEAR_END

#: For each cell of a table: its statistic, model and quantile, or its statistic and "data".
Cells = Mapping[tuple[str, str], tuple[str, ...]]

DECEMBER = "Sampling in December"
_DECEMBER = (
    "the paper seems to take December's rate, and December's price over the year's dividends, "
    "where its note speaks of averages"
)
#: It was picked to fit, so it cannot be shown.
_SMALLER = "A smaller phi_x behind the benchmark's results"
_WHY_SMALLER = f"they match with {SMALLER_PHI_X[-1]}, which we picked to fit, and not with 0.04"


def year_end_sampling(results: Results) -> Table:
    changed = [row for row in MOMENT_ROWS if row[0] in ("real_rate", "price_dividend")]
    rows = named_rows(changed) | {("ies", name): name for name in IES_ROWS}
    return check_table(
        results,
        {row: YEAR_END + name for row, name in rows.items()},
        MODELS,
        "Tables 4 and 5 again, with December's price over the year's dividends, and twelve times "
        "December's rate, in place of the year's averages. The rate's measurement error then no "
        "longer averages out.",
    )


def rounding_range(results: Results) -> Table:
    rows: dict[Hashable, Any] = {row: {} for row in MOMENT_ROWS}
    counts = []
    for model in MODELS:
        medians = _medians(results, model, "rounding")
        counts.append(f"{len(medians)} ({model})")
        for row, cells in rows.items():
            values = medians[key_name(row)]
            cells[model] = {"low": values.min(), "printed": values.iloc[0], "high": values.max()}
    return Table(
        frame(rows),
        LABELS | {"low": "Lowest", "printed": "As printed", "high": "Highest"},
        notes="The predictive medians of Table 4 at the printed medians of Table 3, and their "
        "range over parameters that round to those. Rows need not reach their ends at the same "
        f"point. Points with a solution: {' and '.join(counts)}.",
    )


def smaller_growth_risk(results: Results) -> Table:
    medians = _medians(results, "benchmark", "growth_risk")
    columns = {f"{value:g}": row for value, row in medians.iterrows()}
    rows: dict[Hashable, Any] = {
        row: {"phi_x": {key: values[YEAR_END + key_name(row)] for key, values in columns.items()}}
        for row in MOMENT_ROWS
    }
    return Table(
        frame(rows),
        LABELS | {"phi_x": r"$\varphi_x$"},
        notes="The benchmark model's predictive medians at Table 3's medians (first column), and "
        r"with only $\varphi_x$ changed, to values that print as the generalized model's 0.02. The "
        "rate and the price-dividend ratio are taken in December.",
    )


def cells_of(table: Table) -> Cells:
    """For Tables 4 and 5, whose rows are named after their statistics."""
    found = {cell for _, values in blocks(table) for cell in numbers(values)}
    return {(row, column): (row, *column.split("/")) for row, column in sorted(found)}


def add_trials(out: Exhibits, exhibit: str, results: Results, cells: Cells) -> None:
    """Offer each experiment to the scorecard as a cause, alone before together."""
    december = partial(
        out.trial, exhibit, reason=_DECEMBER, experiment="year_end_sampling", cause=DECEMBER
    )
    sampled = {cell: n for cell, n in cells.items() if YEAR_END + n[0] in results.observed}
    data = {c: results.observed[YEAR_END + n[0]] for c, n in sampled.items() if n[1] == "data"}
    december(data, evidence="shown")
    for model in MODELS:
        theirs = _december(results, sampled, model, published_spec(model))
        built_on = results.of(published_spec(model))
        december(theirs, at_published=True, evidence="shown", built_on=built_on)
        if results.usable(model):  # At estimates that are not the paper's, a match may be luck.
            december(_december(results, sampled, model, model))
    smaller = partial(out.trial, exhibit, reason=_WHY_SMALLER, at_published=True)
    smaller(_smaller_risk(results, cells, ""), experiment="smaller_growth_risk", cause=_SMALLER)
    smaller(
        _smaller_risk(results, cells, YEAR_END),
        experiment="year_end_sampling and smaller_growth_risk",
        cause=f"{_SMALLER}, with sampling in December",
        extends=DECEMBER,
    )


def _december(
    results: Results, cells: Cells, model: str, spec: str
) -> dict[tuple[str, str], float]:
    samples = results.predictive[spec].samples
    return {
        cell: samples[YEAR_END + statistic].quantile(QUANTILES[level[0]])
        for cell, (statistic, of_model, *level) in cells.items()
        if of_model == model
    }


def _smaller_risk(results: Results, cells: Cells, prefix: str) -> dict[tuple[str, str], float]:
    """The benchmark's cells at the smallest phi_x. One value has to fit them all."""
    found = results.predictive[published_spec("benchmark")].experiments.get("growth_risk")
    if found is None or SMALLER_PHI_X[-1] not in found["growth_risk_point"]:
        return {}
    values = found.sel(growth_risk_point=SMALLER_PHI_X[-1]).to_pandas()
    return {
        cell: values.at[level[0], prefix + statistic]
        for cell, (statistic, model, *level) in cells.items()
        if model == "benchmark" and prefix + statistic in values
    }


def _medians(results: Results, model: str, experiment: str) -> Any:
    found = results.predictive[published_spec(model)].experiments[experiment]
    return found.sel(level="median").to_pandas()
