sample: {start: 1961Q3, end: 2017Q2}

specs:
  one_factor:
    model: {lags: 14}
    # A draw, in the warm-up too, is `thin` sweeps.
    sampler: {method: gibbs, chains: 4, warmup: 100, draws: 1000, thin: 3}
    resources: {minutes: 0.06, mem_mb: 1000}
  two_factor:
    extends: one_factor
    model: {factors: 2}
  one_factor_50_lags:
    extends: one_factor
    model: {lags: 50}

  # Table 5's models I to IX.
  sv_1:
    extends: one_factor
    model: {consumption_volatility: true, factor_volatility: true, return_volatility: true}
    # With a flat prior the loadings grow, and h_f sinks, without end.
    priors: {loading_variance: {dist: inverse_gamma, shape: 1, scale: 0.5}}
    sampler: {thin: 8}
    resources: {minutes: 0.2, mem_mb: 1000}
  sv_2: {extends: sv_1, model: {shared_volatility: true}}
  sv_3: {extends: sv_1, model: {factor_volatility: false}}
  sv_4: {extends: sv_1, model: {consumption_volatility: false}, sampler: {thin: 5}}
  sv_5: {extends: sv_4, model: {factor_volatility: false}}
  sv_6: {extends: sv_2, model: {priced_factor_variance: true}}
  sv_7: {extends: sv_5, model: {priced_market_variance: true}}
  sv_8: {extends: sv_1, model: {priced_factor_variance: true, priced_market_variance: true}}
  sv_9: {extends: sv_4, model: {priced_factor_variance: true, priced_market_variance: true}}

  # Our own test of priced variance: a posterior, unlike models VI to IX.
  priced_variance:
    extends: sv_8
    model: {feedback: true, full_covariance: true}
    sampler: {thin: 4}
    resources: {minutes: 0.3, mem_mb: 1000}

settings:
  arima: {samples: 1000}
  euler: {experiments: true}
  monte_carlo: {samples: 1000}
  price_power: {samples: 50, sweeps: 160}
  proper_sampler: {chains: 4, warmup: 200, draws: 250, thin: 3}
  resampling: {samples: 400}
  shuffle: {samples: 199}
  structural_var: {draws: 5000}

presets:
  quick:
    sampler: {chains: 1, warmup: 100, draws: 250, thin: 2}
    settings:
      arima: {samples: 200}
      euler: {experiments: false}
      monte_carlo: {samples: 100}
      price_power: {samples: 10}
      proper_sampler: {chains: 2, warmup: 100, draws: 50, thin: 2}
      resampling: {samples: 60}
      shuffle: {samples: 39}
      structural_var: {draws: 500}
  smoke:
    sampler: {chains: 1, warmup: 10, draws: 20, thin: 1}
    # The tables leave out the specs that have no sampler.
    specs:
      one_factor_50_lags: {sampler: null}
      priced_variance: {sampler: null}
      sv_2: {sampler: null}
      sv_3: {sampler: null}
      sv_4: {sampler: null}
      sv_5: {sampler: null}
      sv_6: {sampler: null}
      sv_7: {sampler: null}
      sv_9: {sampler: null}
    settings:
      arima: {samples: 5}
      euler: {experiments: false}
      monte_carlo: {samples: 3}
      price_power: {samples: 2, sweeps: 10}
      proper_sampler: {chains: 1, warmup: 10, draws: 10, thin: 1}
      resampling: {samples: 10}
      shuffle: {samples: 3}
      structural_var: {draws: 20}
