# The default alert rules; docs/alerts.md explains each field. Every number is a judgement unless marked.
- name: fsi_high
  title: Financial stress is in the high regime
  severity: critical
  watch: fsi/observed/*/value
  above: {row: ramm/observed/*/threshold}
  hysteresis: 0.15
  drivers: fsi/observed/*/contribution_*

- name: stress_severe
  title: Financial stress is severe
  severity: critical
  watch: fsi/observed/*/severity
  above: {value: 3} # the usual bound of ordinary variation: three standard deviations
  margin: 1
  drivers: fsi/observed/*/severity_from_*

- name: stress_jump
  title: Financial stress has jumped
  severity: critical
  watch: fsi/observed/*/severity_change
  above: {row: fsi/observed/*/jump_threshold}
  hysteresis: 0.5
  drivers: fsi/observed/*/jump_from_*

- name: fund_outflows_high
  title: Bond fund outflows are unusually high
  severity: warning
  watch: ceto/observed/system/outflow_share
  above:
    past: {days: 756, min_days: 63, deviations: 3, limit: 0.01, initial: 0.02}
  hysteresis: 0.25
  hold_days: 2
  drivers: ceto/observed/system/outflows_*

- name: fund_premium_high
  title: The liquidity premium from fund sales is unusually high
  severity: warning
  watch: ceto/observed/system/premium_bps
  above:
    past: {days: 756, min_days: 63, deviations: 3, limit: 10, initial: 20}
  hysteresis: 0.25
  hold_days: 2
  drivers: ceto/observed/system/outflows_*

- name: bank_capital_low
  title: Recent markets take bank capital under its floor
  severity: critical
  watch: mfraf/observed/system/cet1_low
  below: {value: 0.07} # published (Basel III): the 4.5% minimum and the conservation buffer
  margin: 0.0025
  hold_days: 2
  drivers: mfraf/observed/*/cet1_depletion

- name: bank_depletion_high
  title: Recent markets take a large part of bank capital
  severity: warning
  watch: mfraf/observed/system/cet1_depletion
  above: {value: 0.005} # about a quarter's income before credit losses, for a large bank
  hysteresis: 0.5
  hold_days: 2
  drivers: mfraf/observed/*/cet1_depletion

- name: funding_freeze
  title: A bank's funding may freeze
  severity: critical
  watch: mfraf/observed/system/freeze_probability
  above: {value: 0.05}
  hysteresis: 0.5
  hold_days: 2
  drivers: mfraf/observed/*/freeze_probability

# The observed scenario leaves default rates as last filed, so only these three see a recession coming.
- name: bank_capital_low_adverse
  title: In the adverse scenario, bank capital falls under its floor
  severity: warning
  watch: mfraf/adverse/system/cet1_low
  below: {value: 0.07}
  margin: 0.0025
  hold_days: 2
  drivers: mfraf/adverse/system/waterfall_*

- name: bank_capital_low_severe
  title: In the severe scenario, bank capital falls under the minimum
  severity: warning
  watch: mfraf/severe/system/cet1_low
  below: {value: 0.045} # published (Basel III): the buffer is there to be used in a deep recession
  margin: 0.0025
  hold_days: 2
  drivers: mfraf/severe/system/waterfall_*

- name: funding_freeze_adverse
  title: In the adverse scenario, a bank's funding may freeze
  severity: warning
  watch: mfraf/adverse/system/freeze_probability
  above: {value: 0.05}
  hysteresis: 0.5
  hold_days: 2
  drivers: mfraf/adverse/*/freeze_probability

- name: srisk_jump
  title: The listed firms' capital shortfall has risen sharply
  severity: warning
  watch: systemic/observed/system/srisk_to_capital
  above:
    past: {days: 63, min_days: 21, deviations: 3, limit: 0.1}
  hysteresis: 0.1
  hold_days: 2
  drivers: systemic/observed/*/srisk_share

- name: feed_suspect
  title: A feed has suspect or frozen values
  severity: warning
  watch: screen/observed/*/open_doubts
  above: {value: 0}
  cause: feed/observed/*/silent_since_*

# These watch the US banks whose rows are stored: the largest, the most fragile, and the largest in breach.
# Their cause is the same for all, so that banks which fall on one day share one notice.
- name: us_bank_run
  title: A deposit run would take a US bank below its minimum capital
  severity: warning
  watch: depositrun/observed/fdic_*/capital_after_run
  below: {row: panel/observed/system/minimum}
  margin: 0.005
  hold_days: 2
  cause: panel/observed/system/minimum

- name: us_bank_severe
  title: The severe scenario takes a US bank below its minimum capital
  severity: warning
  watch: panel/severe/fdic_*/capital_low
  below: {row: panel/observed/system/minimum}
  margin: 0.005
  drivers: panel/severe/*/change_*
  cause: panel/observed/system/minimum

- name: feed_stale
  title: A feed is stale
  severity: warning
  watch: feed/observed/*/days_overdue
  above: {value: 0}
  cause: feed/observed/*/silent_since_*

# Blind is not normal: these two say that the rules above cannot see.
- name: index_missing
  title: There is no stress index
  severity: critical
  watch: pipeline/signal/*/index_missing
  above: {value: 0}

- name: results_stalled
  title: Results have stalled
  severity: critical
  watch: pipeline/watchdog/*/stalled
  above: {value: 0}
  drivers: pipeline/watchdog/*/seconds_waited
