# Schorfheide, Song and Yaron (2014), Tables 2 and 3 and section 4.2. Monthly, in natural units.
# An inverse gamma is on the variance, as in the authors' other work; its quantiles are of sigma.
delta: {dist: beta, q05: 0.9951, q95: 0.9999}
psi: {dist: gamma, q05: 0.31, q95: 3.45}
gamma: {dist: gamma, q05: 2.74, q95: 15.45}
rho_lambda: {dist: truncated_normal, mean: 0.9, sd: 0.5, lower: -1, upper: 1}
sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}

mu_c: {dist: normal, q05: -0.006, q95: 0.006}
rho: {dist: truncated_normal, mean: 0.9, sd: 0.5, lower: -1, upper: 1}
# Printed as 0.00 to 0.11, which leaves the shape open. This is the exponential with that range.
phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
rho_hc: {dist: truncated_normal, mean: 0.9, sd: 0.5, lower: -1, upper: 1}
sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
rho_hx: {dist: truncated_normal, mean: 0.9, sd: 0.5, lower: -1, upper: 1}
sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}

mu_d: {dist: normal, q05: -0.007, q95: 0.006}
phi: {dist: normal, q05: -13.07, q95: 13.40}
pi: {dist: normal, q05: -1.68, q95: 1.63}
phi_d: {dist: gamma, q05: 0.22, q95: 11.90}
rho_hd: {dist: truncated_normal, mean: 0.9, sd: 0.5, lower: -1, upper: 1}
sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}

# Measurement errors have the prior of sigma_bar.
sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
sigma_eps_annual: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
