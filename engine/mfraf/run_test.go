package mfraf

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
)

// The paper's Figures 16 to 18: liquidity losses are small at the baseline, and
// climb steeply only when first-round losses and maturing debt rise together.
func TestShapeOfFigure16(t *testing.T) {
	for year, extraLoss := range map[int]float64{2007: 0.04, 2018: 0.09} {
		outlook := bundled(t, defaults(t), year).Hybrid()
		at := func(loss, debt float64) Result {
			return run(t, outlook, Input{Market: crisis(), ExtraLoss: loss, ExtraDebt: debt, LiquidityOnly: true})
		}
		base, loss, debt, both := at(0, 0), at(extraLoss, 0), at(0, 1), at(extraLoss, 1)
		apart := loss.System.LiquidityLoss + debt.System.LiquidityLoss
		if small := base.System.LiquidityLoss; small <= 0 || small > 0.003 || both.System.LiquidityLoss < 4*apart {
			t.Errorf("%d: losses of %v at the baseline, %v apart and %v together",
				year, small, apart, both.System.LiquidityLoss)
		}
		if base.FrozenBanks > 0.01 || both.FrozenBanks < 5 || base.System.FireSaleShare > 0.1 ||
			both.System.FireSaleShare < 0.8 {
			t.Errorf("%d: frozen banks go from %v to %v, and the share of sales from %v to %v",
				year, base.FrozenBanks, both.FrozenBanks, base.System.FireSaleShare, both.System.FireSaleShare)
		}
	}
}

func TestSecondRoundsFattenTheTail(t *testing.T) {
	s := run(t, bundled(t, defaults(t), 2007).Hybrid(), Input{Market: crisis(), ExtraLoss: 0.014}).System
	if tail, middle := s.FirstRound.P01-s.Final.P01, s.FirstRound.P50-s.Final.P50; tail < 1.25*middle {
		t.Errorf("second rounds take %v off the first percentile and %v off the median", tail, middle)
	}
}

func TestCapitalFallsAsCorporateBondsAreMarkedDown(t *testing.T) {
	outlook, last := bundled(t, defaults(t), 2007).Hybrid(), math.Inf(1)
	for markdown := 0.0; markdown < 0.4; markdown += 0.02 {
		capital := run(t, outlook, Input{Market: crisis(), CorporateMarkdown: markdown, Draws: 300}).System.Capital
		if capital >= last {
			t.Errorf("a markdown of %.2f leaves %v, up from %v", markdown, capital, last)
		}
		last = capital
	}
}

// randomBank is often missing whole parts of a balance sheet, and often starts under a limit.
func randomBank(random *rand.Rand, id string) book.Bank {
	some := func(scale float64) float64 { return float64(min(1, random.IntN(4))) * scale * random.Float64() }
	bank := book.Bank{ID: id, Cash: some(50), OtherAssets: 1 + some(300)}
	for _, class := range book.SecurityClasses() {
		bank.Securities = append(bank.Securities, book.Security{Class: class, Value: some(80), Duration: some(20)})
	}
	for range random.IntN(4) {
		pd := []float64{0, 1, some(0.1), some(0.01)}[random.IntN(4)]
		bank.Loans = append(bank.Loans, book.Loan{
			Sector:  fmt.Sprint("sector ", random.IntN(5)),
			Drawn:   some(400),
			Undrawn: some(100),
			PD:      pd,
			LGD:     some(1),
		})
	}
	assets := bank.Assets()
	bank.CET1 = assets * (0.005 + some(0.1))
	bank.Tier1, bank.MaturingDebt = bank.CET1*(1+some(0.3)), some(0.7*assets)
	bank.RWA, bank.LeverageExposure = assets*(0.1+some(0.7)), assets*(0.9+some(0.6))
	bank.Income = book.Income{
		NetInterest: some(0.03 * assets),
		Expenses:    some(0.02 * assets),
		TaxRate:     some(0.4),
		Dividends:   some(0.01 * assets),
	}
	return bank
}

