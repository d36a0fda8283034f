"""The jobs that build a study's panel from provider files."""

import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrofin.core.errors import ConfigError, DataError
from macrofin.core.files import write_text
from macrofin.data.integrity import LAST_DIGIT
from macrofin.data.panels import read_panel, record_path, write_panel, write_record
from macrofin.data.providers import Providers
from macrofin.data.sources import read_sources

Builder = Callable[[Providers, pd.Period, pd.Period], pd.DataFrame]

logger = logging.getLogger(__name__)


def build_paper_panel(
    builder: Builder,
    folder: str,
    catalogue: str,
    paper: list[str],
    committed: str,
    destination: Path,
    record: Path,
    files: list[Path] | None = None,
    contents: Sequence[str] = (),
) -> None:
    """Build the paper's sample, and say whether it equals the `committed` panel.

    `files` and their `contents` are there for Snakemake, which reruns the job when one changes.
    """
    providers = Providers(folder, read_sources(catalogue), since=pd.Period(paper[0]))
    panel = builder(providers, pd.Period(paper[0]), pd.Period(paper[1]))
    if Path(committed).is_file():
        reference = read_panel(committed)
        require_coverage(panel, reference, folder, spans=providers.spans)
        same = is_same(panel, reference)
        logger.log(logging.INFO if same else logging.WARNING, compare(panel, reference, committed))
        # A last digit would send every chain down another path.
        panel = reference if same else panel
    write_panel(panel, destination)
    write_record(record, destination, providers.provenance().values())


def build_other_panel(
    builder: Builder,
    folder: str,
    catalogue: str,
    paper: list[str],
    start: str,
    end: str,
    committed: str,
    destination: Path,
    record: Path,
    files: list[Path] | None = None,
    contents: Sequence[str] = (),
    needed: Sequence[str] = (),
) -> None:
    """Build a sample that reaches outside the paper's, or that comes from other sources.

    A fitted series, such as a real rate, is fitted on the span that holds both samples.
    """
    first, last = pd.Period(min(start, paper[0])), pd.Period(max(end, paper[1]))
    providers = Providers(folder, read_sources(catalogue), since=first)
    panel = builder(providers, first, last).loc[pd.Period(start) : pd.Period(end)]
    if Path(committed).is_file():
        require_coverage(panel, read_panel(committed), folder, needed, providers.spans)
    write_panel(panel, destination)
    write_record(record, destination, providers.provenance().values())


def absent_values(
    panel: pd.DataFrame, reference: pd.DataFrame, needed: Sequence[str] = ()
) -> pd.DataFrame:
    """Where `panel` lacks a value that it must have.

    It must have all that `reference` has; a series that is complete there, on all dates; and one
    that is `needed`, to the end. Others, such as an index that began in 1986, may end early.
    """
    reference = reference[[name for name in panel if name in reference]]
    required = reference.notna().reindex(panel.index, fill_value=False)
    required.loc[:, reference.notna().all()] = True
    required.loc[reference.index[-1] + 1 :, required.columns.isin(needed)] = True
    return required & panel[required.columns].isna()


def require_coverage(
    panel: pd.DataFrame,
    reference: pd.DataFrame,
    folder: str,
    needed: Sequence[str] = (),
    spans: Mapping[str, tuple[pd.Period, pd.Period]] | None = None,
) -> None:
    """Refuse a panel with `absent_values`. `spans` are the files' first and last months."""
    absent = absent_values(panel, reference, needed)
    if not absent.to_numpy().any():
        return
    period = absent.any(axis=1).idxmax()
    names = absent.columns[absent.loc[period]]
    listed = ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
    covered = panel.index[~absent.any(axis=1)]
    whole = len(covered) and len(covered) == (covered[-1] - covered[0]).n + 1
    span = f" They cover {covered[0]} to {covered[-1]}." if whole else ""
    ends = {file: last for file, (_, last) in (spans or {}).items()}
    short = [file for file, last in ends.items() if last == period.asfreq("M", "start") - 1]
    span += "".join(f" {file} ends in {ends[file]}." for file in short)
    raise DataError(
        f"The sample {panel.index[0]} to {panel.index[-1]} is outside the data: the files in "
        f"{folder} give no {listed} for {period}.{span} Change `sample`, or get newer files."
    )


def is_same(panel: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether two panels differ by no more than the last digit that is written."""
    alike = panel.index.equals(other.index) and panel.columns.equals(other.columns)
    return alike and np.allclose(panel, other, rtol=LAST_DIGIT, atol=1e-14, equal_nan=True)


def compare(panel: pd.DataFrame, committed: pd.DataFrame, name: str) -> str:
    """A sentence on how a rebuilt panel differs from the committed one, called `name`."""
    if is_same(panel, committed):
        return f"the panel is identical to {name}"
    if not (panel.index.equals(committed.index) and panel.columns.equals(committed.columns)):
        return f"the panel has other rows or columns than {name}"
    gaps = (panel.fillna(0) - committed.fillna(0)).abs().max()
    gaps = gaps.where(gaps > LAST_DIGIT * committed.abs().max(), 0)
    return (
        f"the panel differs from {name} in {(gaps > 0).sum()} of {len(gaps)} series, "
        f"by up to {gaps.max():.2g} in {gaps.idxmax()}"
    )


def refresh_panels(panels: list[Path], committed: list[str]) -> None:
    """Replace each committed panel, and its record of sources, by the rebuilt one."""
    for panel, target in zip(panels, map(Path, committed), strict=True):
        if panel.resolve() == target.resolve():
            raise ConfigError("refresh_panels needs provider files: set data=download or a folder.")
        for source, copy in ((panel, target), (record_path(panel), record_path(target))):
            write_text(copy, source.read_text(encoding="utf-8"))
        logger.info("wrote %s", target)
