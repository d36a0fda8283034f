"""What follows from a model's draws: responses, history, forecasts, asset prices and comparisons.

    from macrofin import analysis

    run = analysis.read_run("run")                  # or analysis.calibrate("model.py", {...})
    today = analysis.with_data(run, "latest.csv")   # the same draws, and no chains
    analysis.forecast(today, 12, given={"rate": {"2026Q1": 3.0}})

Each function works draw by draw, returns a labelled pandas or xarray object, and changes no run.
"""

from importlib import import_module
from typing import Any

#: Imported on first use, so that the workflow starts without Matplotlib.
_MODULES = {
    "runs": ("Run",),
    "stored": ("read_run", "calibrate"),
    "new_data": ("with_data",),
    "second_moments": ("responses", "moments", "correlations", "variance_shares"),
    "history": ("smoothed", "smoothed_shocks", "decomposition", "counterfactual"),
    "forecasts": ("forecast", "forecast_table"),
    "revisions": ("revision",),
    "prices": ("asset_prices",),
    "comparison": ("compare_runs",),
    "reports": ("write_report", "write_forecast"),
}
__all__ = [name for names in _MODULES.values() for name in names]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