func TestAttributionAddsUpForAnyBook(t *testing.T) {
	p := defaults(t)
	p.Draws = 50
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var banks []book.Bank
		var exposures []book.Exposure
		for i := range rapid.SampledFrom([]int{1, 2, 6, 51}).Draw(t, "banks") {
			banks = append(banks, randomBank(random, fmt.Sprint(i)))
			if i > 0 {
				exposures = append(exposures, book.Exposure{
					Lender: banks[i].ID,
					Kind:   book.Lending,
					Amount: 0.3 * banks[i].OtherAssets,
				})
			}
		}
		in := Input{Market: crisis(), ExtraLoss: 0.03 * random.Float64(), ExtraDebt: 2*random.Float64() - 1}
		in.Market.Conditions.VIX, in.Market.Conditions.BillRate = 150*random.Float64(), 0.1*random.Float64()-0.01
		result := run(t, newSystem(t, p, banks, exposures...).Hybrid(), in)
		if _, err := json.Marshal(result); err != nil || result.UnsettledDraws > 0 {
			t.Fatalf("%v, with %d unsettled draws", err, result.UnsettledDraws)
		}
		for _, s := range append(result.Banks, result.System) {
			all, first := s.Start+floats.Sum(s.Waterfall[:]), s.Start+floats.Sum(s.Waterfall[:FireSale])
			if math.Abs(all-s.Final.Mean) > 1e-10 || math.Abs(first-s.FirstRound.Mean) > 1e-10 {
				t.Fatalf("the waterfall of %q does not add up: %+v", s.ID, s)
			}
			if floats.Max(s.Waterfall[FireSale:]) > 1e-12 || s.Final.P05 > s.FirstRound.P05+1e-12 {
				t.Fatalf("%q gains from a second round: %+v", s.ID, s)
			}
		}
	})
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	in := Input{Market: crisis(), ExtraLoss: 0.018, ExtraDebt: 1}
	one := run(t, bundled(t, defaults(t), 2007).Hybrid(), in)
	runtime.GOMAXPROCS(4)
	if four := run(t, bundled(t, defaults(t), 2007).Hybrid(), in); !reflect.DeepEqual(one, four) {
		t.Errorf("one core: %+v\nfour: %+v", one.System, four.System)
	}
}

func TestABanksDrawsDoNotDependOnTheOthers(t *testing.T) {
	banks, in := illustrative.Banks(2018), Input{Market: calm()}
	alone := run(t, newSystem(t, defaults(t), banks[3:4]).Hybrid(), in).Banks[0]
	among := run(t, newSystem(t, defaults(t), banks).Hybrid(), in).Banks[3]
	if alone.FirstRound != among.FirstRound {
		t.Errorf("alone %+v, among others %+v", alone.FirstRound, among.FirstRound)
	}
}

func TestDrawsDoNotAllocate(t *testing.T) {
	outlook := bundled(t, defaults(t), 2007).Hybrid()
	s := outlook.newSimulator(outlook.newSetting(Input{Market: crisis(), ExtraLoss: 0.03, ExtraDebt: 1}))
	if n := testing.AllocsPerRun(10, func() { s.play(3) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	build := func(change func(*Params), banks ...book.Bank) error {
		p := certain(t)
		change(&p)
		system, err := NewSystem(p, 1, banks, nil)
		if err == nil {
			_, err = system.Hybrid().Run(Input{ExtraLoss: math.NaN()})
		}
		return err
	}
	same, a := func(*Params) {}, plainBank("a")
	for want, err := range map[string]error{
		"no banks":                       build(same),
		`"a" is in the book twice`:       build(same, a, a),
		`bank "b": cet1 is 0`:            build(same, book.Bank{ID: "b"}),
		"draws is 0":                     build(func(p *Params) { p.Draws = 0 }, a),
		"markets.equities.max_fall is 1": build(func(p *Params) { p.Markets.Equities.MaxFall = 1 }, a),
		`income.top_down is "x"`:         build(func(p *Params) { p.Income.TopDown = "x" }, a),
		"the extra loss is NaN":          build(same, a),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// BenchmarkRun plays one scenario on the six banks of 2007. In "spiral" every
// bank sells in every draw and most are frozen. Compare cores with -cpu 1,2.
func BenchmarkRun(b *testing.B) {
	for _, draws := range []int{2000, 20_000} {
		p := defaults(b)
		p.Draws = draws
		outlook := bundled(b, p, 2007).Hybrid()
		for _, c := range []struct {
			name string
			in   Input
		}{{"crisis", Input{Market: crisis()}}, {"spiral", Input{Market: crisis(), ExtraLoss: 0.03, ExtraDebt: 1}}} {
			b.Run(fmt.Sprintf("%s/draws=%d", c.name, draws), func(b *testing.B) {
				for b.Loop() {
					run(b, outlook, c.in)
				}
			})
		}
	}
}
