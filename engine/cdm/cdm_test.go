package cdm

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

// world simulates two sectors whose ratios share most of their shocks:
//
//	log loans:  long run 2·log prices, adjustment -0.2
//	log ratio:  long run log 0.02 + 0.8·log(unemployment/0.06), the given adjustment, 0.3 on its own lag, 0.5 on impact
func world(seed uint64, quarters int, adjustment float64) Data {
	random := rand.New(rand.NewPCG(seed, 1))
	data := Data{{Name: "ca.unemployment"}, {Name: "ca.prices"}, {Name: "loans"}, {Name: "farms"}, {Name: "mines"}}
	var jobs, prices, loans float64
	var ratio, change [2]float64
	for range quarters {
		move, common := 0.04*random.NormFloat64()-0.03*jobs, 0.02*random.NormFloat64()
		for i := range ratio {
			change[i] = adjustment*(ratio[i]-0.8*jobs) + 0.3*change[i] + 0.5*move + common + 0.007*random.NormFloat64()
			ratio[i] += change[i]
		}
		loans += -0.2*(loans-2*prices) + 0.002*random.NormFloat64()
		jobs, prices = jobs+move, prices+0.002+0.003*random.NormFloat64()
		for i, value := range [...]float64{
			0.06 * math.Exp(jobs),
			math.Exp(prices),
			math.Exp(loans),
			0.02 * math.Exp(ratio[0]),
			0.02 * math.Exp(ratio[1]),
		} {
			data[i].First, data[i].Values = 8000, append(data[i].Values, value)
		}
	}
	return data
}

func sector(name string) Sector {
	return Sector{
		Name:        name,
		Ratio:       name,
		Loans:       "loans",
		Drivers:     []Driver{"ca.unemployment"},
		LoanDrivers: []Driver{"ca.prices"},
	}
}

func params(tb testing.TB) (p Params) {
	tb.Helper()
	if err := schemas.Defaults("cdm", &p); err != nil {
		tb.Fatal(err)
	}
	p.Sectors = []Sector{sector("farms"), sector("mines")}
	return p
}

// failer is a test, a benchmark or a property check.
type failer interface{ Fatal(...any) }

