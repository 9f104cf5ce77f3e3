# Corporate default model. docs/models/cdm.md gives the equations. Coefficients are estimated
# from the series named here, as known on the day of the run.

# Judgement: US delinquency by loan type stands in for Canadian non-performing loans by industry.
# To add a sector, put its two series in the catalogue and list it here with the others.
sectors:
  - name: business
    ratio: us.delinquency.business
    loans: us.loans.business
    drivers: [us.unemployment, us.spread, us.output, us.equity, us.short_rate]
    loan_drivers: [us.prices, us.output, us.unemployment]
  - name: commercial_property
    ratio: us.delinquency.commercial_property
    loans: us.loans.real_estate
    drivers: [us.unemployment, us.house_prices, us.output]
    loan_drivers: [us.prices, us.house_prices, us.long_rate]
  - name: mortgages
    ratio: us.delinquency.mortgages
    loans: us.loans.real_estate
    drivers: [us.unemployment, us.house_prices]
    loan_drivers: [us.prices, us.house_prices, us.long_rate]
  - name: consumer
    ratio: us.delinquency.consumer
    loans: us.loans.consumer
    drivers: [us.unemployment, us.spread, us.short_rate]
    loan_drivers: [us.prices, us.output]
  - name: cards
    ratio: us.delinquency.cards
    loans: us.loans.consumer
    drivers: [us.unemployment, us.spread, us.short_rate]
    loan_drivers: [us.prices, us.output]

min_quarters: 32 # judgement: the shortest usable sample
leads_and_lags: 1 # judgement: of the drivers' changes in dynamic OLS
own_lags: 2 # judgement: p
driver_lags: 0 # judgement: q
sign_restrictions: true # judgement: drop a driver whose effect has the wrong sign
proportional: true # judgement: explain non-performing loans per dollar lent; false is the paper's free form
min_adjustment: 0.02 # judgement: the slowest error correction allowed, a quarter
outlier_scale: 15 # judgement: robust standard deviations at which a driver's move is left out
outlier_quarters: 4 # judgement: quarters left out from such a move on
extrapolation: 3 # judgement: moves and gaps count up to this multiple of the widest in the sample
ceiling: 2 # judgement: no path passes this multiple of the ratio's peak in the sample; their mean stops halfway
least_peak: 2 # judgement: that peak counts as at least this multiple of the median, for a sample with no recession

draws: 2000 # judgement
coefficient_draws: 200 # judgement: sets of coefficients that the draws share; 0 takes the estimates as exact
block_quarters: 4 # judgement
residual_scale: 5 # judgement: robust standard deviations at which resampled residuals are capped

# Paths to keep, such as {sector: business, percentile: 0.95} or {sector: business, floor: 0.04}.
judgement: []
