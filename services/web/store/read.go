package store

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

// Models lists the models that have rows, in order.
func (c *Contents) Models() []string { return slices.Sorted(maps.Keys(c.keys)) }

// NameOf returns the name that a result gave an entity, or an empty text.
func (c *Contents) NameOf(entity string) string { return c.names[entity] }

// Keys lists the keys of a model. The caller must not change them.
func (c *Contents) Keys(model string) []events.Key { return c.keys[model] }

// Points returns a key's values from first to last inclusive, oldest first.
func (c *Contents) Points(key events.Key, first, last events.Date) []dashboards.Point {
	cells := c.upTo(key, last)
	from, _ := cells.search(first)
	points := make([]dashboards.Point, len(cells)-from)
	for i, x := range cells[from:] {
		points[i] = dashboards.Point{
			Day:        x.day,
			Horizon:    key.Horizon,
			Value:      x.value,
			Provenance: events.Provenance(x.stamp & (1<<provenanceBits - 1)),
		}
		points[i].Afterwards = c.hasPast && x.stamp>>provenanceBits == 0
	}
	return points
}

// LastDay returns the newest day up to last on which the key has a value.
func (c *Contents) LastDay(key events.Key, last events.Date) (day events.Date, ok bool) {
	cells := c.upTo(key, last)
	if len(cells) == 0 {
		return 0, false
	}
	return cells[len(cells)-1].day, true
}

func (c *Contents) upTo(key events.Key, last events.Date) column {
	cells, ok := c.columns[key]
	if !ok {
		return nil
	}
	end, _ := cells.search(last + 1)
	return (*cells)[:end]
}

// Span returns the first day that has a run, and the day of the newest run.
func (c *Contents) Span() (first, last events.Date, ok bool) {
	for _, runs := range [][]Run{c.signal, c.models} {
		if len(runs) == 0 {
			continue
		}
		from, to := runs[0].Ref.Day, runs[len(runs)-1].Ref.Day
		if !ok {
			first, last, ok = from, to, true
		}
		first, last = min(first, from), max(last, to)
	}
	if c.newest.Seq > 0 {
		last = c.newest.Day
	}
	return first, last, ok
}

func (c *Contents) wentBack() bool {
	return len(c.signal) > 0 && c.signal[len(c.signal)-1].Ref.Day > c.newest.Day
}

// LastRun returns a lane's last run from first to last.
func (c *Contents) LastRun(lane events.Lane, first, last events.Date) (Run, bool) {
	runs := *c.lane(lane)
	end, _ := searchRuns(runs, last+1)
	if end == 0 || runs[end-1].Ref.Day < first {
		return Run{}, false
	}
	return runs[end-1], true
}

// Statuses returns the distinct statuses of each lane's last run from first to last, in order.
func (c *Contents) Statuses(first, last events.Date) []events.Status {
	signal, _ := c.LastRun(events.SignalLane, first, last)
	models, _ := c.LastRun(events.ModelsLane, first, last)
	all := slices.Concat(signal.Statuses, models.Statuses)
	slices.SortFunc(all, func(a, b events.Status) int {
		return cmp.Or(strings.Compare(a.Model, b.Model), strings.Compare(a.Entity, b.Entity),
			cmp.Compare(a.Code, b.Code), strings.Compare(a.Message, b.Message))
	})
	return slices.Compact(all)
}

// DayOf returns the day to which the run numbered seq belongs: that of the next run that closed a day.
func (c *Contents) DayOf(seq int64) (day events.Date, ok bool) {
	var next events.RunRef
	for _, runs := range [][]Run{c.signal, c.models} {
		for _, run := range runs {
			if run.Ref.Seq >= seq && (!ok || run.Ref.Seq < next.Seq) {
				next, ok = run.Ref, true
			}
		}
	}
	return next.Day, ok
}

// Alerts returns the alerts from first to last, newest first.
func (c *Contents) Alerts(first, last events.Date) []events.Alert {
	var found []events.Alert
	for _, alert := range slices.Backward(c.alerts) {
		if first <= alert.Run.Day && alert.Run.Day <= last {
			found = append(found, alert)
		}
	}
	return found
}

// Firing returns the alerts that had fired and not resolved by the end of a day, newest first.
func (c *Contents) Firing(day events.Date) []events.Alert {
	var firing []events.Alert
	seen := make(map[[2]string]bool)
	// An alert from a day that was taken back stands until it resolves.
	isPresent := day == c.newest.Day && c.wentBack()
	for _, alert := range slices.Backward(c.alerts) {
		of := [2]string{alert.Rule, alert.Entity}
		if seen[of] || alert.Run.Day > day && !isPresent {
			continue
		}
		seen[of] = true
		if alert.State == events.Firing {
			firing = append(firing, alert)
		}
	}
	return firing
}
