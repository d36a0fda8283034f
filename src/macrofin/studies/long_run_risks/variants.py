"""Which parameters each model variant has."""

CASH_FLOWS = (
    *("mu_c", "rho", "phi_x", "sigma_bar", "rho_hc", "sigma_hc", "rho_hx", "sigma_hx"),
    *("mu_d", "phi", "pi", "phi_d", "rho_hd", "sigma_hd", "sigma_eps", "sigma_eps_annual"),
)
BENCHMARK = ("delta", "psi", "gamma", *CASH_FLOWS, "sigma_rf")
GENERALIZED = (*BENCHMARK, "rho_lambda", "sigma_lambda")

VARIANTS = {"cash_flows": CASH_FLOWS, "benchmark": BENCHMARK, "generalized": GENERALIZED}
