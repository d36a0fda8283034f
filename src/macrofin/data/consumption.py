"""Real consumption per head from the NIPA (Schorfheide, Song and Yaron 2014, B.1 to B.3)."""

from collections.abc import Sequence

import pandas as pd

from macrofin.data.providers import Providers

_CODES = {"durables": "DDURR", "nondurables": "DNDGR", "services": "DSERR"}

#: By frequency: the tables of quantity indexes, of current dollars and of population.
_TABLES = {
    "Y": ("T20303-A", "T20305-A", "T20100-A"),
    "Q": ("T20303-Q", "T20305-Q", "T20100-Q"),
    "M": ("T20803-M", "T20805-M", "T20600-M"),
}

#: Chained dollars add up only in their base year, so the sum depends on it. This is the paper's.
_BASE_YEAR = 2005


def population(providers: Providers, frequency: str) -> pd.Series:
    """Mid-period population in thousands; `frequency` is Y, Q or M."""
    return providers.bea(_TABLES[frequency][2], "B230RC")


def real_consumption(
    providers: Providers, frequency: str, components: Sequence[str] = ("nondurables", "services")
) -> pd.Series:
    """Chained 2005 dollars a head, at an annual rate; `frequency` is Y, Q or M.

    Each component's quantity index is scaled to its spending in 2005, whatever the base year of
    the file, and the components are added.
    """
    quantities, dollars, _ = _TABLES[frequency]
    total = 0.0
    for component in components:
        quantity = providers.bea(quantities, f"{_CODES[component]}A")
        spending = providers.bea(dollars, f"{_CODES[component]}C")
        total = total + quantity * _base_year_mean(spending) / _base_year_mean(quantity)
    return (1000 * total / population(providers, frequency)).rename("consumption")


def _base_year_mean(series: pd.Series) -> float:
    return float(series[series.index.year == _BASE_YEAR].mean())
