package stages

import (
	"math"

	"github.com/riskmon/riskmon/engine/state"
)

// Digest is a quick hash of long series, which tells a reader whether slow work must be done again.
type Digest uint64

// Add takes in a series' periods and values at positions from first up to end.
func (d *Digest) Add(series state.Series, first, end int) {
	sum := uint64(*d)
	mix := func(x uint64) {
		sum = (sum ^ x) * 0x9e3779b97f4a7c15
		sum ^= sum >> 32
	}
	mix(uint64(end - first))
	for i := first; i < end; i++ {
		mix(math.Float64bits(series.Values[i]) + uint64(series.Periods[i])<<20)
	}
	*d = Digest(sum)
}
