package mfraf

import (
	"math"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
)

// IncomeSource names the model of income in top-down mode.
type IncomeSource string

// The models of income.
const (
	TDSAIncome            IncomeSource = "tdsa"
	ErrorCorrectionIncome IncomeSource = "error_correction"
)

// IncomeParams sets the uncertainty of income, and the two error-correction models of the paper's Appendix A.
type IncomeParams struct {
	Volatility  float64 `json:"volatility"`
	CommonShare float64 `json:"common_share"`

	TopDown        IncomeSource        `json:"top_down"`
	TrendGrowth    float64             `json:"trend_growth"`
	TradingKept    float64             `json:"trading_kept"`
	VariableCosts  float64             `json:"variable_costs"`
	InterestMargin InterestMarginModel `json:"interest_margin"`
	FeeMargin      FeeMarginModel      `json:"fee_margin"`
}

// InterestMarginModel is
//
//	ΔN[t] = α(N + β1·ST + β2·LT)[t-1] + γ1·CR[t-1] + γ2·GDP[t-1] + γ3·ΔN[t-1]
type InterestMarginModel struct {
	Adjustment float64 `json:"adjustment"`
	ShortRate  float64 `json:"short_rate"`
	LongRate   float64 `json:"long_rate"`
	Spread     float64 `json:"spread"`
	Growth     float64 `json:"growth"`
	Momentum   float64 `json:"momentum"`
}

// FeeMarginModel is
//
//	ΔF[t] = α(F - γ1·GDP - γ2·ST - γ3·LT)[t-1] + β1·ΔF[t-1] + β2·ΔF[t-2] + δ·(ΔGDP, ΔST)[t] + θ·(equity return, stress)[t]
type FeeMarginModel struct {
	Adjustment      float64    `json:"adjustment"`
	Growth          float64    `json:"growth"`
	ShortRate       float64    `json:"short_rate"`
	LongRate        float64    `json:"long_rate"`
	Momentum        [2]float64 `json:"momentum"`
	GrowthChange    float64    `json:"growth_change"`
	ShortRateChange float64    `json:"short_rate_change"`
	EquityReturn    float64    `json:"equity_return"`
	Stress          float64    `json:"stress"`
}

func (p IncomeParams) ranges() []bounds.Range {
	interest, fee := p.InterestMargin, p.FeeMargin
	ranges := []bounds.Range{
		bounds.Of("income.volatility", p.Volatility, 0, 1),
		bounds.Of("income.common_share", p.CommonShare, 0, 1),
		bounds.Of("income.trend_growth", p.TrendGrowth, -1, 1),
		bounds.Of("income.trading_kept", p.TradingKept, -10, 10),
		bounds.Of("income.variable_costs", p.VariableCosts, 0, 1),
		bounds.Of("income.interest_margin.adjustment", interest.Adjustment, -1, 0),
		bounds.Of("income.fee_margin.adjustment", fee.Adjustment, -1, 0),
	}
	for _, c := range []float64{
		interest.ShortRate,
		interest.LongRate,
		interest.Spread,
		interest.Growth,
		interest.Momentum,
	} {
		ranges = append(ranges, bounds.Of("a coefficient of income.interest_margin", c, -1, 1))
	}
	for _, c := range []float64{
		fee.Growth,
		fee.ShortRate,
		fee.LongRate,
		fee.Momentum[0],
		fee.Momentum[1],
		fee.GrowthChange,
		fee.ShortRateChange,
		fee.EquityReturn,
		fee.Stress,
	} {
		ranges = append(ranges, bounds.Of("a coefficient of income.fee_margin", c, -1, 1))
	}
	return ranges
}

// margins is one quarter's yearly margins less today's.
type margins struct{ interest, fee float64 }

// drivers is one quarter of the scenario, as differences from today. Growth is yearly and measured from trend.
type drivers struct{ short, long, spread, growth, equityReturn, stress float64 }

// projectMargins runs both models over the quarters of path; element 0 is today.
// Working in differences from today sets each constant so that today's margin is at rest.
func (p IncomeParams) projectMargins(path scenario.Path, home scenario.Country) []margins {
	var (
		interest, fee = p.InterestMargin, p.FeeMargin
		today         = path[0].Of(home)
		projected     = []margins{{}}
		was           drivers
		interestStep  float64
		feeSteps      [2]float64
	)
	for month := 3; month < len(path); month += 3 {
		economy, earlier := path[month].Of(home), path[month-3].Of(home)
		last := projected[len(projected)-1]
		now := drivers{
			short:        economy.ShortRate - today.ShortRate,
			long:         economy.LongRate - today.LongRate,
			spread:       economy.Spread - today.Spread,
			growth:       4*math.Log(economy.Output/earlier.Output) - p.TrendGrowth,
			equityReturn: economy.Equity/earlier.Equity - 1,
			stress:       economy.Stress - today.Stress,
		}
		interestStep = interest.Adjustment*(last.interest+interest.ShortRate*was.short+interest.LongRate*was.long) +
			interest.Spread*was.spread + interest.Growth*was.growth + interest.Momentum*interestStep
		feeStep := fee.Adjustment*(last.fee-fee.Growth*was.growth-fee.ShortRate*was.short-fee.LongRate*was.long) +
			fee.Momentum[0]*feeSteps[0] + fee.Momentum[1]*feeSteps[1] +
			fee.GrowthChange*(now.growth-was.growth) + fee.ShortRateChange*(now.short-was.short) +
			fee.EquityReturn*now.equityReturn + fee.Stress*now.stress
		projected = append(projected, margins{last.interest + interestStep, last.fee + feeStep})
		was, feeSteps = now, [2]float64{feeStep, feeSteps[0]}
	}
	return projected
}

// quarterIncome returns a bank's income before credit losses in a quarter with the given margins, on today's assets.
func (p IncomeParams) quarterIncome(bank book.Bank, m margins) float64 {
	assets, income := bank.Assets(), bank.Income
	fees := max(m.fee*assets, min(0, -income.Fees-income.MarketFees))
	revenue := m.interest*(assets-bank.OtherAssets) + fees + (p.TradingKept-1)*income.Trading
	return (income.BeforeLosses() + (1-p.VariableCosts)*revenue) / 4
}
