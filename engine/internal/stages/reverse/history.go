package reverse

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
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

// sampleSpan is the number of monthly moves, and the business days that each covers.
type sampleSpan struct{ months, days int }

func (s sampleSpan) read(v *state.View, _ *graph.Report) (pastMoves, error) {
	months, days, today := s.months, s.days, v.Day().Month()
	moves := make(pastMoves, months)
	starts, ends := make([]events.Date, months), make([]events.Date, months)
	for i := range moves {
		ends[i] = events.MonthStart(today-months+i) + sampleDay - 1
		starts[i] = (ends[i] - events.Date(days/5*7)).AddBusinessDays(-(days % 5))
		moves[i].startMonth = starts[i].Month()
		for factor := range reverse.Factors {
			moves[i].change[factor] = math.NaN()
		}
	}
	// Both ends of a window come from the first source that has them.
	for factor, sources := range factorSources {
		for _, source := range sources {
			then, now := source.on(v, starts), source.on(v, ends)
			for i := range moves {
				if m := &moves[i]; math.IsNaN(m.change[factor]) {
					m.change[factor], m.level[factor] = now[i]-then[i], now[i]
					if reverse.Factor(factor) == reverse.Equity {
						m.change[factor] = math.Log(now[i] / then[i])
					}
				}
			}
		}
	}
	return moves, nil
}

// on returns the source's value on each of the ascending days, or NaN where it is absent or stale.
func (s factorSource) on(v *state.View, days []events.Date) []float64 {
	entry, _ := v.Catalogue().Lookup(s.id)
	series, scale := v.Series(s.id), stages.UnitScale(entry)
	values := make([]float64, len(days))
	next := 0
	for i, day := range days {
		for next < len(series.Periods) && series.Periods[next] <= day {
			next++
		}
		values[i] = math.NaN()
		if next > 0 && int(day-series.Periods[next-1]) <= entry.StaleDays {
			values[i] = series.Values[next-1] * scale
		}
	}
	if s.less != "" {
		floats.Sub(values, factorSource{id: s.less}.on(v, days))
	}
	return values
}

// MarshalText keeps graph.Read from hashing the moves, whose gaps JSON cannot hold.
func (pastMoves) MarshalText() ([]byte, error) { return nil, nil }

// gatherMoves estimates the covariance of today's regime. The part's hash changes
// only with the month, the regime, or a new threshold that relabels a past month.
func gatherMoves(s *graph.Source) {
	span := sampleSpan{
		months: graph.Params[reverse.Params](s.Run).Estimation.Months,
		days:   graph.Params[stages.RunParams](s.Run).ShockDays,
	}
	moves := graph.Read(s, "reverse/history", span.read)
	if !moves.OK() {
		Moves.Set(s, graph.Missing[MoveModel](moves.Missing))
		return
	}
	rep := graph.NewReport("reverse")
	model, cause := graph.Attempt(rep, func() (MoveModel, error) { return modelMoves(s, moves.Value, rep) })
	s.Include(rep)
	if cause != "" {
		Moves.Set(s, graph.Missing[MoveModel](cause))
		return
	}
	Moves.Set(s, graph.NewPart(model, max(moves.Provenance, fsistage.History.Of(s.Run).Provenance)))
}

func modelMoves(s *graph.Source, moves pastMoves, rep *graph.Report) (MoveModel, error) {
	regime, wasHigh := regimeLabels(s)
	if regime == "" {
		rep.Status("", events.MissingInput,
			"there is no stress index with a threshold, so the covariance of market moves pools all months")
	}
	history := make([]reverse.Observation, len(moves))
	for i, move := range moves {
		inRegime := wasHigh(move.startMonth) == (regime == highRegime)
		history[i] = reverse.Observation{Move: move.change, InRegime: inRegime}
	}
	estimate, err := reverse.NewEstimate(history, graph.Params[reverse.Params](s.Run).Estimation)
	if err != nil {
		return MoveModel{}, stages.Lacking("%v", err)
	}
	for factor := range reverse.Factors {
		if estimate.Covariance.Deviation(factor) == 0 {
			rep.Statusf("", events.MissingInput, "%s has too little history, so the search holds it still", factor)
		}
	}
	return MoveModel{estimate, regime, moves[len(moves)-1].market(loadings(s.Run))}, nil
}

// regimeLabels returns today's regime and a test of past months. Either country above its threshold makes it high.
func regimeLabels(s *graph.Source) (today string, wasHigh func(month int) bool) {
	hasRegimes := graph.Params[ramm.Params](s.Run).Estimation.Regimes == 2
	thresholds := [2]float64{math.Inf(1), math.Inf(1)}
	for country, block := range rammstage.Blocks(s.Run) {
		index := rammstage.StressToday(s)[country]
		if !hasRegimes || !block.OK() || !index.OK() {
			continue
		}
		thresholds[country] = block.Value.Threshold.P50
		if index.Value > thresholds[country] {
			today = highRegime
		} else if today == "" {
			today = lowRegime
		}
	}
	past := rammstage.StressSeries(fsistage.History.Of(s.Run).Value)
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
	start := scenario.Conditions{
		VIX:           then[reverse.VIX],
		BillRate:      then[reverse.ShortRate],
		FundingSpread: max(0, then[reverse.FundingSpread]),
	}
	for i, beta := range l.SpreadBetas {
		start.Spreads[i] = beta * then[reverse.Spread]
	}
	return m.change.After(scenario.Market{Conditions: start}, l)
}

func loadings(r *graph.Run) reverse.Loadings {
	p := graph.Params[ramm.Params](r).Market
	return reverse.Loadings{LongWeights: p.LongWeights, SpreadBetas: p.SpreadBetas}
}
