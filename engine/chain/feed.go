package chain

import (
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// FeedAge is how long ago a series' newest period began, by the run's clock and
// not by its market day: when every feed stops, the market day stops too.
type FeedAge struct {
	Series string `json:"series"`
	Days   int    `json:"days"`
	Limit  int    `json:"limit"`
}

func feedAges(fold *state.State) Part[[]FeedAge] {
	today := events.DateOf(fold.AsOf())
	v := fold.View(today)
	var ages []FeedAge
	for _, entry := range fold.Catalogue().All() {
		series := v.Series(entry.ID)
		if entry.Fund != "" {
			series = v.NAVs(entry.Fund)
		}
		if n := series.Len(); n > 0 {
			ages = append(ages, FeedAge{entry.ID, int(today - series.Periods[n-1]), entry.StaleDays})
		}
	}
	return NewPart(ages, v.Provenance())
}

type feedInput struct{ Ages Part[[]FeedAge] }

func reportFeeds(in feedInput, rep *report) (struct{}, error) {
	stale := 0
	for _, age := range in.Ages.Value {
		rep.rows(Observed, age.Series).add("days_overdue", float64(max(age.Days-age.Limit, 0)))
		if age.Days > age.Limit {
			stale++
		}
	}
	rows := rep.rows(Observed, events.System)
	rows.add("series", float64(len(in.Ages.Value)))
	rows.add("stale_series", float64(stale))
	return struct{}{}, nil
}
