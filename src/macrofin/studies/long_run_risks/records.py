"""The records in which `model.py` states its equations and their solution."""

from typing import NamedTuple

from macrofin.expressions.graph import Scalar


class Shocks(NamedTuple):
    """The shocks of month t + 1, each times its volatility: sigma_{i,t} eta_{i,t+1}."""

    consumption: Scalar = 0.0
    growth: Scalar = 0.0
    dividend: Scalar = 0.0
    preference: Scalar = 0.0


class CashFlows(NamedTuple):
    """Month t + 1: the growth of consumption and of dividends, and the new x and x_lambda."""

    consumption: Scalar
    dividends: Scalar
    growth: Scalar
    preference: Scalar


class Affine(NamedTuple):
    """A function of the date-t states. Variances enter as gaps: sigma_t^2 - (phi sigma_bar)^2."""

    mean: Scalar = 0.0
    growth: Scalar = 0.0  # on x_t
    preference: Scalar = 0.0  # on x_lambda,t
    variance_c: Scalar = 0.0
    variance_x: Scalar = 0.0
    variance_d: Scalar = 0.0

    @property
    def variances(self) -> tuple[Scalar, ...]:
        return self.variance_c, self.variance_x, self.variance_d

    def at(self, growth: Scalar, preference: Scalar, gaps: Scalar) -> Scalar:
        """The value at given states; `gaps` holds the three variance gaps, in the order c, x, d."""
        variances = sum(slope * gap for slope, gap in zip(self.variances, gaps, strict=True))
        return self.mean + self.growth * growth + self.preference * preference + variances


class Coefficients(NamedTuple):
    """Those of one equation of `model.cash_flows`."""

    mean: Scalar
    growth: Scalar  # on x_t
    preference: Scalar  # on x_lambda,t
    shocks: Shocks
