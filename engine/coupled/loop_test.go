package coupled

import (
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/schemas"
)

func defaults(t *testing.T) (p Params, c ceto.Params) {
	t.Helper()
	if err := errors.Join(schemas.Defaults("coupled", &p), schemas.Defaults("ceto", &c)); err != nil {
		t.Fatal(err)
	}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return p, c
}

// banksHolding loses the markdown on its bonds, and its square to second rounds.
func banksHolding(bonds, convexity, scenarioLoss float64) Banks {
	return Banks{Capital: 100, ScenarioLoss: scenarioLoss, Respond: func(m float64) (BankLoss, error) {
		return BankLoss{bonds * m, convexity * m * m}, nil
	}}
}

// linearWorld has one fund that sells 1000 times its loss of 1%, to a dealer who asks a fixed
// rate for each unit, so that each round returns the given share of the last.
func linearWorld(t *testing.T, c ceto.Params, gain float64) Funds {
	t.Helper()
	const bill = 0.0252
	c.Supply.DealerPD, c.Supply.LiquidAssets = 0, 0
	c.Dealer2007.Dealer = ceto.Dealer{
		Unhedged:         1,
		LeverageTarget:   0.03,
		Tier1:            1,
		Exposure:         100,
		DailyLiquidation: 1000 * bill / 252 / gain,
	}
	market, err := c.Market(2007, scenario.Market{Conditions: scenario.Conditions{VIX: 20, BillRate: bill}})
	if err != nil {
		t.Fatal(err)
	}
	fund := ceto.Position{
		Style:       book.Index,
		Assets:      1000,
		Sensitivity: 1,
		Return:      -0.01,
		Allocation:  book.Allocation{Corporate: 1},
	}
	return Funds{Positions: []ceto.Position{fund}, Policy: c.Policy, Market: market}
}

func TestLinearLoopIsAGeometricSeries(t *testing.T) {
	p, c := defaults(t)
	p.Tolerance = 1e-12
	// The first premium is 50 bp, and P = 50 + max(0, P - priced)/2.
	for priced, want := range map[float64]float64{0: 100, -0.01: 100, 0.002: 80, 0.005: 50, 0.2: 50} {
		funds := linearWorld(t, c, 0.5)
		funds.Priced = priced
		got, err := Solve(p, funds, banksHolding(100, 0, 0))
		if err != nil || got.Status != solve.Converged {
			t.Fatal(got.Cause, err)
		}
		last := got.Rounds[len(got.Rounds)-1]
		if math.Abs(last.PremiumBps-want) > 1e-6 || math.Abs(last.Demand.Outflows-want/5) > 1e-6 ||
			math.Abs(last.BankLoss.Total()-(want-50)/50) > 1e-6 {
			t.Errorf("with %g priced: got %+v; want a premium of %g", priced, last, want)
		}
	}
}

func TestAnObservedFallIsNotTakenTwice(t *testing.T) {
	p, c := defaults(t)
	funds := linearWorld(t, c, 0.5)
	var err error
	if funds.Market, err = c.Market(2007, scenario.Market{Conditions: scenario.Conditions{VIX: 60}}); err != nil {
		t.Fatal(err)
	}
	funds.Priced = 0.1
	got, err := Solve(p, funds, banksHolding(100, 0, 20))
	if err != nil || len(got.Rounds) != 2 {
		t.Fatalf("got %+v, %v; want two rounds", got, err)
	}
	if last := got.Rounds[1]; last.DealerBps <= 0 || last.Markdown != 0 || last.Demand != got.Rounds[0].Demand {
		t.Errorf("got %+v; want a dearer dealer and no further fall in prices", last)
	}
}

func TestFailuresAreStatuses(t *testing.T) {
	p, c := defaults(t)
	p.MaxRounds = 30
	for _, want := range []struct {
		gain, bonds float64
		status      solve.Status
		cause       string
	}{
		{1.2, 0, solve.Diverged, "fall by more than 25%"},
		{0.5, 15_000, solve.Diverged, "capital is gone in round 3"},
		{0.9, 0, solve.IterationLimit, "after 30 rounds"},
	} {
		got, err := Solve(p, linearWorld(t, c, want.gain), banksHolding(want.bonds, 0, 0))
		if err != nil || got.Status != want.status || !strings.Contains(got.Cause, want.cause) {
			t.Errorf("got %v, %q, %v; want %+v", got.Status, got.Cause, err, want)
		}
	}
	broken := errors.New("broken")
	_, err := Solve(p, linearWorld(t, c, 0.5), Banks{Capital: 1, Respond: func(float64) (BankLoss, error) {
		return BankLoss{}, broken
	}})
	if !errors.Is(err, broken) {
		t.Errorf("got %v; want the banks' error", err)
	}
}

