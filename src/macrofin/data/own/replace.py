"""Put a user's series into a panel."""

import hashlib
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.own.crsp import Converter, read_market
from macrofin.data.own.options import Replacement
from macrofin.data.own.series import read_series
from macrofin.data.panels import read_panel, write_panel

#: The name under `series` that takes a CRSP export.
MARKET = "market"

logger = logging.getLogger(__name__)


def replace_series(
    panel: pd.DataFrame,
    series: Mapping[str, Mapping[str, Any]],
    from_crsp: Converter | None = None,
) -> pd.DataFrame:
    """A copy of `panel` with the replacements of a spec's `series`.

    `market` is applied first, so that a named series can replace one of the columns it gives.
    """
    result = panel.copy()
    for name in sorted(series, key=lambda name: (name != MARKET, name)):
        options = Replacement(**series[name])
        try:
            if name == MARKET and from_crsp is not None:
                new = read_market(options, panel, from_crsp)
            else:
                built_in = panel.get(name, pd.Series(np.nan, index=panel.index, name=name))
                new = read_series(name, options, built_in).to_frame()
            digest = hashlib.sha256(options.path.read_bytes()).hexdigest()
        except (DataError, OSError) as error:
            joint = ", " if str(error).startswith("row ") else ": "
            raise DataError(f"{options.path}{joint}{error}.") from error
        result[new.columns] = new
        logger.info("%s from %s (sha256 %s)", ", ".join(new.columns), options.path, digest)
    return result


def write_own_panel(
    panel: Path,
    series: Mapping[str, Mapping[str, Any]],
    from_crsp: Converter | None,
    destination: Path,
    files: list[Path] | None = None,
) -> None:
    """The job. `files` are there for Snakemake, which reruns it when one of them changes."""
    write_panel(replace_series(read_panel(panel), series, from_crsp), destination)
