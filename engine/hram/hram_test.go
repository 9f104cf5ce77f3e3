package hram

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

var today = Conditions{Unemployment: 0.065, ShortRate: 0.02, SpellWeeks: 17, PostedRate: 0.05}

func defaults(tb testing.TB) (p Params) {
	tb.Helper()
	if err := schemas.Defaults("hram", &p); err != nil {
		tb.Fatal(err)
	}
	return p
}

func settle(tb testing.TB, p Params, households []book.Household) *Start {
	tb.Helper()
	pop, err := Prepare(p, households, 1)
	if err != nil {
		tb.Fatal(err)
	}
	start, err := pop.Settle(today)
	if err != nil {
		tb.Fatal(err)
	}
	return start
}

// shock is the change in each variable after a year; it then stays.
type shock struct{ unemployment, output, houses, credit, rates float64 }

var recession = shock{unemployment: 0.04, output: -0.04, houses: -0.2, credit: 0.02}

func (s shock) path() scenario.Path {
	path := scenario.Steady(scenario.Month{}, Horizon)
	for h := range path {
		e, x := &path[h].CA, min(1, float64(h)/12)
		e.Unemployment, e.Output, e.HouseholdCredit = today.Unemployment+x*s.unemployment, 1+x*s.output, 1+x*s.credit
		e.HousePrices, e.Equity, e.ShortRate, e.LongRate = 1+x*s.houses, 1+x*s.houses, x*s.rates, x*s.rates
	}
	return path
}

func anyShock(t *rapid.T) shock {
	within := func(name string, lowest, highest float64) float64 {
		return rapid.Float64Range(lowest, highest).Draw(t, name)
	}
	return shock{
		within("unemployment", -0.05, 0.12),
		within("output", -0.2, 0.1),
		within("houses", -0.5, 0.3),
		within("credit", -0.15, 0.15),
		within("rates", -0.02, 0.06),
	}
}

func TestTotalsMatchTheScenario(t *testing.T) {
	start := settle(t, defaults(t), illustrative.Households(1000))
	rapid.Check(t, func(t *rapid.T) {
		path := anyShock(t).path()
		months, err := start.Run(path)
		if err != nil {
			t.Fatal(err)
		}
		for h, m := range months {
			e := path[h].CA
			// One household is 0.14% of this labour force.
			if math.Abs(m.Unemployment-e.Unemployment) > 0.001 {
				t.Fatalf("month %d: unemployment is %g, want %g", h, m.Unemployment, e.Unemployment)
			}
			mortgageGap := m.Mortgages/months[0].Mortgages - e.HouseholdCredit
			if mortgageGap < -1e-9 && !anOwnerCanBorrow(start, path, h) {
				mortgageGap = 0
			}
			for _, gap := range []float64{
				m.Pay/months[0].Pay - e.Output,
				mortgageGap,
				m.ConsumerDebt/months[0].ConsumerDebt - e.HouseholdCredit,
			} {
				if !(math.Abs(gap) < 1e-9) {
					t.Fatalf("month %d: %+v is %g off the scenario", h, m, gap)
				}
			}
		}
	})
}

// anOwnerCanBorrow reports whether any has both equity and income to spare in a month of the path.
func anOwnerCanBorrow(start *Start, path scenario.Path, month int) bool {
	var s simulation
	s.restore(&start.settled)
	for h := 1; h <= month; h++ {
		s.now = s.macro(path, h)
		s.step()
	}
	return s.tally.mortgageClaims > 0
}

