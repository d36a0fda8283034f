"""A spec's posterior file, read without ArviZ."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from macrofin.config.specs import Spec
from macrofin.core.files import write_text
from macrofin.inference.diagnostics import shortfalls
from macrofin.inference.storage import read_groups

_COLUMNS = "study,spec,parameter,mean,q05,median,q95,rhat,ess_bulk,ess_tail,divergences,converged"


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

    @property
    def converged(self) -> bool:
        """Whether the chains met the rule in `diagnostics` when they were combined."""
        return bool(self.diagnostics["converged"].all())

    @property
    def shortfalls(self) -> list[str]:
        """Why the spec has not converged, in words."""
        sizes = self.parameters.sizes
        return shortfalls(self.diagnostics, sizes["chain"], sizes["draw"])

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
    )


def write_diagnostics(posteriors: Sequence[Path], table: Path) -> None:
    """Write results/diagnostics.csv: a row for each estimated parameter of each posterior."""
    rows = [
        {"study": posterior.spec.study, "spec": posterior.spec.name, **row}
        for posterior in map(read_posterior, posteriors)
        for row in posterior.diagnostics.reset_index().to_dict("records")
    ]
    frame = pd.DataFrame(rows, columns=_COLUMNS.split(","))
    write_text(table, frame.to_csv(index=False, float_format="%.10g", lineterminator="\n"))
