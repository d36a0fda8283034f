"""What the model implies over a spec's posterior: premia, responses and predictive samples."""

import logging
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError
from macrofin.data.panels import read_panel
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.storage import read_groups, write_groups
from macrofin.inference.summaries import highest_density_interval
from macrofin.studies.dsge_volatility.parameters import OBSERVABLES, SHOCKS, Parameters
from macrofin.studies.dsge_volatility.sampler.target import noise_scales, observations
from macrofin.studies.dsge_volatility.simulation.pricing import (
    QUANTITIES,
    RETURNS,
    prices,
    responses,
)
from macrofin.studies.dsge_volatility.simulation.samples import (
    STATISTICS,
    positive_variances,
    simulate_observables,
    summary_statistics,
)

HORIZON = 40
_KIND = "dsge_volatility simulation"
_log = logging.getLogger(__name__)


def run(
    posterior: Path,
    panel: Path,
    destination: Path,
    settings: Mapping[str, int],
    rng: np.random.Generator,
) -> None:
    """Write `implications` for the rendering jobs."""
    found = implications(read_posterior(posterior), read_panel(panel), settings, rng)
    write_groups(destination, _KIND, {"implications": found}, {})


def read_implications(path: Path) -> xr.Dataset:
    return read_groups(path, _KIND)[0]["implications"]


def implications(
    posterior: Posterior, panel: pd.DataFrame, settings: Mapping[str, int], rng: np.random.Generator
) -> xr.Dataset:
    """Percent throughout. A `band` is a mean within its 90% highest-density interval.

    Responses have equal-tailed intervals instead, which are smooth on a few hundred draws.
    `premium_path[t]` is the annualised premium for t+1 as known at t. `predicted` holds Table 1's
    statistics of samples with measurement error, and `exact` of the same samples without.
    """
    spec = posterior.spec
    if spec.model["variant"] not in ("as_run", "as_printed"):
        raise ConfigError(f"Spec {spec.name} needs the variant as_run or as_printed.")
    if min(settings.values()) < 2:
        raise ConfigError("dsge_volatility: each of settings.simulation must be at least 2.")

    def points(draws: pd.DataFrame) -> list[Parameters]:
        tied = spec.model["variant"] == "as_run"
        return [Parameters.from_values(row, tied=tied) for row in draws.to_dict("records")]

    components = [list(prices(p).components.values()) for p in points(posterior.draws())]
    variances = posterior.states["variance"].values.reshape(-1, len(panel))
    premia = []
    for p, path in zip(points(posterior.state_draws()), variances, strict=True):
        priced = prices(p)
        premia.append(priced.premium + priced.slope * (path - p.mean_variance))

    variables = [*RETURNS, *QUANTITIES]
    solved = [responses(p, HORIZON) for p in points(posterior.draws(settings["responses"]))]
    paths = 100 * np.array([[[r[s][v] for v in variables] for s in SHOCKS] for r in solved])
    low, high = np.quantile(paths, [0.05, 0.95], axis=0)
    predicted, exact = _predict(
        points(posterior.draws(settings["samples"])),
        noise_scales(spec, observations(panel)),
        len(panel),
        rng,
    )
    by_sample = ("sample", "series", "statistic")
    return xr.Dataset(
        {
            "components": (("draw", "shock"), 100 * np.array(components)),
            "volatility_path": (("band", "quarter"), _band(100 * np.sqrt(variances))),
            "premium_path": (("band", "quarter"), _band(400 * np.array(premia))),
            "responses": (
                ("band", "shock", "variable", "horizon"),
                [low, paths.mean(axis=0), high],
            ),
            "consumption": (
                ("solved", "shock", "horizon"),
                paths[:, :, variables.index("consumption")],
            ),
            "predicted": (by_sample, predicted),
            "exact": (by_sample, exact),
        },
        coords={
            "band": ["low", "mean", "high"],
            "shock": list(SHOCKS),
            "variable": variables,
            "quarter": panel.index.rename("quarter"),
            "series": list(OBSERVABLES),
            "statistic": list(STATISTICS),
        },
    )


def _predict(
    points: list[Parameters], noise: Floats, periods: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Statistics of one sample a draw, with and without measurement error; NaN without a sample."""
    found = np.full((2, len(points), len(OBSERVABLES), len(STATISTICS)), np.nan)
    for i, p in enumerate(points):
        variances = positive_variances(p, periods, rng)
        if variances is None:
            _log.warning("Draw %d gives no predictive sample: its variance turns negative", i)
            continue
        exact = simulate_observables(p, variances, rng)
        found[0, i] = summary_statistics(exact + noise * rng.standard_normal(exact.shape))
        found[1, i] = summary_statistics(exact)
    return found[0], found[1]


def _band(draws: Floats) -> Floats:
    low, high = np.apply_along_axis(highest_density_interval, 0, draws)
    return np.array([low, draws.mean(axis=0), high])
