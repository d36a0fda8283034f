"""Consumer prices."""

import numpy as np
import pandas as pd

from macrofin.data.providers import Providers


def log_price_level(providers: Providers) -> pd.Series:
    """The log of the monthly CPI, not seasonally adjusted.

    A single month for which no index was published gets the mean of its neighbours' logs.
    """
    level = np.log(providers.fred("CPIAUCNS"))
    return level.fillna((level.shift(1) + level.shift(-1)) / 2)
