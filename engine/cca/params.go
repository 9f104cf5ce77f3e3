package cca

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration. docs/models/cca.md gives each value's provenance.
type Params struct {
	// Years is the horizon of the distance to default and the default frequencies.
	Years float64 `json:"years"`
	// SpreadYears is the horizon of expected losses and spreads: the tenor of the CDS.
	SpreadYears float64 `json:"spread_years"`
	// BarrierShare is the present value of the default barrier over book liabilities.
	BarrierShare float64 `json:"barrier_share"`
	// VolatilityDecay is the daily weight on the past variance of returns.
	VolatilityDecay float64 `json:"volatility_decay"`
	// VolatilityHalfLife is the years in which half of an unusual variance is expected to fade.
	VolatilityHalfLife float64 `json:"volatility_half_life"`
	// FlatDays is how long a price may stand still before the firm is refused.
	FlatDays int `json:"flat_days"`
	// MarketCorrelation and SharpeRatio turn risk-neutral default frequencies into actual ones.
	MarketCorrelation float64 `json:"market_correlation"`
	SharpeRatio       float64 `json:"sharpe_ratio"`
	// LossGivenDefault is the sector's, and prices the default frequency as PriceEDF does.
	// Zero takes Merton's put as the expected loss, in which creditors recover nearly all.
	LossGivenDefault float64 `json:"loss_given_default"`

	StandIn StandIn    `json:"stand_in"`
	Tail    TailParams `json:"tail"`
	VAR     VARParams  `json:"var"`
	// Banks lists the banks that the daily run follows.
	Banks []Listing `json:"banks"`
	// USBanks lists the share prices behind the US block of the global VAR.
	USBanks []string `json:"us_banks"`
}

// StandIn ties market value to liabilities when only one is known:
// value/liabilities = ValueToLiabilities · price / (mean price over MeanDays).
type StandIn struct {
	ValueToLiabilities float64 `json:"value_to_liabilities"`
	MeanDays           int     `json:"mean_days"`
	// PriceToBook values a bank of the daily run that has book equity but no market value.
	PriceToBook float64 `json:"price_to_book"`
}

// TailParams sets up the joint tail.
type TailParams struct {
	WindowDays int `json:"window_days"`
	BlockDays  int `json:"block_days"`
	// Level is the probability of the value at risk and of the shortfall beyond it.
	Level float64 `json:"level"`
	// MaxShape bounds the size of each margin's shape.
	MaxShape float64 `json:"max_shape"`
	Draws    int     `json:"draws"`
}

// VARParams sets up the VAR and the global VAR.
type VARParams struct {
	Lags int `json:"lags"`
	// Months is the last horizon of the responses.
	Months    int `json:"months"`
	MinMonths int `json:"min_months"`
	MaxMonths int `json:"max_months"`
	// MaxRoot is the largest root that responses may have; a larger one is damped to it.
	MaxRoot float64 `json:"max_root"`
	// Clip bounds the daily run's growth rates, in robust standard deviations about their median.
	Clip float64 `json:"clip"`
}

// Listing is a bank of the daily run.
type Listing struct {
	// Series is the catalogue id of the share price.
	Series string `json:"series"`
	// StandIn names the results for as long as they rest on a stand-in balance sheet.
	StandIn string `json:"stand_in"`
	// Liabilities, in CAD billions, stands in when neither they nor a market value are fed.
	Liabilities float64 `json:"liabilities"`
}

// minReturns is the fewest daily returns behind a volatility.
const minReturns = 60

// minBlocks is the fewest maxima behind an extreme-value fit.
const minBlocks = 10

// HistoryDays is how many daily prices a firm's measures draw on.
func (p Params) HistoryDays() int {
	// Five mean lives of the decay leave under 1% of the weight on the starting variance.
	return max(p.StandIn.MeanDays, p.Tail.WindowDays+minReturns+int(5/(1-p.VolatilityDecay)))
}

// Validate reports the values that are out of range.
func (p Params) Validate() error {
	seen := map[string]bool{"": true, "system": true}
	for i, bank := range p.Banks {
		if seen[bank.Series] || seen[bank.StandIn] {
			return fmt.Errorf("banks[%d] needs a series and a stand_in name of its own", i)
		}
		seen[bank.Series], seen[bank.StandIn] = true, true
		if err := positive(fmt.Sprintf("banks[%d].liabilities", i), bank.Liabilities); err != nil {
			return err
		}
	}
	return bounds.Check(
		bounds.Of("years", p.Years, 0.01, 30),
		bounds.Of("spread_years", p.SpreadYears, 0.01, 30),
		bounds.Of("barrier_share", p.BarrierShare, 0.01, 1),
		bounds.Of("volatility_decay", p.VolatilityDecay, 0.5, 0.999),
		bounds.Of("volatility_half_life", p.VolatilityHalfLife, 0.01, 1e6),
		bounds.Of("flat_days", p.FlatDays, 2, minReturns),
		bounds.Of("market_correlation", p.MarketCorrelation, -1, 1),
		bounds.Of("sharpe_ratio", p.SharpeRatio, 0, 5),
		bounds.Of("loss_given_default", p.LossGivenDefault, 0, 1),
		bounds.Of("stand_in.value_to_liabilities", p.StandIn.ValueToLiabilities, 1e-4, 100),
		bounds.Of("stand_in.mean_days", p.StandIn.MeanDays, 1, 5000),
		bounds.Of("stand_in.price_to_book", p.StandIn.PriceToBook, 0.01, 100),
		bounds.Of("tail.block_days", p.Tail.BlockDays, 1, 100),
		bounds.Of("tail.window_days", p.Tail.WindowDays, minBlocks*p.Tail.BlockDays, 5000),
		bounds.Of("tail.level", p.Tail.Level, 0.5, 0.999),
		bounds.Of("tail.max_shape", p.Tail.MaxShape, 0, 0.95),
		bounds.Of("tail.draws", p.Tail.Draws, 1000, 1_000_000),
		bounds.Of("var.lags", p.VAR.Lags, 1, 12),
		bounds.Of("var.months", p.VAR.Months, 1, 120),
		bounds.Of("var.min_months", p.VAR.MinMonths, 24, 1200),
		bounds.Of("var.max_months", p.VAR.MaxMonths, p.VAR.MinMonths, 1200),
		bounds.Of("var.max_root", p.VAR.MaxRoot, 0.5, 1),
		bounds.Of("var.clip", p.VAR.Clip, 1, 1e6),
	)
}
