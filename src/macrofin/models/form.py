"""What a model must look like to be estimated, beyond what it takes to be solved."""

from typing import NamedTuple

from macrofin.core.errors import ConfigError
from macrofin.expressions.graph import Scalar, is_number
from macrofin.expressions.terms import Term
from macrofin.models.affine_model import AffineModel

#: The filter's time grows with the cube of these, and its memory with the square.
MOST_STATES, MOST_OBSERVABLES = 500, 50


class VolatilityProcess(NamedTuple):
    """v[t] = mean + persistence (v[t-1] - mean) + impact shock[t], as in Rapach and Tan's 2.7."""

    shock: str
    mean: Scalar
    persistence: Scalar
    impact: Scalar
    shock_variance: Scalar

    def law(self, distance_to_zero: Scalar) -> list[Scalar]:
        """The fields of a `VarianceLaw`, then the shock that raises the process by one.

        A process with mean zero is a deviation, and must stay above minus `distance_to_zero`.
        """
        level = distance_to_zero if is_number(self.mean, 0) else self.mean
        scale = (self.impact * self.impact * self.shock_variance) ** 0.5
        return [level, self.persistence, scale, 1.0 / self.impact]


def check_estimable(model: AffineModel) -> None:
    """Refuse a well-formed model that can have no likelihood."""
    if (count := len(model.observables)) > MOST_OBSERVABLES:
        raise ConfigError(
            f"The model has {count} observables. Leave some out: the limit is {MOST_OBSERVABLES}."
        )
    if not model.variances:
        raise ConfigError('The model has no shocks. Declare each in `variances={"NAME": ...}`.')
    if not model.observables:
        raise ConfigError('The model has no observables. Add `observables={"COLUMN": term}`.')
    terms = [*model.equations.values(), *model.euler.values(), *model.observables.values()]
    used = {name for term in terms for name, _ in term.dates()}
    used |= {name for pair in (*model.correlations, *model.covariances) for name in pair}
    for shock in model.variances:
        if shock not in used:
            raise ConfigError(f"The shock {shock!r} is in no equation. Use it, or remove it.")


def volatility_processes(model: AffineModel) -> dict[str, VolatilityProcess]:
    """The law of each variable that moves a shock's variance, in a linear model."""
    moving = {shock: _keys(Term() + variance) for shock, variance in model.variances.items()}
    steady = {(shock, 0) for shock, keys in moving.items() if not keys}
    found: dict[str, VolatilityProcess] = {}
    for shock, name in ((shock, name) for shock, keys in moving.items() for name, _ in keys):
        for term in model.equations.values():
            rest = [key for key in _keys(term) if key not in ((name, 0), (name, -1))]
            own = (name, 0) in _keys(term) and len(rest) == 1 and rest[0] in steady
            if own and name not in found:
                found[name] = _process(name, term, rest[0][0], model)
                steady.remove(rest[0])
        if name not in found:
            raise ConfigError(
                f"The variance of {shock!r} moves with {name!r}. To be estimated, {name!r} needs "
                f"an equation `({name} - mean) - rho * ({name}.lag - mean) - shock`, with a shock "
                "of its own that has a constant variance."
            )
    if found and model.start == "wide":
        raise ConfigError(
            "A wide start (Dynare's lik_init=2) cannot be combined with stochastic volatility, "
            "whose paths begin at their means. Use the stationary or the diffuse start."
        )
    return found


def _process(name: str, term: Term, shock: str, model: AffineModel) -> VolatilityProcess:
    now, before = term.weights[name, 0], term.weights.get((name, -1), 0.0)
    variance = (Term() + model.variances[shock]).constant
    if is_number(variance, 0) or is_number(now + before, 0):
        raise ConfigError(
            f"The volatility process {name!r} needs a persistence below one, and its shock "
            f"{shock!r} a variance above zero. For constant volatility, write a number instead."
        )
    mean = 0.0 if is_number(term.constant, 0) else -term.constant / (now + before)
    return VolatilityProcess(shock, mean, -before / now, -term.weights[shock, 0] / now, variance)


def _keys(term: Term) -> list[tuple[str, int]]:
    return [key for key, weight in term.weights.items() if not is_number(weight, 0)]
