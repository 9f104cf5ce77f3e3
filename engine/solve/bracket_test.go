package solve

import (
	"math"
	"testing"
)

func TestBracketedFindsKnownRoots(t *testing.T) {
	for name, c := range map[string]struct {
		f          func(float64) float64
		a, b, want float64
	}{
		"smooth":   {math.Cos, 0, 3, math.Pi / 2},
		"reversed": {math.Log, 50, 1e-9, 1},
		"flat":     {func(x float64) float64 { return math.Pow(x-2, 9) }, -40, 3, 2},
		"kinked":   {func(x float64) float64 { return max(x, 1000*x) - 1 }, -5, 5, 0.001},
		"infinite": {math.Log, 0, 9, 1},
	} {
		if got, status := Bracketed(c.f, c.a, c.b, 1e-12); status != Converged || math.Abs(got-c.want) > 1e-11 {
			t.Errorf("%s: got %v (%v), want %v", name, got, status, c.want)
		}
	}
	if _, status := Bracketed(math.Exp, 0, 1, 1e-12); status != Diverged {
		t.Errorf("a bracket without a root gave %v", status)
	}
}
