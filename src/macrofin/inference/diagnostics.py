"""Posterior summaries, and the rule that says whether a spec has converged.

R-hat and the effective sample sizes are ArviZ's: split, rank-normalised and folded (Vehtari,
Gelman, Simpson, Carpenter and Bürkner 2021).
"""

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.inference.arviz_import import load_arviz

MIN_CHAINS = 4
MAX_RHAT = 1.01
MIN_ESS = 400
MAX_DIVERGENT_SHARE = 0.01

#: Diagnostics of shorter chains mean nothing, and are not worth importing ArviZ for.
_FEWEST_DRAWS = 25


def diagnose(parameters: xr.Dataset, stats: xr.Dataset) -> pd.DataFrame:
    """A row for each parameter, given arrays by (chain, draw).

    `divergences` and `converged` belong to the whole spec and repeat in every row. R-hat is
    missing for a single chain, and all three diagnostics for a parameter that never moved.
    """
    rows = {}
    for name, array in parameters.items():
        draws = array.transpose("chain", "draw").values.astype(float)
        q05, median, q95 = np.quantile(draws, [0.05, 0.5, 0.95])
        usable = draws.shape[1] >= _FEWEST_DRAWS and np.isfinite(draws).all() and np.ptp(draws) > 0
        with np.errstate(all="ignore"):
            rows[name] = {
                "mean": draws.mean(),
                "q05": q05,
                "median": median,
                "q95": q95,
                "rhat": float(load_arviz().rhat(draws)) if usable and len(draws) > 1 else np.nan,
                "ess_bulk": float(load_arviz().ess(draws, method="bulk")) if usable else np.nan,
                "ess_tail": float(load_arviz().ess(draws, method="tail")) if usable else np.nan,
            }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")
    table["divergences"] = int(stats["diverging"].sum()) if "diverging" in stats else 0
    table["converged"] = not shortfalls(table, parameters.sizes["chain"], parameters.sizes["draw"])
    return table


def shortfalls(table: pd.DataFrame, chains: int, draws: int) -> list[str]:
    """Each way in which `chains` chains of `draws` draws miss the rule; none if they converged."""
    found = []
    if chains < MIN_CHAINS:
        found.append(f"{chains} of {MIN_CHAINS} chains")
    measures = table[["ess_bulk", "ess_tail", *["rhat"] * (chains > 1)]]
    if (missing := measures.isna().any(axis="columns")).any():
        found.append(f"no diagnostics for {missing.idxmax()}")
    if table["rhat"].max() > MAX_RHAT:
        found.append(f"R-hat {table['rhat'].max():.3f} for {table['rhat'].idxmax()}")
    for column, label in (("ess_bulk", "bulk"), ("ess_tail", "tail")):
        if table[column].min() < MIN_ESS:
            found.append(f"{label} ESS {int(table[column].min())} for {table[column].idxmin()}")
    if (share := table["divergences"].max() / (chains * draws)) >= MAX_DIVERGENT_SHARE:
        found.append(f"{share:.1%} divergent transitions")
    return found
