package scenario_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

var frame = scenario.Frame{SpreadFloor: 0.005, UnemploymentFloor: 0.025, VIXPerStress: 60}

func defaults(t *testing.T) scenario.Params {
	t.Helper()
	var p scenario.Params
	if err := schemas.Defaults("scenarios", &p); err != nil {
		t.Fatal(err)
	}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

func anyEconomy(t *rapid.T) scenario.Economy {
	return scenario.Economy{
		Unemployment: rapid.Float64Range(0.02, 0.2).Draw(t, "unemployment"),
		ShortRate:    rapid.Float64Range(-0.01, 0.18).Draw(t, "short"),
		LongRate:     rapid.Float64Range(-0.01, 0.18).Draw(t, "long"),
		Spread:       rapid.Float64Range(0, 0.08).Draw(t, "spread"),
		Stress:       rapid.Float64Range(0, 1).Draw(t, "stress"),
	}
}

func series(path scenario.Path, read func(scenario.Month) float64) (values []float64) {
	for _, month := range path {
		values = append(values, read(month))
	}
	return values
}

func TestSevereIsADeepRecessionFromAnyStart(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		today := scenario.Month{US: anyEconomy(t), CA: anyEconomy(t)}
		path := p.Path(p.Standing()[0], today, frame)
		if err := path.Check(); err != nil || len(path) != 37 {
			t.Fatalf("%d months, and %v", len(path), err)
		}
		type month = scenario.Month
		lowest := func(read func(month) float64) float64 { return slices.Min(series(path, read)) }
		highest := func(read func(month) float64) float64 { return slices.Max(series(path, read)) }
		for name, pair := range map[string][2]float64{
			"today's unemployment": {path[0].CA.Unemployment, today.CA.Unemployment},
			"today's GDP":          {path[0].US.RealGDP(), 1},
			"quarter 7":            {path[21].CA.Unemployment, max(0.1, today.CA.Unemployment+0.04)},
			"peak unemployment": {
				highest(func(m month) float64 { return m.US.Unemployment }), max(0.1, today.US.Unemployment+0.04),
			},
			"spread":     {highest(func(m month) float64 { return m.US.Spread }), max(0.055, today.US.Spread+0.01)},
			"Canada":     {lowest(func(m month) float64 { return m.CA.Output }), 0.925},
			"US GDP":     {lowest(func(m month) float64 { return m.US.RealGDP() }), 0.925},
			"houses":     {lowest(func(m month) float64 { return m.CA.HousePrices }), 0.7},
			"offices":    {lowest(func(m month) float64 { return m.US.CommercialProperty() }), 0.6},
			"shares":     {lowest(func(m month) float64 { return m.CA.Equity }), 0.45},
			"short rate": {path[6].CA.ShortRate, min(0, today.CA.ShortRate)},
			"credit":     {path[36].CA.HouseholdCredit, 1},
		} {
			if math.Abs(pair[0]-pair[1]) > 1e-12 {
				t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
			}
		}
	})
}

func TestAnEmptyRuleMovesNothing(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		today := scenario.Month{US: anyEconomy(t), CA: anyEconomy(t)}
		path := p.Path(scenario.Named{Rule: new(scenario.Rule)}, today, frame)
		if len(slices.Compact(path)) != 1 {
			t.Errorf("the path moves from %+v to %+v", path[0], path[1])
		}
	})
}

func slump() *scenario.Table {
	first := scenario.Quarter{
		GDPGrowth: -0.08, Unemployment: 0.055, ShortRate: 0.001, LongRate: 0.015, BBBYield: 0.055,
		Equity: 600, HousePrices: 180, CommercialPrices: 300, VIX: 60,
	}
	second := first
	second.Unemployment, second.HousePrices, second.CommercialPrices = 0.07, 170, 280
	return &scenario.Table{Quarters: []scenario.Quarter{first, second}}
}

func TestATableWithoutAnActualRowKeepsItsFirstQuarterFromAnyStart(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		today := scenario.Month{US: anyEconomy(t), CA: anyEconomy(t)}
		path := p.Path(scenario.Named{Table: slump()}, today, frame)
		first := path[3].CA
		worse := first.Unemployment > today.CA.Unemployment+0.007 && first.Spread > today.CA.Spread+0.019 &&
			first.Output < 0.98 && first.Equity < 0.6 && first.HousePrices < 0.95 && first.CommercialPrices < 0.95
		if !worse {
			t.Errorf("from %+v the first quarter is %+v", today.CA, first)
		}
		if today.US.Unemployment < 0.045 && math.Abs(path[6].US.Unemployment-0.07) > 1e-12 {
			t.Errorf("from a calm start US unemployment reaches %v, not the table's", path[6].US.Unemployment)
		}
	})
}

func TestABadScenarioNamesItsFault(t *testing.T) {
	rule := new(scenario.Rule)
	inPerCent, patchy := slump(), slump()
	inPerCent.Quarters[1].Unemployment = 7
	patchy.Quarters[1].CommercialPrices = 0
	for want, named := range map[string][]scenario.Named{
		`named[0]: name is "a b"`:             {{Name: "a b", Rule: rule}},
		"another scenario is named adverse":   {{Name: "adverse", Rule: rule}},
		"named[1]: another scenario":          {{Name: "a", Rule: rule}, {Name: "a", Rule: rule}},
		"a needs either":                      {{Name: "a"}},
		"b needs either":                      {{Name: "b", Rule: rule, Table: slump()}},
		"rule.gdp_fall is 7.5":                {{Name: "a", Rule: &scenario.Rule{GDPFall: 7.5}}},
		"table.quarters is empty":             {{Name: "a", Table: new(scenario.Table)}},
		"quarters[1]: unemployment is 7":      {{Name: "a", Table: inPerCent}},
		"quarters[1]: give commercial_prices": {{Name: "a", Table: patchy}},
		"the number of named scenarios is 9":  make([]scenario.Named, 9),
	} {
		p := defaults(t)
		p.Named = named
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %q", err, want)
		}
	}
}

func TestAtLeastTakesTheWorseOfEach(t *testing.T) {
	now := scenario.Conditions{VIX: 20, BillRate: 0.03}
	record := defaults(t).Record.Market(1, now)
	taper := scenario.Market{Shock: scenario.Shock{Rates: scenario.Parallel(0.01), Equity: 0.05}, Conditions: now}
	want := record
	want.Shock.Rates = taper.Shock.Rates
	if got := taper.AtLeast(record); got != want || record.AtLeast(taper) != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if want.Conditions.VIX != 80 || want.Conditions.BillRate != 0.03 {
		t.Errorf("the record leaves conditions of %+v", want.Conditions)
	}
}
