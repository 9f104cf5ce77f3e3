package state

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// View reads the state on one market day and remembers what it read. That gives
// the reader's provenance, its inputs for an audit, and whether to read again.
type View struct {
	state    *State
	day      events.Date
	revision uint64

	usedDay    bool
	series     []subject
	types      []events.Type
	filings    []Input
	provenance events.Provenance
}

// Input is the newest vintage of something that a view read.
type Input struct {
	Name    string      `json:"name"`
	Period  events.Date `json:"period"`
	KnownAt time.Time   `json:"known_at"`
	// Value is nil for a book.
	Value      *float64          `json:"value,omitzero"`
	Provenance events.Provenance `json:"provenance"`
}

// Unusable is the error for a series that was never fed or has gone stale.
type Unusable struct {
	Code    events.StatusCode
	Message string
}

func (u *Unusable) Error() string { return u.Message }

// View returns a fresh view for the given market day.
func (s *State) View(day events.Date) *View { return &View{state: s, day: day, revision: s.revision} }

// Day returns the market day. What calls it is read again every day.
func (v *View) Day() events.Date {
	v.usedDay = true
	return v.day
}

// Catalogue returns the catalogue.
func (v *View) Catalogue() *schemas.Catalogue { return v.state.catalogue }

// Series returns a series however old it is; it is empty if never fed. It lacks the values that
// State.Doubts leaves out, and is adjusted for splits, distributions and changes of base.
func (v *View) Series(id string) Series { return v.read(subject{events.Observation, id}) }

// Fresh returns a series, or an *Unusable error if it is empty or stale.
func (v *View) Fresh(id string) (Series, error) {
	series := v.Series(id)
	if series.Len() == 0 {
		return series, &Unusable{events.MissingInput, id + " has not been fed"}
	}
	entry, _ := v.state.catalogue.Lookup(id)
	switch last := series.Periods[series.Len()-1]; {
	case !IsStale(entry, last, v.Day()):
		return series, nil
	case HasEnded(entry, last, v.Day()):
		return series, &Unusable{events.MissingInput, fmt.Sprintf("%s ended on %s", id, entry.Ended)}
	default:
		return series, &Unusable{events.Stale, v.whyStale(id, last)}
	}
}

func (v *View) whyStale(id string, last events.Date) string {
	about := subject{events.Observation, id}
	for _, doubt := range v.state.doubtsOf(about, v.state.series[about]) {
		switch {
		case doubt.Open && doubt.Kind == Frozen:
			return fmt.Sprintf("%s is stale: it has been frozen at %.6g since %s", id, doubt.Value, last)
		case doubt.Open && doubt.Kind == Held:
			return fmt.Sprintf("%s is stale: its values after %s are suspect", id, last)
		}
	}
	return fmt.Sprintf("%s is stale: its last period is %s", id, last)
}

// IsStale reports whether a series whose newest period is last no longer counts on day.
func IsStale(series schemas.Series, last, day events.Date) bool {
	return int(day-last) > series.StaleDays
}

// HasEnded reports whether a series whose newest period is last had been discontinued by a day.
// Models leave it out as they do a stale one, but nothing is wrong. A user who carries it on revives it.
func HasEnded(series schemas.Series, last, day events.Date) bool {
	return series.EndedBefore(day.Time()) && !series.EndedBefore(last.Time())
}

// NAVs returns a fund's NAVs. Each Vintage also holds its total return, if one was sent.
func (v *View) NAVs(fund string) Series { return v.read(subject{events.FundNAV, fund}) }

// Flows returns a fund's monthly net inflows as fractions of its assets.
func (v *View) Flows(fund string) Series { return v.read(subject{events.FundFlow, fund}) }

// FundsWithNAVs returns, in order, the ids of funds that have NAV events.
func (v *View) FundsWithNAVs() []string {
	v.types = append(v.types, events.FundNAV)
	var ids []string
	for about := range v.state.series {
		if about.Type == events.FundNAV {
			ids = append(ids, about.Name)
		}
	}
	slices.Sort(ids)
	return ids
}

func (v *View) read(about subject) Series {
	v.series = append(v.series, about)
	h := v.state.series[about]
	if h == nil {
		return Series{}
	}
	series := v.state.usableSeries(about, h)
	v.provenance = max(v.provenance, h.usable.provenance)
	return series
}

// Provenance returns the weakest provenance among what was read.
func (v *View) Provenance() events.Provenance { return v.provenance }

// Current reports whether the same reads on the given day would give the same answers.
func (v *View) Current(day events.Date) bool {
	if v.usedDay && day != v.day || v.revision < v.state.refolded {
		return false
	}
	for _, kind := range v.types {
		if v.state.changedType[kind] > v.revision {
			return false
		}
	}
	for _, about := range v.series {
		if h := v.state.series[about]; h != nil && h.changed > v.revision {
			return false
		}
	}
	return true
}

// Inputs lists what was read, by name. Call it while the view is current.
func (v *View) Inputs() []Input {
	inputs := slices.Clone(v.filings)
	for _, about := range v.series {
		h := v.state.series[about]
		if h == nil {
			continue
		}
		name := about.Name
		if about.Type != events.Observation {
			name = string(about.Type) + " " + name
		}
		series := v.state.usableSeries(about, h)
		last := series.Vintage(series.Len() - 1)
		knownAt := time.UnixMicro(last.KnownAt).UTC()
		inputs = append(inputs, Input{name, last.Period, knownAt, &last.Value, h.usable.provenance})
	}
	return SortInputs(inputs)
}

// SortInputs orders inputs by name and drops repeats.
func SortInputs(inputs []Input) []Input {
	slices.SortFunc(inputs, func(a, b Input) int { return cmp.Compare(a.Name, b.Name) })
	return slices.CompactFunc(inputs, func(a, b Input) bool { return a.Name == b.Name })
}
