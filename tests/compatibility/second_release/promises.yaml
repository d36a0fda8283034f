# What the second release, which still called itself 0.1.0, and its manual offered. Never edit this file.
api:
  config.load.load_spec:
    arguments: [study, name]
    keywords: [preset, root, configfiles]
  config.load.load_study:
    arguments: [study]
    keywords: [preset, root, configfiles]
  config.specs.Spec:
    arguments: [study, name, sample, model, priors, sampler, series, published, paper_data]
    attributes: [fixed, to_dict, from_dict]
  config.specs.Sample:
    arguments: [start, end, exclude]
    attributes: [in_words, to_dict]
  config.specs.Sampler:
    arguments: [method, chains, warmup, draws, options]
  core.errors.MacrofinError: {}
  core.errors.ConfigError: {}
  core.errors.DataError: {}
  core.errors.SolutionError: {}
  data.panels.read_panel:
    arguments: [path]
  data.own.replace.replace_series:
    arguments: [panel, series, from_crsp]
  inference.chains.Chain:
    arguments: [parameters, stats, states, log_marginal_likelihood, modes]
    attributes: [length, groups]
  inference.posterior.read_posterior:
    arguments: [path]
  inference.posterior.Posterior:
    arguments: [parameters, stats, states, diagnostics, spec, seed, data_hash, versions, log_marginal_likelihood,
      modes]
    attributes: [converged, shortfalls, near_bounds, unusable_because, usable, fixed, draws, state_draws, medians]
  inference.reweighting.reweight:
    arguments: [posterior, lines]
  statespace.affine.AffineModel:
    arguments: [equations, variances, euler, observables, measurement_errors]
  statespace.affine.AffineSolution:
    arguments: [variables, shocks, constant, transition, impact, variance_constant, variance_loading]
    attributes: [mean, responses]
  statespace.affine.solve_affine:
    arguments: [model]
  statespace.affine_terms.symbols:
    arguments: [names]
  models.likelihood.log_likelihood:
    arguments: [model, data, parameters]
  models.histories.simulate:
    arguments: [model, parameters, dates, rng]
  pipeline.estimate.estimate:
    arguments: [model, priors, data, out]
    keywords: [cores, seed, preset, sampler]
  models.implications.read_implications:
    arguments: [path]
  studies.long_run_risks.parameters.Parameters:
    keywords: [delta, psi, gamma, rho_lambda, sigma_lambda, mu_c, rho, phi_x, sigma_bar, rho_hc, sigma_hc, rho_hx,
      sigma_hx, mu_d, phi, pi, phi_d, rho_hd, sigma_hd, sigma_eps, sigma_eps_annual, sigma_rf]
    attributes: [volatilities]
  studies.long_run_risks.parameters.parameters_of:
    arguments: [values, model]
  studies.long_run_risks.model.solve:
    arguments: [p, bounds]
  studies.long_run_risks.model.real_rate:
    arguments: [model]
  studies.long_run_risks.model.bond_yields:
    arguments: [model, months]
  studies.long_run_risks.estimate.sample_chain:
    arguments: [spec, panel, rng]
  studies.dsge_volatility.estimate.sample_chain:
    arguments: [spec, panel, rng]
  studies.slow_consumption.estimate.sample_chain:
    arguments: [spec, panel, rng]
  studies.slow_consumption.fit.fit:
    arguments: [growth, returns, model]
    keywords: [rng, bonds, priors, warmup, draws, thin]
  studies.slow_consumption.model.Model:
    arguments: [lags, factors, consumption_volatility, factor_volatility, return_volatility, shared_volatility,
      priced_factor_variance, priced_market_variance, feedback]
    attributes: [priced, volatility_paths]
  config.study.Study:
    arguments: [name, title, citation, frequency, earliest, parameters, switches, samplers, series, tables, figures,
      parameters_used, caveat, stored_values, why_unread, takes_missing, series_needed, market_gives]
    attributes: [needed, always_needed, all_given]
  config.study.OneOf: {}
  report.exhibits.Exhibits:
    arguments: [files, run]
    attributes: [names, table, figure, numbers, claim, explain, trial, status]
  report.tables.Table:
    arguments: [values, labels, formats, notes, at_published, title]
  report.tables.frame:
    arguments: [rows]
  report.tables.quantiles:
    arguments: [draws]
  report.claims.judge:
    keywords: [supported, refuted]
  report.claims.by_posterior:
    arguments: [true_in_draw, enough]
  report.claims.by_prediction:
    arguments: [samples, observed]
  core.arrays.Floats: {}
  inference.priors.PriorSet: {}
  data.consumption.real_consumption: {}
  data.providers.Providers: {}
  config.yaml_files.read_yaml: {}
  compiler.kernels.kernel: {}
