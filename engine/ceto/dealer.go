package ceto

import (
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Dealer is the representative dealer in one year of Table A-2.
type Dealer struct {
	// Unhedged is α, the share of inventory left unhedged.
	Unhedged       float64 `json:"unhedged"`
	LeverageTarget float64 `json:"leverage_target"`
	CostOfEquity   float64 `json:"cost_of_equity"`
	// MarketRWA is the capital held against a unit of unhedged inventory, before the VIX term.
	MarketRWA float64 `json:"market_rwa"`
	LCRCost   float64 `json:"lcr_cost"`
	// RSFReverse and RSFCorporate are required stable funding factors.
	RSFReverse   float64 `json:"rsf_reverse"`
	RSFCorporate float64 `json:"rsf_corporate"`
	Tier1        float64 `json:"tier1"`
	Exposure     float64 `json:"exposure"`
	// DailyLiquidation is the inventory that the dealer can sell in a day.
	DailyLiquidation float64 `json:"daily_liquidation"`
	BidAsk           float64 `json:"bid_ask"`
	HedgingSpread    float64 `json:"hedging_spread"`
}

func (d Dealer) ranges() []bounds.Range {
	return []bounds.Range{
		bounds.Of("unhedged", d.Unhedged, 0, 1),
		bounds.Of("leverage_target", d.LeverageTarget, tiny, 1),
		bounds.Of("cost_of_equity", d.CostOfEquity, 0, 1),
		bounds.Of("market_rwa", d.MarketRWA, 0, 1),
		bounds.Of("lcr_cost", d.LCRCost, 0, 1),
		bounds.Of("rsf_reverse", d.RSFReverse, 0, 1),
		bounds.Of("rsf_corporate", d.RSFCorporate, 0, 1),
		bounds.Of("tier1", d.Tier1, tiny, maxMoney),
		bounds.Of("exposure", d.Exposure, tiny, maxMoney),
		bounds.Of("daily_liquidation", d.DailyLiquidation, tiny, maxMoney),
		bounds.Of("bid_ask", d.BidAsk, 0, 1),
		bounds.Of("hedging_spread", d.HedgingSpread, 0, 1),
	}
}

// headroom is equation 11: the exposure that the dealer can add within its leverage target.
func (d Dealer) headroom() float64 { return d.Tier1/d.LeverageTarget - d.Exposure }

// Counterparties is the part of the supply side that is the same in both years.
type Counterparties struct {
	DealerPD    float64 `json:"dealer_pd"`
	DealerLGD   float64 `json:"dealer_lgd"`
	InvestorPD  float64 `json:"investor_pd"`
	InvestorLGD float64 `json:"investor_lgd"`
	// LiquidAssets is what the investor can pledge to cover repo haircuts.
	LiquidAssets         float64 `json:"liquid_assets"`
	InvestorHoldingYears float64 `json:"investor_holding_years"`
}

func (c Counterparties) ranges() []bounds.Range {
	return []bounds.Range{
		bounds.Of("dealer_pd", c.DealerPD, 0, 1),
		bounds.Of("dealer_lgd", c.DealerLGD, 0, 1),
		bounds.Of("investor_pd", c.InvestorPD, 0, 1),
		bounds.Of("investor_lgd", c.InvestorLGD, 0, 1),
		bounds.Of("liquid_assets", c.LiquidAssets, 0, maxMoney),
		bounds.Of("investor_holding_years", c.InvestorHoldingYears, 0, 50),
	}
}

// Suppliers is the calibration that both vintages share.
type Suppliers struct {
	Counterparties `yaml:",inline"`
	// HaircutBase is the dealer's repo haircut at a VIX of zero.
	HaircutBase float64 `json:"haircut_base"`
	// CapacitySlope is the share of capacity withdrawn for each point of VIX above the vintage's own.
	CapacitySlope float64 `json:"capacity_slope"`
}

func (s Suppliers) ranges() []bounds.Range {
	return append(s.Counterparties.ranges(),
		bounds.Of("haircut_base", s.HaircutBase, 0, 1), bounds.Of("capacity_slope", s.CapacitySlope, 0, 1))
}

// Vintage is a dealer with the market of its year.
type Vintage struct {
	Dealer `yaml:",inline"`
	// HaircutSlope is the rise in the dealer's repo haircut for each point of VIX.
	HaircutSlope float64 `json:"haircut_slope"`
	// VIX is the year's mean, at which the dealer has its full capacity.
	VIX float64 `json:"vix"`
}

func (v Vintage) ranges() []bounds.Range {
	return append(v.Dealer.ranges(), bounds.Of("haircut_slope", v.HaircutSlope, 0, 0.01),
		bounds.Of("vix", v.VIX, 0, maxVIX))
}

// Market is the supply side under given conditions, ready to price any sale.
type Market struct {
	terms Terms
	// capped is fixed by the calibration: a dealer that loses its headroom has no capacity, not an unlimited one.
	capped bool
	// appetite is the share of its headroom that the dealer will use at today's VIX.
	appetite float64
}

// Market returns the supply side in the given year: the 2018 dealer from 2018 on, else the 2007 one.
func (p Params) Market(year int, m scenario.Market) (Market, error) {
	v := p.Dealer2007
	if year >= 2018 {
		v = p.Dealer2018
	}
	now := m.Conditions
	terms := Terms{
		Dealer: v.Dealer, Counterparties: p.Supply.Counterparties,
		RiskFree: now.BillRate, RepoSpread: max(0, now.RepoSpread), VIX: now.VIX, VIXChange: m.Shock.VIX,
		DealerHaircut: min(1, p.Supply.HaircutBase+v.HaircutSlope*now.VIX),
	}
	return Market{
		terms: terms, capped: v.headroom() > 0,
		appetite: max(0, 1-p.Supply.CapacitySlope*max(0, now.VIX-v.VIX)),
	}, terms.checkConditions()
}

// Weakened returns the market after the dealer loses a share, below 1, of its
// capital. The cost of equity rises with leverage to the given power.
func (m Market) Weakened(capitalLoss, costElasticity float64) Market {
	m.terms.Tier1 *= 1 - capitalLoss
	m.terms.CostOfEquity *= math.Pow(1-capitalLoss, -costElasticity)
	return m
}

// Capacity returns the inventory that the dealer takes at its ordinary cost, and false when it has no limit.
func (m *Market) Capacity() (float64, bool) {
	return m.appetite * max(0, m.terms.headroom()), m.capped
}

// Absorb prices a sale of corporate bonds.
func (m *Market) Absorb(sales float64) Supply {
	capacity, capped := m.Capacity()
	if !capped {
		capacity = sales
	}
	return m.terms.clear(sales, capacity)
}

// BillCarryBps returns the part of the premium that only pays the bill rate on the dealer's
// purchase while it is sold off. The rest pays for capital, funding spreads and hedging.
func (m *Market) BillCarryBps(dealerPurchase float64) float64 {
	return m.terms.RiskFree * dealerPurchase / m.terms.DailyLiquidation / tradingDays * BasisPoints
}
