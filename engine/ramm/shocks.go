package ramm

import (
	"github.com/riskmon/riskmon/engine/internal/simd"
	"github.com/riskmon/riskmon/engine/rng"
)

// firstShock is the earliest month that a path may have to simulate.
const firstShock = today - longestEdge + 1

// countryShocks is indexed by month and Variable, so that a variable keeps its
// shocks when another drops out or the ragged edge moves.
type countryShocks [months - firstShock][variableCount]simd.Half

// batchShocks holds the shocks of simd.Width paths, in antithetic pairs.
type batchShocks struct {
	countries [2]countryShocks
	// aftershocks is indexed by month, and used only in the wake of an outlier.
	aftershocks [months - firstShock]simd.Half
}

// Shocks holds the standard normal draws of every path.
// They depend only on the seed, so one set serves every day.
type Shocks struct{ batches []batchShocks }

// NewShocks draws the shocks for a number of paths, rounded up to a multiple of 16 and to at least 32.
func NewShocks(seed uint64, paths int) *Shocks {
	streams := rng.New(seed, "ramm.shocks")
	s := &Shocks{make([]batchShocks, max(2, (paths+simd.Width-1)/simd.Width))}
	for b := range s.batches {
		batch, random := &s.batches[b], streams.Draw(b)
		fill := func(halves []simd.Half) {
			for i := range halves {
				for pair := range halves[i] {
					halves[i][pair] = float32(random.NormFloat64())
				}
			}
		}
		for country := range batch.countries {
			for t := range batch.countries[country] {
				fill(batch.countries[country][t][:])
			}
		}
		fill(batch.aftershocks[:])
	}
	return s
}

// copyDraw sets the shocks of one draw's paths to those of a draw in another batch.
func (b *batchShocks) copyDraw(place int, from *batchShocks, theirs int) {
	move := func(to, from []simd.Half) {
		for i := range to {
			for pair := 0; pair < len(to[i]); pair += drawsPerBatch {
				to[i][pair+place] = from[i][pair+theirs]
			}
		}
	}
	for country := range b.countries {
		for t := range b.countries[country] {
			move(b.countries[country][t][:], from.countries[country][t][:])
		}
	}
	move(b.aftershocks[:], from.aftershocks[:])
}
