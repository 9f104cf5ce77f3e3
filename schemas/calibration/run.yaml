seed: 1 # judgement: every random stream derives from it
shock_days: 63 # judgement: business days of market moves in the observed scenario, one quarter
rate_shock: 0.01 # published (Technical Report No. 115): the rate_shock scenario, as a fraction
