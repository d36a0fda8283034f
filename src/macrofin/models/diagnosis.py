"""Why a model has no likelihood at some parameters, or under a prior, and what would help."""

import logging
import math
from collections.abc import Iterator

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError, MacrofinError, SolutionError
from macrofin.inference.priors import PriorSet
from macrofin.models.affine import solve_affine
from macrofin.models.solution import NotFiniteError, solve
from macrofin.models.state_space import Likelihood, check_data
from macrofin.models.tracing import TracedModel

_DRAWS, _LEAST_SHARE = 500, 0.01
#: The likelihood of this many periods shows whether the data can have a density.
_PERIODS = 12
_log = logging.getLogger(__name__)


def why_no_density(model: TracedModel, values: Floats) -> str:
    """In words, at values of the free parameters where the fast solver or the filter fails."""
    try:
        slow = solve_affine(model.at(values))
    except MacrofinError as error:
        return str(error).removeprefix(f"{model.source.name}: ")
    try:
        solution = solve(model, values)
    except SolutionError as error:
        if isinstance(error, NotFiniteError):
            return str(error)
        roots, vectors = np.linalg.eig(slow.transition)
        if np.abs(roots).max() > 1 - 1e-7:
            name = slow.variables[np.abs(vectors[:, np.abs(roots).argmax()]).argmax()]
            return (
                f"These parameters give the solution a unit root, mostly in {name!r}. If that is "
                "meant, fix the parameters that cause it."
            )
        return "A shock's average variance is negative, or the model is on the edge of determinacy."
    lasting = np.array(model.observables)[~solution.stationary[model.observed]]
    if len(lasting) and model.start == "stationary":
        return (
            f"There is a unit root in {', '.join(map(repr, lasting.tolist()))}, so the filter has "
            'no stationary start. Ask for a diffuse one (start="diffuse", or diffuse_filter in a '
            "Dynare file), or observe growth rates."
        )
    laws = solution.coefficients.laws
    for name, law in zip(model.processes, laws, strict=True):
        if not law[0] > 0:
            return f"The volatility process {name!r} needs a positive mean."
    return (
        f"A combination of the observables ({', '.join(model.observables)}) is known from the "
        "others or from the past, so the data have no density. Add `measurement_errors` or shocks, "
        "or observe less."
    )


def check_prior_mass(model: TracedModel, priors: PriorSet, data: Floats | None = None) -> None:
    """Refuse priors under which the model almost never has a likelihood.

    Of the `data`, only the pattern of gaps counts. Without them, nothing is missing.
    """
    periods = _PERIODS + model.presample
    pattern = np.zeros((periods, len(model.observables)))
    if data is not None:
        check_data(model, data)
        counts = np.convolve(np.isfinite(data).sum(axis=1), np.ones(periods), "valid")
        pattern = 0.0 * data[counts.argmax() :][:periods]
    short, calm = Likelihood(model, pattern), np.zeros((len(pattern) + 1, len(model.processes)))

    def works(values: Floats) -> bool:
        try:
            with np.errstate(all="ignore"):
                solution = solve(model, np.ascontiguousarray(values))
                positive = (solution.coefficients.laws[:, 0] > 0).all()
                return bool(positive) and math.isfinite(short(solution, calm))
        except SolutionError:
            return False

    rng = np.random.default_rng(0)  # the verdict should not depend on the run's seed
    draws = np.column_stack([prior.draw(rng, _DRAWS) for prior in priors.priors.values()])
    worked = np.array([works(draw) for draw in draws])
    if worked.mean() >= _LEAST_SHARE:
        _log.info("The model solves at %.0f%% of the prior's draws", 100 * worked.mean())
        return
    centre = np.median(draws, axis=0)
    failed = draws[worked.argmin()] if works(centre) else centre
    cures: dict[str, float] = {}
    for name, value, moved in _single_moves(priors, failed):
        if name not in cures and works(moved):
            cures[name] = value
    remedy = "Check the equations, the fixed values and the priors."
    if cures:
        listed = ", or ".join(f"{name} = {value:.3g}" for name, value in list(cures.items())[:4])
        remedy = f"It does with {listed}: move that parameter's prior."
    raise ConfigError(
        f"{model.source.name}: the priors have almost no mass where the model solves and the data "
        f"have a density ({worked.sum()} of {_DRAWS} draws). {why_no_density(model, failed)} "
        f"{remedy}"
    )


def _single_moves(priors: PriorSet, values: Floats) -> Iterator[tuple[str, float, Floats]]:
    """Changes of one parameter, the smallest first."""
    for factor in (0.9, 1.1, 0.75, 1.5, 0.5, 2.5, 0.1, 10.0, -1.0):
        for i, name in enumerate(priors.free):
            moved = values.copy()
            moved[i] *= factor
            yield name, moved[i], moved
