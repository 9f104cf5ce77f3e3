lags: 2 # judgement: quarters, in the macro and lending blocks
min_quarters: 40 # judgement: shortest sample
max_quarters: 120 # judgement: longest sample
clip: 5 # judgement: robust standard deviations beyond which history is clipped, so that no one quarter sets a slope
feedback: 1 # judgement: scales lending's response to capital; 0 gives the one-round test
capital_response: 1 # judgement: next quarter's loan growth per unit change in the CET1 ratio, unless the history has capital ratios
income_haircut: 0.25 # judgement: fall in income before credit losses under stress
drawdown: 0.5 # judgement: share of undrawn lines used before default
migration: 0.3 # judgement: weight of the current default rate in risk weights
dividend_floor: 0.07 # judgement: CET1 ratio below which dividends stop, the minimum plus the conservation buffer
