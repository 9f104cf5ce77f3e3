package hram

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
)

// The sample must hold the debts of the records that it stands for.
func TestASampleStandsForSecureHouseholds(t *testing.T) {
	households, p := illustrative.Households(10000), defaults(t)
	sampled := settle(t, p, households)
	p.SecureSample = 0
	whole := settle(t, p, households)
	if got, all := sampled.settled.budgets, whole.settled.budgets; 3*got > 2*all {
		t.Errorf("%d budgets of %d are followed", got, all)
	}
	got, want := sampled.Steady[0], whole.Steady[0]
	for name, gap := range map[string]float64{
		"pay":                got.Pay/want.Pay - 1,
		"mortgages":          got.Mortgages/want.Mortgages - 1,
		"consumer debt":      got.ConsumerDebt/want.ConsumerDebt - 1,
		"high debt share":    got.HighDebt - want.HighDebt,
		"high service share": got.HighService - want.HighService,
	} {
		if math.Abs(gap) > 0.03 {
			t.Errorf("sampling moves %s by %.3f", name, gap)
		}
	}
}

func TestTheMortgageMultipleHasLittleSamplingError(t *testing.T) {
	households, path := illustrative.Households(10000), recession.path()
	var multiples []float64
	for seed := range uint64(12) {
		pop, err := Prepare(defaults(t), households, seed)
		if err != nil {
			t.Fatal(err)
		}
		start, err := pop.Settle(today)
		if err != nil {
			t.Fatal(err)
		}
		months, err := start.Run(path)
		if err != nil {
			t.Fatal(err)
		}
		var mean float64
		for h := 13; h <= Horizon; h++ {
			mean += start.Multiple(months, h).Mortgage / 24
		}
		multiples = append(multiples, mean)
	}
	mean, deviation := stat.MeanStdDev(multiples, nil)
	t.Logf("the multiple averages %.2f, with a standard deviation of %.2f", mean, deviation)
	if deviation > 0.1*mean {
		t.Fail()
	}
}

func TestTimeToArrearsFollowsTheBuffer(t *testing.T) {
	thin := book.Household{
		Weight: 1, Age: 55, Income: 60000, SelfEmployed: true, HouseValue: 3e5, Mortgage: 2e5,
	}
	// Out of work it is short of about 4,000 a month.
	cushioned, rich := thin, thin
	cushioned.FinancialAssets, rich.FinancialAssets = 30000, 1e6
	pop := &Population{params: defaults(t), labourForce: 3}
	candidates := pop.params.candidates([]book.Household{thin, cushioned, rich})
	pop.timeToArrears(candidates)
	got := [...]int{candidates[0].mortgageMonths, candidates[1].mortgageMonths, candidates[2].mortgageMonths}
	if got[0] != pop.params.Distress.ArrearsMonths || got[1] < 8 || got[1] > 12 || got[2] != 0 {
		t.Errorf("the mortgages are in arrears after %v months", got)
	}
}
