// Package ceto turns a market shock into fund outflows, bond sales and a liquidity premium.
package ceto

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

var (
	// Fits changes monthly, and Returns daily. Both cover the funds that have NAV events.
	Fits = graph.NewInput[[]FundFit]("FundFits")
	// Returns is over the shock window.
	Returns = graph.NewInput[[]FundReturn]("FundReturns")
	// Year chooses the dealer's calibration.
	Year = graph.NewInput[int]("Year")
)

// Model is the bond fund stress test.
var Model = graph.Model{
	Name:    "ceto",
	Title:   "Bond fund stress test (Ceto)",
	Metrics: metrics(),
	Inputs:  []graph.Port{Fits, Returns, Year},
	Gather: func(s *graph.Source) {
		gatherNAVs(s)
		Year.Set(s, graph.NewPart(s.Day.Time().Year(), events.Observed))
	},
	Compute: func(r *graph.Run) {
		Observed(r)
		RateShock(r)
		for _, s := range standing.Scenarios(r) {
			Under(r, s)
			samplingError(r, s)
		}
	},
}

// Stress is the answer in one scenario, with what it takes to run further rounds.
type Stress struct {
	// others and priced are the funds without and with NAV events.
	others, priced []ceto.Position
	Policy         ceto.Policy
	Market         ceto.Market
	// SpreadDiscount is the fall in the price of the funds' corporate bonds from the scenario's spread move.
	SpreadDiscount float64
}

// Positions returns every fund after the shock, in the order of Portfolios.All.
func (s Stress) Positions() []ceto.Position { return slices.Concat(s.others, s.priced) }

// Book returns the funds ready for shocks.
func Book(r *graph.Run) graph.Part[Portfolios] {
	return graph.Stage(r, "ceto/portfolios", portfoliosInput{books.Funds.Of(r), Fits.Of(r)}, preparePortfolios)
}

// Observed stresses the funds with the observed market. A NAV changes only the last
// stage, which carries on from the sums over the funds that have no NAV events.
func Observed(r *graph.Run) graph.Part[Stress] {
	in := newShockInput(r, stages.Observed, market.Observed.Of(r))
	in.Lag = graph.Maybe(flowLag(r))
	shocked := graph.Stage(r, "ceto/observed_book", in, shockFunds)
	return graph.Stage(r, "ceto/observed", realisedInput{shocked, Returns.Of(r)}, stressRealised)
}

// RateShock stresses the funds with a parallel move of yields from today's conditions.
func RateShock(r *graph.Run) graph.Part[Stress] {
	move := graph.Params[stages.RunParams](r).RateShock
	shift := func(m scenario.Market) scenario.Market {
		m.Shock = scenario.Shock{Rates: scenario.Parallel(move)}
		return m
	}
	shifted := graph.Pick(market.Observed.Of(r), fmt.Sprint(stages.RateShock, move), shift)
	return graph.Stage(r, "ceto/"+stages.RateShock, newShockInput(r, stages.RateShock, shifted), stressFunds)
}

// Under stresses the funds with a scenario's market shock. Redemptions that are under way do not
// stop for it, so the shock is at least the one that investors are answering today.
func Under(r *graph.Run, s stages.Scenario) graph.Part[Stress] {
	return graph.Stage(r, "ceto/"+s.Name, scenarioInput(r, s), stressFunds)
}

func scenarioInput(r *graph.Run, s stages.Scenario) shockInput {
	in := newShockInput(r, s.Name, s.Market)
	in.Lag = graph.Maybe(flowLag(r))
	return in
}

func newShockInput(r *graph.Run, name string, shock graph.Part[scenario.Market]) shockInput {
	return shockInput{
		Scenario: name, Funds: Book(r), Market: shock, Year: Year.Of(r), Params: graph.ParamsPart[ceto.Params](r),
	}
}

type portfoliosInput struct {
	Funds graph.Part[[]book.Fund]
	Fits  graph.Part[[]FundFit]
}

// Portfolios is the fund book ready for shocks. The funds with NAV events come last, in the order of fits.
type Portfolios struct {
	All  []ceto.Portfolio
	fits []FundFit
}

