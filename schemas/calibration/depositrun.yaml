# Deposit runs on US banks. docs/models/depositrun.md gives the equations. Every value is a judgement.

leaving: 1 # share of uninsured deposits that leaves: all, since runs that close banks go that far

securities_years: 4.5 # duration of a book that is mostly agency mortgage bonds
shortest_years: 0.5 # bounds on the duration that filed fair values imply
longest_years: 9
least_yield_gap: 0.01 # rise in yields since purchase from which a duration is implied

# The share of each type of loan at a fixed rate, and the duration of those loans, after prepayments.
fixed_share: {business: 0.25, construction: 0.2, commercial_property: 0.6, mortgages: 0.75, cards: 0, consumer: 0.85, other: 0.4}
loan_years: {business: 2.5, construction: 1.5, commercial_property: 3.5, mortgages: 5, cards: 1, consumer: 2, other: 3}

loan_discount: 0.05 # further loss on loans sold in haste
non_accrual_discount: 0.4 # loss on non-accrual loans that are sold, before reserves
marked_from_assets: 700 # USD billions: the largest banks' capital already bears losses on securities available for sale

# Maturing debt in MFRAF's rollover game.
uninsured_as_debt: 0.25 # share of uninsured deposits; the rest are working balances that stay
borrowed_as_debt: 0.25 # share of the liabilities other than deposits; the rest is secured or long-term
