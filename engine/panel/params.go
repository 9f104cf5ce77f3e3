package panel

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/cdm"
)

// Params is the calibration; schemas/calibration/panel.yaml explains each value.
type Params struct {
	// Minimum is the least capital over risk-weighted assets that a bank must hold.
	Minimum      float64           `json:"minimum"`
	Gaps         GapParams         `json:"gaps"`
	ChargeOffs   ChargeOffParams   `json:"charge_offs"`
	Losses       LossParams        `json:"losses"`
	Income       IncomeParams      `json:"income"`
	Capital      CapitalParams     `json:"capital"`
	Sample       SampleParams      `json:"sample"`
	Watch        WatchParams       `json:"watch"`
	SecondRounds SecondRoundParams `json:"second_rounds"`
}

// SampleParams says what the loss and income equations are estimated on.
type SampleParams struct {
	// LeastAssets is the size at which a bank enters the sample. It stays if it shrinks.
	LeastAssets float64 `json:"least_assets"`
	// PriorQuarters is how many quarters of filings the priors of Losses and Income count for.
	PriorQuarters float64 `json:"prior_quarters"`
}

// GapParams holds every assumption that fills a gap in the filings.
type GapParams struct {
	// RiskWeights and the next three weights give risk-weighted assets where none are filed.
	RiskWeights      SectorValues `json:"risk_weights"`
	SecuritiesWeight float64      `json:"securities_weight"`
	OtherAssetWeight float64      `json:"other_asset_weight"`
	UndrawnWeight    float64      `json:"undrawn_weight"`

	// UninsuredShare is of all deposits, and UninsuredCoreShare of core deposits where those are filed.
	UninsuredShare     float64 `json:"uninsured_share"`
	UninsuredCoreShare float64 `json:"uninsured_core_share"`
	// Income is yearly income before provisions, over assets.
	Income float64 `json:"income"`
	// Payout is dividends over net income.
	Payout float64 `json:"payout"`
	// MostPayout bounds filed dividends over net income: what a bank pays its parent beyond it
	// funds buybacks, which stop under stress.
	MostPayout float64 `json:"most_payout"`
	// MergerGrowth is the change in assets over a quarter that marks a merger or a sale.
	MergerGrowth float64 `json:"merger_growth"`
	// CompleteShare is the share of a quarter's banks that the next must hold to count as whole.
	CompleteShare float64 `json:"complete_share"`
	// FewestPeers is the number of banks that a quarter needs for each to be held against the rest.
	FewestPeers int `json:"fewest_peers"`
	// CommercialPerHouse is the move in commercial property prices for a unit move in house
	// prices, in logs, where only those are known.
	CommercialPerHouse float64 `json:"commercial_per_house"`
}

// ChargeOffParams specifies CDM's equations for the published charge-off rates.
type ChargeOffParams struct {
	Business           RateParams `json:"business"`
	CommercialProperty RateParams `json:"commercial_property"`
	Mortgages          RateParams `json:"mortgages"`
	Cards              RateParams `json:"cards"`
	// Offset is added to a rate before its log is taken. A large one makes the equations linear.
	Offset float64 `json:"offset"`
	// TrendQuarters is the length of the trailing mean that property prices are measured against.
	TrendQuarters int `json:"trend_quarters"`
	// RiseShare is the part of a rise above that mean that counts.
	RiseShare float64 `json:"rise_share"`
}

// RateParams specifies one published rate.
type RateParams struct {
	// Series and Loans are the ids of the rate and of the loans that it is measured on.
	Series  string       `json:"series"`
	Loans   string       `json:"loans"`
	Drivers []cdm.Driver `json:"drivers"`
	// Normal and Stressed stand in when the rate cannot be estimated: the rate in calm years,
	// and at the bottom of a recession like that of 2008-09.
	Normal   float64 `json:"normal"`
	Stressed float64 `json:"stressed"`
}

// Rates lists the rates in the order of ByRate.
func (p ChargeOffParams) Rates() [Rates]RateParams {
	return [Rates]RateParams{p.Business, p.CommercialProperty, p.Mortgages, p.Cards}
}

