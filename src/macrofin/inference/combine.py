"""Join a spec's chains into its posterior file, and diagnose them once."""

import hashlib
import json
import logging
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from macrofin.config.specs import Spec
from macrofin.core.errors import DataError
from macrofin.inference.chains import Chain, as_attributes, read_chain
from macrofin.inference.diagnostics import diagnose
from macrofin.inference.mode_weights import pool_estimates, pool_modes
from macrofin.inference.posterior import read_posterior
from macrofin.inference.storage import write_groups
from macrofin.inference.walls import pool_walls

_PACKAGES = ("macrofin", "arviz", "numba", "numpy", "nutpie", "pandas", "scipy", "xarray")
_log = logging.getLogger(__name__)


def combine_chains(
    chains: Sequence[Path], panel: Path, spec: Mapping[str, Any], seed: int, posterior: Path
) -> None:
    """The workflow's job: chain files and the data that they saw in, a posterior file out."""
    write_posterior(
        [read_chain(path) for path in chains],
        posterior,
        spec=Spec.from_dict(spec),
        seed=seed,
        data_hash=hashlib.sha256(Path(panel).read_bytes()).hexdigest(),
    )


def write_posterior(
    chains: Sequence[Chain], path: str | Path, *, spec: Spec, seed: int, data_hash: str
) -> None:
    """Write every chain, whether or not they agree, as ArviZ InferenceData."""
    if len({(chain.length, *sorted(chain.parameters)) for chain in chains}) != 1:
        raise DataError(
            f"{path}: the chains of {spec.name} differ in length or parameters; rerun all of them"
        )
    pieces = [chain.groups() for chain in chains]
    groups = {
        name: xr.concat(
            [piece[name] for piece in pieces], "chain", data_vars="all", join="exact"
        ).assign_coords(chain=np.arange(len(chains)))
        for name in pieces[0]
    }
    if "observed_data" in groups:  # the same in every chain
        groups["observed_data"] = pieces[0]["observed_data"]
    if (walls := pool_walls([chain.walls for chain in chains])) is not None:
        groups["walls"] = walls
    groups["posterior"] = groups["posterior"].drop_vars(list(spec.fixed), errors="ignore")
    modes, runs = None, None
    if all(chain.modes is not None for chain in chains):
        modes, labels, runs = pool_modes(chains)
        groups["modes"], groups["sample_stats"]["mode"] = modes, (("chain", "draw"), labels)
    table = diagnose(groups["posterior"], groups["sample_stats"], modes, runs)
    groups["diagnostics"] = xr.Dataset(
        {name: ("parameter", column.to_numpy()) for name, column in table.items()},
        coords={"parameter": list(table.index)},
    )
    versions = {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
    attributes: dict[str, Any] = {
        "spec": json.dumps(spec.to_dict()),
        "seed": str(seed),  # as text, since a seed may have more than 64 bits
        "data_hash": data_hash,
        "versions": json.dumps(versions),
    }
    estimates = [c.log_marginal_likelihood for c in chains if c.log_marginal_likelihood]
    pooled = pool_estimates(estimates) if len(estimates) == len(chains) else None
    attributes |= as_attributes(pooled, chains[0].unidentified)
    write_groups(path, "posterior", groups, attributes)
    if not table["converged"].all():
        _log.warning(
            "%s has not converged. %s", spec.name, "\n".join(read_posterior(path).remedies)
        )