modules: [config.load, config.specs, config.study, core.errors, core.files, data.own.replace, data.panels, inference.chains,
  inference.posterior, inference.reweighting, models.histories, models.implications, models.likelihood, pipeline.estimate,
  report.claims, report.exhibits, report.figures, report.shapes, report.tables,
  statespace.affine, statespace.affine_terms, statespace.rational_expectations,
  studies.dsge_volatility.estimate, studies.long_run_risks.estimate, studies.long_run_risks.model, studies.long_run_risks.parameters,
  studies.slow_consumption.estimate, studies.slow_consumption.fit, studies.slow_consumption.model]
flags:
  compare: [--all, --reference]
  estimate: [--cores, --data, --draws, --out, --preset, --priors, --seed, --target-accept, --warmup]
  init: [--upgrade]
  likelihood: [--data, --json, --set]
  reweight: [--configfile, --outdir, --prior, --spec]
  solve: [--json, --set, --spec]
rules: [all, compare_dsge_volatility, compare_habit_bonds, compare_long_run_risks, compare_slow_consumption,
  comparison, comparison_cross_check, comparison_render, convert_long_run_risks_units, data, dsge_volatility,
  dsge_volatility_common_units, dsge_volatility_render_figures, dsge_volatility_render_tables, dsge_volatility_toolbox_sampler,
  estimate, estimate_dsge_volatility_toolbox, estimate_habit_bonds, estimate_long_run_risks_constant_volatility,
  estimate_slow_consumption_euler, estimate_slow_consumption_proper, estimate_slow_consumption_shuffled, habit_bonds,
  habit_bonds_compare_grids, habit_bonds_convert_units, habit_bonds_recover, habit_bonds_render_figures, habit_bonds_render_tables,
  habit_bonds_simulate, habit_bonds_vary_model, job, left_out_specs, left_out_tables, long_run_risks, panels, plot,
  plot_dsge_volatility, plot_habit_bonds, plot_long_run_risks, plot_slow_consumption, plot_slow_consumption_model_free,
  record_config, reference, render_long_run_risks_particles, report, sample_long_run_risks_constant_volatility,
  score_numbers, sensitivity, sensitivity_table, simulate, simulate_comparison, simulate_habit_bonds, simulate_habit_bonds_grids,
  simulate_habit_bonds_variants, simulate_slow_consumption, simulate_slow_consumption_bias, simulate_slow_consumption_orders,
  slow_consumption, slow_consumption_draw, slow_consumption_draw_evidence, slow_consumption_estimate_euler, slow_consumption_select_orders,
  slow_consumption_shuffle, slow_consumption_simulate, slow_consumption_summarise, slow_consumption_tabulate, slow_consumption_tabulate_evidence,
  solve, solve_dsge_volatility, solve_habit_bonds, solve_long_run_risks, solve_slow_consumption, tabulate, tabulate_comparison,
  tabulate_diagnostics, tabulate_dsge_volatility, tabulate_dsge_volatility_posteriors, tabulate_habit_bonds, tabulate_long_run_risks,
  tabulate_long_run_risks_modes, tabulate_long_run_risks_particles, tabulate_long_run_risks_posteriors, tabulate_marginal_likelihoods,
  tabulate_slow_consumption, tabulate_slow_consumption_model_free, tabulate_slow_consumption_posteriors,
  write_report]
