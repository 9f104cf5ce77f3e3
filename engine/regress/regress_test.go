package regress

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// Expected figures come from R's lm and systemfit(method = "SUR") on these series, for t in 1:30.
func sample() (a, b, c, y1, y2, y3 Column) {
	series := func(name string, f func(t float64) float64) Column {
		values := make([]float64, 30)
		for i := range values {
			values[i] = f(float64(i + 1))
		}
		return Column{name, values}
	}
	sin, cos := math.Sin, math.Cos
	return series("a", sin), series("b", func(t float64) float64 { return cos(t * t / 7) }), series("c", math.Sqrt),
		series("y1", func(t float64) float64 { return 1 + 2*sin(t) - cos(t*t/7) + sin(t*t) }),
		series("y2", func(t float64) float64 { return math.Sqrt(t) - .5*sin(t) + .8*sin(t*t) + .3*cos(3*t*t) }),
		series("y3", func(t float64) float64 { return cos(t*t/7) + cos(5*t*t) - .4*sin(t*t) })
}

func expect(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestOLSMatchesR(t *testing.T) {
	a, b, _, y1, _, _ := sample()
	fit, err := OLS(y1, Constant(30), a, b)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "coefficients", fit.Coef, 0.90408120641, 2.05859827165, -1.28877795974)
	expect(t, "standard errors", fit.StdErr, 0.133867494173, 0.186486577061, 0.189081069531)
	expect(t, "sigma", []float64{fit.Sigma}, 0.720632101776)
}

func TestSURMatchesSystemfit(t *testing.T) {
	a, b, c, y1, y2, y3 := sample()
	one := Constant(30)
	fits, err := SUR([]Equation{{y1, []Column{one, a, b}}, {y2, []Column{one, c}}, {y3, []Column{one, a, b, c}}})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "coefficients", slices.Concat(fits[0].Coef, fits[1].Coef, fits[2].Coef),
		0.8756823692071, 2.4250533298291, -1.0997492475958, -0.2506379805046, 1.0257542372868,
		0.0243190013650, 0.2502908650077, 0.8169070896567, 0.0663102096975)
	expect(t, "standard errors", slices.Concat(fits[0].StdErr, fits[1].StdErr, fits[2].StdErr),
		0.1327173200329, 0.1322015314202, 0.1333473174882, 0.3004222610407, 0.0728141944355,
		0.3762949253724, 0.1683533946966, 0.1689413119936, 0.0952842550444)
}

func TestDynamicOLSMatchesR(t *testing.T) {
	_, _, _, y1, y2, _ := sample()
	beta, err := DynamicOLS(Cointegration{Y: y1, X: []Column{y2}, Trend: true, Leads: 1, Lags: 1})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "long run", beta, 4.782871016387, 0.342741131983, -2.503694682183)
}

func TestSkippedPeriodsHaveNoEffect(t *testing.T) {
	_, _, _, y1, y2, _ := sample()
	spec := Cointegration{Y: y1, X: []Column{y2}, Leads: 1, Lags: 1, Skip: make([]bool, 30)}
	spec.Skip[12] = true
	before, err := DynamicOLS(spec)
	if err != nil {
		t.Fatal(err)
	}
	y1.Values[12], y2.Values[12] = 1e6, -1e6
	after, _ := DynamicOLS(spec)
	expect(t, "long run", after, before...)
}

func TestErrorsNameTheSeries(t *testing.T) {
	a, b, c, y, _, _ := sample()
	one := Constant(30)
	sum := Column{"sum", floats.AddTo(make([]float64, 30), a.Values, c.Values)}
	gap := Column{"gap", slices.Clone(a.Values)}
	gap.Values[4] = math.NaN()
	for want, eq := range map[string]Equation{
		"peg is flat":                        {y, []Column{one, {"peg", one.Values}}},
		"zero is flat":                       {Column{"zero", make([]float64, 30)}, []Column{one, a}},
		"sum is collinear with a and c":      {y, []Column{one, a, b, c, sum}},
		"gap is not finite at observation 5": {y, []Column{gap}},
		"young is too short":                 {Column{"young", nil}, []Column{Constant(0)}},
		"cut has 9 observations":             {y, []Column{{"cut", a.Values[:9]}}},
	} {
		if _, err := OLS(eq.Y, eq.X...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	twin := Column{"twin", y.Values}
	if _, err := SUR([]Equation{{y, []Column{a}}, {twin, []Column{a}}}); err == nil ||
		!strings.Contains(err.Error(), "twin is collinear") {
		t.Errorf("identical equations: got %v", err)
	}
}

func TestOLSRecoversAnExactRelationAtAnyScale(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, _, c, _, _, _ := sample()
		slope := rapid.Float64Range(0.1, 9).Draw(t, "slope")
		scale := math.Pow(10, rapid.Float64Range(-8, 8).Draw(t, "scale"))
		y := Column{"y", floats.AddScaledTo(make([]float64, 30), a.Values, slope, c.Values)}
		floats.Scale(scale, c.Values)
		fit, err := OLS(y, Constant(30), a, c)
		if err != nil || math.Abs(fit.Coef[2]*scale-slope) > 1e-9 {
			t.Fatalf("got %v, %v", fit.Coef, err)
		}
	})
}
