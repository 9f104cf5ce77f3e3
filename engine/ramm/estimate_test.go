package ramm

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func across(p *Posterior, read func(Draw) float64) []float64 {
	values := make([]float64, len(p.Draws))
	for i, draw := range p.Draws {
		values[i] = read(draw)
	}
	return values
}

// covariance returns one element of root·root'.
func covariance(d Dynamics, n, i, j int) (sum float64) {
	for m := range n {
		sum += d.Root[i*n+m] * d.Root[j*n+m]
	}
	return sum
}

// only keeps the given variables in both blocks.
func (d Data) only(variables ...Variable) Data {
	for country, all := range d.Series {
		d.Series[country] = slices.DeleteFunc(all, func(s Series) bool { return !slices.Contains(variables, s.Variable) })
	}
	return d
}

func TestRecoversThresholdDelayAndCoefficients(t *testing.T) {
	p := defaults(t)
	p.Estimation.Lags, p.Estimation.ForeignLags, p.Estimation.RegimeTightness = 1, 0, 5
	p.Estimation.AnchorTightness = 0
	model, _ := fit(t, world(3, 4000).only(Stress, Output), p)
	for country, block := range model {
		name := Country(country).String()
		near(t, name+" threshold", block.Threshold.P50, trueThreshold, 0.003)
		if d := block.Diagnostics; block.Delay != trueDelay || d.RHat > 1.05 || d.ESS < 200 {
			t.Errorf("%s: delay %d, want %d; diagnostics %+v", name, block.Delay, trueDelay, d)
		}
		k := block.Shape.regressors()
		for r := range 2 {
			mean := func(read func(Dynamics) float64) float64 {
				return stat.Mean(across(block, func(d Draw) float64 { return read(d.Regimes[r]) }), nil)
			}
			coefficient := func(i int) float64 { return mean(func(d Dynamics) float64 { return d.Coefficients[i] }) }
			what := fmt.Sprintf("%s regime %d ", name, r)
			near(t, what+"stress memory", coefficient(0), stressMemory, 0.1)
			near(t, what+"stress effect", coefficient(k), stressEffect[r], 0.008)
			near(t, what+"growth shock", mean(func(d Dynamics) float64 {
				return math.Sqrt(covariance(d, 2, 1, 1))
			}), growthShock[r], 0.1*growthShock[r])
			if Country(country) == CA {
				near(t, what+"US spillover", coefficient(k+3), usSpillover, 0.08)
			}
		}
	}
}

// The expected figures are params, stderr and sigma_u_mle of statsmodels 0.13.5's
// VAR(data).fit(2) on the same 120 months, columns in the order lag 2, lag 1, constant.
func TestFlatPriorAndOneRegimeMatchStatsmodels(t *testing.T) {
	params := []float64{
		-0.20327802, 0.0412716, -0.04945968, 0.58371181, -0.05428213, 0.00647522, 0.13401651,
		0.10005871, -0.06406998, 0.0110597, 0.34164216, 0.05251676, 0.05285905, 0.07200684,
		0.09133655, 0.18948066, -0.04122071, -0.33189835, -0.2012067, 0.40931467, -0.22524018,
	}
	stderr := []float64{
		0.11026128, 0.08797954, 0.04723993, 0.10105382, 0.0896762, 0.04816374, 0.03886983,
		0.12629926, 0.10077654, 0.05411118, 0.11575254, 0.10271998, 0.05516936, 0.04452362,
		0.21637706, 0.17265129, 0.09270377, 0.19830832, 0.17598083, 0.09451666, 0.07627828,
	}
	sigma := [3][3]float64{
		{0.07180092, 0.03224177, -0.00909114},
		{0.03224177, 0.09420751, 0.01440345},
		{-0.00909114, 0.01440345, 0.27650714},
	}

	sample := Sample{Own: []Column{{Variable: Stress}, {Variable: Spread}, {Variable: Equity}}}
	var y [3]float64
	state := int64(1)
	uniform := func() float64 { // the Park-Miller generator, which Python repeats exactly
		state = state * 16807 % 2147483647
		return float64(state)/2147483647 - 0.5
	}
	for range 120 {
		e0, e1, e2 := uniform(), uniform(), uniform()
		y = [3]float64{0.1 + 0.5*y[0] + e0, 0.3*y[0] + 0.2*y[1] + 0.5*e0 + e1, -0.2 - 0.4*y[1] + 0.3*y[2] + 2*e2}
		for i := range y {
			sample.Own[i].Values = append(sample.Own[i].Values, y[i])
		}
	}
	p := defaults(t).Estimation
	p.Regimes, p.MaxDelay, p.Tightness, p.LevelTightness, p.Iterations, p.Kept = 1, 1, 1e6, 1e6, 2500, 10_000

	d := newDesign(sample, p)
	all, err := candidates(d, p)
	if err != nil {
		t.Fatal(err)
	}
	exact := newDynamics(d.Shape)
	mat.NewDense(3, 7, exact.Coefficients).Copy(all[0].regimes[Low].mean().T())
	posterior, err := Estimate(sample, p, 1)
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range d.restore(exact).Coefficients {
		near(t, fmt.Sprint("posterior mean ", i), got, params[i], 1e-7)
		mean, deviation := stat.MeanStdDev(across(posterior, func(d Draw) float64 {
			return d.Regimes[Low].Coefficients[i]
		}), nil)
		near(t, fmt.Sprint("mean of draws ", i), mean, params[i], 0.04*stderr[i])
		// statsmodels divides by 118 - 7 degrees of freedom, the posterior by 118.
		near(t, fmt.Sprint("deviation of draws ", i), deviation, stderr[i]*math.Sqrt(111.0/118), 0.03*stderr[i])
	}
	for i := range 3 {
		for j := range 3 {
			got := stat.Mean(across(posterior, func(d Draw) float64 { return covariance(d.Regimes[Low], 3, i, j) }), nil)
			near(t, fmt.Sprint("covariance ", i, j), got, sigma[i][j], 0.012*math.Sqrt(sigma[i][i]*sigma[j][j]))
		}
	}
}

