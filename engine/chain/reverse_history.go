package chain

import (
	"math"

	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// MoveModel is how markets move in today's regime, as of last month.
type MoveModel struct {
	Estimate reverse.Estimate `json:"estimate"`
	// Regime is high, low, or empty when there is no threshold and all months are pooled.
	Regime string `json:"regime"`
	// Anchor is last month's market, from which the stream takes its directions.
	Anchor scenario.Market `json:"anchor"`
}

// The values of MoveModel.Regime.
const (
	highRegime = "high"
	lowRegime  = "low"
)

// sampleDay is the day of the month on which past moves end. It leaves a week for late
// prices, so that the sample is complete when the next month begins and then stays put.
const sampleDay = 21

// factorSource is a series, less another if one is named.
type factorSource struct{ id, less string }

// factorSources lists each factor's series, best first.
var factorSources = [reverse.Factors][]factorSource{
	reverse.ShortRate:     {{id: "ca.bill_3m"}, {id: "ca.bill_1m"}, {id: "us.bill_3m"}},
	reverse.LongRate:      {{id: "ca.yield_10y"}, {id: "ca.yield_long"}, {id: "us.yield_10y"}},
	reverse.Spread:        {{id: "us.spread.baa"}, {id: "us.spread.a"}, {id: "us.spread.investment_grade"}},
	reverse.Equity:        {{id: "ca.equity"}, {id: "us.equity"}},
	reverse.VIX:           {{id: "us.vix"}},
	reverse.FundingSpread: {{"ca.libor_3m", "ca.bill_3m"}, {id: "us.ted"}, {"us.paper_3m", "us.bill_3m"}},
}

// pastMove is the move over the shock window that ends in one month.
type pastMove struct {
	// startMonth is the month in which the window opens.
	startMonth int
	// change and level are NaN for a factor without data.
	change, level reverse.Move
}

// pastMoves is oldest first. It encodes as nothing: only the estimate made from it is hashed.
type pastMoves []pastMove

// factorReader reads one source at any date.
type factorReader struct {
	series, less state.Series
	hasLess      bool
	staleDays    int
	scale        float64
}

func (r *factorReader) at(day events.Date) float64 {
	value := func(s state.Series) float64 {
		if i := s.IndexAt(day); i >= 0 && int(day-s.Periods[i]) <= r.staleDays {
			return s.Values[i] * r.scale
		}
		return math.NaN()
	}
	if r.hasLess {
		return value(r.series) - value(r.less)
	}
	return value(r.series)
}

func (f *Front) readPastMoves(v *state.View, _ *report) (pastMoves, error) {
	months, days := f.params.Reverse.Estimation.Months, f.params.Run.ShockDays
	moves, windows := make(pastMoves, months), make([][2]events.Date, months)
	for i := range moves {
		end := events.MonthStart(v.Day().Month()-months+i) + sampleDay - 1
		start := (end - events.Date(days/5*7)).AddBusinessDays(-(days % 5))
		moves[i].startMonth, windows[i] = start.Month(), [2]events.Date{start, end}
	}
	for factor, sources := range factorSources {
		readers := make([]factorReader, len(sources))
		for i, source := range sources {
			entry, _ := v.Catalogue().Lookup(source.id)
			readers[i] = factorReader{series: v.Series(source.id), hasLess: source.less != "", staleDays: entry.StaleDays, scale: unitScale(entry)}
			if readers[i].hasLess {
				readers[i].less = v.Series(source.less)
			}
		}
		for i, window := range windows {
			moves[i].change[factor], moves[i].level[factor] = firstMove(readers, window, reverse.Factor(factor))
		}
	}
	return moves, nil
}

// firstMove takes both ends of the window from the first source that has them.
func firstMove(readers []factorReader, window [2]events.Date, factor reverse.Factor) (change, level float64) {
	for i := range readers {
		then, now := readers[i].at(window[0]), readers[i].at(window[1])
		if change = now - then; factor == reverse.Equity {
			change = math.Log(now / then)
		}
		if !math.IsNaN(change) {
			return change, now
		}
	}
	return math.NaN(), math.NaN()
}

// MarshalText keeps gather from hashing the moves, whose gaps JSON cannot hold.
func (pastMoves) MarshalText() ([]byte, error) { return nil, nil }

// gatherMoves estimates the covariance of today's regime. The part's hash changes
// only with the month, the regime, or a new threshold that relabels a past month.
func (f *Front) gatherMoves(r *run, in *Inputs) {
	moves := gather(f, r, "reverse/history", f.readPastMoves)
	if !moves.OK() {
		in.Moves = missing[MoveModel](moves.Missing)
		return
	}
	rep := newReport("reverse")
	model, cause := attempt(rep, func() (MoveModel, error) { return f.modelMoves(moves.Value, rep) })
	if in.Moves = NewPart(model, max(moves.Provenance, f.macro.stress.History.Provenance)); cause != "" {
		in.Moves = missing[MoveModel](cause)
	}
	r.include(rep)
}

func (f *Front) modelMoves(moves pastMoves, rep *report) (model MoveModel, err error) {
	var wasHigh func(month int) bool
	if model.Regime, wasHigh = f.regimeLabels(); model.Regime == "" {
		rep.status("", events.MissingInput, "there is no stress index with a threshold, so the covariance of market moves pools all months")
	}
	history := make([]reverse.Observation, len(moves))
	for i, move := range moves {
		history[i] = reverse.Observation{Move: move.change, InRegime: wasHigh(move.startMonth) == (model.Regime == highRegime)}
	}
	if model.Estimate, err = reverse.NewEstimate(history, f.params.Reverse.Estimation); err != nil {
		return model, &state.Unusable{Code: events.MissingInput, Message: err.Error()}
	}
	for factor := range reverse.Factors {
		if model.Estimate.Covariance.Deviation(factor) == 0 {
			rep.status("", events.MissingInput, factor.String()+" has too little history, so the search holds it still")
		}
	}
	model.Anchor = moves[len(moves)-1].market(f.params.loadings())
	return model, nil
}

// regimeLabels returns today's regime and a test of past months. Either country above its threshold makes it high.
func (f *Front) regimeLabels() (today string, wasHigh func(month int) bool) {
	stress := f.macro.stress
	thresholds := [2]float64{math.Inf(1), math.Inf(1)}
	for country, block := range [2]Part[*ramm.Posterior]{ramm.US: f.inputs.USBlock, ramm.CA: f.inputs.CABlock} {
		index := stress.byCountry()[country]
		if f.params.RAMM.Estimation.Regimes != 2 || !block.OK() || !index.OK() {
			continue
		}
		if thresholds[country] = block.Value.Threshold.P50; index.Value > thresholds[country] {
			today = highRegime
		} else if today == "" {
			today = lowRegime
		}
	}
	past := stress.History.Value.series()
	return today, func(month int) bool {
		for country, index := range past {
			if i := month - index.First; i >= 0 && i < len(index.Values) && index.Values[i] > thresholds[country] {
				return true
			}
		}
		return false
	}
}

// market rebuilds the month's market from its factors. It only has to be near enough to give a direction.
func (m pastMove) market(l reverse.Loadings) scenario.Market {
	var then reverse.Move
	for factor, change := range m.change {
		if math.IsNaN(change) || math.IsInf(change, 0) {
			m.change[factor] = 0
		} else {
			then[factor] = m.level[factor] - change
		}
	}
	start := scenario.Conditions{VIX: then[reverse.VIX], BillRate: then[reverse.ShortRate], FundingSpread: max(0, then[reverse.FundingSpread])}
	for i, beta := range l.SpreadBetas {
		start.Spreads[i] = beta * then[reverse.Spread]
	}
	return m.change.After(scenario.Market{Conditions: start}, l)
}

func (c *Calibration) loadings() reverse.Loadings {
	return reverse.Loadings{LongWeights: c.RAMM.Market.LongWeights, SpreadBetas: c.RAMM.Market.SpreadBetas}
}
