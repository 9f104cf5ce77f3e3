package screen

import (
	"math"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Every figure is a judgement.
const (
	// repeatWeight is the newest value's weight in the share of values that repeat.
	repeatWeight = 0.01
	// frozenChance is the chance, at that share, under which a run is frozen.
	frozenChance = 1e-7
)

// flatRun follows the values that repeat the one before.
type flatRun struct {
	// share is how often the series repeated before the run; seen counts the values behind it.
	share, seen float64
	// start is the period of the value that is repeated, and from that of its first repeat.
	start, from events.Date
	// repeats counts business days only, since some publishers fill weekends.
	repeats int
	running bool
	frozen  bool
}

// newFlatRun starts from a series that always repeats: one that has never moved cannot stop.
func newFlatRun() flatRun { return flatRun{share: 1, seen: 1} }

func (r *flatRun) note(repeated float64) {
	r.seen++
	r.share += max(repeatWeight, 1/r.seen) * (repeated - r.share)
}

func (r *flatRun) finding(last Point) Finding {
	return Finding{Kind: Frozen, From: r.from, To: last.Period, Value: last.Value, Before: last.Value}
}

func (s *Screen) canFreeze(value float64) bool {
	return s.profile.FrozenAfter > 0 && math.Abs(value) > s.profile.Pinned
}

// repeat takes a point whose value is that of the last.
func (s *Screen) repeat(p Point, evidence Evidence) {
	r := &s.flat
	if !r.running {
		r.running, r.start, r.from = true, s.last.Period, p.Period
	}
	if s.frequency != schemas.Daily || p.Period.IsBusinessDay() {
		r.repeats++
	}
	// A series that mostly stands still, such as a posted rate, can do so for any time.
	if r.frozen || r.repeats < s.profile.FrozenAfter || !s.canFreeze(p.Value) || r.share > 0.5 {
		return
	}
	r.frozen = math.Pow(r.share, float64(r.repeats)) < frozenChance &&
		evidence.Ruling(Point{Period: r.from, Value: p.Value}) == ""
}

// endFlatRun takes note of a value that has moved, and returns the period that its step spans from.
func (s *Screen) endFlatRun() (since events.Date) {
	r := &s.flat
	since = s.last.Period
	if r.running && s.canFreeze(s.last.Value) && r.share <= 0.5 {
		since = r.start
	}
	if r.frozen {
		s.settle(r.finding(s.last))
	} else {
		for range r.repeats {
			r.note(1)
			s.scale *= 1 - scaleWeight
		}
	}
	r.note(0)
	r.running, r.frozen, r.repeats = false, false, 0
	return since
}
