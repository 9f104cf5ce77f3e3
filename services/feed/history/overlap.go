package history

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/riskmon/riskmon/events"
)

// rounding is the relative difference within which two downloads give the same value.
const rounding = 1e-4

// Overlap compares the values given for one series with those held for the same periods.
type Overlap struct {
	Subject string
	// Held counts the periods held, and Shared those of them that are given too.
	Held, Shared int
	// Revised counts the values that would change by more than rounding.
	Revised int
	// Period is the last of those, which would go from Old to New.
	Period   events.Date
	Old, New float64
	// Outranked counts the values that differ and would change nothing, because of the source OutrankedBy.
	Outranked   int
	OutrankedBy string
	// Repeats covers the held periods whose values are given again.
	Repeats []events.Span
}

// Overlaps returns, in order, an Overlap for each series that both the events and the monitor have.
func (k *Known) Overlaps(all []events.Event) []Overlap {
	given := NewKnown(k.catalogue)
	for i := range all {
		if k.series[subject{all[i].Type, all[i].Key()}] != nil {
			given.Add(&all[i])
		}
	}
	bySubject := func(a, b subject) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.kind, b.kind)) }
	var overlaps []Overlap
	for _, about := range slices.SortedFunc(maps.Keys(given.series), bySubject) {
		overlaps = append(overlaps, k.overlap(about, given.series[about]))
	}
	return overlaps
}

func (k *Known) overlap(about subject, given map[events.Date]held) Overlap {
	o := Overlap{Subject: about.key, Held: len(k.series[about])}
	repeating := false
	for _, period := range slices.Sorted(maps.Keys(k.series[about])) {
		old := k.series[about][period]
		next, shared := given[period]
		extends := repeating
		repeating = shared && next.repeats(old)
		if shared {
			o.Shared++
		}
		switch {
		case repeating && extends:
			o.Repeats[len(o.Repeats)-1].To = period
		case repeating:
			o.Repeats = append(o.Repeats, events.Span{Type: about.kind, Subject: about.key, From: period, To: period})
		case !shared || math.Abs(next.value-old.value) <= rounding*math.Abs(old.value):
		case next.yieldsTo(old):
			o.Outranked++
			o.OutrankedBy = "a preferred source, " + old.source
			if next.provenance > old.provenance {
				o.OutrankedBy = old.provenance.String() + " data"
			}
		default:
			o.Revised++
			o.Period, o.Old, o.New = period, old.value, next.value
		}
	}
	return o
}
