package ramm

import (
	"math/rand/v2"
	"testing"
)

// BenchmarkBaselineTVAR has the sizes of the NumPy baseline's tvar job: 430
// months, 7 variables, 2 lags, one delay, 1,000 draws, standard normal data.
// It also screens every draw for stability and computes diagnostics.
func BenchmarkBaselineTVAR(b *testing.B) {
	p := defaults(b).Estimation
	p.Lags, p.MaxDelay, p.Chains, p.Iterations = 2, 1, 4, 250
	random := rand.New(rand.NewPCG(2, 0))
	var sample Sample
	for v := range Variable(7) {
		values := make([]float64, 430+p.Lags)
		for t := range values {
			values[t] = random.NormFloat64()
		}
		sample.Own = append(sample.Own, Column{v, v.String(), values})
	}
	for b.Loop() {
		if _, err := Estimate(sample, p, 1); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	p := defaults(b).Estimation
	samples, _ := Prepare(world(1, 430), p)
	for _, sample := range samples {
		b.Run(sample.Country.String(), func(b *testing.B) {
			for b.Loop() {
				if _, err := Estimate(sample, p, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkScenarios has the work of each estimation, and that of each day.
func BenchmarkScenarios(b *testing.B) {
	p, data := defaults(b), world(1, 430)
	data.series(US, Output).dropLast(2)
	data.series(CA, Output).dropLast(3)
	model, _ := fit(b, data, p)
	shocks := NewShocks(1, p.Simulation.Paths)
	prepare := func() *Paths {
		paths, err := NewPaths(ensembles(b, model, p.Simulation.Draws), shocks, p.Simulation)
		if err != nil {
			b.Fatal(err)
		}
		return paths
	}
	b.Run("month", func(b *testing.B) {
		for b.Loop() {
			prepare()
		}
	})
	b.Run("day", func(b *testing.B) {
		paths := prepare()
		b.ReportAllocs()
		for b.Loop() {
			if _, err := Forecast(paths, data, p); err != nil {
				b.Fatal(err)
			}
		}
	})
}
