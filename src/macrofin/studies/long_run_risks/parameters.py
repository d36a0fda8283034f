"""The parameters (Schorfheide, Song and Yaron 2014, eq. 12), monthly and in natural units."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from macrofin.expressions.graph import Scalar

_GENERALIZED = ("generalized",)
_PRICED = (*_GENERALIZED, "benchmark")
_ALL = (*_PRICED, "cash_flows")
#: The shocks that have stochastic volatility, in the order of `Parameters.volatilities`.
VOLATILE = ("consumption", "growth", "dividend")


def parameter(label: str, variants: tuple[str, ...] = _ALL, default: Any = MISSING) -> Any:
    """Declare a parameter: its label in LaTeX, the variants that have it, its value elsewhere."""
    return field(default=default, metadata={"label": label, "variants": variants})


class Volatility(NamedTuple):
    """One process of eq. 2: sigma_t = scale exp(h_t), with h a Gaussian AR(1) of mean zero."""

    scale: Scalar
    persistence: Scalar
    spread: Scalar  # the unconditional standard deviation of h

    @property
    def innovation_sd(self) -> Scalar:
        return self.spread * np.sqrt(1 - self.persistence**2)

    @property
    def variance_shock(self) -> Scalar:
        """sigma_w of eq. 4: the shock to the Gaussian process that stands in for sigma_t^2."""
        return 2 * self.scale**2 * self.innovation_sd


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """A point in the parameter space, in the order of the tables."""

    delta: Scalar = parameter(r"$\delta$", _PRICED, default=np.nan)
    psi: Scalar = parameter(r"$\psi$", _PRICED, default=np.nan)
    gamma: Scalar = parameter(r"$\gamma$", _PRICED, default=np.nan)
    rho_lambda: Scalar = parameter(r"$\rho_\lambda$", _GENERALIZED, default=0.0)
    sigma_lambda: Scalar = parameter(r"$\sigma_\lambda$", _GENERALIZED, default=0.0)
    mu_c: Scalar = parameter(r"$\mu_c$")
    rho: Scalar = parameter(r"$\rho$")
    phi_x: Scalar = parameter(r"$\varphi_x$")
    sigma_bar: Scalar = parameter(r"$\bar{\sigma}$")
    rho_hc: Scalar = parameter(r"$\rho_{h_c}$")
    sigma_hc: Scalar = parameter(r"$\sigma_{h_c}$")
    rho_hx: Scalar = parameter(r"$\rho_{h_x}$")
    sigma_hx: Scalar = parameter(r"$\sigma_{h_x}$")
    mu_d: Scalar = parameter(r"$\mu_d$")
    phi: Scalar = parameter(r"$\phi$")
    pi: Scalar = parameter(r"$\pi$")
    phi_d: Scalar = parameter(r"$\varphi_d$")
    rho_hd: Scalar = parameter(r"$\rho_{h_d}$")
    sigma_hd: Scalar = parameter(r"$\sigma_{h_d}$")
    sigma_eps: Scalar = parameter(r"$\sigma_\epsilon$", default=0.0)
    sigma_eps_annual: Scalar = parameter(r"$\sigma_\epsilon^a$", default=0.0)
    sigma_rf: Scalar = parameter(r"$\sigma_\epsilon^{r_f}$", _PRICED, default=0.0)

    @cached_property
    def volatilities(self) -> tuple[Volatility, Volatility, Volatility]:
        """Those of the shocks to consumption, expected growth and dividends: c, x, d."""
        return (
            Volatility(self.sigma_bar, self.rho_hc, self.sigma_hc),
            Volatility(self.phi_x * self.sigma_bar, self.rho_hx, self.sigma_hx),
            Volatility(self.phi_d * self.sigma_bar, self.rho_hd, self.sigma_hd),
        )


LABELS = {declared.name: declared.metadata["label"] for declared in fields(Parameters)}
NAMES = tuple(LABELS)
#: The parameters of each model variant.
VARIANTS = {
    variant: tuple(f.name for f in fields(Parameters) if variant in f.metadata["variants"])
    for variant in _ALL
}


def parameters_of(values: Mapping[str, Scalar], model: Mapping[str, Any]) -> Parameters:
    """The parameters of a spec's `model`, from named values such as a posterior draw.

    Under `volatility_sd: innovation`, as in the 2013 slides, `sigma_hc`, `sigma_hx` and `sigma_hd`
    are given as the standard deviations of the innovations to h, and are converted here.
    """
    p = Parameters(**{name: values[name] for name in VARIANTS[model["variant"]] if name in values})
    return from_innovation_sds(p) if model.get("volatility_sd") == "innovation" else p


def from_innovation_sds(p: Parameters) -> Parameters:
    """Read each sigma_h as an innovation's standard deviation, and give the unconditional one."""
    c, x, d = (v.spread / np.sqrt(1 - v.persistence**2) for v in p.volatilities)
    return replace(p, sigma_hc=c, sigma_hx=x, sigma_hd=d)
