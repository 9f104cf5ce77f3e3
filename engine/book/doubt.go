package book

import (
	"fmt"
	"math"
)

// A doubt is a figure that the models can work with but that no real book has: most often a wrong
// unit. Check decides what a log admits and never changes; doubts are for whoever takes a file in,
// and may be overruled. Every bound here is a judgement, set well outside real books.
const (
	// Sizes, in billions. The largest banks have about 4,000 US dollars and the largest bond
	// funds about 400. No Canadian fund has much over 100.
	largestBank         = 6000
	largestFund         = 3000
	largestBondFund     = 700
	largestCanadianFund = 250
	largestCanadianBook = 5000
	largestClaim        = 500

	longestDuration    = 30
	highestSensitivity = 10
	highestDefaultRate = 0.25

	// slack allows for rounding in sums that must fit within another figure.
	slack = 1.02
)

// ratio adds a doubt if a ratio lies outside what any such book has.
func (p *Problems) ratio(field, what string, value, lowest, highest float64) {
	if value < lowest || value > highest {
		p.add(field, fmt.Sprintf("%s is %.3g, where %g to %g is plausible", what, value, lowest, highest))
	}
}

func (p *Problems) size(field, what string, billions, largest float64) {
	if billions > largest {
		p.add(field, fmt.Sprintf("is %.6g, too large for %s in billions (at most %g)", billions, what, largest))
	}
}

// Doubts lists what is implausible in a fund that passes its Check.
func (f Fund) Doubts() Problems {
	var p Problems
	switch bonds := f.Allocation.Government + f.Allocation.Corporate; {
	case f.Currency != USD:
		p.size("assets", "a Canadian fund", f.Assets, largestCanadianFund)
	case bonds > 0.5:
		p.size("assets", "a bond fund", f.Assets, largestBondFund)
	default:
		p.size("assets", "a fund", f.Assets, largestFund)
	}
	p.ratio("duration", "the duration in years", f.Duration, 0, longestDuration)
	p.ratio("sensitivity", "the share redeemed for each unit lost", f.Sensitivity, 0, highestSensitivity)
	return p
}

// FundBookDoubts lists what is implausible in the funds taken together.
func FundBookDoubts(funds []Fund) Problems {
	total := 0.0
	for _, f := range funds {
		if f.Currency != USD {
			total += f.Assets
		}
	}
	var p Problems
	p.size("the sum of the assets", "all Canadian funds", total, largestCanadianBook)
	return p
}

// Drawn returns the bank's loans outstanding.
func (b Bank) Drawn() float64 {
	total := 0.0
	for _, l := range b.Loans {
		total += l.Drawn
	}
	return total
}

// Doubts lists what is implausible in a bank that passes its Check.
func (b Bank) Doubts() Problems {
	var p Problems
	assets := b.Assets()
	// Netting and commitments set the two apart, but by tens of per cent.
	if share := assets / b.LeverageExposure; share < 0.4 || share > 2 {
		securities := assets - b.Cash - b.OtherAssets - b.Drawn()
		p.add("leverage_exposure", fmt.Sprintf("is %.6g, but the tables add up to assets of %.6g (loans %.6g,"+
			" securities %.6g, cash and other %.6g): one table is incomplete or in another unit",
			b.LeverageExposure, assets, b.Drawn(), securities, b.Cash+b.OtherAssets))
		// Every ratio to the assets would only repeat this.
		return p
	}
	p.size("leverage_exposure", "a bank", b.LeverageExposure, largestBank)
	p.ratio("rwa", "RWA over assets", b.RWA/assets, 0.03, 2)
	p.ratio("cet1", "CET1 over RWA", b.CET1/b.RWA, 0.01, 1.5)
	p.ratio("tier1", "Tier 1 over CET1", b.Tier1/b.CET1, 1, 5)
	income := b.Income
	for _, line := range []struct {
		field  string
		amount float64
	}{
		{"net_interest", income.NetInterest}, {"fees", income.Fees}, {"market_fees", income.MarketFees},
		{"trading", income.Trading}, {"expenses", income.Expenses}, {"dividends", income.Dividends},
	} {
		p.ratio(line.field, "a year's amount over assets", math.Abs(line.amount)/assets, 0, 0.25)
	}
	undrawn := 0.0
	for i, l := range b.Loans {
		undrawn += l.Undrawn
		p.ratio(fmt.Sprintf("loans[%d].pd", i), "the yearly default rate, as a fraction,", l.PD, 0, highestDefaultRate)
	}
	p.ratio("leverage_exposure", "the loans' undrawn amount over assets", undrawn/assets, 0, 10)
	for i, s := range b.Securities {
		p.ratio(fmt.Sprintf("securities[%d].duration", i), "the duration in years", s.Duration, 0, longestDuration)
	}
	return p
}

