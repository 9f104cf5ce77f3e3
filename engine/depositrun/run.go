// Package depositrun marks banks' securities and loans to market, and lets their uninsured
// depositors leave, after Jiang, Matvos, Piskorski and Seru (NBER Working Paper 31048).
// See docs/models/depositrun.md.
//
// [Exposures] runs when filings arrive, and [Exposure.Run] on each day's yield curve.
// Money is in USD billions.
package depositrun

// Result is one bank, or the sum of several, in a run at today's prices.
type Result struct {
	Capital, RWA float64
	// SecuritiesLoss and LoanLoss are what the move in yields has cost and capital does not
	// show. A gain is negative.
	SecuritiesLoss, LoanLoss float64
	// Withdrawn is what leaves, and Unpaid the part that selling everything does not raise.
	Withdrawn, Unpaid float64
	// Realised is the loss on what is sold.
	Realised float64
	// BreakingShare is the share of uninsured deposits whose leaving exhausts capital, or 1 if
	// capital outlasts them all. Add leaves it alone.
	BreakingShare float64
}

// CapitalAfter returns capital after the run, over today's risk-weighted assets.
func (r *Result) CapitalAfter() float64 { return (r.Capital - r.Realised) / r.RWA }

// Add adds another bank's result.
func (r *Result) Add(other *Result) {
	r.Capital += other.Capital
	r.RWA += other.RWA
	r.SecuritiesLoss += other.SecuritiesLoss
	r.LoanLoss += other.LoanLoss
	r.Withdrawn += other.Withdrawn
	r.Unpaid += other.Unpaid
	r.Realised += other.Realised
}

// source is something that a bank can turn into cash: what it would raise in all, and lose by that.
type source struct{ proceeds, loss float64 }

// newSource counts no gain, so that a run never leaves a bank with more capital.
func newSource(cost, loss float64) source {
	loss = min(max(loss, 0), cost)
	return source{cost - loss, loss}
}

// sources is in the order in which they are used.
type sources [3]source

// raise returns the loss on raising an amount, and what cannot be raised.
func (s *sources) raise(amount float64) (loss, unpaid float64) {
	for _, from := range s {
		if amount < from.proceeds {
			return loss + from.loss*amount/from.proceeds, 0
		}
		loss += from.loss
		amount -= from.proceeds
	}
	return loss, amount
}

// breakingAmount returns the withdrawal at which losses reach capital, and whether there is one.
func (s *sources) breakingAmount(capital float64) (amount float64, breaks bool) {
	if capital <= 0 {
		return 0, true
	}
	for _, from := range s {
		if capital <= from.loss {
			return amount + from.proceeds*capital/from.loss, true
		}
		capital -= from.loss
		amount += from.proceeds
	}
	return amount, false
}

// Run has the bank pay from cash and trading assets, which capital carries at market value, then
// sell securities, then loans, each in proportion across its book.
func (e *Exposure) Run(p *Params, today Curve) Result {
	b := e.bank
	r := Result{Capital: b.Capital, RWA: b.RWA, Withdrawn: p.Leaving * b.Uninsured, BreakingShare: 1}
	securities := 0.0
	for i := range e.securities {
		securities += e.securities[i].cost
		r.SecuritiesLoss += e.securities[i].loss(today)
	}
	for i := range e.loans {
		r.LoanLoss += e.loans[i].loss(today)
	}
	loans := b.Loans.Sum()
	// A buyer pays less for bad loans. The reserves against them are released by the sale.
	credit := max(0, p.NonAccrualDiscount*b.NonAccrual-b.Reserves)
	from := sources{
		{proceeds: b.Cash + b.Trading},
		newSource(securities, r.SecuritiesLoss),
		newSource(loans, max(0, r.LoanLoss)+credit+p.LoanDiscount*loans),
	}
	r.Realised, r.Unpaid = from.raise(r.Withdrawn)
	if amount, breaks := from.breakingAmount(b.Capital); breaks && amount == 0 {
		r.BreakingShare = 0
	} else if breaks && amount < b.Uninsured {
		r.BreakingShare = amount / b.Uninsured
	}
	return r
}
