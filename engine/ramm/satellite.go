package ramm

import "github.com/riskmon/riskmon/engine/bounds"

// Satellite moves a variable that is not in the VAR. Its monthly change, in
// logarithms for an index, is
//
//	(Trend + Stress·(stress - mean stress))/12 + StressChange·Δstress + Unemployment·Δunemployment
type Satellite struct {
	// Start is today's value when the series was never seen. Indices ignore it.
	Start        float64 `json:"start"`
	Trend        float64 `json:"trend"`
	Stress       float64 `json:"stress"`
	StressChange float64 `json:"stress_change"`
	Unemployment float64 `json:"unemployment"`
}

// Satellites holds the rule of each variable, for both countries.
type Satellites struct {
	Unemployment    Satellite `json:"unemployment"`
	Output          Satellite `json:"output"`
	Prices          Satellite `json:"prices"`
	ShortRate       Satellite `json:"short_rate"`
	LongRate        Satellite `json:"long_rate"`
	Spread          Satellite `json:"spread"`
	Equity          Satellite `json:"equity"`
	HousePrices     Satellite `json:"house_prices"`
	HouseholdCredit Satellite `json:"household_credit"`
	BusinessCredit  Satellite `json:"business_credit"`
}

func (s Satellites) byVariable() [variableCount]Satellite {
	return [...]Satellite{
		Unemployment: s.Unemployment, Output: s.Output, Prices: s.Prices,
		ShortRate: s.ShortRate, LongRate: s.LongRate, Spread: s.Spread, Equity: s.Equity,
		HousePrices: s.HousePrices, HouseholdCredit: s.HouseholdCredit, BusinessCredit: s.BusinessCredit,
	}
}

func (s Satellites) validate() error {
	var ranges []bounds.Range
	for v, rule := range s.byVariable() {
		name := "simulation.satellites." + Variable(v).String()
		ranges = append(ranges,
			bounds.Of(name+".start", rule.Start, -0.05, 0.5),
			bounds.Of(name+".trend", rule.Trend, -0.5, 0.5),
			bounds.Of(name+".stress", rule.Stress, -5, 5),
			bounds.Of(name+".stress_change", rule.StressChange, -5, 5),
			bounds.Of(name+".unemployment", rule.Unemployment, -20, 20))
	}
	onItself := bounds.Of("simulation.satellites.unemployment.unemployment", s.Unemployment.Unemployment, 0, 0)
	return bounds.Check(append(ranges, onItself)...)
}

// satelliteTerms counts what a rule reads: 1, then stress and unemployment, each last month's and this month's.
const satelliteTerms = 5

// loadings returns the monthly change for a unit of each term.
func (s *Satellite) loadings(meanStress float64) []float64 {
	return []float64{
		(s.Trend - s.Stress*meanStress) / 12,
		-s.StressChange, s.StressChange + s.Stress/12,
		-s.Unemployment, s.Unemployment,
	}
}