func preparePortfolios(in portfoliosInput, rep *graph.Report) (Portfolios, error) {
	unmatched := make(map[string]FundFit, len(in.Fits.Value))
	for _, fit := range in.Fits.Value {
		unmatched[fit.ID] = fit
	}
	out := Portfolios{All: make([]ceto.Portfolio, 0, len(in.Funds.Value))}
	var priced []ceto.Portfolio
	for _, fund := range in.Funds.Value {
		fit, hasNAVs := unmatched[fund.ID]
		if !hasNAVs {
			out.All = append(out.All, ceto.NewPortfolio(fund))
			continue
		}
		delete(unmatched, fund.ID)
		if fit.Estimate.HasSensitivity {
			fund.Sensitivity = fit.Estimate.Sensitivity
		}
		priced = append(priced, ceto.NewPortfolio(fund))
		out.fits = append(out.fits, fit)
	}
	for _, fit := range in.Fits.Value {
		if _, ok := unmatched[fit.ID]; ok {
			rep.Status(stages.FundEntity(fit.ID), events.MissingInput, "the fund has NAVs but no holdings, and is left out")
		}
	}
	out.All = append(out.All, priced...)
	return out, nil
}

type shockInput struct {
	Scenario string
	Funds    graph.Part[Portfolios]
	Market   graph.Part[scenario.Market]
	Year     graph.Part[int]
	Params   graph.Part[ceto.Params]
	// Lag is unset for a shock that stands alone.
	Lag graph.Optional[lag]
}

// shockedFunds is the book under a shock, summed over the funds that have no NAV events.
type shockedFunds struct {
	Stress
	fits []FundFit
	sums byStrategy
}

// byStrategy holds the demand under each of ceto.Strategies.
type byStrategy [3]ceto.Demand

func (b byStrategy) with(funds []ceto.Position, policy ceto.Policy) byStrategy {
	for i, strategy := range ceto.Strategies() {
		policy.Selling = strategy
		b[i].Add(funds, 0, policy)
	}
	return b
}

func shockFunds(in shockInput, _ *graph.Report) (shockedFunds, error) {
	stress, err := in.stress()
	return shockedFunds{stress, in.Funds.Value.fits, byStrategy{}.with(stress.others, stress.Policy)}, err
}

func (in shockInput) stress() (Stress, error) {
	funds, shock, params := in.Funds.Value, in.Market.Value.Shock, in.Params.Value
	supply, err := params.Market(in.Year.Value, in.Market.Value)
	if err != nil {
		return Stress{}, fmt.Errorf("market conditions in scenario %s: %w", in.Scenario, err)
	}
	lagged := in.Scenario == stages.Observed
	if in.Lag.OK() && !lagged {
		shock = scenario.Market{Shock: shock}.AtLeast(scenario.Market{Shock: in.Lag.Value.answered}).Shock
	}
	positions := make([]ceto.Position, len(funds.All))
	for i := range positions {
		positions[i] = funds.All[i].Under(&shock)
		if lagged {
			positions[i].Lag = in.Lag.Value.share
			positions[i].EarlierReturn = funds.All[i].Under(&in.Lag.Value.earlier).Return
		}
	}
	split := len(positions) - len(funds.fits)
	return Stress{
		others:         positions[:split],
		priced:         positions[split:],
		Policy:         params.Policy,
		Market:         supply,
		SpreadDiscount: ceto.SpreadDiscount(funds.All, shock.Spreads),
	}, nil
}

func stressFunds(in shockInput, rep *graph.Report) (Stress, error) {
	shocked, err := shockFunds(in, rep)
	if err == nil {
		reportSector(rep, in.Scenario, &shocked)
	}
	return shocked.Stress, err
}

type realisedInput struct {
	Shocked graph.Part[shockedFunds]
	Returns graph.Part[[]FundReturn]
}

// stressRealised puts realised returns in place of the duration estimates.
func stressRealised(in realisedInput, rep *graph.Report) (Stress, error) {
	realised := make(map[string]FundReturn, len(in.Returns.Value))
	for _, fund := range in.Returns.Value {
		realised[fund.ID] = fund
	}
	shocked := in.Shocked.Value
	shocked.priced = slices.Clone(shocked.priced)
	for i, fit := range shocked.fits {
		own, ok := realised[fit.ID]
		if ok {
			shocked.priced[i].Return = own.Return
		}
		if own.HasEarlier {
			shocked.priced[i].EarlierReturn = own.Earlier
		}
	}
	reportSector(rep, stages.Observed, &shocked)
	reportFunds(rep, &shocked)
	return shocked.Stress, nil
}
