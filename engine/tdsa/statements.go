package tdsa

import (
	"cmp"
	"math"
)

// open sets quarter 0 from the filing.
func (b *projector) open() {
	q, bank, p := &b.quarters[0], b.bank, b.params
	q.Cash, q.OtherAssets, q.CoreDeposits = bank.Cash, bank.OtherAssets, bank.CoreDeposits
	for _, security := range bank.Securities {
		q.Securities += security.Value
	}
	q.Equity, q.CET1, q.RWA = bank.Tier1, bank.CET1, bank.RWA
	unlisted := q.Assets() - bank.CoreDeposits - bank.MaturingDebt - bank.Tier1
	q.Subordinated, q.OtherLiabilities = p.SubordinatedShare*unlisted, p.OtherLiabilityShare*unlisted
	q.Wholesale = bank.MaturingDebt + unlisted - q.Subordinated - q.OtherLiabilities

	income := bank.Income
	q.NetInterest, q.Fees, q.Trading = income.NetInterest/4, (income.Fees+income.MarketFees)/4, income.Trading/4
	q.Expenses, q.Dividends, q.Provisions = income.Expenses/4, income.Dividends/4, q.CreditLoss
	q.settle(income.TaxRate)
	b.interestGap = q.NetInterest - b.netInterest(q, &b.climates[0].rates)
	for i, loan := range bank.Loans {
		b.weights = append(b.weights, RiskWeight(b.terms[i].Class, loan.PD, loan.LGD, p.MaturityYears))
	}
}

// settle completes the income statement. A loss gives a negative tax charge.
func (q *Quarter) settle(taxRate float64) {
	q.PreProvisionIncome = q.revenue() - q.Expenses
	q.Tax = taxRate * (q.PreProvisionIncome - q.Provisions)
	q.NetIncome = q.PreProvisionIncome - q.Provisions - q.Tax
}

func (b *projector) step(t int) {
	first, last, q := &b.quarters[0], &b.quarters[t-1], &b.quarters[t]
	income := b.bank.Income

	q.NetInterest = b.interestGap + b.netInterest(last, &b.climates[t].rates)
	q.Fees = (income.MarketFees*b.climates[t].feeIndex + income.Fees*ratio(q.drawn(), first.drawn())) / 4
	q.Trading = first.Trading - (1-b.params.TradingKept)*math.Abs(first.Trading)
	// τ·revenue + max(μ·revenue, fixed), with τ, μ and fixed taken from the filing.
	scale, variable := max(0, ratio(q.revenue(), first.revenue())), b.params.VariableExpenseShare
	q.Expenses = first.Expenses * (variable*scale + (1-variable)*max(scale, 1))
	q.Allowance = b.allowance(t)
	q.Provisions = q.CreditLoss + q.Allowance - last.Allowance
	q.RWA = b.riskWeightedAssets(t)
	b.retain(t)
	b.fund(t)
}

// dividends returns what the conservation buffer allows of the planned dividend. On a constant
// balance sheet that is the filed one. Otherwise the bank keeps its payout ratio while income
// rises, and its last dividend when income falls.
func (b *projector) dividends(t int) float64 {
	first, last, q := &b.quarters[0], &b.quarters[t-1], &b.quarters[t]
	planned := first.Dividends
	if !b.params.ConstantBalanceSheet {
		planned = max(planned, last.Dividends)
		if first.NetIncome > 0 {
			planned = max(planned, min(1, first.Dividends/first.NetIncome)*q.NetIncome)
		}
	}
	profit := q.NetIncome - (q.DeferredTax - last.DeferredTax)
	buffer := Buffer{Minimum: b.params.MinimumCET1, Conservation: b.params.ConservationBuffer}
	return buffer.Dividend(planned, q.NetIncome, last.CET1+profit, cmp.Or(q.RWA, last.RWA))
}

// fund meets the quarter's cash needs with wholesale debt. It adds up cash flows, not
// balances, so that a balance sheet that balances is a real check.
func (b *projector) fund(t int) {
	last, q := &b.quarters[t-1], &b.quarters[t]
	q.Securities, q.OtherAssets = last.Securities, last.OtherAssets
	q.Subordinated, q.OtherLiabilities = last.Subordinated, last.OtherLiabilities

	var grown, lent, recovered float64
	for i, loan := range q.Loans {
		opening, growth := last.Loans[i].Drawn, b.creditGrowth(b.terms[i].Class, t)
		grown += opening * growth
		lent += loan.Drawn - opening + loan.Exposure*loan.DefaultRate
		recovered += loan.Exposure * loan.DefaultRate * (1 - loan.LossRate)
	}
	q.CoreDeposits = last.CoreDeposits * ratio(grown, last.drawn())
	taxPaid := max(0, q.Tax-last.DeferredTax)
	need := lent + taxPaid + q.Dividends - recovered - q.PreProvisionIncome - (q.CoreDeposits - last.CoreDeposits)

	// A bank that has repaid all its wholesale debt keeps the rest as cash, and spends that first.
	net := last.Wholesale - (last.Cash - b.bank.Cash) + need
	q.Wholesale, q.Cash = max(0, net), b.bank.Cash+max(0, -net)
}

// operationalQuarters is the three years of revenue behind operational risk.
const operationalQuarters = 12

// riskWeightedAssets moves each part of the filed total in proportion to its model.
func (b *projector) riskWeightedAssets(t int) float64 {
	p, first := b.params, &b.quarters[0]
	// least is the lowest share of today's weights that counts.
	least := 0.0
	if p.ConstantBalanceSheet {
		least = 1
	}
	var start, now float64
	for i, loan := range b.bank.Loans {
		pd := loan.PD * b.multiples[i].tenYear[t]
		stressed := max(least*b.weights[i], RiskWeight(b.terms[i].Class, pd, loan.LGD, p.MaturityYears))
		start += first.Loans[i].Exposure * b.weights[i]
		now += b.exposure(i, b.quarters[t].Loans[i].Drawn) * (p.IRBShare*stressed + (1-p.IRBShare)*b.weights[i])
	}
	revenue := 0.0
	for back := range operationalQuarters {
		revenue += max(0, b.quarters[max(0, t-back)].revenue()) / operationalQuarters
	}
	credit := 1 - p.OperationalRWAShare - p.MarketRWAShare
	operational := max(least, ratio(revenue, first.revenue()))
	return first.RWA * (credit*ratio(now, start) + p.OperationalRWAShare*operational + p.MarketRWAShare)
}

// ratio returns now/before, or 1 for a bank that had none before.
func ratio(now, before float64) float64 {
	if before <= 0 {
		return 1
	}
	return now / before
}
