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
