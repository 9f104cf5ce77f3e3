package screen

import "github.com/riskmon/riskmon/events"

// Kind says what was found, and so what models do about it.
type Kind uint8

const (
	// Held values follow a step that nothing has explained or settled. They are left out.
	Held Kind = iota + 1
	// Shifted values have stayed at the level of an unexplained step. They count, and the step does not.
	Shifted
	// Outlier values were held, and the series then came back. They stay left out.
	Outlier
	// NewBase is a shift that has lasted. The step stays out.
	NewBase
	// Persisted values were held, and count because the series stayed at their level.
	Persisted
	// Frozen values repeat the one before them for too long. They are left out.
	Frozen
	// Stated is a split, a distribution or a new base that the data or the user states.
	Stated
)

// Finding covers the periods From to To of a series.
type Finding struct {
	Kind     Kind
	From, To events.Date
	// Value is that of From, and Before the last trusted value before it.
	Value, Before float64
	// Rescale and RescaleTotal multiply the values and the total returns before From; zero for neither.
	Rescale, RescaleTotal float64
}

// Omits reports whether models leave the finding's values out.
func (f Finding) Omits() bool { return f.Kind == Held || f.Kind == Outlier || f.Kind == Frozen }

// Point is the value in force for one period.
type Point struct {
	Period events.Date
	Value  float64
	// Total, Split and Distribution are as in events.Event; zero when not stated.
	Total, Split, Distribution float64
}

// Evidence is what the screen may ask about a point that it doubts.
type Evidence interface {
	// Related returns how fully the related series' steps into the periods from
	// first to last explain a shock, from 0 to 1, and whether any has reported for last.
	Related(first, last events.Date) (strength float64, reported bool)
	// Panic reports whether, in those periods, at least two other kinds
	// of market went past their calm limits towards stress.
	Panic(first, last events.Date) bool
	// Ruling returns what the user has confirmed the point to be, or "".
	Ruling(Point) events.Ruling
}
