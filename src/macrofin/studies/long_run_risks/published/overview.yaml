topic: Long-run risks
figure: figure_1
caption: The risk-free rate, in the data and the models.
specs:
  cash_flows: the model of cash flows alone
  cash_flows_post_1959: the model of cash flows alone, from 1959
  cash_flows_published: the measurement errors of cash flows, at the paper's estimates
  generalized: the generalized model
  generalized_published: the generalized model's measurement errors, at the paper's estimates
  annual_dividends: the generalized model, with dividends observed once a year
  benchmark: the benchmark model
  benchmark_published: the benchmark model's measurement errors, at the paper's estimates
  slides: the slides' model
  slides_published: the measurement errors of the slides' model, at their estimates
  slides_cash_flows_annual: the slides' model of cash flows, with errors that cancel each year
  slides_cash_flows_quarterly: the slides' model of cash flows, with errors that cancel each quarter
  slides_returns_annual: the slides' model with returns, with errors that cancel each year
  slides_returns_quarterly: the slides' model with returns, with errors that cancel each quarter
