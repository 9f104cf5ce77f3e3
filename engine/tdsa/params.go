package tdsa

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration; schemas/calibration/tdsa.yaml explains each value.
type Params struct {
	Portfolios []Portfolio `json:"portfolios"`
	// OtherSectors names the portfolio whose terms apply to sectors that are not listed.
	OtherSectors string `json:"other_sectors"`
	Rates        Rates  `json:"rates"`

	// The shares split a filing's totals into the portfolios that earn and pay interest.
	ReverseRepoShare    float64 `json:"reverse_repo_share"`
	PersonalDemandShare float64 `json:"personal_demand_share"`
	PersonalTermShare   float64 `json:"personal_term_share"`
	SubordinatedShare   float64 `json:"subordinated_share"`
	OtherLiabilityShare float64 `json:"other_liability_share"`
	// USShare weights US against Canadian interest rates and markets.
	USShare float64 `json:"us_share"`

	// ConstantBalanceSheet follows supervisory practice: loans that default or mature are replaced
	// whatever the path's credit does, dividends stay as filed, and no risk weight falls.
	ConstantBalanceSheet bool `json:"constant_balance_sheet"`
	// LeastPDMultiple is the lowest that a default rate may be, as a multiple of the filed PD.
	LeastPDMultiple float64 `json:"least_pd_multiple"`

	FrontLoading      float64 `json:"front_loading"`
	LookAheadQuarters int     `json:"look_ahead_quarters"`
	PhaseInQuarters   int     `json:"phase_in_quarters"`

	FeeEquityShare       float64 `json:"fee_equity_share"`
	FeeBondDuration      float64 `json:"fee_bond_duration"`
	TradingKept          float64 `json:"trading_kept"`
	VariableExpenseShare float64 `json:"variable_expense_share"`

	MinimumCET1        float64 `json:"minimum_cet1"`
	ConservationBuffer float64 `json:"conservation_buffer"`

	OperationalRWAShare float64 `json:"operational_rwa_share"`
	MarketRWAShare      float64 `json:"market_rwa_share"`
	IRBShare            float64 `json:"irb_share"`
	MaturityYears       float64 `json:"maturity_years"`
}

// Portfolio holds the terms of one loan sector that a filing does not give.
type Portfolio struct {
	Sector string `json:"sector"`
	// Class sets the risk-weight formula, the credit aggregate and the interest rate.
	Class Class `json:"class"`
	// Follows is the sector whose cycle applies when this one has none of its own.
	Follows string `json:"follows,omitzero"`
	// Drawdown is the share of undrawn credit taken just before default.
	Drawdown float64 `json:"drawdown"`
	// Collateral is the relative rise in the loss rate for each unit fall in property prices:
	// commercial ones for that sector, and those of houses for any other.
	Collateral float64 `json:"collateral,omitzero"`
}

// Rates holds the models of the six asset and six liability rates.
type Rates struct {
	BusinessLoans RateModel `json:"business_loans"`
	Mortgages     RateModel `json:"mortgages"`
	ConsumerLoans RateModel `json:"consumer_loans"`
	Interbank     RateModel `json:"interbank"`
	Securities    RateModel `json:"securities"`
	ReverseRepos  RateModel `json:"reverse_repos"`

	PersonalDemand   RateModel `json:"personal_demand"`
	PersonalTerm     RateModel `json:"personal_term"`
	BusinessDemand   RateModel `json:"business_demand"`
	Wholesale        RateModel `json:"wholesale"`
	Subordinated     RateModel `json:"subordinated"`
	OtherLiabilities RateModel `json:"other_liabilities"`
}

// Validate reports every value that is out of range.
func (p Params) Validate() error {
	var problems []error
	var limits []bounds.Range
	within := func(key string, value, lowest, highest float64) {
		limits = append(limits, bounds.Of(key, value, lowest, highest))
	}
	for i, portfolio := range p.Portfolios {
		at := fmt.Sprintf("portfolios[%d].", i)
		if classes := []Class{Corporate, Mortgage, Revolving, Retail}; !slices.Contains(classes, portfolio.Class) {
			problems = append(problems, fmt.Errorf("%sclass is %q; use one of %v", at, portfolio.Class, classes))
		}
		if portfolio.Sector == "" || p.find(portfolio.Sector) != i {
			problems = append(problems, fmt.Errorf("%ssector %q is empty or listed twice", at, portfolio.Sector))
		}
		within(at+"drawdown", portfolio.Drawdown, 0, 1)
		within(at+"collateral", portfolio.Collateral, 0, 100)
	}
	if p.find(p.OtherSectors) < 0 {
		problems = append(problems, fmt.Errorf("other_sectors is %q, which is not among the portfolios", p.OtherSectors))
	}
	for i, model := range p.Rates.list() {
		at := "rates." + rateNames[i] + "."
		within(at+"adjustment", model.Adjustment, 0, 1)
		within(at+"momentum", model.Momentum, 0, 0.9)
		within(at+"short", model.Short, 0, 2)
		within(at+"long", model.Long, 0, 2)
		within(at+"margin", model.Margin, -0.1, 0.3)
		within(at+"spread", model.Spread, -2, 2)
		within(at+"output", model.Output, -1, 1)
		within(at+"equity", model.Equity, -1, 1)
	}
	within("reverse_repo_share", p.ReverseRepoShare, 0, 1)
	within("personal_demand_share", p.PersonalDemandShare, 0, 1)
	within("personal_term_share", p.PersonalTermShare, 0, 1-p.PersonalDemandShare)
	within("subordinated_share", p.SubordinatedShare, 0, 1)
	within("other_liability_share", p.OtherLiabilityShare, 0, 1-p.SubordinatedShare)
	within("us_share", p.USShare, 0, 1)
	within("least_pd_multiple", p.LeastPDMultiple, 0, 10)
	within("front_loading", p.FrontLoading, 0, 1)
	within("look_ahead_quarters", float64(p.LookAheadQuarters), 1, 40)
	within("phase_in_quarters", float64(p.PhaseInQuarters), 1, 40)
	within("fee_equity_share", p.FeeEquityShare, 0, 1)
	within("fee_bond_duration", p.FeeBondDuration, 0, 30)
	within("trading_kept", p.TradingKept, -10, 10)
	within("variable_expense_share", p.VariableExpenseShare, 0, 1)
	within("minimum_cet1", p.MinimumCET1, 0, 1)
	within("conservation_buffer", p.ConservationBuffer, 0, 1)
	within("operational_rwa_share", p.OperationalRWAShare, 0, 0.5)
	within("market_rwa_share", p.MarketRWAShare, 0.001, 0.5)
	within("irb_share", p.IRBShare, 0, 1)
	within("maturity_years", p.MaturityYears, 1, 5)
	return bounds.Join(append(problems, bounds.Check(limits...))...)
}

func (p Params) find(sector string) int {
	return slices.IndexFunc(p.Portfolios, func(portfolio Portfolio) bool { return portfolio.Sector == sector })
}

// terms returns the portfolio that a loan belongs to.
func (p Params) terms(loan book.Loan) Portfolio {
	i := p.find(loan.Sector)
	if i < 0 {
		i = p.find(p.OtherSectors)
	}
	return p.Portfolios[i]
}

func (p Params) blend(home, us float64) float64 { return home + p.USShare*(us-home) }
