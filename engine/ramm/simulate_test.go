package ramm

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/scenario"
)

// checkFilled fails unless every field of every month is plausible.
func checkFilled(t *testing.T, path scenario.Path) {
	t.Helper()
	if len(path) != Horizon+1 {
		t.Fatalf("the path has %d months", len(path))
	}
	for h, month := range path {
		for _, e := range []scenario.Economy{month.US, month.CA} {
			for _, index := range []float64{
				e.Output,
				e.Prices,
				e.HousePrices,
				e.Equity,
				e.HouseholdCredit,
				e.BusinessCredit,
			} {
				if !(index > 0.3 && index < 3) || h == 0 && index != 1 {
					t.Fatalf("month %d has an index of %g: %+v", h, index, e)
				}
			}
			if !(e.Unemployment > 0 && e.Spread > 0 && e.ShortRate >= 0 &&
				e.LongRate >= 0 && e.Stress >= 0 && e.Stress <= 1) {
				t.Fatalf("month %d: %+v", h, e)
			}
		}
	}
}

// known returns a Canadian block whose stress is white noise about 0.5, and whose
// growth is 0.2% a month in the low regime and -1% in the high one. Their shocks
// have standard deviations of 0.05 and 0.005, and a correlation of -0.6.
func known(threshold float64) (Model, Data) {
	regime := func(growth float64) Dynamics {
		return Dynamics{[]float64{0, 0, 0.5, 0, 0, growth}, []float64{0.05, 0, -0.003, 0.004}}
	}
	block := &Posterior{
		Shape: Shape{Own: 2, Lags: 1}, Variables: []Variable{Stress, Output}, Bands: make([]Band, 2), MeanStress: 0.5,
		Draws: []Draw{{Split{threshold, 1}, []Dynamics{regime(0.002), regime(-0.01)}}},
	}
	data := Data{Month: firstMonth + 39}
	data.Series[CA] = []Series{
		{Stress, "stress", firstMonth, slices.Repeat([]float64{0.5}, 40)},
		{Output, "gdp", firstMonth, slices.Repeat([]float64{100}, 40)},
	}
	return Model{CA: block}, data
}

func manyPaths(t *testing.T) Params {
	p := defaults(t)
	p.Simulation.Paths = 10_000
	return p
}

func TestFanAndTailMatchTheNormalClosedForm(t *testing.T) {
	model, data := known(1)
	s := simulate(t, model, data, manyPaths(t))
	year, deviation := s.Fans[2], 0.005*math.Sqrt(12)
	near(t, "median growth", year.GDPGrowth.P50, math.Expm1(0.024), 1e-4)
	near(t, "GDP at risk", year.GDPGrowth.P05, math.Expm1(0.024-1.645*deviation), 1e-3)
	near(t, "stress p95", year.Stress.P95, 0.5+1.645*0.05, 3e-3)

	// The mean level over 36 months is normal, and its worst 5% lies 2.063 deviations below its mean.
	var mean, variance float64
	for h := 1; h <= Horizon; h++ {
		mean += math.Log(s.Adverse[h].CA.Output/s.Baseline[h].CA.Output) / Horizon
		variance += math.Pow(0.005*float64(h)/Horizon, 2)
	}
	near(t, "adverse shortfall", mean, -2.063*math.Sqrt(variance), 1e-3)
}

func TestRegimesSwitchInsideTheSimulation(t *testing.T) {
	const above = 0.1587 // the chance of one standard deviation or more
	model, data := known(0.55)
	data.series(CA, Stress).Values[39] = 0.9
	s := simulate(t, model, data, manyPaths(t))
	growth := func(h int) float64 { return math.Log(s.Baseline[h].CA.Output / s.Baseline[h-1].CA.Output) }
	near(t, "growth after today's high index", growth(1), -0.01, 1e-8)
	near(t, "later growth", growth(10), 0.002-0.012*above, 1e-4)
	near(t, "probability of high stress", s.Fans[3].HighStress[CA], above, 0.01)
}