func TestLinksOnlyAddToTheSeparateModels(t *testing.T) {
	p, c := defaults(t)
	p.Remeasure = 0
	books := map[int][]book.Fund{2007: illustrative.Funds(2007), 2018: illustrative.Funds(2018)}
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, lowest, highest float64) float64 {
			return rapid.Float64Range(lowest, highest).Draw(t, name)
		}
		year := rapid.SampledFrom([]int{2007, 2018}).Draw(t, "year")
		market := scenario.Market{
			Shock: scenario.Shock{
				Rates: scenario.Parallel(draw("rates", -0.02, 0.04)),
				VIX:   draw("vix change", -10, 50),
			},
			Conditions: scenario.Conditions{
				VIX:        draw("vix", 10, 85),
				BillRate:   draw("bill", 0, 0.06),
				RepoSpread: draw("repo", 0, 0.01),
			},
		}
		policy := ceto.Policy{
			Selling: rapid.SampledFrom([]ceto.Strategy{ceto.Vertical, ceto.Mixed}).Draw(t, "selling"),
			Gate:    draw("gate", 0, 1),
		}
		funds := Funds{Policy: policy, Priced: draw("priced", -0.01, 0.02)}
		var err error
		if funds.Market, err = c.Market(year, market); err != nil {
			t.Fatal(err)
		}
		for _, f := range books[year] {
			portfolio := ceto.NewPortfolio(f)
			funds.Positions = append(funds.Positions, portfolio.Under(&market.Shock))
		}
		banks := banksHolding(draw("bonds", 0, 200), draw("convexity", 0, 1000), draw("scenario loss", 0, 40))
		solveWith := func(links Links) (Result, Round) {
			p := p
			p.Links = links
			result, err := Solve(p, funds, banks)
			if err != nil {
				t.Fatal(err)
			}
			return result, result.Rounds[len(result.Rounds)-1]
		}

		demand, _ := ceto.Redemptions(ceto.DemandInput{Funds: books[year], Shock: market.Shock, Policy: policy})
		separate := Round{Demand: demand, PremiumBps: funds.Market.Absorb(demand.Sales.Corporate).PremiumBps}
		if off, last := solveWith(Links{}); len(off.Rounds) != 1 || last != separate {
			t.Fatalf("links off gave %+v; Ceto gives %+v", off, separate)
		}

		some, last := solveWith(Links{
			rapid.Bool().Draw(t, "funds"),
			rapid.Bool().Draw(t, "banks"),
			rapid.Bool().Draw(t, "dealer"),
		})
		before := separate
		for i, round := range some.Rounds {
			if milder(round, before, 1e-9) ||
				math.Abs(separate.PremiumBps+round.SalesBps+round.DealerBps-round.PremiumBps) > 1e-9 {
				t.Fatalf("round %d is %+v after %+v", i+1, round, before)
			}
			before = round
		}
		if all, worst := solveWith(Links{true, true, true}); all.Status == solve.Converged && milder(worst, last, 0.1) {
			t.Fatalf("all links give %+v; some give %+v", worst, last)
		}
	})
}

func milder(a, b Round, slack float64) bool {
	return a.PremiumBps < b.PremiumBps-slack || a.Demand.Outflows < b.Demand.Outflows-slack ||
		a.Demand.NAVLoss < b.Demand.NAVLoss-slack || a.BankLoss.Total() < b.BankLoss.Total()-slack
}

func TestBanksAreMeasuredSparingly(t *testing.T) {
	p, c := defaults(t)
	banks, calls := banksHolding(100, 1000, 0), 0
	respond := banks.Respond
	banks.Respond = func(m float64) (BankLoss, error) {
		calls++
		return respond(m)
	}
	got, err := Solve(p, linearWorld(t, c, 0.5), banks)
	if err != nil {
		t.Fatal(err)
	}
	last := got.Rounds[len(got.Rounds)-1]
	exact, _ := respond(last.Markdown)
	if calls > 3 || len(got.Rounds) < 10 || math.Abs(last.BankLoss.Total()/exact.Total()-1) > 0.02 {
		t.Errorf("%d calls in %d rounds gave %+v; exactly it is %+v", calls, len(got.Rounds), last.BankLoss, exact)
	}
}
