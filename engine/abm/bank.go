package abm

import "math"

// bank keeps equity by its profit and loss and debt by its cash flows, so that
// loans + units·price = debt + equity is a check and not a definition.
type bank struct {
	loans, units, debt, equity float64
	// interest is what the loans earn a year, and cost the operating cost on each unit of them.
	interest, cost float64
	// performance is the investors' running mean of the return on equity.
	performance float64

	// This quarter's opening equity, leverage limit, wanted new loans, room for them, and choice.
	opening, leverage, wanted, room, lent float64
}

// rules is this quarter's equity needed per unit of each asset, and the liquidity rule.
type rules struct{ onLoans, onSecurities, runoff float64 }

// required is the least equity for the holdings under both the capital rule and the leverage limit.
func (b *bank) required(r rules, loans, securities float64) float64 {
	return max(r.onLoans*loans+r.onSecurities*securities, (loans+securities)/b.leverage)
}

// leastSecurities solves securities = runoff·debt, where debt funds the assets that equity does not.
func (r rules) leastSecurities(loans, equity float64) float64 {
	return max(0, r.runoff*(loans-equity)/(1-r.runoff))
}

// demand returns the value of the securities that the bank holds at a new price,
// given what it would like per unit of loans. Short of equity, it scales back its new
// loans and its securities above the liquidity floor in the same proportion.
func (b *bank) demand(r rules, priceChange, liked float64) float64 {
	equity := max(0, b.equity+b.units*priceChange)
	least := r.leastSecurities(b.loans, equity)
	extra := max(liked*(b.loans+b.wanted), r.leastSecurities(b.loans+b.wanted, equity)) - least
	fits := func(room, need float64) float64 {
		if room >= need {
			return 1
		}
		return max(0, room/max(need, math.SmallestNonzeroFloat64))
	}
	byCapital := fits(equity-r.onLoans*b.loans-r.onSecurities*least, r.onLoans*b.wanted+r.onSecurities*extra)
	byLeverage := fits(equity*b.leverage-b.loans-least, b.wanted+extra)
	return least + min(byCapital, byLeverage)*extra
}

// capacity is the most new lending that all three limits allow beside the securities held.
func (b *bank) capacity(r rules, securities float64) float64 {
	loans := min((b.equity-r.onSecurities*securities)/r.onLoans, b.equity*b.leverage-securities)
	if r.runoff > 0 {
		loans = min(loans, securities*(1-r.runoff)/r.runoff+b.equity)
	}
	return max(0, loans-b.loans)
}

// earn books a quarter's income, defaults and repayments.
func (b *bank) earn(p *Params, pd float64) {
	income := (b.interest - b.cost*b.loans + p.Market.Coupon*b.units - p.Lending.FundingRate*b.debt) / 4
	defaulted := b.loans * pd / 4
	repaid := (b.loans - defaulted) / float64(p.Lending.LifeQuarters)
	b.equity += income - p.Lending.LGD*defaulted
	b.debt -= income + repaid + (1-p.Lending.LGD)*defaulted
	b.interest *= (1 - pd/4) * (1 - 1/float64(p.Lending.LifeQuarters))
	b.loans -= defaulted + repaid
}

// raise takes in new equity, or pays it out when the amount is negative.
func (b *bank) raise(amount float64) {
	b.equity += amount
	b.debt -= amount
}

// settleWithOwners pays dividends above the target. Below it, investors put in
// or take out a share of the shortfall that rises with the bank's excess return.
// An insolvent bank is brought back to the required level with public money.
func (b *bank) settleWithOwners(p Investors, required, target float64) (private, public float64) {
	if b.opening > 0 {
		// A bank with almost no equity would otherwise show returns without bound.
		yearly := min(max(4*(b.equity-b.opening)/b.opening, -4), 4)
		b.performance = p.Memory*b.performance + (1-p.Memory)*yearly
	}
	switch {
	case b.equity <= 0:
		public = required - b.equity
		b.raise(public)
	case b.equity > target:
		b.raise(-p.Payout * (b.equity - target))
	default:
		share := min(1, p.Injection+p.ReturnSensitivity*(b.performance-p.CostOfEquity))
		private = max(share*(target-b.equity), min(0, required-b.equity))
		b.raise(private)
	}
	return max(0, private), public
}
