package hram

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Conditions is Canada today. Rates are fractions.
type Conditions struct {
	// Home is the economy of the path that the households live through.
	Home scenario.Country `json:"home,omitzero"`

	Unemployment float64 `json:"unemployment"`
	ShortRate    float64 `json:"short_rate"`
	// SpellWeeks is the mean spell of unemployment, and PostedRate the five-year mortgage rate.
	// Zero means unknown, and the calibration stands in.
	SpellWeeks float64 `json:"spell_weeks,omitzero"`
	PostedRate float64 `json:"posted_rate,omitzero"`
}

// Month is the population at the end of one month.
type Month struct {
	// MortgageArrears and ConsumerArrears are shares of balances.
	MortgageArrears, ConsumerArrears float64
	// HighService and HighDebt are the shares of debtors who pay over 40% of income, or owe over 350% of it.
	// They are measured today and every twelfth month.
	HighService, HighDebt float64
	// Buyers and ForcedSales count households in the month.
	Buyers, ForcedSales float64
	// The totals to which the scenario holds. Pay is monthly, in dollars like the debts.
	Unemployment, Pay, Mortgages, ConsumerDebt float64
}

// Start is a population run in under today's conditions. It is safe for concurrent use.
type Start struct {
	settled simulation
	today   Month
	// Steady is the run in which nothing changes, and Normal its mean arrears.
	Steady []Month
	Normal Arrears
}

// Arrears is a figure for each kind of debt.
type Arrears struct{ Mortgage, Consumer float64 }

// macro is one month of the scenario as households meet it. Returns and consumerRate are monthly.
type macro struct {
	unemployment, labourIncome, prices, housePrices, credit float64
	assetReturn, houseReturn                                float64
	fixedRate, variableRate, consumerRate                   float64
}

// simulation is everything that changes during a run.
type simulation struct {
	*Population
	conditions Conditions
	households []household
	jobsOnly   []worker
	jobless    []spell

	month int
	now   macro
	tally tally
	offer lending
	// nextRenter is where the search for first-time buyers resumes.
	nextRenter int
	// wage multiplies every household's pay. fullPay is their total with nobody out of work.
	wage, fullPay                                    float64
	startingPay, startingMortgages, startingConsumer float64
}

// Settle warms the population up under today's conditions, since a survey shows nobody part
// way through a spell or behind, and then runs the steady benchmark.
func (pop *Population) Settle(c Conditions) (*Start, error) {
	c.SpellWeeks = cmp.Or(c.SpellWeeks, pop.params.Labour.SpellWeeks)
	if err := bounds.Check(
		bounds.Of("unemployment", c.Unemployment, 0.001, 0.9), bounds.Of("short_rate", c.ShortRate, -0.1, 0.9),
		bounds.Of("spell_weeks", c.SpellWeeks, 1, 260), bounds.Of("posted_rate", c.PostedRate, 0, 0.9),
	); err != nil {
		return nil, err
	}
	unchanged := scenario.Economy{Unemployment: c.Unemployment}
	steady := scenario.Steady(scenario.Month{US: unchanged, CA: unchanged}, Horizon)
	s := simulation{Population: pop, conditions: c, households: make([]household, pop.budgets), wage: 1}
	s.now = s.macro(steady, 1)
	for i := range s.households {
		s.open(i)
		h := &s.households[i]
		s.fullPay += h.jobs * h.pay
		s.startingMortgages += h.weight * h.mortgage
		s.startingConsumer += h.weight * h.consumer
	}
	for i := pop.budgets; i < len(pop.members); i++ {
		w := newWorker(&pop.members[i])
		s.jobsOnly = append(s.jobsOnly, w)
		s.fullPay += w.jobs * w.pay
	}
	for range pop.params.WarmUpMonths {
		s.step()
	}
	s.startingMortgages, s.startingConsumer = s.tally.mortgages, s.tally.consumer

	start := &Start{settled: s}
	start.today = start.settled.summary()
	var err error
	start.Steady, err = start.Run(steady)
	if err != nil {
		return nil, err
	}
	for _, month := range start.Steady {
		start.Normal.Mortgage += month.MortgageArrears / (Horizon + 1)
		start.Normal.Consumer += month.ConsumerArrears / (Horizon + 1)
	}
	return start, nil
}

// scratch spares each run the allocation of a copy of the population.
var scratch = sync.Pool{New: func() any { return new(simulation) }}

