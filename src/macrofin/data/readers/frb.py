"""The Federal Reserve Board's nominal yield curve (Gurkaynak, Sack and Wright 2007)."""

import pandas as pd

from macrofin.core.errors import DataError
from macrofin.data.readers.content import number, text_lines
from macrofin.data.readers.fred import iso_dates

PARAMETERS = ["BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2"]
_NO_FOURTH_TERM = -999.99


def parse_svensson(content: bytes) -> pd.DataFrame:
    """Each trading day's parameters: betas in percent, taus in years.

    Holidays are dropped. On days with no fourth term TAU2 is NaN and BETA3 is zero.
    """
    lines = text_lines(content)
    top = next((i for i, text in enumerate(lines) if text.lstrip('"').startswith("Date")), None)
    header = [] if top is None else lines[top].replace('"', "").split(",")
    if top is None or not set(PARAMETERS) <= set(header):
        raise DataError(f"it has no header row with Date and {', '.join(PARAMETERS)}")
    positions = [header.index(name) for name in PARAMETERS]
    days, rows = {}, []
    for line, text in enumerate(lines[top + 1 :], start=top + 2):
        if text.strip():
            cells = text.replace('"', "").split(",")
            if len(cells) != len(header):
                raise DataError(f"line {line} has {len(cells)} fields, not {len(header)}")
            days[line] = cells[0]
            rows.append([number(cells[i], f"line {line}", missing=("NA",)) for i in positions])
    curves = pd.DataFrame(rows, index=iso_dates(days), columns=PARAMETERS, dtype=float)
    curves = curves.dropna(subset=["BETA0", "BETA1", "BETA2", "TAU1"])
    three_terms = curves["TAU2"].isna() | (curves["TAU2"] == _NO_FOURTH_TERM)
    return curves.assign(
        BETA3=curves["BETA3"].mask(three_terms, 0.0), TAU2=curves["TAU2"].mask(three_terms)
    )
