"""A model with draws of its parameters and its data: what every analysis starts from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.config.places import Place, unknown
from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats, Ints
from macrofin.core.errors import ConfigError, SolutionError
from macrofin.core.streams import stream
from macrofin.inference.posterior import Posterior
from macrofin.models.diagnosis import why_no_density
from macrofin.models.dynamics import Dynamics
from macrofin.models.histories import History
from macrofin.models.predictive import gaps_of
from macrofin.models.smoother import Smoother
from macrofin.models.solution import solve
from macrofin.models.tracing import TracedModel

#: With fewer draws than this, each gives several paths, so that bands are smooth.
LEAST_PATHS = 400
Names = str | Iterable[str] | None


class Smoothed(NamedTuple):
    """One draw's history given the data: its mean, and random ones along a first axis."""

    expected: History
    drawn: History


@dataclass(frozen=True, eq=False)
class Run:
    """`read_run` and `calibrate` make one. A calibration is a run with one draw.

    Attributes:
        values: the free parameters, (draws, parameters).
        data: a column for each observable, or None.
        volatility: the paths of the volatility processes, (draws, processes, periods).
        posterior: all the stored chains, of which `values` are evenly spaced draws.
        files: how the run read its data, under "reading".
        exhibits: the settings of its exhibits, as in the file given to `--exhibits`.
        draft: whether a preset shortened its chains.
        warnings: why its results deserve doubt, in sentences.
    """

    model: TracedModel
    values: Floats
    data: pd.DataFrame | None = None
    volatility: Floats | None = None
    name: str = "model"
    spec: Spec | None = None
    posterior: Posterior | None = None
    seed: int = 1
    files: Mapping[str, Any] = field(default_factory=dict)
    exhibits: Mapping[str, Any] = field(default_factory=dict)
    draft: bool = False
    folder: Path | None = None
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        dates = "no data" if self.data is None else f"{len(self.data)} periods"
        return f"<Run {self.name}: {len(self.values)} draws, {len(self.rows)} variables, {dates}>"

    @classmethod
    def of(
        cls, model: TracedModel, posterior: Posterior, data: pd.DataFrame, draws: int, **rest: Any
    ) -> "Run":
        """At most `draws` evenly spaced draws of a posterior."""
        if draws < 1:
            raise ConfigError(f"The number of draws must be at least 1, not {draws}.")
        table = posterior.state_draws() if model.processes else posterior.draws()
        chosen = np.linspace(0, len(table) - 1, min(draws, len(table))).round().astype(int)
        paths = None
        if model.processes:
            stored = posterior.states["volatility"].sel(process=list(model.processes))
            paths = stored.values.reshape(len(table), -1, len(data))[chosen]
        values, spec = table[list(model.free)].to_numpy()[chosen], posterior.spec
        data = data[list(model.observables)]
        return cls(model, values, data, paths, spec.study, spec, posterior, posterior.seed, **rest)

    @classmethod
    def calibrated(
        cls,
        model: TracedModel,
        values: ArrayLike = (),
        data: pd.DataFrame | None = None,
        name: str = "model",
        spec: Spec | None = None,
        **rest: Any,
    ) -> "Run":
        """At one value of each free parameter, if there are any.

        With data and stochastic volatility it has many draws, which differ in their paths alone.
        """
        data = None if data is None else data[list(model.observables)]
        run = cls(model, np.array([values], dtype=float), data, None, name, spec, **rest)
        if data is None or not model.processes:
            return run
        from macrofin.models.volatility_paths import volatility_given  # the sampler is slow to load

        (_,) = run.solved  # a failure is explained here
        paths, doubts = volatility_given(model, data.to_numpy(), run.stream("volatility"))
        values = run.values.repeat(len(paths), 0)
        return run.sharing(values=values, volatility=paths, warnings=(*run.warnings, *doubts))

    def sharing(self, draws: slice = slice(None), **changes: Any) -> "Run":
        """A copy with some of the draws and these changes, which does not solve the model again."""
        paths = None if self.volatility is None else self.volatility[draws]
        changed = replace(self, **{"values": self.values[draws], "volatility": paths, **changes})
        solved = self.solved[draws]
        vars(changed)["solved"] = solved * (len(changed.values) // len(solved))
        return changed

    @cached_property
    def solved(self) -> list[Dynamics]:
        """The solution under each draw."""
        found = []
        for values in self.values:
            try:
                found.append(Dynamics.of(solve(self.model, values.copy())))
            except SolutionError:
                cause = why_no_density(self.model, values)
                raise SolutionError(f"{self.model.source.name}: {cause}") from None
        return found

    @cached_property
    def names(self) -> list[str]:
        """What results call each row of the solution.

        An observable has its column's name. A variable of the same name becomes `NAME (model)`,
        unless the two are equal.
        """
        model, first = self.model, self.solved[0]
        table = np.column_stack([first.rule, first.origin, first.growth])
        columns = dict(zip(model.observables, table[model.observed], strict=True))
        names = list(model.variables)
        for i, name in enumerate(names):
            if name in columns and not np.allclose(table[i], columns[name], 1e-9, 1e-12):
                names[i] = f"{name} (model)"
        names[model.observed] = model.observables
        return names

    @cached_property
    def rows(self) -> dict[str, int]:
        """The row of each name: the observables first, and then the variables as declared."""
        model = self.model
        own = [model.variables.index(name) for name in model.declared]
        rows: dict[str, int] = {}
        for row in [*range(model.observed.start, model.observed.stop), *own]:
            rows.setdefault(self.names[row], row)
        return rows

    def select(self, variables: Names, place: str = "variables") -> tuple[list[str], Ints]:
        """The names asked for, or all, and their rows."""
        names = list(self.rows) if variables is None else listed(variables)
        for name in names:
            if name not in self.rows:
                raise Place(place).error(unknown(name, self.rows, "variable"))
        return names, np.array([self.rows[name] for name in names], dtype=np.int64)

    def shock_columns(self, shocks: Names, place: str) -> list[int]:
        """The positions of the shocks that are named."""
        names = [] if shocks is None else listed(shocks)
        for name in names:
            Place(place).require_known(name, self.model.shocks, "shock")
        return [self.model.shocks.index(name) for name in names]

    def parameters(self, draw: int) -> dict[str, float]:
        """All of them under one draw, fixed ones too."""
        return {**self.model.fixed, **dict(zip(self.model.free, self.values[draw], strict=True))}

    @property
    def observed(self) -> pd.DataFrame:
        """The data, which must be there."""
        if self.data is None:
            raise ConfigError(f"This needs data, and {self.name} has none. Give `calibrate` some.")
        return self.data

    @property
    def dates(self) -> pd.PeriodIndex:
        return self.observed.index.rename("date")

    def gaps(self, draw: int) -> Floats:
        """A draw's volatility paths, as `Dynamics.shocks_given` takes them."""
        if self.volatility is None:
            return np.zeros((len(self.observed) + 1, 0))
        return gaps_of(self.solved[draw], self.volatility[draw])

    def smoother(self, draw: int) -> Smoother:
        try:
            return Smoother(self.solved[draw], self.observed.to_numpy(), self.gaps(draw))
        except SolutionError:
            raise SolutionError(
                f"{self.model.source.name}: the data have no density, because some observables "
                "tell others exactly. Add a measurement error or a shock, or observe less."
            ) from None

    @property
    def repeats(self) -> int:
        """How many paths each draw gives."""
        return -(-LEAST_PATHS // len(self.values))

    @cached_property
    def histories(self) -> list[Smoothed]:
        """Under each draw. Several come in mirrored pairs, so that their median is the mean."""
        rng, found = self.stream("histories"), []
        for draw in range(len(self.values)):
            smoother = self.smoother(draw)
            expected, drawn = smoother.expected(), smoother.draws(rng, -(-self.repeats // 2))
            if self.repeats > 1:
                pairs = zip(expected, drawn, strict=True)
                drawn = History(*(np.concatenate([x, 2 * mean - x]) for mean, x in pairs))
            found.append(Smoothed(expected, drawn))
        return found

    def stream(self, purpose: str) -> np.random.Generator:
        """Random numbers that do not depend on what else was asked of the run."""
        return stream(self.seed, "analysis", purpose)


def listed(names: str | Iterable[str]) -> list[str]:
    """One name or several, each once."""
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))
