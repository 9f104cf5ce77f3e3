// Package hram is FRIDA's Household Risk Assessment Model: weighted households step month by
// month through a scenario, and some fall into arrears. See docs/models/hram.md.
//
// Prepare runs once for a population, Population.Settle when today's conditions change,
// and Start.Run for each scenario.
package hram

import (
	"maps"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration; schemas/calibration/hram.yaml explains each value.
type Params struct {
	WarmUpMonths  int     `json:"warm_up_months"`
	SplitShare    float64 `json:"split_share"`
	FragileMonths float64 `json:"fragile_months"`
	SecureSample  int     `json:"secure_sample"`

	Labour    Labour    `json:"labour"`
	Budget    Budget    `json:"budget"`
	Mortgages Mortgages `json:"mortgages"`
	Consumer  Consumer  `json:"consumer"`
	Distress  Distress  `json:"distress"`
}

// Labour governs layoffs and income.
type Labour struct {
	// Relative risks of layoff multiply. An education or region that is not listed counts as 1.
	YoungRisk     float64            `json:"young_risk"`
	OlderRisk     float64            `json:"older_risk"`
	EducationRisk map[string]float64 `json:"education_risk"`
	RegionRisk    map[string]float64 `json:"region_risk"`

	SpellWeeks      float64 `json:"spell_weeks"`
	SpellElasticity float64 `json:"spell_elasticity"`
	MainEarnerShare float64 `json:"main_earner_share"`
	IncomeShock     float64 `json:"income_shock"`

	Replacement     float64 `json:"replacement"`
	InsurableCap    float64 `json:"insurable_cap"`
	InsuranceMonths int     `json:"insurance_months"`
	Assistance      float64 `json:"assistance"`
}

// Budget governs spending and saving.
type Budget struct {
	MinimumConsumption float64 `json:"minimum_consumption"`
	SavingSpeed        float64 `json:"saving_speed"`
	EquityShare        float64 `json:"equity_share"`
	MaxStartingService float64 `json:"max_starting_service"`
	SpreadPassThrough  float64 `json:"spread_pass_through"`
}

// Mortgages governs renewals, new borrowing and first-time buyers.
type Mortgages struct {
	PostedDiscount    float64 `json:"posted_discount"`
	Margin            float64 `json:"margin"`
	TermMonths        int     `json:"term_months"`
	AmortizationYears float64 `json:"amortization_years"`
	RefinanceLimit    float64 `json:"refinance_limit"`
	ServiceLimit      float64 `json:"service_limit"`
	BuyerShare        float64 `json:"buyer_share"`
	BuyerAge          float64 `json:"buyer_age"`
	DownPayment       float64 `json:"down_payment"`
	EntryQuantile     float64 `json:"entry_quantile"`
}

// Consumer governs consumer debt.
type Consumer struct {
	LoanPremium float64 `json:"loan_premium"`
	CardPremium float64 `json:"card_premium"`
	Repayment   float64 `json:"repayment"`
}

// Distress governs households that cannot pay.
type Distress struct {
	SellShare      float64 `json:"sell_share"`
	SellingCost    float64 `json:"selling_cost"`
	ArrearsMonths  int     `json:"arrears_months"`
	WriteOffMonths int     `json:"write_off_months"`
}

// Validate reports every value that is out of range.
func (p Params) Validate() error {
	l, b, m, d := p.Labour, p.Budget, p.Mortgages, p.Distress
	limits := []bounds.Range{
		bounds.Of("warm_up_months", p.WarmUpMonths, 1, 120),
		bounds.Of("split_share", p.SplitShare, 0, 50),
		bounds.Of("fragile_months", p.FragileMonths, 0.1, 120),
		bounds.Of("secure_sample", p.SecureSample, 0, 10_000_000),
		bounds.Of("labour.young_risk", l.YoungRisk, 0.01, 100),
		bounds.Of("labour.older_risk", l.OlderRisk, 0.01, 100),
		bounds.Of("labour.spell_weeks", l.SpellWeeks, 1, 260),
		bounds.Of("labour.spell_elasticity", l.SpellElasticity, 0, 2),
		bounds.Of("labour.main_earner_share", l.MainEarnerShare, 0, 1),
		bounds.Of("labour.income_shock", l.IncomeShock, 0, 1),
		bounds.Of("labour.replacement", l.Replacement, 0, 1),
		bounds.Of("labour.insurable_cap", l.InsurableCap, 0, 100),
		bounds.Of("labour.insurance_months", l.InsuranceMonths, 0, 120),
		bounds.Of("labour.assistance", l.Assistance, 0, 1),
		bounds.Of("budget.minimum_consumption", b.MinimumConsumption, 0, 1),
		bounds.Of("budget.saving_speed", b.SavingSpeed, 0, 1),
		bounds.Of("budget.equity_share", b.EquityShare, 0, 1),
		bounds.Of("budget.max_starting_service", b.MaxStartingService, 0.1, 1),
		bounds.Of("budget.spread_pass_through", b.SpreadPassThrough, 0, 2),
		bounds.Of("mortgages.posted_discount", m.PostedDiscount, 0, 0.1),
		bounds.Of("mortgages.margin", m.Margin, 0, 0.2),
		bounds.Of("mortgages.term_months", m.TermMonths, 1, 600),
		bounds.Of("mortgages.amortization_years", m.AmortizationYears, 1, 100),
		bounds.Of("mortgages.refinance_limit", m.RefinanceLimit, 0.1, 2),
		bounds.Of("mortgages.service_limit", m.ServiceLimit, 0.05, 1),
		bounds.Of("mortgages.buyer_share", m.BuyerShare, 0, 1),
		bounds.Of("mortgages.buyer_age", m.BuyerAge, 0, 120),
		bounds.Of("mortgages.down_payment", m.DownPayment, 0, 0.9),
		bounds.Of("mortgages.entry_quantile", m.EntryQuantile, 0, 0.99),
		bounds.Of("consumer.loan_premium", p.Consumer.LoanPremium, 0, 0.5),
		bounds.Of("consumer.card_premium", p.Consumer.CardPremium, 0, 0.5),
		bounds.Of("consumer.repayment", p.Consumer.Repayment, 0, 0.5),
		bounds.Of("distress.sell_share", d.SellShare, 0, 1),
		bounds.Of("distress.selling_cost", d.SellingCost, 0, 1),
		bounds.Of("distress.arrears_months", d.ArrearsMonths, 1, 24),
		bounds.Of("distress.write_off_months", d.WriteOffMonths, d.ArrearsMonths+1, 120),
	}
	for _, key := range slices.Sorted(maps.Keys(l.EducationRisk)) {
		limits = append(limits, bounds.Of("labour.education_risk."+key, l.EducationRisk[key], 0.01, 100))
	}
	for _, key := range slices.Sorted(maps.Keys(l.RegionRisk)) {
		limits = append(limits, bounds.Of("labour.region_risk."+key, l.RegionRisk[key], 0.01, 100))
	}
	return bounds.Check(limits...)
}
