topic: A DSGE model with stochastic volatility
figure: figure_4
caption: The equity premium that the estimated model implies.
# The paper prints one posterior. It is scored against the model that the authors' code runs.
repeats: ["*/as_printed/*"]
specs:
  as_run: the DSGE model, as the authors' code runs it
  as_printed: the DSGE model, as the paper's text states it
  without_real_rate: the DSGE model without the real rate
  reduced_form: the reduced form of the excess return
