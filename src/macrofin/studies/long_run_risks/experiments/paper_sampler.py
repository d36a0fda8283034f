"""The exhibit `paper_sampler`: what a short particle Metropolis chain reports, by where it starts.

The paper gives neither its start nor its steps. This shows what such a chain does, and not what
the authors ran.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import read_posterior
from macrofin.inference.priors.kernels import unconstrain
from macrofin.inference.samplers.particle_mcmc import run_particle_metropolis
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import QUANTILES, Table, frame, quantiles
from macrofin.studies.long_run_risks.exhibits.estimates import printed_quantiles
from macrofin.studies.long_run_risks.experiments.particle_check import central_draw
from macrofin.studies.long_run_risks.parameters import LABELS
from macrofin.studies.long_run_risks.sampler.particle import ParticlePosterior

_SHOWN = ("psi", "gamma", "rho", "phi")
#: Multiples of the step that would be best with an exact likelihood and a normal posterior.
_STEPS = {"full": 1.0, "short": 0.2}
_LABELS = {
    "estimates": "For comparison",
    "printed": "Table 3",
    "posterior": "Our posterior",
    "published": "Started at Table 3",
    "ours": "Started at our estimates",
    "full": "Full steps",
    "short": "Steps of a fifth",
    "accepted": "Moves",
}


def write_table(
    panel: Path,
    ours: Path,
    published: Path,
    settings: Mapping[str, int],
    rng: np.random.Generator,
    files: Sequence[Path],
    run: Mapping[str, Any],
) -> None:
    particles, proposals = settings["particles"], settings["proposals"]
    if min(particles, proposals) < 1:
        raise ConfigError("settings.paper_sampler needs positive particles and proposals")
    starts = {"published": read_posterior(published), "ours": read_posterior(ours)}
    posterior, draws = (
        ParticlePosterior(starts["ours"].spec, read_panel(panel)),
        starts["ours"].draws(),
    )
    points = np.array([_point(posterior, row) for row in draws.to_dict("records")])
    spread, axes = np.linalg.eigh(np.cov(points.T))
    step = 2.38 / np.sqrt(len(spread)) * axes * np.sqrt(np.maximum(spread, 0.0))
    printed = printed_quantiles("table_3", "generalized")
    rows: dict[Hashable, Any] = {
        ("estimates", "printed"): {
            name: {key: printed[name][key] for key in QUANTILES} for name in _SHOWN
        },
        ("estimates", "posterior"): {name: quantiles(draws[name]) for name in _SHOWN},
    }
    for (start, source), (length, scale) in product(starts.items(), _STEPS.items()):
        chain = run_particle_metropolis(
            lambda point, stream: posterior.log_density(point, particles, stream),
            _point(posterior, central_draw(source)),
            scale * step,
            warmup=0,
            draws=proposals,
            rng=rng,
        )
        values = pd.DataFrame([posterior.constrain(point)[0] for point in chain.draws])
        rows[start, length] = {name: quantiles(values[name]) for name in _SHOWN}
        rows[start, length]["accepted"] = chain.stats["accepted"].sum()
    table = Table(
        frame(rows),
        LABELS | _LABELS,
        {"": "{:.2f}", "rho": "{:.4f}", "accepted": "{:.0f}"},
        notes=f"Each chain makes {proposals:,} random-walk proposals, with {particles:,} "
        "particles. Full steps are scaled to our posterior's covariance, as would be best with an "
        "exact likelihood. These chains have not converged, and their intervals are not a "
        "posterior's. The paper gives neither its start nor its steps, so the table shows what "
        "such a chain does, and not what the authors ran.",
    )
    with Exhibits(files, run) as out:
        out.table("paper_sampler", table, starts.values())


def _point(posterior: ParticlePosterior, values: Mapping[str, float]) -> Floats:
    free = np.array([values[name] for name in posterior.priors.free])
    unconstrain(posterior.priors.table, free, point := np.empty(free.size))
    return point
