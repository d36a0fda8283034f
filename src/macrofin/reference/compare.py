"""What differs between a run and the reference by more than Monte Carlo error."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np
import yaml

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.inference.posterior import read_posterior
from macrofin.reference.tables import Rows, converged_specs, read_rows

#: The chance that two runs of the same posteriors differ anywhere.
FALSE_ALARMS = 0.01
#: Each quantile's column, its level, and the effective sample size that goes with it.
_QUANTILES = (("q05", 0.05, "ess_tail"), ("median", 0.5, "ess_bulk"), ("q95", 0.95, "ess_tail"))


@dataclass
class Comparison:
    """Lines for a reader. `notes` say what was not compared, and what was configured otherwise."""

    compared: dict[str, int] = field(default_factory=dict)
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Gap:
    what: str
    ours: float
    reference: float
    z: float


def compare(results: Path, reference: Path) -> Comparison:
    """Set a run's results/ beside a reference, or beside another run's results/."""
    found = Comparison()
    found.notes += _changed_settings(results, reference)
    ours, theirs = (read_rows(folder, "diagnostics") for folder in (results, reference))
    specs = _comparable(converged_specs(ours), converged_specs(theirs), found.notes)
    gaps = [gap for spec in specs for gap in _quantile_gaps(results, spec, theirs)]
    gaps += _marginal_likelihood_gaps(results, reference, specs)
    limit = -NormalDist().inv_cdf(FALSE_ALARMS / 2 / max(len(gaps), 1))  # Bonferroni
    found.compared["posteriors"] = len(specs)
    found.differences += [
        f"{gap.what}: {gap.ours:.6g} against {gap.reference:.6g}, {abs(gap.z):.1f} standard errors"
        for gap in sorted(gaps, key=lambda gap: -abs(gap.z))
        if abs(gap.z) > limit
    ]
    _compare_claims(results, reference, found)
    _compare_scores(results, reference, {gap.reference for gap in gaps}, found)
    return found


def quantile_z(draws: Floats, quantile: float, level: float, sizes: tuple[float, float]) -> float:
    """How far the share of `draws` below another run's `quantile` is from `level`, in errors.

    `sizes` are both runs' effective sample sizes. Shares need no moments and no single mode, and
    the arcsine makes their error normal in the tails too.
    """
    rounding = 1e-9 * abs(quantile)
    share = np.clip(
        level, np.mean(draws < quantile - rounding), np.mean(draws <= quantile + rounding)
    )
    gap = 2 * (math.asin(math.sqrt(level)) - math.asin(math.sqrt(share)))
    return gap / math.sqrt(1 / sizes[0] + 1 / sizes[1])


def _comparable(
    ours: dict[tuple[str, str], bool], theirs: dict[tuple[str, str], bool], notes: list[str]
) -> list[tuple[str, str]]:
    left_out = {
        "only in your run": [spec for spec in ours if spec not in theirs],
        "only in the reference": [spec for spec in theirs if spec not in ours],
        "your chains have not converged": [s for s in ours if s in theirs and not ours[s]],
        "the reference has not converged": [s for s in theirs if ours.get(s) and not theirs[s]],
    }
    for why, specs in left_out.items():
        if specs:
            notes.append(f"Not compared, {why}: {', '.join(map('/'.join, specs))}")
    return [spec for spec in ours if ours[spec] and theirs.get(spec)]


def _quantile_gaps(results: Path, spec: tuple[str, str], theirs: Rows) -> list[_Gap]:
    posterior, gaps = read_posterior(results / spec[0] / "posterior" / f"{spec[1]}.nc"), []
    for row in theirs:
        if (row["study"], row["spec"]) == spec and row["parameter"] in posterior.parameters:
            draws = posterior.parameters[row["parameter"]].values.ravel()
            own: Any = posterior.diagnostics.loc[row["parameter"]]
            for column, level, size in _QUANTILES:
                z = quantile_z(draws, float(row[column]), level, (own[size], float(row[size])))
                what = f"{'/'.join(spec)}, {column} of {row['parameter']}"
                gaps.append(_Gap(what, own[column], float(row[column]), z))
    return gaps


def _marginal_likelihood_gaps(
    results: Path, reference: Path, specs: list[tuple[str, str]]
) -> list[_Gap]:
    gaps = []
    for spec, *rows in _pairs(results, reference, "marginal_likelihoods", "study", "spec"):
        ours, theirs = (float(row["log_marginal_likelihood"]) for row in rows)
        error = math.hypot(0.001, *(float(row["standard_error"] or "inf") for row in rows))
        if spec in specs:
            what = f"{'/'.join(spec)}, log marginal likelihood"
            gaps.append(_Gap(what, ours, theirs, (ours - theirs) / error))
    return gaps


def _compare_claims(results: Path, reference: Path, found: Comparison) -> None:
    """A claim near its threshold may turn inconclusive by chance. It should never turn over."""
    pairs = _pairs(results, reference, "claims", "study", "claim")
    found.compared["claims"] = len(pairs)
    for (study, claim), ours, theirs in pairs:
        verdicts = ours["verdict"], theirs["verdict"]
        if verdicts[0] != verdicts[1]:
            lines = found.notes if "inconclusive" in verdicts else found.differences
            lines.append(f'{study}, "{claim}": {verdicts[0]} against {verdicts[1]}')


def _compare_scores(results: Path, reference: Path, tested: set[float], found: Comparison) -> None:
    """These numbers carry no error of their own. Two that both match lie within two tolerances.

    Some are the reference's `tested` quantiles again, whose printed intervals may be far narrower
    than Monte Carlo error.
    """
    keys = ("study", "exhibit", "row", "column", "basis")
    found.compared["numbers of the scorecard"] = 0
    for key, *rows in _pairs(results, reference, "scorecard", *keys):
        doubtful = any("NOT CONVERGED" in row["reason"] for row in rows)
        if not doubtful and all(row["replicated"] and row["tolerance"] for row in rows):
            found.compared["numbers of the scorecard"] += 1
            ours, theirs = (float(row["replicated"]) for row in rows)
            limit = sum(float(row["tolerance"]) for row in rows)
            if abs(ours - theirs) > limit and theirs not in tested:
                found.differences.append(
                    f"{', '.join(key)}: {ours:.6g} against {theirs:.6g}, over twice the tolerance"
                )


def _pairs(results: Path, reference: Path, name: str, *keys: str) -> list[Any]:
    """(key, our row, their row) for the rows of a file that both have. Version 0.1.0 lacks some."""
    if not all((folder / f"{name}.csv").is_file() for folder in (results, reference)):
        return []
    ours, theirs = (
        {tuple(row[key] for key in keys): row for row in read_rows(folder, name)}
        for folder in (results, reference)
    )
    return [(key, row, theirs[key]) for key, row in ours.items() if key in theirs]


def _changed_settings(results: Path, reference: Path) -> list[str]:
    ours, theirs = (_configuration(folder) for folder in (results, reference))
    if ours["preset"] != theirs["preset"]:
        return [f"Your run has the preset {ours['preset']}, and the reference {theirs['preset']}"]
    notes = [f"Your data are {ours['data']}"] * (ours["data"] != theirs["data"])
    notes += [f"{study} was left by an earlier run" for study in ours.get("unchecked", ())]
    for study in sorted(ours["studies"].keys() & theirs["studies"].keys()):
        own, other = (values["studies"][study]["specs"] for values in (ours, theirs))
        for spec in sorted(own.keys() & other.keys()):
            if changed := [key for key in own[spec] if own[spec][key] != other[spec].get(key)]:
                notes.append(f"{study}/{spec} is configured otherwise: {', '.join(changed)}")
    return notes


def _configuration(folder: Path) -> dict[str, Any]:
    path = folder / "resolved_config.yaml"
    if not path.is_file():
        raise DataError(f"{folder} holds no finished run: {path.name} is missing")
    values = yaml.safe_load(path.read_text(encoding="utf-8"))
    if not isinstance(values, dict) or not {"preset", "data", "studies"} <= set(values):
        raise DataError(f"{path} is not the record of a run")
    return values
