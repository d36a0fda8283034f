"""The names that this study's configuration may use, and its exhibits."""

from collections.abc import Mapping
from typing import Any

from macrofin.config.specs import NUTS_OPTIONS, Spec
from macrofin.config.study import OneOf, Study
from macrofin.studies.dsge_volatility.parameters import SEPARATE_LAWS

_PARAMETERS = {
    "psi": r"$\psi$",
    "phi": r"$\phi$",
    "chi": r"$\chi$",
    "r_q": r"$r^Q$",
    "gamma_q": r"$\gamma^Q$",
    "rho_pref": r"$\rho_\upsilon$",
    "rho_invest": r"$\rho_\nu$",
    "rho_tech": r"$\rho_z$",
    "scale_pref": r"$\varphi_\upsilon$",
    "scale_invest": r"$\varphi_\nu$",
    "sigma": r"$\sigma \times 10^2$",
    "rho_sigma": r"$\rho_\sigma$",
    "vol_of_vol": r"$\varphi_\sigma \times 10^4$",
    "rho_sigma_pref": r"$\rho_{\sigma,\upsilon}$",
    "vol_of_vol_pref": r"$\varphi_{\sigma,\upsilon} \times 10^4$",
    "rho_sigma_invest": r"$\rho_{\sigma,\nu}$",
    "vol_of_vol_invest": r"$\varphi_{\sigma,\nu} \times 10^4$",
    "leverage": r"$\vartheta$",
    "mean_return": r"$\alpha \times 10^2$",
}


def _parameters_used(model: Mapping[str, Any]) -> list[str]:
    if model["variant"] == "reduced_form":
        return ["sigma", "rho_sigma", "vol_of_vol", "mean_return"]
    unused = ["mean_return", *(["vol_of_vol"] if model["variant"] == "as_run" else [])]
    if model["variant"] != "separate_volatilities":
        unused += SEPARATE_LAWS
    return [name for name in _PARAMETERS if name not in unused]


def _series_needed(model: Mapping[str, Any]) -> list[str]:
    if model["variant"] == "reduced_form":
        return ["excess_return"]
    rate = ["real_rate"] if model["real_rate"] == "observed" else []
    return [
        "excess_return",
        *rate,
        "consumption_growth",
        "investment_growth",
        "compensation_growth",
    ]


def _why_unread(spec: Spec, series: str) -> str:
    read = set(_series_needed(spec.model))
    if "market" in spec.series and "excess_return" not in spec.series:
        read |= {"market", "inflation", "real_rate"}  # They make the excess return.
    return "" if series in read else f"this spec is estimated on {', '.join(sorted(read))}."


STUDY = Study(
    name="dsge_volatility",
    title="Bayesian estimation of macro-finance DSGE models with stochastic volatility",
    citation="Rapach and Tan (2020)",
    frequency="Q",
    earliest="1959Q2",  # the monthly population series starts in 1959
    parameters=_PARAMETERS,
    parameters_used=_parameters_used,
    switches={
        "variant": OneOf("as_printed", "as_run", "reduced_form", "separate_volatilities"),
        "measurement_error": 0.2,
        "real_rate": OneOf("observed", "omitted"),
        "panel": OneOf("rebuilt", "authors"),
    },
    samplers={
        "nuts": NUTS_OPTIONS,
        "tailored": {"new_block": 0.3},
    },
    series=(
        "excess_return",
        "real_rate",
        "consumption_growth",
        "investment_growth",
        "compensation_growth",
        "market",
        "inflation",
    ),
    takes_missing=True,
    series_needed=_series_needed,
    why_unread=_why_unread,
    market_gives=("excess_return",),
    tables={
        "table_1": "Summary statistics of the observables",
        "table_2": "Priors and posteriors of the DSGE model",
        "premium_decomposition": "The steady-state equity premium, by shock",
        "premium_swings": "The equity premium around recessions",
        "posterior_predictive": "Posterior predictive checks of the summary statistics",
        "volatility_drivers": "What identifies the volatility",
        "reduced_form": "The excess return with stochastic volatility in levels",
        "sampler_check": "The paper's tailored sampler against NUTS",
        "second_order": "The affine solution of a growth model beside a perturbation",
    },
    figures={
        "figure_1": "The common stochastic volatility",
        "figure_2": "Responses of consumption growth, returns and the discount factor",
        "figure_3": "Responses of macroeconomic quantities",
        "figure_4": "The annualised log equity premium",
        "volatility_without_rate": "The common volatility with and without the real rate",
    },
)
