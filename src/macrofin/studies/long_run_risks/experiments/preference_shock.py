"""The exhibit `preference_shock`: the Bayes factor of the generalized model over the benchmark.

It needs only each posterior's mass. Annealing brackets that from both sides, even where the chains
move too slowly for their quantiles to be used.
"""

import math
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from macrofin.inference.chains import Estimate
from macrofin.inference.mode_weights import total_mass
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.report.claims import LEVEL, VERDICT_NAMES, judge
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame

_LABELS = {
    "generalized": "With the shock",
    "benchmark": "Without it",
    "factor": "Log Bayes factor",
    "value": "Estimate",
    "low": "Lower end",
    "high": "Upper end",
    "sigma_rf": r"Median $\sigma_\epsilon^{r_f}$",
    "verdict": "Verdict",
}
#: If the first model is true, a factor of this much against it comes in at most `LEVEL` of samples.
_DECISIVE = -math.log(LEVEL)


def write_table(posteriors: list[Path], files: list[Path], run: Mapping[str, Any]) -> None:
    """The posteriors are those with the shock and without it."""
    found = list(map(read_posterior, posteriors))
    with Exhibits(files, run) as out:
        out.table("preference_shock", bayes_factor_table(*found), found)


def needs_the_shock(factor: Estimate) -> bool | None:
    """From the log Bayes factor in its favour."""
    ends = _ends(factor)
    return judge(supported=ends["low"] > _DECISIVE, refuted=ends["high"] < -_DECISIVE)


def log_bayes_factor(first: Estimate, second: Estimate) -> Estimate:
    error = math.hypot(first.standard_error, second.standard_error)
    return Estimate(first.value - second.value, error)


def bayes_factor_table(generalized: Posterior, benchmark: Posterior) -> Table:
    pair = {"generalized": generalized, "benchmark": benchmark}
    masses = {name: _log_mass(posterior) for name, posterior in pair.items()}
    factor = log_bayes_factor(*masses.values())
    rows: dict[Hashable, Any] = {
        name: _ends(masses[name]) | {"sigma_rf": posterior.medians()["sigma_rf"]}
        for name, posterior in pair.items()
    }
    holds = needs_the_shock(factor) if generalized.usable else None
    ends = _ends(factor)
    rows["factor"] = ends | {"verdict": VERDICT_NAMES[holds]}
    doubt = "".join(
        f" The chains of {name} cannot be used for estimates, but annealing from both sides still "
        "brackets the mass of the modes that they found."
        for name, posterior in pair.items()
        if not posterior.usable
    )
    return Table(
        frame(rows),
        _LABELS,
        {"": "{:.1f}", "sigma_rf": "{:.5f}"},
        notes=f"The log marginal likelihood is higher with the shock by {factor.value:.0f}, or by "
        f"{ends['low']:.0f} to {ends['high']:.0f} within two standard errors. The claim holds if "
        f"that range lies above {_DECISIVE:.0f}, which means odds of twenty to one.{doubt} A "
        "heavier mode that no search found would change the figure.",
    )


def _log_mass(posterior: Posterior) -> Estimate:
    """Over all modes that any chain found. A chain that missed one must not lower it."""
    if posterior.modes is None:
        return Estimate(np.nan, np.nan)
    masses = (posterior.modes[name].values for name in ("log_mass", "log_mass_error"))
    return total_mass([Estimate(*mass) for mass in zip(*masses, strict=True)])


def _ends(estimate: Estimate) -> dict[str, float]:
    value, error = estimate
    return {"value": value, "low": value - 2 * error, "high": value + 2 * error}
