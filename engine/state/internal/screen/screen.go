package screen

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Every figure is a judgement.
const (
	// ownMultiple times a series' recent mean step needs no other explanation.
	ownMultiple = 8
	// scaleWeight is the newest step's weight in that mean.
	scaleWeight = 0.1
	// A real shock is followed by turmoil, and a split by the calm before it: within
	// turmoilValues values, a step of turmoilMultiple mean steps confirms the shock.
	turmoilValues, turmoilMultiple = 3, 4
)

// patience is how many values at a new level settle it, for a rate and for a series with a base.
type patience struct{ level, base int }

var dailyPatience, monthlyPatience = patience{level: 5, base: 21}, patience{level: 2, base: 6}

// Screen walks one series, oldest period first. A copy carries on from where it was taken.
type Screen struct {
	profile   *Profile
	frequency schemas.Frequency
	settled   []Finding

	// last is the newest point, trusted or not; its Value and Total follow what has been stated since.
	last    Point
	started bool
	// scale is the recent mean size of a step.
	scale float64
	flat  flatRun
	doubt doubt
	// origin is where the last large trusted step began. A return to it, within originFor values, is no news.
	origin    float64
	originFor int
}

// doubt is an unexplained step and the values since.
type doubt struct {
	// count is the number of values from first on, or zero when nothing is in doubt.
	count int
	// trusted is the last point before the doubt, from the first point held,
	// and first the point after the newest step.
	trusted, first Point
	from           Point
	slip           bool
}

// New returns a screen that has seen nothing.
func New(profile *Profile, frequency schemas.Frequency) Screen {
	return Screen{profile: profile, frequency: frequency, flat: newFlatRun()}
}

// Findings returns what has been found so far, the open findings last.
func (s *Screen) Findings() []Finding {
	findings := slices.Clip(s.settled)
	if s.flat.frozen {
		findings = append(findings, s.flat.finding(s.last))
	}
	switch {
	case s.doubt.count == 0:
	case s.shifted():
		findings = append(findings, s.splice(Shifted))
	default:
		findings = append(findings, s.span(Held))
	}
	return findings
}

// settle never appends in place, because copies of the screen share the slice.
func (s *Screen) settle(f Finding) { s.settled = append(slices.Clip(s.settled), f) }

// Next takes the point of the next period.
func (s *Screen) Next(p Point, evidence Evidence) {
	if !s.started || s.profile.Measure == Unscreened {
		s.last, s.started = p, true
		return
	}
	s.applyStated(p)
	if p.Value == s.last.Value {
		s.repeat(p, evidence)
		if s.doubt.count > 0 {
			s.stay(p)
		}
	} else {
		since := s.endFlatRun()
		if s.doubt.count > 0 {
			s.follow(p, since, evidence)
		} else {
			s.judge(p, since, evidence)
		}
	}
	s.last = p
}

// judge takes a step from a trusted value, which was last news in the period since.
func (s *Screen) judge(p Point, since events.Date, evidence Evidence) {
	returns := s.originFor > 0 && s.nearer(p, s.origin)
	s.originFor = max(s.originFor-1, 0)
	if returns || s.explained(p, since, evidence) {
		s.trust(s.last.Value, p.Value, s.reach(since, p.Period))
		return
	}
	s.doubt = doubt{trusted: s.last, from: p}
	s.open(p, evidence)
}

// open starts to count the values at p's level, unless the user has ruled on it.
func (s *Screen) open(p Point, evidence Evidence) {
	d := &s.doubt
	d.first, d.count, d.slip = p, 1, s.profile.slipped(d.trusted.Value, p.Value)
	ruling := evidence.Ruling(p)
	if ruling == "" {
		return
	}
	if d.from.Period < p.Period {
		s.settle(s.span(Outlier))
	}
	if ruling == events.NewBase && s.canSplice() {
		s.restate(s.splice(Stated))
	} else {
		s.trust(d.trusted.Value, p.Value, 1)
	}
	s.doubt = doubt{}
}

// follow takes a step from a value in doubt.
func (s *Screen) follow(p Point, since events.Date, evidence Evidence) {
	d := &s.doubt
	switch {
	case s.nearer(p, d.trusted.Value) && !s.profile.slipped(d.trusted.Value, p.Value):
		s.settle(s.span(Outlier))
		s.doubt = doubt{}
	case s.turmoil(p):
		s.trust(d.trusted.Value, d.first.Value, 1)
		s.doubt = doubt{}
	case s.last.Value != 0 && s.explained(p, since, evidence):
		s.stay(p)
	case s.shifted():
		s.settle(s.splice(NewBase))
		s.doubt = doubt{trusted: s.last, from: p}
		s.open(p, evidence)
	case s.profile.HasBase:
		s.settle(s.span(Outlier))
		d.from = p
		s.open(p, evidence)
	default:
		s.open(p, evidence)
	}
}

// stay counts one more value at the doubted level.
func (s *Screen) stay(p Point) {
	d := &s.doubt
	d.count++
	wait := s.patience()
	switch {
	case s.canSplice() && d.count >= wait.base:
		s.settle(s.splice(NewBase))
	case !s.profile.HasBase && !d.slip && d.count >= wait.level:
		if d.from.Period < d.first.Period {
			earlier := s.span(Outlier)
			earlier.To = d.first.Period - 1
			s.settle(earlier)
		}
		s.settle(Finding{
			Kind: Persisted, From: d.first.Period, To: p.Period, Value: d.first.Value, Before: d.trusted.Value,
		})
	default:
		return
	}
	s.doubt = doubt{}
}

