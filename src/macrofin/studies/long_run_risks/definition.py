"""What the study declares: its parameters, switches, samplers and exhibits."""

from macrofin.config.study import OneOf, Study
from macrofin.studies.long_run_risks.variants import VARIANTS

STUDY = Study(
    name="long_run_risks",
    title="Identifying Long-Run Risks: A Bayesian Mixed-Frequency Approach",
    citation="Schorfheide, Song and Yaron (2014)",
    frequency="M",
    earliest="1929-01",
    parameters={
        "delta": r"$\delta$",
        "psi": r"$\psi$",
        "gamma": r"$\gamma$",
        "rho_lambda": r"$\rho_\lambda$",
        "sigma_lambda": r"$\sigma_\lambda$",
        "mu_c": r"$\mu_c$",
        "rho": r"$\rho$",
        "phi_x": r"$\varphi_x$",
        "sigma_bar": r"$\bar{\sigma}$",
        "rho_hc": r"$\rho_{h_c}$",
        "sigma_hc": r"$\sigma_{h_c}$",
        "rho_hx": r"$\rho_{h_x}$",
        "sigma_hx": r"$\sigma_{h_x}$",
        "mu_d": r"$\mu_d$",
        "phi": r"$\phi$",
        "pi": r"$\pi$",
        "phi_d": r"$\varphi_d$",
        "rho_hd": r"$\rho_{h_d}$",
        "sigma_hd": r"$\sigma_{h_d}$",
        "sigma_eps": r"$\sigma_\epsilon$",
        "sigma_eps_annual": r"$\sigma_\epsilon^a$",
        "sigma_rf": r"$\sigma_\epsilon^{r_f}$",
    },
    parameters_used=lambda model: VARIANTS[model["variant"]],
    switches={
        "variant": OneOf("generalized", "benchmark", "cash_flows"),
        "release": OneOf("annual", "quarterly"),
        "volatility_sd": OneOf("unconditional", "innovation"),
    },
    samplers={
        "nuts": {"target_accept": 0.8, "max_depth": 10},
        "particle_mcmc": {"particles": 2000},
    },
    series=(
        "consumption_growth",
        "consumption_growth_annual",
        "dividend_growth",
        "market_return",
        "real_rate",
    ),
    tables={},
    figures={},
)
