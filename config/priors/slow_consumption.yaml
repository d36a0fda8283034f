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

# The rest are for `full_covariance` alone.
# Each price: what one standard deviation of a variance adds to the factor's quarterly Sharpe ratio.
# That ratio averages about 0.2, and a premium in proportion to the variance would move it as much.
variance_price: {dist: normal, mean: 0, sd: 0.25}
# The correlation of the factor with the news about its variance. {fixed: 0} leaves it out.
leverage: {dist: uniform, lower: -1, upper: 1}
# kappa, the standard deviation of each log variance. The paper fixes the factor's at one.
log_variance_sd: {dist: gamma, mean: 1, sd: 0.5}
# tau^2, the share of the stocks' mean return that is not the factor. Its mean is 1%, about what
# the paper's model gives. The data say little about it.
portfolio_variance: {dist: inverse_gamma, shape: 4, scale: 0.03}
# The residuals' covariance is inverse Wishart with a scale of s times the identity. Its degrees of
# freedom are its size plus this, the least whole number that gives it a mean.
covariance_degrees: {fixed: 2}
covariance_scale: {dist: gamma, mean: 1, sd: 1}
