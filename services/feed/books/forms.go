package books

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

type (
	fund      = book.Fund
	bank      = book.Bank
	household = book.Household
	exposure  = book.Exposure
	security  = holding[book.Security]
	loan      = holding[book.Loan]
)

// holding is a security or a loan with the id of its bank.
type holding[T any] struct {
	bank string
	item T
}

// price is a fund's NAV on a day, its net inflow over that day's month, or both.
type price struct {
	fund                string
	date                events.Date
	nav, totalReturn    float64
	split, distribution float64
	flow                float64
	hasNAV, hasFlow     bool
}

var fundForm = form[fund]{"funds", slices.Concat([]field[fund]{
	name("id", func(f *fund) *string { return &f.ID }).needed(),
	label("name", func(f *fund) *string { return &f.Name }),
	word("style", func(f *fund) *book.Style { return &f.Style }).needed(),
	amount("assets", func(f *fund) *float64 { return &f.Assets }).needed(),
	currency("currency", func(f *fund) *string { return &f.Currency }),
	amount("duration", func(f *fund) *float64 { return &f.Duration }).needed(),
	amount("sensitivity", func(f *fund) *float64 { return &f.Sensitivity }).needed(),
	fraction("cash", func(f *fund) *float64 { return &f.Allocation.Cash }),
	fraction("equity", func(f *fund) *float64 { return &f.Allocation.Equity }),
	fraction("government", func(f *fund) *float64 { return &f.Allocation.Government }),
	fraction("corporate", func(f *fund) *float64 { return &f.Allocation.Corporate }),
	fraction("other", func(f *fund) *float64 { return &f.Allocation.Other }),
}, fundSplits())}

func fundSplits() (fields []field[fund]) {
	for i, rating := range scenario.Ratings() {
		fields = append(fields, fraction("rated_"+rating, func(f *fund) *float64 { return &f.Ratings[i] }))
	}
	for i, years := range scenario.KeyRateYears() {
		column := fmt.Sprintf("key_rate_%gy", years)
		fields = append(fields, fraction(column, func(f *fund) *float64 { return &f.KeyRates[i] }))
	}
	return fields
}

// columnsOf names the columns behind a check that spans several.
var columnsOf = map[string][]string{
	"allocation": {"cash", "equity", "government", "corporate", "other"},
	"ratings":    {"rated_aaa", "rated_aa", "rated_a", "rated_bbb", "rated_bb", "rated_b", "rated_below_b"},
	"key_rates":  {"key_rate_2y", "key_rate_5y", "key_rate_10y", "key_rate_30y"},
}

var bankForm = form[bank]{"banks", []field[bank]{
	name("id", func(b *bank) *string { return &b.ID }).needed(),
	label("name", func(b *bank) *string { return &b.Name }),
	word("economy", func(b *bank) *scenario.Country { return &b.Economy }),
	currency("currency", func(b *bank) *string { return &b.Currency }),
	amount("cash", func(b *bank) *float64 { return &b.Cash }).needed(),
	amount("other_assets", func(b *bank) *float64 { return &b.OtherAssets }).needed(),
	amount("core_deposits", func(b *bank) *float64 { return &b.CoreDeposits }).needed(),
	amount("maturing_debt", func(b *bank) *float64 { return &b.MaturingDebt }).needed(),
	amount("cet1", func(b *bank) *float64 { return &b.CET1 }).needed(),
	amount("tier1", func(b *bank) *float64 { return &b.Tier1 }).needed(),
	amount("rwa", func(b *bank) *float64 { return &b.RWA }).needed(),
	amount("leverage_exposure", func(b *bank) *float64 { return &b.LeverageExposure }).needed(),
	amount("net_interest", func(b *bank) *float64 { return &b.Income.NetInterest }).needed(),
	amount("fees", func(b *bank) *float64 { return &b.Income.Fees }),
	amount("market_fees", func(b *bank) *float64 { return &b.Income.MarketFees }),
	amount("trading", func(b *bank) *float64 { return &b.Income.Trading }),
	amount("expenses", func(b *bank) *float64 { return &b.Income.Expenses }).needed(),
	fraction("tax_rate", func(b *bank) *float64 { return &b.Income.TaxRate }),
	amount("dividends", func(b *bank) *float64 { return &b.Income.Dividends }),
}}

