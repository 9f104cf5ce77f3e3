package state

import (
	"iter"
	"slices"

	"github.com/riskmon/riskmon/engine/state/internal/screen"
	"github.com/riskmon/riskmon/events"
)

// evidence answers the screen's questions about one series from the rest of the fold.
type evidence struct {
	state  *State
	about  subject
	usable *screened
}

// step is a move of another series into a period.
type step struct {
	profile  *screen.Profile
	period   events.Date
	from, to float64
}

// steps yields those of other series into the periods from first to last.
// It reads them as they were sent, so that no verdict rests on another.
func (e *evidence) steps(ids []string, first, last events.Date) iter.Seq[step] {
	end := events.PeriodEnd(e.usable.frequency, last)
	e.state.noteAsked(e.about, e.usable, end)
	return func(yield func(step) bool) {
		for _, id := range ids {
			about := subject{events.Observation, id}
			h := e.state.series[about]
			if h == nil || about == e.about {
				continue
			}
			other := h.current
			for i := other.IndexAt(end); i > 0 && other.Periods[i] >= first; i-- {
				if !yield(step{h.usable.profile, other.Periods[i], other.Values[i-1], other.Values[i]}) {
					return
				}
			}
		}
	}
}

func (e *evidence) Related(first, last events.Date) (strength float64, reported bool) {
	for s := range e.steps(e.usable.profile.Related, first, last) {
		if part, credible := s.profile.Testimony(s.from, s.to); credible {
			strength, reported = max(strength, part), reported || s.period >= last
		}
	}
	return strength, reported
}

func (e *evidence) Panic(first, last events.Date) bool {
	var firstKind *screen.Profile
	for s := range e.steps(screen.AllRelated, first, last) {
		if s.profile == e.usable.profile || s.profile == firstKind || !s.profile.Panics(s.from, s.to) {
			continue
		}
		if firstKind != nil {
			return true
		}
		firstKind = s.profile
	}
	return false
}

// Ruling also holds for later ticks of the period that are near the value confirmed.
func (e *evidence) Ruling(p screen.Point) events.Ruling {
	confirmation, ok := e.state.rulings[ruled{e.about, p.Period}]
	if !ok || e.usable.profile.Far(confirmation.Value, p.Value) {
		return ""
	}
	// Rules.Admit has checked it.
	ruling, _ := confirmation.Ruling()
	return ruling
}

// noteAsked records that a series' screening rests on its related series up to a day.
func (s *State) noteAsked(about subject, u *screened, day events.Date) {
	if u.asked == always {
		s.askers = append(s.askers, about)
	}
	u.asked, s.newestAsked = max(u.asked, day), max(s.newestAsked, day)
}

// reopenRelated marks for screening the series whose doubts a new value of id may change.
func (s *State) reopenRelated(id string, period events.Date) {
	if period > s.newestAsked || !slices.Contains(screen.AllRelated, id) {
		return
	}
	for _, about := range s.askers {
		h := s.series[about]
		if u := &h.usable; period <= u.asked {
			s.reopen(h, events.PeriodStart(u.frequency, period))
		}
	}
}

func (s *State) reopen(h *history, from events.Date) {
	s.revision++
	h.usable.from, h.changed = min(h.usable.from, from), s.revision
}

// ruled is the value that a confirmation is about.
type ruled struct {
	subject
	period events.Date
}

func (s *State) addRuling(e *events.Event) {
	about := ruled{subject{events.FundNAV, e.Entity}, e.Period}
	if e.Series != "" {
		entry, _ := s.catalogue.Lookup(e.Series)
		about = ruled{subject{events.Observation, e.Series}, events.PeriodStart(entry.Frequency, e.Period)}
	}
	if old, ok := s.rulings[about]; ok && !statedLater(e, &old) {
		return
	}
	s.rulings[about] = *e
	s.touch(e.Type)
	if h := s.series[about.subject]; h != nil {
		s.reopen(h, about.period)
	}
}

// Related returns the ids of the series that can explain a step in another.
func Related() []string { return slices.Clone(screen.AllRelated) }
