years: 1 # judgement: horizon of the distance to default and the default frequencies
spread_years: 5 # published (IMF slides, Part III annex: 950 bp of loss is 200 bp a year): horizon of losses and spreads
barrier_share: 1 # judgement: share of book liabilities that triggers default
volatility_decay: 0.97 # judgement: daily weight on the past variance of returns
volatility_half_life: 1 # judgement: years in which half of an unusual variance is expected to fade
flat_days: 10 # judgement: a price unchanged for this many days is halted or delisted
market_correlation: 0.6 # judgement: of asset returns with the market
sharpe_ratio: 0.6 # estimated, with the next: the pair that gives the spreads of the annex's two examples
loss_given_default: 0.69 # estimated: the banking sector's; 0 takes Merton's put as the expected loss
stand_in: # used for whichever of market value and liabilities is not given
  value_to_liabilities: 0.09 # judgement: when the share price is at its trailing mean
  price_to_book: 1.8 # judgement: with book equity, market value over it at the mean price of its year
  mean_days: 504 # judgement: two years of prices in that mean
tail:
  window_days: 125 # judgement: half a year of daily expected losses
  block_days: 5 # judgement: weekly maxima
  level: 0.95 # published (IMF slides, Part III, approach 3)
  max_shape: 0.5 # judgement: bound on the extreme-value shape, which few maxima estimate poorly
  draws: 2000 # judgement
var:
  lags: 2 # judgement
  months: 12 # judgement: length of the responses
  min_months: 60 # judgement: shortest sample
  max_months: 240 # judgement: longest sample
  max_root: 0.99 # judgement: responses are damped to this root when the estimate has a larger one
  clip: 5 # judgement: robust standard deviations beyond which output and credit growth are clipped
us_banks: [us.bank.jpm, us.bank.bac, us.bank.c, us.bank.wfc, us.bank.gs, us.bank.ms] # judgement: equal weights
banks: # judgement: round stand-in liabilities, CAD billions, used until a bank's own are fed
  - {series: ca.bank.ry, stand_in: bank_a, liabilities: 1000}
  - {series: ca.bank.td, stand_in: bank_b, liabilities: 900}
  - {series: ca.bank.bns, stand_in: bank_c, liabilities: 700}
  - {series: ca.bank.bmo, stand_in: bank_d, liabilities: 600}
  - {series: ca.bank.cm, stand_in: bank_e, liabilities: 500}
  - {series: ca.bank.na, stand_in: bank_f, liabilities: 200}
