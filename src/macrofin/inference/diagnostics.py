"""Posterior summaries, and the rule that says whether a spec has converged.

R-hat and the effective sample sizes are ArviZ's: split, rank-normalised and folded (Vehtari,
Gelman, Simpson, Carpenter and Bürkner 2021).
"""

import warnings
from types import ModuleType

import numpy as np
import pandas as pd
import xarray as xr

MIN_CHAINS = 4
MAX_RHAT = 1.01
MIN_ESS = 400
MAX_DIVERGENT_SHARE = 0.01

#: ArviZ needs this many draws a chain to split it and estimate anything.
_FEWEST_DRAWS = 4


def load_arviz() -> ModuleType:
    """ArviZ, which takes seconds to import, without its daily notice of a coming release."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")
        import arviz
    return arviz


def diagnose(parameters: xr.Dataset, stats: xr.Dataset) -> pd.DataFrame:
    """A row for each parameter, given arrays by (chain, draw).

    `divergences` and `converged` belong to the whole spec and repeat in every row. R-hat is
    missing for a single chain, and all three diagnostics for a parameter that never moved.
    """
    arviz = load_arviz()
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
                "rhat": float(arviz.rhat(draws)) if usable and len(draws) > 1 else np.nan,
                "ess_bulk": float(arviz.ess(draws, method="bulk")) if usable else np.nan,
                "ess_tail": float(arviz.ess(draws, method="tail")) if usable else np.nan,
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
