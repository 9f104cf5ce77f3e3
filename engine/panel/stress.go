package panel

import (
	"cmp"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// Scenario is a path that starts today, with the charge-off rates that go with it.
type Scenario struct {
	Today      cdm.Today
	Path       scenario.Path
	ChargeOffs []ByRate
}

// Test is one scenario, ready to be applied to any bank. It is safe for concurrent use.
type Test struct {
	params     Params
	statements tdsa.Params
	model      Model
	climates   []Climate
	recorded   Climate
	// giants is each quarter's adjustment to the largest banks' losses; see anchor.
	giants [projectedQuarters + 1]BySector
	// widening is the path's largest rise in the BBB spread, and propertyFall its largest fall in
	// commercial property prices.
	widening, propertyFall float64
	// operationalLoss is each quarter's, as a share of a year's revenue.
	operationalLoss float64
	taxRate         float64
}

// Stress returns the test of a scenario on the book that the model was estimated with.
// statements sets the dividend rule.
func (m Model) Stress(p Params, statements tdsa.Params, all *Book, s Scenario) *Test {
	equity, start := s.Today.Levels.US.Equity, s.Path[0].US
	t := &Test{
		params: p, statements: statements, model: m,
		climates: climates(s.Path, cmp.Or(equity, 1), s.ChargeOffs),
		taxRate:  p.Capital.taxRate(int(s.Today.Month) / 12),
	}
	// Without a history, the banks are taken to have earned their record in today's climate.
	t.recorded = t.climates[0]
	if m.Recorded != nil && equity > 0 {
		t.recorded = *m.Recorded
	}
	jobsLost := 0.0
	for _, month := range s.Path[:min(len(s.Path), 3*Horizon+1)] {
		jobsLost = max(jobsLost, month.US.Unemployment-start.Unemployment)
		t.widening = max(t.widening, month.US.Spread-start.Spread)
		t.propertyFall = max(t.propertyFall, 1-month.US.CommercialProperty()/start.CommercialProperty())
	}
	t.operationalLoss = p.Capital.OperationalLoss * min(1, jobsLost/severeJobsLost) / Horizon
	if m.Industry {
		banks := make([]observation, len(all.Banks))
		for i := range banks {
			banks[i] = newObservation(&all.Banks[i], unknownFlows)
		}
		for q := 1; q <= projectedQuarters; q++ {
			t.giants[q] = t.anchor(banks, q)
		}
	}
	return t
}

// severeJobsLost is the rise in unemployment that makes a recession severe.
const severeJobsLost = 0.04

// Run takes one bank through the scenario, on a constant balance sheet.
func (t *Test) Run(b *Bank) Outcome {
	given, losses := t.given(b)
	o := Outcome{RWA: b.RWA, Loans: b.Loans.Sum()}
	for q, quarter := range tdsa.Settle(t.statements, t.filing(b), given).Quarters {
		o.Quarters[q] = Quarter{Capital: quarter.CET1}
		if q == 0 {
			continue
		}
		o.Quarters[q] = Quarter{
			Capital: quarter.CET1, Income: quarter.PreProvisionIncome - quarter.Trading,
			MarketLoss: -quarter.Trading, ChargeOffs: quarter.CreditLoss, Provisions: quarter.Provisions,
			NetIncome: quarter.NetIncome, Dividends: quarter.Dividends,
		}
		for s, loss := range losses[q] {
			o.Losses[s] += loss
		}
	}
	return o
}

// filing returns what TDSA's statements need of a bank.
func (t *Test) filing(b *Bank) book.Bank {
	return book.Bank{
		CET1: b.Capital, Tier1: b.Capital, RWA: b.RWA,
		Income: book.Income{TaxRate: t.taxRate, Dividends: b.Record.Dividends * b.Assets},
	}
}

// given returns a bank's income, losses and provisions over the horizon, and its losses by sector.
func (t *Test) given(b *Bank) ([]tdsa.Given, *[projectedQuarters + 1]BySector) {
	o := newObservation(b, unknownFlows)
	t.params.Income.bound(&o.record)
	losses := t.losses(b, &o)
	given := make([]tdsa.Given, Horizon+1)
	reserves := b.Reserves
	revenue := min(b.Record.Revenue, t.params.Income.MostRevenue) * b.Assets
	oneOffs := t.operationalLoss*revenue + t.propertyFall*b.Foreclosed/Horizon
	for q := 1; q <= Horizon; q++ {
		term := termOf(q)
		income := t.model.Income[term].income(&o, &t.climates[q], &t.recorded, &t.model.Losses[term].Multiples)
		closing := t.reserves(b, losses, q)
		given[q].Income = income*b.Assets/4 - oneOffs
		given[q].CreditLoss = losses[q].Sum()
		given[q].Provisions = given[q].CreditLoss + closing - reserves
		reserves = closing
	}
	// As in supervisors' tests, markets move at once and positions do not recover.
	c := &t.params.Capital
	given[1].Trading = -t.widening * (c.TradingSpreadYears*b.Trading + c.SecuritiesSpreadYears*b.Securities)
	return given, losses
}

// losses returns the charge-offs of each quarter ahead.
func (t *Test) losses(b *Bank, o *observation) *[projectedQuarters + 1]BySector {
	var losses [projectedQuarters + 1]BySector
	firstYear, giant := 0.0, giantShare(b.Assets)
	for q := 1; q <= projectedQuarters; q++ {
		term := termOf(q)
		multiples := t.model.multiplesOf(&t.params, o, term, &t.climates[q], &t.recorded)
		for s, rate := range t.climates[q].lossRates(&multiples) {
			rate *= 1 + giant*t.giants[q][s]
			losses[q][s] = b.Loans[s] * min(rate, t.params.Losses.MostRate) / 4
		}
		if term == FirstYear {
			firstYear += losses[q].Sum()
		}
	}
	// Loans that have already gone bad lose something however kind the scenario.
	least := t.params.Losses.NonAccrualLoss * min(b.NonAccrual, b.Loans.Sum())
	for q := 1; termOf(q) == FirstYear && firstYear < least; q++ {
		for s, share := range o.mix {
			losses[q][s] += share * (least - firstYear) / 4
		}
	}
	return &losses
}

// reserves returns the stock at the end of a quarter. It must come to cover the next four
// quarters' charge-offs, and today's excess or shortfall against that is closed evenly.
func (t *Test) reserves(b *Bank, losses *[projectedQuarters + 1]BySector, q int) float64 {
	needed := func(q int) float64 {
		coming := 0.0
		for ahead := q + 1; ahead <= q+4; ahead++ {
			coming += losses[ahead].Sum()
		}
		return max(coming, min(b.Reserves, t.params.Capital.LeastReserves*b.Loans.Sum()))
	}
	return max(0, needed(q)+(b.Reserves-needed(0))*(1-float64(q)/Horizon))
}
