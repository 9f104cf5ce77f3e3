package ramm

import "github.com/riskmon/riskmon/engine/rng"

// firstShock is the earliest month that a path may have to simulate.
const firstShock = today - longestEdge + 1

// countryShocks is indexed by month and Variable, so that a variable keeps its
// shocks when another drops out or the ragged edge moves.
type countryShocks [months - firstShock][variableCount]float32

// Shocks holds the standard normal draws of every antithetic pair of paths.
// They depend only on the seed, so one set serves every day.
type Shocks struct{ pairs [][2]countryShocks }

// NewShocks draws the shocks for a number of paths, rounded up to an even one.
func NewShocks(seed uint64, paths int) *Shocks {
	streams := rng.New(seed, "ramm.shocks")
	s := &Shocks{pairs: make([][2]countryShocks, (paths+1)/2)}
	for pair := range s.pairs {
		random := streams.Draw(pair)
		for country := range s.pairs[pair] {
			shocks := &s.pairs[pair][country]
			for t := range shocks {
				for v := range shocks[t] {
					shocks[t][v] = float32(random.NormFloat64())
				}
			}
		}
	}
	return s
}