func estimate(t failer, p Params, data Data) *Model {
	m, err := Estimate(p, data, 1)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// forecast starts as the data end, with unemployment stepping to a multiple of its last value.
func forecast(t failer, m *Model, data Data, multiple float64) *Forecast {
	last := len(data[0].Values) - 1
	today := Today{Month: float64(3 * data[0].End())}
	today.Levels.CA.Prices = data[1].Values[last]
	path := scenario.Steady(scenario.Month{CA: scenario.Economy{Unemployment: multiple * data[0].Values[last]}}, 36)
	f, err := m.Project(today, path)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestRecoversKnownCoefficients(t *testing.T) {
	p := params(t)
	p.LeadsAndLags = 8
	m := estimate(t, p, world(1, 3000, -0.25))
	if len(m.Problems) > 0 {
		t.Fatal(m.Problems)
	}
	for _, s := range m.Sectors {
		got := []float64{
			s.Total.LongRun[0],
			s.Total.Adjustment,
			s.Bad.LongRun[1],
			s.Bad.Adjustment,
			s.Bad.Own[0],
			s.Bad.Own[1],
			s.Bad.ShortRun[1][0],
		}
		if want := []float64{2, -0.2, 0.8, -0.25, 0.3, 0, 0.5}; floats.Distance(got, want, math.Inf(1)) > 0.04 ||
			s.Bad.Restrained {
			t.Errorf("%s: got %.3f, want %v", s.Name, got, want)
		}
	}
}

func TestALastingShockReachesTheLongRun(t *testing.T) {
	data := world(2, 1000, -0.25)
	m := estimate(t, params(t), data)
	got := forecast(t, m, data, 1.2).Sectors[0].Point[Horizon] / forecast(t, m, data, 1).Sectors[0].Point[Horizon]
	if want := math.Pow(1.2, 0.8); math.Abs(got/want-1) > 0.02 {
		t.Errorf("the ratio rises by a factor of %g, want %g", got, want)
	}
}

// The bootstrap stores deviations only. They must equal what a full simulation with the same shocks gives.
func TestDeviationsEqualAFullSimulation(t *testing.T) {
	p := params(t)
	p.DriverLags, p.Proportional = 1, false
	s := estimate(t, p, world(3, 120, -0.25)).Sectors[0]
	rapid.Check(t, func(t *rapid.T) {
		shocks := rapid.SliceOfN(rapid.Float64Range(-0.1, 0.1), 2*Horizon, 2*Horizon).Draw(t, "shocks")
		const past = 4
		simulate := func(scale float64) []float64 {
			total, bad, driver := make([]float64, past+Horizon), make([]float64, past+Horizon), make([]float64, past+Horizon)
			for q := past; q < len(bad); q++ {
				s.Total.extend(total[:q+1], [][]float64{driver}, q, math.Inf(1), nil)
				total[q] += scale * shocks[q-past]
				s.Bad.extend(bad[:q+1], [][]float64{total, driver}, q, math.Inf(1), nil)
				bad[q] += scale * shocks[Horizon+q-past]
			}
			return bad[past-1:]
		}
		want := simulate(1)
		floats.Sub(want, simulate(0))
		total, bad := slices.Concat([]float64{0}, shocks[:Horizon]), slices.Concat([]float64{0}, shocks[Horizon:])
		s.Total.respond(total, nil)
		s.Bad.respond(bad, total)
		if !floats.EqualApprox(bad, want, 1e-10) {
			t.Fatalf("got %v, want %v", bad, want)
		}
	})
}

func TestDrawsKeepTheirMeanAndCorrelation(t *testing.T) {
	p, data := params(t), world(4, 200, -0.25)
	f := forecast(t, estimate(t, p, data), data, 1.1)
	var farms, mines []float64
	relative := make([]float64, Horizon+1)
	for draw := range p.Draws {
		f.RelativeTo(relative, draw, "farms")
		farms = append(farms, relative[6])
		f.RelativeTo(relative, draw, "mines")
		mines = append(mines, relative[6])
	}
	if mean, correlation := stat.Mean(farms, nil), stat.Correlation(farms, mines, nil); math.Abs(mean-1) > 1e-9 ||
		correlation < 0.8 {
		t.Errorf("mean %g, correlation %g; the shocks' is 0.89", mean, correlation)
	}
	f.RelativeTo(relative, 1e6, "ships")
	if floats.Sum(relative) != Horizon+1 {
		t.Errorf("an unknown sector gives %v", relative)
	}
	s := f.Sector("farms")
	if low, high := f.Band(s, 6, 0.05); !(low < s.Ratio[6] && s.Ratio[6] < high) {
		t.Error("the band does not hold the mean")
	}
}

func TestJudgementSelectsWholePaths(t *testing.T) {
	p, data := params(t), world(5, 200, -0.25)
	judged := func(filters ...Filter) *Forecast {
		p.Judgement = filters
		return forecast(t, estimate(t, p, data), data, 1.1)
	}
	free, tail := judged(), judged(Filter{Sector: "farms", Percentile: 0.95})
	// Paths that share a block can tie at their peak.
	if n := len(tail.Kept); n < p.Draws/20 || n > p.Draws/15 ||
		tail.Sector("mines").Ratio[8] <= free.Sector("mines").Ratio[8] {
		t.Errorf("%d paths kept; want about 5%%, and the other sector worse on them", len(tail.Kept))
	}
	_, floor := free.Band(free.Sector("farms"), 8, 0.1)
	floored := judged(Filter{Sector: "farms", Floor: floor})
	for _, draw := range floored.Kept {
		if !slices.ContainsFunc(indices(Horizon+1),
			func(q int) bool { return floored.Sectors[0].draw(draw).ratio(q) >= floor }) {
			t.Fatalf("draw %d never reaches the floor", draw)
		}
	}
	if none := judged(Filter{Sector: "farms", Floor: 0.9}); len(none.Kept) != p.Draws || len(none.Problems) != 1 {
		t.Errorf("an unreachable floor keeps %d paths with problems %v", len(none.Kept), none.Problems)
	}
}

func TestOneBadSectorLeavesTheOthers(t *testing.T) {
	data := world(6, 100, -0.25)
	want := forecast(t, estimate(t, params(t), data), data, 1).Sectors[0].Ratio
	good := data[3].Values
	for message, c := range map[string]struct {
		values []float64
		driver Driver
	}{
		"ships is flat":             {slices.Repeat([]float64{0.02}, 100), ""},
		"ships is too short: it":    {good[:10], ""},
		"ships is too short: after": {good[:33], ""},
		"ships is 0 in 2010Q1":      {slices.Concat(good[:40], []float64{0}, good[41:]), ""},
		"ships is above 100%":       {floats.ScaleTo(make([]float64, 100), 100, good), ""},
		"unemployment is collinear": {good, "ca.unemployment"},
		"us.equity is missing":      {good, "us.equity"},
	} {
		p, ships := params(t), sector("ships")
		if c.driver != "" {
			ships.Drivers = append(ships.Drivers, c.driver)
		}
		p.Sectors = slices.Insert(p.Sectors, 0, ships)
		m := estimate(t, p, append(slices.Clone(data), Series{"ships", 8000, c.values}))
		if len(m.Problems) != 1 || m.Problems[0].Sector != "ships" ||
			!strings.Contains(m.Problems[0].Err.Error(), message) {
			t.Errorf("got %v, want %q", m.Problems, message)
		} else if got := forecast(t, m, data, 1).Sectors[0].Ratio; !slices.Equal(got, want) {
			t.Errorf("%s: the other sectors changed", message)
		}
	}
}

func TestALockdownNeitherBiasesNorBlowsUp(t *testing.T) {
	data := world(7, 140, -0.25)
	clean := estimate(t, params(t), data).Sectors[0].Bad
	// Unemployment leaps and falls back, and delinquency takes no notice.
	for q, multiple := range []float64{3.5, 2.3, 1.7, 1.3} {
		data[0].Values[120+q] *= multiple
	}
	after := estimate(t, params(t), data).Sectors[0].Bad
	if math.Abs(after.LongRun[1]-clean.LongRun[1]) > 0.05 || math.Abs(after.ShortRun[1][0]-clean.ShortRun[1][0]) > 0.05 {
		t.Errorf("the estimates moved from %+v to %+v", clean, after)
	}
	for i := range data {
		data[i].Values = data[i].Values[:121]
	}
	if s := forecast(t, estimate(t, params(t), data), data, 0.6).Sectors[0]; !s.Held ||
		slices.Max(s.Ratio) > 2.5*s.Ratio[0] {
		t.Errorf("from inside the lockdown: held %v, ratios %.3f", s.Held, s.Ratio)
	}
}

func TestEstimatesAreAlwaysStable(t *testing.T) {
	p := params(t)
	p.Draws = 20
	restrained := false
	rapid.Check(t, func(t *rapid.T) {
		data := world(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(40, 60).Draw(t, "quarters"),
			rapid.Float64Range(-0.1, 0.02).Draw(t, "adjustment"))
		m := estimate(t, p, data)
		if len(m.Sectors) == 0 {
			t.Skip("the ratios passed 100%")
		}
		for i, s := range forecast(t, m, data, 1.5).Sectors {
			fit := m.Sectors[i]
			restrained = restrained || fit.Bad.Restrained
			if !fit.Bad.stable() || !fit.Total.stable() || !(slices.Min(s.Ratio) > 0 && slices.Max(s.Ratio) <= 1+1e-9) {
				t.Fatalf("%+v gives %v", fit.Bad, s.Ratio)
			}
		}
	})
	if !restrained {
		t.Error("no estimate needed restraint")
	}
}

func BenchmarkProject(b *testing.B) {
	data := world(1, 100, -0.25)
	m := estimate(b, params(b), data)
	for b.Loop() {
		forecast(b, m, data, 1.2)
	}
}
