# The paper's calibration, with a risk aversion of 10. Rates are in percent a month.
gamma: {fixed: 10}
psi: {fixed: 1.5}
delta: {fixed: 0.998}
mu: {fixed: 0.15}
sigma: {fixed: 0.78}
rho: {fixed: 0.979}
phi_e: {fixed: 0.044}
phi: {fixed: 3}
phi_d: {fixed: 4.5}
nu: {fixed: 0.987}
sigma_w: {fixed: 0.23}  # in units of 1e-5

# Ours, as in priors.yaml.
kappa: {fixed: 0.997}
kappa_m: {fixed: 0.9966}
error_return: {fixed: 1.0}
error_rate: {fixed: 0.03}
