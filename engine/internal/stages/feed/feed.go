// Package feed reports how fresh each series is.
package feed

import (
	"strings"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Ages has an entry for every series that has been fed.
var Ages = graph.NewInput[[]Age]("FeedAges")

// Model reports the series that are overdue.
var Model = graph.Model{
	Name:    "feed",
	Title:   "Feeds",
	Metrics: metrics,
	Inputs:  []graph.Port{Ages},
	Gather:  func(s *graph.Source) { Ages.Set(s, readAges(s.State)) },
	Compute: func(r *graph.Run) { graph.Stage(r, "feed", agesInput{Ages.Of(r)}, reportAges) },
}

const (
	silence = "For a stale series whose publisher has sent no value of any series for a week: the day of its last."
	// silentDays is longer than a holiday weekend, and shorter than a daily series' staleness limit.
	silentDays = 7
	// unlisted stands for the publisher of a value that names none of its series' sources.
	unlisted = "other_sources"
)

var metrics = []metric.Metric{
	metric.New("days_overdue", "Delay beyond the limit", metric.Days,
		"How far a series is past its staleness limit, by the run's clock."),
	metric.New("series", "Series fed", metric.Count, "Series that have ever had a value."),
	metric.New("stale_series", "Stale series", metric.Count, "Series that are past their staleness limit."),
	metric.New("ended_series", "Ended series", metric.Count,
		"Series that the catalogue marks as discontinued. They are never overdue or stale."),
	metric.New("silent_since_fred", "Nothing from FRED since", metric.Day, silence),
	metric.New("silent_since_valet", "Nothing from the Bank of Canada since", metric.Day, silence),
	metric.New("silent_since_yahoo", "Nothing from Yahoo since", metric.Day, silence),
	metric.New("silent_since_can_md", "Nothing from CAN-MD since", metric.Day, silence),
	metric.New("silent_since_*", "Nothing from * since", metric.Day, silence),
}

// Age is how long ago a series' newest period began, by the run's clock and
// not by its market day: when every feed stops, the market day stops too.
type Age struct {
	Series string `json:"series"`
	Days   int    `json:"days"`
	Limit  int    `json:"limit"`
	// Ended is set for a discontinued series.
	Ended bool `json:"ended,omitzero"`
	// Publisher gave the newest value. SilentSince is the day of its last of any series, if that is long ago.
	Publisher   string      `json:"publisher,omitzero"`
	SilentSince events.Date `json:"silent_since,omitzero"`
}

func readAges(fold *state.State) graph.Part[[]Age] {
	today := events.DateOf(fold.AsOf())
	v := fold.View(today)
	var ages []Age
	lastHeard := make(map[string]events.Date)
	for _, entry := range fold.Catalogue().All() {
		series := v.Series(entry.ID)
		if entry.Fund != "" {
			series = v.NAVs(entry.Fund)
		}
		if series.Len() == 0 {
			continue
		}
		newest := series.Vintage(series.Len() - 1)
		age := Age{
			Series: entry.ID, Days: int(today - newest.Period), Limit: entry.StaleDays,
			Ended: state.HasEnded(entry, newest.Period, today), Publisher: publisherOf(entry, newest),
		}
		ages = append(ages, age)
		lastHeard[age.Publisher] = max(lastHeard[age.Publisher], newest.KnownOn())
	}
	for i := range ages {
		if heard := lastHeard[ages[i].Publisher]; today-heard >= silentDays {
			ages[i].SilentSince = heard
		}
	}
	return graph.NewPart(ages, v.Provenance())
}

func publisherOf(entry schemas.Series, value state.Vintage) string {
	// The fold keeps no source for a fund's NAVs.
	if entry.Fund != "" || int(value.Rank) >= len(entry.Sources) {
		return unlisted
	}
	return strings.ReplaceAll(strings.ToLower(entry.Sources[value.Rank].Publisher()), "-", "_")
}

type agesInput struct{ Ages graph.Part[[]Age] }

func reportAges(in agesInput, rep *graph.Report) (graph.None, error) {
	stale, ended := 0, 0
	for _, age := range in.Ages.Value {
		overdue := max(age.Days-age.Limit, 0)
		if age.Ended {
			overdue = 0
			ended++
		}
		rows := rep.Rows(stages.Observed, age.Series)
		rows.Add("days_overdue", float64(overdue))
		if overdue == 0 {
			continue
		}
		stale++
		if age.SilentSince != 0 {
			rows.Add("silent_since_"+age.Publisher, metric.DayValue(age.SilentSince))
		}
	}
	rows := rep.Rows(stages.Observed, events.System)
	rows.Add("series", float64(len(in.Ages.Value)))
	rows.Add("stale_series", float64(stale))
	rows.Add("ended_series", float64(ended))
	return graph.None{}, nil
}
