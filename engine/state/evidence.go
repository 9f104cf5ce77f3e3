package state

import (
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

// Related reads the related series as they were sent, so that no verdict rests on another.
func (e *evidence) Related(first, last events.Date) (strength float64, reported bool) {
	end := events.PeriodEnd(e.usable.frequency, last)
	e.state.noteAsked(e.about, e.usable, end)
	for _, id := range e.usable.profile.Related {
		about := subject{events.Observation, id}
		h := e.state.series[about]
		if h == nil || about == e.about {
			continue
		}
		related := h.current
		for i := related.IndexAt(end); i > 0 && related.Periods[i] >= first; i-- {
			if part, credible := h.usable.profile.Testimony(related.Values[i-1], related.Values[i]); credible {
				strength, reported = max(strength, part), reported || related.Periods[i] >= last
			}
		}
	}
	return strength, reported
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
	if period > s.newestAsked {
		return
	}
	for _, about := range s.askers {
		h := s.series[about]
		if u := &h.usable; period <= u.asked && slices.Contains(u.profile.Related, id) {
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
func Related() []string { return screen.AllRelated() }
