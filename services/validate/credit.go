package validate

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

const (
	arrearsSeries = "ca.mortgage_arrears"
	realised      = "realised"
	creditMethod  = " Errors are in percentage points, from each quarter's end, and the rival is the last " +
		"rate published. " +
		"A forecast follows RAMM's baseline. With hindsight, the model is estimated as before but is given the " +
		"economy's actual path."
)

// The macro paths along which CDM and HRAM are run.
const (
	forecastPath = iota
	realisedPath
)

var (
	creditHorizons = [...]int{12, 24}
	creditPaths    = [...]struct{ scenario, label string }{
		forecastPath: {chain.Baseline, "forecast"},
		realisedPath: {realised, "with hindsight"},
	}
)

// creditCall is what CDM and HRAM said on one day, along each path.
type creditCall struct {
	day     events.Date
	results [len(creditPaths)]*events.Result
	// noPath is why there is no realised path.
	noPath string
	// unchanged is the rival's forecasts of each fresh rate, by series and horizon.
	unchanged map[rateAhead]fan
}

type rateAhead struct {
	series  string
	horizon int
}

func unchangedRates(known *state.View, sectors []cdm.Sector) map[rateAhead]fan {
	ids, fans := []string{arrearsSeries}, map[rateAhead]fan{}
	for _, sector := range sectors {
		ids = append(ids, sector.Ratio)
	}
	for _, id := range ids {
		if series, err := known.Fresh(id); err == nil {
			for _, horizon := range creditHorizons {
				fans[rateAhead{id, horizon}] = noChange(known, id, series, horizon)
			}
		}
	}
	return fans
}

// noChange is the last rate published, in a band from its past proportional changes over the time to the outcome.
func noChange(known *state.View, id string, series state.Series, horizon int) fan {
	months := known.Day().Month() + horizon - series.Periods[series.Len()-1].Month()
	var ratios []float64
	for i, period := range series.Periods {
		if later, ok := valueIn(known, id, period.Month()+months); ok && series.Values[i] > 0 {
			ratios = append(ratios, later/series.Values[i])
		}
	}
	last := series.Last() * toPerCent(known, id)
	if len(ratios) == 0 {
		return fan{last, last, last}
	}
	slices.Sort(ratios)
	return fan{last * quantile(ratios, fanLevels[p05]), last, last * quantile(ratios, fanLevels[p95])}
}

func toPerCent(v *state.View, id string) float64 {
	if entry, _ := v.Catalogue().Lookup(id); entry.Unit == "percent" {
		return 1
	}
	return 100
}

func scoreLoans(log *logbook, outcomes *state.View, sectors []cdm.Sector) Section {
	section := Section{
		Name:   "cdm",
		Title:  "CDM: non-performing loans",
		Method: "Each sector's ratio against the published one." + creditMethod,
	}
	for _, sector := range sectors {
		section.scoreRate(log, outcomes, sector.Name, sector.Ratio,
			events.Key{Model: "cdm", Entity: sector.Name, Metric: "npl_ratio"})
	}
	if len(section.Contests) > 0 {
		section.Notes = append(section.Notes, "CDM's drivers and safeguards were chosen with the data to 2017 in view.")
	}
	return section
}

func scoreHouseholds(log *logbook, outcomes *state.View) Section {
	section := Section{
		Name:   "hram",
		Title:  "HRAM: mortgage arrears",
		Method: "Canadian arrears against the published rate." + creditMethod,
	}
	key := events.Key{Model: "hram", Scenario: chain.Baseline, Entity: events.System, Metric: "mortgage_arrears"}
	section.scoreRate(log, outcomes, "arrears", arrearsSeries, key)
	if slices.ContainsFunc(log.credit, func(call creditCall) bool {
		row, _ := call.results[forecastPath].Value(key)
		return row.Provenance == events.Illustrative
	}) {
		section.Notes = append(section.Notes, "The households are illustrative.")
	}
	return section
}

// scoreRate compares the rows of key, in every scenario and horizon, with a published series.
func (section *Section) scoreRate(log *logbook, outcomes *state.View, name, series string, key events.Key) {
	if outcomes.Series(series).Len() == 0 {
		section.lack("%s: the data hold no %s", name, series)
		return
	}
	for path, about := range creditPaths {
		var unscored []int
		for _, horizon := range creditHorizons {
			key.Scenario, key.Horizon = about.scenario, horizon
			subject := fmt.Sprintf("%s, %d months, %s", name, horizon, about.label)
			s, bands := rateSample(log.credit, path, key, outcomes, series)
			if section.contest(subject, "no change", absoluteError, s); len(s.days) == 0 {
				unscored = append(unscored, horizon)
			}
			// The band leaves out doubt about the economy, so it is fair to score it only along the actual path.
			if bands[0].Cases > 0 && path == realisedPath {
				bands[0].Subject, bands[1].Subject = subject, subject
				section.Bands = append(section.Bands, bands[:]...)
			}
		}
		if len(unscored) > 0 {
			section.lack("%s, %s: no quarter has both a projection and %s %d months later%s", name,
				about.label, series, unscored[0], log.creditSilence(path, key))
		}
	}
}

func rateSample(calls []creditCall, path int, key events.Key, outcomes *state.View, series string) (*sample, [2]Band) {
	s := &sample{span: quartersUnknown(key.Horizon)}
	bands := [...]Band{{Forecaster: "CDM"}, {Forecaster: "past changes"}}
	for _, call := range calls {
		row, made := call.results[path].Value(key)
		rival, fresh := call.unchanged[rateAhead{series, key.Horizon}]
		outcome, known := valueIn(outcomes, series, call.day.Month()+key.Horizon)
		if !made || !fresh || !known {
			continue
		}
		outcome *= toPerCent(outcomes, series)
		s.add(call.day, 100*row.Value, rival[centre], outcome)
		if f, ok := fanOf(call.results[path], key, ""); ok {
			bands[0].add(f, outcome)
			bands[1].add(rival, outcome)
		}
	}
	return s, bands
}

// creditSilence explains why a model made no projection at all; it is empty if only outcomes are lacking.
func (l *logbook) creditSilence(path int, key events.Key) string {
	key.Horizon = 0
	for _, call := range l.credit {
		if _, made := call.results[path].Value(key); made {
			return ""
		}
	}
	if path == realisedPath && len(l.credit) > 0 && l.credit[0].noPath != "" {
		return " (" + l.credit[0].noPath + ")"
	}
	return l.silence(key.Model, key.Entity)
}