// LossParams holds the priors of the loss equation, and its limits.
type LossParams struct {
	// Multiples is each sector's loss rate over the published rate that it follows.
	Multiples SectorValues `json:"multiples"`
	// The next three are elasticities of a bank's losses to its Standing.
	NonAccrual float64 `json:"non_accrual"`
	PastDue    float64 `json:"past_due"`
	Record     float64 `json:"record"`
	// Smoothing is added to a bank's ratios and to its peers' before they are compared.
	Smoothing float64 `json:"smoothing"`
	// NonAccrualLoss is the least share of today's non-accrual loans that the first year loses.
	NonAccrualLoss float64 `json:"non_accrual_loss"`
	// MostRate bounds any sector's yearly loss rate.
	MostRate float64 `json:"most_rate"`
}

// IncomeParams holds the priors of the income equation; see IncomeEquation.
type IncomeParams struct {
	Reversion  float64 `json:"reversion"`
	OwnMean    float64 `json:"own_mean"`
	ShortRate  float64 `json:"short_rate"`
	LongRate   float64 `json:"long_rate"`
	Spread     float64 `json:"spread"`
	Equity     float64 `json:"equity"`
	ChargeOffs float64 `json:"charge_offs"`

	// LeastIncome is the worst record that is carried forward, and MostRevenue the most revenue
	// that a scenario acts on. Both are shares of assets.
	LeastIncome float64 `json:"least_income"`
	MostRevenue float64 `json:"most_revenue"`
}

// CapitalParams holds the steps from income to capital.
type CapitalParams struct {
	// TaxRates is in order of year. The first also applies before its year.
	TaxRates []TaxRate `json:"tax_rates"`
	// LeastReserves is the share of loans under which no reserves are released.
	LeastReserves float64 `json:"least_reserves"`
	// OperationalLoss is the share of a year's revenue that a severe recession costs in lawsuits,
	// fines and fraud.
	OperationalLoss float64 `json:"operational_loss"`
	// TradingSpreadYears and SecuritiesSpreadYears are the loss for a unit rise in the BBB spread.
	TradingSpreadYears    float64 `json:"trading_spread_years"`
	SecuritiesSpreadYears float64 `json:"securities_spread_years"`
}

// TaxRate is the rate on profits from a year on.
type TaxRate struct {
	From int     `json:"from"`
	Rate float64 `json:"rate"`
}

func (p CapitalParams) taxRate(year int) float64 {
	rate := p.TaxRates[0].Rate
	for _, r := range p.TaxRates {
		if r.From <= year {
			rate = r.Rate
		}
	}
	return rate
}

// WatchParams sets which banks' own rows are stored each day.
type WatchParams struct {
	// Largest counts banks by assets, and MostFragile by fragility.
	Largest     int `json:"largest"`
	MostFragile int `json:"most_fragile"`
	// LargestInBreach counts, by assets, those that fall below the minimum.
	LargestInBreach int `json:"largest_in_breach"`
}

// Validate reports every value that is out of range.
func (p Params) Validate() error {
	ranges := slices.Concat(
		p.Gaps.ranges(), p.ChargeOffs.ranges(), p.Losses.ranges(), p.Income.ranges(), p.Capital.ranges(),
		[]bounds.Range{
			bounds.Of("minimum", p.Minimum, 0, 0.5),
			bounds.Of("sample.least_assets", p.Sample.LeastAssets, 0, 1e4),
			bounds.Of("sample.prior_quarters", p.Sample.PriorQuarters, 0.001, 1e9),
			bounds.Of("watch.largest", p.Watch.Largest, 0, 500),
			bounds.Of("watch.most_fragile", p.Watch.MostFragile, 0, 500),
			bounds.Of("watch.largest_in_breach", p.Watch.LargestInBreach, 0, 500),
		})
	return bounds.Join(bounds.Check(ranges...), p.ChargeOffs.checkNames(), p.SecondRounds.validate())
}

// Ranges returns the same range for each sector's value, under a key.
func (v SectorValues) Ranges(key string, lowest, highest float64) []bounds.Range {
	var ranges []bounds.Range
	for s, value := range v.BySector() {
		ranges = append(ranges, bounds.Of(key+"."+Sector(s).String(), value, lowest, highest))
	}
	return ranges
}

