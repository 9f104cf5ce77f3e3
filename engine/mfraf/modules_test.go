package mfraf

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
)

// wantFlows compares a summary of plainBank with changes in CET1 worked out by hand.
func wantFlows(t *testing.T, got Summary, want Waterfall) {
	t.Helper()
	for channel, amount := range want {
		wantNear(t, got.ID+" "+Channel(channel).String(), 500*got.Waterfall[channel], amount, 1e-7)
	}
}

func TestFirstRound(t *testing.T) {
	bank := plainBank("a")
	bank.Loans = []book.Loan{{Sector: "fishing", Drawn: 170, Undrawn: 100, PD: 0.02, LGD: 0.5}}
	bank.Securities = []book.Security{
		{Class: book.Equities, Value: 50},
		{Class: book.InvestmentGrade, Value: 100, Duration: 3.5},
	}
	bank.Income = book.Income{NetInterest: 30, Expenses: 20, TaxRate: 0.25, Dividends: 3}
	market := calm()
	market.Shock = scenario.Shock{
		Equity:  -0.2,
		Rates:   scenario.ByKeyRate{0.01, 0.02, 0.5, 0.5},
		Spreads: scenario.ByRating{0.01, 0.01, 0.01, 0.01},
	}
	got := run(t, newSystem(t, certain(t), []book.Bank{bank}).Hybrid(), Input{Market: market, CorporateMarkdown: 0.02})

	credit := 200*0.02*0.5 + 196*0.02*0.5
	bonds := 0.35 * 100 * (1 - 0.98*math.Exp(-3.5*(0.015+0.01)))
	wantFlows(t, got.Banks[0], Waterfall{
		Income:    20,
		Credit:    -credit,
		Tax:       -0.25 * (20 - credit),
		Dividends: -6,
		Market:    -0.1*50*0.2 - bonds,
	})
}

func TestMarketGainsCountOnlyOnRequest(t *testing.T) {
	p, bank, in := certain(t), plainBank("a"), Input{Market: calm(), CorporateMarkdown: 0.02}
	bank.Securities = []book.Security{{Class: book.Equities, Value: 100}, {Class: book.HighYield, Value: 100}}
	in.Market.Shock.Equity = 0.3
	for counted, want := range map[bool]float64{false: -0.7, true: 3 - 0.7} {
		p.Markets.CountGains = counted
		wantFlows(t, run(t, newSystem(t, p, []book.Bank{bank}).Hybrid(), in).Banks[0], Waterfall{Market: want})
	}
}

// Vasicek's closed form gives the quantiles of a portfolio's default rate.
func TestCreditLossesFollowVasicek(t *testing.T) {
	p, bank := defaults(t), plainBank("a")
	p.Draws = 40_000
	bank.Loans = []book.Loan{{Sector: book.Business, Drawn: 1, PD: 0.01, LGD: 1}}
	var rates []float64
	for _, loss := range newSystem(t, p, []book.Bank{bank}).Hybrid().credit {
		rates = append(rates, loss[0])
	}
	normal, rho := distuv.UnitNormal, p.Hybrid.AssetCorrelation
	want := normal.CDF((normal.Quantile(0.01) + math.Sqrt(rho)*normal.Quantile(0.99)) / math.Sqrt(1-rho))
	wantNear(t, "the mean", stat.Mean(rates, nil), 0.01, 0.0002)
	wantNear(t, "the 99th percentile", percentile(rates, 99), want, 0.002)
}

func TestDividendsUnderTheConservationBuffer(t *testing.T) {
	p := defaults(t).Capital
	// A profit of 1 and a planned dividend of 0.9, on risk-weighted assets of 1,000.
	for capital, want := range map[float64]float64{40: 0, 50: 0, 55: 0.2, 60: 0.4, 68: 0.6, 70.7: 0.7, 80: 0.9} {
		wantNear(t, "the dividend", p.buffer().Dividend(0.9, 1, capital, 1000), want, 1e-12)
	}
	wantNear(t, "the dividend in the buffer after a loss", p.buffer().Dividend(0.9, -1, 68, 1000), 0, 0)
}

// Table 2's restated limit must bind at the loss that breaches the regulatory one: (60-x)/(1500-x) = 3%.
func TestLeverageLimitBindsWithTheRegulatoryOne(t *testing.T) {
	bank := plainBank("a")
	bank.Tier1, bank.LeverageExposure = 60, 1500
	outlook, breach := newSystem(t, certain(t), []book.Bank{bank}).Hybrid(), 15/0.97/500
	wantNear(t, "just short", run(t, outlook, Input{Market: calm(), ExtraLoss: breach - 1e-9}).FireSaleProbability, 0, 0)
	wantNear(t, "just past", run(t, outlook, Input{Market: calm(), ExtraLoss: breach + 1e-9}).FireSaleProbability, 1, 0)
}