func (s *Screen) patience() patience {
	if s.frequency == schemas.Daily {
		return dailyPatience
	}
	return monthlyPatience
}

// explained reports whether the step to p can be believed.
func (s *Screen) explained(p Point, since events.Date, evidence Evidence) bool {
	if s.withinLimits(p, since, evidence) {
		return true
	}
	// No limit may hold back a crash because it is the worst yet.
	return s.frequency == schemas.Daily && !s.profile.looksMechanical(s.last.Value, p.Value) &&
		evidence.Panic(s.last.Period, p.Period)
}

// withinLimits reports whether the step to p is within what the series' own past or its related series allow.
func (s *Screen) withinLimits(p Point, since events.Date, evidence Evidence) bool {
	profile := s.profile
	size := math.Abs(profile.Step(s.last.Value, p.Value))
	slipped := profile.slipped(s.last.Value, p.Value)
	if slipped && profile.Measure == Log {
		return false
	}
	if !slipped && size <= profile.Calm {
		return true
	}
	size /= s.reach(since, p.Period)
	switch {
	case size <= ownMultiple*s.scale:
		return true
	case slipped && (p.Value == 0 || size > profile.Calm):
		return false
	case !slipped && size <= profile.Calm:
		return true
	case size > profile.Crisis:
		return false
	}
	strength, reported := evidence.Related(since, p.Period)
	if slipped {
		// A rate can truly fall to a tenth, but not while all else is quiet.
		return strength == 1
	}
	// Squaring keeps an ordinary day's moves from explaining much.
	return !reported || size <= profile.Calm+(profile.Crisis-profile.Calm)*strength*strength
}

// reach widens the limits over a gap. The tails of steps grow more slowly than the square root of time.
func (s *Screen) reach(from, to events.Date) float64 {
	periods := to.Month() - from.Month()
	switch s.frequency {
	case schemas.Daily:
		periods = int(to - from)
		if periods > 2 {
			periods = max(periods*5/7-1, 1)
		}
	case schemas.Quarterly:
		periods /= 3
	}
	if periods <= 1 {
		return 1
	}
	return math.Cbrt(float64(periods))
}

// trust takes a step into the series' own past.
func (s *Screen) trust(from, to, reach float64) {
	size := math.Abs(s.profile.Step(from, to))
	s.scale += scaleWeight * (size/reach - s.scale)
	if size > s.profile.Calm || s.profile.slipped(from, to) {
		s.origin, s.originFor = from, s.patience().level
	}
}

// nearer reports whether p has come most of the way back from the last value to an earlier one.
func (s *Screen) nearer(p Point, earlier float64) bool {
	if s.profile.Measure == Log && min(p.Value, earlier, s.last.Value) > 0 {
		return 2*math.Abs(math.Log(p.Value/earlier)) < math.Abs(math.Log(p.Value/s.last.Value))
	}
	return 2*math.Abs(p.Value-earlier) < math.Abs(p.Value-s.last.Value)
}

// turmoil reports whether the step to p shows that the step in doubt was a real shock.
func (s *Screen) turmoil(p Point) bool {
	d, profile := &s.doubt, s.profile
	if s.frequency != schemas.Daily || d.count > turmoilValues || d.from.Period < d.first.Period {
		return false
	}
	if d.first.Value == 0 || profile.slipped(s.last.Value, p.Value) || d.slip && !profile.HasBase {
		return false
	}
	least := profile.Calm / 6
	if d.slip || profile.HasBase && likeSplit(profile.Step(d.trusted.Value, d.first.Value)) {
		least = profile.Calm / 2
	}
	return math.Abs(profile.Step(s.last.Value, p.Value)) > max(turmoilMultiple*s.scale, least)
}

func (s *Screen) canSplice() bool {
	return s.profile.HasBase && s.doubt.first.Value > 0 && isRescale(s.doubt.first.Value/s.doubt.trusted.Value)
}

// isRescale refuses the factors that would turn a series' past into zeros or infinities.
func isRescale(factor float64) bool { return factor > 1e-9 && factor < 1e9 }

func (s *Screen) shifted() bool { return s.canSplice() && s.doubt.count > 1 }

// span covers the values in doubt.
func (s *Screen) span(kind Kind) Finding {
	d := &s.doubt
	return Finding{Kind: kind, From: d.from.Period, To: s.last.Period, Value: d.from.Value, Before: d.trusted.Value}
}

// splice takes the step in doubt out, by moving all that came before it to the new level.
func (s *Screen) splice(kind Kind) Finding {
	d := &s.doubt
	f := Finding{Kind: kind, From: d.first.Period, To: d.first.Period, Value: d.first.Value, Before: d.trusted.Value}
	f.Rescale = d.first.Value / d.trusted.Value
	f.RescaleTotal = f.Rescale
	if isRescale(d.first.Total / d.trusted.Total) {
		f.RescaleTotal = d.first.Total / d.trusted.Total
	}
	return f
}
