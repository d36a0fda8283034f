sample: {start: 1929-01, end: 2011-12}

specs:
  cash_flows:
    model: {variant: cash_flows}
    sampler: {method: nuts, chains: 4, warmup: 600, draws: 1000}
    resources: {minutes: 1, mem_mb: 1000}
  cash_flows_post_1959:
    extends: cash_flows
    sample: {start: 1959-01, end: 2011-12}
  generalized:
    model: {variant: generalized}
    priors:
      mu_c: {fixed: 0.0016}
      mu_d: {fixed: 0.0010}
      sigma_eps_annual: {fixed: 0}
    sampler: {method: nuts, chains: 4, warmup: 600, draws: 1000}
    resources: {minutes: 2, mem_mb: 1000}
  benchmark:
    extends: generalized
    model: {variant: benchmark}

  # Table 3's medians. It prints no measurement errors, so these two are estimated, with the states.
  generalized_published:
    extends: generalized
    published: generalized
    sampler: {method: nuts, chains: 4, warmup: 300, draws: 400}
  benchmark_published:
    extends: benchmark
    published: benchmark
    sampler: {method: nuts, chains: 4, warmup: 300, draws: 400}

  # The 2013 slides: their priors, with sigma_h as the size of the innovation to log volatility.
  slides_cash_flows_annual:
    extends: cash_flows_post_1959
    model: {volatility_sd: innovation}
    priors:
      delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
      psi: {dist: gamma, mean: 1, sd: 0.5}
      gamma: {dist: gamma, mean: 8, sd: 1}
      phi: {dist: gamma, mean: 4, sd: 1}
      phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
      phi_d: {dist: gamma, mean: 4, sd: 1}
      sigma_bar: {dist: inverse_gamma, mean: 0.003, sd: 1}
      mu_c: {fixed: 0.0016}
      mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
      pi: {fixed: 0}
      sigma_eps: {dist: inverse_gamma, mean: 0.001, sd: 0.1}
      sigma_eps_annual: {dist: inverse_gamma, mean: 0.001, sd: 0.1}
      sigma_rf: {fixed: 0.0024}
      sigma_hc: {dist: inverse_gamma, mean: 0.03, sd: 0.01}
      sigma_hx: {dist: inverse_gamma, mean: 0.03, sd: 0.01}
      sigma_hd: {dist: inverse_gamma, mean: 0.03, sd: 0.01}
  slides_cash_flows_quarterly:
    extends: slides_cash_flows_annual
    model: {release: quarterly}
  slides_returns_annual:
    extends: slides_cash_flows_annual
    model: {variant: benchmark}
  slides_returns_quarterly:
    extends: slides_returns_annual
    model: {release: quarterly}
  slides:
    extends: slides_returns_annual
    sample: {start: 1929-01, end: 2011-12}
    priors:
      sigma_eps_annual: {fixed: 0}

settings:
  # Simulated samples for each model; then for the range that rounding of Table 3 allows.
  predictive: {samples: 4000, rounding_points: 24, rounding_samples: 300}
  # Independent runs of the particle filter at each size; the largest gives the log posteriors.
  particle_check: {particles: [256, 1024, 4096, 16384], runs: 16}

presets:
  quick:
    settings:
      predictive: {samples: 500, rounding_points: 6, rounding_samples: 100}
      particle_check: {particles: [256, 2048], runs: 8}
    sampler: {chains: 1, warmup: 240, draws: 150, starts: 2, annealing: 30, max_depth: 6}
  smoke:
    settings:
      predictive: {samples: 40, rounding_points: 1, rounding_samples: 10}
      particle_check: {particles: [16, 64], runs: 3}
    sampler: {chains: 1, warmup: 30, draws: 10, starts: 1, annealing: 3, max_depth: 4}
