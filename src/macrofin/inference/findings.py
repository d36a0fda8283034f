"""What a user should know of a posterior beside its numbers, in sentences."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

#: Modes with less weight are counted, and not described.
_WORTH_NAMING = 0.005
_MOST_NAMED = 8


def identification_warnings(groups: Sequence[Sequence[str]]) -> list[str]:
    """For the groups of parameters that the data cannot tell apart."""
    return [
        f"{group[0]} is not identified: the likelihood does not depend on it, so the data say "
        "nothing about it. Fix it, or observe a series that it moves."
        if len(group) == 1
        else f"{listed(group)} are not identified: the data cannot tell them apart, since they can "
        "move together and leave the likelihood as it is. Only the priors separate them, even if "
        "each posterior has moved from its prior. Fix one of them, or observe more."
        for group in groups
    ]


def wall_warnings(walls: xr.Dataset | None, stats: xr.Dataset) -> list[str]:
    """Where the posterior meets a wall, and how much of it and of the prior lies there."""
    if walls is None or not (walls["posterior_near"] > 0).any():
        return []
    near = walls["posterior_near"].to_series()
    name, side = near.idxmax()
    others = [other for other, _ in near[near > near.max() / 4].index if other != name]
    wall = walls.sel(parameter=name, side=side)
    return [
        f"The posterior meets a wall at {'low' if side == 'below' else 'high'} values of {name}, "
        "beyond which the model has no unique solution or breaks a restriction. "
        + (f"The wall moves with {listed(list(dict.fromkeys(others)))}. " if others else "")
        + f"{_share(wall['posterior_near'])} of the posterior and {_share(wall['prior_near'])} of "
        f"the prior lie within {float(wall['distance']):.2g} of it, and "
        f"{_share(wall['prior_beyond'])} of the prior is ruled out. "
        f"{_share(stats['at_wall'].mean())} of the transitions stopped at a wall. They are not "
        "divergences, and do not bias the draws."
    ]


def mode_remarks(modes: xr.Dataset | None) -> list[str]:
    """The modes that the search found, if there are several, with their weights."""
    if modes is None or (count := modes.sizes["mode"]) == 1:
        return []
    named = min(int((modes["weight"] >= _WORTH_NAMING).sum()), _MOST_NAMED)
    outside = f"the posterior has {_share(modes['weight'][max(named, 1) :].sum())} of its mass."
    if named <= 1:
        return [f"The search found {count} modes. Outside the heaviest, {outside}"]
    lines = [
        f"The posterior has {named} modes that carry weight. The draws and the marginal likelihood "
        "cover all of them, so a mean may lie between modes."
    ]
    for row in range(named):
        weight, error = (float(modes[name][row]) for name in ("weight", "weight_error"))
        doubt = f"standard error {_share(error)}" if np.isfinite(error) else "a rough figure"
        lines.append(f"Mode {row + 1} has weight {weight:.1%} ({doubt}), at {place(modes, row)}.")
    if count > named:
        lines.append(f"The search found {count} modes in all. Outside these {named}, {outside}")
    return lines


def place(modes: xr.Dataset, row: int, most: int = 3) -> str:
    """A mode's medians of the parameters in which the heavy modes differ most."""
    rows = sorted({0, row, *np.flatnonzero(modes["weight"].values >= _WORTH_NAMING).tolist()})
    centres = modes["centre"].transpose("mode", "parameter").values
    gaps = np.ptp(centres[rows], axis=0) / (np.abs(centres[rows]).max(axis=0) + 1e-300)
    if "sd" in modes:  # released files have only the centres
        gaps = (modes["mean"][rows].std("mode") / modes["sd"][rows].mean("mode")).values
    chosen = np.argsort(-np.nan_to_num(gaps), kind="stable")[:most]
    return ", ".join(f"{modes['parameter'].values[i]} = {centres[row, i]:.3g}" for i in chosen)


def listed(names: Sequence[str]) -> str:
    """As in a sentence."""
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _share(value: float | xr.DataArray) -> str:
    return "under 0.1%" if (share := float(value)) < 0.001 else f"{share:.{int(share < 0.1)}%}"
