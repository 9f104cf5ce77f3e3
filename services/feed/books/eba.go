package books

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// ebaAmount is a row of the exposures of the EBA's 2016 stress test, in millions of euros.
type ebaAmount struct {
	lei, name, country, class, currency, unit string
	month                                     events.Date
	loans, bonds                              float64
}

// ebaLoss is a row of its projected yearly impairment rates.
type ebaLoss struct {
	lei, scenario, country, class string
	rate                          float64
}

var ebaAmountForm = form[ebaAmount]{"EBA exposures", []field[ebaAmount]{
	name("lei_code", func(a *ebaAmount) *string { return &a.lei }).needed(),
	label("bank_name", func(a *ebaAmount) *string { return &a.name }),
	day("period", func(a *ebaAmount) *events.Date { return &a.month }).needed(),
	word("country", func(a *ebaAmount) *string { return &a.country }).needed(),
	word("exposure", func(a *ebaAmount) *string { return &a.class }).needed(),
	amount("loan_amount", func(a *ebaAmount) *float64 { return &a.loans }).needed(),
	amount("bond_amount", func(a *ebaAmount) *float64 { return &a.bonds }).needed(),
	word("unit", func(a *ebaAmount) *string { return &a.unit }).needed(),
	word("currency", func(a *ebaAmount) *string { return &a.currency }).needed(),
	ignored[ebaAmount]("country_code"), ignored[ebaAmount]("total_amount"),
}}

var ebaLossForm = form[ebaLoss]{"EBA impairments", []field[ebaLoss]{
	name("lei_code", func(l *ebaLoss) *string { return &l.lei }).needed(),
	word("scenario", func(l *ebaLoss) *string { return &l.scenario }).needed(),
	word("country", func(l *ebaLoss) *string { return &l.country }).needed(),
	word("exposure", func(l *ebaLoss) *string { return &l.class }).needed(),
	fraction("impairment_rate", func(l *ebaLoss) *float64 { return &l.rate }).needed(),
	ignored[ebaLoss]("country_code"), ignored[ebaLoss]("bank_name"), ignored[ebaLoss]("period"),
}}

// The EBA's classes, as word leaves them.
const (
	ebaSovereign    = "central_banks_and_central_governments"
	ebaInstitutions = "institutions"
	ebaCorporates   = "corporates"
	ebaRetail       = "retail"
	ebaEquity       = "equity"
	ebaOther        = "other_non-credit_obligation_assets"
	ebaAssets       = "total_assets"
	ebaCET1         = "common_tier1_equity_capital"
)

// What the files lack. Each figure is a judgement, the same for every bank; docs/books.md lists them.
const (
	billionsPerMillionEuros = 1.5 / 1000
	ebaCET1Ratio            = 0.13
	ebaTier1ToCET1          = 1.1
	ebaReserveShare         = 0.5 // of sovereign loans
	ebaBondDuration         = 4.5
	ebaInterbankShare       = 0.2 // of claims on institutions
	ebaMortgageShare        = 0.7 // of retail
	ebaLGD                  = 0.4
	ebaMortgageLGD          = 0.15
	ebaConsumerLGD          = 0.55
	ebaLeastPD              = 0.0003
	ebaDepositShare         = 0.5 // of assets
	ebaMaturingShare        = 0.1 // of assets
)

// ebaBank is one bank's totals over all countries.
type ebaBank struct {
	first   *entry[ebaAmount]
	amounts map[string]ebaAmount
	// losses holds each class's baseline impairment rates, one for each year.
	losses map[string][]float64
}

func (r *Reader) ebaEvents() []events.Event {
	if len(r.ebaAmounts)+len(r.ebaLosses) == 0 {
		return nil
	}
	if len(r.ebaAmounts) == 0 || len(r.ebaLosses) == 0 || len(r.banks) > 0 {
		r.fail(errors.New("the EBA's exposures and impairments make one bank book;" +
			" give both files, and no other banks"))
		return nil
	}
	var banks []bank
	var exposures []exposure
	for _, figures := range r.ebaBanks() {
		if !r.ebaComplete(figures) {
			continue
		}
		b, lent := figures.bank()
		if err := b.Check().Err(); err != nil {
			r.refuse(&figures.first.origin, "lei_code", err.Error())
		}
		banks = append(banks, b)
		exposures = append(exposures, exposure{Lender: b.ID, Kind: book.Lending, Amount: lent},
			exposure{Borrower: b.ID, Kind: book.Lending, Amount: lent})
	}
	if len(r.problems) > 0 {
		return nil
	}
	filed := r.complete(state.Filed{Period: events.MonthStart(r.ebaAmounts[0].value.month.Month()+1) - 1})
	all, err := filed.Banks(banks)
	claims, claimsErr := filed.Exposures(exposures)
	if err != nil || claimsErr != nil || len(banks) == 0 {
		r.fail(fmt.Errorf("%s holds no usable totals", r.ebaAmounts[0].sheet))
		return nil
	}
	// The filings rest on assumptions, so results say so. The roster stays observed, to displace the bundled banks.
	for i := range banks {
		all[i].Provenance = events.Illustrative
	}
	r.notef("%d EBA banks: income, funding, risk weights and interbank claims are assumed,"+
		" so results are labelled illustrative", len(banks))
	return append(all, claims)
}

