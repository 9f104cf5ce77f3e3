# Household risk assessment. docs/models/hram.md gives the rules. "Published" means the
# Bank of Canada's FRIDA report. Incomes are after tax.

warm_up_months: 18 # judgement: months run under today's conditions before month 0
split_share: 0.6 # judgement: extra copies of fragile debtors, per record; more lowers sampling noise
fragile_months: 2 # judgement: months of income in savings and credit over which fragility falls by a factor of e
secure_sample: 800 # judgement: records whose budgets stand for those that can hardly default; 0 follows all

labour:
  young_risk: 1.5 # judgement: relative risk of layoff under 30
  older_risk: 0.9 # judgement: from 55
  education_risk: {no_diploma: 1.8, high_school: 1.2, college: 0.9, university: 0.7} # judgement
  region_risk: {atlantic: 1.5, quebec: 1.1, ontario: 1, prairies: 0.85, british_columbia: 0.95} # judgement
  spell_weeks: 18 # judgement: the mean spell when ca.unemployment_weeks is not fed
  spell_elasticity: 0.5 # judgement: of the mean spell to the unemployment rate
  main_earner_share: 0.65 # judgement: of pay, where there is a second earner
  income_shock: 0.08 # judgement: standard deviation of yearly shocks to log permanent pay
  replacement: 0.55 # judgement: share of lost pay that insurance replaces
  insurable_cap: 0.6 # judgement: most pay insured, as a share of mean household pay
  insurance_months: 8 # judgement
  assistance: 0.15 # judgement: of mean household pay, for a sole earner without insurance

budget:
  minimum_consumption: 0.75 # judgement: of what income in work leaves after debt payments
  saving_speed: 0.08 # judgement: share of the gap to its usual savings that a household closes a month
  equity_share: 0.4 # judgement: of financial assets; the rest earns the short rate
  max_starting_service: 0.6 # judgement: income is raised until payments take no more than this
  spread_pass_through: 0.3 # judgement: of a change in the corporate spread to household rates

mortgages:
  posted_discount: 0.015 # judgement: the posted five-year rate less the rate paid
  margin: 0.02 # judgement: over the short rate, when ca.mortgage_rate is not fed
  term_months: 60 # published: first-time buyers take five years; also used where a record has no term
  amortization_years: 25 # judgement: for buyers, and where a record has none
  refinance_limit: 0.8 # judgement: loan to value above which owners borrow no more
  service_limit: 0.44 # judgement: debt payments to income above which nobody gets a mortgage
  buyer_share: 0.4 # judgement: first-time buyers' share of new mortgage lending
  buyer_age: 50 # published: buyers are younger than this
  down_payment: 0.05 # judgement
  entry_quantile: 0.25 # judgement: a first home's rank among its region's house values

consumer:
  loan_premium: 0.04 # judgement: over the short rate
  card_premium: 0.16 # judgement
  repayment: 0.015 # judgement: share of the balance due each month

distress:
  sell_share: 0.5 # judgement: owners with equity who sell rather than fall behind
  selling_cost: 0.05 # published
  arrears_months: 3 # judgement: as the Canadian Bankers Association counts
  write_off_months: 12 # judgement: the four quarters that the solvency model assumes
