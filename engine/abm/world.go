package abm

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/solve"
)

// world is one path's state. Growth is quarterly and relative to trend.
type world struct {
	params     *Params
	lossWeight float64
	banks      []bank

	logGDP, growth        float64
	pd, pdShift, loanRate float64
	// variance is that of the security's yearly return.
	price, lastReturn, variance float64
	// traderMood is the log of noise traders' demand, and fundingCut the share taken off the leverage limit.
	traderMood, fundingCut float64
	// private and public are the equity put into banks so far.
	private, public float64

	// Set as a quarter opens.
	growthShock, openingLoans, keptLoans float64
}

// impulse is what hits one quarter from outside.
type impulse struct{ growth, mood, fundingCut float64 }

func newWorld(p *Params) *world {
	w := &world{params: p, lossWeight: p.lossWeight(), banks: make([]bank, p.Banks), pd: p.Lending.PD, price: 1}
	n := float64(p.Banks)
	for i := range w.banks {
		b := &w.banks[i]
		b.loans, b.units = p.Lending.ReferenceLoans/n, p.Market.BankHoldings/n
		b.interest = b.loans * max(p.Lending.MaxRate-p.Lending.Slope, p.Lending.FundingRate)
		b.cost = p.Lending.OperatingCost + p.Lending.CostSpread*(float64(i)-(n-1)/2)/max(1, n-1)
		b.performance, b.leverage = p.Investors.CostOfEquity, p.Investors.MaxLeverage
		b.equity = (1 + p.Investors.Buffer) * b.required(w.rules(), b.loans, b.units)
		b.debt = b.loans + b.units - b.equity
	}
	return w
}

func (w *world) clone() *world {
	twin := *w
	twin.banks = slices.Clone(w.banks)
	return &twin
}

func (w *world) rules() rules {
	r := w.params.Regulation
	return rules{
		onLoans:      r.CapitalRatio * w.params.loanWeight(w.pd),
		onSecurities: min(1, r.CapitalRatio*r.MarketRisk*math.Sqrt(w.variance)),
		runoff:       r.Runoff,
	}
}

// leverageLimit is what investors fund: less when the bank's assets are more volatile.
func (w *world) leverageLimit(b *bank) float64 {
	i, lgd := w.params.Investors, w.params.Lending.LGD
	securities := b.units * w.price
	share := securities / max(securities+b.loans, math.SmallestNonzeroFloat64)
	loanVariance := lgd * lgd * w.pd * (1 - w.pd) * i.DefaultCorrelation
	variance := share*share*w.variance + (1-share)*(1-share)*loanVariance
	// A bank needs nobody's leave to hold assets worth its own equity.
	return max(1, i.MaxLeverage*(1-w.fundingCut)/(1+i.RiskAversion*variance))
}

// step runs one quarter: income and defaults, lending plans, the securities
// market, lending within the limits, and then dividends and new equity.
func (w *world) step(hit impulse) error {
	p := w.params
	w.growthShock = hit.growth
	w.traderMood = p.Market.Persistence*w.traderMood + p.Market.Redemptions*w.lastReturn + hit.mood
	w.fundingCut = p.Shocks.FundingPersistence*w.fundingCut + hit.fundingCut
	w.openingLoans, w.keptLoans = 0, 0
	for i := range w.banks {
		b := &w.banks[i]
		w.openingLoans += b.loans
		b.opening, b.leverage, b.room = b.equity, w.leverageLimit(b), math.Inf(1)
		b.earn(p, w.pd)
		w.keptLoans += b.loans
	}

	_, first := w.compete()
	for i := range w.banks {
		w.banks[i].wanted = w.banks[i].lent
	}
	r := w.rules()
	price, cleared := w.clearingPrice(r)
	if cleared != solve.Converged {
		return fmt.Errorf("the securities market did not clear (%s)", cleared)
	}
	w.trade(r, price)

	for i := range w.banks {
		b := &w.banks[i]
		b.room = b.capacity(r, b.units*price)
	}
	total, second := w.compete()
	if worst := max(first, second); worst != solve.Converged {
		return fmt.Errorf("the loan market has no equilibrium (%s)", worst)
	}
	o := w.outlook(total)
	w.growth, w.pdShift, w.pd, w.loanRate = o.growth, o.pdShift, o.pd, o.loanRate
	w.logGDP += o.growth

	for i := range w.banks {
		b := &w.banks[i]
		planned := b.loans + max(b.wanted, b.lent)
		target := (1 + p.Investors.Buffer) * b.required(r, planned, max(b.units*price, w.liked(price)*planned))
		b.loans += b.lent
		b.debt += b.lent
		b.interest += b.lent * o.loanRate
		private, public := b.settleWithOwners(p.Investors, b.required(r, b.loans, b.units*price), target)
		w.private += private
		w.public += public
	}
	return nil
}

// State is the economy at the end of a quarter, or a difference between two.
type State struct {
	// GDP is 100 at trend.
	GDP   float64 `json:"gdp"`
	Loans float64 `json:"loans"`
	// LoanRate is on new loans.
	LoanRate float64 `json:"loan_rate"`
	PD       float64 `json:"pd"`
	// CapitalRatio is the banks' equity over their risk-weighted assets.
	CapitalRatio float64 `json:"capital_ratio"`
	Equity       float64 `json:"equity"`
	Price        float64 `json:"price"`
	// PrivateInjections and PublicInjections are sums since the shock began.
	PrivateInjections float64 `json:"private_injections"`
	PublicInjections  float64 `json:"public_injections"`
}

func (s *State) add(other State, weight float64) {
	s.GDP += weight * other.GDP
	s.Loans += weight * other.Loans
	s.LoanRate += weight * other.LoanRate
	s.PD += weight * other.PD
	s.CapitalRatio += weight * other.CapitalRatio
	s.Equity += weight * other.Equity
	s.Price += weight * other.Price
	s.PrivateInjections += weight * other.PrivateInjections
	s.PublicInjections += weight * other.PublicInjections
}

func (w *world) state() State {
	s := State{
		GDP:               100 * math.Exp(w.logGDP),
		LoanRate:          w.loanRate,
		PD:                w.pd,
		Price:             w.price,
		PrivateInjections: w.private,
		PublicInjections:  w.public,
	}
	units := 0.0
	for _, b := range w.banks {
		s.Loans += b.loans
		s.Equity += b.equity
		units += b.units
	}
	r := w.rules()
	s.CapitalRatio = w.params.Regulation.CapitalRatio * s.Equity / (r.onLoans*s.Loans + r.onSecurities*units*w.price)
	return s
}

// Audit is the largest error in each identity over every step.
type Audit struct {
	// Imbalance is a bank's assets less its debt and equity.
	Imbalance float64 `json:"imbalance"`
	// ExcessDemand is the securities held less those that exist.
	ExcessDemand float64 `json:"excess_demand"`
}

func (a *Audit) include(other Audit) {
	a.Imbalance, a.ExcessDemand = max(a.Imbalance, other.Imbalance), max(a.ExcessDemand, other.ExcessDemand)
}

func (w *world) audit() Audit {
	var a Audit
	held := w.traderUnits(w.price)
	for _, b := range w.banks {
		held += b.units
		a.Imbalance = max(a.Imbalance, math.Abs(b.loans+b.units*w.price-b.debt-b.equity))
	}
	a.ExcessDemand = math.Abs(held - w.supply())
	return a
}
