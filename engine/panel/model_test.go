package panel_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/services/testenv"
)

const worldQuarters = 80

// world returns an economy with cycles, in which each charge-off rate rises 0.3 points for a
// point of unemployment.
func world(p panel.Params) cdm.Data {
	random := rand.New(rand.NewPCG(1, 2))
	series := func(name string, value func(q float64) float64) cdm.Series {
		s := cdm.Series{Name: name, First: int(firstOf2010)}
		for q := range worldQuarters {
			s.Values = append(s.Values, value(float64(q))*(1+0.002*random.NormFloat64()))
		}
		return s
	}
	wave := func(mean, height, period float64) func(float64) float64 {
		return func(q float64) float64 { return mean + height*math.Sin(2*math.Pi*q/period) }
	}
	data := cdm.Data{
		series(string(panel.Unemployment), wave(0.06, 0.02, 27)),
		series(string(panel.Spread), wave(0.025, 0.01, 19)),
		series(string(panel.ShortRate), wave(0.03, 0.02, 13)),
		series(string(panel.LongRate), wave(0.04, 0.01, 31)),
		series(string(panel.Equity), wave(100, 20, 11)),
		series(string(panel.HousePrices), wave(100, 10, 37)),
	}
	for _, rate := range p.ChargeOffs.Rates() {
		follows := func(q float64) float64 { return 0.01 + 0.3*(data[0].Values[int(q)]-0.06) }
		data = append(data, series(rate.Series, follows), series(rate.Loans, wave(1000, 50, 23)))
	}
	return data
}

// simulate files for banks of random loan mixes, whose losses are the given multiples of the
// published rates, and whose income rises 0.1 for a unit of the short rate.
func simulate(p panel.Params, data cdm.Data, multiples panel.BySector, risk func(cert int) float64) []fdic.Edition {
	editions := make([]fdic.Edition, worldQuarters)
	chargeOffs, _ := data.Find(p.ChargeOffs.Business.Series)
	short, _ := data.Find(string(panel.ShortRate))
	for cert := 1; cert <= 60; cert++ {
		random := rand.New(rand.NewPCG(3, uint64(cert)))
		var loans panel.BySector
		weighted := 0.0
		for s := range loans {
			loans[s] = 2 * math.Pow(random.Float64(), 2)
			weighted += loans[s] * multiples[s]
		}
		var lost, earned float64
		for q := range editions {
			if q%4 == 0 {
				lost, earned = 0, 0
			}
			lost += risk(cert) * weighted * chargeOffs.Values[q] / 4 * (1 + 0.1*random.NormFloat64())
			earned += 10 * 0.1 * short.Values[q] / 4
			quarters := float64(q%4 + 1)
			editions[q].Quarter = firstOf2010 + fdic.Quarter(q)
			editions[q].Filings = append(editions[q].Filings, filing(cert, yearToDate(quarters), fields{
				fdic.Loans: loans.Sum(), fdic.BusinessLoans: loans[panel.Business],
				fdic.ConstructionLoans: loans[panel.Construction], fdic.MultifamilyLoans: 0,
				fdic.NonResidentialLoans: loans[panel.CommercialProperty], fdic.HomeLoans: loans[panel.Mortgages],
				fdic.CardLoans: loans[panel.Cards], fdic.ConsumerLoans: loans[panel.Cards] + loans[panel.Consumer],
				fdic.NonCurrent: 0.01 * loans.Sum(), fdic.PastDue30: 0, fdic.PastDue90: 0,
				fdic.Provisions: lost, fdic.InterestIncome: 0.1*quarters + earned,
			}))
		}
	}
	return editions
}

func estimate(t *testing.T, multiples panel.BySector, risk func(int) float64) panel.Model {
	p := defaults[panel.Params](t, "panel")
	p.Sample.PriorQuarters, p.Losses.Smoothing = 0.01, 1e-4
	data := world(p)
	banks, err := panel.NewPanel(p, simulate(p, data, multiples, risk))
	testenv.OK(t, err)
	return banks.Estimate(data)
}

