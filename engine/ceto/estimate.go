package ceto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Estimation says how a fund's sensitivity is estimated from its history.
type Estimation struct {
	// AlphaMonths is the rolling window of equation 3.
	AlphaMonths int `json:"alpha_months"`
	// MinMonths is how many months with both an alpha and a flow equation 4 needs.
	MinMonths int `json:"min_months"`
	// MaxMonths is how many months back the history given to Fit takes flows from.
	MaxMonths int `json:"max_months"`
	// NAVStaleDays is the age in calendar days beyond which a NAV gives no realised return.
	NAVStaleDays int `json:"nav_stale_days"`
	// Winsor is the share of flows pulled in at each end, rounded up to whole months.
	Winsor float64 `json:"winsor"`
	// MaxSensitivity caps an estimate; the floor is zero.
	MaxSensitivity float64 `json:"max_sensitivity"`
}

func (e Estimation) ranges() []bounds.Range {
	return []bounds.Range{
		bounds.Of("alpha_months", e.AlphaMonths, 3, 120),
		bounds.Of("min_months", e.MinMonths, 6, 1200),
		bounds.Of("max_months", e.MaxMonths, e.MinMonths, 1200),
		bounds.Of("nav_stale_days", e.NAVStaleDays, 1, 100),
		bounds.Of("winsor", e.Winsor, 0, 0.25),
		bounds.Of("max_sensitivity", e.MaxSensitivity, 0, 50),
	}
}

// Month is one month of a fund's history. Months in which its return is unknown are left out.
type Month struct {
	// Index counts calendar months, so that a gap shows.
	Index int
	// Fund and Equity are the fund's and the share market's returns above the bill rate.
	Fund   float64
	Equity float64
	// Flow is the net inflow as a share of opening assets, if HasFlow.
	Flow    float64
	HasFlow bool
}

// Estimate is what a fund's history says about it.
type Estimate struct {
	// Alpha is the monthly alpha of the window that ends in the last month, if HasAlpha.
	Alpha    float64 `json:"alpha,omitzero"`
	HasAlpha bool    `json:"has_alpha,omitzero"`
	// Sensitivity is the slope of flows on alpha, if HasSensitivity.
	Sensitivity    float64 `json:"sensitivity,omitzero"`
	HasSensitivity bool    `json:"has_sensitivity,omitzero"`
	// Clamped reports that the slope was negative or above the cap.
	Clamped bool `json:"clamped,omitzero"`
}

// flat is the variance below which a regressor is taken to be constant.
const flat = 1e-16

// Fit runs equations 3 and 4 on a history in ascending order. A window with a
// missing month gives no alpha.
func (e Estimation) Fit(history []Month) Estimate {
	fund, equity := make([]float64, len(history)), make([]float64, len(history))
	for t, m := range history {
		fund[t], equity[t] = m.Fund, m.Equity
	}
	var (
		estimate      Estimate
		alphas, flows []float64
	)
	for t := e.AlphaMonths - 1; t < len(history); t++ {
		from, last := t+1-e.AlphaMonths, t == len(history)-1
		if history[t].Index-history[from].Index != t-from || !last && !history[t].HasFlow {
			continue
		}
		alpha := intercept(equity[from:t+1], fund[from:t+1])
		if last {
			estimate.Alpha, estimate.HasAlpha = alpha, true
		}
		if history[t].HasFlow {
			alphas, flows = append(alphas, alpha), append(flows, history[t].Flow)
		}
	}
	if len(flows) < e.MinMonths || stat.Variance(alphas, nil) < flat {
		return estimate
	}
	winsorise(flows, e.Winsor)
	_, slope := stat.LinearRegression(alphas, flows, nil, false)
	estimate.Sensitivity, estimate.HasSensitivity = max(0, min(e.MaxSensitivity, slope)), true
	estimate.Clamped = estimate.Sensitivity != slope
	return estimate
}

func intercept(x, y []float64) float64 {
	if floats.Max(x)-floats.Min(x) < math.Sqrt(flat) {
		return stat.Mean(y, nil)
	}
	alpha, _ := stat.LinearRegression(x, y, nil, false)
	return alpha
}

// winsorise rounds up, or 1% would leave a history of under 100 months untouched.
func winsorise(values []float64, share float64) {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	k := int(math.Ceil(share * float64(len(values))))
	for i, v := range values {
		values[i] = max(sorted[k], min(sorted[len(sorted)-1-k], v))
	}
}
