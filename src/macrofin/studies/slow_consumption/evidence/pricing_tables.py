"""Tables A1 to A3, from the lines that `pricing` writes."""

import pandas as pd

from macrofin.config.specs import Spec
from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, numbers

_ROW_KEYS = {
    "table_a1": ["horizon"],
    "table_a2": ["cross_section", "horizon"],
    "table_a3": ["cross_section", "intercepts", "horizon"],
}
_GROUPS = ("fit", "intercept", "stock_intercept", "curvature", "no_curvature", "all_moments")
_LABELS = {str(horizon): f"$S = {horizon}$" for horizon in range(15)} | {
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
_FORMATS = {"fit": "{:.0f}", "curvature": "{:.1f}", "ratio": "{:.1f}", "": "{:.4f}"}
_NOTES = (
    r"Empirical likelihood estimates of $E[(C_{t+S} / C_{t-1})^{-\phi} (R^e_t - \alpha)] = 0$, for "
    "real simple excess returns a quarter and a horizon of $S$ quarters. The paper's LR test is "
    r"that of $\phi = 0$; the test of the model, that of the overidentifying restrictions, is ours."
)
_EMPTY = " A row is empty where some portfolio never loses in the sample, so nothing prices it."
#: `from_1967` gives no reason: it matches fewer numbers than our sample, so its hits are chance.
#: Nor does `bond_errors`: it shows that the estimates are fragile, not what the authors had.
_REASONS = {
    "curve_bill": "the paper does not give its bill's source; it matches with the fitted curve's "
    "three-month bond",
    "late_bill": "the paper does not give its bill's timing; it matches with the rate quoted at "
    "the quarter's end",
}
_MISPRINTED_CELL = ("table_a1", "10", "no_curvature/p_value")
_MISPRINT = (
    "an error in print: the statistic beside it has a p-value of 0.0000",
    "test_printed_p_values_have_one_degree_of_freedom",
)


def table_values(lines: pd.DataFrame, exhibit: str) -> pd.DataFrame:
    """One trial's lines as the cells of a table."""
    rows = lines[lines["exhibit"] == exhibit].astype({"horizon": str}).set_index(_ROW_KEYS[exhibit])
    columns = [name for group in _GROUPS for name in rows if name.startswith(f"{group}/")]
    values = rows[[name for name in columns if exhibit == "table_a3" or "stock" not in name]]
    return values.set_axis(pd.MultiIndex.from_tuples([tuple(c.split("/")) for c in values]), axis=1)


def write_pricing(out: Exhibits, lines: pd.DataFrame, spec: Spec) -> None:
    ours = lines[lines["trial"] == 0]
    out.explain(*_MISPRINTED_CELL, "data", *_MISPRINT)
    for exhibit in _ROW_KEYS:
        labels = _LABELS | ({"intercept": r"$\alpha_b$"} if exhibit == "table_a3" else {})
        values = table_values(ours, exhibit)
        notes = _NOTES + (_EMPTY if values["fit", "r_squared"].isna().any() else "")
        out.table(exhibit, Table(values, labels, _FORMATS, notes), [spec])
        for name, reason in _REASONS.items():
            trial = lines[lines["experiment"] == name]
            if not trial.empty:
                cells = numbers(table_values(trial, exhibit))
                kept = {c: value for c, value in cells.items() if (exhibit, *c) != _MISPRINTED_CELL}
                out.trial(exhibit, kept, reason, f"{name} in euler_estimates.csv")

    fit = table_values(ours, "table_a1")["fit", "r_squared"]
    slow = fit.iloc[10:]
    if slow.isna().all():
        return
    out.claim(
        "Consumption growth over about three years explains most of the cross-section of bond "
        "returns",
        holds=slow.median() > 50,
        evidence=f"By empirical likelihood the adjusted $R^2$ runs from {slow.min():.0f}% to "
        f"{slow.max():.0f}% at horizons of 10 to 14 quarters; the best of any horizon is "
        f"{fit.max():.0f}%, at {fit.idxmax()}.",
        built_on=[spec],
    )
