package mfraf

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/firesale"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Params is the calibration. The bundled defaults explain each value and give its source.
type Params struct {
	Draws   int           `json:"draws"`
	Capital CapitalParams `json:"capital"`
	Hybrid  HybridParams  `json:"hybrid"`
	TopDown TopDownParams `json:"top_down"`
	Income  IncomeParams  `json:"income"`
	Markets MarketParams  `json:"markets"`
	Funding FundingParams `json:"funding"`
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

// HybridParams shapes the default-rate draws around the book's own rates.
type HybridParams struct {
	PeriodQuarters   int     `json:"period_quarters"`
	Drawdown         float64 `json:"drawdown"`
	AssetCorrelation float64 `json:"asset_correlation"`
	SectorShare      float64 `json:"sector_share"`
	BankShare        float64 `json:"bank_share"`
	Persistence      float64 `json:"persistence"`
}

// IncomeSource names the model of income in top-down mode.
type IncomeSource string

// The models of income.
const (
	TDSAIncome            IncomeSource = "tdsa"
	ErrorCorrectionIncome IncomeSource = "error_correction"
)

// TopDownParams sets how a macro scenario is used.
type TopDownParams struct {
	PeriodQuarters int          `json:"period_quarters"`
	Income         IncomeSource `json:"income"`
}

// MarketParams sets market losses and price curves.
type MarketParams struct {
	LotShare        float64 `json:"lot_share"`
	NormalVIX       float64 `json:"normal_vix"`
	DepthElasticity float64 `json:"depth_elasticity"`
	LoanDiscount    float64 `json:"loan_discount"`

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
	return [...]ClassParams{m.Government, m.OtherGovernment, m.Agency, m.AssetBacked, m.InvestmentGrade, m.HighYield, m.Equities}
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

// Validate names the first value that is out of range.
func (p Params) Validate() error {
	if source := p.TopDown.Income; source != TDSAIncome && source != ErrorCorrectionIncome {
		return fmt.Errorf("top_down.income is %q; use %s or %s", source, TDSAIncome, ErrorCorrectionIncome)
	}
	bounds := []bound{
		{"draws", float64(p.Draws), 20, 1e6},
		{"capital.default_threshold", p.Capital.DefaultThreshold, 0, 0.5},
		{"capital.conservation_buffer", p.Capital.ConservationBuffer, 0, 0.5},
		{"capital.leverage_limit", p.Capital.LeverageLimit, 0, 0.5},
		{"capital.least_leverage_buffer", p.Capital.LeastLeverageBuffer, 0, 1},
		{"hybrid.period_quarters", float64(p.Hybrid.PeriodQuarters), 1, 4},
		{"hybrid.drawdown", p.Hybrid.Drawdown, 0, 1},
		{"hybrid.asset_correlation", p.Hybrid.AssetCorrelation, 0, 0.99},
		{"hybrid.sector_share", p.Hybrid.SectorShare, 0, 1},
		{"hybrid.bank_share", p.Hybrid.BankShare, 0, 1 - p.Hybrid.SectorShare},
		{"hybrid.persistence", p.Hybrid.Persistence, -1, 1},
		{"top_down.period_quarters", float64(p.TopDown.PeriodQuarters), 1, 20},
		{"markets.lot_share", p.Markets.LotShare, 0.001, 1},
		{"markets.normal_vix", p.Markets.NormalVIX, 1, 200},
		{"markets.depth_elasticity", p.Markets.DepthElasticity, 0, 5},
		{"markets.loan_discount", p.Markets.LoanDiscount, 0, deepestFall},
		{"funding.conservatism", p.Funding.Conservatism, 0, 1},
		{"funding.debt_lgd", p.Funding.DebtLGD, 0, 1},
		{"funding.pass_through", p.Funding.PassThrough, 0, 1},
		{"funding.liquidity_share", p.Funding.LiquidityShare, 0, 1},
		{"funding.reference_premium", p.Funding.ReferencePremium, 0, 1},
		{"funding.max_premium", p.Funding.MaxPremium, 0, 1},
		{"default_cost", p.DefaultCost, 0, 1},
	}
	for i, class := range p.Markets.classes() {
		at := "markets." + string(book.SecurityClasses()[i])
		bounds = append(bounds, bound{at + ".impact", class.Impact, 0, 10},
			bound{at + ".max_fall", class.MaxFall, 0, deepestFall}, bound{at + ".unhedged", class.Unhedged, 0, 1})
		for _, weight := range class.Spreads {
			bounds = append(bounds, bound{at + ".spreads", weight, 0, 10})
		}
	}
	return checkBounds(append(bounds, p.Income.bounds()...))
}

type bound struct {
	name                   string
	value, lowest, highest float64
}

func checkBounds(bounds []bound) error {
	for _, b := range bounds {
		if !(b.value >= b.lowest && b.value <= b.highest) {
			return fmt.Errorf("%s is %g; it must be from %g to %g", b.name, b.value, b.lowest, b.highest)
		}
	}
	return nil
}
