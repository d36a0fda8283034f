"""The job that turns a user's data into the panel of one spec."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from macrofin.data.model_data import Series, data_parts, read_model_data
from macrofin.data.named import download_record
from macrofin.data.own.options import Replacement, digest
from macrofin.data.panels import write_panel, write_record
from macrofin.data.providers import Provenance
from macrofin.data.spec_panels import collected_warnings
from macrofin.models.file_data import in_model_units


def write_model_panel(
    file: str,
    sha256: str,
    reading: Mapping[str, Any],
    columns: list[str],
    sample: Mapping[str, Any],
    destination: Path,
    record: Path,
    series: Series | None = None,
    logs: bool = False,
) -> None:
    """The rows of the `sample`, with NaN on the dates that it excludes, and the files' record.

    `sha256` is `data_digest`. It is not read: as a rule's param, it reruns this job. `logs` is the
    spec's switch of that name.
    """
    with collected_warnings(silent=True):  # They were shown when the run began.
        data = read_model_data(file, columns, {**reading, "sample": sample}, series)
    write_panel(in_model_units(data, {"logs": logs}, file).frame, destination)
    sources = [_provenance(part, columns) for part in data_parts(file, columns, series)]
    write_record(record, destination, sources)


def _provenance(part: Replacement, columns: list[str]) -> Provenance:
    sha256 = digest(part.path)
    if (source := part.source) is None:
        return Provenance(part.path.name, "The user", ", ".join(columns), "", "", "", sha256)
    vintage = (download_record(part.path, sha256) or {}).get("vintage", "placed by hand")
    described = source.provider, source.content, source.address, source.terms
    return Provenance(source.file, *described, vintage, sha256)