func TestMoneyIsConservedForEachHousehold(t *testing.T) {
	p := defaults(t)
	p.SecureSample = 100
	start := settle(t, p, illustrative.Households(600))
	// What was gained less what was spent must explain the whole change in net worth.
	unexplained := func(h *household) float64 { return h.assets + h.house - h.mortgage - h.consumer - h.gained }
	rapid.Check(t, func(t *rapid.T) {
		s, path := new(simulation), anyShock(t).path()
		s.restore(&start.settled)
		for month := 1; month <= Horizon; month++ {
			s.now = s.macro(path, month)
			s.step()
			owed := 0.0
			for i := range s.households {
				h, m := &s.households[i], &s.members[i]
				offered := s.offer.mortgage*h.mortgageClaim + s.offer.consumer*h.consumerClaim
				owed += h.weight * (h.mortgage + h.consumer + offered)
				opening := m.FinancialAssets + m.HouseValue - m.Mortgage - m.ConsumerDebt
				if !(math.Abs(unexplained(h)-opening) < 1e-5) || min(h.assets, h.mortgage, h.consumer, h.unusedCredit) < -1e-9 {
					t.Fatalf("month %d: household %d is off by %g: %+v", month, i, unexplained(h)-opening, *h)
				}
			}
			paid := 0.0
			for i := range s.members {
				w := s.worker(i)
				paid += w.jobs * w.pay * s.wage
				if w.unemployed {
					paid -= w.jobs * w.pay * s.wage * s.mainShare(w)
				}
			}
			if math.Abs(paid/s.tally.pay-1) > 1e-9 {
				t.Fatalf("month %d: households are paid %g, but the total is %g", month, paid, s.tally.pay)
			}
			if reported := s.tally.mortgages + s.tally.consumer; math.Abs(owed/reported-1) > 1e-9 {
				t.Fatalf("month %d: households owe %g, but the total is %g", month, owed, reported)
			}
		}
	})
}

func TestShortfallFollowsThePeckingOrder(t *testing.T) {
	for name, c := range map[string]struct {
		short, house float64
		sells        bool
		want         household
	}{
		"savings": {
			400,
			200000,
			true,
			household{assets: 100, unusedCredit: 300, house: 200000, mortgage: 100000, consumer: 5000},
		},
		"credit line": {
			700,
			200000,
			true,
			household{unusedCredit: 100, house: 200000, mortgage: 100000, consumer: 5200},
		},
		"sale at 5%": {900, 200000, true, household{assets: 89900, consumer: 5300, gained: -10000}},
		"consumer first": {
			900,
			200000,
			false,
			household{house: 200000, mortgage: 100000, consumer: 5400, consumerBehind: 1},
		},
		"negative equity": {
			900,
			90000,
			true,
			household{
				unusedCredit:   300,
				house:          90000,
				mortgage:       100250,
				consumer:       5150,
				consumerBehind: 1,
				mortgageBehind: 1,
			},
		},
	} {
		s := simulation{Population: &Population{params: defaults(t)}}
		s.households = []household{{sells: c.sells, assets: 500, unusedCredit: 300,
			house: c.house, mortgage: 100000, consumer: 5000}}
		c.want.sells = c.sells
		s.cover(&s.households[0], c.short, 600, 150)
		if s.households[0] != c.want {
			t.Errorf("%s: got %+v, want %+v", name, s.households[0], c.want)
		}
	}
}

// 100,000 at 6% over 30 years is the textbook 599.55 a month.
func TestAnnuity(t *testing.T) {
	if got := 100000 * annuity(0.005, 360); math.Abs(got-599.55) > 0.005 {
		t.Errorf("payment = %g", got)
	}
}

func TestFixedRatesResetOnlyAtRenewal(t *testing.T) {
	p := defaults(t)
	fixed := book.Household{
		Weight:        1,
		Age:           70,
		Inactive:      true,
		Income:        90000,
		HouseValue:    5e5,
		Mortgage:      1e5,
		RenewalMonths: p.WarmUpMonths + 20,
	}
	variable := fixed
	variable.VariableRate = true
	s := settle(t, p, []book.Household{fixed, variable, {Weight: 1, Age: 60, Income: 50000}}).settled
	onFixed, onVariable, path := &s.households[1], &s.households[2], shock{rates: 0.03}.path()
	for h := 1; h <= 20; h++ {
		s.now = s.macro(path, h)
		s.step()
		want := 0.035
		if h == 20 {
			want = 0.065
		}
		if got := 12 * onFixed.mortgageRate; math.Abs(got-want) > 1e-12 || h > 14 &&
			math.Abs(12*onVariable.mortgageRate-0.065) > 1e-12 {
			t.Fatalf("month %d: rates are %g fixed and %g variable", h, got, 12*onVariable.mortgageRate)
		}
	}
}

