# What each paper is shipped with. `python -m macrofin.config.record` writes this file.
dsge_volatility:
  code: {model.py: 5edc5528ead0564b, parameters.py: 6844934d02a626d9}
  priors:
    chi: {dist: gamma, mean: 1.5, sd: 0.5}
    gamma_q: {dist: gamma, mean: 0.4, sd: 0.1}
    leverage: {dist: gamma, mean: 1.5, sd: 0.1}
    mean_return: {dist: normal, mean: 0.0, sd: 5.0}
    phi: {dist: gamma, mean: 6.0, sd: 2.0}
    psi: {dist: gamma, mean: 2.0, sd: 0.3}
    r_q: {dist: gamma, mean: 0.3, sd: 0.1}
    rho_invest: {dist: beta, mean: 0.8, sd: 0.05}
    rho_pref: {dist: beta, mean: 0.8, sd: 0.05}
    rho_sigma: {dist: beta, mean: 0.8, sd: 0.05}
    rho_tech: {dist: beta, mean: 0.2, sd: 0.1}
    scale_invest: {dist: gamma, mean: 1.0, sd: 0.5}
    scale_pref: {dist: gamma, mean: 1.0, sd: 0.5}
    sigma: {dist: inverse_gamma_sd, nu: 4.0, s: 0.4}
    vol_of_vol: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
  model: {measurement_error: 0.2, panel: rebuilt, real_rate: observed, variant: as_printed}
  specs:
    as_run:
      model: {variant: as_run}
    as_printed: {}
    without_real_rate:
      priors:
        psi: {fixed: 1.79}
      model: {real_rate: omitted, variant: as_run}
    reduced_form:
      priors:
        sigma: {dist: inverse_gamma_sd, nu: 4.0, s: 6.0}
        vol_of_vol: {dist: inverse_gamma_sd, nu: 4.0, s: 12.0}
      model: {variant: reduced_form}
    separate_volatilities:
      priors:
        rho_sigma_pref: {dist: beta, mean: 0.8, sd: 0.05}
        vol_of_vol_pref: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
        rho_sigma_invest: {dist: beta, mean: 0.8, sd: 0.05}
        vol_of_vol_invest: {dist: inverse_gamma_sd, nu: 4.0, s: 0.05}
      model: {variant: separate_volatilities}
    published:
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
habit_bonds:
  code: {model.py: 7b0b9556f8266a52, parameters.py: 0de5f3b253d1866c}
  priors: {}
  model: {switch_probability: 0.0}
  specs:
    data: {}
    period_1:
      priors:
        corr_target: {fixed: 0.0}
      model: {switch_probability: 0.01}
    period_2:
      priors:
        gamma_x: {fixed: 0.28}
        gamma_pi: {fixed: 1.61}
        rho_i: {fixed: 0.64}
        corr_target: {fixed: 0.0}
      model: {switch_probability: 0.01}
    period_3:
      priors:
        gamma_x: {fixed: 0.84}
        gamma_pi: {fixed: 1.6}
        rho_i: {fixed: 0.82}
        corr_target: {fixed: 0.0}
      model: {switch_probability: 0.01}
    baseline:
      priors:
        gamma_x: {fixed: 0.28}
        gamma_pi: {fixed: 1.61}
        rho_i: {fixed: 0.64}
        sigma_pc: {fixed: 0.49}
        sigma_mp: {fixed: 1.6}
        sigma_target: {fixed: 0.13}
        corr_target: {fixed: 0.0}
    before_1987:
      priors:
        gamma_x: {fixed: 0.23}
        gamma_pi: {fixed: 1.91}
        rho_i: {fixed: 0.54}
        sigma_pc: {fixed: 0.64}
        sigma_mp: {fixed: 2.34}
        sigma_target: {fixed: 0.05}
        corr_target: {fixed: 0.0}
    after_1987:
      priors:
        gamma_x: {fixed: 0.84}
        gamma_pi: {fixed: 1.6}
        rho_i: {fixed: 0.82}
        sigma_pc: {fixed: 0.34}
        sigma_mp: {fixed: 0.52}
        sigma_target: {fixed: 0.17}
        corr_target: {fixed: 0.0}
    correlated_1:
      priors:
        gamma_x: {fixed: 0.48}
        gamma_pi: {fixed: 0.75}
        rho_i: {fixed: 0.53}
        sigma_pc: {fixed: 0.68}
        sigma_mp: {fixed: 0.77}
        sigma_target: {fixed: 0.22}
        corr_target: {fixed: -0.8}
    correlated_2:
      priors:
        gamma_x: {fixed: 0.11}
        gamma_pi: {fixed: 1.21}
        rho_i: {fixed: 0.9}
        sigma_pc: {fixed: 0.09}
        sigma_mp: {fixed: 1.82}
        sigma_target: {fixed: 0.27}
        corr_target: {fixed: -0.88}
    correlated_3:
      priors:
        gamma_x: {fixed: 0.72}
        gamma_pi: {fixed: 1.43}
        rho_i: {fixed: 0.77}
        sigma_pc: {fixed: 0.29}
        sigma_mp: {fixed: 0.66}
        sigma_target: {fixed: 0.27}
        corr_target: {fixed: -0.12}
