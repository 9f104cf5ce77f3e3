# Rates are fractions and money is in CAD billions. "Published" is Technical Report No. 115.
policy:
  selling: vertical # judgement: managers keep their mix under stress; or horizontal, mixed
  swing_factor: 0 # judgement: off; 0.02 charges redeeming investors 2%
  swing_threshold: 0 # judgement: share of assets that may leave before the price swings
  gate: 0 # judgement: off; 0.1 pays out at most 10% of assets in the quarter
flow_lag: 0.5 # judgement: share of observed redemptions that come a quarter after the loss; 0 is the report's model
estimation:
  alpha_months: 12 # published: equation 3
  min_months: 24 # judgement: months with both an alpha and a flow
  max_months: 120 # judgement: sensitivities drift, so flows over ten years old are dropped
  nav_stale_days: 10 # judgement: as for other daily prices; use 35 for monthly NAVs
  winsor: 0.01 # published: Table A-1
  max_sensitivity: 10 # judgement: at this cap a 10% loss empties the fund
supply:
  dealer_pd: 0.005 # judgement
  dealer_lgd: 0.4 # published: Table A-2
  investor_pd: 0.005 # judgement
  investor_lgd: 0.4 # published: Table A-2
  liquid_assets: 75 # published: Table A-2
  investor_holding_years: 0.25 # judgement: the quarter of the shock
  haircut_base: 0.022 # published: Table A-2, read as 2.2 + slope x VIX per cent
  capacity_slope: 0.015 # judgement: capacity is gone near a VIX of 80
dealer_2007: # used before 2018
  unhedged: 0.5 # published: Table A-2, as are all that follow
  leverage_target: 0.03 # published
  cost_of_equity: 0.0809 # published
  market_rwa: 0.05 # published as 5.0, read as per cent
  lcr_cost: 0 # published
  rsf_reverse: 0 # published
  rsf_corporate: 0 # published
  tier1: 88 # published
  exposure: 3350 # published
  daily_liquidation: 0.287 # published
  bid_ask: 0.003 # published
  hedging_spread: 0.000131 # published
  haircut_slope: 0.000212 # published
  vix: 17.5 # published
dealer_2018: # used from 2018-01-01
  unhedged: 0.2 # published
  leverage_target: 0.04 # published
  cost_of_equity: 0.1133 # published
  market_rwa: 0.067 # published as 6.7, read as per cent
  lcr_cost: 0.0005 # published
  rsf_reverse: 0.1 # published
  rsf_corporate: 0.5 # published
  tier1: 239 # published
  exposure: 5522 # published
  daily_liquidation: 0.725 # published
  bid_ask: 0.0045 # published
  hedging_spread: 0.0001 # published
  haircut_slope: 0.00003 # published
  vix: 13.8 # published
