package ceto

import (
	"math"
	"slices"
	"testing"

	"github.com/riskmon/riskmon/engine/rng"
)

func wavyHistory(months int) []Month {
	history := make([]Month, months)
	for i := range history {
		t := float64(i)
		equity := 0.04 * math.Sin(1.3*t)
		history[i] = Month{
			Index: i, Equity: equity, Fund: 0.2*equity + 0.01*math.Sin(0.21*t) + 0.004*math.Cos(2.9*t),
			Flow: 0.012*math.Sin(0.21*t-1) + 0.006*math.Cos(1.7*t), HasFlow: true,
		}
	}
	return history
}

func TestFitMatchesStatsmodels(t *testing.T) {
	history := wavyHistory(60)
	history[30].Flow = 0.9 // a merger, which winsorising must tame
	// statsmodels' RollingOLS and OLS, with SciPy's winsorize pulling in one flow at each end.
	const alpha, sensitivity = -0.0072609861799305744, 1.4504653874648348
	got := defaults(t).Estimation.Fit(history)
	if !got.HasAlpha || !got.HasSensitivity || math.Abs(got.Alpha-alpha) > 1e-12 ||
		math.Abs(got.Sensitivity-sensitivity) > 1e-9 {
		t.Errorf("got %+v; want alpha %g and sensitivity %g", got, alpha, sensitivity)
	}
}

func TestFitRecoversKnownSensitivity(t *testing.T) {
	r := rng.New(1, "test").Draw(0)
	history := make([]Month, 600)
	own := make([]float64, len(history))
	for i := range history {
		equity := 0.04 * r.NormFloat64()
		own[i] = 0.01 * r.NormFloat64()
		alpha := 0.0
		for _, x := range own[max(0, i-11) : i+1] {
			alpha += x / 12
		}
		history[i] = Month{
			Index:   i,
			Equity:  equity,
			Fund:    own[i] + 0.5*equity,
			Flow:    0.003 + 2*alpha + 0.002*r.NormFloat64(),
			HasFlow: true,
		}
	}
	// Error in the 12-month beta pulls the slope about a tenth towards zero.
	if got := defaults(t).Estimation.Fit(history); got.Sensitivity < 1.65 || got.Sensitivity > 2.1 {
		t.Errorf("got %+v; the true sensitivity is 2", got)
	}
}

func TestFitWithPoorHistories(t *testing.T) {
	edit := func(change func(*Month)) []Month {
		history := wavyHistory(60)
		for i := range history {
			change(&history[i])
		}
		return history
	}
	for _, c := range []struct {
		name                        string
		history                     []Month
		alpha, sensitivity, clamped bool
	}{
		{name: "empty"},
		{name: "eleven months", history: wavyHistory(11)},
		{name: "one month short", history: wavyHistory(34), alpha: true},
		{name: "just enough", history: wavyHistory(35), alpha: true, sensitivity: true},
		{name: "recent gap", history: slices.Delete(wavyHistory(60), 55, 56), sensitivity: true},
		{name: "no flows", history: edit(func(m *Month) { m.HasFlow = false }), alpha: true},
		{name: "flat NAV", history: edit(func(m *Month) { m.Fund = 0 }), alpha: true},
		{name: "flat market", history: edit(func(m *Month) { m.Equity = 0.01 }), alpha: true, sensitivity: true},
		{
			name:        "contrarians",
			history:     edit(func(m *Month) { m.Flow = -m.Flow }),
			alpha:       true,
			sensitivity: true,
			clamped:     true,
		},
	} {
		got := defaults(t).Estimation.Fit(c.history)
		if got.HasAlpha != c.alpha || got.HasSensitivity != c.sensitivity ||
			got.Clamped != c.clamped || math.IsNaN(got.Alpha+got.Sensitivity) {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
}
