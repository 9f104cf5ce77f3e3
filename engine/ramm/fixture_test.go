package ramm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskmon/riskmon/schemas"
)

func defaults(t testing.TB) Params {
	t.Helper()
	var p Params
	if err := schemas.Defaults("ramm", &p); err != nil {
		t.Fatal(err)
	}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

// The simulated world: in each country stress is an AR(1), and it lowers next
// month's growth by more when stress trueDelay months ago was above trueThreshold.
const (
	firstMonth    = 12 * 1981
	trueThreshold = 0.40
	trueDelay     = 2
	stressMemory  = 0.8
	usSpillover   = 0.4
)

var (
	stressEffect = [2]float64{Low: -0.005, High: -0.04}
	growthShock  = [2]float64{Low: 0.002, High: 0.004}
)

// world returns series of the given length for all the variables that the chain feeds.
func world(seed uint64, length int) Data {
	random := rand.New(rand.NewPCG(seed, 0))
	data := Data{Month: firstMonth + length - 1}
	usGrowth := make([]float64, length)
	for country, variables := range [2][]Variable{
		US: {Stress, Unemployment, Output, Prices, ShortRate, LongRate, Spread, Equity},
		CA: {
			Stress,
			Unemployment,
			Output,
			Prices,
			ShortRate,
			LongRate,
			Equity,
			HousePrices,
			HouseholdCredit,
			BusinessCredit,
		},
	} {
		var stress []float64
		for _, v := range variables {
			x := make([]float64, length)
			for t := range x {
				z := random.NormFloat64()
				switch {
				case t < trueDelay && v == Stress:
					x[t] = 0.3
				case t < trueDelay && v.isIndex():
					x[t] = 100
				case t < trueDelay:
					x[t] = 0.05
				case v == Stress:
					x[t] = 0.3 + stressMemory*(x[t-1]-0.3) + 0.05*z
				case v == Output:
					r := regimeOf(stress[t-trueDelay], trueThreshold)
					growth := 0.003 + stressEffect[r]*stress[t-1] + growthShock[r]*z + usSpillover*usGrowth[t]
					x[t], usGrowth[t] = x[t-1]*math.Exp(growth), growth
				case v.isIndex():
					x[t] = x[t-1] * math.Exp(0.002+0.003*z)
				default:
					x[t] = 0.05 + 0.9*(x[t-1]-0.05) + 0.002*z
				}
			}
			if v == Stress {
				stress = x
			}
			data.Series[country] = append(data.Series[country], Series{
				v,
				Country(country).String() + "." + v.String(),
				firstMonth,
				x,
			})
		}
	}
	return data
}

// series returns a pointer through which a test damages its data.
func (d Data) series(c Country, v Variable) *Series {
	for i := range d.Series[c] {
		if d.Series[c][i].Variable == v {
			return &d.Series[c][i]
		}
	}
	return nil
}

func (s *Series) dropLast(months int) { s.Values = s.Values[:len(s.Values)-months] }

// quick shortens the chains and the simulation.
func quick(t testing.TB) Params {
	p := defaults(t)
	p.Estimation.Iterations, p.Estimation.Kept, p.Simulation.Paths = 25, 20, 200
	return p
}

func fit(t testing.TB, data Data, p Params) (model Model, omissions []Omission) {
	t.Helper()
	samples, omissions := Prepare(data, p.Estimation)
	for country, sample := range samples {
		if len(sample.Own) == 0 {
			continue
		}
		var err error
		if model[country], err = Estimate(sample, p.Estimation, 1); err != nil {
			t.Fatal(err)
		}
	}
	return model, omissions
}

func simulate(t testing.TB, model Model, data Data, p Params) *Scenarios {
	t.Helper()
	s, err := Simulate(model, data, NewShocks(1, p.Simulation.Paths), p.Simulation)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g ± %.2g", what, got, want, tolerance)
	}
}
