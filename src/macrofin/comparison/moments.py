"""The table of every model's moments in common units, each beside its own data."""

from collections.abc import Mapping

import pandas as pd

from macrofin.config.specs import Sample
from macrofin.report.tables import Table, frame

MOMENTS = {
    "equity_premium": "Equity premium",
    "equity_volatility": "Equity volatility",
    "real_rate": "Real rate",
    "real_rate_volatility": "Real rate volatility",
    "consumption_volatility": "Consumption volatility",
    "consumption_autocorrelation": "Consumption autocorrelation",
}

_NOTES = (
    "Percent a year, from quarterly logs: means times four, standard deviations times two. The "
    "premium is the mean log excess return; the autocorrelation is that of quarterly growth at one "
    "lag. Each model stands beside the data of its own paper, so samples and definitions "
    "differ between the pairs. A cell is empty where a model or its data lack the series."
)


def moments_table(
    moments: Mapping[str, pd.DataFrame], samples: Mapping[str, Sample], labels: Mapping[str, str]
) -> Table:
    """`moments` holds each study's common_moments.csv, indexed by moment."""
    complete = {study: table.reindex(list(MOMENTS)) for study, table in moments.items()}
    rows: dict = {
        moment: {
            study: {source: table.loc[moment, source] for source in ("model", "data")}
            for study, table in complete.items()
        }
        for moment in MOMENTS
    }
    spans = "; ".join(f"{labels[s]}, {samples[s].start} to {samples[s].end}" for s in moments)
    names = {**MOMENTS, **labels, "model": "Model", "data": "Data"}
    return Table(frame(rows), labels=names, notes=f"{_NOTES} Samples: {spans}.")
