"""For each way in which chains miss the convergence rule: its likely cause, and what to do."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from macrofin.config.specs import Sampler
from macrofin.inference.diagnostics import MIN_CHAINS, Shortfall
from macrofin.inference.findings import listed

#: Above this R-hat the chains are apart, and not only noisy.
_APART = 1.1
#: A cause is named if it touches this share of the transitions.
_OFTEN = 0.25
#: Advice aims this far beyond the rule, since its measures are noisy, and never asks for more.
_MARGIN, _MOST_GROWTH = 2.0, 10.0
#: The options that `macrofin estimate` takes as flags.
_FLAGS = ("chains", "draws", "warmup", "target_accept", "max_depth", "starts")

#: A cause, and the sampler's settings that should mend it.
_Advice = tuple[str, dict[str, float]]


@dataclass(frozen=True)
class Evidence:
    """What a posterior offers to explain a shortfall. Arrays are by (chain, draw)."""

    parameters: xr.Dataset
    stats: xr.Dataset
    sampler: Sampler | None
    unidentified: Sequence[Sequence[str]] = ()

    def option(self, name: str, default: float) -> float:
        return self.sampler.options.get(name, default) if self.sampler else default

    def share(self, statistic: str) -> float:
        return float(self.stats[statistic].mean()) if statistic in self.stats else 0.0

    def longer(self, growth: float) -> dict[str, float]:
        """Draws for so many times the precision, rounded up to two digits."""
        draws = self.parameters.sizes["draw"] * min(_MARGIN * max(growth, 1), _MOST_GROWTH)
        unit = 10 ** max(int(math.log10(draws)) - 1, 0)
        return {"draws": max(math.ceil(draws / unit) * unit, 1000)}

    def warmer(self) -> dict[str, float]:
        return {"warmup": max(2 * self.sampler.warmup, 500)} if self.sampler else {}


def remedies(missed: Sequence[Shortfall], evidence: Evidence, flags: bool = False) -> list[str]:
    """A sentence or two for each shortfall, and then the settings that answer all of them.

    With `flags`, settings are worded as options of `macrofin estimate` where it has them.
    """
    lines, settings = [], dict[str, float]()
    for shortfall in missed:
        cause, wanted = _ADVISERS[shortfall.kind](shortfall, evidence)
        lines.append(f"{shortfall.text}: {cause}")
        settings |= {name: max(value, settings.get(name, 0)) for name, value in wanted.items()}
    if flags and settings and set(settings) <= set(_FLAGS):
        words = (f"--{name.replace('_', '-')} {value:.10g}" for name, value in settings.items())
        lines.append(f"Run again with {' '.join(words)}")
    elif settings:
        entries = ", ".join(f"{name}: {value:.10g}" for name, value in settings.items())
        lines.append(f"Run again with `sampler: {{{entries}}}` in the spec.")
    return lines


def _few_chains(shortfall: Shortfall, evidence: Evidence) -> _Advice:
    return "that is too few to show that they agree, as in a draft.", {"chains": MIN_CHAINS}


def _no_diagnostics(shortfall: Shortfall, evidence: Evidence) -> _Advice:
    if np.ptp(evidence.parameters[shortfall.parameter].values) == 0:
        cause = "it never moved. If its prior allows one value only, fix it there."
        return cause, evidence.warmer()
    return "the chains, or their draws in one mode, are too short to judge.", evidence.longer(2)


def _slow_mixing(shortfall: Shortfall, evidence: Evidence) -> _Advice:
    name, more = shortfall.parameter, evidence.longer(shortfall.growth)
    depth = evidence.option("max_depth", math.inf)
    if group := next((g for g in evidence.unidentified if name in g and len(g) > 1), None):
        return f"the chains crawl along the ridge of {listed(group)}. Fix one of them.", more
    if shortfall.kind == "rhat" and shortfall.value > _APART:
        chain = np.abs((means := evidence.parameters[name].mean("draw").values) - np.median(means))
        return (
            f"chain {chain.argmax() + 1} keeps apart, with a mean of {means[chain.argmax()]:.3g}. "
            "It may not have settled in the warm-up, or may be in a mode that the search missed."
        ), more | evidence.warmer()
    capped = float(np.mean(np.asarray(evidence.stats.get("tree_depth", 0)) >= depth))
    if capped > _OFTEN and depth > 5:  # walkers in step gain little from deeper trees
        cause = f"{capped:.0%} of the trajectories were cut short at the greatest depth."
        return cause, more | {"max_depth": depth + 2}
    if (walled := evidence.share("at_wall")) > _OFTEN:
        return f"{walled:.0%} of the trajectories stop at a wall, so the chains move slowly.", more
    if "mode" in evidence.stats and (others := float((evidence.stats["mode"] > 0).mean())) > 0.02:
        return (
            f"each mode is judged alone, and the lighter ones get {others:.0%} of the draws.",
            more,
        )
    return f"the chains move slowly in {name}{_partner(name, evidence)}, and are too short.", more


def _partner(name: str, evidence: Evidence) -> str:
    """Words on the parameter that moves most with this one, if any does."""
    draws = evidence.parameters.to_dataframe()
    scores = (draws - draws.mean()) / draws.std()
    links = scores.drop(columns=name).mul(scores[name], axis="index").mean()
    if not (links.abs() > 0.6).any():
        return ""
    other = links.abs().idxmax()
    return f", which is tied to {other} (correlation {links[other]:.2f})"


def _divergences(shortfall: Shortfall, evidence: Evidence) -> _Advice:
    ranks = evidence.parameters.to_dataframe(dim_order=["chain", "draw"]).rank(pct=True)
    leaning = ranks[evidence.stats["diverging"].values.ravel().astype(bool)].mean() - 0.5
    name, accept = leaning.abs().idxmax(), evidence.option("target_accept", 0.8)
    cause = (
        f"they gather most at {'high' if leaning[name] > 0 else 'low'} values of {name}, where the "
        "posterior may bend too sharply for the step size."
    )
    if accept >= 0.99:
        return f"{cause} Steps are already short: give {name} a prior with less mass there.", {}
    return cause, {"target_accept": 0.95 if accept < 0.9 else 0.99}


def _missed_mode(shortfall: Shortfall, evidence: Evidence) -> _Advice:
    cause = "few starts lead there. More will find it, as will an entry in `known_modes`."
    return cause, {"starts": 4 * evidence.option("starts", 12)}


def _vague_mass(shortfall: Shortfall, evidence: Evidence) -> _Advice:
    if "annealing" in (evidence.sampler.options if evidence.sampler else {}):
        temperatures = math.ceil(5 * evidence.option("annealing", 0))
        return "the annealing that measures it is too fast.", {"annealing": temperatures}
    return "the mode is too far from normal to be weighed from so few draws.", evidence.longer(2)


_ADVISERS: Mapping[str, Any] = {
    "chains": _few_chains,
    "missing": _no_diagnostics,
    "rhat": _slow_mixing,
    "ess": _slow_mixing,
    "divergences": _divergences,
    "missed_mode": _missed_mode,
    "mass": _vague_mass,
}
