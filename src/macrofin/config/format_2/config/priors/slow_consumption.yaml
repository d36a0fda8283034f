# Each line covers a group of parameters, for series divided by their sample standard deviations.
# The Gibbs sampler needs the families shown. The paper's flat and Jeffreys priors are their limits.

# Prior variance of the intercepts and of the betas on priced variances: flat in effect.
coefficient_variance: {fixed: 10000}
# Prior variance of the loadings on a factor: flat in effect. An inverse gamma has it estimated.
loading_variance: {fixed: 10000}
# Constant error variances. Jeffreys' prior is the limit, and leaves `two_factor` with no posterior.
error_variance: {dist: inverse_gamma, shape: 0.001, scale: 1.0e-6}

# Prior variance of the kappa_1. With the paper's flat prior the posterior is improper.
volatility_loading_variance: {dist: inverse_gamma, shape: 1, scale: 0.5}
# psi_c and the kappa_0.
log_variance_level: {dist: normal, mean: 0, sd: 10}
# (1 + delta) / 2 for each log variance: the paper's "diffuse prior". A beta also works.
volatility_persistence: {dist: uniform, lower: 0, upper: 1}
# sigma_eta^2 of h_c. The paper gives no values; these are Kim, Shephard and Chib's (1998).
volatility_innovation_variance: {dist: inverse_gamma, shape: 2.5, scale: 0.025}
