package ramm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// boom returns a world in which Canadian growth rises a little with last month's US stress.
func boom() Data {
	data := world(7, 300).only(Stress, Unemployment, Output)
	stress, output := data.series(US, Stress).Values, data.series(CA, Output).Values
	lift := 0.0
	for t := 1; t < len(output); t++ {
		lift += 0.007 * (stress[t-1] - 0.3)
		output[t] *= math.Exp(lift)
	}
	return data
}

// The reference is rejection sampling: unrestricted draws, kept if they meet every restriction.
func TestRestrictedDrawsMatchRejectionSampling(t *testing.T) {
	const draws = 4000
	p := defaults(t).Estimation
	p.Regimes = 1
	samples, _ := Prepare(boom(), p)
	d := newDesign(samples[CA], p)
	all, err := candidates(d, p)
	if err != nil {
		t.Fatal(err)
	}
	k, restrictions := d.regressors(), d.restrictions(p, Low)
	holds := func(draw Dynamics) bool {
		return !slices.ContainsFunc(restrictions, func(r restriction) bool {
			var sum float64
			for j, variable := range d.sources {
				if variable == r.variable {
					sum += draw.Coefficients[r.equation*k+j]
				}
			}
			return r.sign*(sum-r.bound) < -1e-12
		})
	}
	random, draw := rand.New(rand.NewPCG(1, 1)), newDynamics(d.Shape)
	sample := func(restrictions []restriction) (columns [][]float64, tries int) {
		sampler := newRegimeSampler(d, all[0].regimes[Low], restrictions)
		columns = make([][]float64, len(draw.Coefficients))
		for ; len(columns[0]) < draws; tries++ {
			sampler.drawTo(draw, random)
			if !holds(draw) {
				continue
			}
			for i, coefficient := range draw.Coefficients {
				columns[i] = append(columns[i], coefficient)
			}
		}
		return columns, tries
	}
	got, tries := sample(restrictions)
	want, rejectionTries := sample(nil)
	if tries != draws || rejectionTries < 2*draws {
		t.Fatalf("%d draws took %d tries with restrictions and %d without", draws, tries, rejectionTries)
	}
	for i := range got {
		mean, deviation := stat.MeanStdDev(want[i], nil)
		near(t, fmt.Sprint("mean ", i), stat.Mean(got[i], nil), mean, 0.1*deviation)
		near(t, fmt.Sprint("deviation ", i), stat.StdDev(got[i], nil), deviation, 0.07*deviation)
	}
}

func TestStressInTheHighRegimeFades(t *testing.T) {
	p := quick(t)
	p.Estimation.MaxStressPersistence = 0.6
	model, _ := fit(t, boom(), p)
	ownLags := across(model[US], func(d Draw) float64 {
		return d.Regimes[High].Coefficients[0] + d.Regimes[High].Coefficients[model[US].Shape.Own]
	})
	if most := floats.Max(ownLags); most > 0.6+1e-9 || most < 0.55 {
		t.Errorf("stress with a persistence of %g has at most %g under a bound of 0.6", stressMemory, most)
	}
}
