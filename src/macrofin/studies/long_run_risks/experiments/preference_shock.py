"""The exhibit `preference_shock`: the Bayes factor of the generalized model over the benchmark.

It needs only each posterior's mass. Annealing brackets that from both sides, even where the chains
move too slowly for their quantiles to be used.
"""

import math
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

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
    "verdict": "Verdict",
}
#: If the first model is true, a factor of this much against it comes in at most `LEVEL` of samples.
_DECISIVE = -math.log(LEVEL)


class Bracket(NamedTuple):
    """An estimate, and the ends of its range."""

    value: float
    low: float
    high: float


def write_table(posteriors: list[Path], files: list[Path], run: Mapping[str, Any]) -> None:
    """The posteriors are those with the shock and without it."""
    found = list(map(read_posterior, posteriors))
    with Exhibits(files, run) as out:
        out.table("preference_shock", bayes_factor_table(*found), found)


def needs_the_shock(factor: Bracket) -> bool | None:
    """From the log Bayes factor in its favour."""
    return judge(supported=factor.low > _DECISIVE, refuted=factor.high < -_DECISIVE)


def log_bayes_factor(first: Bracket, second: Bracket) -> Bracket:
    return Bracket(first.value - second.value, first.low - second.high, first.high - second.low)


def bracket(masses: ArrayLike, errors: ArrayLike) -> Bracket:
    """Of the sum of some modes' masses, from their logs. A light but uncertain one may widen it.

    A mode without an error was dropped by its search as far too light, so it needs none.
    """
    masses, errors = np.asarray(masses), np.asarray(errors)
    reach = 2 * np.where(np.isnan(errors) & (masses < masses.max()), 0.0, errors)
    return Bracket(*(float(logsumexp(logs)) for logs in (masses, masses - reach, masses + reach)))


def bayes_factor_table(generalized: Posterior, benchmark: Posterior) -> Table:
    pair = {"generalized": generalized, "benchmark": benchmark}
    masses = {name: _log_mass(posterior) for name, posterior in pair.items()}
    factor = log_bayes_factor(*masses.values())
    rows: dict[Hashable, Any] = {name: mass._asdict() for name, mass in masses.items()}
    holds = needs_the_shock(factor) if generalized.usable else None
    rows["factor"] = factor._asdict() | {"verdict": VERDICT_NAMES[holds]}
    doubt = "".join(
        f" The chains of {name} cannot be used for estimates, but annealing from both sides still "
        "brackets the mass of the modes that they found."
        for name, posterior in pair.items()
        if not posterior.usable
    )
    return Table(
        frame(rows),
        _LABELS,
        {"": "{:.1f}"},
        notes=f"The log marginal likelihood is higher with the shock by {factor.value:.0f}, or by "
        f"{factor.low:.0f} to {factor.high:.0f} if the mass of every mode is off by two standard "
        f"errors. The claim holds if that range lies above {_DECISIVE:.0f}, which means odds of "
        f"twenty to one.{doubt} A heavier mode that no search found would change the figure.",
    )


def _log_mass(posterior: Posterior) -> Bracket:
    """Over all modes that any chain found. A chain that missed one must not lower it."""
    if posterior.modes is None:
        return Bracket(np.nan, np.nan, np.nan)
    return bracket(posterior.modes["log_mass"], posterior.modes["log_mass_error"])
