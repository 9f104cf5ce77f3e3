package creditloop

import (
	"math"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// maxGrowth bounds a quarter's loan growth, which a linear block would not.
const maxGrowth = 0.25

// cycle follows one member of the default-rate panel.
type cycle struct {
	Member
	// weight is 1, or a share for a loan that follows the average of all members.
	weight float64
}

// lender is one bank on its way through the scenario. All its loans grow together.
type lender struct {
	book.Bank
	// cycles and multiples follow the order of the loans. A multiple is the default rate over its usual level.
	cycles    [][]cycle
	multiples []float64

	lendingEffect, growth, scale float64
	cet1, rwa, ratioChange, loss float64
	// drawn and weighted are the filing's loans, plain and at IRB weights.
	drawn, weighted float64
}

func newLender(p *Params, blocks *Blocks, filing book.Bank) lender {
	own, found := blocks.Lending.member(filing.ID)
	if !found {
		own.Last = blocks.Credit[len(blocks.Credit)-1]
	}
	b := lender{Bank: filing, lendingEffect: own.Effect, growth: own.Last, scale: 1, cet1: filing.CET1, rwa: filing.RWA}
	for _, loan := range filing.Loans {
		var cycles []cycle
		if m, found := blocks.Defaults.member(filing.ID, loan.Sector); found {
			cycles = []cycle{{m, 1}}
		} else {
			for _, m := range blocks.Defaults.Members {
				cycles = append(cycles, cycle{m, 1 / float64(len(blocks.Defaults.Members))})
			}
		}
		b.cycles, b.multiples = append(b.cycles, cycles), append(b.multiples, multiple(cycles))
		b.drawn += loan.Drawn
	}
	b.weighted = b.riskWeighted(p)
	return b
}

func multiple(cycles []cycle) (total float64) {
	for _, c := range cycles {
		total += c.weight / (1 + math.Exp(-c.Last)) / c.Mean
	}
	return total
}

func (b *lender) ratio() float64 { return b.cet1 / b.rwa }

func (b *lender) riskWeighted(p *Params) (total float64) {
	for i, loan := range b.Loans {
		class := tdsa.Corporate
		switch loan.Sector {
		case book.Mortgages:
			class = tdsa.Mortgage
		case book.Cards:
			class = tdsa.Revolving
		case book.Consumer:
			class = tdsa.Retail
		}
		pd := loan.PD * (1 - p.Migration + p.Migration*b.multiples[i])
		total += b.scale * (loan.Drawn + p.Drawdown*loan.Undrawn) * tdsa.RiskWeight(class, pd, loan.LGD, 2.5)
	}
	return total
}

// takeLosses is step 2: default rates, and the losses on the opening loans.
func (b *lender) takeLosses(p *Params, defaults Panel, macro [][]float64) {
	b.loss = 0
	for i, loan := range b.Loans {
		for j := range b.cycles[i] {
			c := &b.cycles[i][j]
			c.Last = defaults.next(c.Effect, c.Last, b.growth, macro)
		}
		b.multiples[i] = multiple(b.cycles[i])
		b.loss += b.scale * (loan.Drawn + p.Drawdown*loan.Undrawn) * min(1, loan.PD*b.multiples[i]) * loan.LGD / 4
	}
}

// lend is step 3.
func (b *lender) lend(lending Panel, feedback float64, macro [][]float64) {
	growth := lending.next(b.lendingEffect, b.growth, feedback*b.ratioChange, macro)
	b.growth = min(max(growth, -maxGrowth), maxGrowth)
}

// close is step 4. Capital above the opening ratio is paid out, so the loop
// works through shortfalls and a calm scenario starts no lending boom.
func (b *lender) close(p *Params) {
	before := b.ratio()
	income := b.scale * (1 - p.IncomeHaircut) * b.Income.BeforeLosses() / 4
	profit := income - b.loss
	b.cet1 += profit - b.Income.TaxRate*max(0, profit)
	b.scale *= math.Exp(b.growth)
	if b.weighted > 0 {
		// The filing's level stands, and the part of it that loans can explain moves with them.
		b.rwa = b.RWA + min(b.weighted, b.RWA)*(b.riskWeighted(p)/b.weighted-1)
	}
	// The ratio that counts is the one after paying, or a larger loss could leave more capital.
	b.cet1 -= max(0, min(b.Income.Dividends/4, b.cet1-p.DividendFloor*b.rwa))
	b.cet1 = min(b.cet1, b.rwa*b.CET1/b.RWA)
	b.ratioChange = b.ratio() - before
}
