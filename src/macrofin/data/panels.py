"""Panels on disk: a CSV with a row a month, quarter or year, and a JSON record of its sources."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.core.files import write_text
from macrofin.core.records import read_entry
from macrofin.data.integrity import column_checks

FORMAT = 1
_FREQUENCIES = {"month": "M", "quarter": "Q", "year": "Y"}
#: No date that is read from a file is earlier.
_FIRST_YEAR = 1600


def numbered(count: int) -> pd.PeriodIndex:
    """The index of undated data: yearly periods, whose year is the observation's number."""
    return pd.period_range(periods_of(["1"])[0], periods=count)


def is_numbered(index: pd.PeriodIndex) -> bool:
    """Whether these are observations' numbers, and no dates."""
    return index.freqstr[0] == "Y" and index[0].year < _FIRST_YEAR


def label(period: pd.Period) -> str:
    """Text that sorts as the periods do, and that `periods_of` reads: 0007, 1984Q1, 1984-01."""
    return str(period).zfill(4)


def periods_of(labels: Iterable[object]) -> pd.PeriodIndex:
    """The periods that `label` or `str` wrote, all of one frequency."""
    texts = [str(text) for text in labels]
    if all(map(str.isdigit, texts)):
        return pd.PeriodIndex.from_ordinals([int(text) - 1970 for text in texts], freq="Y")
    return pd.PeriodIndex(texts, freq=pd.Period(texts[0]).freq)


def write_panel(panel: pd.DataFrame, path: str | Path) -> None:
    """Write ten significant digits: few enough that every machine rebuilds the same file."""
    unit = next(name for name, code in _FREQUENCIES.items() if code == panel.index.freqstr[0])
    # Adding zero turns -0.0 into 0.0.
    text = (panel + 0.0).to_csv(index_label=unit, float_format="%.10g", lineterminator="\n")
    write_text(path, text)


def read_panel(path: str | Path) -> pd.DataFrame:
    """A panel with its PeriodIndex; NaN where a series is absent."""
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
        unit = text.partition(",")[0]
        if unit not in _FREQUENCIES:
            raise ValueError("its first column is not 'month', 'quarter' or 'year'")
        if not text.endswith("\n") or text.count("\n") < 2:
            raise ValueError("it is cut off")
        panel = pd.read_csv(path, index_col=0).astype(float)
        panel.index = periods_of(panel.index).asfreq(_FREQUENCIES[unit]).rename(unit)
        if not panel.index.equals(pd.period_range(panel.index[0], periods=len(panel))):
            raise ValueError(f"a {unit} is missing, repeated or out of order")
    except (OSError, ValueError) as error:
        raise DataError(f"{path} cannot be read as a panel: {error}") from error
    return panel


def record_path(panel_path: str | Path) -> Path:
    """Where a panel's record lies: beside it, as NAME.sources.json."""
    path = Path(panel_path)
    return path if path.suffix == ".json" else path.with_suffix(".sources.json")


def write_record(path: str | Path, panel_path: str | Path, sources: Iterable[Any]) -> None:
    """Record a written panel's hash and sums, and its `sources`, which are Provenance records."""
    record = {
        "format": FORMAT,
        "panel_sha256": hashlib.sha256(Path(panel_path).read_bytes()).hexdigest(),
        "columns": column_checks(Path(panel_path)),
        "sources": [asdict(source) for source in sources],
    }
    text = re.sub(r"\[[-+\de.,\s]+\]", _on_one_line, json.dumps(record, indent=2))
    write_text(path, text + "\n")


def _on_one_line(numbers: re.Match[str]) -> str:
    return re.sub(r"\n *", "", numbers[0])


def read_record(panel_path: str | Path) -> list[dict[str, str]]:
    """A panel's sources: file, provider, content, address, terms, vintage and sha256 of each."""
    return read_entry(record_path(panel_path), FORMAT, "sources", list, "a record of sources")