func (p GapParams) ranges() []bounds.Range {
	return append(p.RiskWeights.Ranges("gaps.risk_weights", 0.01, 3),
		bounds.Of("gaps.securities_weight", p.SecuritiesWeight, 0, 3),
		bounds.Of("gaps.other_asset_weight", p.OtherAssetWeight, 0, 3),
		bounds.Of("gaps.undrawn_weight", p.UndrawnWeight, 0, 3),
		bounds.Of("gaps.uninsured_share", p.UninsuredShare, 0, 1),
		bounds.Of("gaps.uninsured_core_share", p.UninsuredCoreShare, 0, 1),
		bounds.Of("gaps.income", p.Income, -0.1, 0.1),
		bounds.Of("gaps.payout", p.Payout, 0, 1),
		bounds.Of("gaps.most_payout", p.MostPayout, 0, 2),
		bounds.Of("gaps.merger_growth", p.MergerGrowth, 0.01, 100),
		bounds.Of("gaps.complete_share", p.CompleteShare, 0, 1),
		bounds.Of("gaps.fewest_peers", p.FewestPeers, 2, 100_000),
		bounds.Of("gaps.commercial_per_house", p.CommercialPerHouse, 0.1, 5),
	)
}

func (p ChargeOffParams) ranges() []bounds.Range {
	ranges := []bounds.Range{
		bounds.Of("charge_offs.offset", p.Offset, 1e-4, 0.5),
		bounds.Of("charge_offs.trend_quarters", p.TrendQuarters, 2, 80),
		bounds.Of("charge_offs.rise_share", p.RiseShare, 0.05, 1),
	}
	for r, rate := range p.Rates() {
		at := "charge_offs." + Rate(r).String()
		ranges = append(ranges,
			bounds.Of(at+".normal", rate.Normal, 0, 0.5),
			bounds.Of(at+".stressed", rate.Stressed, rate.Normal, 0.5))
	}
	return ranges
}

func (p ChargeOffParams) checkNames() error {
	for r, rate := range p.Rates() {
		if rate.Series == "" || rate.Loans == "" {
			return fmt.Errorf("charge_offs.%s needs the series ids series and loans", Rate(r))
		}
		for _, driver := range rate.Drivers {
			if !slices.Contains(Drivers(), driver) {
				return fmt.Errorf("charge_offs.%s has the driver %q; use any of %v", Rate(r), driver, Drivers())
			}
		}
	}
	return nil
}

func (p LossParams) ranges() []bounds.Range {
	return append(p.Multiples.Ranges("losses.multiples", 0.01, 20),
		bounds.Of("losses.non_accrual", p.NonAccrual, 0, 2),
		bounds.Of("losses.past_due", p.PastDue, 0, 2),
		bounds.Of("losses.record", p.Record, 0, 2),
		bounds.Of("losses.smoothing", p.Smoothing, 1e-4, 0.1),
		bounds.Of("losses.non_accrual_loss", p.NonAccrualLoss, 0, 1),
		bounds.Of("losses.most_rate", p.MostRate, 0.01, 1),
	)
}

func (p IncomeParams) ranges() []bounds.Range {
	return []bounds.Range{
		bounds.Of("income.reversion", p.Reversion, -1, 0),
		bounds.Of("income.own_mean", p.OwnMean, 0, 1),
		bounds.Of("income.short_rate", p.ShortRate, 0, 1),
		bounds.Of("income.long_rate", p.LongRate, 0, 1),
		bounds.Of("income.spread", p.Spread, -1, 0),
		bounds.Of("income.equity", p.Equity, 0, 2),
		bounds.Of("income.charge_offs", p.ChargeOffs, -2, 0),
		bounds.Of("income.least_income", p.LeastIncome, -10, 0),
		bounds.Of("income.most_revenue", p.MostRevenue, 0, 100),
	}
}

func (p CapitalParams) ranges() []bounds.Range {
	ranges := []bounds.Range{
		bounds.Of("the number of capital.tax_rates", len(p.TaxRates), 1, 100),
		bounds.Of("capital.least_reserves", p.LeastReserves, 0, 0.2),
		bounds.Of("capital.operational_loss", p.OperationalLoss, 0, 2),
		bounds.Of("capital.trading_spread_years", p.TradingSpreadYears, 0, 10),
		bounds.Of("capital.securities_spread_years", p.SecuritiesSpreadYears, 0, 10),
	}
	earliest := 1800
	for i, tax := range p.TaxRates {
		at := fmt.Sprintf("capital.tax_rates[%d].", i)
		ranges = append(ranges,
			bounds.Of(at+"from", tax.From, earliest, 2200),
			bounds.Of(at+"rate", tax.Rate, 0, 0.9))
		earliest = tax.From + 1
	}
	return ranges
}
