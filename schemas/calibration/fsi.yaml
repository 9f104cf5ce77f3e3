# Every value is a judgement; none was fitted to a published index.
decay: 0.97
start_year: 1980
warmup_days: 252
min_segments: 3
volatility_days: 20
window_days: 730
swing_days: 182
us:
  - name: equity
    weight: 1
    indicators:
      - {transform: level, series: [us.vix]}
      - {transform: return_volatility, series: [us.equity]}
      - {transform: drawdown, series: [us.equity]}
  - name: bonds
    weight: 1
    indicators:
      - {transform: volatility, series: [us.yield_10y]}
  - name: credit
    weight: 1
    indicators:
      - {transform: level, series: [us.spread.baa]}
      - {transform: rise, series: [us.spread.baa]}
      - {transform: level, series: [us.spread.high_yield]}
  - name: money
    weight: 1
    indicators:
      - {transform: level, series: [us.ted]}
      # The successor to TED, which ended in 2022.
      - {transform: level, series: [us.paper_3m], less: us.bill_3m}
      - {transform: volatility, series: [us.bill_3m]}
  - name: banks
    weight: 1
    indicators:
      - {transform: return_volatility, series: [us.bank.jpm, us.bank.bac, us.bank.c, us.bank.wfc, us.bank.gs, us.bank.ms]}
      - {transform: drawdown, series: [us.bank.jpm, us.bank.bac, us.bank.c, us.bank.wfc, us.bank.gs, us.bank.ms]}
  - name: currency
    weight: 1
    indicators:
      - {transform: return_volatility, series: [ca.usd]}
      - {transform: swing, series: [ca.usd]}
  - name: housing
    weight: 1
    indicators:
      - {transform: drawdown, series: [us.house_prices]}
ca:
  - name: equity
    weight: 1
    indicators:
      - {transform: return_volatility, series: [ca.equity]}
      - {transform: drawdown, series: [ca.equity]}
  - name: bonds
    weight: 1
    indicators:
      - {transform: volatility, series: [ca.yield_10y]}
  - name: credit
    weight: 1
    indicators:
      - {transform: level, series: [us.spread.baa]}
      - {transform: rise, series: [us.spread.baa]}
  - name: money
    weight: 1
    indicators:
      - {transform: level, series: [ca.repo], less: ca.bill_1m}
      - {transform: volatility, series: [ca.bill_3m]}
  - name: banks
    weight: 1
    indicators:
      - {transform: return_volatility, series: [ca.bank.ry, ca.bank.td, ca.bank.bns, ca.bank.bmo, ca.bank.cm, ca.bank.na]}
      - {transform: drawdown, series: [ca.bank.ry, ca.bank.td, ca.bank.bns, ca.bank.bmo, ca.bank.cm, ca.bank.na]}
  - name: currency
    weight: 1
    indicators:
      - {transform: return_volatility, series: [ca.usd]}
      - {transform: swing, series: [ca.usd]}
  - name: housing
    weight: 1
    indicators:
      - {transform: drawdown, series: [ca.house_prices]}
severity:
  window_days: 365
  full_weight_days: 2520
  min_indicators: 3
  jump_once_in_days: 500
  least_jump: 0.25
  us:
    - {name: vix, transform: level, series: [us.vix]}
    - {name: baa_spread, transform: level, series: [us.spread.baa]}
    - {name: high_yield_spread, transform: level, series: [us.spread.high_yield]}
    - {name: ted_spread, transform: level, series: [us.ted]}
    - {name: paper_spread, transform: level, series: [us.paper_3m], less: us.bill_3m, stands_in_for: ted_spread}
    - {name: sp500_fall, transform: drawdown, series: [us.equity]}
    - {name: nasdaq_fall, transform: drawdown, series: [us.nasdaq], stands_in_for: sp500_fall}
    - name: bank_shares_fall
      transform: drawdown
      series: [us.bank.jpm, us.bank.bac, us.bank.c, us.bank.wfc, us.bank.gs, us.bank.ms]
    - {name: yield_volatility, transform: volatility, series: [us.yield_10y]}
  ca:
    - {name: tsx_volatility, transform: return_volatility, series: [ca.equity]}
    - {name: vix, transform: level, series: [us.vix], stands_in_for: tsx_volatility}
    - {name: baa_spread, transform: level, series: [us.spread.baa]}
    - {name: high_yield_spread, transform: level, series: [us.spread.high_yield]}
    - {name: repo_spread, transform: level, series: [ca.repo], less: ca.bill_1m}
    - {name: tsx_fall, transform: drawdown, series: [ca.equity]}
    - {name: monthly_shares_fall, transform: drawdown, series: [ca.equity_monthly], stands_in_for: tsx_fall}
    - name: bank_shares_fall
      transform: drawdown
      series: [ca.bank.ry, ca.bank.td, ca.bank.bns, ca.bank.bmo, ca.bank.cm, ca.bank.na]
    - {name: yield_volatility, transform: volatility, series: [ca.yield_10y]}
    - {name: currency_volatility, transform: return_volatility, series: [ca.usd]}
