# "Published" means Bank of Canada Technical Report No. 111. Rates and shares are fractions.
draws: 2000 # judgement: credit draws per scenario
household_error: 0.04 # estimated across seeds on the illustrative households: relative error of credit losses beyond the filed rates
period_quarters: 4 # published (section 6): each of the two periods is a year
from_today: true # judgement: one horizon for every scenario; false moves the periods to where the banks earn least

capital:
  default_threshold: 0.045 # published (Table 2): CET1 ratio under which wholesale creditors lose
  conservation_buffer: 0.025 # published (Basel III): dividends are capped inside it
  leverage_limit: 0.03 # published (Basel III): Tier 1 over exposure
  least_leverage_buffer: 0.15 # judgement: share of Tier 1 that any bank may lose before it must sell; governs books from before the limit

hybrid:
  drawdown: 0.3 # judgement: share of undrawn lines that is drawn at default
  asset_correlation: 0.05 # judgement: a 1% default rate reaches 2.2% in one year of twenty
  sector_share: 0.2 # judgement: share of the credit factor's variance that is the sector's own
  bank_share: 0.1 # judgement: share that is the bank's own
  persistence: 0.6 # judgement: correlation of the credit factor between the two periods

# Every value is a judgement: the paper gives the equations without coefficients.
income:
  top_down: tdsa # or error_correction, for the two margin models below
  volatility: 0.04 # standard deviation of a year's revenue, as a share of it
  common_share: 0.5 # share of that variance that all banks have in common
  trend_growth: 0.02 # yearly GDP growth at which margins hold still
  trading_kept: 0.5 # share of trading income earned in the adverse scenario
  variable_costs: 0.25 # expenses saved for each dollar of revenue lost
  interest_margin: # yearly net interest income over cash, securities and loans
    adjustment: -0.15 # α, a quarter
    short_rate: -0.03 # β1: the margin settles 3 bp lower for each point off the short rate
    long_rate: -0.06 # β2
    spread: -0.005 # γ1
    growth: 0.002 # γ2
    momentum: 0.2 # γ3
  fee_margin: # yearly non-interest, non-trading income over assets
    adjustment: -0.25 # α, a quarter
    growth: 0.015 # γ1
    short_rate: 0.005 # γ2
    long_rate: -0.01 # γ3
    momentum: [-0.2, -0.1] # β1, β2
    growth_change: 0.003 # δ
    short_rate_change: -0.005 # δ
    equity_return: 0.003 # θ
    stress: -0.0004 # θ, with the stress index in place of consumer confidence

# Every value is a judgement, as the paper's are.
markets:
  lot_share: 0.04 # share of a bank's securities sold at a time
  normal_vix: 20 # VIX at which the curves below apply
  depth_elasticity: 0.7 # impact scales with VIX to this power; floors and the loan discount with half of it
  count_gains: false # a rebound would be credited to a filing that never showed the fall
  loan_discount: 0.2 # loss on loans sold early
  # impact: price fall if the banks sold all they hold. max_fall: fall at which the market shuts.
  # unhedged: share of a market move that reaches capital. spreads: weights on the spread moves, AAA to below B.
  government: {impact: 0.01, max_fall: 0.02, unhedged: 0.2, spreads: [0, 0, 0, 0, 0, 0, 0]}
  other_government: {impact: 0.02, max_fall: 0.03, unhedged: 0.2, spreads: [0.35, 0, 0, 0, 0, 0, 0]}
  agency: {impact: 0.015, max_fall: 0.025, unhedged: 0.2, spreads: [0.25, 0, 0, 0, 0, 0, 0]}
  asset_backed: {impact: 0.12, max_fall: 0.08, unhedged: 0.5, spreads: [0.4, 0.2, 0.2, 0.2, 0, 0, 0]}
  investment_grade: {impact: 0.06, max_fall: 0.05, unhedged: 0.35, spreads: [0.05, 0.2, 0.45, 0.3, 0, 0, 0]}
  high_yield: {impact: 0.12, max_fall: 0.1, unhedged: 0.35, spreads: [0, 0, 0, 0, 0.55, 0.35, 0.1]}
  equities: {impact: 0.08, max_fall: 0.07, unhedged: 0.1, spreads: [0, 0, 0, 0, 0, 0, 0]}

funding:
  conservatism: 0.25 # published (Table 2): γ, between 0.2 and 0.3
  debt_lgd: 0.6 # published (Table 2)
  pass_through: 0.3 # judgement: share of a higher funding cost that clients pay
  liquidity_share: 0.6 # judgement: share of the market's funding spread that pays for liquidity, not default
  reference_premium: 0.001 # judgement: yearly liquidity premium that the banks' income already allows for
  max_premium: 0.06 # judgement: most that a bank can offer above the outside return, over one period

default_cost: 0.05 # judgement: share of a failed bank's assets lost in liquidation
