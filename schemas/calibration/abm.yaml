# The slides give no parameters: every value is a judgement. Rates are fractions a year,
# and money is in per cent of a year's trend GDP.
quarters: 20 # judgement: five years, as in the slides' results
burn_in: 80 # judgement: quarters before the shock, for the economy to forget its start
paths: 100 # judgement
banks: 6 # judgement
regulation:
  capital_ratio: 0.08 # judgement: least equity over risk-weighted assets
  runoff: 0.15 # judgement: least securities over debt
  market_risk: 10 # judgement: risk weight of securities per unit of their yearly volatility
lending:
  reference_loans: 100 # judgement: the stock at which the loan rate is max_rate less slope
  life_quarters: 16 # judgement: mean life of a loan
  max_rate: 0.11 # judgement: loan rate at which nobody borrows
  slope: 0.06 # judgement
  funding_rate: 0.02 # judgement
  operating_cost: 0.01 # judgement: on loans, for the median bank
  cost_spread: 0.002 # judgement: between the cheapest and the dearest bank
  pd: 0.015 # judgement: in a steady economy
  lgd: 0.4 # judgement
economy:
  growth_persistence: 0.3 # judgement
  credit_effect: 0.12 # judgement: GDP growth per unit of credit growth
  growth_noise: 0.002 # judgement: quarterly standard deviation
  pd_persistence: 0.85 # judgement
  gearing: 25 # judgement: fall in the log odds of default per unit of GDP growth
  standards: 1 # judgement: rise in those log odds per unit of credit growth
market:
  trader_holdings: 60 # judgement: at the fundamental price
  bank_holdings: 20 # judgement: at the fundamental price and the reference loans
  elasticity: 5 # judgement: of noise traders' demand to the price
  coupon: 0.025 # judgement
  aggressiveness: 3 # judgement: banks' extra holding per unit of underpricing
  persistence: 0.8 # judgement: of noise traders' demand
  noise: 0.05 # judgement: quarterly standard deviation of that demand
  redemptions: 0.1 # judgement: change in that demand per unit of last quarter's return
investors:
  max_leverage: 15 # judgement: assets over equity when assets are riskless
  risk_aversion: 1500 # judgement: kappa, on the yearly variance of a bank's assets
  default_correlation: 0.02 # judgement: sets the variance of loans
  memory: 0.85 # judgement: quarterly weight on past variance and past returns
  cost_of_equity: 0.1 # judgement: also the benchmark return and the discount rate
  buffer: 0.04 # judgement: target equity over the least allowed
  payout: 0.8 # judgement: share of equity above target paid out each quarter
  injection: 0.2 # judgement: share of a shortfall made up each quarter at the benchmark return
  return_sensitivity: 0.5 # judgement: change in that share per unit of excess return
shocks:
  quarters: 4 # judgement: each shock is spread over this many
  gdp: 0.03 # judgement: fall in GDP before persistence and feedback
  funding: 0.35 # judgement: fall in max_leverage
  funding_persistence: 0.95 # judgement
  market: 0.8 # judgement: fall in the log of noise traders' demand
experiments: # judgement
  - {name: higher_capital, capital_ratio: 0.105}
  - {name: higher_liquidity, runoff: 0.2}
  - {name: lower_leverage, max_leverage: 12}
  - {name: three_banks, banks: 3}
  - {name: twelve_banks, banks: 12}
