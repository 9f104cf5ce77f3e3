package scenario

import (
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Table sets a path quarter by quarter, with the variables of the Federal Reserve's domestic
// scenarios. Both countries take its changes, each from its own levels.
type Table struct {
	// Actual is the quarter before the scenario, from which changes are measured.
	// Without it they are measured from an estimate; see JumpOff.
	Actual *Quarter `json:"actual,omitzero"`
	// Quarters beyond the path's length are ignored. The last levels of a shorter table hold.
	Quarters []Quarter `json:"quarters"`
}

// Quarter is one row of a Table.
type Quarter struct {
	// GDPGrowth and Inflation are annualised.
	GDPGrowth    float64 `json:"gdp_growth"`
	Inflation    float64 `json:"inflation"`
	Unemployment float64 `json:"unemployment"`
	ShortRate    float64 `json:"short_rate"`
	LongRate     float64 `json:"long_rate"`
	BBBYield     float64 `json:"bbb_yield"`
	// The prices are indices on any base. Without commercial prices, those of houses stand in.
	Equity           float64 `json:"equity"`
	HousePrices      float64 `json:"house_prices"`
	CommercialPrices float64 `json:"commercial_prices,omitzero"`
	// VIX is the quarter's highest, in points.
	VIX float64 `json:"vix"`
}

func (q Quarter) spread() float64 { return q.BBBYield - q.LongRate }

func (q Quarter) commercialProperty() float64 {
	return Economy{HousePrices: q.HousePrices, CommercialPrices: q.CommercialPrices}.CommercialProperty()
}

// Validate names the first quarter that has a value out of range.
func (t *Table) Validate() error {
	if len(t.Quarters) == 0 {
		return errors.New("table.quarters is empty")
	}
	commercial := t.Quarters[0].CommercialPrices > 0
	if t.Actual != nil {
		if err := t.Actual.check(commercial); err != nil {
			return fmt.Errorf("table.actual: %w", err)
		}
	}
	for i, q := range t.Quarters {
		if err := q.check(commercial); err != nil {
			return fmt.Errorf("table.quarters[%d]: %w", i, err)
		}
	}
	return nil
}

func (q Quarter) check(commercial bool) error {
	const leastPrice, mostPrice = 1e-3, math.MaxFloat32
	if commercial != (q.CommercialPrices != 0) {
		return errors.New("give commercial_prices in every quarter or in none")
	}
	return bounds.Check(
		bounds.Of("gdp_growth", q.GDPGrowth, -0.6, 0.6),
		bounds.Of("inflation", q.Inflation, -0.3, 0.6),
		bounds.Of("unemployment", q.Unemployment, 0.01, 0.5),
		bounds.Of("short_rate", q.ShortRate, -0.05, 0.4),
		bounds.Of("long_rate", q.LongRate, -0.05, 0.4),
		bounds.Of("bbb_yield", q.BBBYield, -0.05, 0.5),
		bounds.Of("equity", q.Equity, leastPrice, mostPrice),
		bounds.Of("house_prices", q.HousePrices, leastPrice, mostPrice),
		bounds.Of("commercial_prices", q.commercialProperty(), leastPrice, mostPrice),
		bounds.Of("vix", q.VIX, 1, 200),
	)
}

// JumpOff says how to estimate the quarter before a table that does not give it.
type JumpOff struct {
	// CalmVIX and CalmSpread are the highest levels from which such a table is taken to start.
	CalmVIX    float64 `json:"calm_vix"`
	CalmSpread float64 `json:"calm_spread"`
	// EquityPerVIX is the first quarter's fall in log share prices for each point of VIX above calm.
	EquityPerVIX float64 `json:"equity_per_vix"`
}

func (j JumpOff) ranges() []bounds.Range {
	return []bounds.Range{
		bounds.Of("jump_off.calm_vix", j.CalmVIX, 1, 200),
		bounds.Of("jump_off.calm_spread", j.CalmSpread, 0, 0.2),
		bounds.Of("jump_off.equity_per_vix", j.EquityPerVIX, 0, 0.05),
	}
}

// estimate returns the quarter before the first. US rates, unemployment and the spread go from
// today's levels to the table's, unless today is so bad that the first quarter would be a relief.
// Property prices move in the first quarter as they do in the second, and shares fall with VIX.
func (j JumpOff) estimate(quarters []Quarter, us Economy) Quarter {
	first, second := quarters[0], quarters[min(1, len(quarters)-1)]
	leastRise := max(0, second.Unemployment-first.Unemployment) / 2
	vix := min(first.VIX, j.CalmVIX)
	return Quarter{
		Unemployment:     min(us.Unemployment, first.Unemployment-leastRise),
		ShortRate:        us.ShortRate,
		LongRate:         us.LongRate,
		BBBYield:         us.LongRate + min(us.Spread, j.CalmSpread, first.spread()),
		Equity:           first.Equity * math.Exp(j.EquityPerVIX*(first.VIX-vix)),
		HousePrices:      first.HousePrices * first.HousePrices / second.HousePrices,
		CommercialPrices: first.commercialProperty() * first.commercialProperty() / second.commercialProperty(),
		VIX:              vix,
	}
}

// departure is how far a quarter's end lies from the start: in logs for indices,
// as fractions for rates, and in points for VIX.
type departure struct {
	gdp, prices, houses, commercial, equity   float64
	unemployment, shortRate, longRate, spread float64
	vix                                       float64
}

// fill moves a steady path by the table, in straight lines between the quarters' ends.
func (t *Table) fill(path Path, jumpOff JumpOff, frame Frame) {
	start := jumpOff.estimate(t.Quarters, path[0].US)
	if t.Actual != nil {
		start = *t.Actual
	}
	var ends [Quarters + 1]departure
	for q := range Quarters {
		ends[q+1] = ends[q]
		if q < len(t.Quarters) {
			ends[q+1] = ends[q].through(t.Quarters[q], start)
		}
	}
	for h := range path {
		from, to, weight := ends[h/3], ends[min(h/3+1, Quarters)], float64(h%3)/3
		depart(&path[h].US, from, to, weight, frame)
		depart(&path[h].CA, from, to, weight, frame)
	}
}

// through returns the departure one quarter on.
func (d departure) through(q, start Quarter) departure {
	return departure{
		gdp:          d.gdp + math.Log1p(q.GDPGrowth)/4,
		prices:       d.prices + math.Log1p(q.Inflation)/4,
		houses:       math.Log(q.HousePrices / start.HousePrices),
		commercial:   math.Log(q.commercialProperty() / start.commercialProperty()),
		equity:       math.Log(q.Equity / start.Equity),
		unemployment: q.Unemployment - start.Unemployment,
		shortRate:    q.ShortRate - start.ShortRate,
		longRate:     q.LongRate - start.LongRate,
		spread:       q.spread() - start.spread(),
		vix:          q.VIX - start.VIX,
	}
}

// depart moves today's economy by a weighted mean of two departures.
func depart(e *Economy, from, to departure, weight float64, frame Frame) {
	mean := func(a, b float64) float64 { return a + weight*(b-a) }
	e.GDP = math.Exp(mean(from.gdp, to.gdp))
	e.Prices = math.Exp(mean(from.prices, to.prices))
	e.HousePrices = math.Exp(mean(from.houses, to.houses))
	e.CommercialPrices = math.Exp(mean(from.commercial, to.commercial))
	e.Equity = math.Exp(mean(from.equity, to.equity))
	e.Unemployment = floored(e.Unemployment, mean(from.unemployment, to.unemployment), frame.UnemploymentFloor)
	e.ShortRate = floored(e.ShortRate, mean(from.shortRate, to.shortRate), frame.RateFloor)
	e.LongRate = floored(e.LongRate, mean(from.longRate, to.longRate), frame.RateFloor)
	e.Spread = floored(e.Spread, mean(from.spread, to.spread), frame.SpreadFloor)
	if frame.VIXPerStress > 0 {
		e.Stress = max(0, min(e.Stress+mean(from.vix, to.vix)/frame.VIXPerStress, 1))
	}
}
