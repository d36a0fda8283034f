"""A spec's posterior on a panel, as the functions that samplers call."""

import numpy as np
import pandas as pd

from macrofin.config.specs import Spec
from macrofin.core.arrays import Floats
from macrofin.core.errors import ConfigError, DataError
from macrofin.inference.density import Pointwise
from macrofin.inference.priors import PriorSet
from macrofin.models import target as general
from macrofin.studies.dsge_volatility.parameters import (
    OBSERVABLES,
    RANGES,
    SEPARATE_LAWS,
    check_value,
)
from macrofin.studies.dsge_volatility.sampler import density
from macrofin.studies.dsge_volatility.sampler.general import agree, traced_economy
from macrofin.studies.dsge_volatility.sampler.likelihood import workspace

FEWEST_QUARTERS = 8


def observations(panel: pd.DataFrame, names: tuple[str, ...] = OBSERVABLES) -> pd.DataFrame:
    """These columns of the panel, after checking that each has a standard deviation.

    Some may be absent, and so all NaN.
    """
    absent = [name for name in names if name in panel and panel[name].isna().all()]
    for name in [name for name in names if name not in absent] or names:
        values = panel[name].dropna() if name in panel else pd.Series(dtype=float)
        if len(values) < FEWEST_QUARTERS or not np.isfinite(values).all() or np.ptp(values) == 0:
            raise DataError(
                f"Series {name} needs at least {FEWEST_QUARTERS} finite quarters that are not all "
                f"equal; it has {len(values)} between {panel.index[0]} and {panel.index[-1]}."
            )
    return panel[list(names)]


def noise_scales(spec: Spec, data: pd.DataFrame) -> Floats:
    """Section 6.1: each measurement error's sd is a fixed share of its series' sample sd."""
    share = spec.model["measurement_error"]
    if not share > 0:
        raise ConfigError(f"Spec {spec.name}: measurement_error must be positive, not {share}.")
    return share * data.std().fillna(0.0).to_numpy()


class Target(Pointwise):
    """Log densities in closed form with their gradients, whose memory is reused from call to call.

    A `point` starts with the free parameters, unconstrained, in the order of `priors.free`.
    """

    def __init__(
        self, priors: PriorSet, data: Floats, noise: Floats, *, tied: bool, reduced_form: bool
    ) -> None:
        names = ["rho_pref" if tied and name == "vol_of_vol" else name for name in density.PACKED]
        self.priors, self.periods, self.latent_size = priors, len(data), len(data)
        self._data, self._noise, self._tied = data, noise, tied
        self.problem = density.Problem(
            reduced_form,
            priors.table,
            np.array([priors.free.index(name) if name in priors.free else -1 for name in names]),
            np.array([priors.fixed.get(name, np.nan) for name in names]),
            workspace(data, noise),
        )
        self._variances = np.empty(self.periods)
        self._gradient = np.empty(self.size)

    @classmethod
    def from_spec(cls, spec: Spec, panel: pd.DataFrame) -> "Target":
        priors, variant = PriorSet.from_config(spec.priors), spec.model["variant"]
        _check_priors(spec.name, priors)
        used = OBSERVABLES[:1] if variant == "reduced_form" else OBSERVABLES
        if spec.model.get("real_rate") == "omitted":
            panel = panel.assign(real_rate=np.nan)
        data = observations(panel, used).reindex(columns=OBSERVABLES)
        noise = np.where(data.notna().any(), noise_scales(spec, data), 1.0)  # 1 is never read
        return cls(
            priors,
            data.to_numpy(),
            noise,
            tied=variant == "as_run",
            reduced_form=variant == "reduced_form",
        )

    def from_equations(self) -> general.Target:
        """The same posterior, from the equations in `model.py`."""
        priors = self.priors
        model = traced_economy(priors.free, priors.fixed, self._noise, tied=self._tied)
        return general.Target(model, priors, self._data)

    @property
    def has_separate_volatilities(self) -> bool:
        """Then there is no closed form, and only `from_equations` gives the posterior."""
        return SEPARATE_LAWS[0] in (*self.priors.free, *self.priors.fixed)

    def holds(self) -> bool:
        """Whether the closed form is still the model of `model.py`. The reduced form is its own."""
        if self.has_separate_volatilities:
            return False
        return self.problem.reduced_form or agree(self, self.from_equations())

    def log_posterior(self, point: Floats, gradient: bool = True) -> tuple[float, Floats]:
        """Of the parameters and one coordinate a quarter: see `level_volatility.positive_path`."""
        value = density.log_density(self.problem, point, self._variances, self._gradient)
        return value, self._gradient

    def log_conditional(self, point: Floats, variances: Floats) -> tuple[float, Floats]:
        """Of the parameters alone, given the variances."""
        gradient = self._gradient[: len(point)]
        return density.log_density(self.problem, point, variances, gradient), gradient

    def variances(self, point: Floats) -> Floats:
        """The path of the variance at a point of `log_posterior`."""
        self.log_posterior(np.ascontiguousarray(point))
        return self._variances.copy()


def _check_priors(spec: str, priors: PriorSet) -> None:
    """A prior that reaches outside a parameter's range would be sampled without complaint."""
    if not priors.free:
        raise ConfigError(f"Spec {spec} fixes every parameter; a sampler needs one to estimate.")
    for name, value in priors.fixed.items():
        check_value(name, value, f"Spec {spec}")
    if priors.fixed.get("vol_of_vol") == 0:
        raise ConfigError(f"Spec {spec}: for constant volatility fix vol_of_vol at 0.0001, not 0.")
    for name, prior in priors.priors.items():
        low, high = RANGES[name]
        if prior.lower < low or prior.upper > high:
            raise ConfigError(
                f"Spec {spec}: the prior of {name} must lie between {low:g} and {high:g}. "
                "Give it `lower` and `upper`."
            )
