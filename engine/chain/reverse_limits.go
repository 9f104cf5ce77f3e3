package chain

import (
	"slices"

	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/mfraf"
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
	today Part[reading]
	// standing is keyed by the books alone, so that the direction found with it outlasts the day.
	standing Part[gauge]
}

func watchedLimits(r *run, in Inputs, funds fundStages, banks bankStages) []watched {
	limits := in.Calibration.Value.Reverse.Limits
	return []watched{
		watchBanks(Limit{CET1Limit, limits.CET1Tail, true}, in, banks.observed, func(s *mfraf.Summary) float64 { return s.Final.P05 }),
		watchBanks(Limit{FreezeLimit, limits.Freeze, false}, in, banks.observed, func(s *mfraf.Summary) float64 { return s.FreezeProbability }),
		watchFunds(r, Limit{PremiumLimit, limits.PremiumBps, false}, in, funds.observed),
	}
}

func watchBanks(limit Limit, in Inputs, observed Part[bankStress], row func(*mfraf.Summary) float64) watched {
	today := pick(observed, limit.Name, func(stress bankStress) reading {
		return reading{func(market scenario.Market, draws int) (float64, error) {
			result, err := stress.outlook.Run(mfraf.Input{Market: market, Draws: draws})
			return row(&result.System), err
		}, stress.input.Market, row(&stress.result.System)}
	})
	standing := Part[gauge]{today.origin, today.Value.gauge}
	standing.Hash = in.Banks.Hash + in.Calibration.Hash
	return watched{limit, today, standing}
}

type fundGaugeInput struct {
	Book   Part[portfolios]
	Year   Part[int]
	Params Part[ceto.Params]
}

type fundReadingInput struct {
	Book     Part[portfolios]
	Year     Part[int]
	Params   Part[ceto.Params]
	Observed Part[fundStress]
	Market   Part[scenario.Market]
}

func watchFunds(r *run, limit Limit, in Inputs, observed Part[fundStress]) watched {
	params := pick(in.Calibration, "ceto", func(c Calibration) ceto.Params { return c.Ceto })
	// Ceto has reported whatever is wrong with the book.
	book := stage(r, "reverse/portfolios", portfoliosInput{in.Funds, in.FundFits}, func(in portfoliosInput, _ *report) (portfolios, error) {
		return preparePortfolios(in, new(report))
	})
	standing := stage(r, "reverse/fund_gauge", fundGaugeInput{book, in.Year, params}, func(in fundGaugeInput, _ *report) (gauge, error) {
		return in.premium(nil), nil
	})
	return watched{limit, stage(r, "reverse/fund_reading", fundReadingInput{book, in.Year, params, observed, in.Market}, readPremium), standing}
}

// readPremium keeps each realised return's gap from its duration estimate, so that no move at all gives Ceto's own row.
func readPremium(in fundReadingInput, _ *report) (reading, error) {
	market, gaps := in.Market.Value, make([]float64, len(in.Book.Value.all))
	for i, position := range slices.Concat(in.Observed.Value.others, in.Observed.Value.priced) {
		gaps[i] = position.Return - in.Book.Value.all[i].Under(&market.Shock).Return
	}
	premium := fundGaugeInput{in.Book, in.Year, in.Params}.premium(gaps)
	value, err := premium(market, 0)
	return reading{premium, market, value}, err
}

func (in fundGaugeInput) premium(gaps []float64) gauge {
	funds, params := in.Book.Value.all, in.Params.Value
	return func(market scenario.Market, _ int) (float64, error) {
		supply, err := params.Market(in.Year.Value, market)
		var demand ceto.Demand
		var batch [64]ceto.Position
		for from := 0; from < len(funds); from += len(batch) {
			positions := batch[:min(len(batch), len(funds)-from)]
			for i := range positions {
				if positions[i] = funds[from+i].Under(&market.Shock); gaps != nil {
					positions[i].Return += gaps[from+i]
				}
			}
			demand.Add(positions, 0, params.Policy)
		}
		return supply.Absorb(demand.Sales.Corporate).PremiumBps, err
	}
}
