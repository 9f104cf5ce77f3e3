# The loop is an addition to the published models, so every value is a judgement.
links:
  funds: true # judgement: the markdown lowers NAVs and brings more redemptions
  banks: true # judgement: the markdown lowers bank capital
  dealer: true # judgement: banks' losses shrink the dealer's capacity and raise its cost of equity
price_impact: 1 # judgement: the premium is a price discount; use the bonds' duration to read it as a yield spread
equity_cost_elasticity: 1 # judgement: the cost of equity rises in proportion to leverage
max_markdown: 0.25 # judgement: a further fall beyond this is called a spiral
tolerance: 0.000001 # judgement: a hundredth of a basis point
max_rounds: 200 # judgement
bank_draws: 250 # judgement: MFRAF draws on which the banks' response is measured
remeasure: 0.25 # judgement: growth in the markdown after which it is measured again; 0 for every round