// Run returns today and each month of the path, up to Horizon.
func (start *Start) Run(path scenario.Path) ([]Month, error) {
	if len(path) < 2 {
		return nil, fmt.Errorf("the scenario has %d months; it needs today and at least one more", len(path))
	}
	if err := path.Check(); err != nil {
		return nil, err
	}
	s := scratch.Get().(*simulation)
	defer scratch.Put(s)
	s.restore(&start.settled)

	months := append(make([]Month, 0, Horizon+1), start.today)
	for h := 1; h < min(len(path), Horizon+1); h++ {
		s.now = s.macro(path, h)
		s.step()
		months = append(months, s.summary())
	}
	if total := s.tally.pay + s.tally.mortgages + s.tally.consumer; math.IsNaN(total) || math.IsInf(total, 0) {
		return nil, fmt.Errorf("the households' weighted pay and debts come to %g; check their units", total)
	}
	return months, nil
}

// restore makes s a copy of another simulation, reusing its own memory.
func (s *simulation) restore(from *simulation) {
	old := *s
	*s = *from
	s.households = append(old.households[:0], from.households...)
	s.jobsOnly = append(old.jobsOnly[:0], from.jobsOnly...)
	s.jobless = append(old.jobless[:0], from.jobless...)
}

// lowestMultiple keeps sampling noise from taking arrears to zero.
const lowestMultiple = 0.2

// Multiple returns a run's arrears in month h as a multiple of normal, or zero for a kind of
// debt that has no arrears normally. It is measured against the steady run of the same month,
// whose households had the same luck, so that most sampling noise cancels.
func (start *Start) Multiple(run []Month, h int) Arrears {
	multiple := func(stressed, steady, normal float64) float64 {
		if normal == 0 {
			return 0
		}
		return max(lowestMultiple, 1+(stressed-steady)/normal)
	}
	return Arrears{
		multiple(run[h].MortgageArrears, start.Steady[h].MortgageArrears, start.Normal.Mortgage),
		multiple(run[h].ConsumerArrears, start.Steady[h].ConsumerArrears, start.Normal.Consumer),
	}
}

// macro applies the path's changes in interest rates to today's levels.
func (s *simulation) macro(path scenario.Path, h int) macro {
	p, home := &s.params, s.conditions.Home
	first, last, now := path[0].Of(home), path[h-1].Of(home), path[h].Of(home)
	mortgageRate := s.conditions.ShortRate + p.Mortgages.Margin
	if s.conditions.PostedRate > 0 {
		mortgageRate = s.conditions.PostedRate - p.Mortgages.PostedDiscount
	}
	spread, short := p.Budget.SpreadPassThrough*(now.Spread-first.Spread), now.ShortRate-first.ShortRate
	cashReturn := max(0, s.conditions.ShortRate+short) / 12
	return macro{
		unemployment: now.Unemployment,
		labourIncome: now.Output * now.Prices / (first.Output * first.Prices),
		prices:       now.Prices / first.Prices,
		housePrices:  now.HousePrices / first.HousePrices,
		credit:       now.HouseholdCredit / first.HouseholdCredit,
		assetReturn:  p.Budget.EquityShare*(now.Equity/last.Equity-1) + (1-p.Budget.EquityShare)*cashReturn,
		houseReturn:  now.HousePrices/last.HousePrices - 1,
		fixedRate:    mortgageRate + now.LongRate - first.LongRate + spread,
		variableRate: mortgageRate + short + spread,
		consumerRate: max(0, s.conditions.ShortRate+short+spread) / 12,
	}
}

func (s *simulation) step() {
	s.tally = tally{}
	s.stepLabour(&s.months[s.month])
	s.stepBudgets()
	s.stepCredit()
	s.month++
}

func (s *simulation) summary() Month {
	t := &s.tally
	month := Month{
		MortgageArrears: divide(t.mortgageArrears, t.mortgages),
		ConsumerArrears: divide(t.consumerArrears, t.consumer),
		Buyers:          t.buyers, ForcedSales: t.sales,
		Unemployment: t.unemployed / s.labourForce, Pay: t.pay, Mortgages: t.mortgages, ConsumerDebt: t.consumer,
	}
	if (s.month-s.params.WarmUpMonths)%12 == 0 {
		month.HighService, month.HighDebt = s.vulnerable()
	}
	return month
}

func (s *simulation) vulnerable() (highService, highDebt float64) {
	const serviceMark, debtMark = 0.4, 3.5
	debtors := 0.0
	for i := range s.households {
		h := &s.households[i]
		if h.mortgage+h.consumer == 0 {
			continue
		}
		debtors += h.weight
		income := s.income(h)
		if h.unemployed {
			lost, benefit := s.outOfWork(h)
			income += benefit - lost
		}
		if s.payments(h) > serviceMark*income {
			highService += h.weight
		}
		if h.mortgage+h.consumer > debtMark*12*income {
			highDebt += h.weight
		}
	}
	return divide(highService, debtors), divide(highDebt, debtors)
}
