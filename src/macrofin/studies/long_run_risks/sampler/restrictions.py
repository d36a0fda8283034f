"""The posterior admits only economies: utility exists, and the solution is accurate.

Both conditions depend on the parameters alone, so they restrict the prior. It is not renormalised.
"""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from macrofin.compiler import lanes
from macrofin.compiler.kernels import kernel
from macrofin.compiler.unrolling import unroll
from macrofin.compiler.vector_math import LANES
from macrofin.core.arrays import Floats
from macrofin.expressions.graph import Scalar
from macrofin.inference.priors import PriorSet
from macrofin.inference.priors.kernels import UPPER
from macrofin.studies.long_run_risks import model as economy
from macrofin.studies.long_run_risks.model import EulerErrors
from macrofin.studies.long_run_risks.parameters import NAMES, VOLATILE, parameters_of
from macrofin.studies.long_run_risks.sampler.formulas import unpack
from macrofin.studies.long_run_risks.simulation import euler

#: A draw is near a bound within this share of it.
_NEAR = 0.2
_MEASUREMENT_ERRORS = {"sigma_eps", "sigma_eps_annual", "sigma_rf"}
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Restrictions:
    """Methods take the free parameters and the two mean log valuation ratios, a column a draw."""

    priors: PriorSet
    model: Mapping[str, Any]
    bounds: EulerErrors | None  # None where no free parameter bears on any restriction

    @classmethod
    def of(cls, priors: PriorSet, model: Mapping[str, Any]) -> "Restrictions":
        """A spec that fixes the whole economy has no prior to restrict, and gets a warning."""
        if model["variant"] == "cash_flows":
            return cls(priors, model, None)
        bounds = economy.bounds_of(model)
        if set(priors.free) - _MEASUREMENT_ERRORS:
            return cls(priors, model, bounds)
        errors = economy.euler_errors(economy.solve(parameters_of(priors.fixed, model), None))
        if excess := economy.excess_errors(errors, bounds):
            _log.warning("At the fixed parameters the solution is unreliable: %s", excess)
        return cls(priors, model, None)

    def admit(self, values: Floats, ratios: Floats) -> Any:
        """Whether each draw meets the restrictions, and the priors' caps."""
        inside = (np.isfinite(values) & (values < self.priors.table[:, [UPPER]])).all(axis=0)
        if self.bounds is None or not inside.any():
            return inside
        growth, errors = self._measure(values, ratios)
        accurate = (errors.rate <= self.bounds.rate) & (errors.market <= self.bounds.market)
        return inside & (growth < 0) & accurate

    def admit_point(self, values: Mapping[str, float]) -> bool:
        """The same for named parameters. Where the model has no solution, that is an error."""
        if self.bounds is None:
            return True
        solution = economy.solve(parameters_of(values, self.model), None)
        return not economy.excess_errors(economy.euler_errors(solution), self.bounds)

    def statistics(self, values: Floats, ratios: Floats) -> dict[str, Any]:
        """Each draw's log Lambda and Euler errors, and whether it is near each bound."""
        if self.model["variant"] == "cash_flows":
            return {}
        growth, measured = self._measure(values, ratios)
        errors = measured._asdict()
        found = {"log_lambda": growth} | {f"euler_error_{name}": e for name, e in errors.items()}
        if self.bounds is not None:
            # Without risk, Lambda would be kappa_1.
            found["near_bound_utility"] = -growth < _NEAR * np.logaddexp(0, -ratios[0])
            for name, bound in self.bounds._asdict().items():
                found[f"near_bound_{name}_error"] = errors[name] > (1 - _NEAR) * bound
        return found

    def statistics_of(self, points: Sequence[Mapping[str, float]]) -> dict[str, Any]:
        """The same for named parameters."""
        if self.model["variant"] == "cash_flows":
            return {}
        values = np.array([[point[name] for name in self.priors.free] for point in points])
        distinct, first, places = np.unique(values, axis=0, return_index=True, return_inverse=True)
        solved = [economy.solve(parameters_of(points[i], self.model), None) for i in first]
        ratios = np.array([(s.mean_price_consumption, s.price_dividend.mean) for s in solved])
        return {name: own[places] for name, own in self.statistics(distinct.T, ratios.T).items()}

    def _measure(self, values: Floats, ratios: Floats) -> tuple[Floats, EulerErrors]:
        """Each draw's log Lambda and Euler errors."""
        named = self.priors.fixed | dict(zip(self.priors.free, values, strict=True))
        with np.errstate(all="ignore"):  # a walker that has diverged may hold anything
            p = parameters_of(named, self.model)
        rows = np.array(np.broadcast_arrays(*(getattr(p, name) for name in NAMES), *ratios))
        count, found = rows.shape[1], []
        scores, measures = euler.normal_scores().T.copy(), lanes.empty(euler.STATES, 3)
        for first in range(0, count, LANES):
            batch = np.ascontiguousarray(rows[:, np.arange(first, first + LANES) % count])
            _measure_lanes(lanes.pack(batch), scores, lanes.pack(measures))
            found.append([measures[0, 0].copy(), *euler.median_sizes(measures.swapaxes(0, 1)[1:])])
        growth, rate, market = np.hstack(found)[:, :count]
        return growth, EulerErrors(rate, market)


def _at_state(row: Any, scores: Any) -> list[list[Scalar]]:
    """From the parameters and the two ratios: log Lambda, and the Euler errors at one state."""
    p = unpack(row)
    errors = economy.euler_errors_by_state(economy.solution_at(p, *row[-2:]), scores[:, None])
    return [[economy.log_utility_growth(p), *errors.flat]]


_fill_state = unroll(_at_state, len(NAMES) + 2, 2 + len(VOLATILE))


@kernel
def _measure_lanes(packed_row: Floats, scores: Floats, packed_measures: Floats) -> None:
    row, measures = lanes.vectors((packed_row, packed_measures))
    for state in range(len(scores)):
        _fill_state((row, scores[state]), (measures[state],))
