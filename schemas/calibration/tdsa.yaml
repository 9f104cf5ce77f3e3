# Top-down solvency assessment. docs/models/tdsa.md gives the equations.

# Judgement. Drawdown is the share of undrawn credit taken before default. A collateral of 3
# raises the loss rate by 30% when property prices fall 10%.
portfolios:
  - {sector: business, class: corporate, drawdown: 0.5}
  - {sector: commercial_property, class: corporate, drawdown: 0.5, collateral: 1, follows: business}
  - {sector: mortgages, class: mortgage, drawdown: 0.5, collateral: 3}
  - {sector: consumer, class: retail, drawdown: 0.4}
  - {sector: cards, class: revolving, drawdown: 0.2, follows: consumer}
  - {sector: governments, class: corporate, drawdown: 0.5, follows: business}
  - {sector: institutions, class: corporate, drawdown: 0.5, follows: business}
other_sectors: business # judgement

# Judgement: the regulatory returns behind the paper's estimates are not public. Adjustment is the
# share of the gap to the long-run rate closed in a quarter. Each model also takes output and equity.
rates:
  business_loans: {adjustment: 0.6, margin: 0.02, short: 0.8, long: 0.15, spread: 0.1}
  mortgages: {adjustment: 0.25, margin: 0.012, short: 0.45, long: 0.45, momentum: 0.1, spread: 0.03}
  consumer_loans: {adjustment: 0.6, margin: 0.045, short: 0.7, long: 0.1, spread: 0.05}
  interbank: {adjustment: 0.9, margin: 0, short: 1}
  securities: {adjustment: 0.3, margin: 0, short: 0.5, long: 0.4, momentum: 0.1}
  reverse_repos: {adjustment: 0.9, margin: 0, short: 1}
  personal_demand: {adjustment: 0.5, margin: -0.002, short: 0.4}
  personal_term: {adjustment: 0.25, margin: 0, short: 0.55, long: 0.35, momentum: 0.1, spread: 0.03}
  business_demand: {adjustment: 0.7, margin: -0.002, short: 0.6}
  wholesale: {adjustment: 0.5, margin: 0.003, short: 0.8, long: 0.2, spread: 0.15}
  subordinated: {adjustment: 0.08, margin: 0.012, short: 0.2, long: 0.8, spread: 0.05}
  other_liabilities: {adjustment: 0.6, margin: 0, short: 0.6, long: 0.1}

reverse_repo_share: 0.5 # judgement: of other assets
personal_demand_share: 0.4 # judgement: of core deposits
personal_term_share: 0.3 # judgement: of core deposits; the rest is business demand deposits
subordinated_share: 0.03 # judgement: of the liabilities that a filing does not list
other_liability_share: 0.6 # judgement: of the same; the rest is wholesale debt
us_share: 0.2 # judgement: weight of the US in rates and markets

# Published supervisory practice: loans are replaced, dividends stay as filed and no risk weight falls.
# With false, loans follow the scenario's credit as in the paper, and a bank can shrink its way to a higher ratio.
constant_balance_sheet: true
least_pd_multiple: 1 # judgement: a stress test assumes no fewer defaults than the bank itself expects; 0 lifts this floor
front_loading: 1 # judgement: share of coming excess losses provided early; 0 is incurred-loss accounting
look_ahead_quarters: 4 # judgement: the twelve months of IFRS 9's first stage
phase_in_quarters: 2 # judgement

fee_equity_share: 0.6 # judgement: equities in the portfolio behind market-sensitive fees
fee_bond_duration: 6 # judgement: years
trading_kept: 1 # published: trading income stays at its recent level
variable_expense_share: 0.55 # judgement

minimum_cet1: 0.045 # published: Basel III
conservation_buffer: 0.025 # published: Basel III; add any surcharge here

operational_rwa_share: 0.12 # judgement
market_rwa_share: 0.05 # judgement
irb_share: 0.8 # judgement: credit risk under the internal ratings-based approach
maturity_years: 2.5 # published: Basel's foundation approach
