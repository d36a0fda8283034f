"""ARIMA models, and the stepwise search for their order of Hyndman and Khandakar (2008)."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from macrofin.core.arrays import Floats
from macrofin.core.errors import DataError
from macrofin.econometrics.arma_kernels import maximise, polynomial
from macrofin.econometrics.checks import named_vector, require_observations
from macrofin.econometrics.regression import long_run_covariance

Criterion = Literal["aic", "bic"]

MAX_LAGS = 5
MAX_DIFFERENCES = 2
#: A fit with a root this close to the unit circle is not a candidate.
SMALLEST_ROOT = 1.01
#: The 5% point of the level test in Kwiatkowski, Phillips, Schmidt and Shin (1992), Table 1.
KPSS_CRITICAL_VALUE = 0.463
_MOVES = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


class Order(NamedTuple):
    """ARIMA(p, d, q), with or without a mean in the differenced series."""

    p: int
    d: int
    q: int
    constant: bool


@dataclass(frozen=True)
class Arima:
    """Maximum likelihood estimates for the differenced series, and its exact log likelihood."""

    order: Order
    ar: Floats
    ma: Floats
    mean: float
    log_likelihood: float
    observations: int

    def information(self, criterion: Criterion) -> float:
        """Akaike's or Schwarz's criterion. The shock's variance counts as a parameter."""
        penalty = {"aic": 2.0, "bic": math.log(self.observations)}[criterion]
        count = self.order.p + self.order.q + self.order.constant + 1
        return -2 * self.log_likelihood + penalty * count

    @property
    def admissible(self) -> bool:
        """Whether all roots of both lag polynomials lie outside `SMALLEST_ROOT`."""
        return _roots_exceed(self.ar, SMALLEST_ROOT) and _roots_exceed(-self.ma, SMALLEST_ROOT)


def fit_arima(series: ArrayLike, order: Order) -> Arima:
    """The local maximum of the likelihood that is reached from white noise."""
    return _fit(np.diff(_checked(series, sum(order) + 3), order.d), order, exact=True)


class ArimaSearch:
    """Searches for one series' order, which share their fits.

    The series is differenced until the KPSS test accepts that it is stationary.
    """

    def __init__(self, series: ArrayLike) -> None:
        values, differences = _checked(series, 2 * MAX_LAGS + MAX_DIFFERENCES + 4), 0
        while differences < MAX_DIFFERENCES and kpss_statistic(values) > KPSS_CRITICAL_VALUE:
            values, differences = np.diff(values), differences + 1
        self.differences = differences
        self._fit = cache(lambda order, exact: _fit(values, order, exact))

    def select(self, criterion: Criterion, shortcuts: bool = False) -> Arima:
        """From the best of five small models, step in p, q or the constant while that helps.

        `shortcuts` takes the two that `auto.arima` of R's forecast package takes on long series.
        Models are ranked by their conditional sum of squares, and the best whose exact fit is
        admissible wins. And steps from a starting model without a constant put the constant back.
        """
        scores: dict[Order, float] = {}

        def score(order: Order) -> float:
            if order not in scores:
                model = self._fit(order, not shortcuts)
                scores[order] = model.information(criterion) if model.admissible else math.inf
            return scores[order]

        d, allowed = self.differences, self.differences < 2
        starts = [Order(p, d, q, allowed) for p, q in ((2, 2), (0, 0), (1, 0), (0, 1))]
        best = min([*starts, Order(0, d, 0, False)], key=score)
        constant = allowed if shortcuts else best.constant
        while True:
            near = [Order(best.p + up, d, best.q + across, constant) for up, across in _MOVES]
            near = [o for o in near if min(o.p, o.q) >= 0 and max(o.p, o.q) <= MAX_LAGS]
            near.append(best._replace(constant=allowed and not constant))
            better = next((order for order in near if score(order) < score(best)), None)
            if better is None:
                ranked = (self._fit(order, True) for order in sorted(scores, key=score))
                return next(model for model in ranked if model.admissible)
            best, constant = better, better.constant


def kpss_statistic(values: Floats) -> float:
    """The statistic for stationarity about a level, with floor(3 sqrt(n) / 13) Bartlett lags."""
    _require_variation(values)
    centred, size = values - values.mean(), len(values)
    variance = long_run_covariance(centred[:, None], int(3 * math.sqrt(size) / 13))[0, 0]
    return float(np.sum(np.cumsum(centred) ** 2) / (size**2 * variance))


def _fit(values: Floats, order: Order, exact: bool) -> Arima:
    _require_variation(values)
    size, centre = len(values), values.mean() if order.constant else 0.0
    scale = math.sqrt((values - centre) @ (values - centre) / size)
    standard = (values - centre) / scale
    free = np.zeros(order.p + order.q + order.constant)
    variance = maximise(standard, order.p, order.q, free, exact) / size * scale**2
    ar, minus_ma, scratch = np.empty(order.p), np.empty(order.q), np.empty(sum(order) + 1)
    polynomial(free, 0, order.p, ar, scratch)
    polynomial(free, order.p, order.q, minus_ma, scratch)
    return Arima(
        order=order,
        ar=ar,
        ma=-minus_ma,
        mean=float(centre + scale * free[-1]) if order.constant else 0.0,
        log_likelihood=-size / 2 * (math.log(2 * math.pi * variance) + 1),
        observations=size,
    )


def _roots_exceed(weights: Floats, radius: float) -> bool:
    """Levinson's recursion backwards, on the polynomial 1 - sum_j weights_j (radius z)^j."""
    scaled = [weight * radius**lag for lag, weight in enumerate(weights.tolist(), 1)]
    while scaled:
        partial = scaled.pop()
        if abs(partial) >= 1:
            return False
        pairs = zip(scaled, reversed(scaled), strict=True)
        scaled = [(low + partial * high) / (1 - partial**2) for low, high in pairs]
    return True


def _checked(series: ArrayLike, needed: int) -> Floats:
    values, name = named_vector(series)
    require_observations(len(values), needed, f"an ARIMA model of {name}")
    return values


def _require_variation(values: Floats) -> None:
    if values.min() == values.max():
        raise DataError("an ARIMA model needs a series that is not constant or an exact trend")
