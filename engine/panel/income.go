package panel

import "math"

// IncomeEquation gives a bank's yearly income before provisions, over its assets:
//
//	own + Reversion·(own - peers') + OwnMean·(own three-year mean - own)
//	    + ShortRate·Δshort + LongRate·Δlong + Spread·Δspread
//	    + Equity·fees·Δln(share prices) + ChargeOffs·Δ(its losses at the published rates, but on consumers)
//
// where own is its last four quarters, and changes are from the mean of those quarters.
type IncomeEquation struct {
	Reversion  float64 `json:"reversion"`
	OwnMean    float64 `json:"own_mean"`
	ShortRate  float64 `json:"short_rate"`
	LongRate   float64 `json:"long_rate"`
	Spread     float64 `json:"spread"`
	Equity     float64 `json:"equity"`
	ChargeOffs float64 `json:"charge_offs"`
}

const (
	incomeRegressors = 7
	// widestIncome bounds the moves in income that estimation sees, so that one sale of a
	// business, or one fraud, does not set a coefficient.
	widestIncome = 0.03
)

func regressorsOfIncome(o *observation, now, recorded *Climate, multiples *BySector) [incomeRegressors]float64 {
	change := *now
	change.addScaled(-1, recorded)
	rates := change.lossRates(multiples)
	// Consumer loans are written off within months. The others stay for years, and earn nothing.
	rates[Cards], rates[Consumer] = 0, 0
	return [...]float64{
		o.record.Income - o.record.PeerIncome,
		o.record.LongIncome - o.record.Income,
		change.ShortRate,
		change.LongRate,
		change.Spread,
		o.record.Fees * change.LogEquity,
		o.lending * o.mix.dot(&rates),
	}
}

func (e *IncomeEquation) income(o *observation, now, recorded *Climate, multiples *BySector) float64 {
	x := regressorsOfIncome(o, now, recorded, multiples)
	return o.record.Income + e.Reversion*x[0] + e.OwnMean*x[1] +
		e.ShortRate*x[2] + e.LongRate*x[3] + e.Spread*x[4] + e.Equity*x[5] + e.ChargeOffs*x[6]
}

// fitIncome estimates the equation by ridge regression, with signs that keep a worse scenario
// from raising income.
func fitIncome(p *Params, outcomes []outcome, multiples *BySector) IncomeEquation {
	regression := newLeastSquares(incomeRegressors)
	for i := range outcomes {
		o := &outcomes[i]
		x := regressorsOfIncome(o.from, &o.climate, o.recorded, multiples)
		if max(math.Abs(x[0]), math.Abs(x[1]), math.Abs(x[5])) > 2*widestIncome {
			continue
		}
		move := o.income - o.from.record.Income
		regression.add(x[:], min(max(move, -widestIncome), widestIncome), o.weight)
	}
	// typical is a regressor's usual size, which turns quarters of evidence into a precision.
	belief := func(mean, typical, sign float64) prior {
		return prior{mean, p.Sample.PriorQuarters * typical * typical, sign}
	}
	c := regression.solve([]prior{
		belief(p.Income.Reversion, 0.01, -1),
		belief(p.Income.OwnMean, 0.005, 1),
		belief(p.Income.ShortRate, 0.01, 1),
		belief(p.Income.LongRate, 0.01, 1),
		belief(p.Income.Spread, 0.01, -1),
		belief(p.Income.Equity, 0.004, 1),
		belief(p.Income.ChargeOffs, 0.005, -1),
	})
	return IncomeEquation{c[0], c[1], c[2], c[3], c[4], c[5], c[6]}
}

// bound holds a record within what lenders show. Trust companies, and banks that are winding
// down, file revenue or losses of many times their assets, of which the panel says nothing.
func (p *IncomeParams) bound(r *Record) {
	r.Income = max(r.Income, p.LeastIncome)
	r.LongIncome = max(r.LongIncome, p.LeastIncome)
	r.Fees = min(r.Fees, p.MostRevenue)
}
