"""The experiments on the model, as tables and as causes for the scorecard."""

from collections.abc import Mapping
from typing import Any

from macrofin.report.exhibits import Exhibits
from macrofin.report.tables import Table, frame
from macrofin.studies.habit_bonds.exhibits.labels import LABELS, PANELS, SPECS_NOTE
from macrofin.studies.habit_bonds.parameters import POLICY, SHOCK_SIZES

_MISPRINTED = "after_1987"


def model_table(variants: Mapping[str, Any]) -> Table:
    cells: dict[Any, Any] = {
        (group, name): {
            spec: {key: values[name] for key, values in results.items()}
            for spec, results in variants.items()
        }
        for group, names in {"chosen": (*POLICY, *SHOCK_SIZES), **PANELS}.items()
        for name in names
    }
    return Table(
        frame(cells),
        LABELS | {"lag_low": "Lag 0.015", "lag_high": "Lag 0.025", "refitted": "Refitted"},
        "{:.3f}",
        r"Lag: $\theta_2$ puts the IS curve's lag coefficient at either end of the printed 0.02. "
        "That shows how precise the recovery is. It explains no difference, since all columns "
        "share one value. Refitted: the output weight, policy persistence and shock sizes are "
        "fitted to the column's own printed policy regression and VAR residuals, and not to its "
        f"betas. {SPECS_NOTE}",
    )


def offer_reasons(out: Exhibits, variants: Mapping[str, Any]) -> None:
    """The rule is sized to fit, so it is suggestive at best."""
    refitted = variants[_MISPRINTED]["refitted"]
    cells = {
        (f"{group}/{name}", f"{_MISPRINTED}/model"): refitted[name]
        for group, names in PANELS.items()
        for name in names
    }
    out.trial(
        "table_a3",
        cells,
        "it matches once the rule is refitted to the column's regression and residuals, at a "
        f"policy persistence of {refitted['rho_i']:.2f}",
        "model_variants",
        cause="Table A.2's rule does not give Table A.3's last column",
    )