func TestABankUnderTheLimitGetsTheLeastBuffer(t *testing.T) {
	p, bank := certain(t), plainBank("a")
	bank.LeverageExposure = 2500
	eased := run(t, newSystem(t, p, []book.Bank{bank}).Hybrid(), Input{Market: calm()})
	p.Capital.LeastLeverageBuffer = 0
	strict := run(t, newSystem(t, p, []book.Bank{bank}).Hybrid(), Input{Market: calm()})
	if eased.EasedLimits != 1 || eased.BanksInBreach != 0 || strict.EasedLimits != 0 || strict.BanksInBreach != 1 {
		t.Errorf("eased: %+v\nstrict: %+v", eased, strict)
	}
}

func TestASafeBankPaysOnlyTheLiquidityPremium(t *testing.T) {
	bank, market := plainBank("a"), calm()
	bank.Cash, bank.MaturingDebt, market.Conditions.FundingSpread = 40, 100, 0.02
	got := run(t, newSystem(t, certain(t), []book.Bank{bank}).Hybrid(), Input{Market: market})
	wantFlows(t, got.Banks[0], Waterfall{FundingCost: -0.7 * 100 * (0.6*0.02 - 0.001)})
}

func TestAFreezeSpreadsThroughPricesAndClaims(t *testing.T) {
	p := certain(t)
	p.Capital.LeastLeverageBuffer, p.Capital.LeverageLimit, p.Markets.LotShare, p.DefaultCost = 0, 0, 1, 0.001
	weak, holder, lender := plainBank("weak"), plainBank("holder"), plainBank("lender")
	bonds := []book.Security{{Class: book.GovernmentBonds, Value: 100}}
	weak.CET1, weak.Cash, weak.MaturingDebt, weak.Securities, holder.Securities = 10, 10, 189.5, bonds, bonds
	outlook := newSystem(t, p, []book.Bank{weak, holder, lender}, book.Exposure{
		Lender:   "lender",
		Borrower: "weak",
		Kind:     book.Lending,
		Amount:   30,
	}).Hybrid()
	got := run(t, outlook, Input{Market: calm()})

	// The weak bank sells all its bonds at 0.995, then loans of 100 for the other 80.
	wantFlows(t, got.Banks[0], Waterfall{Liquidation: -20.5})
	wantFlows(t, got.Banks[1], Waterfall{Contagion: -0.5})
	wantFlows(t, got.Banks[2], Waterfall{Interbank: -10.5 - 0.001*(1110-20.5-99.5)})
	wantNear(t, "frozen banks", got.FrozenBanks, 1, 0)
	wantNear(t, "the lender's default probability", got.Banks[2].DefaultProbability, 0, 0)
	wantNear(t, "the system's default probability", got.System.DefaultProbability, 1, 0)
}

func TestContagionCanFreezeASecondBank(t *testing.T) {
	p := certain(t)
	p.Capital.LeastLeverageBuffer, p.Capital.LeverageLimit = 0, 0
	first, second := plainBank("first"), plainBank("second")
	first.Securities = []book.Security{{Class: book.Equities, Value: 100}}
	second.Securities, second.CET1, second.Cash, second.MaturingDebt = first.Securities, 24, 10, 10
	first.MaturingDebt = 80
	for capital, want := range map[float64]float64{50: 0, 20: 2} {
		first.CET1 = capital
		wantNear(t, "frozen banks",
			run(t, newSystem(t, p, []book.Bank{first, second}).Hybrid(), Input{Market: calm()}).FrozenBanks, want, 0)
	}
}

// With a normal second-period loss, the run probability has a closed form at the equilibrium threshold.
func TestCreditorsRunPastTheThreshold(t *testing.T) {
	p, bank := certain(t), plainBank("a")
	p.Draws, p.Income.Volatility = 20_000, 0.1
	bank.Income, bank.MaturingDebt = book.Income{NetInterest: 100, Expenses: 100}, 100
	outlook := newSystem(t, p, []book.Bank{bank}).Hybrid()
	s := outlook.newSimulator(outlook.newSetting(Input{Market: calm()}))
	var runs, expected float64
	for draw := range p.Draws {
		s.play(draw)
		if a := s.accounts[0]; !a.frozen {
			risk := distuv.Normal{Sigma: 10}.Survival(a.threshold)
			wantNear(t, "the creditors' expected return", a.faceValue*(1-0.6*risk), 1.04, 0.004)
			expected += risk
			if a.flows[Liquidation] < 0 {
				runs++
			}
		}
	}
	if expected < 100 || math.Abs(runs-expected) > 4*math.Sqrt(expected) {
		t.Errorf("%v runs, want about %v", runs, expected)
	}
}

func TestPercentileMatchesGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var sample []float64
		for _, value := range rapid.SliceOfN(rapid.IntRange(-20, 20), 1, 200).Draw(t, "sample") {
			sample = append(sample, float64(value))
		}
		percent := rapid.IntRange(1, 100).Draw(t, "percent")
		want := stat.Quantile(float64(percent)/100-1e-12, stat.Empirical, slices.Sorted(slices.Values(sample)), nil)
		if got := percentile(sample, percent); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
