package network

import (
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/schemas"
)

func defaults(t testing.TB) Params {
	t.Helper()
	var p Params
	if err := schemas.Defaults("network", &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func run(t testing.TB, p Params, banks []book.Bank, exposures []book.Exposure) Result {
	t.Helper()
	result, err := Run(Request{Params: p, Seed: 1, Banks: banks, Exposures: exposures})
	if err != nil || result.Unsettled > 0 {
		t.Fatalf("%v; %d unsettled", err, result.Unsettled)
	}
	return result
}

// tableOne gives the 2007 banks the aggregate exposures of the paper's Table 1.
func tableOne() []book.Exposure {
	want := map[book.ExposureKind]float64{book.Lending: 12.7, book.Derivatives: 5.4, book.CrossHolding: 3.5}
	exposures, have := illustrative.Exposures(2007), make(map[book.ExposureKind]float64)
	for _, e := range exposures {
		have[e.Kind] += e.Amount / 2 // each claim is in a lender's total and in a borrower's
	}
	for i, e := range exposures {
		exposures[i].Amount *= want[e.Kind] / have[e.Kind]
	}
	return exposures
}

func TestTheNetworkAddsLittleAndFireSalesAddMuch(t *testing.T) {
	p := defaults(t)
	p.Draws = 200_000
	result := run(t, p, illustrative.Banks(2007), tableOne())
	narrow, wide := result.Lending.DefaultProbability, result.Wide.DefaultProbability
	t.Logf("lending only %+v, wide %+v", narrow, wide)
	if wide.Fundamental != narrow.Fundamental || wide.Fundamental > 0.001 ||
		wide.Network > wide.Fundamental || wide.Network < narrow.Network {
		t.Error("defaults without fire sales are not rare, or the network adds much")
	}
	if narrow.FireSale < 3*(narrow.Fundamental+narrow.Network) || wide.FireSale <= narrow.FireSale {
		t.Error("fire sales do not add much, and more with the wider exposures")
	}
	var mean, tail, failures float64
	for i, b := range result.Wide.Banks {
		mean, tail, failures = mean+b.Contribution, tail+b.TailContribution, failures+float64(i+1)*result.Wide.Defaults[i+1]
	}
	if !floats.EqualApprox([]float64{mean, tail, failures, floats.Sum(result.Wide.Defaults)},
		[]float64{result.Wide.MeanLoss.Total(), result.Wide.Shortfall, 6 * wide.Total(), 1}, 1e-6) {
		t.Errorf("the parts do not add up: %+v", result.Wide)
	}
}

func TestFundamentalDefaultsMatchVasiceksDistribution(t *testing.T) {
	p := defaults(t)
	p.Draws = 100_000
	got := run(t, p, []book.Bank{plainBank("a", 4)}, nil).Wide
	n, rho := distuv.UnitNormal, p.AssetCorrelation
	want := n.Survival((math.Sqrt(1-rho)*n.Quantile(4.0/50) - n.Quantile(0.03)) / math.Sqrt(rho))
	if math.Abs(got.DefaultProbability.Fundamental-want) > 0.002 || math.Abs(got.MeanLoss.Fundamental-1.5) > 0.01 {
		t.Errorf("default probability %g, want %g; mean loss %g, want 1.5",
			got.DefaultProbability.Fundamental, want, got.MeanLoss.Fundamental)
	}
}

func TestInvalidEntitiesAreNamedAndTheOthersGoOn(t *testing.T) {
	banks := illustrative.Banks(2007)
	banks[2].CET1, banks[2].Tier1 = -1, -1
	result := run(t, defaults(t), banks, append(tableOne(),
		book.Exposure{Lender: "bank_a", Borrower: "ghost", Kind: book.Lending, Amount: 1},
		book.Exposure{Lender: "bank_b", Kind: book.Derivatives, Amount: 50},
		book.Exposure{Borrower: "bank_b", Kind: book.Derivatives, Amount: 50}))
	if len(result.Wide.Banks) != 5 || len(result.Refused) != 3 {
		t.Fatalf("%d banks; refused %v", len(result.Wide.Banks), result.Refused)
	}
	for i, want := range []Refusal{
		{Entity: "ghost", Reason: "not a bank"},
		{Entity: "system", Reason: "bank_b"},
		{Entity: "bank_c", Reason: "cet1 is -1"},
	} {
		if got := result.Refused[i]; got.Entity != want.Entity || !strings.Contains(got.Reason, want.Reason) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	many := run(t, defaults(t), illustrative.Banks(2007), tableOne())
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(many, run(t, defaults(t), illustrative.Banks(2007), tableOne())) {
		t.Error("one core gave another result")
	}
}

func BenchmarkSixBanks(b *testing.B) {
	p, banks, exposures := defaults(b), illustrative.Banks(2007), tableOne()
	for b.Loop() {
		run(b, p, banks, exposures)
	}
}
