minimum_ratio: 0.07 # judgement: r* of equation 2, Tier 1 over risk-weighted assets
liquidation_price: 0.97 # judgement: price of average illiquid assets if every bank sold all of them
risk_exponent: 1 # judgement: how much further the price of riskier assets falls; 0 gives one price
insured_mortgages: 0.5 # judgement: share of mortgages that is insured, and so liquid
stress: 1.5 # published (Gauthier, Lehar and Souissi, note 18): default rates over their usual level
drawdown: 0.5 # judgement: share of undrawn lines used before default
asset_correlation: 0.1 # judgement: between a bank's borrowers
bank_correlation: 0.7 # judgement: between banks' credit factors
tail_level: 0.99 # judgement: level of the value at risk and the shortfall
draws: 5000 # judgement
