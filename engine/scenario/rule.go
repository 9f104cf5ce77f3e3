package scenario

import (
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Rule sets a path by how far each variable goes from today, alike in both countries.
// A zero leaves its variable where it is.
type Rule struct {
	// Unemployment rises by at least UnemploymentRise, and to at least UnemploymentPeak.
	UnemploymentRise float64 `json:"unemployment_rise"`
	UnemploymentPeak float64 `json:"unemployment_peak"`
	// The corporate spread rises by at least SpreadRise, and to at least SpreadPeak.
	SpreadRise float64 `json:"spread_rise"`
	SpreadPeak float64 `json:"spread_peak"`
	// StressPeak is the least that the stress index reaches.
	StressPeak float64 `json:"stress_peak"`

	// The falls are shares of today's level, at the trough.
	GDPFall             float64 `json:"gdp_fall"`
	HousePriceFall      float64 `json:"house_price_fall"`
	CommercialPriceFall float64 `json:"commercial_price_fall"`
	EquityFall          float64 `json:"equity_fall"`

	// Government yields move by these amounts, as far as the floor.
	ShortRateChange float64 `json:"short_rate_change"`
	LongRateChange  float64 `json:"long_rate_change"`
	// Inflation is yearly, and steady.
	Inflation float64 `json:"inflation"`
	// MarketShock is the least market shock, as a multiple of the Record.
	MarketShock float64 `json:"market_shock"`
}

func (r Rule) ranges(at string) []bounds.Range {
	return []bounds.Range{
		bounds.Of(at+"unemployment_rise", r.UnemploymentRise, 0, 0.4),
		bounds.Of(at+"unemployment_peak", r.UnemploymentPeak, 0, 0.5),
		bounds.Of(at+"spread_rise", r.SpreadRise, 0, 0.15),
		bounds.Of(at+"spread_peak", r.SpreadPeak, 0, 0.15),
		bounds.Of(at+"stress_peak", r.StressPeak, 0, 1),
		bounds.Of(at+"gdp_fall", r.GDPFall, 0, 0.5),
		bounds.Of(at+"house_price_fall", r.HousePriceFall, 0, 0.9),
		bounds.Of(at+"commercial_price_fall", r.CommercialPriceFall, 0, 0.9),
		bounds.Of(at+"equity_fall", r.EquityFall, 0, 0.95),
		bounds.Of(at+"short_rate_change", r.ShortRateChange, -0.2, 0.2),
		bounds.Of(at+"long_rate_change", r.LongRateChange, -0.2, 0.2),
		bounds.Of(at+"inflation", r.Inflation, -0.2, 0.5),
		bounds.Of(at+"market_shock", r.MarketShock, 0, 2),
	}
}

// Timing is the course of each variable in a path set by rule.
type Timing struct {
	Unemployment     Course `json:"unemployment"`
	GDP              Course `json:"gdp"`
	HousePrices      Course `json:"house_prices"`
	CommercialPrices Course `json:"commercial_prices"`
	Equity           Course `json:"equity"`
	Spread           Course `json:"spread"`
	Stress           Course `json:"stress"`
	Rates            Course `json:"rates"`
}

// Course is a move that starts fast, slows to its worst, then unwinds slowly at first.
type Course struct {
	WorstQuarter int `json:"worst_quarter"`
	// Recovery is the share of the move that is undone by the path's end.
	Recovery float64 `json:"recovery"`
}

// share returns the part of the move that stands in a month: 1 - (1 - t/T)² up to the worst, T.
func (c Course) share(month int) float64 {
	worst := 3 * c.WorstQuarter
	if month <= worst {
		left := 1 - float64(month)/float64(worst)
		return 1 - left*left
	}
	gone := float64(month-worst) / float64(3*Quarters-worst)
	return 1 - c.Recovery*gone*gone
}

// index returns the level in a month of an index that falls by the given share at its worst.
func (c Course) index(month int, fall float64) float64 { return 1 - fall*c.share(month) }

func (t Timing) ranges() []bounds.Range {
	var ranges []bounds.Range
	add := func(name string, c Course) {
		ranges = append(ranges,
			bounds.Of("timing."+name+".worst_quarter", c.WorstQuarter, 1, Quarters),
			bounds.Of("timing."+name+".recovery", c.Recovery, 0, 1))
	}
	add("unemployment", t.Unemployment)
	add("gdp", t.GDP)
	add("house_prices", t.HousePrices)
	add("commercial_prices", t.CommercialPrices)
	add("equity", t.Equity)
	add("spread", t.Spread)
	add("stress", t.Stress)
	add("rates", t.Rates)
	return ranges
}

// fill moves a steady path by the rule.
func (r *Rule) fill(path Path, timing Timing, frame Frame) {
	for h := range path {
		r.move(&path[h].US, h, timing, frame)
		r.move(&path[h].CA, h, timing, frame)
	}
}

// move takes today's economy to month h.
func (r *Rule) move(e *Economy, h int, t Timing, frame Frame) {
	e.GDP = t.GDP.index(h, r.GDPFall)
	e.HousePrices = t.HousePrices.index(h, r.HousePriceFall)
	e.CommercialPrices = t.CommercialPrices.index(h, r.CommercialPriceFall)
	e.Equity = t.Equity.index(h, r.EquityFall)
	e.Prices = math.Pow(1+r.Inflation, float64(h)/12)

	e.Unemployment += t.Unemployment.share(h) * max(r.UnemploymentRise, r.UnemploymentPeak-e.Unemployment)
	e.Spread += t.Spread.share(h) * max(r.SpreadRise, r.SpreadPeak-e.Spread)
	e.Stress += t.Stress.share(h) * max(0, r.StressPeak-e.Stress)
	e.ShortRate += t.Rates.share(h) * (floored(e.ShortRate, r.ShortRateChange, frame.RateFloor) - e.ShortRate)
	e.LongRate += t.Rates.share(h) * (floored(e.LongRate, r.LongRateChange, frame.RateFloor) - e.LongRate)
}

// fillIndustrialProduction sets US output, which swings more widely than GDP. Only a fall is
// magnified: above today's level the two are taken to grow together.
func fillIndustrialProduction(path Path, multiple float64) {
	for h := range path {
		us := &path[h].US
		us.Output = us.GDP
		if us.GDP < 1 {
			us.Output = math.Pow(us.GDP, multiple)
		}
	}
}
