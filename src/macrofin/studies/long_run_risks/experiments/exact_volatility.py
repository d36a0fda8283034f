"""The exhibit `exact_volatility`: how much mean prices owe to the Gaussian variances of eq. 4."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from macrofin.core.errors import SolutionError
from macrofin.inference.posterior import read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.long_run_risks.experiments.particle_check import central_draw
from macrofin.studies.long_run_risks.model import real_rate, solve
from macrofin.studies.long_run_risks.parameters import parameters_of
from macrofin.studies.long_run_risks.simulation.exact_volatility import Means, chain_of, exact_means
from macrofin.studies.long_run_risks.simulation.statistics import PERCENT_A_YEAR

_CUTS = (2, 3, 4)
_LABELS = {
    "generalized": "Our estimates, with sums read as months",
    "annual_dividends": "Our estimates, with dividends once a year",
    "generalized_published": "Table 3's medians",
    "linear": "The paper's solution",
    "exact": "Exact, with tails cut at",
    "market_return": "Mean market return",
    "real_rate": "Mean risk-free rate",
    "price_dividend": "Mean log price-dividend ratio",
} | {str(cut): f"{cut} s.d." for cut in _CUTS}


def write_table(posteriors: Sequence[Path], files: Sequence[Path], run: Mapping[str, Any]) -> None:
    found = list(map(read_posterior, posteriors))
    rows: dict[Hashable, Any] = {}
    for posterior in found:
        p = parameters_of(central_draw(posterior), posterior.spec.model)
        model = solve(p, bounds=None)
        linear = Means(model.mean_market_return, real_rate(model).mean, model.price_dividend.mean)
        columns: dict[Hashable, Means] = {"linear": linear}
        for cut in _CUTS:
            columns["exact", str(cut)] = Means(np.nan, np.nan, np.nan)
            with suppress(SolutionError):
                chains = [chain_of(v, cut) for v in p.volatilities]
                columns["exact", str(cut)] = exact_means(p, chains)
        for name in Means._fields:
            cells = {key: _printed(name, getattr(own, name)) for key, own in columns.items()}
            rows[posterior.spec.name, name] = cells
    table = Table(
        frame(rows),
        _LABELS,
        notes="The paper prices assets as if the variances were Gaussian (equation 4). The other "
        "columns solve for exponential volatilities on a grid, and keep the linear returns of "
        "Campbell and Shiller. Prices then exist only if log volatility is bounded, here at so "
        "many of its standard deviations; an empty cell has no price even so. Returns are logs, in "
        "percent a year, and the ratio is on a year's dividends. Our estimates are the draw "
        "nearest the medians.",
    )
    with Exhibits(files, run) as out:
        out.table("exact_volatility", table, found)


def _printed(name: str, value: float) -> float:
    return value - np.log(12) if name == "price_dividend" else PERCENT_A_YEAR * value
