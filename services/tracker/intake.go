package tracker

import (
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// mostTicksChecked is the backlog beyond which ticks are folded together, so that the tracker catches up.
const mostTicksChecked = 256

// intake chooses where the live fold pauses: before a tick replaces one that no rule has seen,
// and before a new market day begins.
type intake struct {
	catalogue *schemas.Catalogue
	now       time.Time
	// closed is the newest market day for whose start a pause has been made.
	closed events.Date
	// opening holds the known_at of the events that will begin a new day once they are known.
	opening []time.Time

	// The rest describes one pass over what has been fetched.
	day                           events.Date
	pauseAtRepeat, pauseAtNextDay bool
	folded                        map[fact]bool
	// atNextDay says that the pass stopped before an event of a new day.
	atNextDay bool
}

// fact is what a tick gives a value for.
type fact struct {
	key    string
	period events.Date
}

// begin starts a pass. The one after a pause for a new day makes no other,
// or a file that covers several days would close each with only its first series.
func (in *intake) begin(now time.Time, day events.Date, backlog int64, loading bool) {
	if day < in.day {
		// A retraction has taken days back.
		in.closed = day
	}
	in.now, in.day = now, day
	in.pauseAtRepeat = !loading && backlog <= mostTicksChecked
	in.pauseAtNextDay = !loading && !in.atNextDay
	in.atNextDay = false
	clear(in.folded)
}

// wanted reports whether the pass may fold an event.
func (in *intake) wanted(e *events.Event) bool {
	if e.Type != events.Observation {
		return true
	}
	if day := in.marketDayAfter(e); day > max(in.day, in.closed) {
		switch {
		case e.KnownAt.After(in.now):
			in.opening = append(in.opening, e.KnownAt)
		case in.pauseAtNextDay:
			in.atNextDay = true
			return false
		default:
			in.closed = day
		}
	}
	if !in.pauseAtRepeat || len(in.folded) > mostTicksChecked {
		return true
	}
	about := fact{e.Series, e.Period}
	repeat := in.folded[about]
	in.folded[about] = true
	return !repeat
}

// marketDayAfter returns the market day that an observation would begin, if no later one had begun.
func (in *intake) marketDayAfter(e *events.Event) events.Date {
	if e.Period <= in.day {
		return in.day
	}
	series, _ := in.catalogue.Lookup(e.Series)
	if series.Frequency != schemas.Daily {
		return in.day
	}
	day := min(e.Period, events.DateOf(later(in.now, e.KnownAt)))
	if !day.IsBusinessDay() {
		day = day.AddBusinessDays(-1)
	}
	return day
}

// clockMayEndDay reports whether moving the fold's clock from asOf to now may begin a new market day.
func (in *intake) clockMayEndDay(asOf, now time.Time) bool {
	waiting := len(in.opening)
	in.opening = slices.DeleteFunc(in.opening, func(known time.Time) bool { return !known.After(now) })
	return len(in.opening) < waiting || events.DateOf(now) > events.DateOf(asOf)
}
