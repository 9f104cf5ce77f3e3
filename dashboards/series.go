package dashboards

import (
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
)

// declared selects the rows at "model/scenario/entity/metric", under their metric's declared name and unit.
func declared(path string) Series {
	part := strings.Split(path, "/")
	key := events.Key{Model: part[0], Scenario: part[1], Entity: part[2], Metric: part[3]}
	m, _ := declaration(key)
	return Series{Label: m.Name, Key: key, Unit: Unit(m.Unit)}
}

// declaration returns that of the first metric which a series' key matches.
func declaration(key events.Key) (chain.Metric, bool) {
	prefix, every := strings.CutSuffix(key.Metric, Every)
	if !every {
		return chain.Describe(key)
	}
	if family := declaredWith(key.Model, prefix); len(family) > 0 {
		return family[0], true
	}
	return chain.Metric{}, false
}

// declaredWith lists, in the order of their declarations, a model's metrics whose keys have the prefix.
func declaredWith(model, prefix string) []chain.Metric {
	var found []chain.Metric
	for _, declared := range chain.Metrics() {
		for _, m := range declared.Metrics {
			if declared.Model == model && strings.HasPrefix(m.Key, prefix) {
				found = append(found, m)
			}
		}
	}
	return found
}

// series is declared with another label, for where the panel's title says the rest.
func series(label, path string) Series {
	s := declared(path)
	s.Label = label
	return s
}

// withUnits gives each panel the unit of its first series that is not shading.
func withUnits(boards ...Board) []Board {
	for _, board := range boards {
		for i := range board.Panels {
			p := &board.Panels[i]
			if first := slices.IndexFunc(p.Series, func(s Series) bool { return s.Style != Shaded }); first >= 0 {
				p.Unit = p.Series[first].Unit
			}
		}
	}
	return boards
}

func (s Series) as(style Style) Series  { s.Style = style; return s }
func (s Series) places(n int) Series    { s.Unit.Decimals = n; return s }
func (s Series) row(name string) Series { s.Row = name; return s }
func (s Series) at(months int) Series   { s.Key.Horizon = months; return s }

// fan is a median with its 90% band, from the metrics that end in _p50, _p05 and _p95.
func fan(label, path string) []Series {
	return banded(label, path+"_p50", path)
}

// banded is a line with a 90% band from the metrics that are stem with _p05 and _p95.
func banded(label, path, stem string) []Series {
	return []Series{
		series(label, path),
		series(label+", 5th percentile", stem+"_p05").as(Lower),
		series(label+", 95th percentile", stem+"_p95").as(Upper),
	}
}

// byScenario repeats series whose scenario is Chosen for each scenario, as the rows of a table.
func byScenario(scenarios []string, columns ...Series) []Series {
	var all []Series
	for _, scenario := range scenarios {
		for _, s := range columns {
			s.Key.Scenario = scenario
			all = append(all, s.row(ScenarioTitle(scenario)))
		}
	}
	return all
}

// waterfall has a row for each metric that begins as the path's does, in the order of their declarations.
func waterfall(path string) []Series {
	stem := declared(path).Key
	var all []Series
	for _, m := range declaredWith(stem.Model, stem.Metric) {
		cause := strings.TrimPrefix(m.Key, stem.Metric)
		all = append(all, series("Change", path+cause).row(m.Name))
	}
	return all
}
