package depositrun_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv"
)

const today = fdic.Quarter(4*2022 + 3)

func flat(yield float64) depositrun.Curve { return depositrun.Curve{yield, yield, yield} }

// history returns ten years at 2%, then the given quarters, the last of them today's.
func history(yields ...float64) depositrun.History {
	curves := slices.Repeat([]depositrun.Curve{flat(0.02)}, 40)
	for _, yield := range yields {
		curves = append(curves, flat(yield))
	}
	return depositrun.History{First: today + 1 - fdic.Quarter(len(curves)), Means: curves, Closes: curves}
}

// bondBank holds long bonds against flighty deposits.
func bondBank() panel.Bank {
	return panel.Bank{
		Quarter: today, Assets: 100, Cash: 10, Securities: 60, Loans: panel.BySector{panel.Cards: 30},
		Deposits: 90, Uninsured: 80, Capital: 8, RWA: 50,
	}
}

func run(tb testing.TB, bank panel.Bank, h depositrun.History, yield float64) depositrun.Result {
	tb.Helper()
	var p depositrun.Params
	testenv.OK(tb, schemas.Defaults("depositrun", &p))
	exposures, err := depositrun.Exposures(p, []panel.Bank{bank}, h)
	testenv.OK(tb, err)
	return exposures[0].Run(&p, flat(yield))
}

func near(tb testing.TB, what string, got, want float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		tb.Errorf("%s is %.9g, want %.9g", what, got, want)
	}
}

func TestARunSellsCashThenSecuritiesThenLoans(t *testing.T) {
	price := math.Exp(-4.5 * 0.04)
	r := run(t, bondBank(), history(), 0.06)
	near(t, "the loss on securities", r.SecuritiesLoss, 60*(1-price))
	fromLoans := 80 - 10 - 60*price
	near(t, "the realised loss", r.Realised, 60*(1-price)+fromLoans*0.05/0.95)
	near(t, "capital after the run", r.CapitalAfter(), (8-r.Realised)/50)
	near(t, "the breaking share", r.BreakingShare, (10+8*price/(1-price))/80)

	bank := bondBank()
	bank.Uninsured *= r.BreakingShare
	broken := run(t, bank, history(), 0.06)
	near(t, "capital when that share leaves", broken.CapitalAfter(), 0)
}

func TestOnlyLongBondsWithFlightyDepositsLightUp(t *testing.T) {
	insured, liquid := bondBank(), bondBank()
	insured.Uninsured = 10
	liquid.Cash, liquid.Securities = 70, 0
	for name, c := range map[string]struct {
		bank        panel.Bank
		yield       float64
		least, most float64
	}{
		"before yields rise": {bondBank(), 0.02, 0.14, 0.16},
		"after":              {bondBank(), 0.05, -0.05, 0.01},
		"after they fall":    {bondBank(), 0.005, 0.14, 0.16},
		"insured":            {insured, 0.05, 0.16, 0.16},
		"in cash":            {liquid, 0.05, 0.14, 0.16},
	} {
		r := run(t, c.bank, history(), c.yield)
		if got := r.CapitalAfter(); got < c.least || got > c.most {
			t.Errorf("%s: capital after the run is %.3f", name, got)
		}
	}
}

func TestFiledFairValuesSetTheLossAndTheDuration(t *testing.T) {
	bank := bondBank()
	bank.FairValue = &panel.FairValue{Cost: 62, Loss: 10, AvailableLoss: 2}
	h := history(0.02)
	h.Closes = append(slices.Clone(h.Means[:40]), flat(0.045))
	near(t, "the loss on the filing's day", run(t, bank, h, 0.045).SecuritiesLoss, 10)
	years := math.Log(62.0/52) / 0.025
	near(t, "the loss a point later", run(t, bank, h, 0.055).SecuritiesLoss, 62-52*math.Exp(-years*0.01))

	bank.Assets = 1000
	near(t, "the loss that a giant's capital does not show", run(t, bank, h, 0.045).SecuritiesLoss, 8)
}

func TestABankThatGrewAtLowYieldsLosesMore(t *testing.T) {
	h := history(0.005, 0.005, 0.005, 0.005)
	steady, grown := bondBank(), bondBank()
	steady.Past = slices.Repeat([]panel.Holdings{{Securities: 60}}, 4)
	grown.Past = []panel.Holdings{{Securities: 0}, {Securities: 10}, {Securities: 20}, {Securities: 40}}
	bookYield := 0.005 + 0.015*math.Exp(-1/4.5)
	near(t, "the steady bank's loss", run(t, steady, h, 0.04).SecuritiesLoss, 60*(1-math.Exp(-4.5*(0.04-bookYield))))
	near(t, "the loss without a past",
		run(t, bondBank(), h, 0.04).SecuritiesLoss, run(t, steady, h, 0.04).SecuritiesLoss)
	near(t, "the grown bank's loss", run(t, grown, h, 0.04).SecuritiesLoss, 60*(1-math.Exp(-4.5*0.035)))
}

func TestHigherYieldsOrMoreUninsuredDepositsNeverHelp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		bank := bondBank()
		bank.Cash, bank.Securities = 20*random.Float64(), 50*random.Float64()
		bank.Capital, bank.Uninsured = 12*random.Float64()-2, 80*random.Float64()
		bank.Loans[panel.Mortgages], bank.NonAccrual = 40*random.Float64(), 3*random.Float64()
		yield := 0.08 * random.Float64()
		base, higher := run(t, bank, history(), yield), run(t, bank, history(), yield+0.01)
		bank.Uninsured += 5
		for _, worse := range []depositrun.Result{higher, run(t, bank, history(), yield)} {
			if !(worse.Realised >= base.Realised-1e-12 && base.Realised >= 0) ||
				!(worse.BreakingShare <= base.BreakingShare+1e-12) {
				t.Fatalf("from %+v to %+v", base, worse)
			}
		}
	}
}