func (r *Reader) ebaBanks() (banks []*ebaBank) {
	byLEI := map[string]*ebaBank{}
	for i := range r.ebaAmounts {
		e := &r.ebaAmounts[i]
		a := e.value
		if a.country != "total" {
			continue
		}
		if byLEI[a.lei] == nil {
			byLEI[a.lei] = &ebaBank{first: e, amounts: map[string]ebaAmount{}, losses: map[string][]float64{}}
			banks = append(banks, byLEI[a.lei])
		}
		if _, twice := byLEI[a.lei].amounts[a.class]; twice {
			r.refuse(&e.origin, "exposure", "this bank's total for the class is given twice; keep one period")
		}
		if a.currency != "euro" || a.unit != "million" && a.unit != "millions" {
			r.refuse(&e.origin, "unit", "the amounts must be in millions of euros")
		}
		a.loans, a.bonds = a.loans*billionsPerMillionEuros, a.bonds*billionsPerMillionEuros
		byLEI[a.lei].amounts[a.class] = a
	}
	for _, e := range r.ebaLosses {
		if l := e.value; l.country == "total" && l.scenario == "baseline_scenario" && byLEI[l.lei] != nil {
			byLEI[l.lei].losses[l.class] = append(byLEI[l.lei].losses[l.class], l.rate)
		}
	}
	return banks
}

func (r *Reader) ebaComplete(b *ebaBank) bool {
	lent := []string{ebaSovereign, ebaInstitutions, ebaCorporates, ebaRetail}
	for _, class := range append(lent, ebaAssets, ebaCET1) {
		if _, ok := b.amounts[class]; !ok || slices.Contains(lent, class) && len(b.losses[class]) == 0 {
			r.refuse(&b.first.origin, "lei_code",
				fmt.Sprintf("%s has no total amount or no baseline impairment rate for %s", b.first.value.lei, class))
			return false
		}
	}
	return true
}

func (e *ebaBank) total(class string) float64 { return e.amounts[class].loans + e.amounts[class].bonds }

// pd turns the mean baseline impairment rate into a default rate.
func (e *ebaBank) pd(class string, lgd float64) float64 {
	sum := 0.0
	for _, rate := range e.losses[class] {
		sum += rate
	}
	return max(sum/float64(len(e.losses[class]))/lgd, ebaLeastPD)
}

// bank returns the filing, and what the bank is taken to have lent to, and borrowed from, the others.
func (e *ebaBank) bank() (bank, float64) {
	assets, cet1, sovereign := e.total(ebaAssets), e.total(ebaCET1), e.amounts[ebaSovereign]
	// Exposures include undrawn lines. Where they exceed the balance sheet, the excess is taken to be those.
	private := e.total(ebaInstitutions) + e.total(ebaCorporates) + e.total(ebaRetail)
	drawn := min(1, (assets-e.total(ebaSovereign)-e.total(ebaEquity)-e.total(ebaOther))/private)
	lend := func(sector string, amount, pd, lgd float64) book.Loan {
		return book.Loan{Sector: sector, Drawn: drawn * amount, Undrawn: (1 - drawn) * amount, PD: pd, LGD: lgd}
	}
	retailPD := e.pd(ebaRetail, ebaMortgageShare*ebaMortgageLGD+(1-ebaMortgageShare)*ebaConsumerLGD)
	b := bank{
		ID: e.first.value.lei, Name: e.first.value.name,
		Cash: ebaReserveShare * sovereign.loans,
		Securities: []book.Security{
			{Class: book.GovernmentBonds, Value: sovereign.bonds, Duration: ebaBondDuration},
			{Class: book.Equities, Value: e.total(ebaEquity)},
		},
		Loans: []book.Loan{
			{Sector: book.Governments, Drawn: (1 - ebaReserveShare) * sovereign.loans,
				PD: e.pd(ebaSovereign, ebaLGD), LGD: ebaLGD},
			lend(book.Institutions, (1-ebaInterbankShare)*e.total(ebaInstitutions),
				e.pd(ebaInstitutions, ebaLGD), ebaLGD),
			lend(book.Business, e.total(ebaCorporates), e.pd(ebaCorporates, ebaLGD), ebaLGD),
			lend(book.Mortgages, ebaMortgageShare*e.total(ebaRetail), retailPD, ebaMortgageLGD),
			lend(book.Consumer, (1-ebaMortgageShare)*e.total(ebaRetail), retailPD, ebaConsumerLGD),
		},
		CoreDeposits: ebaDepositShare * assets, MaturingDebt: ebaMaturingShare * assets,
		CET1: cet1, Tier1: ebaTier1ToCET1 * cet1, RWA: cet1 / ebaCET1Ratio, LeverageExposure: assets,
		Income: book.Income{NetInterest: 0.012 * assets, Fees: 0.004 * assets,
			MarketFees: 0.002 * assets, Trading: 0.002 * assets,
			Expenses: 0.013 * assets, TaxRate: 0.25, Dividends: 0.001 * assets},
	}
	b.OtherAssets = max(assets-b.Assets(), 0)
	return b, ebaInterbankShare * drawn * e.total(ebaInstitutions)
}
