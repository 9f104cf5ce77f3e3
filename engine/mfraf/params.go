package mfraf

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/firesale"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// Params is the calibration. The bundled defaults explain each value and give its source.
type Params struct {
	Draws int `json:"draws"`
	// PeriodQuarters is the length of each of the two periods.
	PeriodQuarters int `json:"period_quarters"`
	// FromToday starts the periods today in top-down mode. Otherwise they cover the stretch in
	// which the banks earn least, and the horizon differs between scenarios, days and seeds.
	FromToday bool          `json:"from_today"`
	Capital   CapitalParams `json:"capital"`
	Hybrid    HybridParams  `json:"hybrid"`
	Income    IncomeParams  `json:"income"`
	Markets   MarketParams  `json:"markets"`
	Funding   FundingParams `json:"funding"`
	// HouseholdError is the standard error that HRAM's sampling gives to credit losses beyond the filed
	// rates, as a share of them. It enters the reported Monte Carlo errors and nothing else.
	HouseholdError float64 `json:"household_error"`
	// DefaultCost is the share of a failed bank's assets that is lost in liquidation.
	DefaultCost float64 `json:"default_cost"`
}

// CapitalParams holds the regulatory limits.
type CapitalParams struct {
	DefaultThreshold   float64 `json:"default_threshold"`
	ConservationBuffer float64 `json:"conservation_buffer"`
	LeverageLimit      float64 `json:"leverage_limit"`
	// LeastLeverageBuffer is the share of Tier 1 that any bank may lose before it must sell.
	LeastLeverageBuffer float64 `json:"least_leverage_buffer"`
}

func (p CapitalParams) buffer() tdsa.Buffer {
	return tdsa.Buffer{Minimum: p.DefaultThreshold, Conservation: p.ConservationBuffer}
}

// HybridParams shapes the default-rate draws around the book's own rates.
type HybridParams struct {
	Drawdown         float64 `json:"drawdown"`
	AssetCorrelation float64 `json:"asset_correlation"`
	SectorShare      float64 `json:"sector_share"`
	BankShare        float64 `json:"bank_share"`
	Persistence      float64 `json:"persistence"`
}

// MarketParams sets market losses and price curves.
type MarketParams struct {
	LotShare        float64 `json:"lot_share"`
	NormalVIX       float64 `json:"normal_vix"`
	DepthElasticity float64 `json:"depth_elasticity"`
	LoanDiscount    float64 `json:"loan_discount"`
	// CountGains lets a net gain on a bank's securities raise its capital.
	CountGains bool `json:"count_gains"`

	Government      ClassParams `json:"government"`
	OtherGovernment ClassParams `json:"other_government"`
	Agency          ClassParams `json:"agency"`
	AssetBacked     ClassParams `json:"asset_backed"`
	InvestmentGrade ClassParams `json:"investment_grade"`
	HighYield       ClassParams `json:"high_yield"`
	Equities        ClassParams `json:"equities"`
}

// ClassParams describes one class of security.
type ClassParams struct {
	// Impact and MaxFall are the price curve at the normal VIX.
	Impact  float64 `json:"impact"`
	MaxFall float64 `json:"max_fall"`
	// Unhedged is the share of a market move that reaches capital.
	Unhedged float64 `json:"unhedged"`
	// Spreads weights the move in each rating's spread.
	Spreads scenario.ByRating `json:"spreads"`
}

// classes lists the classes in the order of book.SecurityClasses.
func (m MarketParams) classes() [firesale.Classes]ClassParams {
	return [...]ClassParams{
		m.Government,
		m.OtherGovernment,
		m.Agency,
		m.AssetBacked,
		m.InvestmentGrade,
		m.HighYield,
		m.Equities,
	}
}

// FundingParams sets the rollover game.
type FundingParams struct {
	Conservatism     float64 `json:"conservatism"`
	DebtLGD          float64 `json:"debt_lgd"`
	PassThrough      float64 `json:"pass_through"`
	LiquidityShare   float64 `json:"liquidity_share"`
	ReferencePremium float64 `json:"reference_premium"`
	MaxPremium       float64 `json:"max_premium"`
}

// Validate names the values that are out of range.
func (p Params) Validate() error {
	if source := p.Income.TopDown; source != TDSAIncome && source != ErrorCorrectionIncome {
		return fmt.Errorf("income.top_down is %q; use %s or %s", source, TDSAIncome, ErrorCorrectionIncome)
	}
	ranges := []bounds.Range{
		bounds.Of("draws", p.Draws, 20, 1e6),
		bounds.Of("capital.default_threshold", p.Capital.DefaultThreshold, 0, 0.5),
		bounds.Of("capital.conservation_buffer", p.Capital.ConservationBuffer, 0, 0.5),
		bounds.Of("capital.leverage_limit", p.Capital.LeverageLimit, 0, 0.5),
		bounds.Of("capital.least_leverage_buffer", p.Capital.LeastLeverageBuffer, 0, 1),
		bounds.Of("period_quarters", p.PeriodQuarters, 1, 4),
		bounds.Of("hybrid.drawdown", p.Hybrid.Drawdown, 0, 1),
		bounds.Of("hybrid.asset_correlation", p.Hybrid.AssetCorrelation, 0, 0.99),
		bounds.Of("hybrid.sector_share", p.Hybrid.SectorShare, 0, 1),
		bounds.Of("hybrid.bank_share", p.Hybrid.BankShare, 0, 1-p.Hybrid.SectorShare),
		bounds.Of("hybrid.persistence", p.Hybrid.Persistence, -1, 1),
		bounds.Of("markets.lot_share", p.Markets.LotShare, 0.001, 1),
		bounds.Of("markets.normal_vix", p.Markets.NormalVIX, 1, 200),
		bounds.Of("markets.depth_elasticity", p.Markets.DepthElasticity, 0, 5),
		bounds.Of("markets.loan_discount", p.Markets.LoanDiscount, 0, deepestFall),
		bounds.Of("funding.conservatism", p.Funding.Conservatism, 0, 1),
		bounds.Of("funding.debt_lgd", p.Funding.DebtLGD, 0, 1),
		bounds.Of("funding.pass_through", p.Funding.PassThrough, 0, 1),
		bounds.Of("funding.liquidity_share", p.Funding.LiquidityShare, 0, 1),
		bounds.Of("funding.reference_premium", p.Funding.ReferencePremium, 0, 1),
		bounds.Of("funding.max_premium", p.Funding.MaxPremium, 0, 1),
		bounds.Of("household_error", p.HouseholdError, 0, 1),
		bounds.Of("default_cost", p.DefaultCost, 0, 1),
	}
	for i, class := range p.Markets.classes() {
		at := "markets." + string(book.SecurityClasses()[i])
		ranges = append(ranges, bounds.Of(at+".impact", class.Impact, 0, 10),
			bounds.Of(at+".max_fall", class.MaxFall, 0, deepestFall), bounds.Of(at+".unhedged", class.Unhedged, 0, 1))
		for _, weight := range class.Spreads {
			ranges = append(ranges, bounds.Of(at+".spreads", weight, 0, 10))
		}
	}
	return bounds.Check(append(ranges, p.Income.ranges()...)...)
}
