package scenario

// Ratings lists the credit ratings in the order that ByRating uses.
func Ratings() [7]string { return [7]string{"aaa", "aa", "a", "bbb", "bb", "b", "below_b"} }

// ByRating holds one number for each rating, AAA to below B.
type ByRating [7]float64

// KeyRateYears lists the maturities in the order that ByKeyRate uses.
func KeyRateYears() [4]float64 { return [4]float64{2, 5, 10, 30} }

// ByKeyRate holds one number for each of the 2, 5, 10 and 30-year maturities.
type ByKeyRate [4]float64

// Parallel returns the same move at every maturity.
func Parallel(move float64) ByKeyRate { return ByKeyRate{move, move, move, move} }

// Shock is a market move over one quarter.
type Shock struct {
	// Rates is the change in government yields.
	Rates ByKeyRate `json:"rates"`
	// Spreads is the change in corporate spreads.
	Spreads ByRating `json:"spreads"`
	// Equity is the return on shares.
	Equity float64 `json:"equity"`
	// VIX is the change in VIX, in points.
	VIX float64 `json:"vix"`
}

// Conditions is the state of markets after a shock.
type Conditions struct {
	// VIX is in points.
	VIX float64 `json:"vix"`
	// BillRate is the Canadian one-month bill yield.
	BillRate float64 `json:"bill_rate"`
	// RepoSpread is CORRA less the bill rate, floored at zero.
	RepoSpread float64 `json:"repo_spread"`
	// FundingSpread is what unsecured bank debt pays over bills.
	FundingSpread float64 `json:"funding_spread"`
	// Spreads is the level of corporate spreads.
	Spreads ByRating `json:"spreads"`
}

// Market is what the fund and bank models take from the feed or from a scenario.
type Market struct {
	Shock      Shock      `json:"shock"`
	Conditions Conditions `json:"conditions"`
}

// AtLeast returns the market with each move and each level at the worse of its own and the
// floor's, for a holder of bonds and shares. A higher bill rate counts as worse, since it raises
// what dealers and banks pay to fund themselves.
func (m Market) AtLeast(floor Market) Market {
	for i, move := range floor.Shock.Rates {
		m.Shock.Rates[i] = max(m.Shock.Rates[i], move)
	}
	for i, move := range floor.Shock.Spreads {
		m.Shock.Spreads[i] = max(m.Shock.Spreads[i], move)
		m.Conditions.Spreads[i] = max(m.Conditions.Spreads[i], floor.Conditions.Spreads[i])
	}
	m.Shock.Equity = min(m.Shock.Equity, floor.Shock.Equity)
	m.Shock.VIX = max(m.Shock.VIX, floor.Shock.VIX)
	levels, least := &m.Conditions, floor.Conditions
	levels.VIX = max(levels.VIX, least.VIX)
	levels.BillRate = max(levels.BillRate, least.BillRate)
	levels.RepoSpread = max(levels.RepoSpread, least.RepoSpread)
	levels.FundingSpread = max(levels.FundingSpread, least.FundingSpread)
	return m
}
