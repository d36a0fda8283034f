topic: Consumption in asset returns
figure: figure_1
caption: Consumption's response to the shock that moves returns.
specs:
  one_factor: the model with one factor
  one_factor_50_lags: the model with one factor and 50 lags
  two_factor: the model with a second factor for bonds
  priced_variance: the model with one price for each variance
  sv_1: volatility model I
  sv_2: volatility model II
  sv_3: volatility model III
  sv_4: volatility model IV
  sv_5: volatility model V
  sv_6: volatility model VI
  sv_7: volatility model VII
  sv_8: volatility model VIII
  sv_9: volatility model IX
