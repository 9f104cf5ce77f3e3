package validate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/events"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func quarterEnd(i int) events.Date { return events.MonthStart(12*2000+3*(i+1)) - 1 }

// waves is the sample behind the reference figures. The rival's rounding makes ties.
func waves() *sample {
	s := &sample{span: 4}
	for i := range 60 {
		at := float64(i)
		y := math.Sin(at/3) + 0.1*float64(i%7)
		s.add(quarterEnd(i), y+0.5*math.Cos(at/2)+0.1*float64(i%3), math.Round(10*(y+0.9*math.Sin(at/5+1)))/10, y)
	}
	return s
}

func judged(m measure, s *sample) Contest {
	var section Section
	section.contest("", "", m, s)
	return section.Contests[0]
}

// The figures are from scipy.stats (pearsonr, spearmanr, mannwhitneyu) and numpy.quantile.
func TestMeasuresMatchSciPy(t *testing.T) {
	s := waves()
	near(t, "correlation", judged(correlation, s).ModelScore, 0.8779073991657697, 1e-12)
	near(t, "rank correlation", judged(rankCorrelation, s).RivalScore, 0.7792380338771269, 1e-12)
	near(t, "area", judged(areaUnderROC, s).RivalScore, 0.8541666666666666, 1e-12)
	for i, want := range []float64{-0.7624847595974086, 0.32660834569740094, 1.3779080867542508} {
		near(t, "quantile", quantile(slices.Sorted(slices.Values(s.outcomes)), fanLevels[i]), want, 1e-12)
	}
}

// The p-value is from statsmodels: OLS of the loss difference on a constant, HAC
// with 6 lags, and t with 14 degrees of freedom.
func TestDieboldMarianoMatchesStatsmodels(t *testing.T) {
	s := waves()
	c := judged(absoluteError, s)
	near(t, "model's error", c.ModelScore, 0.32797487992436436, 1e-12)
	near(t, "rival's error", c.RivalScore, 0.5708531626522038, 1e-12)
	near(t, "p", *c.P, 0.003550150300129727, 1e-10)
	if c.Verdict != Better || c.Cases != 60 || c.Independent != 15 || c.RestsOn != "" {
		t.Errorf("%+v", c)
	}
	s.model, s.rival = s.rival, s.model
	if swapped := judged(absoluteError, s); swapped.Verdict != Worse || *swapped.P != *c.P {
		t.Errorf("with the sides swapped: %+v", swapped)
	}
}

// At the true quantile z of a standard normal, the expected loss is the density at z.
func TestQuantileLossAndCoverageOfANormal(t *testing.T) {
	const n = 20_000
	outcomes, truth := make([]float64, n), fan{}
	for i := range outcomes {
		outcomes[i] = distuv.UnitNormal.Quantile((float64(i) + 0.5) / n)
	}
	for i, level := range fanLevels {
		truth[i] = distuv.UnitNormal.Quantile(level)
		loss, _ := quantileLoss("", level).score(slices.Repeat(truth[i:i+1], n), outcomes)
		near(t, "loss", loss, distuv.UnitNormal.Prob(truth[i]), 1e-4)
	}
	var band Band
	for _, outcome := range outcomes {
		band.add(truth, outcome)
	}
	if near(t, "width", band.Width, 2*1.6448536, 1e-6); band.Below != n/20 || band.Above != n/20 {
		t.Errorf("%+v", band)
	}
}

// For normal pairs the error of a correlation is (1-ρ²)/√n, and that of an area of one half is √((m+n+1)/12mn).
func TestInfluenceGivesTheKnownStandardErrors(t *testing.T) {
	const n, rho = 40_000, 0.6
	random := rand.New(rand.NewPCG(1, 2))
	x, y, event := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
		y[i] = rho*x[i] + 0.8*random.NormFloat64()
		if i%5 == 0 {
			event[i] = 1
		}
	}
	_, influence := pearson(x, y)
	near(t, "ratio for a correlation", neweyWest(influence, 0)/((1-rho*rho)/math.Sqrt(n)), 1, 0.03)
	_, influence = concordance(x, event)
	near(t, "ratio for an area", neweyWest(influence, 0)/math.Sqrt((n+1)/(12*0.2*n*0.8*n)), 1, 0.03)
}

func TestEquallyGoodOverlappingForecastsRarelyDiffer(t *testing.T) {
	const trials, quarters, span = 600, 80, 5
	random, significant := rand.New(rand.NewPCG(3, 4)), 0
	for range trials {
		var news [2][quarters + span]float64
		for i := range news[0] {
			news[0][i], news[1][i] = random.NormFloat64(), random.NormFloat64()
		}
		s := &sample{span: span}
		for i := range quarters {
			s.add(quarterEnd(i), stat.Mean(news[0][i:i+span], nil), stat.Mean(news[1][i:i+span], nil), 0)
		}
		if *judged(absoluteError, s).P < significance {
			significant++
		}
	}
	near(t, "share of false findings", float64(significant)/trials, significance, 0.04)
}

func TestALeadFromOneCrisisSaysSo(t *testing.T) {
	s := &sample{span: 1}
	for i := range 60 {
		rival := 0.9
		if year := quarterEnd(i).Time().Year(); year == 2008 || year == 2009 {
			rival = 5
		}
		s.add(quarterEnd(i), 1, rival, 0)
	}
	if c := judged(absoluteError, s); c.Verdict != Ahead || c.RestsOn != "2008-09" {
		t.Errorf("%+v", c)
	}
	s.span = 9
	if c := judged(absoluteError, s); c.Verdict != TooFew || c.P != nil {
		t.Errorf("seven independent cases were tested: %+v", c)
	}
}

func TestAnySampleGivesFiniteScoresOrALack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, value := &sample{span: rapid.IntRange(1, 3).Draw(t, "span")}, rapid.SampledFrom([]float64{-1, 0, 0, 0.1, 7})
		for i := range rapid.IntRange(1, 30).Draw(t, "cases") {
			s.add(quarterEnd(i), value.Draw(t, "model"), value.Draw(t, "rival"), value.Draw(t, "outcome"))
		}
		var section Section
		for _, m := range []measure{correlation, rankCorrelation, areaUnderROC, absoluteError} {
			section.contest("", "", m, s)
		}
		for _, c := range section.Contests {
			if math.IsNaN(c.ModelScore+c.RivalScore) || c.P != nil && !(*c.P >= 0 && *c.P <= 1) {
				t.Fatalf("%+v", c)
			}
		}
		if len(section.Contests)+len(section.Lacks) != 4 {
			t.Fatalf("%+v", section)
		}
	})
}
