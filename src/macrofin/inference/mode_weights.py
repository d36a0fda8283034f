"""Match the modes that independent chains found, and pool their masses into weights."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.core.arrays import Floats
from macrofin.inference.chains import Chain, Estimate
from macrofin.inference.samplers.valleys import overlap

#: The error of a mode with less weight does not count. It may have none, being only bounded.
_NEGLIGIBLE = 1e-3


class PooledModes(NamedTuple):
    """`table` has a row a mode, heaviest first. `labels` gives each draw's row, by chain.

    `runs` has, by row, the whole run of each chain in that mode: (parameter, chain, draw).
    """

    table: xr.Dataset
    labels: Any
    runs: dict[int, xr.DataArray]


def pool_estimates(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of independent estimates. Its error is the larger of their own and their spread.

    An own error above one is mostly the bias of a log, which all estimates share and a mean keeps.
    """
    values, errors = np.array(estimates, dtype=float).T
    own = float(np.mean(errors**2))
    variance = np.fmax(own, values.var(ddof=1) if len(values) > 1 else np.nan) / len(values)
    return Estimate(float(values.mean()), math.sqrt(max(variance, own) if own > 1 else variance))


def pool_modes(chains: Sequence[Chain]) -> PooledModes:
    """A mode's mass is pooled over the chains that found it, so one that missed it cannot hide."""
    finds = [
        (number, chain.modes.isel(mode=place))
        for number, chain in enumerate(chains)
        if chain.modes is not None
        for place in range(chain.modes.sizes["mode"])
    ]
    finds.sort(key=lambda find: -float(find[1]["log_mass"]))
    groups: list[list[tuple[int, xr.Dataset]]] = []
    for find in finds:
        own = next((g for g in groups if overlap(_moments(g[0][1]), _moments(find[1]))), None)
        if own is None:
            groups.append(own := [])
        own.append(find)
    masses = [_pooled_mass(group) for group in groups]
    order = np.argsort([-mass.value for mass in masses])
    groups, masses = [groups[i] for i in order], [masses[i] for i in order]

    labels = np.zeros((len(chains), chains[0].length), dtype=int)
    for row, group in enumerate(groups):
        for number, mode in group:
            labels[number, chains[number].stats["mode"] == int(mode["mode"])] = row
    table = pd.DataFrame(masses, columns=["log_mass", "log_mass_error"]).rename_axis("mode")
    table["weight"], table["weight_error"] = _weights(*table.to_numpy().T)
    table["chains"] = [len({number for number, _ in group}) for group in groups]
    table["drawn_by"] = [(labels == row).any(axis=1).sum() for row in range(len(groups))]
    table["starts"] = [sum(int(find["starts"]) for _, find in group) for group in groups]
    places = {
        name: xr.concat([group[0][1][name].drop_vars("mode") for group in groups], "mode")
        for name in ("centre", "mean", "sd")
    }
    runs = {
        row: xr.concat([_run(find) for _, find in group], "chain").transpose("parameter", ...)
        for row, group in enumerate(groups)
        if sorted(number for number, _ in group) == list(range(len(chains)))
        and all(int(find["mode"]) in find.get("run_of", ()) for _, find in group)
    }
    return PooledModes(table.to_xarray().assign(places), labels, runs)


def _run(find: xr.Dataset) -> xr.DataArray:
    return find["run"].sel(run_of=int(find["mode"]), drop=True).drop_vars("mode")


def _moments(find: xr.Dataset) -> tuple[Floats, Floats]:
    return find["mean"].values, find["sd"].values


def _mass(find: xr.Dataset) -> Estimate:
    return Estimate(float(find["log_mass"]), float(find["log_mass_error"]))


def _pooled_mass(group: list[tuple[int, xr.Dataset]]) -> Estimate:
    """A chain that has cut the mode into parts adds them up. Lower bounds count only if alone."""
    estimates = []
    for chain in sorted({number for number, _ in group}):
        parts = [_mass(find) for number, find in group if number == chain]
        estimates.append(total_mass(parts))
    measured = [estimate for estimate in estimates if math.isfinite(estimate.standard_error)]
    return pool_estimates(measured) if measured else max(estimates)


def total_mass(parts: Sequence[Estimate]) -> Estimate:
    """The log of a sum of masses, from independent estimates of their logs."""
    values, errors = np.array(parts, dtype=float).T
    total = np.logaddexp.reduce(values)
    shares = _shares(values)
    return Estimate(float(total), float(np.linalg.norm((shares * errors)[shares > _NEGLIGIBLE])))


def _shares(log_masses: Floats) -> Floats:
    """They are equal where no mass could be measured."""
    finite = np.nan_to_num(log_masses)
    relative = np.exp(finite - finite.max())
    return relative / relative.sum()


def _weights(log_masses: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """The shares of the masses, and their standard errors by the delta method."""
    weights = _shares(log_masses)
    slopes = np.diag(weights) - np.outer(weights, weights)
    return weights, np.linalg.norm(
        np.where(np.abs(slopes) > _NEGLIGIBLE, slopes * errors, 0), axis=1
    )
