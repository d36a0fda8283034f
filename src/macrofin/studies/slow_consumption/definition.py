"""The names that this study's configuration may use, and its exhibits."""

from collections.abc import Mapping
from typing import Any

from macrofin.config.study import Study

_STOCKS = [f"size{size}_value{value}" for size in range(1, 6) for value in range(1, 6)] + [
    f"industry_{name}"
    for name in (
        *("nondurables", "durables", "manufacturing", "energy", "chemicals", "equipment"),
        *("telecom", "utilities", "shops", "health", "finance", "other"),
    )
]
_BONDS = ["bond_6m", *(f"bond_{years}y" for years in (1, 2, 3, 4, 5, 6, 7, 10))]
_OF_FULL_COVARIANCE = {
    "variance_price": r"$\lambda_f$ and $\lambda_r$",
    "leverage": "Leverage",
    "log_variance_sd": r"$\kappa_f$ and $\kappa_r$",
    "portfolio_variance": r"$\tau^2$",
    "covariance_degrees": "Spare degrees of freedom",
    "covariance_scale": "$s$",
}


def _priors_used(model: Mapping[str, Any]) -> list[str]:
    growth, returns = model["consumption_volatility"], model["return_volatility"]
    full = model.get("full_covariance", False)
    used = {
        "coefficient_variance": True,
        "loading_variance": True,
        "error_variance": not (growth and returns),
        "volatility_loading_variance": returns and not full,
        "log_variance_level": growth or (returns and not full),
        "volatility_persistence": growth or returns or model["factor_volatility"],
        "volatility_innovation_variance": growth,
        **dict.fromkeys(_OF_FULL_COVARIANCE, full),
    }
    return [name for name, present in used.items() if present]


def _caveat(spec: Any) -> str:
    priced = spec.model["priced_factor_variance"] or spec.model["priced_market_variance"]
    return "THE PAPER'S ALGORITHM, NOT A POSTERIOR" if priced and not spec.model["feedback"] else ""


STUDY = Study(
    name="slow_consumption",
    title="Consumption",
    citation="Bryzgalova and Julliard (2022)",
    frequency="Q",
    earliest="1961Q3",
    # Each prior covers a group of the several hundred parameters.
    parameters={
        "coefficient_variance": r"Prior variance of $\mu$ and $\beta$",
        "loading_variance": r"Prior variance of $\rho$ and $\theta$",
        "error_variance": r"$\sigma^2$",
        "volatility_loading_variance": r"Prior variance of $\kappa_1$",
        "log_variance_level": r"$\psi_c$ and $\kappa_0$",
        "volatility_persistence": r"$(1 + \delta) / 2$",
        "volatility_innovation_variance": r"$\sigma_\eta^2$",
        **_OF_FULL_COVARIANCE,
    },
    parameters_used=_priors_used,
    caveat=_caveat,
    takes_missing=True,
    stored_values=400,
    switches={
        "lags": 14,
        "factors": 1,
        "consumption_volatility": False,
        "factor_volatility": False,
        "return_volatility": False,
        "shared_volatility": False,
        "priced_factor_variance": False,
        "priced_market_variance": False,
        "feedback": False,
        "full_covariance": False,
    },
    samplers={"gibbs": {"thin": 1}},
    series=(
        *("consumption_growth", "unfiltered_consumption_growth", *_BONDS, *_STOCKS),
        *("factor_market", "factor_smb", "factor_hml", "factor_momentum", "vxo_variance"),
    ),
    series_needed=lambda model: ("consumption_growth", *_BONDS, *_STOCKS),
    tables={
        "table_1": "ARIMA orders chosen for a long-run risks process",
        "table_2": "GARCH(1, 1) estimates under three models of the mean",
        "table_3": "Cross-sectional regressions on the model's consumption risk",
        "table_4": "Correlations among the stochastic variances and the VXO index",
        "table_5": "The nine volatility models compared",
        "table_a1": "Consumption risk and the cross-section of bond returns",
        "table_a1_variants": "Table A1 by yield curve and vintage of consumption",
        "table_a2": "Consumption risk in stocks and bonds",
        "table_a3": "Consumption risk in stocks and bonds, with other intercepts",
        "table_priced_variance": "Whether variance is priced: a Bayes factor and a regression",
        "table_shuffled": "Share of consumption variance explained: measured, corrected, by chance",
    },
    figures={
        "figure_1": "Response of consumption to the shock that returns span",
        "figure_2": "The estimator on samples from a long-run risks process",
        "figure_3": "The moving average component of consumption growth",
        "figure_4": "Share of consumption variance due to the moving average",
        "figure_5": "Autocorrelation of squared forecast errors",
        "figure_6": "Predictability of squared forecast errors",
        "figure_7": "Stocks' loadings on the common factor",
        "figure_8": "Share of stocks' variance due to the common factor",
        "figure_9": "Bonds' loadings on the common factor",
        "figure_10": "Bonds' loadings on the bond factor",
        "figure_11": "Share of bonds' variance due to the factors",
        "figure_12": "Correlation of the common factor with risk factors and bond returns",
        "figure_13": "Cross-sectional pricing errors",
        "figure_14": "Exposure to consumption growth by horizon",
        "figure_15": "The stochastic volatilities",
        "figure_16": "Loadings of excess returns on the variances",
        "figure_a1": "Autocorrelation of consumption growth",
        "figure_a2": "Predictive regressions of consumption growth",
        "figure_a3": "Responses to a long-run shock in a structural VAR",
        "figure_a4": "Mean and fitted bond returns",
        "figure_a5": "Share of stocks' variance due to the factor, in simulated samples",
        "figure_a6": "Response of consumption to each of two factors",
        "figure_a7": "Share of consumption variance due to two factors",
        "figure_a8": "Stocks' loadings on the common factor, with two factors",
        "figure_a9": "Share of stocks' variance due to the common factor, with two factors",
        "figure_a10": "Response and loadings under stochastic volatility",
    },
)
