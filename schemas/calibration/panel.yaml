# The stress test of US banks on their FDIC filings. docs/models/panel.md gives the equations.
# Money is in USD billions. Rates and shares are fractions, and flows are yearly.

minimum: 0.045 # published: Basel III's least CET1 ratio

# What stands in for a figure that was not filed.
gaps:
  # Published: the US standardised approach. Without a filed risk-based ratio, these give risk-weighted assets.
  risk_weights: {business: 1, construction: 1, commercial_property: 1, mortgages: 0.55, cards: 1, consumer: 1, other: 1} # but mortgages, a judgement: first liens weigh 0.5 and others 1
  securities_weight: 0.25 # judgement: mostly agency and municipal bonds, which weigh 0.2
  other_asset_weight: 1 # published
  undrawn_weight: 0.3 # judgement: lines convert at 0.2 or 0.5, by their term
  uninsured_share: 0.35 # judgement: of deposits
  uninsured_core_share: 0.2 # judgement: of core deposits, beside all that are neither core nor brokered
  income: 0.015 # judgement: income before provisions, over assets
  payout: 0.45 # judgement: dividends over net income
  most_payout: 0.6 # judgement: filed dividends beyond this share of net income fund the parent's buybacks, which stop
  merger_growth: 0.25 # judgement: a quarter in which assets move by more is left out of the bank's record
  complete_share: 0.8 # judgement: a quarter with fewer of the last one's banks is a partial download
  fewest_peers: 30 # judgement: with fewer banks in a quarter, each counts as average
  commercial_per_house: 1.4 # judgement: as in supervisors' scenarios, where they fall 40% and 30%

# CDM's equations for the published charge-off rates; its other settings are those of cdm. The drivers
# are a judgement. normal and stressed are judgements too, near the published rates of 2004-06 and of
# late 2009, and are used only for a rate that cannot be estimated.
charge_offs:
  business:
    series: us.charge_offs.business
    loans: us.loans.business
    drivers: [us.spread, us.unemployment]
    normal: 0.004
    stressed: 0.025
  commercial_property:
    series: us.charge_offs.commercial_property
    loans: us.loans.real_estate
    drivers: [us.commercial_prices, us.unemployment]
    normal: 0.001
    stressed: 0.03
  mortgages:
    series: us.charge_offs.mortgages
    loans: us.loans.real_estate
    drivers: [us.house_prices, us.unemployment]
    normal: 0.001
    stressed: 0.027
  cards:
    series: us.charge_offs.cards
    loans: us.loans.consumer
    drivers: [us.unemployment, us.spread]
    normal: 0.04
    stressed: 0.105
  offset: 0.1 # judgement: added before CDM takes logs, so that a shock adds about as much to a low rate as to a high one
  trend_quarters: 12 # judgement: prices count against their mean over three years, when most loans were made
  rise_share: 0.25 # judgement: the part of a rise above that mean that counts

# The priors of the loss equation, all judgements. The panel moves them.
losses:
  multiples: {business: 1, construction: 2, commercial_property: 0.6, mortgages: 1, cards: 1, consumer: 0.3, other: 0.5}
  non_accrual: 0.25
  past_due: 0.15
  record: 0.25
  smoothing: 0.005 # judgement: added to both ratios, so that 0.02% against 0.01% is not twice as bad
  non_accrual_loss: 0.2 # judgement: the first year loses at least this share of non-accrual loans
  most_rate: 0.4 # judgement: no sector loses more in a year

# The priors of the income equation, all judgements. The panel moves them.
income:
  reversion: -0.2
  own_mean: 0.3
  short_rate: 0.03
  long_rate: 0.03
  spread: -0.03
  equity: 0.15
  charge_offs: -0.15
  least_income: -0.04 # judgement: a yearly loss beyond this share of assets, before provisions, does not recur
  most_revenue: 0.15 # judgement: a scenario acts on revenue up to this share of assets; only trust companies have more

sample:
  least_assets: 0.5 # judgement: smaller banks are projected, but add little to estimation except time
  prior_quarters: 8 # judgement: the priors count as two years of filings

capital:
  tax_rates: [{from: 1993, rate: 0.35}, {from: 2018, rate: 0.21}] # published: the federal rate
  least_reserves: 0.0125 # judgement: share of loans under which no reserves are released
  operational_loss: 0.15 # judgement: share of a year's revenue lost in a severe recession; the charge of Basel II's basic indicator approach
  trading_spread_years: 1 # judgement: a third of trading assets is unhedged credit of three years
  securities_spread_years: 0.2 # judgement: a twentieth of securities is credit of four years

# The banks whose own rows are stored each day; the rest count in the system. All are judgements.
watch:
  largest: 15 # by assets
  most_fragile: 30
  largest_in_breach: 30 # by assets, of those that fall below the minimum

# The bank book that MFRAF takes. All are judgements: filings give one total for each of these books.
second_rounds:
  banks: 8 # the largest, which enter by name; the rest enter as one
  securities: # value is a share of the book
    - {class: government, value: 0.2, duration: 3.5}
    - {class: other_government, value: 0.1, duration: 6}
    - {class: agency, value: 0.55, duration: 4.5}
    - {class: asset_backed, value: 0.1, duration: 3}
    - {class: investment_grade, value: 0.05, duration: 4}
  trading: # the rest is derivatives
    - {class: government, value: 0.25, duration: 3}
    - {class: investment_grade, value: 0.25, duration: 4}
    - {class: high_yield, value: 0.05, duration: 3.5}
    - {class: equities, value: 0.1, duration: 0}
  loss_given_default: 0.5
