"""Posterior summaries, and the rule that says whether a spec has converged.

R-hat and the effective sample sizes are ArviZ's: split, rank-normalised and folded (Vehtari,
Gelman, Simpson, Carpenter and Bürkner 2021).
"""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.core.arrays import Floats
from macrofin.inference import arviz_import as arviz
from macrofin.inference.findings import place

MIN_CHAINS = 4
MAX_RHAT = 1.01
MIN_ESS = 400
MAX_DIVERGENT_SHARE = 0.01
MIN_MODE_WEIGHT = 0.05
MAX_WEIGHT_ERROR = 0.05
MAX_LOG_MASS_ERROR = 0.5
#: With more of its draws near a restriction, a posterior rests on that bound.
MAX_SHARE_NEAR_BOUND = 0.1

#: Diagnostics of shorter chains mean nothing, and are not worth importing ArviZ for.
_FEWEST_DRAWS = 25
#: A mode with more weight is alone.
_ALL = 0.9999


class Shortfall(NamedTuple):
    """One way of missing the rule. `remedies` explains each `kind`."""

    kind: str
    text: str
    parameter: str = ""
    value: float = np.nan
    growth: float = 1.0  # how many times the draws would just meet the rule


def diagnose(
    parameters: xr.Dataset,
    stats: xr.Dataset,
    modes: xr.Dataset | None = None,
    runs: Mapping[int, xr.DataArray] | None = None,
) -> pd.DataFrame:
    """A row for each parameter, given arrays by (chain, draw).

    `divergences` and `converged` belong to the whole spec and repeat in every row. R-hat is
    missing for a single chain, and all three diagnostics for a parameter that never moved. With
    `modes`, each diagnostic is the worst within a mode that counts: a chain picks its draws' modes
    independently, so the jumps between them would pass for mixing. A mode is judged by the whole
    `runs` from which its draws were thinned, where there are any.
    """

    def parts(name: Hashable, draws: Floats) -> list[Floats]:
        if modes is None:
            return [draws]
        return [
            runs[mode].sel(parameter=name).values
            if runs and mode in runs
            else _within(draws, stats["mode"].values == mode)
            for mode in _counting(modes)
        ]

    rows = {}
    for name, array in parameters.items():
        draws = array.transpose("chain", "draw").values.astype(float)
        q05, median, q95 = np.quantile(draws, [0.05, 0.5, 0.95])
        rhat, bulk, tail = np.array([_mixing(part) for part in parts(name, draws)]).T
        rows[name] = {"mean": draws.mean(), "q05": q05, "median": median, "q95": q95}
        rows[name] |= {"rhat": rhat.max(), "ess_bulk": bulk.min(), "ess_tail": tail.min()}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")
    table["divergences"] = int(stats["diverging"].sum()) if "diverging" in stats else 0
    sizes = parameters.sizes
    table["converged"] = not shortfalls(table, sizes["chain"], sizes["draw"], modes)
    return table


def _counting(modes: xr.Dataset) -> list[int]:
    """The heaviest mode, and those whose weight is within three standard errors of counting."""
    highest = modes["weight"] + np.fmin(3 * modes["weight_error"], modes["weight"])
    return sorted({0, *np.flatnonzero(highest.values >= MIN_MODE_WEIGHT).tolist()})


def _within(draws: Floats, inside: Any) -> Floats:
    """The draws of one mode, from the chains that have any, thinned evenly to one length."""
    if not inside.any():
        return draws[:, :0]
    own = [chain[flags] for chain, flags in zip(draws, inside, strict=True) if flags.any()]
    length = min(map(len, own))
    return np.array([chain[np.arange(length) * len(chain) // length] for chain in own])


def _mixing(draws: Floats) -> tuple[float, float, float]:
    """R-hat, and the bulk and tail effective sample sizes."""
    if draws.shape[1] < _FEWEST_DRAWS or not np.isfinite(draws).all() or np.ptp(draws) == 0:
        return np.nan, np.nan, np.nan
    with np.errstate(all="ignore"):
        rhat = arviz.rhat(draws) if len(draws) > 1 else np.nan
        return rhat, arviz.ess(draws, "bulk"), arviz.ess(draws, "tail")


def shortfalls(
    table: pd.DataFrame, chains: int, draws: int, modes: xr.Dataset | None = None
) -> list[Shortfall]:
    """Each way in which `chains` chains of `draws` draws miss the rule; none if they converged."""
    found = []
    if chains < MIN_CHAINS:
        found.append(Shortfall("chains", f"{chains} of {MIN_CHAINS} chains"))
    if modes is not None:
        found += _disagreements(modes, chains)
    measures = table[["ess_bulk", "ess_tail", *["rhat"] * (chains > 1)]]
    if (missing := measures.isna().any(axis="columns")).any():
        name = missing.idxmax()
        found.append(Shortfall("missing", f"no diagnostics for {name}", name))
    if (rhat := table["rhat"].max()) > MAX_RHAT:
        name, growth = table["rhat"].idxmax(), (rhat - 1) / (MAX_RHAT - 1)
        found.append(Shortfall("rhat", f"R-hat {rhat:.3f} for {name}", name, rhat, growth))
    for column, label in (("ess_bulk", "bulk"), ("ess_tail", "tail")):
        if (size := table[column].min()) < MIN_ESS:
            name = table[column].idxmin()
            growth = MIN_ESS / size * min(chains / MIN_CHAINS, 1)  # further chains will add to it
            text = f"{label} ESS {int(size)} for {name}"
            found.append(Shortfall("ess", text, name, size, growth))
    if (share := table["divergences"].max() / (chains * draws)) >= MAX_DIVERGENT_SHARE:
        found.append(Shortfall("divergences", f"{share:.1%} divergent transitions"))
    return found


def _disagreements(modes: xr.Dataset, chains: int) -> list[Shortfall]:
    """Where the chains' independent searches fail to tell one story."""
    found, counting = [], _counting(modes)
    if "drawn_by" in modes:  # a chain that saw a mode, and wrongly left it behind, has missed it
        modes = modes.assign(chains=modes["drawn_by"])
    for row in counting:
        mode = modes.isel(mode=row)
        weight, error = float(mode["weight"]), float(mode["log_mass_error"])
        name = f"mode {row + 1} (weight {weight:.0%}, at {place(modes, row, 1)})"
        # A lone mode needs no mass to be drawn. Without one there is no marginal likelihood.
        unweighed = weight > _ALL and np.isnan(error) and np.isfinite(mode["log_mass"])
        if missed := chains - int(mode["chains"]):
            found.append(Shortfall("missed_mode", f"{missed} of {chains} chains missed {name}"))
        elif not mode["weight_error"] <= MAX_WEIGHT_ERROR:
            text = f"standard error {float(mode['weight_error']):.0%} for {name}"
            found.append(Shortfall("mass", text))
        elif not (error <= MAX_LOG_MASS_ERROR or unweighed):
            text = f"standard error {error:.2f} for the log mass of {name}"
            found.append(Shortfall("mass", text))
    light = modes.drop_isel(mode=counting)
    if (weight := float(light["weight"][light["chains"] < chains].sum())) >= MIN_MODE_WEIGHT:
        text = f"some chains missed light modes that weigh {weight:.0%} in all"
        found.append(Shortfall("missed_mode", text))
    return found
