# A record of the run, with every default filled in.
format_version: 1
seed: 1
data: bundled
preset: full
studies:
  dsge_volatility:
    sample: {start: 1973Q1, end: 2018Q4}
    specs:
      as_printed:
        study: dsge_volatility
        name: as_printed
        sample: {start: 1973Q1, end: 2018Q4}
        model: {measurement_error: 0.2, panel: rebuilt, real_rate: observed, variant: as_printed}
        priors:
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
        sampler:
          method: nuts
          chains: 4
          warmup: 600
          draws: 1500
          options: {known_modes: null, low_rank: true, max_depth: 10, starts: 12,
            target_accept: 0.8, thin: 1}
        series: {}
        published: null
        paper_data: true
      as_run:
        study: dsge_volatility
        name: as_run
        sample: {start: 1973Q1, end: 2018Q4}
        model: {measurement_error: 0.2, panel: rebuilt, real_rate: observed, variant: as_run}
        priors:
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
          leverage: {dist: gamma, mean: 1.5, sd: 0.1}
        sampler:
          method: nuts
          chains: 4
          warmup: 600
          draws: 1500
          options: {known_modes: null, low_rank: true, max_depth: 10, starts: 12,
            target_accept: 0.8, thin: 1}
        series: {}
        published: null
        paper_data: true
      published:
        study: dsge_volatility
        name: published
        sample: {start: 1973Q1, end: 2018Q4}
        model: {measurement_error: 0.2, panel: rebuilt, real_rate: observed, variant: as_printed}
        priors:
          psi: {fixed: 1.79}
          phi: {fixed: 10.3}
          chi: {fixed: 0.31}
          r_q: {fixed: 1.8}
          gamma_q: {fixed: 0.43}
          rho_pref: {fixed: 0.995}
          rho_invest: {fixed: 0.97}
          rho_tech: {fixed: 0.12}
          scale_pref: {fixed: 0.05}
          scale_invest: {fixed: 4.75}
          sigma: {fixed: 2.04}
          rho_sigma: {fixed: 0.84}
          vol_of_vol: {fixed: 0.06}
          leverage: {fixed: 1.78}
        sampler: null
        series: {}
        published: table_2
        paper_data: true
      reduced_form:
        study: dsge_volatility
        name: reduced_form
        sample: {start: 1973Q1, end: 2018Q4}
        model: {measurement_error: 0.2, panel: rebuilt, real_rate: observed, variant: reduced_form}
        priors:
          sigma: {dist: inverse_gamma_sd, nu: 4.0, s: 6.0}
          rho_sigma: {dist: beta, mean: 0.8, sd: 0.05}
          vol_of_vol: {dist: inverse_gamma_sd, nu: 4.0, s: 12.0}
          mean_return: {dist: normal, mean: 0.0, sd: 5.0}
        sampler:
          method: nuts
          chains: 4
          warmup: 600
          draws: 1500
          options: {known_modes: null, low_rank: true, max_depth: 10, starts: 12,
            target_accept: 0.9, thin: 1}
        series: {}
        published: null
        paper_data: true
      separate_volatilities:
        study: dsge_volatility
        name: separate_volatilities
        sample: {start: 1973Q1, end: 2018Q4}
        model: {measurement_error: 0.2, panel: rebuilt, real_rate: observed, variant: separate_volatilities}
        priors:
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
          rho_sigma_pref: {dist: beta, mean: 0.8, sd: 0.05}
          vol_of_vol_pref: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
          rho_sigma_invest: {dist: beta, mean: 0.8, sd: 0.05}
          vol_of_vol_invest: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
          leverage: {dist: gamma, mean: 1.5, sd: 0.1}
        sampler:
          method: nuts
          chains: 4
          warmup: 600
          draws: 1500
          options: {known_modes: null, low_rank: true, max_depth: 10, starts: 12,
            target_accept: 0.8, thin: 1}
        series: {}
        published: null
        paper_data: true
      without_real_rate:
        study: dsge_volatility
        name: without_real_rate
        sample: {start: 1973Q1, end: 2018Q4}
        model: {measurement_error: 0.2, panel: rebuilt, real_rate: omitted, variant: as_run}
        priors:
          psi: {fixed: 1.79}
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
          leverage: {dist: gamma, mean: 1.5, sd: 0.1}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 1000
          options: {known_modes: null, low_rank: true, max_depth: 10, starts: 12,
            target_accept: 0.8, thin: 1}
        series: {}
        published: null
        paper_data: true
    settings:
      simulation: {responses: 500, samples: 2000}
      tailored:
        as_run: {draws: 6000, new_block: 0.3, warmup: 500}
        reduced_form: {draws: 10000, new_block: 0.3, warmup: 1000}
  habit_bonds:
    sample: {start: 1957Q2, end: 2011Q4}
    specs:
      after_1987:
        study: habit_bonds
        name: after_1987
        sample: {start: 1987Q3, end: 2000Q4}
        model: {switch_probability: 0.0}
        priors:
          gamma_x: {fixed: 0.84}
          gamma_pi: {fixed: 1.6}
          rho_i: {fixed: 0.82}
          sigma_pc: {fixed: 0.34}
          sigma_mp: {fixed: 0.52}
          sigma_target: {fixed: 0.17}
          corr_target: {fixed: 0.0}
        sampler: null
        series: {}
        published: after_1987
        paper_data: true
      baseline:
        study: habit_bonds
        name: baseline
        sample: {start: 1977Q2, end: 2000Q4}
        model: {switch_probability: 0.0}
        priors:
          gamma_x: {fixed: 0.28}
          gamma_pi: {fixed: 1.61}
          rho_i: {fixed: 0.64}
          sigma_pc: {fixed: 0.49}
          sigma_mp: {fixed: 1.6}
          sigma_target: {fixed: 0.13}
          corr_target: {fixed: 0.0}
        sampler: null
        series: {}
        published: baseline
        paper_data: true
      before_1987:
        study: habit_bonds
        name: before_1987
        sample: {start: 1977Q2, end: 1987Q2}
        model: {switch_probability: 0.0}
        priors:
          gamma_x: {fixed: 0.23}
          gamma_pi: {fixed: 1.91}
          rho_i: {fixed: 0.54}
          sigma_pc: {fixed: 0.64}
          sigma_mp: {fixed: 2.34}
          sigma_target: {fixed: 0.05}
          corr_target: {fixed: 0.0}
        sampler: null
        series: {}
        published: before_1987
        paper_data: true
      correlated_1:
        study: habit_bonds
        name: correlated_1
        sample: {start: 1960Q2, end: 1977Q1}
        model: {switch_probability: 0.0}
        priors:
          gamma_x: {fixed: 0.48}
          gamma_pi: {fixed: 0.75}
          rho_i: {fixed: 0.53}
          sigma_pc: {fixed: 0.68}
          sigma_mp: {fixed: 0.77}
          sigma_target: {fixed: 0.22}
          corr_target: {fixed: -0.8}
        sampler: null
        series: {}
        published: correlated_1
        paper_data: true
      correlated_2:
        study: habit_bonds
        name: correlated_2
        sample: {start: 1977Q2, end: 2000Q4}
        model: {switch_probability: 0.0}
        priors:
          gamma_x: {fixed: 0.11}
          gamma_pi: {fixed: 1.21}
          rho_i: {fixed: 0.9}
          sigma_pc: {fixed: 0.09}
          sigma_mp: {fixed: 1.82}
          sigma_target: {fixed: 0.27}
          corr_target: {fixed: -0.88}
        sampler: null
        series: {}
        published: correlated_2
        paper_data: true
      correlated_3:
        study: habit_bonds
        name: correlated_3
        sample: {start: 2001Q1, end: 2011Q4}
        model: {switch_probability: 0.0}
        priors:
          gamma_x: {fixed: 0.72}
          gamma_pi: {fixed: 1.43}
          rho_i: {fixed: 0.77}
          sigma_pc: {fixed: 0.29}
          sigma_mp: {fixed: 0.66}
          sigma_target: {fixed: 0.27}
          corr_target: {fixed: -0.12}
        sampler: null
        series: {}
        published: correlated_3
        paper_data: true
      data:
        study: habit_bonds
        name: data
        sample: {start: 1957Q2, end: 2011Q4}
        model: {switch_probability: 0.0}
        priors: {}
        sampler: null
        series: {}
        published: null
        paper_data: true
      period_1:
        study: habit_bonds
        name: period_1
        sample: {start: 1960Q2, end: 1977Q1}
        model: {switch_probability: 0.01}
        priors:
          corr_target: {fixed: 0.0}
        sampler: null
        series: {}
        published: period_1
        paper_data: true
      period_2:
        study: habit_bonds
        name: period_2
        sample: {start: 1977Q2, end: 2000Q4}
        model: {switch_probability: 0.01}
        priors:
          gamma_x: {fixed: 0.28}
          gamma_pi: {fixed: 1.61}
          rho_i: {fixed: 0.64}
          corr_target: {fixed: 0.0}
        sampler: null
        series: {}
        published: period_2
        paper_data: true
      period_3:
        study: habit_bonds
        name: period_3
        sample: {start: 2001Q1, end: 2011Q4}
        model: {switch_probability: 0.01}
        priors:
          gamma_x: {fixed: 0.84}
          gamma_pi: {fixed: 1.6}
          rho_i: {fixed: 0.82}
          corr_target: {fixed: 0.0}
        sampler: null
        series: {}
        published: period_3
        paper_data: true
    settings:
      grids:
        converged: {first_nodes: 16, lowest_surplus: -300.0, macro_points: 5, macro_width: 3.0,
          quadrature: hermite, second_nodes: 3, surplus_points: 500}
        finer: {first_nodes: 24, lowest_surplus: -600.0, macro_points: 8, macro_width: 4.0,
          quadrature: hermite, second_nodes: 5, surplus_points: 1000}
        paper: {first_nodes: 40, lowest_surplus: -300.0, macro_points: 2, macro_width: 2.0,
          quadrature: legendre, second_nodes: 10, surplus_points: 400}
      recovery: {quarters: 10000, samples: 8}
      simulation: {quarters: 10000, samples: 20}
  long_run_risks:
    sample: {start: 1929-01, end: 2011-12}
    specs:
      annual_dividends:
        study: long_run_risks
        name: annual_dividends
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: annual, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      benchmark:
        study: long_run_risks
        name: benchmark
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: benchmark, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 1400
          draws: 2400
          options: {annealing: 2500, known_modes: null, max_depth: 5, starts: 16,
            target_accept: 0.85, thin: 1}
        series: {}
        published: null
        paper_data: true
      benchmark_published:
        study: long_run_risks
        name: benchmark_published
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: benchmark, volatility_sd: unconditional}
        priors:
          delta: {fixed: 0.9996}
          psi: {fixed: 1.7}
          gamma: {fixed: 10.84}
          mu_c: {fixed: 0.0016}
          rho: {fixed: 0.993}
          phi_x: {fixed: 0.04}
          sigma_bar: {fixed: 0.005}
          rho_hc: {fixed: 0.956}
          sigma_hc: {fixed: 0.6}
          rho_hx: {fixed: 0.99}
          sigma_hx: {fixed: 0.53}
          mu_d: {fixed: 0.001}
          phi: {fixed: 3.2}
          pi: {fixed: 1.17}
          phi_d: {fixed: 5.46}
          rho_hd: {fixed: 0.94}
          sigma_hd: {fixed: 0.45}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 160
          draws: 800
          options: {annealing: 100, known_modes: null, max_depth: 4, starts: 1, target_accept: 0.9,
            thin: 1}
        series: {}
        published: benchmark
        paper_data: true
      cash_flows:
        study: long_run_risks
        name: cash_flows
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: cash_flows, volatility_sd: unconditional}
        priors:
          mu_c: {dist: normal, q05: -0.006, q95: 0.006}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {dist: normal, q05: -0.007, q95: 0.006}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 240
          draws: 1600
          options: {annealing: 60, known_modes: null, max_depth: 5, starts: 2, target_accept: 0.8,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      cash_flows_post_1959:
        study: long_run_risks
        name: cash_flows_post_1959
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: cash_flows, volatility_sd: unconditional}
        priors:
          mu_c: {dist: normal, q05: -0.006, q95: 0.006}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {dist: normal, q05: -0.007, q95: 0.006}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 240
          draws: 1600
          options: {annealing: 60, known_modes: null, max_depth: 5, starts: 2, target_accept: 0.8,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      cash_flows_published:
        study: long_run_risks
        name: cash_flows_published
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: cash_flows, volatility_sd: unconditional}
        priors:
          mu_c: {fixed: 0.0016}
          rho: {fixed: 0.97}
          phi_x: {fixed: 0.2}
          sigma_bar: {fixed: 0.0024}
          rho_hc: {fixed: 0.995}
          sigma_hc: {fixed: 0.39}
          rho_hx: {fixed: 0.992}
          sigma_hx: {fixed: 0.43}
          mu_d: {fixed: 0.0006}
          phi: {fixed: 2.11}
          pi: {fixed: 0.03}
          phi_d: {fixed: 5.3}
          rho_hd: {fixed: 0.89}
          sigma_hd: {fixed: 0.53}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 160
          draws: 800
          options: {annealing: 100, known_modes: null, max_depth: 4, starts: 1, target_accept: 0.9,
            thin: 1}
        series: {}
        published: cash_flows
        paper_data: true
      generalized:
        study: long_run_risks
        name: generalized
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      generalized_high_ies:
        study: long_run_risks
        name: generalized_high_ies
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, lower: 1, scale: 0.66917, shape: 2.2573}
          gamma: {dist: gamma, scale: 1.9829, shape: 4.0267, upper: 10}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      generalized_low_ies:
        study: long_run_risks
        name: generalized_low_ies
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, scale: 0.66917, shape: 2.2573, upper: 1}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      generalized_published:
        study: long_run_risks
        name: generalized_published
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {fixed: 0.9992}
          psi: {fixed: 1.36}
          gamma: {fixed: 9.97}
          rho_lambda: {fixed: 0.936}
          sigma_lambda: {fixed: 0.0004}
          mu_c: {fixed: 0.0016}
          rho: {fixed: 0.992}
          phi_x: {fixed: 0.02}
          sigma_bar: {fixed: 0.004}
          rho_hc: {fixed: 0.946}
          sigma_hc: {fixed: 0.84}
          rho_hx: {fixed: 0.992}
          sigma_hx: {fixed: 0.57}
          mu_d: {fixed: 0.001}
          phi: {fixed: 3.11}
          pi: {fixed: 1.19}
          phi_d: {fixed: 6.3}
          rho_hd: {fixed: 0.949}
          sigma_hd: {fixed: 0.57}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 160
          draws: 800
          options: {annealing: 100, known_modes: null, max_depth: 4, starts: 1, target_accept: 0.9,
            thin: 1}
        series: {}
        published: generalized
        paper_data: true
      sensitivity_bounds_doubled:
        study: long_run_risks
        name: sensitivity_bounds_doubled
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 20, max_rate_error: 0.5,
          release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      sensitivity_fixed_preferences:
        study: long_run_risks
        name: sensitivity_fixed_preferences
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {fixed: 0.9992}
          psi: {fixed: 1.36}
          gamma: {fixed: 9.97}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      sensitivity_goyal:
        study: long_run_risks
        name: sensitivity_goyal
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series:
          dividend_growth: {file: data/panels/experiments/sp500.csv, units: decimal}
          market_return: {file: data/panels/experiments/sp500.csv, units: decimal}
        published: null
        paper_data: false
      sensitivity_no_bounds:
        study: long_run_risks
        name: sensitivity_no_bounds
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: null,
          max_rate_error: null, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 600
          draws: 16000
          options: {annealing: 900, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      sensitivity_no_rate:
        study: long_run_risks
        name: sensitivity_no_rate
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series:
          real_rate: {}
        published: null
        paper_data: false
      sensitivity_post_1959:
        study: long_run_risks
        name: sensitivity_post_1959
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      sensitivity_prior_on_sd:
        study: long_run_risks
        name: sensitivity_prior_on_sd
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: generalized, volatility_sd: unconditional}
        priors:
          delta: {dist: beta, q05: 0.9951, q95: 0.9999}
          psi: {dist: gamma, q05: 0.31, q95: 3.45}
          gamma: {dist: gamma, q05: 2.74, q95: 15.45}
          rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_lambda: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
          sigma_bar: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma, q05: 0.22, q95: 1.03}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma, q05: 0.22, q95: 1.03}
          mu_d: {fixed: 0.001}
          phi: {dist: normal, q05: -13.07, q95: 13.4}
          pi: {dist: normal, q05: -1.68, q95: 1.63}
          phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma, q05: 0.22, q95: 1.03}
          sigma_eps: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
        sampler:
          method: nuts
          chains: 4
          warmup: 400
          draws: 6400
          options: {annealing: 240, known_modes: null, max_depth: 5, starts: 16, target_accept: 0.85,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      slides:
        study: long_run_risks
        name: slides
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: benchmark, volatility_sd: innovation}
        priors:
          delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
          psi: {dist: gamma, mean: 1, sd: 0.5}
          gamma: {dist: gamma, mean: 8, sd: 1}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
          sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
          phi: {dist: gamma, mean: 4, sd: 1}
          pi: {fixed: 0}
          phi_d: {dist: gamma, mean: 4, sd: 1}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_eps_annual: {fixed: 0}
          sigma_rf: {fixed: 0.0024}
        sampler:
          method: nuts
          chains: 4
          warmup: 500
          draws: 2400
          options:
            annealing: 600
            known_modes:
            - {delta: 0.99958, gamma: 7.26, mu_d: 0.00143, phi: 1.5, phi_d: 3.95,
              phi_x: 0.0533, psi: 1.074, rho: 0.991, rho_hc: 0.99896, rho_hd: 0.919,
              rho_hx: 0.99967, sigma_bar: 0.00306, sigma_eps: 0.00114, sigma_hc: 0.0365,
              sigma_hd: 0.218, sigma_hx: 0.015}
            max_depth: 5
            starts: 6
            target_accept: 0.9
            thin: 1
        series: {}
        published: null
        paper_data: true
      slides_cash_flows_annual:
        study: long_run_risks
        name: slides_cash_flows_annual
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: cash_flows, volatility_sd: innovation}
        priors:
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
          sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
          phi: {dist: gamma, mean: 4, sd: 1}
          pi: {fixed: 0}
          phi_d: {dist: gamma, mean: 4, sd: 1}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sampler:
          method: nuts
          chains: 4
          warmup: 240
          draws: 1600
          options: {annealing: 60, known_modes: null, max_depth: 5, starts: 2, target_accept: 0.8,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      slides_cash_flows_quarterly:
        study: long_run_risks
        name: slides_cash_flows_quarterly
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: quarterly, variant: cash_flows, volatility_sd: innovation}
        priors:
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
          sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
          phi: {dist: gamma, mean: 4, sd: 1}
          pi: {fixed: 0}
          phi_d: {dist: gamma, mean: 4, sd: 1}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sampler:
          method: nuts
          chains: 4
          warmup: 240
          draws: 1600
          options: {annealing: 60, known_modes: null, max_depth: 5, starts: 2, target_accept: 0.8,
            thin: 1}
        series: {}
        published: null
        paper_data: true
      slides_no_errors:
        study: long_run_risks
        name: slides_no_errors
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: cash_flows, volatility_sd: innovation}
        priors:
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
          sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
          phi: {dist: gamma, mean: 4, sd: 1}
          pi: {fixed: 0}
          phi_d: {dist: gamma, mean: 4, sd: 1}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          sigma_eps: {fixed: 0}
          sigma_eps_annual: {fixed: 0}
        sampler: null
        series: {}
        published: null
        paper_data: true
      slides_published:
        study: long_run_risks
        name: slides_published
        sample: {start: 1929-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: benchmark, volatility_sd: innovation}
        priors:
          delta: {fixed: 0.9989}
          psi: {fixed: 1.6689}
          gamma: {fixed: 6.4568}
          mu_c: {fixed: 0.0016}
          rho: {fixed: 0.9904}
          phi_x: {fixed: 0.0645}
          sigma_bar: {fixed: 0.0036}
          rho_hc: {fixed: 0.9981}
          sigma_hc: {fixed: 0.0406}
          rho_hx: {fixed: 0.982}
          sigma_hx: {fixed: 0.0144}
          mu_d: {fixed: 0.0031}
          phi: {fixed: 4.6788}
          pi: {fixed: 0.0}
          phi_d: {fixed: 4.0844}
          rho_hd: {fixed: 0.995}
          sigma_hd: {fixed: 0.0213}
          sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_eps_annual: {fixed: 0.0}
          sigma_rf: {fixed: 0.0024}
        sampler:
          method: nuts
          chains: 4
          warmup: 160
          draws: 800
          options:
            annealing: 100
            known_modes: []
            max_depth: 4
            starts: 1
            target_accept: 0.9
            thin: 1
        series: {}
        published: slides
        paper_data: true
      slides_returns_annual:
        study: long_run_risks
        name: slides_returns_annual
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: annual, variant: benchmark, volatility_sd: innovation}
        priors:
          delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
          psi: {dist: gamma, mean: 1, sd: 0.5}
          gamma: {dist: gamma, mean: 8, sd: 1}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
          sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
          phi: {dist: gamma, mean: 4, sd: 1}
          pi: {fixed: 0}
          phi_d: {dist: gamma, mean: 4, sd: 1}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_rf: {fixed: 0.0024}
        sampler:
          method: nuts
          chains: 4
          warmup: 500
          draws: 20000
          options:
            annealing: 300
            known_modes:
            - {delta: 0.99955, gamma: 8.39, mu_d: 0.00115, phi: 2.02, phi_d: 4.1,
              phi_x: 0.0289, psi: 1.125, rho: 0.9942, rho_hc: 0.9955, rho_hd: 0.946,
              rho_hx: 0.99966, sigma_bar: 0.00255, sigma_eps: 0.00104, sigma_hc: 0.0374,
              sigma_hd: 0.138, sigma_hx: 0.0142}
            max_depth: 5
            starts: 6
            target_accept: 0.99
            thin: 1
        series: {}
        published: null
        paper_data: true
      slides_returns_quarterly:
        study: long_run_risks
        name: slides_returns_quarterly
        sample: {start: 1959-01, end: 2011-12}
        model: {dividends: monthly, early_quarters: false, max_market_error: 10.0,
          max_rate_error: 0.25, release: quarterly, variant: benchmark, volatility_sd: innovation}
        priors:
          delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
          psi: {dist: gamma, mean: 1, sd: 0.5}
          gamma: {dist: gamma, mean: 8, sd: 1}
          mu_c: {fixed: 0.0016}
          rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
          sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
          rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
          phi: {dist: gamma, mean: 4, sd: 1}
          pi: {fixed: 0}
          phi_d: {dist: gamma, mean: 4, sd: 1}
          rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
          sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
          sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
          sigma_rf: {fixed: 0.0024}
        sampler:
          method: nuts
          chains: 4
          warmup: 500
          draws: 20000
          options:
            annealing: 300
            known_modes:
            - {delta: 0.99955, gamma: 8.39, mu_d: 0.00115, phi: 2.02, phi_d: 4.1,
              phi_x: 0.0289, psi: 1.125, rho: 0.9942, rho_hc: 0.9955, rho_hd: 0.946,
              rho_hx: 0.99966, sigma_bar: 0.00255, sigma_eps: 0.00104, sigma_hc: 0.0374,
              sigma_hd: 0.138, sigma_hx: 0.0142}
            max_depth: 5
            starts: 6
            target_accept: 0.99
            thin: 1
        series: {}
        published: null
        paper_data: true
    settings:
      constant_volatility: {chains: 4, draws: 700, starts: 8, warmup: 300}
      likelihood_gap: {particles: 16384, runs: 8}
      paper_sampler: {particles: 1024, proposals: 1000}
      particle_check:
        particles: [256, 1024, 4096, 16384]
        runs: 16
      predictive: {rounding_points: 24, rounding_samples: 300, samples: 4000}
      prior_draws: 500
      recovery:
        late_share: 0.25
        measurement_errors: {sigma_eps: 0.00135, sigma_rf: 0.0002}
        sampler: {annealing: 120, draws: 4800, starts: 16, warmup: 800}
        samples: 1
  slow_consumption:
    sample: {start: 1961Q3, end: 2017Q2}
    specs:
      one_factor:
        study: slow_consumption
        name: one_factor
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: false, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: false, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {fixed: 10000}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 3}
        series: {}
        published: null
        paper_data: true
      one_factor_50_lags:
        study: slow_consumption
        name: one_factor_50_lags
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: false, factors: 1,
          feedback: false, full_covariance: false, lags: 50, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: false, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {fixed: 10000}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 3}
        series: {}
        published: null
        paper_data: true
      priced_variance:
        study: slow_consumption
        name: priced_variance
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: true, factor_volatility: true, factors: 1,
          feedback: true, full_covariance: true, lags: 14, priced_factor_variance: true,
          priced_market_variance: true, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
          volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
          variance_price: {dist: normal, mean: 0, sd: 0.25}
          leverage: {dist: uniform, lower: -1, upper: 1}
          log_variance_sd: {dist: gamma, mean: 1, sd: 0.5}
          portfolio_variance: {dist: inverse_gamma, scale: 0.03, shape: 4}
          covariance_degrees: {fixed: 2}
          covariance_scale: {dist: gamma, mean: 1, sd: 1}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 4}
        series: {}
        published: null
        paper_data: true
      sv_1:
        study: slow_consumption
        name: sv_1
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: true, factor_volatility: true, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
          volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 8}
        series: {}
        published: null
        paper_data: true
      sv_2:
        study: slow_consumption
        name: sv_2
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: true, factor_volatility: true, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: true, shared_volatility: true}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
          volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 8}
        series: {}
        published: null
        paper_data: true
      sv_3:
        study: slow_consumption
        name: sv_3
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: true, factor_volatility: false, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
          volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 8}
        series: {}
        published: null
        paper_data: true
      sv_4:
        study: slow_consumption
        name: sv_4
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: true, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 5}
        series: {}
        published: null
        paper_data: true
      sv_5:
        study: slow_consumption
        name: sv_5
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: false, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 5}
        series: {}
        published: null
        paper_data: true
      sv_6:
        study: slow_consumption
        name: sv_6
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: true, factor_volatility: true, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: true,
          priced_market_variance: false, return_volatility: true, shared_volatility: true}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
          volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 8}
        series: {}
        published: null
        paper_data: true
      sv_7:
        study: slow_consumption
        name: sv_7
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: false, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: true, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 5}
        series: {}
        published: null
        paper_data: true
      sv_8:
        study: slow_consumption
        name: sv_8
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: true, factor_volatility: true, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: true,
          priced_market_variance: true, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
          volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 8}
        series: {}
        published: null
        paper_data: true
      sv_9:
        study: slow_consumption
        name: sv_9
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: true, factors: 1,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: true,
          priced_market_variance: true, return_volatility: true, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
          volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
          log_variance_level: {dist: normal, mean: 0, sd: 10}
          volatility_persistence: {dist: uniform, lower: 0, upper: 1}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 5}
        series: {}
        published: null
        paper_data: true
      two_factor:
        study: slow_consumption
        name: two_factor
        sample: {start: 1961Q3, end: 2017Q2}
        model: {consumption_volatility: false, factor_volatility: false, factors: 2,
          feedback: false, full_covariance: false, lags: 14, priced_factor_variance: false,
          priced_market_variance: false, return_volatility: false, shared_volatility: false}
        priors:
          coefficient_variance: {fixed: 10000}
          loading_variance: {fixed: 10000}
          error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
        sampler:
          method: gibbs
          chains: 4
          warmup: 100
          draws: 1000
          options: {thin: 3}
        series: {}
        published: null
        paper_data: true
    settings:
      arima: {samples: 1000}
      euler: {experiments: true}
      monte_carlo: {samples: 1000}
      price_power: {samples: 50, sweeps: 160}
      proper_sampler: {chains: 4, draws: 250, thin: 3, warmup: 200}
      resampling: {samples: 400}
      shuffle: {samples: 199}
      structural_var: {draws: 5000}
