package panel

// Quarter is a quarter's flows, and the capital at its end.
type Quarter struct {
	Capital float64
	// Income is after operational losses and those on foreclosed property,
	// and before provisions, market losses and tax.
	Income, MarketLoss     float64
	ChargeOffs, Provisions float64
	NetIncome, Dividends   float64
}

// Outcome is one bank, or the sum of several, through a scenario.
type Outcome struct {
	// Quarters[0] holds today's capital alone.
	Quarters [Horizon + 1]Quarter
	// Losses is the charge-offs over the whole horizon.
	Losses     BySector
	RWA, Loans float64
}

// Add adds another bank's outcome.
func (o *Outcome) Add(other *Outcome) {
	for q := range o.Quarters {
		o.Quarters[q].add(&other.Quarters[q])
	}
	for s, loss := range other.Losses {
		o.Losses[s] += loss
	}
	o.RWA += other.RWA
	o.Loans += other.Loans
}

func (q *Quarter) add(other *Quarter) {
	q.Capital += other.Capital
	q.Income += other.Income
	q.MarketLoss += other.MarketLoss
	q.ChargeOffs += other.ChargeOffs
	q.Provisions += other.Provisions
	q.NetIncome += other.NetIncome
	q.Dividends += other.Dividends
}

// Ratio returns capital over risk-weighted assets, q quarters from today.
func (o *Outcome) Ratio(q int) float64 { return o.Quarters[q].Capital / o.RWA }

// LowQuarter returns the quarter in which capital is lowest; zero if it never falls.
func (o *Outcome) LowQuarter() int {
	low := 0
	for q := range o.Quarters {
		if o.Quarters[q].Capital < o.Quarters[low].Capital {
			low = q
		}
	}
	return low
}

// CapitalLow returns the lowest capital ratio, today's included.
func (o *Outcome) CapitalLow() float64 { return o.Ratio(o.LowQuarter()) }

// LoanLossRate returns the horizon's charge-offs over today's loans; zero without loans.
func (o *Outcome) LoanLossRate() float64 {
	if o.Loans == 0 {
		return 0
	}
	return o.Losses.Sum() / o.Loans
}

// Through returns the flows of the first quarters added up, with the capital that they end on.
func (o *Outcome) Through(quarters int) Quarter {
	var total Quarter
	for q := 1; q <= quarters; q++ {
		total.add(&o.Quarters[q])
	}
	total.Capital = o.Quarters[quarters].Capital
	return total
}

// Change is one cause of the change in the capital ratio over the horizon.
type Change struct {
	// Cause is a key, and Title says it in words.
	Cause string `json:"cause"`
	Title string `json:"-"`
	// Points is a share of risk-weighted assets. A loss is negative.
	Points float64 `json:"points"`
}

// Changes splits the change from today to the last quarter. The parts add up to it.
func (o *Outcome) Changes() []Change {
	total := o.Through(Horizon)
	beforeTax := total.Income - total.MarketLoss - total.Provisions
	retained := total.Capital - o.Quarters[0].Capital
	changes := []Change{{"income", "Income", total.Income / o.RWA}}
	for s := range Sectors {
		changes = append(changes, Change{"loans_" + s.String(), s.Title(), -o.Losses[s] / o.RWA})
	}
	return append(changes,
		Change{"reserves", "Reserves", (total.ChargeOffs - total.Provisions) / o.RWA},
		Change{"market", "Market losses", -total.MarketLoss / o.RWA},
		Change{"payouts", "Tax and dividends", (retained - beforeTax) / o.RWA})
}

// Fragility returns how far the worse of two capital ratios falls short of the minimum: that at
// a scenario's low point, and that after a run. Above zero the bank breaches it.
func (p *Params) Fragility(capitalLow, capitalAfterRun float64) float64 {
	return p.Minimum - min(capitalLow, capitalAfterRun)
}
