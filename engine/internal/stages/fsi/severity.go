package fsi

import (
	"math"

	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// severityTrack walks one country's severity through history, beside its index.
type severityTrack struct {
	country string
	// params is the index's, with severity's window.
	params   fsi.Params
	declared []fsi.SeverityIndicator
	feeds    []indicatorFeeds
	severity *fsi.Severity

	values, previous []float64
	// latest is today's reading.
	latest fsi.SeverityReading
}

func (t *stressTrack) newSeverityTrack(country string, declared []fsi.SeverityIndicator) *severityTrack {
	s := &severityTrack{
		country: country, params: *t.params, declared: declared,
		values: make([]float64, len(declared)), previous: make([]float64, len(declared)),
	}
	s.params.WindowDays = s.params.Severity.WindowDays
	s.severity = fsi.NewSeverity(&s.params, declared)
	for _, indicator := range declared {
		s.feeds = append(s.feeds, t.feedsOf(indicator.Indicator()))
	}
	return s
}

// measure sets each indicator's value, and what it would be without the day's observations.
// Taking both from the series as known today keeps a revision or a late file from making a jump.
func (s *severityTrack) measure(day events.Date) {
	yesterday := day.AddBusinessDays(-1)
	for i, feeds := range s.feeds {
		var today, before mean
		for _, feed := range feeds.basket {
			if !feed.fresh(day) {
				continue
			}
			value := feed.measure(&s.params, feeds.transform, feed.seen.Len())
			if today.add(value) {
				earlier := feed.measure(&s.params, feeds.transform, feed.lengthOn(yesterday))
				// A member without a past counts as unchanged.
				if !before.add(earlier) {
					before.add(value)
				}
			}
		}
		s.values[i], s.previous[i] = today.value(), before.value()
		switch less := feeds.less; {
		case less == nil:
		case less.fresh(day):
			s.values[i] -= less.seen.Last()
			s.previous[i] -= less.seen.Values[less.lengthOn(yesterday)-1]
		default:
			s.values[i], s.previous[i] = fsi.Absent(), fsi.Absent()
		}
	}
}

// lengthOn is the series' length without its newest value, if that was not yet due on the day.
// A monthly step, or one across an outage of over a week, is no day's move and stays in.
func (f *stressFeed) lengthOn(day events.Date) int {
	const longestClosure = 7
	n, periods := f.seen.Len(), f.seen.Periods
	isNew := f.entry.Frequency == schemas.Daily && periods[n-1]+events.Date(f.entry.LagDays) > day
	if isNew && n > 1 && periods[n-1]-periods[n-2] <= longestClosure {
		return n - 1
	}
	return n
}

func (s *severityTrack) commit(day events.Date) {
	s.measure(day)
	s.severity.Commit(int32(day), s.values, s.previous)
}

func (s *severityTrack) today(day events.Date, rep *graph.Report) {
	if len(s.declared) == 0 {
		return
	}
	s.measure(day)
	s.latest = s.severity.Peek(s.values, s.previous)
	reading := s.latest
	if !reading.Valid {
		rep.Statusf(s.country, events.MissingInput,
			"there is no %s severity: it needs %d indicators with fresh series and %d days of history",
			s.country, s.params.Severity.MinIndicators, s.params.WarmupDays)
		return
	}
	rows := rep.Rows(stages.Observed, s.country)
	rows.Add("severity", reading.Value)
	rows.Add("severity_rank", reading.Rank)
	rows.Add("severity_change", reading.Change)
	if !math.IsNaN(reading.JumpThreshold) {
		rows.Add("jump_threshold", reading.JumpThreshold)
	}
	for _, driver := range reading.Drivers {
		name := s.declared[driver.Indicator].Name
		rows.Add("severity_from_"+name, driver.Contribution)
		rows.Add("reading_"+name, driver.Reading*s.feeds[driver.Indicator].rowScale())
		rows.Add("rank_"+name, driver.Rank)
		if reading.Change > reading.JumpThreshold {
			rows.Add("jump_from_"+name, driver.Change)
		}
	}
}

// rowScale turns an indicator that is in per cent into a fraction, as all rows are.
func (f indicatorFeeds) rowScale() float64 {
	keepsUnit := f.transform == fsi.Level || f.transform == fsi.Volatility || f.transform == fsi.Rise
	if keepsUnit && f.basket[0].entry.Unit == "percent" {
		return 0.01
	}
	return 1
}
