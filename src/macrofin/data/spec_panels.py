"""The job that makes one spec's panel, and notes what a reader should know of it."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from macrofin.config.specs import Sample
from macrofin.core.files import write_text
from macrofin.core.records import read_entry
from macrofin.data.outliers import describe, far_out
from macrofin.data.own.market import Converter
from macrofin.data.own.meanings import SUFFIXES, base_name
from macrofin.data.own.options import Replacement
from macrofin.data.own.replace import MARKET, apply_series
from macrofin.data.own.series import Setting
from macrofin.data.panels import read_panel, write_panel
from macrofin.data.samples import frequency_of, without

FORMAT = 1

logger = logging.getLogger(__name__)


def write_spec_panel(
    *,
    panel: Sequence[Path],
    reference: Path,
    sample: Mapping[str, Any],
    series: Mapping[str, Mapping[str, Any]],
    contents: Mapping[str, str],
    needed: Sequence[str],
    takes_missing: bool,
    from_crsp: Converter | None,
    destination: Path,
    notes: Path,
) -> None:
    """Apply a spec's `series` and `exclude` to the built-in `panel`, if it needs one.

    `reference` is the paper's panel, `contents` the hash of each of the user's files, and `needed`
    the series that the estimation reads.
    """
    dates, paper = Sample(**sample), read_panel(reference)
    base = read_panel(panel[0]) if panel else blank_panel(paper, dates.start, dates.end)
    setting = Setting(base, paper, dates.exclude)
    with collected_warnings() as warnings:
        result, files = apply_series(setting, series, from_crsp)
        result = without(_unmixed(result, setting, series, files, needed), dates.exclude)
        for name, entry in series.items():
            if entry and base_name(name) not in (*needed, MARKET, "inflation"):
                text = "%s: the estimation does not read %s; only the paper's exhibits may."
                logger.warning(text, Replacement(**entry).name, name)
        remedy = "Leave it out with `sample: {exclude: [...]}`" if takes_missing else ""
        for name in (name for name in result if base_name(name) in needed):
            distances = far_out(_at_own_frequency(result[name]))
            if name not in files:  # The paper's own outliers are part of what is replicated.
                distances = distances[distances.index.start_time > paper.index[-1].start_time]
            if len(distances):
                logger.warning("%s %s.", describe(name, distances), remedy or "Shorten the sample")
    write_panel(result, destination)
    plots = [
        {
            "name": name,
            "file": file,
            "sha256": contents[file],
            "own": _by_date(_at_own_frequency(result[name])),
            "built_in": _by_date(setting.built_in(name)),
        }
        for name, file in files.items()
    ]
    found = {"warnings": warnings, "series": plots, "exclude": dates.exclude}
    write_text(notes, json.dumps({"format": FORMAT, "notes": found}))


def read_notes(path: Path) -> dict[str, Any]:
    """The `warnings`, the user's `series` and the dates to `exclude` of one spec's panel."""
    return read_entry(path, FORMAT, "notes", dict, "notes on a panel")


def blank_panel(paper: pd.DataFrame, start: str, end: str) -> pd.DataFrame:
    """A panel with the columns of `paper`. It has only the annual ones, and those only if the
    sample starts among the paper's early years, which have no other frequency."""
    dates = pd.period_range(start, end, freq=paper.index.freq)
    annual = [name for name in paper if name.endswith(SUFFIXES["Y"]) and base_name(name) in paper]
    early = [
        n
        for n in annual
        if paper.index[0] <= dates[0] < paper[base_name(n)].first_valid_index() - 12
    ]
    return paper[early].reindex(index=dates, columns=paper.columns)


@contextmanager
def collected_warnings(silent: bool = False) -> Iterator[list[str]]:
    """The distinct warnings that this package's data code logs meanwhile."""
    messages: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.getMessage() not in messages:
                messages.append(record.getMessage())

    source, collector = logging.getLogger("macrofin.data"), Collector(logging.WARNING)
    source.addHandler(collector)
    source.propagate = not silent
    try:
        yield messages
    finally:
        source.removeHandler(collector)
        source.propagate = True


def _unmixed(
    panel: pd.DataFrame,
    setting: Setting,
    series: Mapping[str, Any],
    files: Mapping[str, str],
    needed: Sequence[str],
) -> pd.DataFrame:
    """Keep built-in years and quarters out of the gaps in a user's months, and say what is left."""
    panel = panel.copy()
    foreign = all(name in series or name in map(base_name, files) for name in needed)
    if foreign and MARKET in series and "inflation" not in series:
        logger.warning("`market` is deflated by US prices. For another country, give `inflation`.")
    for name in (n for n in panel if n not in files and base_name(n) in files):
        start = panel[base_name(name)].first_valid_index()
        early = panel[name].loc[:start].count() > 1
        if setting.stands_alone or series.get(base_name(name), {}).get("partial"):
            panel.loc[start + 12 if early else panel.index[0] :, name] = float("nan")
        if foreign and early and name.endswith(SUFFIXES["Y"]):
            text = "Until your %s starts, the built-in US %s stands in. If it should not, add %s."
            logger.warning(text, base_name(name), name, f"`{name}: absent` to `series`")
    return panel


def _at_own_frequency(column: pd.Series) -> pd.Series:
    values = column.dropna()
    return values.set_axis(values.index.asfreq(frequency_of(str(column.name), column.index)))


def _by_date(values: pd.Series) -> dict[str, float]:
    return {str(period): float(f"{value:.6g}") for period, value in values.items()}
