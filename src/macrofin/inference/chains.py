"""One Markov chain after warm-up: what every sampler returns, and its file."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from macrofin.core.arrays import Floats
from macrofin.inference.storage import read_groups, write_groups

_ATTRIBUTES = ("log_marginal_likelihood", "log_marginal_likelihood_error")


class Estimate(NamedTuple):
    """A number with its Monte Carlo error."""

    value: float
    standard_error: float


@dataclass(frozen=True)
class Chain:
    """Draws of scalar parameters, the sampler's statistics, and thinned latent paths.

    `parameters` and `stats` map a name to one value a draw; `stats` follow ArviZ's names, such
    as `diverging` and `lp`. The `draw` coordinate of `states` counts from zero and says which
    draws its paths belong to. A statistic `near_bound_NAME` says whether a draw is close to a
    restriction of the parameters.

    A sampler that searches for modes lists them in `modes`, and labels each draw in
    `stats["mode"]`. By `mode`, it holds `log_mass`, `log_mass_error` and the `starts` that led
    there; by `mode` and `parameter`, a `centre`, and the `mean` and `sd` of the parameters on the
    real line, which match modes across chains. If the chain holds only a part of a mode's run, the
    whole may be in `run`, by (`run_of`, `parameter`, `draw`).

    `walls` is what `walls.survey_walls` found, and `unidentified` lists the groups of parameters
    that the data cannot tell apart. `predictive` holds further groups of the posterior's file.
    """

    parameters: Mapping[str, Floats]
    stats: Mapping[str, Any] = field(default_factory=dict)
    states: xr.Dataset | None = None
    log_marginal_likelihood: Estimate | None = None
    modes: xr.Dataset | None = None
    walls: xr.Dataset | None = None
    unidentified: tuple[tuple[str, ...], ...] = ()
    predictive: Mapping[str, xr.Dataset] = field(default_factory=dict)

    def __post_init__(self) -> None:
        shapes = {name: np.shape(v) for name, v in {**self.parameters, **self.stats}.items()}
        if not self.parameters or set(shapes.values()) != {(self.length,)}:
            raise ValueError(f"a chain holds one value a draw under each name, not {shapes}")
        if self.states is not None and "draw" in self.states.dims:
            kept = self.states.coords["draw"].values if "draw" in self.states.coords else [-1]
            if not np.isin(kept, np.arange(self.length)).all():
                raise ValueError("the `draw` coordinate of states must name draws of the chain")

    @property
    def length(self) -> int:
        """The number of draws."""
        return len(next(iter(self.parameters.values())))

    def groups(self) -> dict[str, xr.Dataset]:
        """The chain as labelled arrays, under the names of a posterior file's groups."""

        def by_draw(columns: Mapping[str, Any]) -> xr.Dataset:
            arrays = {name: ("draw", np.asarray(values)) for name, values in columns.items()}
            return xr.Dataset(arrays, coords={"draw": np.arange(self.length)})

        return {
            "posterior": by_draw(self.parameters),
            "sample_stats": by_draw(self.stats),
            "states": xr.Dataset() if self.states is None else self.states,
            **self.predictive,
        }


def write_chain(chain: Chain, path: str | Path) -> None:
    """Store a chain until the others of its spec have finished."""
    found = {"modes": chain.modes, "walls": chain.walls}
    groups = chain.groups() | {name: data for name, data in found.items() if data is not None}
    attributes = as_attributes(chain.log_marginal_likelihood, chain.unidentified)
    write_groups(path, "chain", groups, attributes)


def read_chain(path: str | Path) -> Chain:
    """The chain that `write_chain` stored."""
    groups, attributes = read_groups(path, "chain")

    def columns(group: str) -> dict[str, Any]:
        return {str(name): array.values for name, array in groups.pop(group, {}).items()}

    return Chain(
        columns("posterior"),
        columns("sample_stats"),
        groups.pop("states", None),
        marginal_likelihood_in(attributes),
        groups.pop("modes", None),
        groups.pop("walls", None),
        unidentified_in(attributes),
        groups,
    )


def as_attributes(
    marginal_likelihood: Estimate | None, unidentified: tuple[tuple[str, ...], ...] = ()
) -> dict[str, Any]:
    """A log marginal likelihood and the unidentified parameters, as a file stores them."""
    found: dict[str, Any] = {"unidentified": json.dumps(unidentified)} if unidentified else {}
    return found | dict(zip(_ATTRIBUTES, map(float, marginal_likelihood or ()), strict=False))


def unidentified_in(attributes: Mapping[str, Any]) -> tuple[tuple[str, ...], ...]:
    """The groups of parameters that `as_attributes` stored."""
    return tuple(map(tuple, json.loads(attributes.get("unidentified", "[]"))))


def marginal_likelihood_in(attributes: Mapping[str, Any]) -> Estimate | None:
    """The estimate that `as_attributes` stored."""
    if _ATTRIBUTES[0] not in attributes:
        return None
    return Estimate(*(float(attributes[name]) for name in _ATTRIBUTES))
