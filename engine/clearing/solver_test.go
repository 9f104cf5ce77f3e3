package clearing_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/services/testenv"
)

// The bundled payments come from SciPy's mixed-integer solver, and the shared ones from the neva package.
func TestCalculateMatchesReference(t *testing.T) {
	testenv.ReferenceCases(t, "clearing", func(t *testing.T, in clearing.Input, want clearing.Output) {
		got, err := clearing.Calculate(in)
		if err != nil || !floats.EqualApprox(got.Payments, want.Payments, 1e-6) {
			t.Errorf("got %v, %v; want %v", got.Payments, err, want.Payments)
		}
	})
}

func TestRings(t *testing.T) {
	ring := [][]float64{{0, 100, 0}, {0, 0, 100}, {100, 0, 0}}
	for name, c := range map[string]struct{ debt, want []float64 }{
		"any equal payments clear, and the greatest is chosen": {[]float64{0, 0, 0}, []float64{100, 100, 100}},
		"a tiny senior debt drains the ring":                   {[]float64{1e-7, 0, 0}, []float64{0, 0, 0}},
	} {
		got, err := clearing.Calculate(clearing.Input{
			ExternalAssets:      make([]float64, 3),
			ExternalLiabilities: c.debt,
			Owed:                ring,
		})
		if err != nil || !floats.EqualApprox(got.Payments, c.want, 1e-9) {
			t.Errorf("%s: got %v, %v", name, got.Payments, err)
		}
	}
}

// plainIteration applies the defining equation from full payment until nothing moves.
func plainIteration(owed [][]float64, net, cost []float64) []float64 {
	pay := make([]float64, len(owed))
	for i := range pay {
		pay[i] = floats.Sum(owed[i])
	}
	for {
		next := make([]float64, len(pay))
		for i := range pay {
			value, due := net[i], floats.Sum(owed[i])
			for j := range pay {
				if owed[j][i] > 0 {
					value += pay[j] * owed[j][i] / floats.Sum(owed[j])
				}
			}
			if value < due {
				value -= cost[i]
			}
			next[i] = min(due, max(0, value))
		}
		if floats.Distance(next, pay, math.Inf(1)) < 1e-13 {
			return next
		}
		pay = next
	}
}

func randomDebts(random *rand.Rand, banks int, density float64) [][]float64 {
	owed := make([][]float64, banks)
	for i := range owed {
		owed[i] = make([]float64, banks)
		for j := range owed[i] {
			if i != j && random.Float64() < density {
				owed[i][j] = random.Float64()
			}
		}
	}
	return owed
}

func TestSolverAgreesWithPlainIteration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		banks := rapid.IntRange(1, 30).Draw(t, "banks")
		owed := randomDebts(random, banks, random.Float64())
		network, err := clearing.NewNetwork(owed)
		if err != nil {
			t.Fatal(err)
		}
		solver := network.NewSolver()
		for _, scale := range []float64{1, 0.01, 0.3} {
			net, cost, costly := make([]float64, banks), make([]float64, banks), float64(random.IntN(2))
			for i := range net {
				net[i] = network.Due(i) - network.Claims(i) + scale*random.NormFloat64()
				cost[i] = costly * scale * random.Float64()
			}
			if status := solver.Clear(net, cost); status != solve.Converged {
				t.Fatal(status)
			}
			unpaid, lost := 0.0, 0.0
			for i, want := range plainIteration(owed, net, cost) {
				if math.Abs(solver.Payment(i)-want) > 1e-8 {
					t.Fatalf("bank %d pays %v, want %v", i, solver.Payment(i), want)
				}
				unpaid += network.Due(i) - want
				lost += solver.Loss(i)
			}
			if math.Abs(unpaid-lost) > 1e-7 {
				t.Fatalf("%v goes unpaid but %v is lost", unpaid, lost)
			}
		}
	})
}

// So many banks fail that elimination hands over to sweeps.
func TestALargeCascadeAgreesWithPlainIteration(t *testing.T) {
	const banks = 120
	random := rand.New(rand.NewPCG(1, 1))
	owed := randomDebts(random, banks, 0.3)
	network, err := clearing.NewNetwork(owed)
	if err != nil {
		t.Fatal(err)
	}
	net, got := make([]float64, banks), make([]float64, banks)
	for i := range net {
		net[i] = network.Due(i) - network.Claims(i) + 0.1 + random.NormFloat64()
	}
	solver := network.NewSolver()
	status := solver.Clear(net, nil)
	defaults := solver.PaymentsTo(got)
	want := plainIteration(owed, net, make([]float64, banks))
	if status != solve.Converged || defaults <= 64 || !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("%s with %d defaults: got %v, want %v", status, defaults, got, want)
	}
}

func TestCalculateNamesBadInput(t *testing.T) {
	two := []float64{1, 1}
	for want, in := range map[string]clearing.Input{
		"owed is empty":     {},
		"owed[1] has 1":     {ExternalAssets: two, ExternalLiabilities: two, Owed: [][]float64{{0, 1}, {1}}},
		"owed[0][1] is -1":  {ExternalAssets: two, ExternalLiabilities: two, Owed: [][]float64{{0, -1}, {1, 0}}},
		"cannot owe itself": {ExternalAssets: two, ExternalLiabilities: two, Owed: [][]float64{{1, 1}, {1, 0}}},
		"external_assets has 1": {
			ExternalAssets:      two[:1],
			ExternalLiabilities: two,
			Owed:                [][]float64{{0, 1}, {1, 0}},
		},
		"external_liabilities[1] is": {
			ExternalAssets:      two,
			ExternalLiabilities: []float64{1, math.NaN()},
			Owed:                [][]float64{{0, 1}, {1, 0}},
		},
	} {
		if _, err := clearing.Calculate(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestClearDoesNotAllocate(t *testing.T) {
	network, _ := clearing.NewNetwork([][]float64{{0, 2}, {1, 0}})
	solver, net := network.NewSolver(), []float64{0.5, -0.8}
	if n := testing.AllocsPerRun(10, func() { solver.Clear(net, nil) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// BenchmarkBaselineClearing is the NumPy baseline's clearing job, random inputs
// included: 10,000 draws on 48 banks, on one core.
func BenchmarkBaselineClearing(b *testing.B) {
	const draws, banks = 10_000, 48
	defaults := 0
	for b.Loop() {
		random := rand.New(rand.NewPCG(3, 0))
		network, err := clearing.NewNetwork(randomDebts(random, banks, 1))
		if err != nil {
			b.Fatal(err)
		}
		solver, net, payments := network.NewSolver(), make([]float64, banks), make([]float64, draws*banks)
		defaults = 0
		for draw := range draws {
			for i := range net {
				net[i] = network.Due(i) - network.Claims(i) + 2 + 2*random.NormFloat64()
			}
			if status := solver.Clear(net, nil); status != solve.Converged {
				b.Fatal(status)
			}
			defaults += solver.PaymentsTo(payments[draw*banks:][:banks])
		}
	}
	b.ReportMetric(float64(defaults)/(draws*banks), "defaults/bank")
}
