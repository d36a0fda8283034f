"""A spec's posterior file, read without ArviZ."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.config.specs import Spec
from macrofin.core.files import write_text
from macrofin.core.spreadsheets import inert
from macrofin.inference import findings
from macrofin.inference.chains import Estimate, marginal_likelihood_in, unidentified_in
from macrofin.inference.diagnostics import MAX_SHARE_NEAR_BOUND, Shortfall, shortfalls
from macrofin.inference.remedies import Evidence, remedies
from macrofin.inference.storage import read_groups

_COLUMNS = (
    "study,spec,parameter,mean,q05,median,q95,rhat,ess_bulk,ess_tail,divergences,converged,caveat"
)
_NEAR_BOUND = "near_bound_"


@dataclass(frozen=True)
class Posterior:
    """The chains of one spec, as arrays by (chain, draw), with what made them."""

    parameters: xr.Dataset
    stats: xr.Dataset
    states: xr.Dataset
    diagnostics: pd.DataFrame
    spec: Spec
    seed: int
    data_hash: str
    versions: dict[str, str]
    log_marginal_likelihood: Estimate | None = None
    modes: xr.Dataset | None = None
    walls: xr.Dataset | None = None
    unidentified: tuple[tuple[str, ...], ...] = ()

    @property
    def converged(self) -> bool:
        """Whether the chains met the rule in `diagnostics` when they were combined."""
        return bool(self.diagnostics["converged"].all())

    @property
    def shortfalls(self) -> list[str]:
        """Why the spec has not converged, in words."""
        return [shortfall.text for shortfall in self._missed]

    @property
    def remedies(self) -> list[str]:
        """Each shortfall with its likely cause, and then the sampler's settings to try."""
        return remedies(self._missed, self._evidence)

    @property
    def remarks(self) -> list[str]:
        """Sentences on any parameters that are not identified, several modes, and a wall."""
        return [
            *findings.identification_warnings(self.unidentified),
            *findings.mode_remarks(self.modes),
            *findings.wall_warnings(self.walls, self.stats),
        ]

    def verdict(self) -> list[str]:
        """The lines that `macrofin estimate` prints on convergence, with remedies as its flags."""
        if self.converged:
            return ["The chains have converged."]
        lines = remedies(self._missed, self._evidence, flags=True)
        return ["NOT CONVERGED:", *(f"  {line}" for line in lines)]

    @property
    def _missed(self) -> list[Shortfall]:
        sizes = self.parameters.sizes
        return shortfalls(self.diagnostics, sizes["chain"], sizes["draw"], self.modes)

    @property
    def _evidence(self) -> Evidence:
        return Evidence(self.parameters, self.stats, self.spec.sampler, self.unidentified)

    @property
    def near_bounds(self) -> dict[str, float]:
        """The share of the draws that are close to each restriction of the parameters."""
        return {
            str(name).removeprefix(_NEAR_BOUND): float(flags.mean())
            for name, flags in self.stats.items()
            if str(name).startswith(_NEAR_BOUND)
        }

    @property
    def unusable_because(self) -> list[str]:
        """Why these draws should predict nothing: they have not converged, or rest on a bound."""
        return self.shortfalls + [
            f"{share:.0%} of the draws are near the bound on {name.replace('_', ' ')}"
            for name, share in self.near_bounds.items()
            if share > MAX_SHARE_NEAR_BOUND
        ]

    @property
    def usable(self) -> bool:
        """Whether the chains have converged, and do not rest on a bound."""
        return self.converged and not self.unusable_because

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that the spec does not estimate."""
        return self.spec.fixed

    def draws(self, count: int | None = None) -> pd.DataFrame:
        """All parameters, fixed ones too, by (chain, draw); at most `count` evenly spaced rows."""
        frame = self.parameters.to_dataframe(dim_order=["chain", "draw"])
        if count is not None and count < len(frame):
            frame = frame.iloc[np.linspace(0, len(frame) - 1, count).round().astype(int)]
        return frame.assign(**self.fixed)

    def state_draws(self) -> pd.DataFrame:
        """The rows of `draws` that have paths in `states`, chain after chain."""
        frame = self.draws()
        return frame[frame.index.get_level_values("draw").isin(self.states["draw"].values)]

    def medians(self) -> dict[str, float]:
        """Each parameter's posterior median, or its fixed value."""
        return {str(k): float(v) for k, v in self.diagnostics["median"].items()} | self.fixed


def read_posterior(path: str | Path) -> Posterior:
    """Read results/<study>/posterior/<spec>.nc."""
    groups, attributes = read_groups(path, "posterior")
    return Posterior(
        parameters=groups["posterior"],
        stats=groups.get("sample_stats", xr.Dataset()),
        states=groups.get("states", xr.Dataset()),
        diagnostics=groups["diagnostics"].to_dataframe(),
        spec=Spec.from_dict(json.loads(attributes["spec"])),
        seed=int(attributes["seed"]),
        data_hash=attributes["data_hash"],
        versions=json.loads(attributes["versions"]),
        log_marginal_likelihood=marginal_likelihood_in(attributes),
        modes=groups.get("modes"),
        walls=groups.get("walls"),
        unidentified=unidentified_in(attributes),
    )


def write_diagnostics(
    posteriors: Sequence[Path], table: Path, caveats: Mapping[str, Mapping[str, str]] | None = None
) -> None:
    """Write results/diagnostics.csv: a row for each estimated parameter of each posterior.

    `caveats` has, by study and spec, a warning that holds even if the chains converge.
    """
    rows = [
        {"study": posterior.spec.study, "spec": posterior.spec.name, **row}
        | {"caveat": (caveats or {}).get(posterior.spec.study, {}).get(posterior.spec.name, "")}
        for posterior in map(read_posterior, posteriors)
        for row in posterior.diagnostics.reset_index().to_dict("records")
    ]
    frame = pd.DataFrame(rows, columns=_COLUMNS.split(",")).map(inert)
    write_text(table, frame.to_csv(index=False, float_format="%.10g", lineterminator="\n"))


def write_marginal_likelihoods(posteriors: Sequence[Path], table: Path) -> None:
    """Write results/marginal_likelihoods.csv: a row for each posterior whose sampler gives one."""
    rows = [
        (posterior.spec.study, posterior.spec.name, *posterior.log_marginal_likelihood)
        for posterior in map(read_posterior, posteriors)
        if posterior.log_marginal_likelihood
    ]
    columns = ["study", "spec", "log_marginal_likelihood", "standard_error"]
    frame = pd.DataFrame(rows, columns=columns)
    write_text(table, frame.to_csv(index=False, float_format="%.3f", lineterminator="\n"))
