package ramm

import (
	"encoding/json"
	"fmt"
	"reflect"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/scenario"
)

func ensembles(t testing.TB, model Model, draws int) (blocks Ensembles) {
	t.Helper()
	for country, posterior := range model {
		if posterior == nil {
			continue
		}
		var err error
		if blocks[country], err = NewEnsemble(posterior, draws); err != nil {
			t.Fatal(err)
		}
	}
	return blocks
}

func forecast(t testing.TB, blocks Ensembles, shocks *Shocks, data Data, p Params) *Outlook {
	t.Helper()
	paths, err := NewPaths(blocks, shocks, p.Simulation)
	if err != nil {
		t.Fatal(err)
	}
	outlook, err := Forecast(paths, data, p)
	if err != nil {
		t.Fatal(err)
	}
	return outlook
}

func troughOf(s *Section) float64 { return s.Extremes.GDPTrough }

func TestThePilotLeavesTheTailAsItIs(t *testing.T) {
	p, data := quick(t), world(2, 300)
	data.series(CA, Stress).Values[299] = 0.6
	model, _ := fit(t, data, p)
	blocks, shocks := ensembles(t, model, 1024), NewShocks(1, 4096)
	screened := forecast(t, blocks, shocks, data, p)
	p.Simulation.SuspectShare = 0
	plain := forecast(t, blocks, shocks, data, p)
	p.Simulation.PlainShare = 1
	whole := forecast(t, blocks, shocks, data, p)

	tolerance := 2 * screened.StandardError(troughOf)
	near(t, "trough", screened.Extremes.GDPTrough, whole.Extremes.GDPTrough, tolerance)
	near(t, "GDP after two years", screened.Adverse[24].CA.Output, whole.Adverse[24].CA.Output, tolerance)
	if with, without := screened.StandardError(troughOf), plain.StandardError(troughOf); with > 0.75*without {
		t.Errorf("the trough's error is %g with the suspects and %g without", with, without)
	}
}

func TestStandardErrorsMatchTheSpreadAcrossSeeds(t *testing.T) {
	model, data := known(0.55)
	p, blocks := defaults(t), ensembles(t, model, 0)
	var troughs, variances []float64
	for seed := range uint64(40) {
		outlook := forecast(t, blocks, NewShocks(seed, 1600), data, p)
		troughs = append(troughs, outlook.Extremes.GDPTrough)
		variances = append(variances, outlook.StandardError(troughOf)*outlook.StandardError(troughOf))
	}
	near(t, "reported over actual variance", stat.Mean(variances, nil)/stat.Variance(troughs, nil), 1.1, 0.6)
}

func TestTheMarketTailIsRankedOnMarketLosses(t *testing.T) {
	p, data := quick(t), world(2, 300)
	model, _ := fit(t, data, p)
	blocks, shocks := ensembles(t, model, 0), NewShocks(1, p.Simulation.Paths)
	loss := func(q Quarter) float64 {
		return q.Spread + p.Market.RateWeight*q.LongRate - p.Market.EquityWeight*q.Equity
	}
	worstByGDP, err := WorstQuarter(p.Market, simulate(t, model, data, p).Tail...)
	if err != nil {
		t.Fatal(err)
	}
	if got := forecast(t, blocks, shocks, data, p).Markets[CA]; loss(got) < 1.3*loss(worstByGDP) {
		t.Errorf("the market tail is %+v, and the GDP tail's worst quarter %+v", got, worstByGDP)
	}

	// With every path in both tails, the two ways of finding worst quarters must agree.
	p.Simulation.TailShare = 1
	all, outlook := simulate(t, model, data, p).Tail, forecast(t, blocks, shocks, data, p)
	for _, home := range []scenario.Country{scenario.Canada, scenario.UnitedStates} {
		want, err := WorstQuarterIn(home, p.Market, all...)
		if err != nil {
			t.Fatal(err)
		}
		got := outlook.Markets[CountryOf(home)]
		near(t, fmt.Sprint(home, " loss"), loss(got), loss(want), 1e-4)
		near(t, fmt.Sprint(home, " stress"), got.Stress[US], want.Stress[US], 3e-3)
	}
}

func TestEnsemblesSurviveTransportAndIgnoreCoreCount(t *testing.T) {
	p, data := quick(t), world(2, 240).only(Stress, Output, Spread)
	data.series(CA, Output).dropLast(3)
	model, _ := fit(t, data, p)
	shocks := NewShocks(1, 3072)
	want := forecast(t, ensembles(t, model, 768), shocks, data, p)

	text, err := json.Marshal(model)
	if err != nil {
		t.Fatal(err)
	}
	var received Model
	if err := json.Unmarshal(text, &received); err != nil {
		t.Fatal(err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(forecast(t, ensembles(t, received, 768), shocks, data.Recent(), p), want) {
		t.Error("the outlooks differ")
	}
}
