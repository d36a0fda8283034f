"""Table 5's models VI to IX, with each priced variance drawn given its part in mean returns.

The paper's algorithm leaves that part out, so it does not sample a posterior. These chains would,
but they settle in different modes. They are run on request, and no other exhibit rests on them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.config.specs import Spec
from macrofin.data.panels import read_panel
from macrofin.inference.diagnostics import diagnose
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table
from macrofin.studies.slow_consumption.exhibits.volatility_tables import NUMERALS
from macrofin.studies.slow_consumption.fit import fit_panel
from macrofin.studies.slow_consumption.model import Draws, Model
from macrofin.studies.slow_consumption.parameters import to_chain
from macrofin.studies.slow_consumption.sampler.assets import ASSETS
from macrofin.studies.slow_consumption.sampler.likelihood import plug_in, printed_log_likelihood

_COLUMNS = ["spec", "lowest", "highest", "shuffled", "rhat", "converged"]
_LABELS = NUMERALS | {
    "lowest": "Lowest chain",
    "highest": "Highest chain",
    "shuffled": "Quarters in random order",
    "rhat": r"Largest $\hat{R}$",
    "converged": "Converged",
}
_NOTES = (
    "The paper's log likelihood less model I's, when each variance is drawn given its part in mean "
    "returns. Do not cite a row that has not converged. A gain that survives a random order of the "
    "quarters is no risk premium: with a price for each asset, a variance can act as one more "
    "factor of the returns' correlated residuals."
)


def _chain(
    spec: Spec, panel: pd.DataFrame, settings: Mapping[str, int], rng: np.random.Generator
) -> tuple[Draws, float]:
    """A proper chain, and the paper's log likelihood at its mean."""
    model = replace(Model(**spec.model), feedback=True)
    lengths = {key: settings[key] for key in ("warmup", "draws", "thin")}
    draws = fit_panel(panel, model, rng=rng, priors=spec.priors, **lengths)
    growth, returns = panel["consumption_growth"].to_numpy(), panel[list(ASSETS)].to_numpy()
    return draws, printed_log_likelihood(plug_in(draws), growth, returns)


def proper_chains(
    specs: Sequence[Spec],
    panel: pd.DataFrame,
    settings: Mapping[str, int],
    rng: np.random.Generator,
) -> pd.DataFrame:
    """For each spec with a priced variance, its chains' log likelihoods less the first spec's.

    `shuffled` is the same with the quarters in random order, where nothing predicts a return.
    """
    shuffled, rows = panel.iloc[rng.permutation(len(panel))].set_axis(panel.index), []
    unpriced, baseline = (_chain(specs[0], data, settings, rng)[1] for data in (panel, shuffled))
    for spec in specs:
        model = Model(**spec.model)
        if not model.priced:
            continue
        chains = [_chain(spec, panel, settings, own) for own in rng.spawn(settings["chains"])]
        named = [to_chain(draws, model, panel.index).parameters for draws, _ in chains]
        parameters = {name: (("chain", "draw"), [c[name] for c in named]) for name in named[0]}
        checks = diagnose(xr.Dataset(parameters), xr.Dataset())
        fits = [fit - unpriced for _, fit in chains]
        gain = _chain(spec, shuffled, settings, rng)[1] - baseline
        converged = checks["converged"].all()
        rows.append((spec.name, min(fits), max(fits), gain, checks["rhat"].max(), converged))
    return pd.DataFrame(rows, columns=_COLUMNS).set_index("spec")


def run(
    panel: Path,
    files: Sequence[Path],
    run: Mapping[str, Any],
    specs: Mapping[str, Spec],
    settings: Mapping[str, Any],
    rng: np.random.Generator,
) -> None:
    ordered = [specs[name] for name in sorted(specs)]
    table = proper_chains(ordered, read_panel(panel), settings, rng)
    with Exhibits(files, run) as out:
        formats = {"": "{:.0f}", "rhat": "{:.2f}"}
        out.table("proper_sampler", Table(table, _LABELS, formats, _NOTES), ordered)
