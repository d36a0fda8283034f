# US data for Herbst and Schorfheide's (2016) sample, from FRED. data.csv holds what this builds.
# They use the CPI and the population over 16; this uses the GDP deflator and the whole population.
sample: {start: 1983Q1, end: 2002Q4}
series:
  # Real GDP a head (Bureau of Economic Analysis), growth in percent a quarter.
  ygr: {fred: GDPC1, per: {fred: POPTHM, aggregate: mean}, transform: log_growth, scale: 100}
  # The GDP deflator (Bureau of Economic Analysis), growth in percent a year.
  infl: {fred: GDPDEF, transform: log_growth, scale: 400}
  # The federal funds rate (Federal Reserve Board), the quarter's mean in percent a year.
  int: {fred: FEDFUNDS, aggregate: mean}
