package tdsa

import (
	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
)

// RateModel is the error-correction model of one portfolio's average rate:
//
//	ΔR[t] = -Adjustment·(R[t-1] - Margin - Short·short[t-1] - Long·long[t-1]) + Momentum·ΔR[t-1]
//	        + Spread·Δspread[t-1] + Output·Δoutput[t-1] + Equity·Δequity[t-1]
type RateModel struct {
	Adjustment float64 `json:"adjustment"`
	Margin     float64 `json:"margin"`
	Short      float64 `json:"short"`
	Long       float64 `json:"long,omitzero"`
	Momentum   float64 `json:"momentum,omitzero"`
	Spread     float64 `json:"spread,omitzero"`
	Output     float64 `json:"output,omitzero"`
	Equity     float64 `json:"equity,omitzero"`
}

// The portfolios that earn interest, then those that pay it.
const (
	businessLoans = iota
	mortgages
	consumerLoans
	interbank
	securities
	reverseRepos
	personalDemand
	personalTerm
	businessDemand
	wholesale
	subordinated
	otherLiabilities
	ratePortfolios
)

var rateNames = [ratePortfolios]string{
	"business_loans", "mortgages", "consumer_loans", "interbank", "securities", "reverse_repos",
	"personal_demand", "personal_term", "business_demand", "wholesale", "subordinated", "other_liabilities",
}

func (r Rates) list() [ratePortfolios]RateModel {
	return [...]RateModel{
		r.BusinessLoans, r.Mortgages, r.ConsumerLoans, r.Interbank, r.Securities, r.ReverseRepos,
		r.PersonalDemand, r.PersonalTerm, r.BusinessDemand, r.Wholesale, r.Subordinated, r.OtherLiabilities,
	}
}

// climate is the part of one quarter that is the same for every bank.
type climate struct {
	// Economy blends the home economy with the US, but for property prices and credit, which are the home's.
	scenario.Economy
	rates [ratePortfolios]float64
	// feeIndex is the value of the hypothetical portfolio behind market-sensitive fees.
	feeIndex float64
}

// collateral returns the price of the property behind a portfolio's loans.
func (c *climate) collateral(terms Portfolio) float64 {
	if terms.Sector == book.CommercialProperty {
		return c.CommercialProperty()
	}
	return c.HousePrices
}

func (p Params) climates(path scenario.Path, home scenario.Country) []climate {
	all := make([]climate, (len(path)-1)/3+1)
	models := p.Rates.list()
	for t := range all {
		now := &all[t]
		now.Economy = p.economy(path[3*t].Of(home), path[3*t].US)
		if t == 0 {
			now.feeIndex = 1
			for i, model := range models {
				now.rates[i] = max(0, model.longRun(now.Economy))
			}
			continue
		}
		last, earlier := &all[t-1], &all[max(0, t-2)]
		for i, m := range models {
			change := -m.Adjustment*(last.rates[i]-m.longRun(last.Economy)) + m.Momentum*(last.rates[i]-earlier.rates[i]) +
				m.Spread*(last.Spread-earlier.Spread) + m.Output*(last.Output/earlier.Output-1) +
				m.Equity*(last.Equity/earlier.Equity-1)
			now.rates[i] = max(0, last.rates[i]+change)
		}
		bonds := -p.FeeBondDuration * (now.LongRate - last.LongRate)
		shares := now.Equity/last.Equity - 1
		now.feeIndex = last.feeIndex * max(0, 1+p.FeeEquityShare*shares+(1-p.FeeEquityShare)*bonds)
	}
	return all
}

func (m RateModel) longRun(e scenario.Economy) float64 {
	return m.Margin + m.Short*e.ShortRate + m.Long*e.LongRate
}

func (p Params) economy(home, us scenario.Economy) scenario.Economy {
	return scenario.Economy{
		HousePrices:      home.HousePrices,
		CommercialPrices: home.CommercialPrices,
		Output:           p.blend(home.Output, us.Output),
		Equity:           p.blend(home.Equity, us.Equity),
		HouseholdCredit:  home.HouseholdCredit,
		BusinessCredit:   home.BusinessCredit,
		ShortRate:        p.blend(home.ShortRate, us.ShortRate),
		LongRate:         p.blend(home.LongRate, us.LongRate),
		Spread:           p.blend(home.Spread, us.Spread),
	}
}

// netInterest returns a quarter's interest earned less interest paid on the balances that it opens with.
func (b *projector) netInterest(opening *Quarter, rates *[ratePortfolios]float64) float64 {
	p := b.params
	var balances [ratePortfolios]float64
	for i, loan := range opening.Loans {
		switch b.terms[i].Class {
		case Corporate:
			balances[businessLoans] += loan.Drawn
		case Mortgage:
			balances[mortgages] += loan.Drawn
		default:
			balances[consumerLoans] += loan.Drawn
		}
	}
	balances[interbank] = opening.Cash
	balances[securities] = opening.Securities
	balances[reverseRepos] = p.ReverseRepoShare * opening.OtherAssets
	balances[personalDemand] = -p.PersonalDemandShare * opening.CoreDeposits
	balances[personalTerm] = -p.PersonalTermShare * opening.CoreDeposits
	balances[businessDemand] = -(1 - p.PersonalDemandShare - p.PersonalTermShare) * opening.CoreDeposits
	balances[wholesale] = -opening.Wholesale
	balances[subordinated] = -opening.Subordinated
	balances[otherLiabilities] = -opening.OtherLiabilities
	yearly := 0.0
	for i, balance := range balances {
		yearly += balance * rates[i]
	}
	return yearly / 4
}