func TestThresholdKeepsThePriorShareInTheHighRegime(t *testing.T) {
	p := quick(t)
	data := world(4, 300)
	model, _ := fit(t, data, p)
	for country, block := range model {
		stress := data.find(Country(country), Stress)
		for _, split := range block.Splits {
			var high, all float64
			for month := block.First + p.Estimation.MaxDelay; month <= block.Last; month++ {
				high, all = high+float64(regimeOf(stress.at(month-split.Delay), split.Threshold)), all+1
			}
			near(t, fmt.Sprintf("share above %+v", split), high/all, 0.12, 0.04)
		}
	}
}

func TestStabilityAgreesWithEigenvalues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := Shape{Own: rapid.IntRange(1, 6).Draw(t, "variables"), Lags: rapid.IntRange(1, 3).Draw(t, "lags")}
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		size, k := shape.ownWidth(), shape.regressors()
		coefficients, companion := make([]float64, shape.Own*k), mat.NewDense(size, size, nil)
		for i := range size - shape.Own {
			companion.Set(i, i+shape.Own, 1)
		}
		for i := range shape.Own {
			for j := range size {
				coefficients[i*k+j] = 0.85 * random.NormFloat64() / math.Sqrt(float64(size))
				companion.Set(size-shape.Own+i, j, coefficients[i*k+j])
			}
		}
		var eigen mat.Eigen
		eigen.Factorize(companion, mat.EigenNone)
		radius := 0.0
		for _, root := range eigen.Values(nil) {
			radius = max(radius, cmplx.Abs(root))
		}
		if got := newStability(shape).holds(coefficients); got != (radius < 1) && math.Abs(radius-1) > 1e-3 {
			t.Fatalf("stable = %v with a largest root of %g", got, radius)
		}
	})
}

func TestExplosiveDataTightensThePriorAndKeepsOnlyStableDraws(t *testing.T) {
	data := world(5, 200).only(Stress, Spread)
	for i := range data.series(US, Spread).Values {
		data.series(US, Spread).Values[i] += 0.002 * math.Pow(1.025, float64(i))
	}
	p := quick(t)
	p.Estimation.AnchorTightness = 0
	model, _ := fit(t, data, p)
	if model[US].Diagnostics.Tightenings == 0 {
		t.Errorf("diagnostics %+v do not show a tightened prior", model[US].Diagnostics)
	}
	for _, draw := range model[US].Draws {
		for _, regime := range draw.Regimes {
			if !newStability(model[US].Shape).holds(regime.Coefficients) {
				t.Fatal("an explosive draw was kept")
			}
		}
	}
}

// An AR(1) chain with coefficient ρ has an effective size of N(1-ρ)/(1+ρ).
func TestMixingMatchesTheClosedForm(t *testing.T) {
	const chains, length, rho = 4, 10_000, 0.6
	random := rand.New(rand.NewPCG(1, 1))
	trace := make([]float64, chains*length)
	for i := 1; i < len(trace); i++ {
		trace[i] = rho*trace[i-1] + random.NormFloat64()
	}
	rHat, ess := mixing(trace, chains)
	near(t, "R-hat", rHat, 1, 0.002)
	near(t, "ESS", ess, chains*length*(1-rho)/(1+rho), 700)

	// Two of eight half-chains shifted by 2 have a variance of 6/7 between them.
	for i := range length {
		trace[i] += 2
	}
	rHat, _ = mixing(trace, chains)
	near(t, "R-hat with a stray chain", rHat, math.Sqrt(1+6.0/7*(1-rho*rho)), 0.02)
}

func TestHighProbabilityUsesTheDelayedIndex(t *testing.T) {
	p := Posterior{Splits: []SplitVisits{{Split{0.3, 1}, 3}, {Split{0.3, 2}, 1}}}
	stress := Series{First: 10, Values: []float64{0.1, 0.5, 0.1}}
	for month, want := range map[int]float64{11: 0, 12: 0.75, 13: 0.25, 20: 0} {
		near(t, fmt.Sprint("month ", month), p.HighProbability(stress, month), want, 0)
	}
}

func TestAnchorsPullTheRegimesTogetherAndLeaveTheSplit(t *testing.T) {
	p, data := quick(t), world(3, 600).only(Stress, Output)
	gap := func(anchor float64) (float64, []SplitVisits) {
		p.Estimation.AnchorTightness = anchor
		model, _ := fit(t, data, p)
		onStress := model[US].Shape.regressors() + model[US].Shape.Own
		return stat.Mean(across(model[US], func(d Draw) float64 {
			return d.Regimes[Low].Coefficients[onStress] - d.Regimes[High].Coefficients[onStress]
		}), nil), model[US].Splits
	}
	free, freeSplits := gap(0)
	held, heldSplits := gap(0.01)
	if free < 0.005 || math.Abs(held) > 0.05*free || !slices.Equal(freeSplits, heldSplits) {
		t.Errorf("the regimes differ by %g at %v when free, and by %g at %v when held",
			free, freeSplits, held, heldSplits)
	}
}
