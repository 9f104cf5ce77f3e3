package stages

import (
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// HasEnded reports whether a series whose newest period is last had been discontinued by a day.
// Models leave it out as they do a stale one, but nothing is wrong. A user who carries it on revives it.
func HasEnded(entry schemas.Series, last, day events.Date) bool {
	return entry.EndedBefore(day.Time()) && !entry.EndedBefore(last.Time())
}
