package validate

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// The quarterly series stands in where the monthly one has no value.
const (
	gdpSeries          = "ca.gdp"
	quarterlyGDPSeries = "ca.gdp_quarterly"
)

var (
	growthHorizons = [...]int{6, 12, 24}
	fanLevels      = fan{p05: 0.05, centre: 0.5, p95: 0.95}
	// forecasters names the model, and then its rivals.
	forecasters = [...]string{"RAMM", "linear BVAR", "historical quantile"}
)

// growthCall is the three forecasts of Canadian GDP growth made on one day.
type growthCall struct {
	day           events.Date
	model, linear *events.Result
	past          *fan
}

// growthIn returns GDP growth on a year earlier, in per cent.
func growthIn(v *state.View, month int) (float64, bool) {
	for _, id := range [...]string{gdpSeries, quarterlyGDPSeries} {
		now, hasNow := valueIn(v, id, month)
		if then, hasThen := valueIn(v, id, month-12); hasNow && hasThen && then > 0 {
			return 100 * (now/then - 1), true
		}
	}
	return 0, false
}

// pastGrowth returns the quantiles of the growth known in a view, over RAMM's years; nil if too few months are.
func pastGrowth(known *state.View, p ramm.EstimationParams) *fan {
	var rates []float64
	for month := 12 * p.FirstYear; month <= known.Day().Month(); month++ {
		if rate, ok := growthIn(known, month); ok {
			rates = append(rates, rate)
		}
	}
	if len(rates) < p.MinMonths {
		return nil
	}
	slices.Sort(rates)
	var f fan
	for i, level := range fanLevels {
		f[i] = quantile(rates, level)
	}
	return &f
}

func (c growthCall) fans(horizon int) (fans [len(forecasters)]fan, ok bool) {
	key := events.Key{Model: "ramm", Scenario: chain.Baseline, Entity: chain.CA, Metric: "gdp_growth", Horizon: horizon}
	model, hasModel := fanOf(c.model, key, "_p50")
	linear, hasLinear := fanOf(c.linear, key, "_p50")
	return [...]fan{model, linear, *c.past}, hasModel && hasLinear
}

func scoreGrowth(log *logbook, outcomes *state.View) Section {
	section := Section{Name: "ramm", Title: "RAMM: Canadian GDP growth",
		Method: "Quantiles of growth on a year earlier, forecast at each quarter's end; " +
			"losses are in percentage points. The rivals are the same VAR with one regime, and the quantiles of past growth."}
	switch {
	case outcomes.Series(gdpSeries).Len()+outcomes.Series(quarterlyGDPSeries).Len() == 0:
		section.lack("the data hold no %s and no %s", gdpSeries, quarterlyGDPSeries)
	case len(log.growth) == 0:
		section.lack("no quarter ends in the period with both a forecast and enough past %s%s",
			gdpSeries, log.silence("ramm", chain.CA))
	default:
		for _, horizon := range growthHorizons {
			section.scoreGrowthAt(horizon, log.growth, outcomes)
		}
	}
	if len(section.Contests) > 0 {
		if outcomes.Series(quarterlyGDPSeries).Len() > 0 {
			section.Notes = append(section.Notes,
				"Where "+gdpSeries+" has no value, the growth of "+quarterlyGDPSeries+" stands in.")
		}
		section.Notes = append(section.Notes,
			"RAMM's prior was revised after seeing results on history to 2017, so scores on those years are not a "+
				"clean out-of-sample test.")
	}
	return section
}

func (section *Section) scoreGrowthAt(horizon int, calls []growthCall, outcomes *state.View) {
	subject := fmt.Sprintf("%d months ahead", horizon)
	var bands [len(forecasters)]Band
	var samples [len(forecasters)][len(fanLevels)]sample
	for _, call := range calls {
		fans, made := call.fans(horizon)
		outcome, known := growthIn(outcomes, call.day.Month()+horizon)
		if !made || !known {
			continue
		}
		for who, f := range fans {
			bands[who].add(f, outcome)
			for level := range f {
				samples[who][level].add(call.day, fans[0][level], f[level], outcome)
			}
		}
	}
	if bands[0].Cases == 0 {
		section.lack("%s: %s does not reach the outcome of any forecast", subject, gdpSeries)
		return
	}
	for who, name := range forecasters {
		bands[who].Subject, bands[who].Forecaster = subject, name
		section.Bands = append(section.Bands, bands[who])
		if who == 0 {
			continue
		}
		for i, level := range fanLevels {
			samples[who][i].span = quartersUnknown(horizon)
			section.contest(subject, name, quantileLoss(fmt.Sprintf("%g%% quantile loss", 100*level), level),
				&samples[who][i])
		}
	}
}

// quartersUnknown is how many quarters' news a forecast misses: its horizon, and one not yet published.
func quartersUnknown(horizon int) int { return horizon/3 + 1 }
