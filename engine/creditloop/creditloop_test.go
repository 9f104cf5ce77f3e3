package creditloop

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/schemas"
)

func defaults(t testing.TB) Params {
	t.Helper()
	var p Params
	if err := schemas.Defaults("creditloop", &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func wave(a, shift int, scale, level float64) []float64 {
	values := make([]float64, 60)
	for t := range values {
		values[t] = level + (float64((t+shift)*(t+shift)*a%101)/101-0.5)/scale
	}
	return values
}

// The expected values are R's: lm for the macro block, and plm(model = "within") for the lending block.
func TestBlocksMatchR(t *testing.T) {
	blocks, refused, err := defaults(t).Estimate(History{
		Macro: []Series{{"gdp", wave(7, 0, 50, 0)}}, Credit: wave(11, 3, 40, 0),
		Defaults: []Unit{{Name: "business", Values: wave(5, 1, 100, 0.02)}},
		Lending:  []Unit{{"a", wave(13, 1, 30, 0), wave(19, 5, 100, 0)}, {"b", wave(17, 2, 30, 0.01), wave(23, 7, 100, 0)}},
	})
	if err != nil || len(refused) > 0 {
		t.Fatal(err, refused)
	}
	e, l := blocks.Macro[0], blocks.Lending
	got := []float64{e.Constant, e.OnMacro[0][0], e.OnMacro[1][0], e.OnCredit[0], e.OnCredit[1], e.CreditEffectStdErr,
		l.Persistence, l.OnMacro[0][0], l.OnMacro[1][0], l.OnControl, l.Members[0].Effect, l.Members[1].Effect}
	want := []float64{-0.0002750131184, 0.0158530615180, 0.0671618109196, 0.1176259916856, -0.1880744348869, 0.1374836123,
		-0.03833690438, -0.36837948865, 0.54103581433, 1.07124043372, -0.0001892561115, 0.0111904225623}
	if !floats.EqualApprox(got, want, 1e-9) || !l.ControlEstimated {
		t.Errorf("got %v, want %v", got, want)
	}
}

// invented is an economy in which credit moves GDP by 0.2 and GDP moves the log odds of default by -15.
func invented(quarters int) History {
	random := rng.New(1, "test").Draw(0)
	h := History{
		Macro:    []Series{{Name: "gdp"}, {Name: "jobless"}},
		Defaults: []Unit{{Name: book.Business}, {Name: book.Cards}},
		Lending:  []Unit{{Name: "all"}},
	}
	gdp, credit, odds := 0.005, 0.01, []float64{-4, -3}
	for range quarters {
		shock := 0.004 * random.NormFloat64()
		gdp, credit = 0.001+0.4*gdp+0.2*credit+shock, 0.003+0.5*credit+0.4*gdp+0.004*random.NormFloat64()
		h.Macro[0].Values = append(h.Macro[0].Values, gdp)
		h.Macro[1].Values = append(h.Macro[1].Values, -0.3*shock+0.001*random.NormFloat64())
		h.Credit = append(h.Credit, credit)
		for i := range odds {
			odds[i] = -0.3 + 0.1*float64(i) + 0.9*odds[i] - 15*gdp + 0.02*random.NormFloat64()
			h.Defaults[i].Values = append(h.Defaults[i].Values, 1/(1+math.Exp(-odds[i])))
		}
	}
	h.Lending[0].Values = h.Credit
	return h
}

func inventedBlocks(t *testing.T) (Params, Blocks) {
	p := defaults(t)
	p.MaxQuarters = 10_000
	blocks, _, err := p.Estimate(invented(10_000))
	if err != nil {
		t.Fatal(err)
	}
	return p, blocks
}

func recession(fall float64) []Series {
	return []Series{{"gdp", slices.Concat(slices.Repeat([]float64{-fall}, 6), make([]float64, 6))}}
}

func TestEstimationRecoversAnInventedEconomy(t *testing.T) {
	_, b := inventedBlocks(t)
	got := []float64{
		b.Macro[0].CreditEffect,
		b.Macro[1].OnGDPShock,
		b.Defaults.Persistence,
		b.Defaults.OnMacro[0][0],
		b.Defaults.Members[1].Effect,
		b.Lending.Persistence,
		b.Lending.OnMacro[0][0],
	}
	if want := []float64{0.2, -0.3, 0.9, -15, -0.2, 0.5, 0.4}; !floats.EqualApprox(got, want, 0.03) ||
		b.Lending.ControlEstimated {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestZeroFeedbackIsTheOneRoundTest(t *testing.T) {
	p, blocks := inventedBlocks(t)
	rapid.Check(t, func(t *rapid.T) {
		scenario := []Series{{"gdp", rapid.SliceOfN(rapid.Float64Range(-0.05, 0.03), 1, 20).Draw(t, "gdp")}}
		with, err := p.Project(blocks, illustrative.Banks(2007), scenario)
		off := p
		off.Feedback = 0
		without, offErr := off.Project(blocks, illustrative.Banks(2007), scenario)
		if err != nil || offErr != nil || !reflect.DeepEqual(without.Closed, with.Open) {
			t.Fatal("the closed loop without feedback is not the open one", err, offErr)
		}
		if gdp := with.Open[len(with.Open)-1].GDP; math.Abs(math.Log(gdp)-floats.Sum(scenario[0].Values)) > 1e-12 {
			t.Fatalf("the open loop's GDP of %g is not the scenario's", gdp)
		}
	})
}

// The first three quarters by hand: a loss lowers the ratio, lending follows a quarter later and GDP after that.
func TestTheFourStepsInOrder(t *testing.T) {
	p := Params{Lags: 1, Feedback: 1}
	blocks := Blocks{
		Credit: []float64{0},
		Macro: []Equation{{Name: "gdp", OnMacro: [][]float64{{0}}, OnCredit: []float64{0.5},
			OnGDPShock: 1, Recent: []float64{0}}},
		Defaults: Panel{Members: []Member{{Name: book.Business, Mean: 0.25}}}, // a rate of ½, so twice the bank's PD
		Lending:  Panel{Members: []Member{{}}, OnControl: 2},
	}
	bank := book.Bank{
		ID:               "a",
		CET1:             10,
		Tier1:            10,
		RWA:              100,
		LeverageExposure: 100,
		Loans:            []book.Loan{{Sector: book.Business, Drawn: 100, PD: 0.04, LGD: 0.5}},
	}
	got, err := p.Project(blocks, []book.Bank{bank}, []Series{{"gdp", make([]float64, 3)}})
	if err != nil {
		t.Fatal(err)
	}
	c := got.Closed
	if have, want := []float64{c[1].CET1Ratio, c[1].Loans, c[2].Loans, c[2].CET1Ratio, c[2].GDP,
		c[3].GDP, got.LendingOnly[3].GDP, got.Open[3].CET1Ratio},
		[]float64{
			0.09,
			1,
			math.Exp(-0.02),
			0.08 / math.Exp(-0.02),
			1,
			math.Exp(-0.01),
			1,
			0.07,
		}; !floats.EqualApprox(have, want, 1e-12) {
		t.Errorf("got %v, want %v", have, want)
	}
}

func TestClosingTheLoopDeepensARecession(t *testing.T) {
	p, blocks := inventedBlocks(t)
	got, err := p.Project(blocks, illustrative.Banks(2007), recession(0.015))
	if err != nil {
		t.Fatal(err)
	}
	open, lending, closed := got.Open[12], got.LendingOnly[12], got.Closed[12]
	if !(closed.GDP < open.GDP && closed.Loans < lending.Loans && lending.Loans < open.Loans &&
		closed.CreditLoss > lending.CreditLoss) {
		t.Errorf("open %+v, lending only %+v, closed %+v", open, lending, closed)
	}
}

func TestInvalidInputIsNamed(t *testing.T) {
	request := Request{
		Params:   defaults(t),
		History:  invented(80),
		Banks:    illustrative.Banks(2007),
		Scenario: recession(0.01),
	}
	request.Banks[1].CET1 = -3
	request.History.Defaults[1].Values[5] = 4.2
	result, err := Run(request)
	if err != nil || len(result.Banks) != 5 || len(result.Refused) != 2 ||
		result.Refused[0].Entity != book.Cards || result.Refused[1].Entity != "bank_b" {
		t.Fatalf("%v; banks %v, refused %v", err, result.Banks, result.Refused)
	}
	for want, spoil := range map[string]func(*Request){
		"gdp is missing":        func(r *Request) { r.Scenario = nil },
		"gdp is -2 in quarter":  func(r *Request) { r.Scenario = recession(2) },
		"credit has 9 quarters": func(r *Request) { r.History.Credit = r.History.Credit[:9] },
		"jobless at lag 1":      func(r *Request) { clear(r.History.Macro[1].Values) },
		"no valid bank":         func(r *Request) { r.Banks = nil },
	} {
		spoiled := request
		spoiled.History = invented(80)
		spoil(&spoiled)
		if _, err := Run(spoiled); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
