"""Groups of labelled arrays in one netCDF file, laid out as ArviZ's InferenceData."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from macrofin.core.errors import DataError
from macrofin.core.files import atomic_path

FORMAT_VERSION = 1


def write_groups(
    path: str | Path, kind: str, groups: Mapping[str, xr.Dataset], attributes: Mapping[str, Any]
) -> None:
    """Write the groups that hold anything. `kind` says what the file is: chain or posterior."""
    root = xr.Dataset(
        attrs={"format": f"macrofin {kind}", "format_version": FORMAT_VERSION, **attributes}
    )
    filled = {name: _periods_as_text(data) for name, data in groups.items() if data.data_vars}
    # HDF5 can crash the process on a full disk, so the file is built in memory.
    content = xr.DataTree.from_dict({"/": root, **filled}).to_netcdf(engine="h5netcdf")
    with atomic_path(path) as partial:
        partial.write_bytes(content)


def read_groups(path: str | Path, kind: str) -> tuple[dict[str, xr.Dataset], dict[str, Any]]:
    """The groups, in memory, and the file's attributes."""
    if not Path(path).is_file():
        raise DataError(f"{path}: there is no such {kind} file; run the workflow to write it")
    try:
        with xr.open_datatree(path, engine="h5netcdf", decode_timedelta=False) as tree:
            attributes = dict(tree.attrs)
            groups = {name: node.to_dataset().load() for name, node in tree.children.items()}
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise DataError(
            f"{path}: cannot be read as a {kind} file ({error}); delete it and rerun the workflow"
        ) from None
    if attributes.get("format") != f"macrofin {kind}":
        raise DataError(f"{path}: not a {kind} file of macrofin")
    if attributes["format_version"] > FORMAT_VERSION:
        raise DataError(
            f"{path}: has format version {attributes['format_version']}, and this macrofin reads "
            f"up to {FORMAT_VERSION}; upgrade macrofin"
        )
    return {name: _text_as_periods(data) for name, data in groups.items()}, attributes  # type: ignore


def _periods_as_text(data: xr.Dataset) -> xr.Dataset:
    for name, index in data.indexes.items():
        if isinstance(index, pd.PeriodIndex):
            labels = [str(period) for period in index]
            data = data.assign_coords({name: (name, labels, {"period_frequency": index.freqstr})})
    return data


def _text_as_periods(data: xr.Dataset) -> xr.Dataset:
    for name in list(data.coords):
        if frequency := data[name].attrs.get("period_frequency"):
            data = data.assign_coords({name: pd.PeriodIndex(data[name].values, freq=frequency)})
    return data
