package abm

import (
	"math"

	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// outlook is the quarter's economy for a given total of new loans.
type outlook struct{ growth, pdShift, pd, loanRate float64 }

func (w *world) outlook(newLoans float64) outlook {
	e, l := w.params.Economy, w.params.Lending
	before := w.openingLoans
	// Growth over the mean of both stocks stays within ±2 when credit dries up or restarts.
	creditGrowth := 2 * (w.keptLoans + newLoans - before) / (w.keptLoans + newLoans + before)
	growth := e.GrowthPersistence*w.growth + e.CreditEffect*creditGrowth + w.growthShock
	shift := e.PDPersistence*w.pdShift - e.Gearing*growth + e.Standards*creditGrowth
	return outlook{
		growth: growth, pdShift: shift,
		pd:       l.PD / (l.PD + (1-l.PD)*math.Exp(-shift)),
		loanRate: l.MaxRate - l.Slope*newLoans/w.referenceLending(),
	}
}

// referenceLending is the new lending that would keep the reference stock level with GDP.
func (w *world) referenceLending() float64 {
	return w.params.Lending.ReferenceLoans * math.Exp(w.logGDP) / float64(w.params.Lending.LifeQuarters)
}

func (p *Params) loanWeight(pd float64) float64 {
	return tdsa.RiskWeight(tdsa.Corporate, pd, p.Lending.LGD, 2.5)
}

// margin is the slides' objective per unit lent, before operating costs, as a yearly rate.
func (w *world) margin(newLoans float64) float64 {
	p, o := w.params, w.outlook(newLoans)
	capital := p.Regulation.CapitalRatio * p.loanWeight(o.pd)
	return o.loanRate - p.Lending.FundingRate*(1-capital) - p.Investors.CostOfEquity*capital -
		w.lossWeight*o.pd*p.Lending.LGD
}

// lossWeight turns a yearly expected loss, all taken at maturity, into a level yearly charge.
func (p *Params) lossWeight() float64 {
	annuity, discount := 0.0, 1.0
	for range p.Lending.LifeQuarters {
		discount /= 1 + p.Investors.CostOfEquity/4
		annuity += discount
	}
	return float64(p.Lending.LifeQuarters) * discount / annuity
}

// compete sets each bank's new loans, within its room, to the Cournot equilibrium
// and returns their total. Given the total C, bank i's first-order condition is
// margin(C) - costᵢ + cᵢ·margin'(C) = 0; the equilibrium C is the sum of those cᵢ.
func (w *world) compete() (float64, solve.Status) {
	reference := w.referenceLending()
	demandSlope, step := w.params.Lending.Slope/reference, 1e-5*reference
	excess := func(total float64) float64 {
		margin := w.margin(total)
		// Lending that cuts defaults faster than it cuts the rate would have no best response.
		slope := max((margin-w.margin(total+step))/step, 0.01*demandSlope)
		supply := 0.0
		for i := range w.banks {
			b := &w.banks[i]
			b.lent = min(max(0, (margin-b.cost)/slope), b.room)
			supply += b.lent
		}
		return supply - total
	}
	// At the top of the bracket the loan rate is below zero, and nobody lends.
	total, status := solve.Bracketed(excess, 0, 2*w.params.Lending.MaxRate/demandSlope, 1e-9*reference)
	return total + excess(total), status
}
