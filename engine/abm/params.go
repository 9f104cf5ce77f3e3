// Package abm is the agent-based model of the IMF's slides on macro-financial
// feedbacks: Cournot banks, noise traders and investors, stepped by quarter.
// Its economy is invented, so its results are illustrative. Rates are fractions
// a year, and money is in per cent of a year's trend GDP. See docs/models/abm.md.
package abm

import (
	"cmp"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration. schemas/calibration/abm.yaml explains each value.
type Params struct {
	Quarters int `json:"quarters"`
	BurnIn   int `json:"burn_in"`
	Paths    int `json:"paths"`
	Banks    int `json:"banks"`

	Regulation  Regulation   `json:"regulation"`
	Lending     Lending      `json:"lending"`
	Economy     Economy      `json:"economy"`
	Market      Market       `json:"market"`
	Investors   Investors    `json:"investors"`
	Shocks      Shocks       `json:"shocks"`
	Experiments []Experiment `json:"experiments"`
}

// Regulation is the capital and liquidity rules.
type Regulation struct {
	CapitalRatio float64 `json:"capital_ratio"`
	Runoff       float64 `json:"runoff"`
	MarketRisk   float64 `json:"market_risk"`
}

// Lending is the demand for loans and what they cost a bank.
type Lending struct {
	ReferenceLoans float64 `json:"reference_loans"`
	LifeQuarters   int     `json:"life_quarters"`
	MaxRate        float64 `json:"max_rate"`
	Slope          float64 `json:"slope"`
	FundingRate    float64 `json:"funding_rate"`
	OperatingCost  float64 `json:"operating_cost"`
	CostSpread     float64 `json:"cost_spread"`
	PD             float64 `json:"pd"`
	LGD            float64 `json:"lgd"`
}

// Economy links credit, growth and defaults.
type Economy struct {
	GrowthPersistence float64 `json:"growth_persistence"`
	CreditEffect      float64 `json:"credit_effect"`
	GrowthNoise       float64 `json:"growth_noise"`
	PDPersistence     float64 `json:"pd_persistence"`
	Gearing           float64 `json:"gearing"`
	Standards         float64 `json:"standards"`
}

// Market is the one security, whose fundamental value is 1, and its noise traders.
type Market struct {
	TraderHoldings float64 `json:"trader_holdings"`
	BankHoldings   float64 `json:"bank_holdings"`
	Elasticity     float64 `json:"elasticity"`
	Coupon         float64 `json:"coupon"`
	Aggressiveness float64 `json:"aggressiveness"`
	Persistence    float64 `json:"persistence"`
	Noise          float64 `json:"noise"`
	Redemptions    float64 `json:"redemptions"`
}

// Investors fund the banks and own them.
type Investors struct {
	MaxLeverage        float64 `json:"max_leverage"`
	RiskAversion       float64 `json:"risk_aversion"`
	DefaultCorrelation float64 `json:"default_correlation"`
	Memory             float64 `json:"memory"`
	CostOfEquity       float64 `json:"cost_of_equity"`
	Buffer             float64 `json:"buffer"`
	Payout             float64 `json:"payout"`
	Injection          float64 `json:"injection"`
	ReturnSensitivity  float64 `json:"return_sensitivity"`
}

// Shocks sizes the three shocks, which are run one at a time.
type Shocks struct {
	Quarters           int     `json:"quarters"`
	GDP                float64 `json:"gdp"`
	Funding            float64 `json:"funding"`
	FundingPersistence float64 `json:"funding_persistence"`
	Market             float64 `json:"market"`
}

// Experiment repeats the run with the values that it sets.
type Experiment struct {
	Name         string   `json:"name"`
	Banks        *int     `json:"banks,omitempty"`
	CapitalRatio *float64 `json:"capital_ratio,omitempty"`
	Runoff       *float64 `json:"runoff,omitempty"`
	MaxLeverage  *float64 `json:"max_leverage,omitempty"`
}

func (e Experiment) applyTo(p Params) Params {
	p.Banks = *cmp.Or(e.Banks, &p.Banks)
	p.Regulation.CapitalRatio = *cmp.Or(e.CapitalRatio, &p.Regulation.CapitalRatio)
	p.Regulation.Runoff = *cmp.Or(e.Runoff, &p.Regulation.Runoff)
	p.Investors.MaxLeverage = *cmp.Or(e.MaxLeverage, &p.Investors.MaxLeverage)
	return p
}

// Validate reports the values that are out of range. Experiments are checked as they run.
func (p Params) Validate() error {
	r, l, e, m, i, s := p.Regulation, p.Lending, p.Economy, p.Market, p.Investors, p.Shocks
	return bounds.Check(
		bounds.Of("quarters", p.Quarters, 1, 200),
		bounds.Of("burn_in", p.BurnIn, 0, 1000),
		bounds.Of("paths", p.Paths, 1, 10_000),
		bounds.Of("banks", p.Banks, 1, 200),
		bounds.Of("regulation.capital_ratio", r.CapitalRatio, 0.01, 0.5),
		bounds.Of("regulation.runoff", r.Runoff, 0, 0.5),
		bounds.Of("regulation.market_risk", r.MarketRisk, 0, 100),
		bounds.Of("lending.reference_loans", l.ReferenceLoans, 1, 1000),
		bounds.Of("lending.life_quarters", l.LifeQuarters, 2, 120),
		bounds.Of("lending.funding_rate", l.FundingRate, 0, 0.3),
		bounds.Of("lending.max_rate", l.MaxRate, l.FundingRate, 1),
		bounds.Of("lending.slope", l.Slope, 0.001, 1),
		bounds.Of("lending.operating_cost", l.OperatingCost, 0, 0.1),
		bounds.Of("lending.cost_spread", l.CostSpread, 0, 2*l.OperatingCost),
		bounds.Of("lending.pd", l.PD, 1e-4, 0.2),
		bounds.Of("lending.lgd", l.LGD, 0.01, 1),
		bounds.Of("economy.growth_persistence", e.GrowthPersistence, 0, 0.95),
		bounds.Of("economy.credit_effect", e.CreditEffect, 0, 0.9*(1-e.GrowthPersistence)),
		bounds.Of("economy.growth_noise", e.GrowthNoise, 0, 0.05),
		bounds.Of("economy.pd_persistence", e.PDPersistence, 0, 0.99),
		bounds.Of("economy.gearing", e.Gearing, 0, 100),
		bounds.Of("economy.standards", e.Standards, 0, 100),
		bounds.Of("market.trader_holdings", m.TraderHoldings, 1, 1000),
		bounds.Of("market.bank_holdings", m.BankHoldings, 1, 1000),
		bounds.Of("market.elasticity", m.Elasticity, 1, 100),
		bounds.Of("market.coupon", m.Coupon, 0, 0.3),
		bounds.Of("market.aggressiveness", m.Aggressiveness, 0, 100),
		bounds.Of("market.persistence", m.Persistence, 0, 0.99),
		bounds.Of("market.noise", m.Noise, 0, 0.5),
		bounds.Of("market.redemptions", m.Redemptions, 0, 1),
		bounds.Of("investors.max_leverage", i.MaxLeverage, 2, 100),
		bounds.Of("investors.risk_aversion", i.RiskAversion, 0, 1e5),
		bounds.Of("investors.default_correlation", i.DefaultCorrelation, 0, 1),
		bounds.Of("investors.memory", i.Memory, 0, 0.99),
		bounds.Of("investors.cost_of_equity", i.CostOfEquity, 0, 0.5),
		bounds.Of("investors.buffer", i.Buffer, 0, 2),
		bounds.Of("investors.payout", i.Payout, 0, 1),
		bounds.Of("investors.injection", i.Injection, 0, 1),
		bounds.Of("investors.return_sensitivity", i.ReturnSensitivity, 0, 10),
		bounds.Of("shocks.quarters", s.Quarters, 1, p.Quarters),
		bounds.Of("shocks.gdp", s.GDP, 0, 0.5),
		bounds.Of("shocks.funding", s.Funding, 0, 0.9),
		bounds.Of("shocks.funding_persistence", s.FundingPersistence, 0, 1),
		bounds.Of("shocks.market", s.Market, 0, 2),
	)
}