func TestRaggedEdgeIsDrawnGivenWhatIsObserved(t *testing.T) {
	model, data := known(1)
	data.series(CA, Output).dropLast(2)
	data.series(CA, Stress).Values[39] = 0.7
	// Year-on-year growth three months ahead spans two unpublished months and three
	// future ones. Today's four-deviation stress takes 4 × 0.003 off this month's.
	fan := simulate(t, model, data, manyPaths(t)).Fans[0].GDPGrowth
	mean, deviation := 5*0.002-0.012, math.Sqrt(2*0.004*0.004+3*0.005*0.005)
	near(t, "median", fan.P50, math.Expm1(mean), 1e-4)
	near(t, "p05", fan.P05, math.Expm1(mean-1.645*deviation), 5e-4)
}

func TestJudgementHoldsAndMovesCorrelatedVariables(t *testing.T) {
	model, data := known(1)
	p := quick(t)
	p.Simulation.Judgements = []Judgement{
		{CA, Output, 1, []float64{math.Exp(-0.008)}},
		{CA, HousePrices, 2, []float64{0.9, 0.8}},
	}
	s := simulate(t, model, data, p)
	near(t, "judged GDP", s.Adverse[1].CA.Output, math.Exp(-0.008), 1e-12)
	near(t, "stress given a two-deviation fall", s.Baseline[1].CA.Stress, 0.5+2*0.6*0.05, 1e-6)
	near(t, "judged satellite", s.Adverse[3].CA.HousePrices, 0.8, 1e-12)
}

func TestUSDrivesCanadaAndNeverTheReverse(t *testing.T) {
	p, data := quick(t), world(2, 400)
	model, _ := fit(t, data, p)
	base := simulate(t, model, data, p).Baseline

	p.Simulation.Judgements = []Judgement{{CA, Stress, 1, slices.Repeat([]float64{0.9}, 12)}}
	for h, month := range simulate(t, model, data, p).Baseline {
		if month.US != base[h].US {
			t.Fatalf("Canadian stress moved the US in month %d", h)
		}
	}
	p.Simulation.Judgements[0].Country = US
	if got := simulate(t, model, data, p).Baseline[12].CA.Output; got > base[12].CA.Output-0.01 {
		t.Errorf("Canadian GDP is %g after a year of US stress, and %g without", got, base[12].CA.Output)
	}
}