func TestEstimationRecoversKnownCoefficients(t *testing.T) {
	multiples := panel.BySector{0.8, 4, 0.5, 1.5, 1, 0.6, 0.9}
	m := estimate(t, multiples, func(int) float64 { return 1 })
	for s, want := range multiples {
		near(t, panel.Sector(s).String(), m.Losses[panel.Later].Multiples[s], want, 0.1)
	}
	near(t, "the effect of a record that is noise", m.Losses[panel.Later].Record, 0, 0.15)
	near(t, "the effect of the short rate", m.Income[panel.Later].ShortRate, 0.1, 0.02)
	if m.Quarters != worldQuarters-1 {
		t.Errorf("the sample has %d quarters", m.Quarters)
	}

	m = estimate(t, multiples, func(cert int) float64 { return 0.5 + float64(cert%3)/2 })
	near(t, "the effect of a record that lasts", m.Losses[panel.Later].Record, 1, 0.1)
}

func priors(tb testing.TB, p panel.Params) panel.Model {
	banks, err := panel.NewPanel(p, []fdic.Edition{{Quarter: firstOf2010, Filings: banks(1)}})
	testenv.OK(tb, err)
	return banks.Estimate(nil)
}

func TestOneQuarterLeavesThePriors(t *testing.T) {
	p := defaults[panel.Params](t, "panel")
	m := priors(t, p)
	if m.Quarters != 0 || m.Losses[panel.FirstYear].Multiples != p.Losses.Multiples.BySector() {
		t.Errorf("got %+v", m)
	}
	near(t, "reversion", m.Income[panel.Later].Reversion, p.Income.Reversion, 1e-12)
}

// recession returns a path that goes as deep as that of 2008 when depth is 1.
func recession(depth float64) scenario.Path {
	today := scenario.Economy{Unemployment: 0.05, ShortRate: 0.03, LongRate: 0.04, Spread: 0.025}
	path := scenario.Steady(scenario.Month{US: today}, 36)
	for h := range path {
		us, down := &path[h].US, depth*min(1, float64(h)/12)
		us.Unemployment += 0.05 * down
		us.Spread += 0.03 * down
		us.Equity, us.HousePrices, us.CommercialPrices = 1-0.5*down, 1-0.3*down, 1-0.4*down
	}
	return path
}

func chargeOffModel(tb testing.TB, p panel.Params, data cdm.Data) *panel.ChargeOffModel {
	base := defaults[cdm.Params](tb, "cdm")
	base.Draws, base.CoefficientDraws = 100, 10
	m, err := panel.EstimateChargeOffs(p, base, data, 1)
	testenv.OK(tb, err)
	return m
}

var endOfWorld = cdm.Today{Month: 3 * float64(firstOf2010+worldQuarters)}

func TestChargeOffsFollowTheirDriverOrAreAssumed(t *testing.T) {
	p := defaults[panel.Params](t, "panel")
	estimated, err := chargeOffModel(t, p, world(p)).Project(endOfWorld, recession(0.5))
	testenv.OK(t, err)
	if estimated.Assumed != [panel.Rates]bool{} {
		t.Fatalf("some rates are assumed: %v", estimated.Problems)
	}
	near(t, "the card rate at 7.5% unemployment", estimated.Rates[12][panel.CardRate], 0.0145, 0.001)

	assumed, err := chargeOffModel(t, p, nil).Project(endOfWorld, recession(1))
	testenv.OK(t, err)
	for r, rate := range p.ChargeOffs.Rates() {
		near(t, "today's assumed rate", assumed.Rates[0][r], rate.Normal, 1e-9)
		near(t, "the assumed rate at the bottom", assumed.Rates[12][r], rate.Stressed, 0.001)
		if !assumed.Assumed[r] {
			t.Errorf("%s is not marked as assumed", panel.Rate(r))
		}
	}
}

