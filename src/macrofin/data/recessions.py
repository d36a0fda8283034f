"""The NBER's business cycle dates, for figures. They need no provider file."""

import pandas as pd

#: Peak and trough months, as dated by the NBER's Business Cycle Dating Committee.
_CYCLES = (
    ("1926-10", "1927-11"),
    ("1929-08", "1933-03"),
    ("1937-05", "1938-06"),
    ("1945-02", "1945-10"),
    ("1948-11", "1949-10"),
    ("1953-07", "1954-05"),
    ("1957-08", "1958-04"),
    ("1960-04", "1961-02"),
    ("1969-12", "1970-11"),
    ("1973-11", "1975-03"),
    ("1980-01", "1980-07"),
    ("1981-07", "1982-11"),
    ("1990-07", "1991-03"),
    ("2001-03", "2001-11"),
    ("2007-12", "2009-06"),
    ("2020-02", "2020-04"),
)


def recession_spans() -> list[tuple[pd.Period, pd.Period]]:
    """Each recession's first and last month since 1926: the month after the peak to the trough."""
    return [(pd.Period(peak, "M") + 1, pd.Period(trough, "M")) for peak, trough in _CYCLES]


def recession_share(index: pd.PeriodIndex) -> pd.Series:
    """The share of each period's months that lie in a recession; for months, FRED's USREC."""
    months = pd.period_range(index.min().asfreq("M", "start"), index.max().asfreq("M", "end"))
    indicator = pd.Series(0.0, index=months, name="recession")
    for first, last in recession_spans():
        indicator[(months >= first) & (months <= last)] = 1.0
    return indicator.groupby(months.asfreq(index.freq)).mean().reindex(index)
