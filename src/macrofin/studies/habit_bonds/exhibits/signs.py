"""The one rule behind this study's verdicts. Each claim is that some margins are positive."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from macrofin.report.claims import LEVEL, judge

#: Shared among a claim's margins. It is low because errors from short samples are too small.
_LEVEL = 0.02


class Margin(NamedTuple):
    """An estimate and its standard error."""

    value: float
    error: float = 0.0

    def less(self, other: "Margin") -> "Margin":
        return Margin(self.value - other.value, float(np.hypot(self.error, other.error)))

    @property
    def negated(self) -> "Margin":
        return Margin(-self.value, self.error)


def judge_margins(margins: Sequence[Margin]) -> bool | None:
    """True if each is significantly positive; False if one is significantly negative."""
    critical = ndtri(1 - _LEVEL / len(margins))
    return judge(
        supported=all(margin.value > ndtri(1 - LEVEL) * margin.error for margin in margins),
        refuted=any(margin.value < -critical * margin.error for margin in margins),
    )


def turns_negative(first: Margin, second: Margin, third: Margin) -> bool | None:
    """Positive, then higher, then negative."""
    return judge_margins([first, second.less(first), third.negated])


def correlation(rows: pd.DataFrame, first: str, second: str) -> Margin:
    """With Bartlett's error, which allows for the persistence of both series."""
    pair = rows[[first, second]].dropna().to_numpy()
    x, y = ((pair - pair.mean(axis=0)) / pair.std(axis=0)).T
    size = len(pair)
    products = [(x[k:] @ x[:-k]) * (y[k:] @ y[:-k]) / size**2 for k in range(1, size // 4)]
    return Margin(float(x @ y / size), float(np.sqrt(max(1 + 2 * sum(products), 1) / size)))


def volatility(returns: pd.Series) -> Margin:
    """The log standard deviation, with an error that allows for fat tails."""
    squares = (returns.dropna() - returns.mean()) ** 2
    return Margin(float(np.log(returns.std())), float(squares.sem() / (2 * squares.mean())))


def opposite(first: Margin, second: Margin) -> Margin:
    """Positive if the signs differ: the less significant of the two, with that sign."""
    weaker = min(first, second, key=lambda margin: abs(margin.value) / margin.error)
    return Margin(float(np.copysign(weaker.value, -first.value * second.value)), weaker.error)


def listed(margins: Iterable[Margin], errors: bool = False) -> str:
    return ", ".join(f"{m.value:+.2f}" + (f" ({m.error:.2f})" if errors else "") for m in margins)
