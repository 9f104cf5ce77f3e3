package cca

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const tradingDays = 252

// Firm is a listed bank or company. At least one of MarketValue and Liabilities
// is needed; Params.StandIn supplies the other.
type Firm struct {
	ID string `json:"id"`
	// Prices are daily share prices, oldest first and ending today.
	Prices []float64 `json:"prices,omitempty"`
	// EquityVolatility replaces Prices for a single day's measures, with no joint tail.
	EquityVolatility *float64 `json:"equity_volatility,omitempty"`
	MarketValue      *float64 `json:"market_value,omitempty"`
	Liabilities      *float64 `json:"liabilities,omitempty"`
	// CDS is the observed spread at the tenor Params.SpreadYears, as a fraction a year.
	CDS *float64 `json:"cds,omitempty"`
}

// Measures is one firm's risk today.
type Measures struct {
	ID string `json:"id"`
	// Illustrative is set when the market value or the liabilities are a stand-in.
	Illustrative bool    `json:"illustrative"`
	MarketValue  float64 `json:"market_value"`
	// Barrier is a present value.
	Barrier float64 `json:"barrier"`
	// EquityVolatility is the one expected over Params.Years.
	EquityVolatility float64 `json:"equity_volatility"`
	// ValueToAssets is market value over the implied value of the assets.
	ValueToAssets     float64 `json:"value_to_assets"`
	DistanceToDefault float64 `json:"distance_to_default"`
	RiskNeutralEDF    float64 `json:"risk_neutral_edf"`
	EDF               float64 `json:"edf"`
	ExpectedLoss      float64 `json:"expected_loss"`
	ExpectedLossRatio float64 `json:"expected_loss_ratio"`
	FairValueSpread   float64 `json:"fair_value_spread"`
	// Guarantee is present when the firm has a CDS spread.
	Guarantee *Guarantee `json:"guarantee,omitzero"`
}

// Guarantee is the part of the expected loss that the CDS market does not charge for.
type Guarantee struct {
	// Share is of the expected loss: zero when the CDS is at or above the fair-value spread.
	Share float64 `json:"share"`
	// Value is the government's contingent liability.
	Value float64 `json:"value"`
}

// Measure returns the firm's risk on the day of its last price.
func (p Params) Measure(firm Firm) (Measures, error) {
	if err := p.check(firm); err != nil {
		return Measures{}, err
	}
	m := Measures{ID: firm.ID, Illustrative: firm.MarketValue == nil || firm.Liabilities == nil}
	var liabilities float64
	m.MarketValue, liabilities = p.balanceSheet(firm)
	m.Barrier = p.BarrierShare * liabilities
	var lossVolatility float64
	if firm.EquityVolatility != nil {
		m.EquityVolatility, lossVolatility = *firm.EquityVolatility, *firm.EquityVolatility
	} else {
		today := p.variances(firm.Prices, 1)[0]
		m.EquityVolatility = today.over(p.Years, p.VolatilityHalfLife)
		lossVolatility = today.over(p.lossYears(), p.VolatilityHalfLife)
	}
	equity := m.MarketValue / m.Barrier
	short, shortErr := solveClaims(equity, m.EquityVolatility*math.Sqrt(p.Years))
	ratio, ratioErr := p.lossRatioAt(equity, lossVolatility)
	if err := cmp.Or(within("equity_volatility", m.EquityVolatility, 1e-3, 20), shortErr, ratioErr); err != nil {
		return Measures{}, err
	}
	m.ValueToAssets = equity / short.assets
	m.DistanceToDefault = short.distance
	m.RiskNeutralEDF = normal(-short.distance)
	m.EDF = p.edf(short)
	m.ExpectedLossRatio = ratio
	m.ExpectedLoss = ratio * m.Barrier
	m.FairValueSpread = FairValueSpread(ratio, p.SpreadYears)
	if firm.CDS != nil {
		m.Guarantee = new(Guarantee)
		priced := LossRatio(*firm.CDS, p.SpreadYears)
		if priced < ratio {
			*m.Guarantee = Guarantee{Share: 1 - priced/ratio, Value: (ratio - priced) * m.Barrier}
		}
	}
	return m, nil
}

