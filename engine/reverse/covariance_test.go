package reverse

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riskmon/riskmon/engine/scenario"
)

var estimation = Estimation{MinMonths: 36, PriorMonths: 12, Shrinkage: 0.1}

func TestARegimesCovarianceIsRecovered(t *testing.T) {
	random, history := rand.New(rand.NewPCG(1, 2)), make([]Observation, 40000)
	for i := range history {
		scale, common := 1.0, random.NormFloat64()
		history[i].InRegime = i%4 == 0
		if history[i].InRegime {
			scale = 3
		}
		history[i].Move = Move{
			Spread: scale * common,
			VIX:    scale * (0.6*common + 0.8*random.NormFloat64()),
			Equity: math.NaN(),
		}
	}
	e, err := NewEstimate(history, estimation)
	if c := e.Covariance; err != nil || e.RegimeMonths != 10000 || math.Abs(c.Deviation(VIX)-3) > 0.06 ||
		math.Abs(c[Spread][VIX]-0.9*0.6*9) > 0.25 || c.Deviation(Equity) != 0 {
		t.Errorf("got %+v, %v", e, err)
	}
}

func TestAYoungRegimeLeansOnAllMonths(t *testing.T) {
	history := make([]Observation, 48)
	for i := range history {
		history[i].Move[VIX] = 1
	}
	for i := range 4 {
		history[i] = Observation{Move{VIX: 5}, true}
	}
	// All months give (44 + 4·25)/48 = 3, so the regime's is (4·25 + 12·3)/(4 + 12).
	if e, err := NewEstimate(history, estimation); err != nil || e.Covariance[VIX][VIX] != 8.5 {
		t.Errorf("got %v, %v", e.Covariance[VIX][VIX], err)
	}
	if _, err := NewEstimate(history[:35], estimation); err == nil {
		t.Error("35 months gave an estimate")
	}
	if _, err := NewSpace(Covariance{}); err == nil {
		t.Error("markets that never moved gave a space")
	}
}

func TestAMoveStopsAtWhatMarketsAllow(t *testing.T) {
	l := Loadings{scenario.ByKeyRate{0.5, 0.8, 1, 1}, scenario.ByRating{1, 1, 1, 1, 2, 2, 2}}
	now := scenario.Market{
		Shock: scenario.Shock{Equity: -0.5, VIX: 5},
		Conditions: scenario.Conditions{
			VIX:           20,
			BillRate:      0.02,
			FundingSpread: 0.004,
			Spreads:       scenario.ByRating{0.01, 0.02, 0.02, 0.02, 0.04, 0.04, 0.04},
		},
	}
	if got := (Move{}).After(now, l); got != now {
		t.Errorf("no move gave %+v", got)
	}
	got := Move{
		ShortRate:     -0.1,
		LongRate:      0.04,
		Spread:        -0.1,
		Equity:        math.Log(0.5),
		VIX:           -50,
		FundingSpread: -1,
	}.After(now, l)
	if c := got.Conditions; c.BillRate != 0 || c.FundingSpread != 0 || c.VIX != lowestVIX ||
		c.Spreads[0] != 0 || c.Spreads[6] != 0.02 ||
		math.Abs(got.Shock.Equity+0.75) > 1e-12 || got.Shock.Rates[0] != 0.01 || got.Shock.VIX != -6 {
		t.Errorf("got %+v", got)
	}
}