func TestScenariosSurviveTransportAndIgnoreCoreCount(t *testing.T) {
	p, data := quick(t), world(2, 240)
	p.Simulation.Paths = 600
	data.series(CA, Output).dropLast(3)
	model, _ := fit(t, data, p)
	want := simulate(t, model, data, p)

	type job struct {
		Model Model
		Data  Data
	}
	var received job
	text, err := json.Marshal(job{model, data.Recent()})
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &received); err != nil {
		t.Fatal(err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(simulate(t, received.Model, received.Data, p), want) {
		t.Error("scenarios differ")
	}
}

func TestRatesRespectTheZeroBound(t *testing.T) {
	p, data := quick(t), world(2, 240)
	rate := data.series(CA, ShortRate)
	for i := range 60 {
		rate.Values[180+i] = max(0, rate.Values[179]-0.002*float64(i))
	}
	model, _ := fit(t, data, p)
	for _, path := range simulate(t, model, data, p).Tail {
		checkFilled(t, path)
	}
}

// lockdown cuts output by 11% and lifts unemployment by 8 points in month at; both then recover.
func lockdown(data Data, at int) {
	for _, country := range []Country{US, CA} {
		for i := at; i <= data.Month-firstMonth; i++ {
			left := math.Pow(0.6, float64(i-at))
			data.series(country, Output).Values[i] *= 1 - 0.11*left
			data.series(country, Unemployment).Values[i] += 0.08 * left
		}
	}
}

func TestLockdownMonthsBarelyMoveTheEstimates(t *testing.T) {
	p, data := defaults(t), world(6, 400)
	shock := func() (threshold float64, size [2]float64) {
		model, _ := fit(t, data, p)
		for r := range size {
			size[r] = math.Sqrt(stat.Mean(across(model[CA], func(d Draw) float64 {
				return covariance(d.Regimes[r], 10, 2, 2)
			}), nil))
		}
		return model[CA].Threshold.P50, size
	}
	threshold, size := shock()
	lockdown(data, 380)
	gotThreshold, gotSize := shock()
	near(t, "threshold", gotThreshold, threshold, 0.01)
	for r := range size {
		near(t, fmt.Sprint("GDP shock in regime ", r), gotSize[r], size[r], 0.15*size[r])
	}
}

func TestLockdownAtTheEdgeIsNotExtrapolated(t *testing.T) {
	p, data := quick(t), world(6, 400)
	data.series(CA, Output).dropLast(1)
	model, _ := fit(t, data, p)
	base := simulate(t, model, data, p)
	data = world(6, 400)
	lockdown(data, 398)
	data.series(CA, Output).dropLast(1)
	s := simulate(t, model, data, p)
	near(t, "year-on-year growth, which keeps the fall", s.Fans[0].GDPGrowth.P50, base.Fans[0].GDPGrowth.P50-0.11, 0.03)
	near(t, "GDP a year on", s.Baseline[12].CA.Output, base.Baseline[12].CA.Output, 0.03)
	if !strings.Contains(strings.Join(s.Outliers, "\n"), "ca.output moved -1") {
		t.Errorf("outliers %q do not name Canadian GDP", s.Outliers)
	}
}

func TestAnOutlierWidensTheFanUntilItFades(t *testing.T) {
	p := manyPaths(t)
	width := func(monthsAgo int) float64 {
		model, data := known(1)
		model[CA].Bands[1] = Band{Width: 0.03}
		output := data.series(CA, Output).Values
		for i := len(output) - 1 - monthsAgo; i < len(output); i++ {
			output[i] *= math.Exp(-0.13)
		}
		fan := simulate(t, model, data, p).Fans[2].GDPGrowth
		return math.Log1p(fan.P95) - math.Log1p(fan.P05)
	}
	// The year ahead takes twelve ordinary shocks, and twelve months of the doubt about the excess of 0.1.
	for _, monthsAgo := range []int{0, 2, 20} {
		fade := p.Simulation.OutlierDecay * p.Simulation.OutlierDecay
		share := math.Pow(fade, float64(monthsAgo)) * (1 - math.Pow(fade, 12))
		deviation := 0.1 * p.Simulation.OutlierDoubt
		doubt := share * deviation * deviation
		want := 2 * 1.645 * math.Sqrt(12*0.005*0.005+doubt)
		near(t, fmt.Sprint("the band's width ", monthsAgo, " months on"), width(monthsAgo), want, 0.04*want)
	}
}

func TestAJumpInUnemploymentWidensUnpublishedGDP(t *testing.T) {
	p, data := quick(t), world(6, 400)
	data.series(CA, Output).dropLast(2)
	model, _ := fit(t, data, p)
	before := simulate(t, model, data, p).Fans[0].GDPGrowth
	data.series(CA, Unemployment).Values[399] += 0.06
	if after := simulate(t, model, data, p).Fans[0].GDPGrowth; after.P05 > before.P05-0.07 {
		t.Errorf("growth is %+v after unemployment jumps by six points, and %+v without", after, before)
	}
}

func TestResponsesMatchTheClosedForm(t *testing.T) {
	model, _ := known(0.55)
	// Stress halves each month, and costs growth only in the high regime.
	for r, cost := range [...]float64{Low: 0, High: -0.02} {
		copy(model[CA].Draws[0].Regimes[r].Coefficients, []float64{0.5, 0, 0.25, cost})
	}
	responses, err := Respond(model, 0.1)
	if err != nil || len(responses) != 2*len(responseHorizons) {
		t.Fatal(responses, err)
	}
	for _, response := range responses {
		want := 0.1 * -0.003 / 0.05
		if response.Regime == High {
			want -= 0.02 * 0.1 * 2 * (1 - math.Pow(0.5, float64(response.Horizon)))
		}
		near(t, fmt.Sprintf("%+v", response), response.Effect.P50, want, 1e-12)
	}
}
