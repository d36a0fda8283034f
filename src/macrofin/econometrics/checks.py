"""What every estimator asks of its data. Errors name the series and the date, given labels."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError

#: A column is redundant when the earlier ones leave less than this share of its length.
_REDUNDANT = 1e-9


def named_matrix(data: ArrayLike | pd.Series | pd.DataFrame) -> tuple[Floats, list[str]]:
    """`data` as finite floats, a row a date, and the names of its columns."""
    frame = pd.DataFrame(data)
    names = [name if isinstance(name, str) else f"column {name}" for name in frame.columns]
    values = frame.to_numpy(dtype=float)
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        place = f"row {row}" if isinstance(frame.index, pd.RangeIndex) else frame.index[row]
        raise DataError(f"{names[column]} has no finite value at {place}")
    return values, names


def named_vector(data: ArrayLike | pd.Series) -> tuple[Floats, str]:
    """One series as finite floats, and its name."""
    values, names = named_matrix(data)
    if values.shape[1] != 1:
        raise DataError(f"expected one series, found {values.shape[1]}")
    return values[:, 0], names[0]


def require_observations(available: int, needed: int, purpose: str) -> None:
    """Refuse a sample that is too short for `purpose`."""
    if available < needed:
        raise DataError(
            f"{purpose} needs at least {needed} observations, and the sample has {available}"
        )


def require_full_rank(values: Floats, names: list[str]) -> None:
    """Refuse columns whose cross-product is singular, naming the first redundant one."""
    require_observations(len(values), len(names), f"a covariance of {len(names)} series")
    unexplained = np.abs(np.diag(np.linalg.qr(values, mode="r")))
    redundant = unexplained <= _REDUNDANT * np.linalg.norm(values, axis=0)
    if redundant.any():
        raise DataError(
            f"{names[int(redundant.argmax())]} is constant or a linear combination of the series "
            "before it, so their covariance is singular"
        )
