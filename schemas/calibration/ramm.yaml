estimation:
  regimes: 2 # published; 1 gives a linear Bayesian VAR with no threshold
  lags: 2 # judgement: p, which the paper does not give
  foreign_lags: 1 # judgement: q
  max_delay: 3 # judgement: d is uniform on 1 to this many months
  min_high_share: 0.08 # judgement: brackets the paper's 13% (US) and 11% (Canada)
  max_high_share: 0.16 # judgement: as above
  tightness: 0.2 # judgement: the customary Minnesota value
  lag_decay: 1 # judgement: the customary Minnesota value
  foreign_tightness: 0.2 # judgement: US variables are shrunk like Canada's own
  level_tightness: 0.005 # judgement: about the precision that the whole sample gives
  regime_tightness: 0.5 # judgement: the high regime has some 50 months for up to 37 regressors
  anchor_tightness: 0.35 # judgement: with regime_tightness, leaves a regime's dynamics about 0.3 of the prior's room
  stress_tightness: 0.05 # judgement: a crisis lifts the index by ten innovations or more
  sign_restrictions: true # judgement: stress cannot raise output or house prices, or lower unemployment
  max_stress_persistence: 0.9 # judgement: in the high regime, a rise in the index halves within seven months
  outlier_limit: 6 # judgement: robust standard deviations of a monthly move
  first_year: 1981 # published
  min_months: 60 # judgement: leaves at least five months in the high regime
  min_coverage: 0.6 # judgement: one variable may not cost more than 40% of the sample
  stale_months: 6 # judgement: twice the publication lag of GDP
  chains: 4 # judgement
  iterations: 125 # judgement: for each chain
  kept: 100 # judgement: draws that responses use
simulation:
  paths: 8192 # judgement: four for each draw
  draws: 2048 # judgement: in a crisis, most sampling error comes from the few worst draws
  plain_share: 0.2 # judgement: draws that every day simulates; 1 simulates all, with no pilot
  suspect_share: 0.2 # judgement: draws with the worst paths in the monthly pilot, simulated too
  tail_share: 0.05 # judgement: the adverse scenario is the mean of this share of paths
  rate_floor: 0 # judgement: the zero bound
  spread_floor: 0.005 # judgement
  unemployment_floor: 0.025 # judgement
  outlier_doubt: 0.8 # judgement: the 90% band then about reaches a full rebound from a lockdown
  outlier_decay: 0.8 # judgement: a month
  impulse: 0.1 # judgement: the rise in the index that responses trace
  # All judgement. They apply to variables outside the VAR: always US house
  # prices and credit, and any other whose series is unusable.
  satellites:
    unemployment: {start: 0.06, stress: 0.035}
    output: {trend: 0.02, stress: -0.03, unemployment: -2}
    prices: {trend: 0.02, unemployment: -0.3}
    short_rate: {start: 0.02, unemployment: -1}
    long_rate: {start: 0.03, unemployment: -0.4}
    spread: {start: 0.02, stress_change: 0.04}
    equity: {trend: 0.05, stress: -0.35, stress_change: -0.5, unemployment: -4}
    house_prices: {trend: 0.035, stress: -0.15, unemployment: -2}
    household_credit: {trend: 0.05, stress: -0.05, unemployment: -1}
    business_credit: {trend: 0.05, stress: -0.05, unemployment: -2.5}
  # For example: [{country: ca, variable: stress, month: 1, values: [0.6, 0.7, 0.7]}]
  judgements: []
market:
  rate_weight: 0.25 # judgement
  equity_weight: 0.02 # judgement: a tenth of a portfolio in shares, the rest in bonds of five years' duration
  long_weights: [0.5, 0.8, 1, 1] # judgement: 2, 5, 10 and 30 years
  spread_betas: [0.6, 0.8, 1, 1.3, 2.3, 3, 5] # judgement: AAA to below B
  vix_per_stress: 60 # judgement
  funding_per_stress: 0.02 # judgement
  repo_per_stress: 0.005 # judgement
