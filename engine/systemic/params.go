package systemic

import "github.com/riskmon/riskmon/engine/bounds"

// Params is the calibration. schemas/calibration/systemic.yaml gives each value's provenance.
type Params struct {
	// CapitalRatio is k, the equity that a firm needs over its debt plus equity.
	CapitalRatio float64 `json:"capital_ratio"`
	// MarketFall is d, the fall in the index that makes a crisis.
	MarketFall float64 `json:"market_fall"`
	// SeparateAccounts is the share of an insurer's separate accounts that counts as debt.
	SeparateAccounts float64 `json:"separate_accounts"`
	// Tail is the probability of the bad days behind MES and ΔCoVaR.
	Tail float64 `json:"tail"`

	// WindowDays is the longest sample of an estimation, and MinDays the shortest of any measure.
	WindowDays int `json:"window_days"`
	MinDays    int `json:"min_days"`
	// MESDays is the sample of the marginal expected shortfall.
	MESDays int `json:"mes_days"`

	Connectedness ConnectednessParams `json:"connectedness"`
	Absorption    AbsorptionParams    `json:"absorption"`
	Daily         DailyParams         `json:"daily"`
}

// ConnectednessParams sets up the VAR of returns and its variance decomposition.
type ConnectednessParams struct {
	WindowDays int `json:"window_days"`
	Lags       int `json:"lags"`
	// HorizonDays is how far ahead the forecast error is taken.
	HorizonDays int `json:"horizon_days"`
	// MaxFirms keeps the VAR small enough for its window; the largest firms are taken.
	MaxFirms int `json:"max_firms"`
}

// AbsorptionParams sets up the absorption ratio.
type AbsorptionParams struct {
	WindowDays   int     `json:"window_days"`
	HalfLifeDays float64 `json:"half_life_days"`
	// Components is the share of the principal components that absorb.
	Components float64 `json:"components"`
}

// DailyParams is what only the monitor's daily run reads.
type DailyParams struct {
	// ColdStartMonths is how often, counting from a January, estimation ignores the last fits.
	ColdStartMonths int `json:"cold_start_months"`
	// StaleDays and AccountsStaleDays are the calendar days for which a value stands.
	StaleDays         int `json:"stale_days"`
	AccountsStaleDays int `json:"accounts_stale_days"`
	// FlatDays is how many unchanged prices in a row take a firm out.
	FlatDays int `json:"flat_days"`
	// SplitFactor is the least move in a price, up or down, that its market value must confirm.
	SplitFactor float64 `json:"split_factor"`
	// Links is how many of each firm's strongest sources of variance become rows.
	Links int `json:"links"`
}

// RecentDays is how many days of returns Measure reads, besides those since the estimation.
func (p Params) RecentDays() int {
	return max(p.MESDays, p.Connectedness.WindowDays, p.Absorption.WindowDays)
}

// Validate reports the values that are out of range.
func (p Params) Validate() error {
	const longest = 10_000
	return bounds.Check(
		bounds.Of("capital_ratio", p.CapitalRatio, 0.001, 0.5),
		bounds.Of("market_fall", p.MarketFall, 0.01, 0.95),
		bounds.Of("separate_accounts", p.SeparateAccounts, 0, 1),
		bounds.Of("tail", p.Tail, 0.005, 0.25),
		bounds.Of("min_days", p.MinDays, 100, longest),
		bounds.Of("window_days", p.WindowDays, p.MinDays, longest),
		bounds.Of("mes_days", p.MESDays, p.MinDays, longest),
		bounds.Of("connectedness.window_days", p.Connectedness.WindowDays, p.MinDays, longest),
		bounds.Of("connectedness.lags", p.Connectedness.Lags, 1, 10),
		bounds.Of("connectedness.horizon_days", p.Connectedness.HorizonDays, 1, 100),
		bounds.Of("connectedness.max_firms", p.Connectedness.MaxFirms, 2, 200),
		bounds.Of("absorption.window_days", p.Absorption.WindowDays, p.MinDays, longest),
		bounds.Of("absorption.half_life_days", p.Absorption.HalfLifeDays, 10, 1e9),
		bounds.Of("absorption.components", p.Absorption.Components, 0.001, 1),
		bounds.Of("daily.cold_start_months", p.Daily.ColdStartMonths, 1, 12),
		bounds.Of("daily.stale_days", p.Daily.StaleDays, 3, 60),
		bounds.Of("daily.accounts_stale_days", p.Daily.AccountsStaleDays, 30, 3650),
		bounds.Of("daily.flat_days", p.Daily.FlatDays, 2, 100),
		bounds.Of("daily.split_factor", p.Daily.SplitFactor, 1.1, 1e9),
		bounds.Of("daily.links", p.Daily.Links, 0, 200),
	)
}
