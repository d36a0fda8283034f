# Table 2 of Rapach and Tan (2020), in its units.
psi: {dist: gamma, mean: 2.0, sd: 0.3}
phi: {dist: gamma, mean: 6.0, sd: 2.0}
chi: {dist: gamma, mean: 1.5, sd: 0.5}
r_q: {dist: gamma, mean: 0.3, sd: 0.1}
gamma_q: {dist: gamma, mean: 0.4, sd: 0.1}
rho_pref: {dist: beta, mean: 0.8, sd: 0.05}
rho_invest: {dist: beta, mean: 0.8, sd: 0.05}
rho_tech: {dist: beta, mean: 0.2, sd: 0.1}
scale_pref: {dist: gamma, mean: 1.0, sd: 0.5}
scale_invest: {dist: gamma, mean: 1.0, sd: 0.5}
sigma: {dist: inverse_gamma_sd, nu: 4.0, s: 0.4}
rho_sigma: {dist: beta, mean: 0.8, sd: 0.05}
vol_of_vol: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
leverage: {dist: gamma, mean: 1.5, sd: 0.1}
# Only in the reduced form of section 3, in percent a quarter. The paper does not print this prior.
mean_return: {dist: normal, mean: 0.0, sd: 5.0}