func TestStressRaisesArrears(t *testing.T) {
	start := settle(t, defaults(t), illustrative.Households(10000))
	late := func(s shock) (mean Arrears) {
		months, err := start.Run(s.path())
		if err != nil {
			t.Fatal(err)
		}
		for h := 13; h <= Horizon; h++ {
			mean.Mortgage += start.Multiple(months, h).Mortgage / 24
			mean.Consumer += start.Multiple(months, h).Consumer / 24
		}
		return mean
	}
	calm := late(shock{})
	jobs := late(shock{unemployment: 0.04})
	both := late(shock{unemployment: 0.04, houses: -0.3})
	rates := late(shock{rates: 0.04})
	if math.Abs(calm.Mortgage-1) > 1e-9 || jobs.Mortgage < 1.5 || jobs.Consumer < 1.5 ||
		both.Mortgage <= jobs.Mortgage || rates.Mortgage <= 1 {
		t.Errorf("multiples: calm %v, layoffs %v, with a housing bust %v, higher rates %v", calm, jobs, both, rates)
	}

	s, jobless, all := start.settled, map[book.Education]float64{}, map[book.Education]float64{}
	buyers := 0
	for i, m := range s.members {
		if !m.Inactive {
			all[m.Education] += m.Weight
		}
		if s.worker(i).unemployed {
			jobless[m.Education] += m.Weight
		}
		if i < s.budgets && s.households[i].bought {
			if buyers++; m.Age >= 50 || m.HouseValue > 0 || m.Inactive {
				t.Errorf("%+v should not be a first-time buyer", m)
			}
		}
	}
	if low, high := jobless[book.NoDiploma]/all[book.NoDiploma],
		jobless[book.University]/all[book.University]; low < 1.5*high || buyers == 0 {
		t.Errorf("unemployment is %g without a diploma and %g with a degree; %d buyers", low, high, buyers)
	}
}

func TestTheBenchmarkIsTheSameAtEitherHome(t *testing.T) {
	inCanada, conditions := settle(t, defaults(t), illustrative.Households(1000)), today
	conditions.Home = scenario.UnitedStates
	inTheUS, err := inCanada.settled.Settle(conditions)
	if err != nil {
		t.Fatal(err)
	}
	if inTheUS.Normal != inCanada.Normal || inTheUS.Normal.Consumer == 0 {
		t.Errorf("normal arrears are %+v in the US and %+v in Canada", inTheUS.Normal, inCanada.Normal)
	}
}

func TestConcurrentRunsAreIdentical(t *testing.T) {
	households := illustrative.Households(500)
	want, _ := settle(t, defaults(t), households).Run(recession.path())
	start := settle(t, defaults(t), households)
	var runs sync.WaitGroup
	for range 4 {
		runs.Go(func() {
			if got, err := start.Run(recession.path()); err != nil || !slices.Equal(got, want) {
				t.Errorf("a run differs; error %v", err)
			}
		})
	}
	runs.Wait()
}

func TestOddInputs(t *testing.T) {
	for want, households := range map[string][]book.Household{
		"labour force":        {{Weight: 1, Age: 80, Inactive: true}},
		"household 1: weight": {{Age: 40}},
	} {
		if _, err := Prepare(defaults(t), households, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	start := settle(t, defaults(t), []book.Household{{Weight: 1, Age: 40}, {Weight: 1, Age: 40, Mortgage: 1e5}})
	path := recession.path()
	if months, err := start.Run(path); err != nil || start.Multiple(months, Horizon) != (Arrears{}) {
		t.Errorf("households without income or arrears: %v, %v", months, err)
	}
	path[5].CA.Unemployment = 7.5
	if _, err := start.Run(path); err == nil ||
		!strings.Contains(err.Error(), "month 5 of the scenario: Canadian unemployment") {
		t.Errorf("a rate in per cent: got %v", err)
	}
}

func BenchmarkRun(b *testing.B) {
	for _, size := range []struct {
		name       string
		households int
	}{{"10k", 10000}, {"100k", 100000}} {
		b.Run(size.name, func(b *testing.B) {
			start, path := settle(b, defaults(b), illustrative.Households(size.households)), recession.path()
			for b.Loop() {
				if _, err := start.Run(path); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
