"""Where a series that is asked for by name is kept. The Snakefile imports this: no pandas here.

The layout is that of the papers' data folder, so one folder can serve both.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from macrofin.data.sources import Source

PROVIDERS = ("fred", "french")
FOLDER = "data/raw"


def named_source(provider: str, name: str) -> Source:
    """The file that holds a FRED series, or one of the data sets in French's library."""
    if provider == "fred":
        name = name.upper()
        return Source(
            f"fred/{name}.csv",
            provider="FRED, Federal Reserve Bank of St. Louis",
            terms="Those of the series' page at FRED",
            content=name,
            address=f"https://fred.stlouisfed.org/graph/fredgraph.csv?id={name}",
            reaches="",
            panels=(),
            other_names=(f"{name}.xlsx", f"{name}.xls"),
            api="https://api.stlouisfed.org/fred/series/observations",
        )
    name = name.removesuffix(".zip").removesuffix("_CSV")
    return Source(
        f"french/{name}_CSV.zip",
        provider="Kenneth R. French's data library",
        terms="Copyright Eugene F. Fama and Kenneth R. French",
        content=name,
        address=f"https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/{name}_CSV.zip",
        reaches="",
        panels=(),
    )


def download_record(path: Path, sha256: str) -> dict[str, Any] | None:
    """What was noted when the file was fetched. None if it was placed, or changed, by hand."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(path.with_name(f"{path.name}.json").read_bytes())
        if record["sha256"] == sha256:
            return record
    return None