files:
  figures/dsge_volatility: [figure_1.png, figure_2.png, figure_3.png, figure_4.png, volatility_without_rate.png]
  results/dsge_volatility/tables: [posterior_as_printed.csv, posterior_as_run.csv, posterior_predictive.csv, posterior_reduced_form.csv,
    posterior_without_real_rate.csv, premium_decomposition.csv, premium_swings.csv, reduced_form.csv, sampler_check.csv,
    table_1.csv, table_2.csv, volatility_drivers.csv]
  figures/habit_bonds: [figure_bond_beta.png, figure_impulse_responses.png]
  results/habit_bonds/tables: [calibrations.csv, clipped_states.csv, data_variants.csv, equilibrium_selection.csv,
    grid_accuracy.csv, model_variants.csv, recovered_parameters.csv, risk_premium_split.csv, table_a1.csv, table_a2.csv,
    table_a3.csv, table_a4.csv, table_a5.csv, table_a6.csv, table_a7.csv, table_a8.csv]
  figures/long_run_risks: [figure_1.png, figure_2.png, figure_3.png, figure_4.png, figure_5.png, figure_6.png, figure_7.png,
    figure_8.png, figure_9.png]
  results/long_run_risks/tables: [constant_volatility.csv, euler_errors.csv, interval_widths.csv, left_out_euler_errors.csv,
    left_out_modes.csv, logged_yield.csv, modes.csv, particle_check.csv, posterior_benchmark.csv, posterior_benchmark_published.csv,
    posterior_cash_flows.csv, posterior_cash_flows_post_1959.csv, posterior_cash_flows_published.csv, posterior_generalized.csv,
    posterior_generalized_published.csv, posterior_slides.csv, posterior_slides_cash_flows_annual.csv, posterior_slides_cash_flows_quarterly.csv,
    posterior_slides_published.csv, posterior_slides_returns_annual.csv, posterior_slides_returns_quarterly.csv,
    rounding_range.csv, sensitivity.csv, slides_arma.csv, slides_measurement_error.csv, slides_posterior.csv, smaller_growth_risk.csv,
    table_1.csv, table_2.csv, table_3.csv, table_3_by_mode.csv, table_4.csv, table_5.csv, text.csv, year_end_sampling.csv]
  figures/slow_consumption: [figure_1.png, figure_2.png, figure_3.png, figure_4.png, figure_5.png, figure_6.png,
    figure_7.png, figure_8.png, figure_9.png, figure_10.png, figure_11.png, figure_12.png, figure_13.png, figure_14.png,
    figure_15.png, figure_16.png, figure_a1.png, figure_a2.png, figure_a3.png, figure_a4.png, figure_a5.png, figure_a6.png,
    figure_a7.png, figure_a8.png, figure_a9.png, figure_a10.png]
  results/slow_consumption/tables: [posterior_one_factor.csv, posterior_one_factor_50_lags.csv, posterior_sv_1.csv,
    posterior_sv_2.csv, posterior_sv_3.csv, posterior_sv_4.csv, posterior_sv_5.csv, posterior_sv_6.csv, posterior_sv_7.csv,
    posterior_sv_8.csv, posterior_sv_9.csv, posterior_two_factor.csv, table_1.csv, table_2.csv, table_3.csv, table_4.csv,
    table_5.csv, table_a1.csv, table_a1_variants.csv, table_a2.csv, table_a3.csv, table_shuffled.csv]
  results: [claims.csv, diagnostics.csv, findings.csv, marginal_likelihoods.csv, report.html, resolved_config.yaml,
    scorecard.csv]
declared:
  dsge_volatility:
    parameters: [psi, phi, chi, r_q, gamma_q, rho_pref, rho_invest, rho_tech, scale_pref, scale_invest, sigma, rho_sigma,
      vol_of_vol, leverage, mean_return]
    switches: [variant, measurement_error, real_rate, panel]
    series: [excess_return, real_rate, consumption_growth, investment_growth, compensation_growth, market, inflation]
    samplers:
      nuts: [target_accept, max_depth, low_rank]
      tailored: [new_block]
  habit_bonds:
    parameters: [g, r_bar, gamma, theta_0, theta_1, theta_2, tau, phi, rho_pi, lambda, delta_eq, gamma_x, gamma_pi,
      rho_i, sigma_pc, sigma_mp, sigma_target, corr_target]
    switches: [switch_probability]
    series: [output_gap, inflation, funds_rate, nominal_yield, equity_return, nominal_bond_return, real_bond_return,
      real_time_gap, market]
    samplers: {}
  long_run_risks:
    parameters: [delta, psi, gamma, rho_lambda, sigma_lambda, mu_c, rho, phi_x, sigma_bar, rho_hc, sigma_hc, rho_hx,
      sigma_hx, mu_d, phi, pi, phi_d, rho_hd, sigma_hd, sigma_eps, sigma_eps_annual, sigma_rf]
    switches: [variant, release, early_quarters, volatility_sd, max_rate_error, max_market_error]
    series: [consumption_growth, consumption_growth_annual, dividend_growth, market_return, real_rate, price_dividend,
      consumption_growth_quarterly, tips_5, tips_10, tips_20, tips_30, market, inflation]
    samplers:
      nuts: [target_accept, max_depth, thin, starts, annealing, known_modes]
      particle_mcmc: [particles]
  slow_consumption:
    parameters: [coefficient_variance, loading_variance, error_variance, volatility_loading_variance, log_variance_level,
      volatility_persistence, volatility_innovation_variance]
    switches: [lags, factors, consumption_volatility, factor_volatility, return_volatility, shared_volatility, priced_factor_variance,
      priced_market_variance, feedback]
    series: [consumption_growth, unfiltered_consumption_growth, bond_6m, bond_1y, bond_2y, bond_3y, bond_4y, bond_5y,
      bond_6y, bond_7y, bond_10y, size1_value1, size1_value2, size1_value3, size1_value4, size1_value5, size2_value1,
      size2_value2, size2_value3, size2_value4, size2_value5, size3_value1, size3_value2, size3_value3, size3_value4,
      size3_value5, size4_value1, size4_value2, size4_value3, size4_value4, size4_value5, size5_value1, size5_value2,
      size5_value3, size5_value4, size5_value5, industry_nondurables, industry_durables, industry_manufacturing,
      industry_energy, industry_chemicals, industry_equipment, industry_telecom, industry_utilities, industry_shops,
      industry_health, industry_finance, industry_other, factor_market, factor_smb, factor_hml, factor_momentum,
      vxo_variance]
    samplers:
      gibbs: [thin]
