package abm

import (
	"encoding/json"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/schemas"
)

func defaults(t testing.TB) Params {
	t.Helper()
	var p Params
	if err := schemas.Defaults("abm", &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func run(t testing.TB, p Params) Result {
	t.Helper()
	result, err := Run(Request{Params: p, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestDefaultsHaveTheShapeOfTheSlides(t *testing.T) {
	result := run(t, defaults(t))
	byName := make(map[string]Outcome)
	for _, o := range append(result.Experiments, result.Base) {
		byName[o.Name] = o
		t.Logf("%-16s loans %.1f rate %.4f ratio %.4f; output lost %.4f %.4f %.4f; final gap %.4f %.4f %.4f; "+
			"recapitalisation %.4f", o.Name, o.Start.Loans, o.Start.LoanRate, o.Start.CapitalRatio,
			o.GDP.OutputLost, o.Funding.OutputLost, o.Market.OutputLost, o.GDP.FinalGap,
			o.Funding.FinalGap, o.Market.FinalGap, o.GDP.Recapitalisation)
	}
	base := result.Base
	for claim, holds := range map[string]bool{
		"GDP, funding and market shocks cost output in that order": base.GDP.OutputLost > base.Funding.OutputLost &&
			base.Funding.OutputLost > base.Market.OutputLost && base.Market.OutputLost > 0,
		"second rounds deepen the recession":   base.GDP.OutputLost > 1.1*base.GDP.FirstRound,
		"deleveraging lifts the capital ratio": base.Funding.Path[3].CapitalRatio > 0,
		"a market shock cuts credit":           base.Market.Path[4].Loans < 0 && base.Market.Path[4].PD > 0,
		"fewer banks lend less at a higher rate": byName["three_banks"].Start.Loans < base.Start.Loans &&
			byName["twelve_banks"].Start.LoanRate < base.Start.LoanRate,
		"more capital softens a funding shock": byName["higher_capital"].Funding.OutputLost < base.Funding.OutputLost,
		"results are labelled":                 result.Provenance == "illustrative" && len(result.Refused) == 0,
	} {
		if !holds {
			t.Error("not true:", claim)
		}
	}
}

// With linear demand and a constant cost c, n Cournot firms supply n/(n+1)·(a - c)/b.
func TestLendingMatchesTheTextbookCournotMarket(t *testing.T) {
	for _, n := range []int{1, 2, 6, 40} {
		p := defaults(t)
		p.Banks, p.Lending.CostSpread, p.Economy = n, 0, Economy{}
		p.Investors.CostOfEquity, p.Lending.FundingRate = 0, 0
		w := newWorld(&p)
		w.openingLoans, w.keptLoans = 100, 95
		for i := range w.banks {
			w.banks[i].room = math.Inf(1)
		}
		l := p.Lending
		slope := l.Slope * float64(l.LifeQuarters) / l.ReferenceLoans
		open := (l.MaxRate - l.OperatingCost - l.PD*l.LGD) / slope
		if got, _ := w.compete(); math.Abs(got-open*float64(n)/float64(n+1)) > 1e-7 {
			t.Errorf("%d banks lend %g, want %g", n, got, open*float64(n)/float64(n+1))
		}
		w.banks[0].room = 0
		if got, _ := w.compete(); math.Abs(got-open*float64(n-1)/float64(n)) > 1e-7 {
			t.Errorf("%d banks, one without room, lend %g, want %g", n, got, open*float64(n-1)/float64(n))
		}
	}
}

func TestEveryStepBalancesClearsAndKeepsToTheLimits(t *testing.T) {
	start := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		p := start
		p.Banks = rapid.IntRange(1, 15).Draw(t, "banks")
		p.Regulation.CapitalRatio = rapid.Float64Range(0.02, 0.25).Draw(t, "capital")
		p.Regulation.Runoff = rapid.Float64Range(0, 0.3).Draw(t, "runoff")
		p.Investors.MaxLeverage = rapid.Float64Range(5, 40).Draw(t, "leverage")
		w := newWorld(&p)
		for range 30 {
			hit := impulse{
				rapid.Float64Range(-0.03, 0.02).Draw(t, "growth"),
				rapid.Float64Range(-0.3, 0.2).Draw(t, "mood"),
				rapid.Float64Range(0, 0.04).Draw(t, "cut"),
			}
			r := w.rules()
			if err := w.step(hit); err != nil {
				t.Fatal(err)
			}
			if a := w.audit(); !(a.Imbalance < 1e-8 && a.ExcessDemand < 1e-7) {
				t.Fatalf("%+v", a)
			}
			for i, b := range w.banks {
				if b.lent > 1e-9 && b.equity < b.required(r, b.loans, b.units*w.price)-1e-8 {
					t.Fatalf("bank %d lent in breach of its limits: %+v", i, b)
				}
				if b.equity <= 0 || b.units < 0 {
					t.Fatalf("bank %d ends the quarter as %+v", i, b)
				}
			}
		}
	})
}

func TestWithoutACreditEffectOnlyTheFirstRoundRemains(t *testing.T) {
	p := defaults(t)
	p.Economy.CreditEffect, p.Paths, p.Experiments = 0, 5, nil
	base := run(t, p).Base
	if math.Abs(base.GDP.OutputLost-base.GDP.FirstRound) > 1e-12 ||
		base.Funding.OutputLost != 0 || base.Market.OutputLost != 0 {
		t.Errorf("lost %g against a first round of %g; funding %g, market %g", base.GDP.OutputLost,
			base.GDP.FirstRound, base.Funding.OutputLost, base.Market.OutputLost)
	}
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	p := defaults(t)
	p.Paths, p.Experiments = 60, nil
	many := run(t, p)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(many, run(t, p)) {
		t.Error("one core gave another result")
	}
}

func TestABadExperimentIsNamedAndTheOthersRun(t *testing.T) {
	p := defaults(t)
	p.Paths, p.Experiments = 2, []Experiment{{Name: "none", Banks: new(0)}, {Name: "monopoly", Banks: new(1)}}
	result := run(t, p)
	if len(result.Experiments) != 1 || len(result.Refused) != 1 || result.Refused[0].Entity != "none" ||
		!strings.Contains(result.Refused[0].Reason, "banks is 0") {
		t.Errorf("%d experiments, refused %v", len(result.Experiments), result.Refused)
	}
}

func TestTheLargestShocksGiveFiniteNumbers(t *testing.T) {
	p := defaults(t)
	p.Paths, p.Shocks = 3, Shocks{Quarters: 1, GDP: 0.5, Funding: 0.9, FundingPersistence: 1, Market: 2}
	result := run(t, p)
	if _, err := json.Marshal(result); err != nil || result.Base.GDP.Path[19].PublicInjections <= 0 {
		t.Errorf("%v; last quarter %+v", err, result.Base.GDP.Path[19])
	}
}
