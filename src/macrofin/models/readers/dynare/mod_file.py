"""A .mod file as a model function."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from macrofin.core.errors import ConfigError
from macrofin.expressions import functions
from macrofin.expressions.graph import is_number
from macrofin.expressions.terms import Term, steady, variable
from macrofin.models.affine_model import AffineModel
from macrofin.models.readers.dynare.arithmetic import Missing, Scope, Value
from macrofin.models.readers.dynare.calibration import closed_form
from macrofin.models.readers.dynare.equations import Equations, relative_variances
from macrofin.models.readers.dynare.estimated import Estimated
from macrofin.models.readers.dynare.grammar import names_in
from macrofin.models.readers.dynare.options import Estimation, is_on
from macrofin.models.readers.dynare.risk import Reference, RiskyEquations
from macrofin.models.readers.dynare.script import Script
from macrofin.models.readers.dynare.structure import (
    DETERMINISTIC,
    PARAMETER,
    SHOCK,
    VARIABLE,
    Structure,
)

HOW_TO_GIVE_VALUES = (
    "run the file once in Dynare with `save_params_and_steady_state('values.txt');` after "
    "`steady;`, and pass --values values.txt"
)


@dataclass(frozen=True)
class ModFile:
    """Called, it gives the `AffineModel`, with any values that an estimation has reached.

    Attributes:
        estimation: the options of the likelihood. None if the file was read only to be solved.
        stand_ins: the values given for what steady_state_model cannot compute without MATLAB.
        reference: set if the equations are adjusted for risk.
        means: of the data, which `prefilter` puts in place of the observables' steady state.
        first_period: the number of the sample's first row, from which trends count.
        notices: what the user should know about how the file was read.
    """

    script: Script
    estimation: Estimation | None
    stand_ins: Mapping[str, float]
    reference: Reference | None = None
    means: Mapping[str, float] = field(default_factory=dict)
    first_period: int | None = None
    notices: tuple[str, ...] = ()

    @property
    def structure(self) -> Structure:
        return self.script.structure

    @property
    def labels(self) -> Mapping[str, str]:
        """The long names of variables, shocks and parameters."""
        return self.structure.labels

    @property
    def variables(self) -> list[str]:
        """The declared ones, without those that the reader adds."""
        return self.structure.named(VARIABLE)

    @property
    def estimated(self) -> Mapping[str, Estimated]:
        return self.script.estimates.lines

    @property
    def parameters(self) -> list[str]:
        """All that can be given a prior: the declared ones, `stderr_NAME` and `corr_NAME_NAME`."""
        calibration = self.script.calibration
        deviations = [self.structure.name_of("stderr", name) for name in calibration.disturbed]
        return [*self.structure.named(PARAMETER), *deviations, *calibration.correlations.values()]

    def calibration(self) -> dict[str, float]:
        """Each parameter and constant that has a value, but for those of steady_state_model."""
        calibration, structure = self.script.calibration, self.structure
        computed = {line.name for line in structure.closed_form or ()} & set(structure.kinds)
        constants = {n: x for n, x in calibration.workspace.items() if n not in structure.kinds}
        values = constants | {name: calibration.values.get(name) for name in self.parameters}
        return {n: x for n, x in values.items() if isinstance(x, float) and n not in computed}

    def initial_values(self) -> dict[str, float]:
        """Of the estimated parameters."""
        return self._required(self.script.calibration.values, self.estimated)

    def priors(self) -> dict[str, dict[str, Any]]:
        """The lines of the estimated parameters that have a prior."""
        tails = self.estimation.prior_trunc if self.estimation else 0.0
        return {name: entry.line(tails) for name, entry in self.estimated.items() if entry.shape}

    def values(self, reached: Mapping[str, Value] | None = None) -> dict[str, Value]:
        """All that the model needs: parameters, and the steady state or a guess at it."""
        calibration, structure = self.script.calibration, self.structure
        values = closed_form(structure, {**calibration.values, **(reached or {})}, self.stand_ins)
        used = self.names_used()
        needed = [name for name in self.parameters if name in used or name not in structure.kinds]
        return self._required(values, [*needed, *structure.named(VARIABLE, SHOCK, DETERMINISTIC)])

    def names_used(self) -> set[str]:
        """By the equations and the trends."""
        slopes = (names_in(trend.value) for trend in self.script.trends)
        return self.structure.names_in_model().union(*slopes)

    def equations(self, values: Mapping[str, Value]) -> tuple[Equations, dict[str, Term]]:
        """The terms by label. The scope holds the equations that the reader adds."""
        if self.reference is None:
            scope = Equations(self.structure, values)
        else:
            scope = RiskyEquations(self.structure, values, self.reference)
        scope.define_locals()
        terms = {equation.label: scope.residual(equation) for equation in self.structure.equations}
        return scope, {label: Term.of(term) for label, term in terms.items() if term is not None}

    def __call__(self, reached: Mapping[str, Value] | None = None) -> AffineModel:
        structure, calibration = self.structure, self.script.calibration
        values = self.values(reached)
        scope, terms = self.equations(values)
        dynamic = [equation.label for equation in structure.equations if "dynamic" in equation.tags]
        static = [Term.of(scope.residual(equation)) for equation in structure.static]
        euler = dict(scope.euler) if isinstance(scope, RiskyEquations) else {}
        relative = relative_variances(structure, terms)
        shocks = structure.named(SHOCK)
        first = terms or euler  # Dynare accepts a shock that is in no equation
        first[next(iter(first))] += Term({(shock, 0): 0.0 for shock in shocks})

        def variance(name: str) -> Value:
            deviation = values[structure.name_of("stderr", name)]
            return deviation * deviation

        def of_shocks(pairs: Mapping[tuple[str, ...], Any]) -> dict[Any, Any]:
            return {pair: x for pair, x in pairs.items() if self.estimation or pair[0] in shocks}

        for pair, value in calibration.covariances.items():
            if isinstance(value, Missing):
                raise value.origin.error(f"{' and '.join(pair)} have no covariance: {value.cause}.")
        return AffineModel(
            equations=terms | scope.auxiliary,
            euler=euler,
            variances={shock: variance(shock) * relative.get(shock, 1.0) for shock in shocks},
            correlations=of_shocks({k: values[v] for k, v in calibration.correlations.items()}),
            covariances=of_shocks(calibration.covariances),
            steady_state={name: values[name] for name in self.variables},
            steady_state_kind=self._steady_state_kind(),
            static_equations=dict(zip(dynamic, static, strict=True)),
            logs=self.variables if self.is_loglinear else [],
            variables=[*self.variables, *scope.added],
            **self._measurement(values, {name: variance(name) for name in structure.observed}),
        )

    @property
    def is_loglinear(self) -> bool:
        return is_on(self.script.options, "loglinear")

    def _steady_state_kind(self) -> str:
        options, has_closed_form = self.script.options, self.structure.closed_form is not None
        unchecked = is_on(options, "nocheck") or is_on(options, "diffuse_filter")
        if self.stand_ins:
            return "unchecked" if is_on(options, "nocheck") else "guess"
        return "guess" if not has_closed_form else "unchecked" if unchecked else "closed form"

    def _measurement(self, values: dict[str, Value], errors: dict[str, Value]) -> dict[str, Any]:
        """The fields of `AffineModel` that only a likelihood needs."""
        if self.estimation is None:
            return {}
        observables = {}
        for name in self.structure.observed:
            term = functions.log(variable(name)) if self.is_loglinear else variable(name)
            if self.estimation.prefilter:
                term = term - steady(term) + self.means.get(name, 0.0)
            observables[name] = term
        constants = self.script.calibration.workspace
        trends = {
            name: Scope(constants | values, origin).evaluate(slope)
            for name, slope, origin in self.script.trends
        }
        return {
            "observables": observables,
            "measurement_errors": {name: x for name, x in errors.items() if not is_number(x, 0)},
            "trends": trends,
            "first_period": self.first_period or self.estimation.first_obs,
            "start": self.estimation.start,
            "presample": self.estimation.presample,
        }

    def _required(self, values: Mapping[str, Value], names: Iterable[str]) -> dict[str, Value]:
        found = {name: values.get(name) for name in names}
        lacking = [name for name, x in found.items() if x is None or isinstance(x, Missing)]
        if not lacking:
            return found
        name = next((name for name in lacking if found[name] is not None), lacking[0])
        why, others = found[name], len(lacking) - 1
        more = f" {others} more value{'s are' if others > 1 else ' is'} missing." if others else ""
        if why is None and (line := dict(self.script.matlab.shadowed).get(name)):
            raise line.origin.error(
                f"this does not set the parameter {name}, in Dynare or here: it comes before the "
                "declaration, or after MATLAB on the same line. Move it to a line of its own."
            )
        if not isinstance(why, Missing):
            raise ConfigError(
                f"{self.structure.file}: the parameter {name} has no value.{more} Assign it before "
                f"the model is solved, or pass --set {name}=VALUE."
            )
        is_variable = self.structure.kinds.get(name) == VARIABLE
        remedy = f"Write numbers there{'' if is_variable else f', pass --set {name}=VALUE'}"
        if name in self.structure.kinds and "real number" not in why.cause:
            remedy += f", or {HOW_TO_GIVE_VALUES}"
        what = f"the steady state of {name}" if is_variable else name
        raise why.origin.error(f"{what} is unknown: {why.cause}.{more} {remedy}.")
