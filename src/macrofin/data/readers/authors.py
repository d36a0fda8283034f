"""The data file of Rapach and Tan's toolbox: five columns, with neither header nor dates."""

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.readers.content import number, text_lines

_COLUMNS = ["EXR", "RFR", "CGR", "IGR", "WGR"]
_QUARTERS = pd.period_range("1973Q1", "2018Q4", freq="Q")


def parse_rapach_tan(content: bytes) -> pd.DataFrame:
    """The paper's observables under its own names, in percent a quarter."""
    rows = []
    for line, text in enumerate(text_lines(content), start=1):
        if cells := text.split():
            if len(cells) != len(_COLUMNS):
                raise DataError(f"line {line} has {len(cells)} fields, not {len(_COLUMNS)}")
            rows.append([number(cell, f"line {line}") for cell in cells])
    if len(rows) != len(_QUARTERS):
        raise DataError(f"it is cut off or another file: {len(rows)} rows, not {len(_QUARTERS)}")
    return pd.DataFrame(rows, index=_QUARTERS, columns=_COLUMNS)
