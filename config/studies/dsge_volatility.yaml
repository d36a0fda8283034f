# Rapach and Tan (2020). See docs/studies/dsge_volatility.md.
sample: {start: 1973Q1, end: 2018Q4}

specs:
  # What the authors' toolbox estimates: the volatility of volatility equals rho_pref.
  as_run:
    model: {variant: as_run}
    sampler: {method: nuts, chains: 4, warmup: 600, draws: 1500}
    resources: {minutes: 0.3, mem_mb: 1000}
  # What the text describes: the volatility of volatility is a parameter of its own.
  as_printed:
    model: {variant: as_printed}
    sampler: {method: nuts, chains: 4, warmup: 600, draws: 1500}
    resources: {minutes: 0.3, mem_mb: 1000}
  # Shows what identifies the volatility: the likelihood sees the other four series alone. They
  # give psi two modes, near 0.2 and 1.4, with nearly the same path, so psi stays at Table 2's mean.
  without_real_rate:
    extends: as_run
    model: {real_rate: omitted}
    priors:
      psi: {fixed: 1.79}
    sampler: {warmup: 400, draws: 1000}
  # Section 3's model of the excess return alone. The paper does not print its priors: these keep
  # Table 2's families, at the scale of stock returns.
  reduced_form:
    model: {variant: reduced_form}
    priors:
      sigma: {dist: inverse_gamma_sd, nu: 4.0, s: 6.0}
      vol_of_vol: {dist: inverse_gamma_sd, nu: 4.0, s: 12.0}
    sampler: {method: nuts, chains: 4, warmup: 600, draws: 1500, target_accept: 0.9}
    resources: {minutes: 0.2, mem_mb: 1000}
  # Footnote 8: each shock has a volatility of its own, with the priors of the common one.
  separate_volatilities:
    extends: as_printed
    on_request: it has no closed form, and is slow; the target separate_volatilities shows it
    model: {variant: separate_volatilities}
    priors:
      rho_sigma_pref: {dist: beta, mean: 0.8, sd: 0.05}
      vol_of_vol_pref: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
      rho_sigma_invest: {dist: beta, mean: 0.8, sd: 0.05}
      vol_of_vol_invest: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
    resources: {minutes: 3, mem_mb: 1000}
  # Table 2's posterior means, for `macrofin solve`. It has no chains.
  published: {extends: as_printed, published: table_2}

settings:
  # Posterior draws at which the model is solved for responses, and simulated.
  simulation: {responses: 500, samples: 2000}
  # One chain of the paper's sampler on each of these specs, as a check on NUTS.
  tailored:
    as_run: {warmup: 500, draws: 6000, new_block: 0.3}
    reduced_form: {warmup: 1000, draws: 10000, new_block: 0.3}

presets:
  quick:
    sampler: {warmup: 200, draws: 200}
    settings:
      simulation: {responses: 100, samples: 400}
      tailored: {as_run: {warmup: 200, draws: 600}, reduced_form: {warmup: 200, draws: 2000}}
  smoke:
    sampler: {chains: 1, warmup: 40, draws: 20}
    settings:
      simulation: {responses: 5, samples: 10}
      tailored: {as_run: {warmup: 2, draws: 10}, reduced_form: {warmup: 2, draws: 10}}
