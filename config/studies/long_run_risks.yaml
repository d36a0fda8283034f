sample: {start: 1929-01, end: 2011-12}

specs:
  cash_flows:
    model: {variant: cash_flows}
    sampler: {method: nuts, chains: 4, warmup: 240, draws: 1600, max_depth: 5, starts: 2, annealing: 60}
    resources: {minutes: 0.3, mem_mb: 1000}
  cash_flows_post_1959:
    extends: cash_flows
    sample: {start: 1959-01, end: 2011-12}
  generalized:
    model: {variant: generalized}
    priors:
      mu_c: {fixed: 0.0016}
      mu_d: {fixed: 0.0010}
      sigma_eps_annual: {fixed: 0}
    sampler:
      {method: nuts, chains: 4, warmup: 400, draws: 6400, target_accept: 0.85, max_depth: 5,
       starts: 16, annealing: 240}
    resources: {minutes: 2.5, mem_mb: 1500}
  # The same, with the twelve-month sum of dividends read as what it is: a year's dividend.
  annual_dividends:
    extends: generalized
    model: {dividends: annual}
    resources: {minutes: 3.5}
  benchmark:
    extends: generalized
    model: {variant: benchmark}
    # Its heaviest mode is a narrow ridge, which the search reaches late and annealing finds hard.
    sampler: {warmup: 1400, draws: 2400, annealing: 2500}
    resources: {minutes: 6}
    on_request: &at_a_bound the data push the model to a bound; the target left_out_specs shows it

  # The generalized model with its priors cut down to its lighter modes.
  generalized_low_ies:
    extends: generalized
    priors:
      psi: {dist: gamma, shape: 2.2573, scale: 0.66917, upper: 1}
    on_request: it is the part of generalized in which psi is below 1
  generalized_high_ies:
    extends: generalized
    priors:
      psi: {dist: gamma, shape: 2.2573, scale: 0.66917, lower: 1}
      gamma: {dist: gamma, shape: 4.0267, scale: 1.9829, upper: 10}
    on_request: it is the part of generalized in which gamma is below 10

  # The paper's medians. It prints no measurement errors, so those are estimated, with the states.
  cash_flows_published:
    extends: cash_flows
    published: cash_flows
    sampler: &at_published
      {warmup: 160, draws: 800, target_accept: 0.9, max_depth: 4, starts: 1, annealing: 100}
  generalized_published:
    extends: generalized
    published: generalized
    sampler: *at_published
    resources: {minutes: 0.3}
  benchmark_published:
    extends: benchmark
    published: benchmark
    sampler: *at_published
    resources: {minutes: 0.3}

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
      sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
      mu_c: {fixed: 0.0016}
      mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
      pi: {fixed: 0}
      sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
      sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
      sigma_rf: {fixed: 0.0024}
      sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
      sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
      sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
  # Estimated at constant volatility only, for the slides' claim that x is then hidden.
  slides_no_errors:
    extends: slides_cash_flows_annual
    priors:
      sigma_eps: {fixed: 0}
      sigma_eps_annual: {fixed: 0}
    sampler: null
  slides_cash_flows_quarterly:
    extends: slides_cash_flows_annual
    model: {release: quarterly}
  slides_returns_quarterly:
    extends: slides_cash_flows_quarterly
    model: {variant: benchmark}
    sampler:
      warmup: 500
      draws: 20000
      target_accept: 0.99
      starts: 6
      annealing: 300
      known_modes:
        - {delta: 0.99955, psi: 1.125, gamma: 8.39, rho: 0.9942, phi_x: 0.0289, sigma_bar: 0.00255,
           rho_hc: 0.9955, sigma_hc: 0.0374, rho_hx: 0.99966, sigma_hx: 0.0142, mu_d: 0.00115,
           phi: 2.02, phi_d: 4.1, rho_hd: 0.946, sigma_hd: 0.138, sigma_eps: 0.00104}
    resources: {minutes: 2.5}
    on_request: *at_a_bound
  slides_returns_annual:
    extends: slides_returns_quarterly
    model: {release: annual}
    on_request: *at_a_bound
  slides:
    extends: slides_returns_quarterly
    model: {release: annual}
    sample: {start: 1929-01, end: 2011-12}
    priors:
      sigma_eps_annual: {fixed: 0}
    sampler:
      draws: 2400
      target_accept: 0.9
      annealing: 600
      known_modes:
        - {delta: 0.99958, psi: 1.074, gamma: 7.26, rho: 0.991, phi_x: 0.0533, sigma_bar: 0.00306,
           rho_hc: 0.99896, sigma_hc: 0.0365, rho_hx: 0.99967, sigma_hx: 0.015, mu_d: 0.00143,
           phi: 1.5, phi_d: 3.95, rho_hd: 0.919, sigma_hd: 0.218, sigma_eps: 0.00114}
    resources: {minutes: 2.5}
    on_request: *at_a_bound
  # The slides' medians. A sampler needs one free parameter, and this one can only help their fit.
  slides_published:
    extends: slides
    published: slides
    priors:
      sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
    sampler:
      {warmup: 160, draws: 800, target_accept: 0.9, max_depth: 4, starts: 1, annealing: 100,
       known_modes: []}
    resources: {minutes: 0.3}

  # The target `sensitivity` tabulates every spec whose name starts like these.
  sensitivity_no_bounds:
    extends: generalized
    model: {max_rate_error: null, max_market_error: null}
    # Two modes share the mass, and their weights need the longer annealing.
    sampler: {warmup: 600, draws: 16000, annealing: 900}
    resources: {minutes: 5}
    on_request: &for_sensitivity it serves the target sensitivity
  sensitivity_bounds_doubled:
    extends: generalized
    model: {max_rate_error: 0.5, max_market_error: 20}
    on_request: *for_sensitivity
  sensitivity_prior_on_sd:
    extends: generalized
    priors:
      sigma_lambda: &small {dist: inverse_gamma, q05: 0.001, q95: 0.006}
      sigma_bar: *small
      sigma_eps: *small
      sigma_rf: *small
      sigma_hc: &large {dist: inverse_gamma, q05: 0.22, q95: 1.03}
      sigma_hx: *large
      sigma_hd: *large
    on_request: *for_sensitivity
  sensitivity_post_1959:
    extends: generalized
    sample: {start: 1959-01, end: 2011-12}
    on_request: *for_sensitivity
  sensitivity_no_rate:
    extends: generalized
    series: {real_rate: absent}
    on_request: *for_sensitivity
  sensitivity_goyal:
    extends: generalized
    series:
      market_return: {file: data/panels/experiments/sp500.csv, units: decimal}
      dividend_growth: {file: data/panels/experiments/sp500.csv, units: decimal}
    on_request: *for_sensitivity
  sensitivity_fixed_preferences:
    extends: generalized
    priors: {delta: {fixed: 0.9992}, psi: {fixed: 1.36}, gamma: {fixed: 9.97}}
    on_request: *for_sensitivity

