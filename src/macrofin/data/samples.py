"""The job that cuts a spec's sample out of the paper's panel."""

from pathlib import Path

import pandas as pd

from macrofin.data.panels import read_panel, write_panel


def select_sample(panel: Path, start: str, end: str, destination: Path) -> None:
    """Keep the rows from `start` to `end`, both included."""
    write_panel(read_panel(panel).loc[pd.Period(start) : pd.Period(end)], destination)
