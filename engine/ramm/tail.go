package ramm

import (
	"math"

	"github.com/riskmon/riskmon/engine/internal/simd"
	"github.com/riskmon/riskmon/engine/scenario"
)

// tailPath is one path from today on.
type tailPath struct {
	// weight is the number of paths that it stands for.
	weight float64
	// levels is indexed by Country, month and slot.
	levels [2][Horizon + 1]perSlot
}

// addTail keeps the paths with the lowest average Canadian GDP against today's.
func (t *tally) addTail(b *batch) {
	for path, loss := range t.walkers[CA].losses() {
		weight := b.weights[path%drawsPerBatch]
		if weight == 0 {
			continue
		}
		kept := t.tail.admit(loss)
		if kept == nil {
			continue
		}
		kept.weight = weight
		for country, w := range t.walkers {
			for h := range kept.levels[country] {
				to, from := &kept.levels[country][h], &w.path[today+h]
				for slot := range to {
					to[slot] = from[slot][path]
				}
			}
		}
	}
}

// averageTail takes paths from the worst on, until they stand for the whole tail.
func (s *section) averageTail(tail *worst[tailPath], plans [2]*plan) {
	size, ca := float64(cap(tail.items)), plans[CA]
	left := size
	for _, i := range descending(tail.losses) {
		path := &tail.items[i]
		weight := min(left, path.weight)
		if weight <= 0 {
			break
		}
		left -= weight
		path.addTo(&s.adverse, weight/size, plans)

		start := path.levels[CA][0][ca.slot[Output]]
		var trough, peak float32
		for h := range path.levels[CA] {
			month := &path.levels[CA][h]
			trough = min(trough, month[ca.slot[Output]]-start)
			peak = max(peak, month[ca.slot[Unemployment]])
		}
		s.extremes.GDPTrough += weight / size * math.Expm1(float64(trough))
		s.extremes.UnemploymentPeak += weight / size * float64(peak)
	}
}

// addTo adds the path, times weight, to a course.
func (p *tailPath) addTo(c *course, weight float64, plans [2]*plan) {
	for country, pl := range plans {
		for h := range c[country] {
			to, from := &c[country][h], &p.levels[country][h]
			for slot, v := range &pl.order {
				to[v] += weight * float64(from[slot])
			}
		}
	}
}

// addQuarters keeps the worst quarters of the paths with the largest market losses, as [WorstQuarterIn] finds them.
func (t *tally) addQuarters(home Country) {
	w := t.walkers[home]
	distress, rateWeight, equityWeight := &t.distress, &t.rateWeight, &t.equityWeight
	var losses simd.Vector
	var ends [simd.Width]int
	for h := range distress {
		month := &w.path[today+h]
		simd.AddScaled(distress[h:h+1], month[w.slot[Spread]:], rateWeight[:], month[w.slot[LongRate]:])
		simd.AddScaled(distress[h:h+1], distress[h:], equityWeight[:], month[w.slot[Equity]:])
		if h < quarterMonths {
			continue
		}
		for path := range simd.Width {
			loss := distress[h][path] - distress[h-quarterMonths][path]
			if loss > losses[path] || h == quarterMonths {
				losses[path], ends[path] = loss, today+h
			}
		}
	}
	for path, loss := range losses {
		kept := t.quarters[home].admit(loss)
		if kept == nil {
			continue
		}
		move := func(w *walker, v Variable) float64 {
			return float64(w.level(ends[path], v)[path] - w.level(ends[path]-quarterMonths, v)[path])
		}
		*kept = Quarter{
			Home: scenario.Country(home.String()), ShortRate: move(w, ShortRate), LongRate: move(w, LongRate),
			Spread: move(w, Spread), Equity: math.Expm1(move(w, Equity)),
			Stress: [2]float64{US: move(t.walkers[US], Stress), CA: move(t.walkers[CA], Stress)},
		}
	}
}

// worst keeps a fixed number of items: those with the largest losses so far.
type worst[T any] struct {
	items  []T
	losses []float64
	// mildest is the next to be replaced.
	mildest int
}

// reset empties it, and sets the number of items to keep.
func (w *worst[T]) reset(size int) {
	if cap(w.items) != size {
		w.items, w.losses = make([]T, 0, size), make([]float64, 0, size)
	}
	w.items, w.losses, w.mildest = w.items[:0], w.losses[:0], 0
}

// admit returns where to write an item with the given loss, or nil if it is not among the worst.
func (w *worst[T]) admit(loss float32) *T {
	place := w.mildest
	if len(w.items) < cap(w.items) {
		place = len(w.items)
		w.items, w.losses = w.items[:place+1], w.losses[:place+1]
	} else if float64(loss) <= w.losses[place] {
		return nil
	}
	w.losses[place] = float64(loss)
	for i, other := range w.losses {
		if other < w.losses[w.mildest] {
			w.mildest = i
		}
	}
	return &w.items[place]
}
