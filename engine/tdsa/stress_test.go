package tdsa

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
)

func TestAConstantBalanceSheetCannotShrinkItsWayToAHigherRatio(t *testing.T) {
	path := steadyPath()
	for h := 1; h < len(path); h++ {
		path[h].CA.BusinessCredit, path[h].CA.Equity = 0.8, 0.5
	}
	benign := cycle(slices.Repeat([]float64{0.2}, 12)...)
	constant, following := defaults(t), growing(t)
	constant.LeastPDMultiple, following.LeastPDMultiple = 0, 0
	for _, q := range project(t, constant, simple(), path, benign) {
		near(t, "loans", q.Loans[0].Drawn, 400)
		near(t, "RWA", q.RWA, 300)
		near(t, "dividends", q.Dividends, 0.25)
	}
	if rwa := project(t, following, simple(), path, benign)[12].RWA; rwa > 250 {
		t.Errorf("loans that follow credit leave RWA of %v", rwa)
	}
}

func TestAnOldRecessionCountsWhereverItLies(t *testing.T) {
	calm, recession := slices.Repeat([]float64{0.01}, 32), slices.Repeat([]float64{0.04}, 8)
	under := func(past ...[]float64) Quarter {
		ahead := slices.Repeat([]float64{0.023}, 12)
		cycles := []Cycle{{book.Business, slices.Concat(past...), ahead}}
		return project(t, defaults(t), simple(), steadyPath(), cycles)[12]
	}
	longAgo, aboutToLeaveTenYears := under(recession, calm, calm[:8], calm), under(calm, calm[:8], recession, calm)
	// The mean of all 80 quarters is 0.013, and the rise from today's 0.01 is as much again.
	// So the filed loss of 1.1 doubles.
	near(t, "the loss", longAgo.CreditLoss, 2.2)
	near(t, "the loss after a later recession", aboutToLeaveTenYears.CreditLoss, 2.2)
	near(t, "RWA after a later recession", aboutToLeaveTenYears.RWA, longAgo.RWA)
	if longAgo.RWA <= 300 {
		t.Errorf("RWA end at %v", longAgo.RWA)
	}
}

func TestCommercialLoansAreSecuredOnCommercialProperty(t *testing.T) {
	bank, path := simple(), steadyPath()
	bank.Loans[0].Sector = book.CommercialProperty
	for h := range path {
		path[h].CA.CommercialPrices = 1 - 0.01*float64(h)
	}
	near(t, "the loss rate", project(t, defaults(t), bank, path, cycle())[10].Loans[0].LossRate, 0.5*1.3)
}

// worsen adds a random recession to a path and its default rates.
func worsen(t *rapid.T, path scenario.Path, cycles []Cycle) (scenario.Path, []Cycle) {
	size := func(name string, most float64) float64 { return rapid.Float64Range(0, most).Draw(t, name) }
	path, cycles = slices.Clone(path), slices.Clone(cycles)
	houses, shares, credit := size("houses", 0.4), size("shares", 0.5), size("credit", 0.2)
	for h := rapid.IntRange(1, 36).Draw(t, "from"); h < len(path); h++ {
		for _, e := range []*scenario.Economy{&path[h].US, &path[h].CA} {
			e.HousePrices *= 1 - houses
			e.Equity *= 1 - shares
			e.BusinessCredit *= 1 - credit
			e.HouseholdCredit *= 1 - credit
		}
	}
	for i := range cycles {
		cycles[i].Ahead = slices.Clone(cycles[i].Ahead)
		for q := range cycles[i].Ahead {
			cycles[i].Ahead[q] += size("defaults", 0.06)
		}
	}
	return path, cycles
}

// The conservation buffer stops dividends sooner in the worse scenario. Nothing else may raise its low point.
func TestAWorseScenarioLeavesNoMoreCapitalThanItWithholds(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		banks := illustrative.Banks(rapid.SampledFrom([]int{2007, 2018}).Draw(t, "vintage"))[3:]
		var cycles []Cycle
		for _, sector := range []string{book.Business, book.Mortgages, book.Consumer} {
			cycles = append(cycles, Cycle{sector, []float64{0.01}, make([]float64, 12)})
		}
		path, cycles := worsen(t, steadyPath(), cycles)
		bad, err := Project(p, banks, path, cycles)
		if err != nil {
			t.Fatal(err)
		}
		path, cycles = worsen(t, path, cycles)
		worse, err := Project(p, banks, path, cycles)
		if err != nil {
			t.Fatal(err)
		}
		for i := range banks {
			if was, is := lowestRatio(bad[i], bad[i]), lowestRatio(worse[i], bad[i]); is > was+1e-12 {
				t.Errorf("%s: the low point rises from %v to %v", banks[i].ID, was, is)
			}
		}
	})
}

// lowestRatio leaves out of p's capital the dividends that another projection has paid and p has not.
func lowestRatio(p, other Projection) float64 {
	lowest, withheld := 1.0, 0.0
	for t, q := range p.Quarters[1:] {
		withheld += other.Quarters[t+1].Dividends - q.Dividends
		lowest = min(lowest, (q.CET1-max(0, withheld))/q.RWA)
	}
	return lowest
}

func TestTheAllowanceIsNotReleasedWhileLossesStayHigh(t *testing.T) {
	q := project(t, defaults(t), simple(), steadyPath(), cycle(slices.Repeat([]float64{3}, 12)...))
	near(t, "the last quarter's provisions", q[12].Provisions, 3*1.1)
	near(t, "the closing allowance", q[12].Allowance, 4*2*1.1)
}
