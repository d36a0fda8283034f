"""A model's file, in Python or in Dynare's language, with the options that say how to read it."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from macrofin.core.errors import ConfigError, MacrofinError
from macrofin.models.affine import AffineSolution, solve_affine
from macrofin.models.source import NO_VALUE, ModelFunction, Parameters, Source, is_dynare

if TYPE_CHECKING:
    from macrofin.models.readers.dynare import DynareFunction, ModFile
    from macrofin.models.tracing import TracedModel


@dataclass(frozen=True)
class ModelFile:
    """`model` is the file, or a function `model(p)`. The other fields are `read_mod`'s options."""

    model: str | Path | ModelFunction | Source
    risk: bool = False
    values: str | Path | None = None
    define: Mapping[str, str | float | bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.is_dynare and (self.values or self.define):
            raise ConfigError(
                f"{self.model}: `values` and `define` are for a .mod file. Leave them out."
            )

    @classmethod
    def of(cls, model: "str | Path | ModelFunction | Source | ModelFile") -> "ModelFile":
        return model if isinstance(model, ModelFile) else cls(model)

    @classmethod
    def from_switches(cls, switches: Mapping[str, Any]) -> "ModelFile":
        """The inverse of `switches`."""
        file, values = switches["file"], switches.get("values")
        values = values and os.path.normpath(Path(file).resolve().parent / values)
        return cls(file, switches.get("risk", False), values, switches.get("define", {}))

    def switches(self) -> dict[str, Any]:
        """For a spec. `values` is named from the model's folder, so the two can move together."""
        folder = Path(str(self.model)).resolve().parent
        values = self.values and os.path.relpath(Path(self.values).resolve(), folder)
        options = {
            "risk": self.risk and self.is_dynare,
            "values": values,
            "define": {**self.define},
        }
        return {"file": str(self.model)} | {key: value for key, value in options.items() if value}

    @property
    def is_dynare(self) -> bool:
        return is_dynare(self.model)

    def read(self, parameters: Mapping[str, float], estimating: bool = True) -> "ModFile | None":
        """What a .mod file says. None for a model in Python."""
        return self._function(parameters, estimating=estimating).file if self.is_dynare else None

    def notices(self, read: "ModFile | None") -> list[str]:
        """What the user should know about how the file was read."""
        if read is not None:
            return [f"{self.model}: {notice}" for notice in read.notices]
        idle = f"{self.model}: --risk changes nothing. The equations under `euler` always have it."
        return [idle] * self.risk

    def solve(self, parameters: Mapping[str, float]) -> tuple[AffineSolution, "ModFile | None"]:
        """The solution at these values, with nothing compiled, and what `read` gives."""
        read, name = self.read(parameters, estimating=False), str(self.model)
        if read is None:
            source, used = Source.of(self.model), set[str]()
            model = source(Parameters(parameters, used, NO_VALUE))
            refuse_idle(source, parameters, used)
        else:
            model = read()
        try:
            return solve_affine(model), read
        except MacrofinError as error:
            raise type(error)(f"{name}: {error}") from None

    def trace(
        self,
        free: Sequence[str],
        fixed: Mapping[str, float],
        remedy: str = NO_VALUE,
        facts: Mapping[str, Any] | None = None,
        estimating: bool = True,
    ) -> "TracedModel":
        """`facts` are what the data add to the equations, as `file_data.read_sample` gives them."""
        from macrofin.models.tracing import trace  # `solve` need not wait for Numba

        facts = facts or {}
        if self.is_dynare:
            sample = {key: facts[key] for key in ("means", "first_period") if key in facts}
            function = self._function(fixed, free, sample=sample, estimating=estimating)
            fixed = {name: x for name, x in function.calibration.items() if name not in free}
            source = Source(function, str(self.model), trusted=True)
        else:
            source = Source.of(self.model)
        source = replace(source, aggregation=facts.get("aggregation", source.aggregation))
        model = trace(source, free, fixed, remedy, estimating)
        return replace(model, declared=(*function.file.variables,)) if self.is_dynare else model

    def _function(
        self, parameters: Mapping[str, float], free: Collection[str] = (), **rest: Any
    ) -> "DynareFunction":
        from macrofin.models.readers.dynare import DynareFunction

        options: dict[str, Any] = {"risk": self.risk, "values": self.values, "define": self.define}
        return DynareFunction(str(self.model), parameters, free, **options, **rest)


def refuse_idle(source: Source, given: Collection[str], used: Collection[str]) -> None:
    """A value that the model never reads is a mistake."""
    if idle := [name for name in given if name not in used]:
        raise source.error(
            f"the model does not use {', '.join(idle)}. Leave it out, or check its spelling; the "
            f"model uses {', '.join(name for name in given if name in used) or 'none of these'}."
        )