func (p Params) check(firm Firm) error {
	var errs []error
	if firm.MarketValue == nil && firm.Liabilities == nil {
		return errors.New("give market_value, liabilities or both")
	}
	if firm.MarketValue != nil {
		errs = append(errs, checkAmount("market_value", *firm.MarketValue))
	}
	if firm.Liabilities != nil {
		errs = append(errs, checkAmount("liabilities", *firm.Liabilities))
	}
	if firm.CDS != nil {
		errs = append(errs, within("cds, a fraction a year,", *firm.CDS, 0, 1))
	}
	switch {
	case firm.EquityVolatility == nil:
		errs = append(errs, p.checkPrices(firm.Prices))
	case len(firm.Prices) > 0:
		errs = append(errs, errors.New("give prices or equity_volatility, not both"))
	}
	return cmp.Or(errs...)
}

// checkAmount has an upper bound that keeps sums over firms and draws finite.
func checkAmount(field string, value float64) error {
	return cmp.Or(positive(field, value), within(field, value, 0, 1e100))
}

func (p Params) checkPrices(prices []float64) error {
	if len(prices) <= minReturns {
		return fmt.Errorf("%d daily share prices are too few for a volatility; it needs %d", len(prices), minReturns+1)
	}
	for i, price := range prices {
		if !(price > 0) || math.IsInf(price, 0) {
			return positive(fmt.Sprintf("prices[%d]", i), price)
		}
	}
	if recent := prices[len(prices)-p.FlatDays:]; slices.Min(recent) == slices.Max(recent) {
		const reason = "the share price has not moved for %d days, as when a listing is halted or delisted"
		return fmt.Errorf(reason, p.FlatDays)
	}
	return nil
}

func (p Params) balanceSheet(firm Firm) (value, liabilities float64) {
	ratio := p.StandIn.ValueToLiabilities
	if n := len(firm.Prices); n > 0 {
		ratio *= firm.Prices[n-1] / stat.Mean(firm.Prices[max(0, n-p.StandIn.MeanDays):], nil)
	}
	switch {
	case firm.MarketValue == nil:
		return ratio * *firm.Liabilities, *firm.Liabilities
	case firm.Liabilities == nil:
		return *firm.MarketValue, *firm.MarketValue / ratio
	}
	return *firm.MarketValue, *firm.Liabilities
}

// variance is the yearly variance of returns: lately, and over all the prices up to the day.
type variance struct{ recent, usual float64 }

// over returns the volatility expected over a horizon, as the recent variance fades to the usual one.
func (v variance) over(years, halfLife float64) float64 {
	fading := math.Ln2 * years / halfLife
	return math.Sqrt(v.usual + (v.recent-v.usual)*-math.Expm1(-fading)/fading)
}

// variances returns the variance on each of the last days, each from the returns up to that day.
func (p Params) variances(prices []float64, days int) []variance {
	out := make([]variance, 0, days)
	var decayed, weight, total float64
	for t := 1; t < len(prices); t++ {
		change := prices[t]/prices[t-1] - 1
		decayed, weight = p.VolatilityDecay*decayed+change*change, p.VolatilityDecay*weight+1
		total += change * change
		if t >= len(prices)-days {
			out = append(out, variance{tradingDays * decayed / weight, tradingDays * total / float64(t)})
		}
	}
	return out
}

// lossMaxima returns the greatest expected loss that each block of the tail's window would bring
// if it began today: its moves in price and volatility are applied to today's, in proportion.
// The tail so follows a sharp turn at once, and never lies below today's loss.
func (p Params) lossMaxima(firm Firm, today Measures) ([]float64, error) {
	maxima := slices.Repeat([]float64{today.ExpectedLoss}, p.Tail.WindowDays/p.Tail.BlockDays)
	days := len(maxima)*p.Tail.BlockDays + 1
	if needed := days - 1 + minReturns; len(firm.Prices) < needed {
		return nil, fmt.Errorf("it has %d daily share prices and needs %d", len(firm.Prices), needed)
	}
	prices, volatilities := firm.Prices[len(firm.Prices)-days:], make([]float64, days)
	for t, v := range p.variances(firm.Prices, days) {
		volatilities[t] = v.over(p.lossYears(), p.VolatilityHalfLife)
	}
	for t := 1; t < days; t++ {
		block := (t - 1) / p.Tail.BlockDays
		eve := block * p.Tail.BlockDays
		if volatilities[eve] < 1e-6 {
			continue // a price that stood still shows no risk
		}
		equity := today.MarketValue / today.Barrier * prices[t] / prices[eve]
		ratio, err := p.lossRatioAt(equity, volatilities[days-1]*volatilities[t]/volatilities[eve])
		if err != nil {
			return nil, fmt.Errorf("with the move of %d days ago, %w", days-1-t, err)
		}
		maxima[block] = max(maxima[block], ratio*today.Barrier)
	}
	return maxima, nil
}
