package fsi

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/schemas"
)

func defaults(tb testing.TB) *Params {
	var p Params
	if err := schemas.Defaults("fsi", &p); err != nil {
		tb.Fatal(err)
	}
	return &p
}

// pairs returns segments of two indicators each.
func pairs(weights ...float64) []Segment {
	segments := make([]Segment, len(weights))
	for i, weight := range weights {
		segments[i] = Segment{Weight: weight, Indicators: make([]Indicator, 2)}
	}
	return segments
}

// The expected values come from pandas 1.5.3 (expanding().rank(pct=True)) and NumPy,
// on the same inputs, which are full of ties.
func TestIndexMatchesPandas(t *testing.T) {
	p := defaults(t)
	p.WarmupDays = 1
	want := map[int][2]float64{
		1:   {0.44077568134171907, 0.03957023060796645},
		50:  {0.0061741879450566105, 0.0031957229292022306},
		300: {0.3746129721964694, 0.05272147097183444},
		599: {0.034293433981182, 0.007907582678353314},
	}
	index, raw := New(p, pairs(1, 2, 3)), make([]float64, 6)
	for day := range 600 {
		for k := range raw {
			raw[k] = math.RoundToEven(10*(math.Sin(0.37*float64(day*(k+1)))+math.Sin(0.05*float64(day)))) / 10
		}
		reading := index.Commit(raw)
		got := []float64{reading.Value, reading.Contributions[0]}
		if expected, ok := want[day]; ok && !floats.EqualApprox(got, expected[:], 1e-12) {
			t.Errorf("day %d: index and first contribution are %v, want %v", day, got, expected)
		}
	}
}

func TestRankMatchesCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		distinct := rapid.IntRange(1, 2000).Draw(t, "distinct")
		var p past
		var all []float64
		for range 1200 {
			x, want := float64(random.IntN(distinct)), 1.0
			for _, old := range all {
				if old < x {
					want++
				} else if old == x {
					want += 0.5
				}
			}
			if got := p.rank(x); got != want/float64(len(all)+1) {
				t.Fatalf("rank of %g among %d is %g, want %g", x, len(all), got, want/float64(len(all)+1))
			}
			p.insert(x)
			all = append(all, x)
		}
		slices.Sort(all)
		for i, want := range all {
			if got := p.at(i); got != want {
				t.Fatalf("value %d in order is %g, want %g", i, got, want)
			}
		}
	})
}

func TestContributionsSumToAnIndexInRangeWhateverIsAbsent(t *testing.T) {
	p := defaults(t)
	p.WarmupDays = 5
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		absent := rapid.Float64Range(0, 0.8).Draw(t, "absent")
		index, raw := New(p, pairs(1, 1, 2, 3, 1)), make([]float64, 10)
		for range 200 {
			common := random.NormFloat64()
			for k := range raw {
				raw[k] = common*float64(k%3-1) + random.NormFloat64()
				if random.Float64() < absent {
					raw[k] = Absent()
				}
			}
			peeked := index.Peek(raw).Value
			r, present := index.Commit(raw), 0
			for _, is := range r.Present {
				if is {
					present++
				}
			}
			if peeked != r.Value || !(r.Value >= 0 && r.Value <= 1) ||
				math.Abs(floats.Sum(r.Contributions)-r.Value) > 1e-12 || r.Valid != (present >= 3) {
				t.Fatalf("peeked %g, then %+v", peeked, r)
			}
		}
	})
}

func TestSegmentsAtRecordHighsTogetherGiveOne(t *testing.T) {
	index := New(defaults(t), pairs(1, 1, 1))
	var r Reading
	for day := range 1000 {
		x := float64(day)
		r = index.Commit([]float64{x, x, x, x, x, x})
	}
	if math.Abs(r.Value-1) > 1e-6 {
		t.Errorf("the index is %g", r.Value)
	}
}

func TestTransforms(t *testing.T) {
	p := &Params{VolatilityDays: 2, WindowDays: 20, SwingDays: 20}
	days, values := []int32{0, 10, 20, 30}, []float64{500, 100, 50, 80}
	for transform, want := range map[Transform]float64{
		Level: 80, Volatility: 40, ReturnVolatility: (math.Ln2 + math.Log(1.6)) / 2,
		Drawdown: 0.2, Rise: 30, Swing: -math.Log(0.8),
	} {
		if got := Measure(p, transform, days, values); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s is %g, want %g", transform, got, want)
		}
	}
	for _, transform := range []Transform{Volatility, Swing} {
		if got := Measure(p, transform, days[:2], values[:2]); !math.IsNaN(got) {
			t.Errorf("%s of a short series is %g", transform, got)
		}
	}
}

// BenchmarkBaselineIndex is the index over 10,000 days of seven segments, from drawing the inputs on.
func BenchmarkBaselineIndex(b *testing.B) {
	p := defaults(b)
	p.WarmupDays = 0
	for b.Loop() {
		random, index, raw := rand.New(rand.NewPCG(1, 0)), New(p, pairs(1, 1, 1, 1, 1, 1, 1)), make([]float64, 14)
		for range 10_000 {
			for k := range raw {
				raw[k] = random.NormFloat64()
			}
			index.Commit(raw)
		}
	}
}
