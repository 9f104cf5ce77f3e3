# Standing scenarios. docs/scenarios.md gives the rule and examples. Rates and shares are fractions.

# Judgements that follow the Federal Reserve's severely adverse scenarios of 2018 and 2025.
severe:
  unemployment_rise: 0.04 # up by at least this much...
  unemployment_peak: 0.10 # ...and to at least this level
  spread_rise: 0.01 # the corporate spread, likewise
  spread_peak: 0.055
  stress_peak: 0.9 # the stress index of October 2008
  gdp_fall: 0.075
  house_price_fall: 0.30
  commercial_price_fall: 0.40
  equity_fall: 0.55
  short_rate_change: -0.2 # to the floor, from any level
  long_rate_change: -0.01 # unchanged in the 2018 scenario, and some 3 points down in that of 2025
  inflation: 0.015
  market_shock: 1 # times the record below

# The user's own, such as {name: housing_bust, rule: {house_price_fall: 0.35, unemployment_rise: 0.03}}.
named: []

# Judgements from the same two scenarios. Recovery is the share of the move undone by quarter 12.
timing:
  unemployment: {worst_quarter: 7, recovery: 0.25}
  gdp: {worst_quarter: 6, recovery: 0.7}
  house_prices: {worst_quarter: 7, recovery: 0.15}
  commercial_prices: {worst_quarter: 8, recovery: 0.1}
  equity: {worst_quarter: 3, recovery: 0.55}
  spread: {worst_quarter: 3, recovery: 0.7}
  stress: {worst_quarter: 2, recovery: 0.85}
  rates: {worst_quarter: 2, recovery: 0}

# Estimated: each price's worst move over 63 business days up to 2017. All fell in late 2008.
record:
  shock:
    rates: [0, 0, 0, 0] # judgement: no credit for a flight to government bonds
    spreads: [0.025, 0.026, 0.033, 0.044, 0.087, 0.12, 0.287] # US spreads, AAA to CCC, from 1997
    equity: -0.42 # the S&P/TSX, from 1979
    vix: 60 # from 1990
  funding_spread: 0.024 # Canadian LIBOR over bills, 2001-2013
  repo_spread: 0.016 # CORRA over bills, from 2001

industrial_multiple: 1.7 # estimated: yearly changes in US industrial production on those in GDP, 1976-2017

# Judgements, for a table that lacks the quarter before it.
jump_off:
  calm_vix: 20
  calm_spread: 0.02
  equity_per_vix: 0.015 # three published scenarios give 0.013, 0.015 and 0.023
