# A quarterly and a monthly series for a monthly model. data.csv holds what this builds.
sample: {start: 1985-01, end: 2024-12, exclude: [2020Q2, 2020Q3]}
series:
  # Real GDP a head (Bureau of Economic Analysis), growth in percent a quarter. A quarter's GDP is
  # the mean of its months', and `aggregate` tells the model so.
  growth:
    fred: GDPC1
    per: {fred: POPTHM, aggregate: mean}
    transform: log_growth
    scale: 100
    aggregate: mean
  # The stock market's return over the bill (Kenneth French's library), as a log in percent.
  market:
    french: F-F_Research_Data_Factors
    column: Mkt-RF
    units: percent
    transform: log_return
    scale: 100
