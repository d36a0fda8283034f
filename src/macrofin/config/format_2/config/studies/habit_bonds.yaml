# Campbell, Pflueger and Viceira (2015), appendix. See docs/studies/habit_bonds.md.

# The paper starts in 1960Q2. Lags and three-year returns need the twelve quarters before it.
sample: {start: 1957Q2, end: 2011Q4}

# No spec has a sampler. `data` is the panel behind every empirical number: change its sample or
# series here. Each other spec is a calibration, whose sample selects its empirical column. What a
# published column leaves blank is recovered. To add a calibration:
#
#   hawk: {extends: baseline, priors: {gamma_pi: {fixed: 2.5}}}
specs:
  data: {}

  # Table A.1
  period_1:
    published: period_1
    sample: {start: 1960Q2, end: 1977Q1}
    model: {switch_probability: 0.01}
  period_2:
    published: period_2
    sample: {start: 1977Q2, end: 2000Q4}
    model: {switch_probability: 0.01}
  period_3:
    published: period_3
    sample: {start: 2001Q1, end: 2011Q4}
    model: {switch_probability: 0.01}

  # Tables A.2 and A.3
  baseline: {published: baseline, sample: {start: 1977Q2, end: 2000Q4}}
  before_1987: {published: before_1987, sample: {start: 1977Q2, end: 1987Q2}}
  after_1987: {published: after_1987, sample: {start: 1987Q3, end: 2000Q4}}

  # Tables A.4 and A.5, whose printed headers are those of Table A.3 by mistake
  correlated_1: {published: correlated_1, sample: {start: 1960Q2, end: 1977Q1}}
  correlated_2: {published: correlated_2, sample: {start: 1977Q2, end: 2000Q4}}
  correlated_3: {published: correlated_3, sample: {start: 2001Q1, end: 2011Q4}}

settings:
  simulation: {samples: 20, quarters: 10000}   # the paper averages 5 samples of 10000
  recovery: {samples: 8, quarters: 10000}
  grids:
    paper:       # Section A.2.4, which does not describe the surplus axis. All tables use this grid.
      {macro_points: 2, macro_width: 2.0, surplus_points: 400, lowest_surplus: -300.0,
       quadrature: legendre, first_nodes: 40, second_nodes: 10}
    converged:
      {macro_points: 5, macro_width: 3.0, surplus_points: 500, lowest_surplus: -300.0,
       quadrature: hermite, first_nodes: 16, second_nodes: 3}
    finer:       # a check on `converged`, for the baseline only
      {macro_points: 8, macro_width: 4.0, surplus_points: 1000, lowest_surplus: -600.0,
       quadrature: hermite, first_nodes: 24, second_nodes: 5}

presets:
  quick:
    settings:
      simulation: {samples: 5}
      recovery: {samples: 2}
      grids:
        paper: {surplus_points: 150}
        converged: {macro_points: 3, surplus_points: 200}
        finer: {macro_points: 5, surplus_points: 300}
  smoke:
    settings:
      simulation: {samples: 2, quarters: 1000}
      recovery: {samples: 2, quarters: 1000}
      grids:
        paper: {surplus_points: 30}
        converged: {macro_points: 2, surplus_points: 30}
        finer: {macro_points: 3, surplus_points: 30}