func TestASteadyPathGivesTheClosedForm(t *testing.T) {
	p := defaults[panel.Params](t, "panel")
	p.Gaps.Income = 0.02
	model := priors(t, p)
	bank := bankOf(t, filing(1))
	bank.Record.PeerIncome = bank.Record.Income
	// With the prior multiples the loans lose 1% of 1.5 + 2·0.5 + 0.6·1.5 + 2 + 0.25 + 0.3·0.5 + 0.5·0.25.
	const yearlyLoss = 0.05925
	bank.Reserves = yearlyLoss
	rates := []panel.ByRate{{0.01, 0.01, 0.01, 0.01}}
	for year, tax := range map[float64]float64{2017: 0.35, 2018: 0.21} {
		o := model.Stress(p, defaults[tdsa.Params](t, "tdsa"), nil, panel.Scenario{
			Today: cdm.Today{Month: 12 * year}, Path: recession(0), ChargeOffs: rates,
		}).Run(&bank)
		near(t, "the loss rate", o.LoanLossRate(), 2.25*yearlyLoss/6.5, 1e-9)
		retained := 2.25 * ((1-tax)*(0.2-yearlyLoss) - 0.045)
		near(t, "capital at the end", o.Quarters[panel.Horizon].Capital, 1+retained, 1e-9)
		near(t, "the low point", o.CapitalLow(), 0.125, 1e-12)
	}
}

func TestAWorseScenarioOrWorseLoansNeverLeaveMoreCapital(t *testing.T) {
	p, statements := defaults[panel.Params](t, "panel"), defaults[tdsa.Params](t, "tdsa")
	model, chargeOffs := priors(t, p), chargeOffModel(t, p, nil)
	model.Losses[panel.FirstYear].Fading, model.Losses[panel.Later].Fading = -0.1, -0.1
	run := func(bank panel.Bank, depth float64) panel.Outcome {
		rates, err := chargeOffs.Project(endOfWorld, recession(depth))
		testenv.OK(t, err)
		s := panel.Scenario{Today: endOfWorld, Path: recession(depth), ChargeOffs: rates.Rates}
		return model.Stress(p, statements, nil, s).Run(&bank)
	}
	// The conservation buffer stops a dividend in steps, so a loss can save up to a quarter's.
	const dividend = 0.045 / 4 / 8
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		bank := bankOf(t, filing(1, fields{
			fdic.CET1: 1.5*random.Float64() - 0.2, fdic.ConstructionLoans: 4 * random.Float64(),
			fdic.OtherExpense: 0.15 * random.Float64(), fdic.TradingAssets: random.Float64(),
		}))
		depth := random.Float64()
		base, deeper := run(bank, depth), run(bank, depth+0.3)
		bank.Standing.NonAccrual++
		for name, worse := range map[string]panel.Outcome{"scenario": deeper, "loan book": run(bank, depth)} {
			if worse.CapitalLow() > base.CapitalLow()+dividend || worse.LoanLossRate() <= base.LoanLossRate() {
				t.Fatalf("a worse %s takes the low point from %g to %g", name, base.CapitalLow(), worse.CapitalLow())
			}
		}
	}
}

func TestTheIndustryTogetherLosesAtThePublishedRates(t *testing.T) {
	p := defaults[panel.Params](t, "panel")
	giant := filing(99, fields{
		fdic.Assets: 1000, fdic.Loans: 300, fdic.BusinessLoans: 100, fdic.NonResidentialLoans: 100,
		fdic.HomeLoans: 98, fdic.Provisions: 0, fdic.NonCurrent: 0,
	})
	all, err := panel.NewPanel(p, []fdic.Edition{{Quarter: firstOf2010, Filings: append(banks(40), giant)}})
	testenv.OK(t, err)
	rates := []panel.ByRate{{0.01, 0.01, 0.01, 0.01}}
	businessRate := func(publishedLoans float64) float64 {
		data := cdm.Data{{Name: p.ChargeOffs.Business.Loans, Values: []float64{publishedLoans}}}
		book, s := all.Book(), panel.Scenario{Today: endOfWorld, Path: recession(0), ChargeOffs: rates}
		test := all.Estimate(data).Stress(p, defaults[tdsa.Params](t, "tdsa"), &book, s)
		lost := 0.0
		for _, bank := range all.Book().Banks {
			lost += test.Run(&bank).Losses[panel.Business]
		}
		return lost / 160 / 2.25
	}
	near(t, "the industry's rate", businessRate(160), 0.01, 1e-9)
	if got := businessRate(1600); got > 0.009 {
		t.Errorf("a tenth of the industry, with a sound giant, is held to a rate of %g", got)
	}
}
