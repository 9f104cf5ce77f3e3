# The reverse stress test is an addition to the published models.
limits:
  cet1_tail: 0.07 # published (Basel III): the 4.5% minimum and the conservation buffer
  freeze: 0.05 # judgement: the level of the funding_freeze alert
  premium_bps: 100 # judgement: a discount of one per cent on the bonds that funds sell
max_distance: 100 # judgement: standard deviations; wide, so that well-capitalised banks have a distance in calm markets
estimation:
  months: 360 # judgement: thirty years hold several spells of stress
  min_months: 36 # judgement: twelve quarters that do not overlap
  prior_months: 12 # judgement: a regime's own moves outweigh the rest once it has a year of them
  shrinkage: 0.1 # judgement: keeps the search from leaning on a correlation near one
draws:
  stream: 40 # judgement: sets the stream's cost and its error
  full: 400 # judgement
