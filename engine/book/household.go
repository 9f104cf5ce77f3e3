package book

import "fmt"

// Education is the main earner's highest level of schooling.
type Education string

// The levels of education.
const (
	NoDiploma  Education = "no_diploma"
	HighSchool Education = "high_school"
	College    Education = "college"
	University Education = "university"
)

// The regions that the bundled calibration knows. Users may add their own.
const (
	Atlantic        = "atlantic"
	Quebec          = "quebec"
	Ontario         = "ontario"
	Prairies        = "prairies"
	BritishColumbia = "british_columbia"
)

// Household is one survey record, in dollars. It stands for Weight households.
// Only weight, age and income are required; the model has defaults for unknown terms.
type Household struct {
	Weight float64 `json:"weight"`
	// Age, Education, Inactive and SelfEmployed describe the main earner.
	Age       float64   `json:"age"`
	Education Education `json:"education,omitzero"`
	// Inactive means outside the labour force, with no job to lose.
	Inactive bool `json:"inactive,omitzero"`
	// SelfEmployed earners get no employment insurance.
	SelfEmployed bool `json:"self_employed,omitzero"`
	// SecondEarner means that someone else's pay goes on after a layoff.
	SecondEarner bool   `json:"second_earner,omitzero"`
	Region       string `json:"region,omitzero"`

	// Income is yearly and after tax. Transfers is the part of it paid by governments.
	Income    float64 `json:"income"`
	Transfers float64 `json:"transfers,omitzero"`
	// FinancialAssets are those that the household can spend: employer pensions are left out.
	FinancialAssets float64 `json:"financial_assets,omitzero"`
	HouseValue      float64 `json:"house_value,omitzero"`

	Mortgage     float64 `json:"mortgage,omitzero"`
	MortgageRate float64 `json:"mortgage_rate,omitzero"`
	VariableRate bool    `json:"variable_rate,omitzero"`
	// TermMonths is how long a fixed rate lasts, and RenewalMonths how much of that is left.
	TermMonths    int `json:"term_months,omitzero"`
	RenewalMonths int `json:"renewal_months,omitzero"`
	// AmortizationYears is the time left to pay the mortgage off.
	AmortizationYears float64 `json:"amortization_years,omitzero"`

	// ConsumerDebt is all other debt. CardDebt is the part of it on credit cards.
	ConsumerDebt float64 `json:"consumer_debt,omitzero"`
	CardDebt     float64 `json:"card_debt,omitzero"`
	// UnusedCredit is the room left on lines of credit.
	UnusedCredit float64 `json:"unused_credit,omitzero"`
}

// Check lists what is wrong with the record.
func (h Household) Check() Problems {
	var p Problems
	p.positive("weight", h.Weight)
	p.within("age", h.Age, 15, 120)
	switch h.Education {
	case "", NoDiploma, HighSchool, College, University:
	default:
		p.add("education",
			fmt.Sprintf("is %q; use %s, %s, %s or %s", h.Education, NoDiploma, HighSchool, College, University))
	}
	p.nonNegative("income", h.Income)
	p.within("transfers", h.Transfers, 0, max(0, h.Income))
	p.nonNegative("financial_assets", h.FinancialAssets)
	p.nonNegative("house_value", h.HouseValue)
	p.nonNegative("mortgage", h.Mortgage)
	p.within("mortgage_rate", h.MortgageRate, 0, 0.5)
	p.within("term_months", float64(h.TermMonths), 0, 600)
	p.within("renewal_months", float64(h.RenewalMonths), 0, 600)
	p.within("amortization_years", h.AmortizationYears, 0, 100)
	p.nonNegative("consumer_debt", h.ConsumerDebt)
	p.within("card_debt", h.CardDebt, 0, max(0, h.ConsumerDebt))
	p.nonNegative("unused_credit", h.UnusedCredit)
	return p
}
