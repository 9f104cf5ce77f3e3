package chain

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// fundStages is Ceto's answers, for the stages that build on them.
type fundStages struct {
	observed, adverse Part[fundStress]
}

// fundStress is Ceto's answer in one scenario, with what it takes to run further rounds.
type fundStress struct {
	// others and priced are the funds without and with NAV events.
	others, priced []ceto.Position
	policy         ceto.Policy
	market         ceto.Market
	// spreadDiscount is the fall in the price of the funds' corporate bonds from the scenario's spread move.
	spreadDiscount float64
}

func (f *Front) gatherFunds(r *run, in *Inputs) {
	in.Funds = gather(f, r, "ceto/book", readFunds)
	in.FundFits, in.FundReturns = f.gatherNAVs(r)
	in.Year = NewPart(f.day.Time().Year(), events.Observed)
}

// cetoStages runs the three scenarios. A NAV changes only ceto/observed, which
// carries on from the sums over the funds that have no NAV events.
func cetoStages(r *run, in Inputs, adverse Part[scenario.Market]) fundStages {
	params := pick(in.Calibration, "ceto", func(c Calibration) ceto.Params { return c.Ceto })
	funds := stage(r, "ceto/portfolios", portfoliosInput{in.Funds, in.FundFits}, preparePortfolios)
	under := func(name string, market Part[scenario.Market]) shockInput {
		return shockInput{name, funds, market, in.Year, params}
	}

	rateShock := pick(in.Market, fmt.Sprint(RateShock, in.Calibration.Value.Run.RateShock), func(m scenario.Market) scenario.Market {
		m.Shock = scenario.Shock{Rates: scenario.Parallel(in.Calibration.Value.Run.RateShock)}
		return m
	})
	shocked := stage(r, "ceto/observed_book", under(Observed, in.Market), shockFunds)
	observed := stage(r, "ceto/observed", realisedInput{shocked, in.FundReturns}, stressRealised)
	stage(r, "ceto/rate_shock", under(RateShock, rateShock), stressFunds)
	return fundStages{observed, stage(r, "ceto/adverse", under(Adverse, adverse), stressFunds)}
}

type portfoliosInput struct {
	Funds Part[[]book.Fund]
	Fits  Part[[]FundFit]
}

// portfolios is the fund book ready for shocks. The funds with NAV events come last, in the order of fits.
type portfolios struct {
	all  []ceto.Portfolio
	fits []FundFit
}

func preparePortfolios(in portfoliosInput, rep *report) (portfolios, error) {
	unmatched := make(map[string]FundFit, len(in.Fits.Value))
	for _, fit := range in.Fits.Value {
		unmatched[fit.ID] = fit
	}
	out := portfolios{all: make([]ceto.Portfolio, 0, len(in.Funds.Value))}
	var priced []ceto.Portfolio
	for _, fund := range in.Funds.Value {
		fit, hasNAVs := unmatched[fund.ID]
		if !hasNAVs {
			out.all = append(out.all, ceto.NewPortfolio(fund))
			continue
		}
		delete(unmatched, fund.ID)
		if fit.Estimate.HasSensitivity {
			fund.Sensitivity = fit.Estimate.Sensitivity
		}
		priced, out.fits = append(priced, ceto.NewPortfolio(fund)), append(out.fits, fit)
	}
	for _, fit := range in.Fits.Value {
		if _, ok := unmatched[fit.ID]; ok {
			rep.status(fundEntity(fit.ID), events.MissingInput, "the fund has NAVs but no holdings, and is left out")
		}
	}
	out.all = append(out.all, priced...)
	return out, nil
}

type shockInput struct {
	Scenario string
	Funds    Part[portfolios]
	Market   Part[scenario.Market]
	Year     Part[int]
	Params   Part[ceto.Params]
}

// shockedFunds is the book under a shock, summed over the funds that have no NAV events.
type shockedFunds struct {
	fundStress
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

func shockFunds(in shockInput, _ *report) (shockedFunds, error) {
	funds, shock, params := in.Funds.Value, in.Market.Value.Shock, in.Params.Value
	market, err := params.Market(in.Year.Value, in.Market.Value)
	if err != nil {
		return shockedFunds{}, fmt.Errorf("market conditions in scenario %s: %w", in.Scenario, err)
	}
	positions := make([]ceto.Position, len(funds.all))
	for i := range positions {
		positions[i] = funds.all[i].Under(&shock)
	}
	split := len(positions) - len(funds.fits)
	stress := fundStress{positions[:split], positions[split:], params.Policy, market, ceto.SpreadDiscount(funds.all, shock.Spreads)}
	return shockedFunds{stress, funds.fits, byStrategy{}.with(stress.others, params.Policy)}, nil
}

func stressFunds(in shockInput, rep *report) (fundStress, error) {
	shocked, err := shockFunds(in, rep)
	if err == nil {
		reportSector(rep.rows(in.Scenario, events.System), &shocked)
	}
	return shocked.fundStress, err
}

type realisedInput struct {
	Shocked Part[shockedFunds]
	Returns Part[[]FundReturn]
}

// stressRealised puts realised returns in place of the duration estimates.
func stressRealised(in realisedInput, rep *report) (fundStress, error) {
	realised := make(map[string]float64, len(in.Returns.Value))
	for _, fund := range in.Returns.Value {
		realised[fund.ID] = fund.Return
	}
	shocked := in.Shocked.Value
	shocked.priced = slices.Clone(shocked.priced)
	for i, fit := range shocked.fits {
		if change, ok := realised[fit.ID]; ok {
			shocked.priced[i].Return = change
		}
	}
	reportSector(rep.rows(Observed, events.System), &shocked)
	reportFunds(rep, &shocked)
	return shocked.fundStress, nil
}
