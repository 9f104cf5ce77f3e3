package web

import (
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/web/store"
)

// The regimes of a country.
const (
	regimeHigh    = "high"
	regimeNormal  = "normal"
	regimeUnknown = "unknown"
)

// country answers, for one country at the end of a view: is stress high, since when, and driven by what.
type country struct {
	Entity string `json:"entity"`
	Name   string `json:"name"`
	Regime string `json:"regime"`
	// Day is the last day with an index, and is absent if there is none.
	Day       events.Date `json:"day,omitzero"`
	Index     *float64    `json:"index,omitzero"`
	Threshold *float64    `json:"threshold,omitzero"`
	// Since is the first day of the present regime, whatever the view's first day.
	Since events.Date `json:"since,omitzero"`
	// SinceStart says that no earlier regime is on record, so the present one may be older.
	SinceStart bool `json:"since_start,omitzero"`
	// Drivers are the segments' contributions, largest first.
	Drivers []events.Driver `json:"drivers"`
	// Peak is the highest index in the view.
	Peak       *dashboards.Point `json:"peak,omitzero"`
	Provenance events.Provenance `json:"provenance"`
}

func countries(c *store.Contents, v View) []country {
	return []country{
		summarise(c, v, country{Entity: "ca", Name: "Canada"}, dashboards.StressCA, dashboards.DriversCA),
		summarise(c, v, country{Entity: "us", Name: "United States"}, dashboards.StressUS, dashboards.DriversUS),
	}
}

func summarise(c *store.Contents, v View, of country, stressID, driversID string) country {
	of.Regime = regimeUnknown
	_, stress := dashboards.Find(stressID)
	byStyle := make(map[dashboards.Style][]dashboards.Point)
	for _, line := range stress.Evaluate(c, dashboards.Selection{From: v.first, To: v.To}) {
		byStyle[line.Series.Style] = line.Points
	}
	index := slices.DeleteFunc(byStyle[dashboards.Solid], func(p dashboards.Point) bool { return p.Day < v.From })
	if len(index) == 0 {
		return of
	}
	today := index[len(index)-1]
	of.Day, of.Index, of.Provenance = today.Day, &today.Value, today.Provenance
	of.Peak = new(slices.MaxFunc(index, func(a, b dashboards.Point) int { return cmp.Compare(a.Value, b.Value) }))
	// An index that has stopped says nothing of the regime now.
	run, _ := c.LastRun(events.SignalLane, v.From, v.To)
	if limits := byStyle[dashboards.Limit]; len(limits) > 0 && limits[len(limits)-1].Day >= today.Day {
		of.Threshold = &limits[len(limits)-1].Value
	}
	if flags := byStyle[dashboards.Shaded]; len(flags) > 0 && flags[len(flags)-1].Day >= max(today.Day, run.Ref.Day) {
		of.setRegime(flags)
	}
	_, drivers := dashboards.Find(driversID)
	for _, line := range drivers.Evaluate(c, dashboards.Selection{From: today.Day, To: today.Day}) {
		of.Drivers = append(of.Drivers, events.Driver{Name: line.Name, Value: line.Points[0].Value})
	}
	slices.SortStableFunc(of.Drivers, func(a, b events.Driver) int { return cmp.Compare(b.Value, a.Value) })
	return of
}

func (c *country) setRegime(flags []dashboards.Point) {
	start := len(flags) - 1
	now := flags[start]
	for start > 0 && flags[start-1].Value == now.Value {
		start--
	}
	c.Regime, c.Since, c.SinceStart, c.Provenance = regimeNormal, flags[start].Day, start == 0, max(c.Provenance, now.Provenance)
	if now.Value > 0 {
		c.Regime = regimeHigh
	}
}

// verdict is the page's first sentence.
func verdict(both []country) string {
	ca, us := both[0].Regime, both[1].Regime
	switch {
	case ca == regimeHigh && us == regimeHigh:
		return "Canada and the United States are in high financial stress"
	case ca == regimeNormal && us == regimeNormal:
		return "Financial stress is normal in Canada and the United States"
	case ca == regimeUnknown && us == regimeUnknown:
		return "The stress regime is not known"
	}
	word := map[string]string{regimeHigh: "high", regimeNormal: "normal", regimeUnknown: "not known"}
	if us == regimeHigh || ca == regimeUnknown {
		return "Financial stress is " + word[us] + " in the United States and " + word[ca] + " in Canada"
	}
	return "Financial stress is " + word[ca] + " in Canada and " + word[us] + " in the United States"
}
