package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
)

// entry is a point that has won its period. Sorting these, not events, moves a tenth of the memory.
type entry struct {
	known int64
	// run indexes the reader's runs, and point that run's points.
	run, point int32
	// subject is the place of the run's series in the order of keys.
	subject int32
	period  events.Date
}

func key(t *target) string { return cmp.Or(t.series.Fund, t.series.ID) }

// merge keeps, for each period of a series, the values of its best run: by the catalogue's
// order of sources, then a file of its own before a panel of many series, then the later file.
func (r *reader) merge() ([]events.Event, error) {
	slices.Reverse(r.runs)
	slices.SortStableFunc(r.runs, func(a, b *run) int {
		return cmp.Or(cmp.Compare(key(a.target), key(b.target)), cmp.Compare(a.series.ID, b.series.ID),
			cmp.Compare(a.rank, b.rank), cmp.Compare(a.breadth, b.breadth))
	})
	count := 0
	for _, u := range r.runs {
		count += len(u.points)
	}
	entries := make([]entry, 0, count)
	for first := 0; first < len(r.runs); {
		last := first + 1
		for last < len(r.runs) && r.runs[last].series.ID == r.runs[first].series.ID {
			last++
		}
		if err := r.dropOutranked(r.runs[first:last]); err != nil {
			return nil, err
		}
		for i := first; i < last; i++ {
			for j, pt := range r.runs[i].points {
				entries = append(entries, entry{pt.known, int32(i), int32(j), int32(first), pt.period})
			}
		}
		first = last
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.known != b.known {
			return cmp.Compare(a.known, b.known)
		}
		return cmp.Or(cmp.Compare(a.subject, b.subject), cmp.Compare(a.period, b.period))
	})
	all := make([]events.Event, len(entries), len(entries)+len(r.verbatim))
	for i, e := range entries {
		u := r.runs[e.run]
		pt := &u.points[e.point]
		all[i] = events.FromHistory(u.series, pt.period, pt.value)
		all[i].KnownAt, all[i].TotalReturn, all[i].Source = time.UnixMilli(pt.known).UTC(), pt.total, u.source
		all[i].Split, all[i].Distribution = pt.split, pt.distribution
	}
	return Join(all, r.verbatim), nil
}

// Join adds events to those that Read returned, and keeps its order.
func Join(read, more []events.Event) []events.Event {
	if len(more) == 0 {
		return read
	}
	all := append(read, more...)
	slices.SortStableFunc(all, func(a, b events.Event) int {
		if order := a.KnownAt.Compare(b.KnownAt); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.Key(), b.Key()), cmp.Compare(a.Period, b.Period))
	})
	return all
}

// dropOutranked removes from each run of one series the periods that an earlier run has.
func (r *reader) dropOutranked(runs []*run) error {
	if len(runs) == 1 {
		return nil
	}
	type holder struct {
		run   *run
		value float64
	}
	taken := map[events.Date]holder{}
	best := runs[0]
	for _, u := range runs {
		if u != best && r.Scale == 0 && !u.foreign {
			doubt := checkAgainst(u, best.points, "what "+best.file+" gives")
			if err := r.unlessVouched(u, doubt); err != nil {
				return fmt.Errorf("%s: %w", u.file, err)
			}
		}
		var rival *run
		differences := 0
		u.points = slices.DeleteFunc(u.points, func(pt point) bool {
			h, ok := taken[pt.period]
			if !ok || h.run == u {
				taken[pt.period] = holder{u, pt.value}
				return false
			}
			if h.run.rank == u.rank && !same(h.value, pt.value) {
				rival, differences = h.run, differences+1
			}
			return true
		})
		if rival != nil {
			note := fmt.Sprintf("%s: %d values of %s differ from those in %s, which are used",
				u.file, differences, u.series.ID, rival.file)
			r.report.Notes = append(r.report.Notes, note)
		}
	}
	return nil
}

// same allows for the digits that a spreadsheet drops when it saves a number.
func same(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(a) }