// Doubts lists what is implausible in a claim on its own.
func (e Exposure) Doubts() Problems {
	var p Problems
	p.size("amount", "a claim between banks", e.Amount, largestClaim)
	return p
}

// InterbankDoubts lists the sides of the bank's claims on the others that its balance sheet has no room for.
func (b Bank) InterbankDoubts(exposures []Exposure) Problems {
	var p Problems
	lent := sideTotal(exposures, func(e Exposure) (string, string) { return e.Lender, e.Borrower }, b.ID)
	if lent > slack*b.OtherAssets {
		p.add("lender", fmt.Sprintf("%s lends %.6g in all, but its other_assets, which include such claims, are %.6g"+
			" of assets of %.6g", b.ID, lent, b.OtherAssets, b.Assets()))
	}
	owed := sideTotal(exposures, func(e Exposure) (string, string) { return e.Borrower, e.Lender }, b.ID)
	if room := b.Assets() - b.CoreDeposits; owed > slack*room {
		p.add("borrower", fmt.Sprintf("%s owes %.6g in all, but its funding other than core deposits is %.6g",
			b.ID, owed, room))
	}
	return p
}

// sideTotal adds up one side of a bank's claims. A stated total includes the single claims of its kind.
func sideTotal(exposures []Exposure, sides func(Exposure) (own, other string), id string) float64 {
	total := 0.0
	for _, kind := range []ExposureKind{Lending, Derivatives, CrossHolding} {
		var single, stated float64
		for _, e := range exposures {
			switch own, other := sides(e); {
			case own != id || e.Kind != kind:
			case other == "":
				stated += e.Amount
			default:
				single += e.Amount
			}
		}
		total += max(single, stated)
	}
	return total
}

// Population is the weighted totals of some households, in dollars.
type Population struct {
	Households, Income, FinancialAssets, HouseValue, Mortgages, ConsumerDebt float64
	// Mortgaged counts the households with a mortgage, and Owners those with a house.
	Mortgaged, Owners float64
}

// PopulationOf adds households up.
func PopulationOf(households []Household) Population {
	var p Population
	for _, h := range households {
		p.Households += h.Weight
		p.Income += h.Weight * h.Income
		p.FinancialAssets += h.Weight * h.FinancialAssets
		p.HouseValue += h.Weight * h.HouseValue
		p.Mortgages += h.Weight * h.Mortgage
		p.ConsumerDebt += h.Weight * h.ConsumerDebt
		if h.Mortgage > 0 {
			p.Mortgaged += h.Weight
		}
		if h.HouseValue > 0 {
			p.Owners += h.Weight
		}
	}
	return p
}

// Doubts lists what is implausible in the population's means.
func (t Population) Doubts() Problems {
	var p Problems
	p.ratio("weight", "the number of households, in millions,", t.Households/1e6, 0, 300)
	p.ratio("income", "the mean yearly income, in thousands of dollars,", t.Income/t.Households/1e3, 10, 2000)
	if t.Mortgaged > 0 {
		p.ratio("mortgage", "the mean mortgage, in thousands of dollars,", t.Mortgages/t.Mortgaged/1e3, 5, 5000)
	}
	if t.Owners > 0 {
		p.ratio("house_value", "the mean house, in thousands of dollars,", t.HouseValue/t.Owners/1e3, 10, 20000)
	}
	if len(p) == 0 {
		p.ratio("consumer_debt", "consumer debt over income", t.ConsumerDebt/t.Income, 0, 10)
	}
	return p
}
