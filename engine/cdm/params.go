// Package cdm is FRIDA's Corporate Default Model: error-correction models of each sector's
// total and non-performing loans, with bootstrapped paths. See docs/models/cdm.md.
//
// Estimate runs when a quarter's data arrives, and Model.Project for each scenario.
package cdm

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration; schemas/calibration/cdm.yaml explains each value.
type Params struct {
	Sectors []Sector `json:"sectors"`

	MinQuarters      int     `json:"min_quarters"`
	LeadsAndLags     int     `json:"leads_and_lags"`
	OwnLags          int     `json:"own_lags"`
	DriverLags       int     `json:"driver_lags"`
	SignRestrictions bool    `json:"sign_restrictions"`
	Proportional     bool    `json:"proportional"`
	MinAdjustment    float64 `json:"min_adjustment"`
	OutlierScale     float64 `json:"outlier_scale"`
	OutlierQuarters  int     `json:"outlier_quarters"`
	Extrapolation    float64 `json:"extrapolation"`
	Ceiling          float64 `json:"ceiling"`
	LeastPeak        float64 `json:"least_peak"`

	Draws            int     `json:"draws"`
	CoefficientDraws int     `json:"coefficient_draws"`
	BlockQuarters    int     `json:"block_quarters"`
	ResidualScale    float64 `json:"residual_scale"`

	Judgement []Filter `json:"judgement"`
}

// Sector specifies one sector's two equations.
type Sector struct {
	Name string `json:"name"`
	// Ratio and Loans are the ids of the series of its non-performing share and its total loans.
	Ratio string `json:"ratio"`
	Loans string `json:"loans"`
	// Drivers explain non-performing loans, beside total loans, which LoanDrivers explain.
	Drivers     []Driver `json:"drivers"`
	LoanDrivers []Driver `json:"loan_drivers"`
	// Trend adds a linear trend to both long-run relations.
	Trend bool `json:"trend,omitzero"`
}

// Filter keeps the paths on which a sector's ratio peaks at or above both limits.
type Filter struct {
	Sector string `json:"sector"`
	// Floor is a ratio, and Percentile a rank among all paths, both as fractions.
	Floor      float64 `json:"floor,omitzero"`
	Percentile float64 `json:"percentile,omitzero"`
}

// Validate reports every value that is out of range.
func (p Params) Validate() error {
	var problems []error
	refuse := func(format, key, value string) { problems = append(problems, fmt.Errorf(format, key, value)) }
	for i, sector := range p.Sectors {
		at := fmt.Sprintf("sectors[%d]", i)
		if sector.Name == "" || p.find(sector.Name) != i {
			refuse("%s.name %q is empty or listed twice", at, sector.Name)
		}
		if sector.Ratio == "" || sector.Loans == "" {
			refuse("%s (%s) needs the series ids ratio and loans", at, sector.Name)
		}
		for _, driver := range slices.Concat(sector.Drivers, sector.LoanDrivers) {
			if _, known := driver.variable(); !known {
				refuse("%s has the driver %q; use us. or ca. with output, prices, house_prices, equity, "+
					"unemployment, short_rate, long_rate or spread", at, string(driver))
			}
		}
	}
	limits := []bounds.Range{
		bounds.Of("min_quarters", p.MinQuarters, 12, 400),
		bounds.Of("leads_and_lags", p.LeadsAndLags, 0, 8),
		bounds.Of("own_lags", p.OwnLags, 0, 8),
		bounds.Of("driver_lags", p.DriverLags, 0, 8),
		bounds.Of("min_adjustment", p.MinAdjustment, 0.001, 1),
		bounds.Of("outlier_scale", p.OutlierScale, 3, 1e9),
		bounds.Of("outlier_quarters", p.OutlierQuarters, 1, 20),
		bounds.Of("extrapolation", p.Extrapolation, 1, 1e9),
		bounds.Of("ceiling", p.Ceiling, 1, 1e9),
		bounds.Of("least_peak", p.LeastPeak, 0, 100),
		bounds.Of("draws", p.Draws, 1, 200000),
		bounds.Of("coefficient_draws", p.CoefficientDraws, 0, 20000),
		bounds.Of("block_quarters", p.BlockQuarters, 1, 40),
		bounds.Of("residual_scale", p.ResidualScale, 1, 1e9),
	}
	for i, filter := range p.Judgement {
		at := fmt.Sprintf("judgement[%d]", i)
		if p.find(filter.Sector) < 0 {
			refuse("%s.sector %q is not among the sectors", at, filter.Sector)
		}
		limits = append(limits,
			bounds.Of(at+".floor", filter.Floor, 0, 1),
			bounds.Of(at+".percentile", filter.Percentile, 0, 1))
	}
	return bounds.Join(append(problems, bounds.Check(limits...))...)
}

func (p Params) find(name string) int {
	return slices.IndexFunc(p.Sectors, func(s Sector) bool { return s.Name == name })
}