long_run_risks:
  code: {model.py: ae3f5ca54faedb6c, parameters.py: 6c44b3f9adeaddfb}
  priors:
    delta: {dist: beta, q05: 0.9951, q95: 0.9999}
    gamma: {dist: gamma, q05: 2.74, q95: 15.45}
    mu_c: {dist: normal, q05: -0.006, q95: 0.006}
    mu_d: {dist: normal, q05: -0.007, q95: 0.006}
    phi: {dist: normal, q05: -13.07, q95: 13.4}
    phi_d: {dist: gamma, q05: 0.22, q95: 11.9}
    phi_x: {dist: gamma, mean: 0.037, sd: 0.037}
    pi: {dist: normal, q05: -1.68, q95: 1.63}
    psi: {dist: gamma, q05: 0.31, q95: 3.45}
    rho: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
    rho_hc: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
    rho_hd: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
    rho_hx: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
    rho_lambda: {dist: truncated_normal, lower: -1, mean: 0.9, sd: 0.5, upper: 1}
    sigma_bar: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
    sigma_eps: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
    sigma_eps_annual: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
    sigma_hc: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
    sigma_hd: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
    sigma_hx: {dist: inverse_gamma_sd, q05: 0.22, q95: 1.03}
    sigma_lambda: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
    sigma_rf: {dist: inverse_gamma_sd, q05: 0.001, q95: 0.006}
  model: {dividends: monthly, early_quarters: false, max_market_error: 10.0, max_rate_error: 0.25, release: annual,
    variant: generalized, volatility_sd: unconditional}
  specs:
    cash_flows:
      model: {variant: cash_flows}
    cash_flows_post_1959:
      model: {variant: cash_flows}
    generalized:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
    annual_dividends:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
      model: {dividends: annual}
    benchmark:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
      model: {variant: benchmark}
    generalized_low_ies:
      priors:
        psi: {dist: gamma, scale: 0.66917, shape: 2.2573, upper: 1}
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
    generalized_high_ies:
      priors:
        psi: {dist: gamma, lower: 1, scale: 0.66917, shape: 2.2573}
        gamma: {dist: gamma, scale: 1.9829, shape: 4.0267, upper: 10}
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
    cash_flows_published:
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
      model: {variant: cash_flows}
    generalized_published:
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
        sigma_eps_annual: {fixed: 0}
    benchmark_published:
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
        sigma_eps_annual: {fixed: 0}
      model: {variant: benchmark}
    slides_cash_flows_annual:
      priors:
        mu_c: {fixed: 0.0016}
        phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
        sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
        sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
        phi: {dist: gamma, mean: 4, sd: 1}
        pi: {fixed: 0}
        phi_d: {dist: gamma, mean: 4, sd: 1}
        sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
      model: {variant: cash_flows, volatility_sd: innovation}
    slides_no_errors:
      priors:
        mu_c: {fixed: 0.0016}
        phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
        sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
        sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
        phi: {dist: gamma, mean: 4, sd: 1}
        pi: {fixed: 0}
        phi_d: {dist: gamma, mean: 4, sd: 1}
        sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_eps: {fixed: 0}
        sigma_eps_annual: {fixed: 0}
      model: {variant: cash_flows, volatility_sd: innovation}
    slides_cash_flows_quarterly:
      priors:
        mu_c: {fixed: 0.0016}
        phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
        sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
        sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
        phi: {dist: gamma, mean: 4, sd: 1}
        pi: {fixed: 0}
        phi_d: {dist: gamma, mean: 4, sd: 1}
        sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
      model: {release: quarterly, variant: cash_flows, volatility_sd: innovation}
    slides_returns_quarterly:
      priors:
        delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
        psi: {dist: gamma, mean: 1, sd: 0.5}
        gamma: {dist: gamma, mean: 8, sd: 1}
        mu_c: {fixed: 0.0016}
        phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
        sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
        sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
        phi: {dist: gamma, mean: 4, sd: 1}
        pi: {fixed: 0}
        phi_d: {dist: gamma, mean: 4, sd: 1}
        sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_rf: {fixed: 0.0024}
      model: {release: quarterly, variant: benchmark, volatility_sd: innovation}
    slides_returns_annual:
      priors:
        delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
        psi: {dist: gamma, mean: 1, sd: 0.5}
        gamma: {dist: gamma, mean: 8, sd: 1}
        mu_c: {fixed: 0.0016}
        phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
        sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
        sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
        phi: {dist: gamma, mean: 4, sd: 1}
        pi: {fixed: 0}
        phi_d: {dist: gamma, mean: 4, sd: 1}
        sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_eps_annual: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_rf: {fixed: 0.0024}
      model: {variant: benchmark, volatility_sd: innovation}
    slides:
      priors:
        delta: {dist: gamma, mean: 0.9994, sd: 0.0001}
        psi: {dist: gamma, mean: 1, sd: 0.5}
        gamma: {dist: gamma, mean: 8, sd: 1}
        mu_c: {fixed: 0.0016}
        phi_x: {dist: gamma, mean: 0.03, sd: 0.05}
        sigma_bar: {dist: inverse_gamma_sd, mean: 0.003, sd: 1}
        sigma_hc: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_hx: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        mu_d: {dist: normal, mean: 0.0015, sd: 0.0005}
        phi: {dist: gamma, mean: 4, sd: 1}
        pi: {fixed: 0}
        phi_d: {dist: gamma, mean: 4, sd: 1}
        sigma_hd: {dist: inverse_gamma_sd, mean: 0.03, sd: 0.01}
        sigma_eps: {dist: inverse_gamma_sd, mean: 0.001, sd: 0.1}
        sigma_eps_annual: {fixed: 0}
        sigma_rf: {fixed: 0.0024}
      model: {variant: benchmark, volatility_sd: innovation}
    slides_published:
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
      model: {variant: benchmark, volatility_sd: innovation}
    sensitivity_no_bounds:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
      model: {max_market_error: null, max_rate_error: null}
    sensitivity_bounds_doubled:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
      model: {max_market_error: 20, max_rate_error: 0.5}
    sensitivity_prior_on_sd:
      priors:
        sigma_lambda: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
        mu_c: {fixed: 0.0016}
        sigma_bar: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
        sigma_hc: {dist: inverse_gamma, q05: 0.22, q95: 1.03}
        sigma_hx: {dist: inverse_gamma, q05: 0.22, q95: 1.03}
        mu_d: {fixed: 0.001}
        sigma_hd: {dist: inverse_gamma, q05: 0.22, q95: 1.03}
        sigma_eps: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
        sigma_eps_annual: {fixed: 0}
        sigma_rf: {dist: inverse_gamma, q05: 0.001, q95: 0.006}
    sensitivity_post_1959:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
    sensitivity_no_rate:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
    sensitivity_goyal:
      priors:
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
    sensitivity_fixed_preferences:
      priors:
        delta: {fixed: 0.9992}
        psi: {fixed: 1.36}
        gamma: {fixed: 9.97}
        mu_c: {fixed: 0.0016}
        mu_d: {fixed: 0.001}
        sigma_eps_annual: {fixed: 0}
