# Priors of our own. Rates and standard deviations are in percent a quarter.
gamma: {dist: gamma, mean: 10, sd: 3}  # risk aversion
cost: {dist: gamma, mean: 10, sd: 4}  # of adjusting capital
mu: {dist: normal, mean: 0.4, sd: 0.1}
rho: {dist: beta, mean: 0.9, sd: 0.04}
sigma_short: {dist: gamma, mean: 1.2, sd: 0.4}
sigma_long: {dist: gamma, mean: 0.15, sd: 0.06}

alpha: {fixed: 0.33}
beta: {fixed: 0.99}
delta: {fixed: 0.025}
psi: {fixed: 1.5}  # elasticity of substitution
leverage: {fixed: 3}
error_return: {fixed: 2}
error_rate: {fixed: 0.05}
