package state

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/state/internal/screen"
	"github.com/riskmon/riskmon/events"
)

// DoubtKind says what the screen found, and so what models do about it.
type DoubtKind string

const (
	// Held values follow a step that nothing has explained or settled. They are left out.
	Held DoubtKind = "held"
	// Shifted values have stayed at the level of an unexplained step. They count, and the step does not.
	Shifted DoubtKind = "shifted"
	// Outlier values were held, and the series then came back. They stay left out.
	Outlier DoubtKind = "outlier"
	// NewBase is a shift that has lasted. The step stays out.
	NewBase DoubtKind = "new_base"
	// Persisted values were held, and count because the series stayed at their level.
	Persisted DoubtKind = "persisted"
	// Frozen values repeat the one before them for too long. They are left out.
	Frozen DoubtKind = "frozen"
)

var doubtKinds = map[screen.Kind]DoubtKind{
	screen.Held: Held, screen.Shifted: Shifted, screen.Outlier: Outlier,
	screen.NewBase: NewBase, screen.Persisted: Persisted, screen.Frozen: Frozen,
}

// Doubt is a run of values that models do not, or did not at once, take as they were sent.
type Doubt struct {
	// Series is the catalogue's id, or the fund's where the catalogue does not list its NAVs.
	Series string `json:"series"`
	// Fund is set for NAVs.
	Fund string      `json:"fund,omitzero"`
	Kind DoubtKind   `json:"kind"`
	From events.Date `json:"from"`
	To   events.Date `json:"to"`
	// Value is that of From, and Before the last trusted value before it.
	Value  float64 `json:"value"`
	Before float64 `json:"before"`
	// Open is set until a later value or the user settles the doubt.
	Open bool `json:"open,omitzero"`
	// HasBase is set for a series, such as a price, in which a step can be a change of base.
	HasBase bool `json:"has_base,omitzero"`
}

// String says what was seen and what models do about it.
func (d Doubt) String() string {
	name := d.Series
	if d.Fund == d.Series {
		name = "the NAV of " + d.Fund
	}
	step := fmt.Sprintf("%s went from %.6g to %.6g on %s", name, d.Before, d.Value, d.From)
	values := "the value is"
	if d.To > d.From {
		values = fmt.Sprintf("its values to %s are", d.To)
	}
	const unexplained = "which neither its past nor related series explain"
	switch d.Kind {
	case Held:
		return fmt.Sprintf("%s, %s; %s suspect and left out", step, unexplained, values)
	case Shifted:
		return fmt.Sprintf("%s, %s; the step is suspect and left out, and later moves count", step, unexplained)
	case Outlier:
		return fmt.Sprintf("%s and did not stay there; %s suspect and left out", step, values)
	case NewBase:
		return step + " and stayed there; the suspect step is taken for a split or a new base, and left out"
	case Persisted:
		return fmt.Sprintf("%s, %s; it counts since %s because it stayed there", step, unexplained, d.To)
	default:
		return fmt.Sprintf("%s is frozen at %.6g from %s to %s; the repeats are left out as stale",
			name, d.Value, d.From, d.To)
	}
}

// Doubts returns every doubt about a series or a fund's NAVs, ordered by series and period.
func (s *State) Doubts() []Doubt {
	var doubts []Doubt
	for about, h := range s.series {
		doubts = append(doubts, s.doubtsOf(about, h)...)
	}
	slices.SortStableFunc(doubts, func(a, b Doubt) int {
		return cmp.Or(cmp.Compare(a.Series, b.Series), cmp.Compare(a.Fund, b.Fund), cmp.Compare(a.From, b.From))
	})
	return doubts
}

func (s *State) doubtsOf(about subject, h *history) []Doubt {
	s.usableSeries(about, h)
	var doubts []Doubt
	for _, f := range h.usable.findings {
		if f.Kind == screen.Stated {
			continue
		}
		d := Doubt{
			Series: about.Name, Kind: doubtKinds[f.Kind], From: f.From, To: f.To,
			Value: f.Value, Before: f.Before, HasBase: h.usable.profile.HasBase,
		}
		stillFrozen := f.Kind == screen.Frozen && f.To == h.current.Periods[h.current.Len()-1]
		d.Open = f.Kind == screen.Held || f.Kind == screen.Shifted || stillFrozen
		if about.Type == events.FundNAV {
			d.Series, d.Fund = s.fundEntry(about.Name).ID, about.Name
		}
		doubts = append(doubts, d)
	}
	return doubts
}

// Confirm returns the event by which the user settles the doubt. The caller sets KnownAt.
func (d Doubt) Confirm(as events.Ruling) events.Event {
	e := events.Event{V: events.Version, Type: events.Confirmation, Series: d.Series, Period: d.From, Value: d.Value}
	if d.Fund != "" {
		e.Series, e.Entity = "", d.Fund
	}
	e.Data = fmt.Appendf(nil, `{"as":%q}`, as)
	return e
}
