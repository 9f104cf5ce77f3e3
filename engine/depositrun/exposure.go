package depositrun

import (
	"errors"
	"math"

	"github.com/riskmon/riskmon/engine/panel"
)

// position is a fixed-rate book. At a market yield y it is worth Value·exp(-Years·(y - Yield)).
type position struct {
	// cost is what capital counts it at.
	cost, value float64
	years       float64
	// yield and y are read on the curve at maturity.
	yield, maturity float64
}

func (p *position) loss(today Curve) float64 {
	return p.cost - p.value*math.Exp(-p.years*(today.At(p.maturity)-p.yield))
}

// Exposure is what a run needs of one bank. It changes only with a new filing.
type Exposure struct {
	bank *panel.Bank
	// securities holds those with a filed fair value, then the rest.
	securities [2]position
	loans      [panel.Sectors]position
}

// ErrNoYields is the error for a history without a quarter.
var ErrNoYields = errors.New("there is no history of Treasury yields")

// Exposures dates every bank's securities and loans, in the order of banks, which must not change.
func Exposures(p Params, banks []panel.Bank, h History) ([]Exposure, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(h.Means) == 0 || len(h.Closes) != len(h.Means) {
		return nil, ErrNoYields
	}
	securities := newVintages(&h, p.SecuritiesYears)
	var loans [panel.Sectors]vintages
	for s, years := range p.LoanYears.BySector() {
		loans[s] = newVintages(&h, years)
	}
	fixed := p.FixedShare.BySector()
	exposures := make([]Exposure, len(banks))
	var securitySizes, loanSizes []float64
	for i := range banks {
		b, e := &banks[i], &exposures[i]
		securitySizes, loanSizes = securitySizes[:0], loanSizes[:0]
		for _, past := range b.Past {
			securitySizes = append(securitySizes, past.Securities)
			loanSizes = append(loanSizes, past.Loans)
		}
		securitySizes = append(securitySizes, b.Securities)
		loanSizes = append(loanSizes, b.Loans.Sum())

		e.bank = b
		bookYield := securities.bookYield(securitySizes, b.Quarter)
		e.securities = p.securities(b, bookYield, h.Closes[h.index(b.Quarter)])
		for s := range loans {
			amount, years := fixed[s]*b.Loans[s], loans[s].years
			e.loans[s] = position{amount, amount, years, loans[s].bookYield(loanSizes, b.Quarter), years}
		}
	}
	return exposures, nil
}

// securities values those with a filed fair value from the filing's date, and the rest from
// their purchase.
func (p *Params) securities(b *panel.Bank, bookYield float64, filedAt Curve) [2]position {
	years := p.SecuritiesYears
	unmarked := position{b.Securities, b.Securities, years, bookYield, years}
	filed := b.FairValue
	if filed == nil {
		return [2]position{{}, unmarked}
	}
	marked := position{filed.Cost, filed.Cost - filed.Loss, years, filedAt.At(years), years}
	// Once yields have risen, the loss so far shows how long this bank's bonds are.
	if gap := marked.yield - bookYield; gap >= p.LeastYieldGap && marked.value > 0 {
		implied := math.Log(marked.cost/marked.value) / gap
		marked.years = min(max(implied, p.ShortestYears), p.LongestYears)
	}
	// The balance sheet carries those available for sale at fair value.
	carried := filed.Cost - filed.AvailableLoss
	if b.Assets >= p.MarkedFromAssets {
		marked.cost = carried
	}
	unmarked.cost = max(0, b.Securities-carried)
	unmarked.value = unmarked.cost
	return [2]position{marked, unmarked}
}
