package cca

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/rng"
)

func responsePath(t *testing.T, system *VAR, shock, of Label) []float64 {
	t.Helper()
	i := slices.IndexFunc(system.Responses, func(r Response) bool { return r.Shock == shock && r.Of == of })
	if i < 0 {
		t.Fatalf("no response of %v to %v", of, shock)
	}
	return system.Responses[i].Path
}

func sampleCountry(id string) Country {
	wave := func(a, t int) float64 { return float64(t*t*a%101)/101 - 0.5 }
	c := Country{ID: id, Variables: []Variable{{Name: "x"}, {Name: "y"}}}
	for t := range 100 {
		c.Variables[0].Values = append(c.Variables[0].Values, wave(7, t)+wave(11, t+3))
		c.Variables[1].Values = append(c.Variables[1].Values, wave(11, t+3)+wave(7, t+1)/2)
	}
	return c
}

// A generalised response is the Cholesky one with the shocked variable first. The
// expected values are statsmodels 0.13.5's VAR(...).fit(2).irf(3).orth_irfs in each order.
func TestVARMatchesStatsmodels(t *testing.T) {
	system, refused := VARParams{
		Lags: 2, Months: 3, MinMonths: 60, MaxMonths: 240, MaxRoot: 1,
	}.Estimate([]Country{sampleCountry("a")})
	if len(refused) > 0 || !near(system.LargestRoot, 0.5499324484403914, 1e-9) {
		t.Fatal(system, refused)
	}
	x, y := Label{"a", "x"}, Label{"a", "y"}
	for _, c := range []struct {
		shock, of Label
		want      []float64
	}{
		{x, x, []float64{0.331020754, 0.0646455931, -0.0441880982, -0.0022649998}},
		{x, y, []float64{0.226237776, 0.0068045417, -0.0000468949, -0.0088614210}},
		{y, x, []float64{0.23431457, 0.19166841, 0.00159127, -0.01314194}},
	} {
		if got := responsePath(t, system, c.shock, c.of); !floats.EqualApprox(got, c.want, 1e-7) {
			t.Errorf("%v to %v: got %v, want %v", c.of, c.shock, got, c.want)
		}
	}
}

func TestGlobalVARRecoversASpillover(t *testing.T) {
	const n = 20_000
	random, big, small := rng.New(1, "test").Draw(0), make([]float64, n), make([]float64, n)
	for i := 1; i < n; i++ {
		big[i] = 0.8*big[i-1] + 2*random.NormFloat64()
		small[i] = 0.5*small[i-1] + 0.3*big[i] + random.NormFloat64()
	}
	system, refused := VARParams{Lags: 1, Months: 2, MinMonths: 60, MaxMonths: n, MaxRoot: 1}.Estimate([]Country{
		{ID: "small", Variables: []Variable{{"bank", small}}, Partners: []Partner{{"big", 7}}},
		{ID: "big", Variables: []Variable{{"bank", big}}},
	})
	if len(refused) > 0 || math.Abs(system.LargestRoot-0.8) > 0.02 {
		t.Fatal(system, refused)
	}
	bigBank, smallBank := Label{"big", "bank"}, Label{"small", "bank"}
	if got := responsePath(t, system, bigBank, smallBank); !floats.EqualApprox(got, []float64{0.6, 0.78, 0.774}, 0.03) {
		t.Errorf("the small country responds by %v", got)
	}
	if got := responsePath(t, system, smallBank, bigBank); floats.Norm(got, 1) > 0.03 {
		t.Errorf("the big country responds by %v", got)
	}
}

func TestAnExplosiveSystemIsDampedToTheLargestRootAllowed(t *testing.T) {
	random, values := rng.New(2, "test").Draw(0), make([]float64, 150)
	for i := 1; i < len(values); i++ {
		values[i] = 1.05*values[i-1] + random.NormFloat64()
	}
	p := defaults(t).VAR
	p.Lags = 1
	system, _ := p.Estimate([]Country{{ID: "a", Variables: []Variable{{"x", values}}}})
	path := responsePath(t, system, Label{"a", "x"}, Label{"a", "x"})
	if math.Abs(system.LargestRoot-1.05) > 0.01 || math.Abs(path[0]-1) > 0.15 ||
		!near(path[12], path[0]*math.Pow(p.MaxRoot, 12), 1e-9) {
		t.Errorf("a root of %g and the response %.3f", system.LargestRoot, path)
	}
}

func TestABadCountryIsNamedAndTheOthersGoOn(t *testing.T) {
	good, flat, short := sampleCountry("good"), sampleCountry("flat"), sampleCountry("short")
	good.Partners = []Partner{{"flat", 1}}
	clear(flat.Variables[1].Values)
	short.Variables[0].Values = short.Variables[0].Values[:10]
	system, refused := defaults(t).VAR.Estimate([]Country{good, flat, short})
	if system == nil || len(system.Responses) != 4 || len(refused) != 3 {
		t.Fatal(system, refused)
	}
	for i, want := range []Refusal{
		{Entity: "flat", Reason: "y is flat"},
		{Entity: "short", Reason: "x has 10 months"},
		{Entity: "good", Reason: `partner "flat"`},
	} {
		if refused[i].Entity != want.Entity || !strings.Contains(refused[i].Reason, want.Reason) {
			t.Errorf("got %v, want %v", refused[i], want)
		}
	}
}
