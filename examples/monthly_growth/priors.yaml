# In percent a month. `correlation` is that of the market with the news, and may have either sign.
mu: {dist: normal, mean: 0.15, sd: 0.1}
rho: {dist: beta, mean: 0.7, sd: 0.15}
sigma_x: {dist: gamma, q05: 0.02, q95: 0.3}
sigma: {dist: gamma, q05: 0.1, q95: 1}
premium: {dist: normal, mean: 0.5, sd: 0.5}
correlation: {dist: beta, from: -1, to: 1, mean: 0, sd: 0.4}
sigma_m: {dist: gamma, q05: 2, q95: 6}
