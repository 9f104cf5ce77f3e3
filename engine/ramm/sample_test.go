package ramm

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestFlawedSeriesAreNamedAndLeftOut(t *testing.T) {
	for _, c := range []struct {
		name     string
		variable Variable
		damage   func(*Series, Data)
		flaw     Flaw
		says     string
	}{
		{"absent", Output, func(s *Series, _ Data) { s.Values = nil }, Absent, "ca.output has no data"},
		{"stale", HousePrices, func(s *Series, _ Data) { s.dropLast(30) }, Stale, "ca.house_prices ended in 1998-06"},
		{"short", Equity, func(s *Series, _ Data) {
			s.First, s.Values = s.First+200, s.Values[200:]
		}, Unusable, "ca.equity is too short"},
		{"one value", BusinessCredit, func(s *Series, _ Data) {
			s.First, s.Values = s.First+239, s.Values[239:]
		}, Unusable, "ca.business_credit is too short"},
		{"flat", ShortRate, func(s *Series, _ Data) {
			s.Values = slices.Repeat([]float64{0.01}, 240)
		}, Unusable, "ca.short_rate is flat"},
		{"collinear", LongRate, func(s *Series, d Data) {
			s.Values = d.find(US, LongRate).Values
		}, Unusable, "ca.long_rate is collinear with us.long_rate"},
		{
			"negative",
			Prices,
			func(s *Series, _ Data) { s.Values[13] = -1 },
			Unusable,
			"ca.prices has the impossible value -1 in 1982-02",
		},
		{"not a number", Unemployment, func(s *Series, _ Data) {
			s.Values[239] = math.NaN()
		}, Unusable, "ca.unemployment has the impossible value NaN"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, data := quick(t), world(1, 240)
			c.damage(data.series(CA, c.variable), data)
			model, omissions := fit(t, data, p)
			if len(omissions) != 1 || omissions[0].Flaw != c.flaw || !strings.Contains(omissions[0].Message, c.says) {
				t.Fatalf("omissions %+v, want one that says %q", omissions, c.says)
			}
			if slices.Contains(model[CA].Variables, c.variable) || model[CA].Shape.Own != 9 {
				t.Errorf("the block has %v", model[CA].Variables)
			}
			checkFilled(t, simulate(t, model, data.Recent(), p).Adverse)
		})
	}
}

func TestFlatIndexLeavesTheOtherBlockStanding(t *testing.T) {
	p, data := quick(t), world(1, 240)
	data.series(US, Stress).Values = slices.Repeat([]float64{0.2}, 240)
	model, omissions := fit(t, data, p)
	if len(omissions) != 1 ||
		!strings.Contains(omissions[0].Message, "us.stress is flat: the us block has no threshold") {
		t.Fatalf("omissions %+v", omissions)
	}
	checkFilled(t, simulate(t, model, data, p).Adverse)
	if _, err := Simulate(Model{}, data, NewShocks(1, 20), p.Simulation); err == nil {
		t.Error("scenarios ran without the Canadian block")
	}
}

func TestSampleChangesOnlyWithACompleteMonth(t *testing.T) {
	p, data := defaults(t).Estimation, world(1, 240)
	prepare := func() Sample { samples, _ := Prepare(data, p); return samples[CA] }
	data.series(CA, Output).dropLast(3)
	before := prepare()
	data.series(CA, Unemployment).dropLast(2)
	data.series(US, Stress).Values[238] = 0.9
	if !reflect.DeepEqual(before, prepare()) {
		t.Error("the ragged edge changed the sample")
	}
	data.series(CA, Output).Append(data.Month-2, 100)
	if got, want := len(prepare().Own[0].Values), len(before.Own[0].Values)+1; got != want {
		t.Errorf("the sample has %d months, want %d", got, want)
	}
}

func TestLateCreditDoesNotShortenTheSample(t *testing.T) {
	data := world(1, 240)
	credit := data.series(CA, HouseholdCredit)
	credit.First, credit.Values = credit.First+60, credit.Values[60:]
	samples, omissions := Prepare(data, defaults(t).Estimation)
	if len(omissions) > 0 || samples[CA].First != firstMonth+1 {
		t.Errorf("the sample starts in %s; omissions %v", monthName(samples[CA].First), omissions)
	}
}

func TestSeriesBridgeGapsAndSplice(t *testing.T) {
	equal := func(got Series, first int, values ...float64) {
		t.Helper()
		if got.First != first || !slices.Equal(got.Values, values) {
			t.Errorf("got %v from %d, want %v from %d", got.Values, got.First, values, first)
		}
	}
	var s Series
	s.Append(10, 1)
	s.Append(12, 3)
	equal(s, 10, 1, 2, 3)
	proxy := Series{First: 11, Values: []float64{7, 7, 9}}
	equal(s.Extend(proxy), 10, 1, 2, 3, 5)
	equal(s.Extend(Series{}), 10, 1, 2, 3)
	equal(s.Extend(Series{First: 14, Values: []float64{5}}), 10, 1, 2, 3, 4, 5)
	equal(Series{}.Extend(proxy), 11, 7, 7, 9)
	equal(proxy.Less(s), 11, 5, 4)
	s.Append(30, 8)
	equal(s, 30, 8)
}

func TestValidateNamesTheParameter(t *testing.T) {
	p := defaults(t)
	p.Estimation.MaxHighShare = 0.05
	p.Simulation.Judgements = []Judgement{{CA, Unemployment, 1, []float64{12}}}
	p.Market.SpreadBetas[2] = math.NaN()
	for _, name := range []string{"max_high_share", "judgements[0].values[0] (unemployment)", "spread_betas[2]"} {
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("error %v does not name %s", err, name)
		}
	}
}
