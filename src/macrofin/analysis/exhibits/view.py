"""A run's implications as a user asked to see them: chosen, labelled, and in the user's units."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.analysis.dates import period_name, window
from macrofin.analysis.history import ERRORS, OTHER, START, members, summed
from macrofin.analysis.implications import Groups
from macrofin.analysis.presentation import MOST_SHOCKS, Presentation, Unit
from macrofin.config.places import Place
from macrofin.data.frequencies import spacing
from macrofin.inference.posterior import Posterior
from macrofin.report.markup import literal

#: How many variables a figure shows, unless the user chooses them.
DEFAULT_VARIABLES = 10
_TWIN, _POOLS = " (model)", ("all shocks", "other releases")


class View:
    """`groups` and `notes` are as `implications.store` takes them."""

    def __init__(
        self, groups: Groups, notes: Mapping[str, Any], posterior: Posterior | None = None
    ) -> None:
        self.groups, self.notes, self.posterior = groups, notes, posterior
        self.look = Presentation.of(notes["exhibits"])
        named = groups["model"].swap_dims(series="name").rename(name="variable")
        self.every: list[str] = named["order"].values.tolist()
        self.model = named.drop_duplicates("variable", keep="last").sel(variable=self.every)
        self.observables: list[str] = self.model["observable"].values.tolist()
        self.shocks: list[str] = self.model["shock"].values.tolist()
        self.structural: list[str] = self.model["structural"].values.tolist()
        self.dates: Any = self.model.indexes.get("period")
        self.period = period_name(self.dates)
        self.uncertain = posterior is not None
        asked = (n if n in self.every else n.removesuffix(_TWIN) for n in self.look.variables)
        self.chosen = [name for name in dict.fromkeys(asked) if name in self.every]
        self.variables = self.chosen or self.every[:DEFAULT_VARIABLES]
        self.measured = self.chosen or self.observables[:DEFAULT_VARIABLES] or self.variables
        self._labels = {name: name.capitalize() for name in (START, ERRORS, OTHER, *_POOLS)}
        self._labels |= {**notes["labels"], **self.look.labels}

    def text(self, name: str) -> str:
        """A variable, shock or parameter in words. It is the user's text, and so no markup."""
        if name in self._labels:
            return self._labels[name]
        if name.endswith(_TWIN):
            return self.text(name.removesuffix(_TWIN)) + _TWIN
        if name.startswith("error in "):
            return f"error in {self.text(name.removeprefix('error in '))}"
        return name

    def label(self, name: str) -> str:
        return literal(self.text(name))

    def title(self, name: str) -> str:
        """The label, with the unit if it has a name."""
        return self.label(name) + (f" ({literal(unit)})" if (unit := self.unit(name).name) else "")

    def titles(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self.title(name) for name in names}

    def unit(self, name: str) -> Unit:
        twin = name + _TWIN  # it is the same variable, if the run has no row for it
        return self.look.units.get(
            name if twin in self.every or name in self.look.units else twin, Unit()
        )

    def distances(self, array: xr.DataArray, names: Sequence[str]) -> xr.DataArray:
        """Of these variables, in their units, for what is a difference between two values."""
        scales = xr.DataArray([self.unit(name).scale for name in names], {"variable": list(names)})
        return array.sel(variable=list(names)) * scales

    def levels(self, array: xr.DataArray, names: Sequence[str]) -> xr.DataArray:
        shifts = xr.DataArray([self.unit(name).shift for name in names], {"variable": list(names)})
        return self.distances(array, names) + shifts

    def data(self, name: str) -> pd.Series:
        """An observable in its unit, on the dates of its own calendar: NaN marks a true gap."""
        column, unit = self.model["data"].sel(observable=name).to_series(), self.unit(name)
        step = spacing(column.to_numpy())
        return unit.shift + unit.scale * column.iloc[int(column.notna().argmax()) % step :: step]

    @property
    def window(self) -> slice:
        """The dates that figures of the past show."""
        return window(self.look.dates, self.dates, Place("dates"))

    @property
    def impulses(self) -> list[str]:
        """The shocks whose responses are shown."""
        moves = abs(self.model["responses"]).max(["band", "horizon", "variable"]) > 0
        active = [name for name in self.structural if moves.sel(shock=name)] or self.shocks
        return [name for name in self.look.shocks if name in self.shocks] or active[:MOST_SHOCKS]

    def grouped(self, parts: xr.DataArray, by: str) -> xr.DataArray:
        """With the shocks along `by` added up by the user's groups, and measurement errors too."""
        asked = {g: [s for s in own if s in self.shocks] for g, own in self.look.groups.items()}
        order = sorted(filter(asked.get, asked), key=lambda g: self.shocks.index(asked[g][0]))
        errors = self.shocks[len(self.structural) :]
        if order:
            return summed(
                parts, by, members(self.shocks, len(errors), {g: asked[g] for g in order})
            )
        found = summed(parts, by, {ERRORS: errors}) if errors else parts
        return found.sel({by: [n for n in (*self.structural, ERRORS, START) if n in found[by]]})

    def bands_note(self, of: str = "") -> str:
        """What a figure's lines and bands are, if anything is uncertain."""
        if self.uncertain:
            return " Posterior medians within 90% bands."
        return f" Medians within 90% bands, which reflect doubt about {of}." if of else ""

    def means_note(self) -> str:
        return " Posterior means." if self.uncertain else ""

    def rest_note(self, shown: Sequence[str], whole: Sequence[str], noun: str = "variables") -> str:
        """Says so where the figure, and not the user, left something out."""
        chose = self.look.shocks if noun == "shocks" else self.chosen
        if chose or len(shown) >= len(whole):
            return ""
        return f" {len(shown)} of the {len(whole)} {noun} are shown."


def digits(spread: float) -> str:
    """A template that shows two digits of a quantity's spread, and its level to match."""
    if not (np.isfinite(spread) and spread > 1e-7):
        return "{:.4g}"
    return f"{{:.{max(0, 1 - math.floor(math.log10(spread)))}f}}"


def without_rounding(values: Any, scale: Any = None) -> Any:
    """Zero for what the solver leaves of it."""
    scale = np.nanmax(np.abs(np.asarray(values)), initial=0.0) if scale is None else scale
    return values.where(~(abs(values) <= 1e-11 * scale), 0.0)
