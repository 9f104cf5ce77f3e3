package mfraf

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/schemas"
)

// steadyPath grows at the trend rate, and nothing else moves.
func steadyPath(months int) scenario.Path {
	path := make(scenario.Path, months+1)
	for h := range path {
		economy := scenario.Economy{
			Output: math.Exp(0.02 * float64(h) / 12), Prices: 1, HousePrices: 1,
			Equity: 1, HouseholdCredit: 1, BusinessCredit: 1,
			Unemployment: 0.06, ShortRate: 0.03, LongRate: 0.04, Spread: 0.02, Stress: 0.1,
		}
		path[h] = scenario.Month{US: economy, CA: economy}
	}
	return path
}

// lateRecession projects the banks through business defaults that are three times normal in quarters 4 to 11.
func lateRecession(t fataler, banks []book.Bank, path scenario.Path) []tdsa.Projection {
	var p tdsa.Params
	if err := schemas.Defaults("tdsa", &p); err != nil {
		t.Fatal(err)
	}
	p.FrontLoading, p.ConstantBalanceSheet = 0.1, false
	ahead := []float64{1, 1, 1, 3, 3, 3, 3, 3, 3, 3, 3, 1}
	floats.Scale(0.002, ahead)
	projections, err := tdsa.Project(p, banks, path,
		[]tdsa.Cycle{{Sector: book.Business, Past: []float64{0.002}, Ahead: ahead}})
	if err != nil {
		t.Fatal(err)
	}
	return projections
}

// spread moves default rates up or down by its value in turn. Its mean is off by a tenth, which alignment must remove.
type spread float64

func (s spread) RelativeTo(dst []float64, draw int, _ string) {
	for q := range dst {
		dst[q] = 1.1 + float64(s)*float64(draw%5-2)/2
	}
}

func topDown(t fataler, p Params, path scenario.Path, rates DefaultRates) (Result, []tdsa.Projection) {
	projections := lateRecession(t, illustrative.Banks(2018), path)
	outlook, err := bundled(t, p, 2018).TopDown(path, projections, rates)
	if err != nil {
		t.Fatal(err)
	}
	return run(t, outlook, Input{Market: calm()}), projections
}

func TestTopDownAgreesWithTDSAOverTheWorstStretch(t *testing.T) {
	p := defaults(t)
	p.Income.Volatility, p.FromToday = 0, false
	got, projections := topDown(t, p, steadyPath(36), spread(0.5))
	if got.FromMonth != 9 || got.ToMonth != 33 {
		t.Fatalf("the periods cover months %d to %d, want 9 to 33", got.FromMonth, got.ToMonth)
	}
	for i, bank := range got.Banks {
		quarters, provisions := projections[i].Quarters, 0.0
		for _, q := range quarters[4:12] {
			provisions += q.Provisions
		}
		wantNear(t, "the mean credit loss", -bank.Waterfall[Credit]*quarters[11].RWA, provisions, 1e-9)
		wantNear(t, "the first-round ratio", bank.FirstRound.Mean, quarters[11].CET1/quarters[11].RWA, 1e-12)
		wantNear(t, "the end of the waterfall", quarters[0].CET1/quarters[0].RWA+floats.Sum(bank.Waterfall[:]),
			bank.Final.Mean, 1e-12)
	}
	narrow, _ := topDown(t, p, steadyPath(36), spread(0.25))
	tail := func(r Result) float64 { return r.System.FirstRound.Mean - r.System.FirstRound.P05 }
	wantNear(t, "the tail under twice the spread of default rates", tail(got)/tail(narrow), 2, 1e-6)
}

func TestShortScenarios(t *testing.T) {
	if got, _ := topDown(t, defaults(t), steadyPath(13), spread(0)); got.FromMonth != 0 || got.ToMonth != 12 {
		t.Errorf("a 13-month path is run over months %d to %d", got.FromMonth, got.ToMonth)
	}
	system, projections := bundled(t, defaults(t), 2018), lateRecession(t, illustrative.Banks(2018), steadyPath(36))
	projections[1].Bank = "another"
	for want, months := range map[string]int{"at least six months": 5, `"bank_b" has no projection`: 36} {
		if _, err := system.TopDown(steadyPath(months), projections, spread(0)); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// After a lasting move, each error-correction model must settle on its long-run relation.
func TestMarginsReachTheirLongRun(t *testing.T) {
	p, path := defaults(t).Income, steadyPath(600)
	for h := range path[1:] {
		path[h+1].CA.ShortRate -= 0.02
		path[h+1].CA.LongRate -= 0.01
	}
	projected := p.projectMargins(path, scenario.Canada)
	wantNear(t, "the interest margin in the quarter of the move", projected[1].interest, 0, 1e-15)
	wantNear(t, "the interest margin", projected[200].interest,
		0.02*p.InterestMargin.ShortRate+0.01*p.InterestMargin.LongRate, 1e-12)
	wantNear(t, "the fee margin", projected[200].fee, -0.02*p.FeeMargin.ShortRate-0.01*p.FeeMargin.LongRate, 1e-12)
}

func TestErrorCorrectionIncome(t *testing.T) {
	p, slump := defaults(t), steadyPath(36)
	p.Income.TopDown, p.Income.TradingKept = ErrorCorrectionIncome, 1
	for h := range slump {
		slump[h].CA.Output, slump[h].CA.Equity = 1-0.002*float64(h), 1-0.01*float64(h)
	}
	income := func(path scenario.Path) float64 {
		got, _ := topDown(t, p, path, spread(0))
		return got.System.Waterfall[Income] * got.System.Capital / got.System.Final.Mean
	}
	filed := 0.0
	for _, bank := range illustrative.Banks(2018) {
		filed += 2 * bank.Income.BeforeLosses()
	}
	wantNear(t, "two years' income on a steady path", income(steadyPath(36)), filed, 1e-8)
	if got := income(slump); got > 0.98*filed || got < 0.7*filed {
		t.Errorf("a slump leaves %v of an income of %v", got, filed)
	}
}
