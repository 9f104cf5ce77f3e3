capital_ratio: 0.08 # published (Brownlees and Engle, 2017): equity needed over debt plus equity
market_fall: 0.4 # judgement, the field's custom: the fall in the index that makes a crisis
separate_accounts: 0.4 # judgement: share of an insurer's separate accounts that counts as debt
tail: 0.05 # published (Acharya, Pedersen, Philippon and Richardson, 2017): share of bad days
window_days: 1260 # judgement: five years behind GARCH, DCC and the quantile regressions
min_days: 200 # judgement: fewest returns behind any measure
mes_days: 252 # judgement: a year
connectedness:
  window_days: 252 # judgement: a year
  lags: 1 # judgement: daily returns have little memory
  horizon_days: 10 # judgement
  max_firms: 30 # judgement: about eight days for each coefficient of an equation
absorption:
  window_days: 500 # judgement: two years
  half_life_days: 250 # judgement: of a day's weight
  components: 0.2 # published (Kritzman, Li, Page and Rigobon, 2011)
daily:
  cold_start_months: 6 # judgement: bounds the work after a restart, and the life of a poor optimum
  stale_days: 7 # judgement: calendar days for which a price, value, spread or state variable stands
  accounts_stale_days: 550 # judgement: lets annual accounts serve
  flat_days: 10 # judgement: a price unchanged for this many days is halted or delisted
  split_factor: 1.4 # judgement: just under a three-for-two split
  links: 3 # judgement: strongest sources of each firm's variance that become rows
