package validate

import (
	"context"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
)

var countries = [...]string{chain.US, chain.CA}

// logbook is what the models and their rivals said, date by date.
type logbook struct {
	// vix and index hold the days on which each had a value; index is by country.
	vix   monthlyMeans
	index [len(countries)]monthlyMeans
	// watches is by country, and empty when the stress rule is disabled.
	watches  []*watch
	severity *severityLog
	growth   []growthCall
	flows    []flowCall
	credit   []creditCall
	// statuses holds those of the last day and the last quarter, to explain a model's silence.
	statuses []events.Status
}

// walker holds the two timelines: the configured one, and its twin with a linear VAR.
type walker struct {
	logbook
	model, linear *backtest.Backtest
	calibration   chain.Calibration
	// later is for realised paths alone.
	later *state.View
}

func walk(ctx context.Context, in Input, calibration chain.Calibration, later *state.View) (*logbook, error) {
	w, err := newWalker(in, calibration, later)
	if err != nil {
		return nil, err
	}
	var daily, quarterly []events.Status
	for day := range backtest.Days(in.From, in.To, 1) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		daily = w.day(day)
		if day.AddBusinessDays(1).Month()/3 != day.Month()/3 {
			quarterly = w.quarter(day)
		}
		if in.Progress != nil {
			in.Progress(day, float64(day-in.From+1)/float64(in.To-in.From+1))
		}
	}
	w.statuses = slices.Concat(daily, quarterly)
	return &w.logbook, nil
}

func newWalker(in Input, calibration chain.Calibration, later *state.View) (w *walker, err error) {
	w = &walker{calibration: calibration, later: later}
	if w.watches, err = newWatches(in.Rules, calibration.RAMM.Estimation.MinMonths); err != nil {
		return nil, err
	}
	if w.severity, err = newSeverityLog(in.Rules, calibration.FSI); err != nil {
		return nil, err
	}
	if w.model, err = backtest.New(in.Catalogue, in.Feed, in.Calibration); err != nil {
		return nil, err
	}
	calibration.RAMM.Estimation.Regimes = 1
	oneRegime, err := json.Marshal(calibration)
	if err != nil {
		return nil, err
	}
	w.linear, err = backtest.New(in.Catalogue, in.Feed, oneRegime)
	return w, err
}

// day records the indices, VIX and both sides' alerts.
func (w *walker) day(day events.Date) []events.Status {
	signal := w.model.Signal(day)
	vix, err := w.model.State.View(day).Fresh(vixSeries)
	if err == nil {
		w.vix.add(day, vix.Last())
	} else {
		vix = state.Series{}
	}
	for i, country := range countries {
		if row, ok := signal.Value(indexKey(country)); ok {
			w.index[i].add(day, row.Value)
		}
	}
	w.severity.step(&signal, vix)
	history := w.model.Front.StressHistory()
	for i, watch := range w.watches {
		watch.step(&signal, vix, [...]chain.MonthlyStress{history.US, history.CA}[i])
	}
	return signal.Statuses
}

// quarter records the forecasts made on a quarter's last business day.
func (w *walker) quarter(day events.Date) []events.Status {
	known, in := w.model.State.View(day), w.model.Front.Gather()
	outlook, baseline := w.model.Back.Outlook(in)
	if past := pastGrowth(known, w.calibration.RAMM.Estimation); past != nil && baseline.OK() {
		w.linear.Signal(day)
		linear, _ := w.linear.Back.Outlook(w.linear.Front.Gather())
		w.growth = append(w.growth, growthCall{day, resultOf(outlook), resultOf(linear), past})
	}
	statuses := slices.Concat(in.Statuses, outlook.Statuses)

	funds := w.model.Back.ObservedFunds(in)
	if call, ok := newFlowCall(known, resultOf(funds), w.calibration.Run.ShockDays); ok {
		w.flows = append(w.flows, call)
	}

	// TDSA is not scored, and does not run without banks. Nor is HRAM without the published rate.
	in.Banks = chain.Part[chain.BankBook]{}
	call := creditCall{day: day, unchanged: unchangedRates(known, w.calibration.CDM.Sectors)}
	if !in.Arrears.OK() {
		in.Households.Missing = in.Arrears.Missing
	}
	forecast := w.model.Back.CreditUnder(in, chain.Baseline, baseline)
	call.results[forecastPath] = resultOf(forecast)
	call.results[realisedPath] = new(events.Result)
	if path, err := chain.RealisedPath(w.later, day.Month(), 3*cdm.Horizon); err != nil {
		call.noPath = err.Error()
	} else {
		call.results[realisedPath] = resultOf(w.model.Back.CreditUnder(in, realised,
			chain.NewPart(path, w.later.Provenance())))
	}
	w.credit = append(w.credit, call)
	return slices.Concat(statuses, funds.Statuses, forecast.Statuses)
}

func resultOf(out chain.Output) *events.Result { return &events.Result{Rows: out.Rows} }

func indexKey(country string) events.Key {
	return events.Key{Model: "fsi", Scenario: chain.Observed, Entity: country, Metric: "value"}
}

// silence returns the last thing that a model said of an entity, or of all, as the end of a sentence.
func (l *logbook) silence(model, entity string) string {
	for _, about := range []string{entity, ""} {
		for _, status := range slices.Backward(l.statuses) {
			if status.Model == model && status.Entity == about {
				return " (" + status.Message + ")"
			}
		}
	}
	return ""
}