slow_consumption:
  code: {model.py: 0982925a2c15933b, parameters.py: 9013d804f7dbf940}
  priors:
    coefficient_variance: {fixed: 10000}
    covariance_degrees: {fixed: 2}
    covariance_scale: {dist: gamma, mean: 1, sd: 1}
    error_variance: {dist: inverse_gamma, scale: 1.0e-06, shape: 0.001}
    leverage: {dist: uniform, lower: -1, upper: 1}
    loading_variance: {fixed: 10000}
    log_variance_level: {dist: normal, mean: 0, sd: 10}
    log_variance_sd: {dist: gamma, mean: 1, sd: 0.5}
    portfolio_variance: {dist: inverse_gamma, scale: 0.03, shape: 4}
    variance_price: {dist: normal, mean: 0, sd: 0.25}
    volatility_innovation_variance: {dist: inverse_gamma, scale: 0.025, shape: 2.5}
    volatility_loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
    volatility_persistence: {dist: uniform, lower: 0, upper: 1}
  model: {consumption_volatility: false, factor_volatility: false, factors: 1, feedback: false, full_covariance: false,
    lags: 14, priced_factor_variance: false, priced_market_variance: false, return_volatility: false,
    shared_volatility: false}
  specs:
    one_factor: {}
    two_factor:
      model: {factors: 2}
    one_factor_50_lags:
      model: {lags: 50}
    sv_1:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {consumption_volatility: true, factor_volatility: true, return_volatility: true}
    sv_2:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {consumption_volatility: true, factor_volatility: true, return_volatility: true, shared_volatility: true}
    sv_3:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {consumption_volatility: true, return_volatility: true}
    sv_4:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {factor_volatility: true, return_volatility: true}
    sv_5:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {return_volatility: true}
    sv_6:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {consumption_volatility: true, factor_volatility: true, priced_factor_variance: true, return_volatility: true,
        shared_volatility: true}
    sv_7:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {priced_market_variance: true, return_volatility: true}
    sv_8:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {consumption_volatility: true, factor_volatility: true, priced_factor_variance: true, priced_market_variance: true,
        return_volatility: true}
    sv_9:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {factor_volatility: true, priced_factor_variance: true, priced_market_variance: true, return_volatility: true}
    priced_variance:
      priors:
        loading_variance: {dist: inverse_gamma, scale: 0.5, shape: 1}
      model: {consumption_volatility: true, factor_volatility: true, feedback: true, full_covariance: true,
        priced_factor_variance: true, priced_market_variance: true, return_volatility: true}
