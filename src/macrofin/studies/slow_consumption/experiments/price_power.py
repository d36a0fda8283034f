"""How often each test of priced variance finds a price, in samples whose truth is known."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.report.claims import LEVEL
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.slow_consumption.exhibits.priced_variance import POSITIVE, unpriced
from macrofin.studies.slow_consumption.exhibits.variance_regression import regress_on_variances
from macrofin.studies.slow_consumption.fit_priced import random_start, rotated_panel, sweep_of
from macrofin.studies.slow_consumption.model import Model
from macrofin.studies.slow_consumption.sampler.price_evidence import PriceEvidence
from macrofin.studies.slow_consumption.sampler.priced_state import Observed
from macrofin.studies.slow_consumption.sampler.priced_sweep import Sweep
from macrofin.studies.slow_consumption.simulation.priced_economy import draw_paths, draw_series

#: The true prices of the factor's variance and of the residuals'.
PRICES = {"unpriced": (0.0, 0.0), "factor": (0.25, 0.0), "residuals": (0.0, 0.25)}
#: Sweeps before a chain's first draw, and between the parameters of two samples.
_WARMUP, _SPACING, _ORDERS = 60, 10, 199
_LABELS = {
    "unpriced": "The model, with no price",
    "shuffled": "The data's quarters in random order",
    "factor": "The factor's variance has a price of 0.25",
    "residuals": "The residuals' variance has a price of 0.25",
    "bayes": "Bayes factor",
    "median": "Median log",
    "for": "Over 3",
    "against": "Under 1/3",
    "regression": "Regression",
    "rejects": "$p$ at most 0.05",
    "claim": "Verdict on the claim",
    "holds": "Holds",
    "fails": "Does not hold",
}


def simulated_tests(sweep: Sweep, lags: int, samples: int, sweeps: int) -> pd.DataFrame:
    """A row for each truth and sample. The other parameters are drawn from the data's posterior."""
    rng, point, rows = sweep.rng, random_start(sweep, lags), []
    for _ in range(_WARMUP):
        sweep(point)
    for _ in range(samples):
        for _ in range(_SPACING):
            sweep(point)
        order = rng.permutation(len(sweep.data.seen))
        data = {"shuffled": Observed(*(series[order] for series in sweep.data))}  # type: ignore[arg-type]
        for truth, prices in PRICES.items():
            chosen = replace(point, prices=np.array(prices))
            data[truth] = draw_series(draw_paths(chosen, sweep.consumption_volatility, rng), rng)
        rows += [(name, *_tests(sweep._replace(data=d), lags, sweeps)) for name, d in data.items()]
    return pd.DataFrame(rows, columns=["truth", "log_bayes_factor", "p_value"])


def _tests(sweep: Sweep, lags: int, sweeps: int) -> tuple[float, float]:
    unknowns, sds = random_start(sweep, lags), sweep.price_priors.price_sds
    likelihoods = [sweep(unknowns) for _ in range(_WARMUP + sweeps)][_WARMUP:]
    evidence = PriceEvidence.from_sweeps(likelihoods, sds)
    regression = regress_on_variances(sweep.data, _ORDERS, sweep.rng)
    return evidence.log_bayes_factor(sds).value, regression.p_value


def power_table(tests: pd.DataFrame, sweeps: int) -> Table:
    rows: dict[Hashable, Any] = {}
    for truth, own in tests.groupby("truth", sort=False):
        logs, p_values = own["log_bayes_factor"], own["p_value"]
        verdicts = pd.Series(map(unpriced, logs, p_values))
        rows[truth] = {
            "bayes": {
                "median": logs.median(),
                "for": 100 * np.mean(logs > POSITIVE),
                "against": 100 * np.mean(logs < -POSITIVE),
            },
            "regression": {"rejects": 100 * np.mean(p_values <= LEVEL)},
            "claim": {
                "holds": 100 * verdicts.eq(True).mean(),
                "fails": 100 * verdicts.eq(False).mean(),
            },
        }
    samples = len(tests) // len(rows)
    notes = (
        f"Percent of {samples} samples as long as the data, but for the median. Its standard error "
        f"is at most {50 / samples**0.5:.0f} points. The claim that neither volatility drives "
        "returns is true in the first two rows, which give each test's size, and false in the "
        "others, which give its power. The random orders keep the data's skewness and fat tails. "
        f"Each Bayes factor comes from one chain of {sweeps} sweeps, outside the convergence rule."
    )
    return Table(frame(rows), _LABELS, {"": "{:.0f}", "median": "{:.1f}"}, notes)


def run(
    panel: Path,
    spec: Spec,
    settings: Mapping[str, int],
    rng: np.random.Generator,
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    if min(settings.values()) < 2:
        raise ConfigError("slow_consumption: each of settings.price_power must be at least 2")
    model = Model(**spec.model)
    sweep = sweep_of(rotated_panel(read_panel(panel)), model, spec.priors, rng)
    tests = simulated_tests(sweep, model.lags, settings["samples"], settings["sweeps"])
    with Exhibits(files, run) as out:
        out.table("price_power", power_table(tests, settings["sweeps"]), [spec])
