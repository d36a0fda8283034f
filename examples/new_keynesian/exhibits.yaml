title: A small New Keynesian model
variables: [ygr, infl, int]
labels:
  ygr: Output growth
  infl: Inflation
  int: Policy rate
  e_R: Monetary policy
  e_g: Spending
  e_z: Technology
units:
  ygr: {name: "% a year", scale: 4}
  infl: "% a year"
  int: "% a year"
counterfactuals:
  No policy shocks: {without: e_R, start: 1994Q1}
