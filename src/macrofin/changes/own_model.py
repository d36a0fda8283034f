"""The headline quantities of a user's own model."""

import pandas as pd

from macrofin.analysis.headlines import headlines
from macrofin.data.panels import periods_of
from macrofin.report.quantities import SOLVED_DRAWS, Case, Quantity


def quantities(case: Case) -> list[Quantity]:
    """Any asset prices that its exhibits name, and its variables' means and volatilities."""
    spec, posterior = case.spec, case.posterior
    draws = posterior.draws(SOLVED_DRAWS) if posterior else pd.DataFrame([spec.fixed])
    dates = periods_of([spec.sample.start, spec.sample.end])  # only their frequency counts
    values, labels = headlines(spec, draws, case.settings["exhibits"], dates)
    return [
        Quantity(name, label, values[name] if posterior else float(values[name].iloc[0]))
        for name, label in labels.items()
    ]
