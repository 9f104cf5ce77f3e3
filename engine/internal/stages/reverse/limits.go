package reverse

import (
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
)

// The limits of the reverse stress test, which are the entities of its rows.
const (
	CET1Limit    = "cet1_tail"
	FreezeLimit  = "freeze"
	PremiumLimit = "premium"
)

// Limit is a level that one of the observed scenario's rows must not cross.
type Limit struct {
	Name  string  `json:"name"`
	Level float64 `json:"level"`
	// Floor is set when the row must stay at or above the level, not at or below it.
	Floor bool `json:"floor"`
}

func (l Limit) brokenBy(value float64) bool {
	if l.Floor {
		return value < l.Level
	}
	return value > l.Level
}

// gauge measures a limit's row in any market. draws limits the bank model; zero plays them all.
type gauge func(market scenario.Market, draws int) (float64, error)

// reading is a gauge with what it reads in today's market.
type reading struct {
	gauge  gauge
	market scenario.Market
	value  float64
}

// watched is a limit with its model.
type watched struct {
	Limit
	today graph.Part[reading]
	// standing is keyed by the books alone, so that the direction found with it outlasts the day.
	standing graph.Part[gauge]
}

func watchedLimits(r *graph.Run) []watched {
	limits := graph.Params[reverse.Params](r).Limits
	tail := func(s *mfraf.Summary) float64 { return s.Final.P05 }
	freeze := func(s *mfraf.Summary) float64 { return s.FreezeProbability }
	return []watched{
		watchBanks(r, Limit{Name: CET1Limit, Level: limits.CET1Tail, Floor: true}, tail),
		watchBanks(r, Limit{Name: FreezeLimit, Level: limits.Freeze}, freeze),
		watchFunds(r, Limit{Name: PremiumLimit, Level: limits.PremiumBps}),
	}
}

func watchBanks(r *graph.Run, limit Limit, row func(*mfraf.Summary) float64) watched {
	today := graph.Pick(mfrafstage.Observed(r), limit.Name, func(stress mfrafstage.Stress) reading {
		measure := func(market scenario.Market, draws int) (float64, error) {
			result, err := stress.Outlook.Run(mfraf.Input{Market: market, Draws: draws})
			return row(&result.System), err
		}
		return reading{measure, stress.Input.Market, row(&stress.Result.System)}
	})
	standing := graph.Pick(today, "gauge", func(today reading) gauge { return today.gauge })
	standing.Hash = books.Banks.Of(r).Hash + graph.ParamsPart[mfraf.Params](r).Hash
	return watched{limit, today, standing}
}

type fundGaugeInput struct {
	Book   graph.Part[cetostage.Portfolios]
	Year   graph.Part[int]
	Params graph.Part[ceto.Params]
}

type fundReadingInput struct {
	fundGaugeInput
	Observed graph.Part[cetostage.Stress]
	Market   graph.Part[scenario.Market]
}

func watchFunds(r *graph.Run, limit Limit) watched {
	funds := fundGaugeInput{cetostage.Book(r), cetostage.Year.Of(r), graph.ParamsPart[ceto.Params](r)}
	standing := graph.Stage(r, "reverse/fund_gauge", funds, newFundGauge)
	observed := fundReadingInput{funds, cetostage.Observed(r), market.Observed.Of(r)}
	return watched{limit, graph.Stage(r, "reverse/fund_reading", observed, readPremium), standing}
}

func newFundGauge(in fundGaugeInput, _ *graph.Report) (gauge, error) { return in.premium(nil), nil }

// readPremium keeps the gap between the return that each fund's flows answer and its
// duration estimate, so that no move at all gives Ceto's own row.
func readPremium(in fundReadingInput, _ *graph.Report) (reading, error) {
	today, funds := in.Market.Value, in.Book.Value.All
	gaps := make([]float64, len(funds))
	for i, position := range in.Observed.Value.Positions() {
		gaps[i] = position.Answered() - funds[i].Under(&today.Shock).Return
	}
	premium := in.premium(gaps)
	value, err := premium(today, 0)
	return reading{premium, today, value}, err
}

func (in fundGaugeInput) premium(gaps []float64) gauge {
	funds, params := in.Book.Value.All, in.Params.Value
	return func(market scenario.Market, _ int) (float64, error) {
		supply, err := params.Market(in.Year.Value, market)
		var demand ceto.Demand
		var batch [64]ceto.Position
		for from := 0; from < len(funds); from += len(batch) {
			positions := batch[:min(len(batch), len(funds)-from)]
			for i := range positions {
				positions[i] = funds[from+i].Under(&market.Shock)
				if gaps != nil {
					positions[i].Return += gaps[from+i]
				}
			}
			demand.Add(positions, 0, params.Policy)
		}
		return supply.Absorb(demand.Sales.Corporate).PremiumBps, err
	}
}
