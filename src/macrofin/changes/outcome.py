"""What one spec gives, in the form in which two are compared."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.inference.chains import Estimate
from macrofin.inference.posterior import Posterior, read_posterior
from macrofin.inference.reweighting import Weights, monte_carlo_errors, weighted_summary
from macrofin.report.markup import literal
from macrofin.report.posterior_tables import symbol
from macrofin.report.quantities import Case, Quantity

HEADLINE, PARAMETER = "headline", "parameter"
STATISTICS = ["mean", "q05", "median", "q95"]
#: A table shows no more parameters than this: those that move most.
MOST_PARAMETERS = 50
#: A normal's 90% interval, in standard deviations.
_WIDTH = 3.29


@dataclass(frozen=True)
class Outcome:
    """`values` and their Monte Carlo `errors` have the columns `STATISTICS`.

    Their rows are (HEADLINE or PARAMETER, name). A fixed parameter has no row.
    """

    spec: Spec
    values: pd.DataFrame
    errors: pd.DataFrame
    log_marginal_likelihood: Estimate | None = None
    labels: Mapping[str, str] = field(default_factory=dict)

    def row(self, key: tuple[str, str]) -> pd.Series:
        """The statistics of a quantity or parameter, fixed or not; NaN if the spec lacks it."""
        if key in self.values.index:
            return self.values.loc[key]
        fixed = self.spec.fixed if key[0] == PARAMETER else {}
        return pd.Series(fixed.get(key[1], math.nan), STATISTICS)

    def error(self, key: tuple[str, str]) -> float:
        """That of the median."""
        return float(self.errors["median"].get(key, 0.0))


class Sources:
    """A job's inputs. `panels` go with `posteriors`; `headlines_of` gives `headlines`."""

    def __init__(
        self,
        posteriors: Sequence[Path],
        panels: Sequence[Path],
        needs: Sequence[Path],
        headlines: Mapping[str, Any],
    ) -> None:
        self.posteriors = {path.stem: read_posterior(path) for path in posteriors}
        self.panels = dict(zip(self.posteriors, panels, strict=True))
        self._needs, self._headlines = needs, headlines

    def source(self, spec: Spec) -> Posterior | Spec:
        """What an exhibit of `spec` is built on."""
        return self.posteriors.get(spec.name, spec)

    def quantities(
        self, spec: Spec, posterior: Posterior | None, panel: Path | None
    ) -> list[Quantity]:
        """The study's headline quantities, if it has any."""
        compute = self._headlines["quantities"]
        case = Case(spec, posterior, panel, self._needs, self._headlines["settings"])
        return compute(case) if compute else []

    def outcome(self, spec: Spec, *, parameters: bool = True) -> Outcome:
        """That of a calibration, or of a spec among the posteriors."""
        posterior = self.posteriors.get(spec.name)
        found = self.quantities(spec, posterior, self.panels.get(spec.name))
        return outcome_of(spec, posterior, found, parameters=parameters)


def outcome_of(
    spec: Spec,
    posterior: Posterior | None,
    found: Sequence[Quantity],
    new: Weights | None = None,
    *,
    parameters: bool = True,
) -> Outcome:
    """That of a calibration, of a posterior, or of a posterior under `new` weights."""
    labels = {quantity.name: quantity.label for quantity in found}
    if posterior is None:
        points = {(HEADLINE, quantity.name): quantity.values for quantity in found}
        noise = {(HEADLINE, quantity.name): quantity.error for quantity in found}
        return Outcome(spec, by_row(points), by_row(noise), None, labels)

    draws, chains = posterior.draws(), posterior.parameters.sizes["chain"]
    weights = pd.Series(new.weights if new else 1.0, draws.index)
    parts = [(HEADLINE, pd.DataFrame({q.name: q.values})) for q in found]
    parts += [(PARAMETER, draws[list(posterior.parameters)])] if parameters else []
    values: dict[Any, Any] = {}
    errors: dict[Any, Any] = {}
    for kind, part in parts:
        own = weights.loc[part.index].to_numpy()
        # A variance is infinite under a unit root, and a truncated prior may leave no solved draw.
        if np.isfinite(part).all(axis=None) and own.any():
            values |= _rows(kind, weighted_summary(part, own))
            errors |= _rows(kind, monte_carlo_errors(part, own, chains))
    marginal = posterior.log_marginal_likelihood
    if marginal and new:
        factor = new.log_bayes_factor
        error = math.hypot(marginal.standard_error, factor.standard_error)
        marginal = Estimate(marginal.value + factor.value, error)
    return Outcome(spec, by_row(values), by_row(errors), marginal, labels)


def by_row(rows: Mapping[tuple[str, str], Any]) -> pd.DataFrame:
    """A frame for `Outcome`, from each row's statistics or from one number for all of them."""
    index = pd.MultiIndex.from_tuples(list(rows), names=[None, None])
    cells = [np.broadcast_to(row, len(STATISTICS)) for row in rows.values()]
    return pd.DataFrame(cells, index, STATISTICS, dtype=float)


def _rows(kind: str, table: pd.DataFrame) -> dict[tuple[str, str], pd.Series]:
    return {(kind, str(name)): row for name, row in table[STATISTICS].iterrows()}


def spread(row: pd.Series | Mapping[str, float]) -> float:
    """A standard deviation from the 90% interval, which heavy tails do not disturb."""
    return float(row["q95"] - row["q05"]) / _WIDTH


def labels_of(outcome: Outcome, symbols: Mapping[str, str]) -> dict[str, str]:
    """What to print for each quantity and parameter, given the study's `symbols`."""
    return {
        **{name: symbol(label) for name, label in symbols.items() if label},
        **{name: literal(label) for name, label in outcome.labels.items()},
    }


def name_and_units(label: str) -> tuple[str, str]:
    """A quantity's label in two parts, of which the second follows a number in a sentence."""
    name, comma, units = label.rpartition(", ")
    return (name, " " * (units[0] != "%") + units) if comma else (label, "")


def template(size: float) -> str:
    """A format that shows two or three digits of `size`, which is a spread or a change."""
    if not 0 < size < math.inf:
        return "{:.4g}"
    return f"{{:.{min(max(1 - math.floor(math.log10(size / 2)), 0), 8)}f}}"
