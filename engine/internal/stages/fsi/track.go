package fsi

import (
	"math"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// stressTrack walks both indices through history. Each past day uses only what was
// known by its end, so the walk is the same whether it ran live or all at once.
type stressTrack struct {
	params     *fsi.Params
	catalogue  *schemas.Catalogue
	ids        []string
	feeds      []*stressFeed
	countries  [2]*countryTrack
	severities [2]*severityTrack
	// next is the first business day not yet committed.
	next events.Date
	// months is valid for the month monthsOf.
	months   graph.Part[StressHistory]
	monthsOf int
}

// stressFeed is one series as it was known on the day being measured.
type stressFeed struct {
	entry schemas.Series
	past  state.Series
	// taken counts the vintages in past.
	taken int
	// seen is past for a committed day, and all that is known for today.
	seen state.Series
}

func (f *stressFeed) fresh(day events.Date) bool {
	n := f.seen.Len()
	return n > 0 && !state.IsStale(f.entry, f.seen.Periods[n-1], day)
}

// measure applies a transform to the first n periods.
func (f *stressFeed) measure(params *fsi.Params, transform fsi.Transform, n int) float64 {
	return fsi.Measure(params, transform, f.seen.Periods[:n], f.seen.Values[:n])
}

// mean averages the members of a basket that have a value.
type mean struct{ sum, count float64 }

// add reports whether the value counts.
func (m *mean) add(value float64) bool {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return false
	}
	m.sum += value
	m.count++
	return true
}

func (m *mean) value() float64 {
	if m.count == 0 {
		return fsi.Absent()
	}
	return m.sum / m.count
}

type indicatorFeeds struct {
	transform fsi.Transform
	basket    []*stressFeed
	less      *stressFeed
}

type countryTrack struct {
	name       string
	segments   []fsi.Segment
	index      *fsi.Index
	indicators []indicatorFeeds
	values     []float64
	// firstMonth begins the newest unbroken run of months with a reading; sums and days hold that run.
	firstMonth int
	sums, days []float64
}

func newStressTrack(params *fsi.Params, catalogue *schemas.Catalogue) *stressTrack {
	eve := events.NewDate(params.StartYear, time.January, 1) - 1
	t := &stressTrack{params: params, catalogue: catalogue, next: eve.AddBusinessDays(1)}
	t.countries = [2]*countryTrack{{name: stages.US, segments: params.US}, {name: stages.CA, segments: params.CA}}
	for _, c := range t.countries {
		c.index = fsi.New(params, c.segments)
		for _, segment := range c.segments {
			for _, indicator := range segment.Indicators {
				c.indicators = append(c.indicators, t.feedsOf(indicator))
			}
		}
		c.values = make([]float64, len(c.indicators))
	}
	t.severities = [2]*severityTrack{
		t.newSeverityTrack(stages.US, params.Severity.US), t.newSeverityTrack(stages.CA, params.Severity.CA),
	}
	return t
}

func (t *stressTrack) feedsOf(indicator fsi.Indicator) indicatorFeeds {
	feeds := indicatorFeeds{transform: indicator.Transform}
	for _, id := range indicator.Series {
		feeds.basket = append(feeds.basket, t.feed(id))
	}
	if indicator.Less != "" {
		feeds.less = t.feed(indicator.Less)
	}
	return feeds
}

// feed returns the one feed of a series, which indicators share.
func (t *stressTrack) feed(id string) *stressFeed {
	if i := slices.Index(t.ids, id); i >= 0 {
		return t.feeds[i]
	}
	entry, _ := t.catalogue.Lookup(id)
	t.ids = append(t.ids, id)
	t.feeds = append(t.feeds, &stressFeed{entry: entry})
	return t.feeds[len(t.feeds)-1]
}

// commitBefore records every business day before today.
func (t *stressTrack) commitBefore(fold *state.State, today events.Date) {
	if t.next >= today {
		return
	}
	vintages := make([][]state.Vintage, len(t.ids))
	for i, id := range t.ids {
		vintages[i] = fold.Vintages(id)
	}
	for ; t.next < today; t.next = t.next.AddBusinessDays(1) {
		for i, f := range t.feeds {
			for ; f.taken < len(vintages[i]) && vintages[i][f.taken].KnownOn() <= t.next; f.taken++ {
				f.past.Put(vintages[i][f.taken])
			}
			f.seen = f.past
		}
		for _, c := range t.countries {
			reading := c.index.Commit(c.measure(t.params, t.next))
			if reading.Valid {
				c.record(t.next.Month(), reading.Value)
			}
		}
		for _, s := range t.severities {
			s.commit(t.next)
		}
	}
}

func (c *countryTrack) measure(params *fsi.Params, day events.Date) []float64 {
	for k, indicator := range c.indicators {
		var basket mean
		for _, f := range indicator.basket {
			if f.fresh(day) {
				basket.add(f.measure(params, indicator.transform, f.seen.Len()))
			}
		}
		switch less := indicator.less; {
		case less == nil:
			c.values[k] = basket.value()
		case less.fresh(day):
			c.values[k] = basket.value() - less.seen.Last()
		default:
			c.values[k] = fsi.Absent()
		}
	}
	return c.values
}

// longestBridgedGap is the most months without an index that the monthly history carries the last mean over.
const longestBridgedGap = 3

func (c *countryTrack) record(month int, value float64) {
	if len(c.sums) == 0 || month-(c.firstMonth+len(c.sums)) > longestBridgedGap {
		c.firstMonth, c.sums, c.days = month, nil, nil
	}
	for c.firstMonth+len(c.sums) <= month {
		c.sums, c.days = append(c.sums, 0), append(c.days, 0)
	}
	c.sums[month-c.firstMonth] += value
	c.days[month-c.firstMonth]++
}

func (c *countryTrack) monthsBefore(month int) MonthlyStress {
	monthly := MonthlyStress{FirstMonth: c.firstMonth}
	for i := 0; i < len(c.sums) && c.firstMonth+i < month; i++ {
		if c.days[i] == 0 {
			monthly.Means = append(monthly.Means, monthly.Means[i-1])
		} else {
			monthly.Means = append(monthly.Means, c.sums[i]/c.days[i])
		}
	}
	return monthly
}
