"""The exhibit `recovery`: estimation on samples simulated at Table 3's medians.

Each sample is estimated three times: with the model's own monthly dividends, and with their
twelve-month sum, read as the paper reads it and read once a year.
"""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.errors import ConfigError
from macrofin.core.streams import stream
from macrofin.data.panels import read_panel
from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame, quantiles
from macrofin.studies.long_run_risks.estimate import sample_chain
from macrofin.studies.long_run_risks.exhibits.estimates import printed_quantiles
from macrofin.studies.long_run_risks.parameters import LABELS
from macrofin.studies.long_run_risks.simulation.panels import simulated_panel

#: For each case: whether its sample's dividends are summed, and how the likelihood reads them.
CASES = {"clean": (False, "monthly"), "summed": (True, "monthly"), "annual": (True, "annual")}
_SHOWN = ("psi", "gamma", "rho", "phi_x", "phi", "pi", "phi_d")
_LABELS = {
    "clean": "Monthly dividends",
    "summed": "Sums read as months",
    "annual": "Sums read once a year",
    "true": "True",
    "covered": "True values inside their intervals",
    "printed": "Table 3",
    "simulated": "Simulated samples",
    "ratio": "Ratio",
}


def estimate(
    case: str,
    number: str,
    spec: Spec,
    published: Spec,
    panel: Path,
    settings: Mapping[str, Any],
    seed: int,
    destination: Path,
) -> None:
    """Write the posterior of one case. The cases of one `number` share their shocks."""
    summed, reading = CASES[case]
    if not 0 <= settings["late_share"] <= 1 or spec.sampler is None:
        raise ConfigError("recovery needs a sampler, and a settings.recovery.late_share in [0, 1]")
    data = simulated_panel(
        _truth(published, settings),
        spec.model,
        read_panel(panel),
        stream(seed, spec.study, "recovery", number),
        settings["late_share"] if summed else None,
    )
    options = dict(settings["sampler"])
    sizes = {key: options.pop(key) for key in ("chains", "warmup", "draws") if key in options}
    sampler = replace(spec.sampler, **sizes, options={**spec.sampler.options, **options})
    model = {**spec.model, "dividends": reading}
    own = replace(spec, name=f"{case}_{number}", model=model, sampler=sampler)
    streams = stream(seed, spec.study, "recovery", own.name).spawn(sampler.chains)
    chains = [sample_chain(own, data, rng) for rng in streams]
    digest = hashlib.sha256(data.to_csv().encode()).hexdigest()
    write_posterior(chains, destination, spec=own, seed=seed, data_hash=digest)


def write_table(
    posteriors: Sequence[Path],
    published: Spec,
    settings: Mapping[str, Any],
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    found, truth = list(map(read_posterior, posteriors)), _truth(published, settings)
    clean = [posterior for posterior in found if posterior.spec.name.startswith("clean")]
    with Exhibits(files, run) as out:
        out.table("recovery", _estimates(found, truth, settings["late_share"]), found)
        out.table("recovery_widths", _widths(clean), clean)


def _truth(published: Spec, settings: Mapping[str, Any]) -> dict[str, float]:
    return published.fixed | settings["measurement_errors"]


def _estimates(found: Sequence[Posterior], truth: Mapping[str, float], late: float) -> Table:
    rows: dict[Hashable, Any] = {}
    for posterior in found:
        case, _, number = posterior.spec.name.partition("_")
        sample, draws = f"Sample {number}", posterior.draws()
        ends = {str(name): quantiles(draws[name]) for name in posterior.parameters}
        for name in (name for name in _SHOWN if name in ends):
            rows.setdefault((sample, name), {"true": truth[name]})[case] = ends[name]
        inside = sum(own["q05"] <= truth[name] <= own["q95"] for name, own in ends.items())
        rows.setdefault((sample, "covered"), {"true": len(ends)})[case] = {"median": inside}
    return Table(
        frame(rows),
        LABELS | _LABELS,
        {"": "{:.2f}", "rho": "{:.4f}", "phi_x": "{:.3f}", "covered": "{:.0f}"},
        notes="Posteriors of the generalized model on samples simulated at Table 3's medians, as "
        "long as the data and with the same gaps. The three cases of a sample share their shocks. "
        "In the last two, dividends are summed over twelve months as in Appendix B.4, after a "
        f"random share of each month's, up to {late:.0%}, is paid a month late.",
    )


def _widths(clean: Sequence[Posterior]) -> Table:
    rows: dict[Hashable, Any] = {}
    for name, printed in printed_quantiles("table_3", "generalized").items():
        if name not in clean[0].parameters or "q95" not in printed:
            continue
        ours = [quantiles(posterior.draws()[name]) for posterior in clean]
        width = np.mean([own["q95"] - own["q05"] for own in ours])
        theirs = printed["q95"] - printed["q05"] + printed["last_digit"]
        rows[name] = {"printed": theirs, "simulated": width, "ratio": width / theirs}
    return Table(
        pd.DataFrame(rows).T,
        LABELS | _LABELS,
        {"": "{:.4f}", "ratio": "{:.1f}"},
        notes="Widths of 90% intervals. Table 3's are widened by one unit of the last digit, for "
        "rounding. The others average the posteriors on samples simulated at its medians, with "
        "the model's own monthly dividends. If Table 3 were this model's posterior, the ratios "
        "would be near one.",
    )
