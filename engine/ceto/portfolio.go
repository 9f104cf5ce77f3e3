package ceto

import (
	"math"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Position is a fund after a shock: all that its redemptions and sales depend on.
type Position struct {
	Style       book.Style
	Assets      float64
	Allocation  book.Allocation
	Sensitivity float64
	// Return is the change in NAV over the quarter.
	Return float64
	// Lag is the share of redemptions that answer EarlierReturn, the quarter before's, and not
	// Return. It is zero for a hypothetical shock, which counts all that it brings, however late.
	Lag, EarlierReturn float64
}

// Answered returns the mean of the two quarters' returns that the quarter's flows answer.
func (p *Position) Answered() float64 { return p.Return + p.Lag*(p.EarlierReturn-p.Return) }

// Portfolio is a fund with its exposures worked out, ready for any shock.
type Portfolio struct {
	calm Position
	// NAV lost for a unit rise in each key rate and in each rating's spread.
	rates   scenario.ByKeyRate
	spreads scenario.ByRating
}

// NewPortfolio prepares a fund that passes its Check. Rounded shares are rescaled to sum to 1.
func NewPortfolio(f book.Fund) Portfolio {
	a := f.Allocation
	total := a.Cash + a.Equity + a.Government + a.Corporate + a.Other
	a = book.Allocation{
		Cash: a.Cash / total, Equity: a.Equity / total, Government: a.Government / total,
		Corporate: a.Corporate / total, Other: a.Other / total,
	}
	p := Portfolio{
		calm:  Position{Style: f.Style, Assets: f.Assets, Allocation: a, Sensitivity: f.Sensitivity},
		rates: f.KeyRates, spreads: f.Ratings,
	}
	if p.rates == (scenario.ByKeyRate{}) {
		p.rates = ladder(f.Duration)
	}
	scaleTo(p.rates[:], f.Duration*(a.Government+a.Corporate))
	scaleTo(p.spreads[:], f.Duration*a.Corporate)
	return p
}

// Under returns the fund after a shock (equations 1 and 2). Share prices play no
// part: investors respond to alpha, which leaves the equity market out.
func (p *Portfolio) Under(shock *scenario.Shock) Position {
	loss := 0.0
	for k, move := range &shock.Rates {
		loss += p.rates[k] * move
	}
	for k, move := range &shock.Spreads {
		loss += p.spreads[k] * move
	}
	position := p.calm
	position.Return = -min(1, loss)
	return position
}

// SpreadDiscount returns the fall in the price of the funds' corporate bonds
// that a change in spreads brings, weighted by holdings.
func SpreadDiscount(portfolios []Portfolio, spreads scenario.ByRating) float64 {
	var lost, held float64
	for i := range portfolios {
		p := &portfolios[i]
		held += p.calm.Assets * p.calm.Allocation.Corporate
		for k, move := range &spreads {
			lost += p.calm.Assets * p.spreads[k] * move
		}
	}
	if held == 0 {
		return 0
	}
	return lost / held
}

func scaleTo(shares []float64, total float64) {
	sum := 0.0
	for _, share := range shares {
		sum += share
	}
	if sum == 0 {
		return
	}
	for k := range shares {
		shares[k] *= total / sum
	}
}

// ladder splits a duration D across the key rates for a fund that reports none.
// Present value is taken to run off exponentially with mean D, so duration lies
// along maturity T as Gamma(2, D), and E[(T-k)+] = (2D+k)·exp(-k/D). Yields are
// linear between key rates and flat beyond them.
func ladder(duration float64) scenario.ByKeyRate {
	if duration == 0 {
		return scenario.ByKeyRate{1}
	}
	years := scenario.KeyRateYears()
	var beyond, shares scenario.ByKeyRate
	for k, year := range years {
		beyond[k] = (2*duration + year) * math.Exp(-year/duration)
	}
	left := 1.0
	for k := range len(years) - 1 {
		longer := (beyond[k] - beyond[k+1]) / (years[k+1] - years[k])
		shares[k], left = left-longer, longer
	}
	shares[len(years)-1] = left
	return shares
}