settings:
  # Draws from the prior, for the share of it that the restrictions admit.
  prior_draws: 500
  # The models behind the shares of measurement error. Each chain has this many starts.
  constant_volatility: {starts: 8, chains: 4, warmup: 300, draws: 700}
  # Simulated samples for each model; then for the range that rounding of Table 3 allows.
  predictive: {samples: 4000, rounding_points: 24, rounding_samples: 300}
  # Independent runs of the particle filter at each size; the largest gives the log posteriors.
  particle_check: {particles: [256, 1024, 4096, 16384], runs: 16}
  # The target why_not_table_3. Table 3 prints no measurement errors, so `recovery` takes those that
  # fit the data at its medians. With this late share, summed dividends are as rough as the data's.
  likelihood_gap: {particles: 16384, runs: 8}
  paper_sampler: {particles: 1024, proposals: 1000}
  recovery:
    samples: 1
    measurement_errors: {sigma_eps: 0.00135, sigma_rf: 0.0002}
    late_share: 0.25
    sampler: {starts: 16, warmup: 800, draws: 4800, annealing: 120}

presets:
  quick:
    settings:
      prior_draws: 100
      constant_volatility: {starts: 8, chains: 1, warmup: 150, draws: 150}
      predictive: {samples: 500, rounding_points: 6, rounding_samples: 100}
      particle_check: {particles: [256, 2048], runs: 8}
      likelihood_gap: {particles: 1024, runs: 4}
      paper_sampler: {particles: 256, proposals: 200}
      recovery: {sampler: {starts: 6, warmup: 160, draws: 160, annealing: 20}}
    sampler: {chains: 1, warmup: 160, draws: 160, thin: 1, starts: 1, annealing: 20, max_depth: 5}
    specs:
      generalized: {sampler: {starts: 6}}
      annual_dividends: {sampler: {starts: 6}}
  smoke:
    settings:
      prior_draws: 10
      constant_volatility: {starts: 1, chains: 1, warmup: 20, draws: 10}
      predictive: {samples: 40, rounding_points: 1, rounding_samples: 10}
      particle_check: {particles: [16, 64], runs: 3}
      likelihood_gap: {particles: 64, runs: 2}
      paper_sampler: {particles: 16, proposals: 5}
      recovery: {sampler: {starts: 1, warmup: 30, draws: 10, annealing: 3}}
    sampler: {chains: 1, warmup: 30, draws: 10, thin: 1, starts: 1, annealing: 3, max_depth: 4}
    specs:
      cash_flows_published: {sampler: null}
      slides_published: {sampler: null}
      slides_cash_flows_quarterly: {sampler: null}
