"""The generalized model with dividends read once a year, beside the paper's reading of them."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import pandas as pd

from macrofin.report.claims import Claim, by_prediction
from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal
from macrofin.report.tables import QUANTILES, Table, frame, quantiles
from macrofin.studies.long_run_risks.exhibits.estimates import estimates_table
from macrofin.studies.long_run_risks.exhibits.predictive import LABELS, MOMENT_ROWS, named_rows
from macrofin.studies.long_run_risks.exhibits.results import Results, published_spec

ANNUAL = "annual_dividends"
READINGS = {"generalized": "Sums read as months", ANNUAL: "Dividends once a year"}
_PREDICTED = {"dividend_r2": "dividends", "consumption_r2": "consumption", "return_r2": "returns"}
#: The two statistics on which the readings differ most.
_CREDIBLE = ["dividends/sd", "dividend_r2/5"]


def add_annual_dividends(out: Exhibits, results: Results) -> None:
    out.table(ANNUAL, _estimates(results), results.of(*READINGS))
    out.table(f"{ANNUAL}_checks", _checks(results), results.of(*results.usable(*READINGS)))
    for spec in results.usable(*READINGS):
        claim = credible_dividends(results.predictive[spec].samples, results.observed)
        out.state(claim if spec == ANNUAL else _misread(claim), results.of(spec))


def _misread(credible: Claim) -> Claim:
    return replace(
        credible,
        statement="With twelve-month sums read as months, as in the paper, the model's dividends "
        "are unlike the data's",
        holds=None if credible.holds is None else not credible.holds,
        gist="the paper's reading of dividends gives a model whose dividends are unlike the data's",
    )


def credible_dividends(samples: pd.DataFrame, observed: pd.Series) -> Claim:
    check = by_prediction(samples[_CREDIBLE], observed[_CREDIBLE])
    (sd, fit), (data_sd, data_fit) = samples[_CREDIBLE].median(), observed[_CREDIBLE]
    return Claim(
        "With dividends read once a year, the model's are as volatile and as hard to predict as "
        "the data's",
        check.holds,
        f"Their annual growth has a standard deviation of {sd:.1f}%, against {data_sd:.1f}% in the "
        f"data. The price-dividend ratio predicts five years of it with an $R^2$ of {fit:.2f}, "
        f"against {data_fit:.2f}. {check.p:.1%} of the model's own samples lie as far out.",
        ours=True,
    )


def _estimates(results: Results) -> Table:
    table = estimates_table(results, *READINGS)
    values = table.values.drop(columns="prior", level=0)
    printed = results.posteriors[published_spec("generalized")].fixed
    values["printed", "median"] = [printed.get(name, float("nan")) for _, name in values.index]
    notes = (
        "The data's dividends are a sum over twelve months. The paper reads that sum's growth as "
        "one month's, and so does our replication. The second posterior reads it once a year, as "
        f"the growth of the year's total. The priors are the same. {table.notes}"
    )
    labels = {**table.labels, "generalized": READINGS["generalized"], "printed": "Table 3"}
    return replace(table, values=values, labels=labels, notes=notes)


def _checks(results: Results) -> Table:
    rows = named_rows(MOMENT_ROWS) | {("r2", name): f"{name}/5" for name in _PREDICTED}
    cells: dict[Hashable, Any] = {}
    for row, name in rows.items():
        cells[row] = {"data": results.observed[name]}
        cells[row] |= {spec: dict.fromkeys(QUANTILES, float("nan")) for spec in READINGS}
        for spec in results.usable(*READINGS):
            cells[row][spec] = quantiles(results.predictive[spec].samples[name])
    labels = {name: f"Five years' {what}" for name, what in _PREDICTED.items()}
    whys = filter(None, map(results.why_unused, READINGS))
    return Table(
        frame(cells),
        LABELS | READINGS | labels | {"r2": "$R^2$ of the price-dividend ratio"},
        notes="Annual moments in the data, and their posterior predictive quantiles, as in Table "
        "4. Where dividends are read once a year, simulated dividends are summed over twelve "
        "months, as the data's are."
        + "".join(f" Columns are empty because {literal(why)}." for why in whys),
    )
