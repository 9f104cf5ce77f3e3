package ceto

import (
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
)

const (
	// BasisPoints converts a fraction to basis points.
	BasisPoints = 1e4
	tradingDays = 252
	maxVIX      = 1000
)

// Terms is everything that the dealer's and the investor's costs depend on.
type Terms struct {
	Dealer
	Counterparties
	RiskFree      float64 `json:"risk_free"`
	DealerHaircut float64 `json:"dealer_haircut"`
	RepoSpread    float64 `json:"repo_spread"`
	// VIX and VIXChange are in points.
	VIX       float64 `json:"vix"`
	VIXChange float64 `json:"vix_change"`
}

func (t *Terms) checkConditions() error {
	return check("",
		bounds.Of("risk_free", t.RiskFree, -0.1, 1),
		bounds.Of("dealer_haircut", t.DealerHaircut, 0, 1),
		bounds.Of("repo_spread", t.RepoSpread, 0, 1),
		bounds.Of("vix", t.VIX, 0, maxVIX),
		bounds.Of("vix_change", t.VIXChange, -maxVIX, maxVIX),
	)
}

// PremiumInput is one stand-alone run of the supply side.
type PremiumInput struct {
	Terms
	// Capacity is the inventory beyond which the dealer charges its cost of equity; null means no limit.
	Capacity *float64 `json:"capacity"`
	// Sales is the corporate bonds that funds sell.
	Sales float64 `json:"sales"`
}

// Supply is how a sale clears. The dealer buys what the investor does not.
type Supply struct {
	InvestorPurchase float64 `json:"investor_purchase"`
	// PremiumBps is the discount on the bonds' price, in basis points.
	PremiumBps float64 `json:"premium_bps"`
}

// Premium checks the input and prices its sale.
func Premium(in PremiumInput) (Supply, error) {
	capacity := maxMoney
	if in.Capacity != nil {
		capacity = *in.Capacity
	}
	err := bounds.Join(
		check("", in.Dealer.ranges()...), check("", in.Counterparties.ranges()...), in.checkConditions(),
		check("", bounds.Of("sales", in.Sales, 0, maxMoney), bounds.Of("capacity", capacity, 0, maxMoney)),
	)
	if err != nil {
		return Supply{}, err
	}
	return in.clear(in.Sales, capacity), nil
}

// quadratic is c0 + c1·x + c2·x².
type quadratic struct{ c0, c1, c2 float64 }

func (q quadratic) at(x float64) float64 { return q.c0 + x*(q.c1+x*q.c2) }

// stableFunding is equations 10 and 13 for one unit bought.
func (t *Terms) stableFunding(factor float64) float64 {
	return max(0, factor-t.Tier1/t.Exposure) * t.RepoSpread / 10
}

// dealerCost is equations 7-10, the premium that the dealer asks for holding x within its capacity.
func (t *Terms) dealerCost() quadratic {
	years := 1 / t.DailyLiquidation / tradingDays // holding period for each unit bought
	hedged := 1 - t.Unhedged
	marketRisk := min(1, t.MarketRWA+0.0001749*t.VIX*t.VIX+0.000071*t.VIX+0.00803)
	capital := (t.Unhedged*marketRisk + hedged*t.LeverageTarget) * t.CostOfEquity
	funding := t.RiskFree + t.DealerHaircut*t.DealerPD*t.DealerLGD + t.LCRCost
	fundingSlope := t.LeverageTarget*t.Unhedged*t.CostOfEquity/100 + t.stableFunding(t.RSFCorporate)
	protection := max(0, 0.004+1.613*t.VIXChange) / BasisPoints
	return quadratic{
		c0: hedged * t.HedgingSpread,
		c1: years * (capital + funding),
		c2: years * (fundingSlope + hedged*hedged*protection),
	}
}

// clear solves equation 6. The investor's profit is a cubic in its purchase q on
// each side of the point where the dealer reaches capacity, and can peak on both
// sides, so every end and every turning point is compared.
func (t *Terms) clear(sales, capacity float64) Supply {
	cost := t.dealerCost()
	excessCost := t.CostOfEquity / t.DailyLiquidation / tradingDays
	premium := func(q float64) float64 { return cost.at(sales-q) + excessCost*max(0, sales-q-capacity) }

	// Equations 12 and 13 over the holding period, with the bid-ask spread.
	haircut := max(0, 0.001*t.VIX-0.0021)
	carry := (t.RiskFree+haircut*t.InvestorPD*t.InvestorLGD)*t.InvestorHoldingYears + t.BidAsk
	carrySlope := t.stableFunding(t.RSFReverse) * t.InvestorHoldingYears
	most := sales
	if haircut*sales > t.LiquidAssets {
		most = t.LiquidAssets / haircut
	}

	var best, bestProfit float64
	try := func(q float64) {
		if q > 0 && q <= most {
			if profit := q * (premium(q) - carry - carrySlope*q); profit > bestProfit {
				best, bestProfit = q, profit
			}
		}
	}
	// The margin on each unit as a function of q, with the dealer within capacity and beyond it.
	within := quadratic{cost.at(sales) - carry, -cost.c1 - 2*cost.c2*sales - carrySlope, cost.c2}
	beyond := quadratic{within.c0 + excessCost*(sales-capacity), within.c1 - excessCost, within.c2}
	try(most)
	try(sales - capacity)
	try(peak(within))
	try(peak(beyond))
	// A negative bill rate can make holding bonds pay, but the dealer never bids above fair value.
	return Supply{InvestorPurchase: best, PremiumBps: max(0, premium(best)) * BasisPoints}
}

// peak returns the local maximum of q·margin(q), or zero when it has none. This
// form of the root stays exact as c2 goes to zero.
func peak(margin quadratic) float64 {
	discriminant := margin.c1*margin.c1 - 3*margin.c2*margin.c0
	if discriminant < 0 || margin.c1 >= 0 {
		return 0
	}
	return margin.c0 / (math.Sqrt(discriminant) - margin.c1)
}
