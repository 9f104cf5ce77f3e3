package panel

import (
	"math"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/fdic"
)

// Model is the loss and income equations of each term.
type Model struct {
	Losses [Terms]LossEquation   `json:"losses"`
	Income [Terms]IncomeEquation `json:"income"`
	// Quarters counts the quarters whose filings could be held against what followed.
	// With none, the equations are their priors.
	Quarters int `json:"quarters"`
	// Recorded is the climate in which the newest filings' income was earned; nil if unknown.
	Recorded *Climate `json:"recorded,omitzero"`
	// Industry is set when the book holds most of the loans behind the published rates.
	Industry bool `json:"industry"`
}

// Estimate fits the equations on the quarters for which data holds every published charge-off
// rate, both interest rates, the spread and share prices.
func (p *Panel) Estimate(data cdm.Data) Model {
	past := history{&p.params.ChargeOffs, data}
	m := Model{Recorded: past.recorded(p.book.Quarter), Industry: p.coversIndustry(data)}
	outcomes := p.outcomes(past)
	for term := range Terms {
		m.Losses[term] = fitLosses(&p.params, outcomes[term])
		m.Income[term] = fitIncome(&p.params, outcomes[term], &m.Losses[term].Multiples)
	}
	quarters := map[fdic.Quarter]bool{}
	for i := range outcomes[FirstYear] {
		quarters[outcomes[FirstYear][i].from.quarter] = true
	}
	m.Quarters = len(quarters)
	return m
}

// multiplesOf returns a bank's loss rates over the published ones.
func (m *Model) multiplesOf(p *Params, o *observation, term Term, now, recorded *Climate) BySector {
	x := regressorsOfLoss(&p.Losses, o, now, recorded)
	multiples, factor := m.Losses[term].Multiples, math.Exp(m.Losses[term].exponent(&x))
	for s := range multiples {
		multiples[s] *= factor
	}
	return multiples
}
