// Package tdsa is FRIDA's Top-Down Solvency Assessment: each bank's balance sheet, income
// statement and CET1 ratio, quarter by quarter through a scenario. See docs/models/tdsa.md.
package tdsa

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Cycle is one sector's quarterly default rates. Only their ratios to the mean of Past
// matter: a bank's own PD sets the level.
type Cycle struct {
	Sector string
	// Past is all the history known. It ends with today's quarter, and Ahead starts with the next.
	Past, Ahead []float64
}

// LoanQuarter is one loan portfolio in one quarter.
type LoanQuarter struct {
	Sector string
	// Follows is the sector whose cycle was applied; empty if there was none and the PD stayed put.
	Follows string
	// Drawn is the closing balance, and Exposure the exposure at default on the opening one.
	Drawn, Exposure float64
	// DefaultRate is for the quarter. Loss = Exposure · DefaultRate · LossRate.
	DefaultRate, LossRate, Loss float64
}

// Quarter is a quarter's income statement and its closing balance sheet, in CAD billions.
type Quarter struct {
	// Loans follow the order of the filing.
	Loans                                      []LoanQuarter
	Cash, Securities, OtherAssets, DeferredTax float64
	// Allowance is the extra provision held against performing loans under IFRS 9.
	Allowance float64

	CoreDeposits, Wholesale, Subordinated, OtherLiabilities float64
	// Equity is Tier 1 capital before the deduction of DeferredTax.
	Equity float64

	NetInterest, Fees, Trading, Expenses, PreProvisionIncome float64
	// CreditLoss is the loss on defaults. Provisions adds the change in Allowance.
	CreditLoss, Provisions    float64
	Tax, NetIncome, Dividends float64

	CET1, RWA float64
}

// Assets returns total assets, net of the allowance.
func (q *Quarter) Assets() float64 {
	return q.Cash + q.Securities + q.OtherAssets + q.DeferredTax + q.drawn() - q.Allowance
}

func (q *Quarter) drawn() float64 {
	total := 0.0
	for _, loan := range q.Loans {
		total += loan.Drawn
	}
	return total
}

func (q *Quarter) revenue() float64 { return q.NetInterest + q.Fees + q.Trading }

// Projection is one bank through the scenario.
type Projection struct {
	Bank string
	// Quarters[0] is the filing, with a quarter of its yearly income and expected losses.
	Quarters []Quarter
}

// Project runs each bank through every whole quarter of the path.
func Project(p Params, banks []book.Bank, path scenario.Path, cycles []Cycle) ([]Projection, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(path) < 4 {
		return nil, fmt.Errorf("the scenario has %d months; it needs today and at least three more", len(path))
	}
	if err := path.Check(); err != nil {
		return nil, err
	}
	home, err := book.HomeOf(banks)
	if err != nil {
		return nil, err
	}
	climates := p.climates(path, home.Economy)
	multiples := make([]multiple, len(cycles))
	for i, cycle := range cycles {
		multiples[i], err = newMultiple(cycle, len(climates), p.LeastPDMultiple)
		if err != nil {
			return nil, err
		}
	}
	projections := make([]Projection, len(banks))
	for i, bank := range banks {
		if err := bank.Check().Err(); err != nil {
			return nil, fmt.Errorf("bank %s: %w", bank.ID, err)
		}
		b := projector{params: &p, bank: bank, climates: climates, quarters: make([]Quarter, len(climates))}
		b.projectLoans(multiples)
		b.open()
		for t := 1; t < len(climates); t++ {
			b.step(t)
		}
		last := b.quarters[len(climates)-1]
		if total := last.CET1 + last.RWA; math.IsNaN(total) || math.IsInf(total, 0) {
			return nil, fmt.Errorf("bank %s: its income or balances are too large to project", bank.ID)
		}
		projections[i] = Projection{bank.ID, b.quarters}
	}
	return projections, nil
}

// projector carries one bank from quarter to quarter.
type projector struct {
	params   *Params
	bank     book.Bank
	climates []climate
	quarters []Quarter
	// terms and multiples follow the order of the bank's loans.
	terms     []Portfolio
	multiples []multiple
	// interestGap is the filed net interest less the modelled one. It stays constant.
	interestGap float64
	// weights are the loans' risk weights today.
	weights []float64
}
