package screen

import "math"

// applyStated takes out of the step to p what the data itself explains: a split, a distribution,
// or a gap between the value and the total return, of which the one that moved less is believed.
func (s *Screen) applyStated(p Point) {
	if !s.profile.HasBase || p.Value <= 0 || s.last.Value <= 0 {
		return
	}
	hasTotals := p.Total > 0 && s.last.Total > 0
	if p.Split == 0 && p.Distribution == 0 && !hasTotals {
		return
	}
	value, total := 1.0, 1.0
	// Many publishers state a split beside prices that they have adjusted already.
	if shows(p.Value/s.last.Value, p.Split) {
		value = 1 / p.Split
	} else if d := &s.doubt; d.count > 0 && s.canSplice() && shows(d.first.Value/d.trusted.Value, p.Split) {
		// An adjusted download that overlaps unadjusted history steps on its first day.
		s.restate(s.splice(Stated))
		s.doubt = doubt{}
	}
	if !hasTotals {
		total = value
	} else if shows(p.Total/s.last.Total, p.Split) {
		total = 1 / p.Split
	}
	if p.Distribution > 0 {
		kept := p.Value / (p.Value + p.Distribution)
		// A total return that has gained just this distribution on the value holds it already.
		gained := (p.Total / (s.last.Total * total)) / (p.Value / (s.last.Value * value))
		if !hasTotals || math.Abs(gained*kept-1) > (1-kept)/10 {
			total *= kept
		}
		value *= kept
	}
	if hasTotals {
		byValue, byTotal := p.Value/(s.last.Value*value), p.Total/(s.last.Total*total)
		switch {
		case !s.profile.Far(byValue, byTotal):
		case math.Abs(math.Log(byTotal)) < math.Abs(math.Log(byValue)):
			value *= byValue / byTotal
		default:
			total *= byTotal / byValue
		}
	}
	if value == 1 && total == 1 || !isRescale(value) || !isRescale(total) {
		return
	}
	s.restate(Finding{
		Kind: Stated, From: p.Period, To: p.Period, Value: p.Value, Before: s.last.Value,
		Rescale: value, RescaleTotal: total,
	})
	for _, earlier := range []*Point{&s.last, &s.doubt.trusted, &s.doubt.first} {
		earlier.Value *= value
		earlier.Total *= total
	}
}

// restate records a change of base, before which no level can be returned to.
func (s *Screen) restate(f Finding) {
	s.settle(f)
	s.originFor = 0
}

// shows reports whether a ratio of prices is nearer to what a split would make it than to no change.
func shows(ratio, split float64) bool {
	return split > 0 && math.Abs(math.Log(ratio*split)) < math.Abs(math.Log(ratio))/2
}
