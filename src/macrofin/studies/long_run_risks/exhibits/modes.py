"""The modes that the chains found, with their masses."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from macrofin.inference.multimodal import group
from macrofin.inference.posterior import Posterior
from macrofin.inference.prior_kernels import constrain
from macrofin.inference.priors import PriorSet
from macrofin.report.tables import Table, frame
from macrofin.studies.long_run_risks.definition import STUDY

_SHOWN = ("psi", "gamma", "rho", "phi", "sigma_bar", "sigma_hc", "sigma_hd")
_MOST_MODES = 6


def modes_table(posteriors: Sequence[Posterior]) -> Table:
    """For each spec, its heaviest modes, pooled over the chains that found them."""
    rows: dict[Hashable, Any] = {}
    for posterior in posteriors:
        if "mode_mean" not in posterior.states:
            rows[posterior.spec.name, "no search"] = {"chains": 0}
            continue
        for number, finds in enumerate(found_modes(posterior)[:_MOST_MODES], start=1):
            rows[posterior.spec.name, str(number)] = _summary(posterior, finds)
    labels = {
        "chains": "Chains",
        "draws": "Draws",
        "log_mass": "Log mass",
        "error": "Error",
        "rough": "Rough",
    }
    formats = {"": "{:.2f}", "rho": "{:.4f}", "sigma_bar": "{:.4f}", "draws": "{:.0%}"}
    return Table(
        frame(rows),
        dict(STUDY.parameters) | labels,
        formats | {"chains": "{:.0f}", "log_mass": "{:.1f}", "error": "{:.1f}", "rough": "{:.0f}"},
        notes="Each row is a region that NUTS did not leave, with the number of chains that found "
        "it, its share of all draws, and its centre. Log mass is the log of the integral of prior "
        "times likelihood over it, volatilities included: the mean of annealing runs in both "
        "directions, with their standard deviation as the error. A region without one was too "
        "light to be worth annealing; its rough value comes from a normal approximation to a "
        "short run, and can be off by tens. For a spec at the published parameters, the mass is "
        "the likelihood at those parameters.",
    )


def found_modes(posterior: Posterior) -> list[list[xr.Dataset]]:
    """Every chain's finds, grouped into modes, those with an annealed mass first."""
    states, finds = posterior.states, []
    found = states[[name for name in states if str(name).startswith("mode_")]]
    for chain in found["chain"].values:
        for mode in found["mode"].values:
            find = found.sel(chain=chain, mode=mode)
            if np.isfinite(find["mode_starts"]):
                finds.append(find)
    finds.sort(key=lambda f: (-np.nan_to_num(np.mean(_annealed(f)), nan=-np.inf), -_rough(f)))
    return group(finds, lambda find: (find["mode_mean"].values, find["mode_sd"].values))


def _summary(posterior: Posterior, finds: list[xr.Dataset]) -> dict[str, float]:
    priors, labels = PriorSet.from_config(posterior.spec.priors), posterior.stats["mode"]
    annealed = [find for find in finds if np.isfinite(_annealed(find)).all()]
    means = [find["mode_mean"].values for find in annealed or finds[:1]]
    centre = np.empty(len(priors.free))
    constrain(priors.table, np.mean(means, axis=0), centre, centre.copy())
    drawn = sum(int((labels.sel(chain=find["chain"]) == find["mode"]).sum()) for find in finds)
    masses = np.ravel([_annealed(find) for find in annealed])
    values = priors.complete(centre)
    return {
        "chains": len({int(find["chain"]) for find in finds}),
        "draws": drawn / labels.size,
        "log_mass": masses.mean() if annealed else np.nan,
        "error": masses.std(ddof=1) if annealed else np.nan,
        "rough": max(map(_rough, finds)),
    } | {name: values.get(name, np.nan) for name in _SHOWN}


def _annealed(find: xr.Dataset) -> tuple[float, float]:
    return float(find["mode_log_mass_up"]), float(find["mode_log_mass_down"])


def _rough(find: xr.Dataset) -> float:
    return float(find["mode_rough_log_mass"])


def heaviest_log_mass(posterior: Posterior) -> float:
    """The annealed log mass of the heaviest mode, which is at most the log marginal likelihood."""
    if "mode_mean" not in posterior.states:
        return np.nan
    return _summary(posterior, found_modes(posterior)[0])["log_mass"]