var securityForm = form[security]{"securities", []field[security]{
	name("bank", func(s *security) *string { return &s.bank }).needed(),
	word("class", func(s *security) *book.SecurityClass { return &s.item.Class }).needed(),
	amount("value", func(s *security) *float64 { return &s.item.Value }).needed(),
	amount("duration", func(s *security) *float64 { return &s.item.Duration }).needed(),
}}

var loanForm = form[loan]{"loans", []field[loan]{
	name("bank", func(l *loan) *string { return &l.bank }).needed(),
	word("sector", func(l *loan) *string { return &l.item.Sector }).needed(),
	amount("drawn", func(l *loan) *float64 { return &l.item.Drawn }).needed(),
	amount("undrawn", func(l *loan) *float64 { return &l.item.Undrawn }),
	fraction("pd", func(l *loan) *float64 { return &l.item.PD }).needed(),
	fraction("lgd", func(l *loan) *float64 { return &l.item.LGD }).needed(),
}}

var exposureForm = form[exposure]{"interbank", []field[exposure]{
	name("lender", func(e *exposure) *string { return &e.Lender }).headed(),
	name("borrower", func(e *exposure) *string { return &e.Borrower }).headed(),
	word("kind", func(e *exposure) *book.ExposureKind { return &e.Kind }).needed(),
	amount("amount", func(e *exposure) *float64 { return &e.Amount }).needed(),
}}

var householdForm = form[household]{"households", []field[household]{
	amount("weight", func(h *household) *float64 { return &h.Weight }).needed(),
	amount("age", func(h *household) *float64 { return &h.Age }).needed(),
	amount("income", func(h *household) *float64 { return &h.Income }).needed(),
	word("education", func(h *household) *book.Education { return &h.Education }),
	word("region", func(h *household) *string { return &h.Region }),
	yesOrNo("inactive", func(h *household) *bool { return &h.Inactive }),
	yesOrNo("self_employed", func(h *household) *bool { return &h.SelfEmployed }),
	yesOrNo("second_earner", func(h *household) *bool { return &h.SecondEarner }),
	amount("transfers", func(h *household) *float64 { return &h.Transfers }),
	amount("financial_assets", func(h *household) *float64 { return &h.FinancialAssets }),
	amount("house_value", func(h *household) *float64 { return &h.HouseValue }),
	amount("mortgage", func(h *household) *float64 { return &h.Mortgage }),
	fraction("mortgage_rate", func(h *household) *float64 { return &h.MortgageRate }),
	yesOrNo("variable_rate", func(h *household) *bool { return &h.VariableRate }),
	count("term_months", func(h *household) *int { return &h.TermMonths }),
	count("renewal_months", func(h *household) *int { return &h.RenewalMonths }),
	amount("amortization_years", func(h *household) *float64 { return &h.AmortizationYears }),
	amount("consumer_debt", func(h *household) *float64 { return &h.ConsumerDebt }),
	amount("card_debt", func(h *household) *float64 { return &h.CardDebt }),
	amount("unused_credit", func(h *household) *float64 { return &h.UnusedCredit }),
}}

var priceForm = form[price]{"prices", []field[price]{
	name("fund", func(p *price) *string { return &p.fund }).needed(),
	day("date", func(p *price) *events.Date { return &p.date }).needed(),
	amount("nav", func(p *price) *float64 { p.hasNAV = true; return &p.nav }),
	amount("total_return", func(p *price) *float64 { return &p.totalReturn }),
	amount("split", func(p *price) *float64 { return &p.split }),
	amount("distribution", func(p *price) *float64 { return &p.distribution }),
	fraction("flow", func(p *price) *float64 { p.hasFlow = true; return &p.flow }),
}}
