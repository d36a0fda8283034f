"""Tables A1 to A3, from the lines that `experiments.euler_variants` writes."""

import math

import pandas as pd

from macrofin.config.specs import Spec
from macrofin.report.exhibits import Exhibits
from macrofin.report.published import read_published
from macrofin.report.tables import Table, numbers
from macrofin.studies.slow_consumption.exhibits.model_free.pricing import ROW_KEYS

_GROUPS = ("fit", "intercept", "stock_intercept", "curvature", "no_curvature", "all_moments")
HORIZON_LABELS = {str(horizon): f"$S = {horizon}$" for horizon in range(15)}
_LABELS = HORIZON_LABELS | {
    "six": "9 bonds and 6 size and value portfolios",
    "six_industries": "9 bonds, 6 size and value portfolios and 12 industries",
    "twenty_five": "9 bonds and 25 size and value portfolios",
    "all": "9 bonds, 25 size and value portfolios and 12 industries",
    "none": "No intercept",
    "by_class": "Intercepts",
    "fit": "Fit, %",
    "r_squared": r"$\bar{R}^2$",
    "intercept": r"$\alpha$",
    "stock_intercept": r"$\alpha_s$",
    "curvature": r"$\phi$",
    "no_curvature": r"Test of $\phi = 0$",
    "all_moments": "Test of the model",
    "estimate": "Est.",
    "se": "s.e.",
    "ratio": "LR",
    "p_value": "$p$",
}
_FORMATS = {
    "fit": "{:.0f}",
    "curvature": "{:.1f}",
    "ratio": "{:.1f}",
    "p_value": "{:.4f}",
    "": "{:.5f}",
}
_NOTES = (
    r"Empirical likelihood estimates of $E[(C_{t+S} / C_{t-1})^{-\phi} (R^e_t - \alpha)] = 0$, for "
    "real simple excess returns a quarter and a horizon of $S$ quarters. The paper's LR test is "
    r"that of $\phi = 0$; the test of the model, that of the overidentifying restrictions, is ours."
)
_EMPTY = " A row is empty where some portfolio never loses in the sample, so nothing prices it."


def table_values(lines: pd.DataFrame, exhibit: str) -> pd.DataFrame:
    """One trial's lines as the cells of a table."""
    rows = lines[lines["exhibit"] == exhibit].astype({"horizon": str}).set_index(ROW_KEYS[exhibit])
    columns = [name for group in _GROUPS for name in rows if name.startswith(f"{group}/")]
    values = rows[[name for name in columns if exhibit == "table_a3" or "stock" not in name]]
    return values.set_axis(pd.MultiIndex.from_tuples([tuple(c.split("/")) for c in values]), axis=1)


def _coverage(lines: pd.DataFrame, exhibit: str) -> str:
    """A sentence on how far the printed curvatures lie from ours, given our errors."""
    ours = numbers(table_values(lines, exhibit))
    inside = [
        abs(printed.value - ours.get((printed.row, printed.column), math.nan))
        <= 1.96 * ours.get((printed.row, "curvature/se"), math.nan)
        for printed in read_published("slow_consumption")
        if (printed.exhibit, printed.column) == (exhibit, "curvature/estimate")
    ]
    return (
        f" The printed curvature lies in our 95% interval in {sum(inside)} of {len(inside)} rows."
    )


def write_pricing(out: Exhibits, lines: pd.DataFrame, spec: Spec) -> None:
    ours = lines[lines["trial"] == 0]
    for exhibit in ROW_KEYS:
        labels = _LABELS | ({"intercept": r"$\alpha_b$"} if exhibit == "table_a3" else {})
        values = table_values(ours, exhibit)
        notes = _NOTES + (_EMPTY if values["fit", "r_squared"].isna().any() else "")
        notes += _coverage(ours, exhibit) if spec.paper_data else ""
        out.table(exhibit, Table(values, labels, _FORMATS, notes), [spec])
