title: Bansal and Yaron's long-run risks
variables: [consumption_growth, dividend_growth, excess_return, real_rate, expected_growth]
labels:
  consumption_growth: Consumption growth
  dividend_growth: Dividend growth
  excess_return: Excess return
  real_rate: Real rate
  expected_growth: Expected growth
  market_return: Equity
  wealth_return: Wealth
  e_consumption: Consumption
  e_dividend: Dividends
  e_growth: Long-run growth
  e_variance: Volatility
units:
  consumption_growth: "%"
  dividend_growth: "%"
  excess_return: "%"
  real_rate: {name: "% a year", scale: 12}
  expected_growth: {name: "% a year", scale: 1200}
prices:
  discount_factor: discount_factor
  returns: [market_return, wealth_return]
  periods_per_year: 12
