package fsi

import (
	"math"
	"strconv"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/events"
)

const precedentsPerCountry = 3

// precedents are found for each job, not on each tick, since the search reads all of history.
var precedents = graph.NewInput[[]precedent]("Precedents")

// precedent is a past day like today in one country; Place counts from the nearest, 1.
type precedent struct {
	Country  string      `json:"country"`
	Place    int         `json:"place"`
	Day      events.Date `json:"day"`
	Distance float64     `json:"distance"`
	Severity float64     `json:"severity"`
	Later    *float64    `json:"later,omitzero"`
}

func gatherPrecedents(s *graph.Source) {
	t := graph.Kept[memory](s).track
	if t == nil {
		return
	}
	var found []precedent
	for _, c := range t.severities {
		if !c.latest.Valid {
			continue
		}
		for i, p := range c.severity.Nearest(int32(s.Day), c.latest, precedentsPerCountry) {
			one := precedent{
				Country: c.country, Place: i + 1, Day: events.Date(p.Day), Distance: p.Distance, Severity: p.Severity,
			}
			if !math.IsNaN(p.Later) {
				one.Later = &p.Later
			}
			found = append(found, one)
		}
	}
	precedents.Set(s, graph.NewPart(found, t.months.Provenance))
}

type precedentsInput struct{ Precedents graph.Part[[]precedent] }

func computePrecedents(r *graph.Run) {
	// A job from an earlier release has no such input.
	if found := precedents.Of(r); found.OK() {
		graph.Stage(r, "fsi/nearest", precedentsInput{found}, reportPrecedents)
	}
}

func reportPrecedents(in precedentsInput, rep *graph.Report) (graph.None, error) {
	for _, p := range in.Precedents.Value {
		rows, place := rep.Rows(stages.Observed, p.Country), strconv.Itoa(p.Place)
		rows.Add("nearest_day_"+place, metric.DayValue(p.Day))
		rows.Add("nearest_distance_"+place, p.Distance)
		rows.Add("nearest_severity_"+place, p.Severity)
		if p.Later != nil {
			rows.Add("nearest_later_"+place, *p.Later)
		}
	}
	return graph.None{}, nil
}
