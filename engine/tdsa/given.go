package tdsa

import "github.com/riskmon/riskmon/engine/book"

// Given is a quarter's income and losses, as another model projects them.
type Given struct {
	// Income is before provisions and tax, and leaves out Trading.
	Income, Trading float64
	// Provisions is CreditLoss and the rise in reserves.
	CreditLoss, Provisions float64
	// Loans may be nil. MFRAF spreads its draws over them.
	Loans []LoanQuarter
}

// Settle takes given income and losses through tax, deferred tax and dividends to capital, on a
// constant balance sheet. given[0] stands for today and is not read. Of the bank it reads only
// capital, which may be negative, risk-weighted assets, the tax rate and dividends. The quarters
// have no balance sheet but capital, and all of Income is in NetInterest.
func Settle(p Params, bank book.Bank, given []Given) Projection {
	b := projector{params: &p, bank: bank, quarters: make([]Quarter, max(1, len(given)))}
	b.quarters[0] = Quarter{
		Equity: bank.Tier1, CET1: bank.CET1, RWA: bank.RWA, Dividends: bank.Income.Dividends / 4,
	}
	for t := 1; t < len(given); t++ {
		last, q, g := &b.quarters[t-1], &b.quarters[t], &given[t]
		q.NetInterest, q.Trading = g.Income, g.Trading
		q.Loans, q.CreditLoss, q.Provisions = g.Loans, g.CreditLoss, g.Provisions
		q.Allowance = last.Allowance + g.Provisions - g.CreditLoss
		q.RWA = bank.RWA
		b.retain(t)
	}
	return Projection{bank.ID, b.quarters}
}

// retain takes quarter t from its revenue, expenses and provisions to its capital.
func (b *projector) retain(t int) {
	last, q := &b.quarters[t-1], &b.quarters[t]
	q.settle(b.bank.Income.TaxRate)
	q.DeferredTax = max(0, last.DeferredTax-q.Tax)
	q.Dividends = b.dividends(t)
	q.Equity = last.Equity + q.NetIncome - q.Dividends
	q.CET1 = q.Equity - (b.bank.Tier1 - b.bank.CET1) - q.DeferredTax
}
