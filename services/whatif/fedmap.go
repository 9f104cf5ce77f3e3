package whatif

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
)

// pathQuarters is the models' horizon.
const pathQuarters = 12

// departure is how far a quarter's end lies from the start: in logs for indices, as fractions for rates, and VIX in points.
type departure struct {
	output, prices, houses, shares            float64
	unemployment, shortRate, longRate, spread float64
	vix                                       float64
}

func (out *changed) follow(p *FedPath, back *chain.Back) error {
	today, err := back.Today(out.inputs)
	if err != nil {
		return err
	}
	if !out.inputs.Market.OK() {
		return fmt.Errorf("a macro path starts from today's market, and there is none: %s", out.inputs.Market.Missing)
	}
	path := p.from(today.Value, out.inputs.Market.Value.Conditions.VIX, &out.inputs.Calibration.Value.RAMM)
	if err := path.Check(); err != nil {
		return fmt.Errorf("%s: %w", p.file, err)
	}
	out.inputs.AdversePath = chain.NewPart(path, today.Provenance)
	out.Changes = append(out.Changes, "the adverse scenario follows "+p.file)
	out.Notes = append(out.Notes, "The path is American. Canada takes the same changes: in points for unemployment, rates and spreads, and in per cent for output, prices, houses and shares.")
	if p.jumpOff == nil {
		out.Notes = append(out.Notes, "The file has no row named Actual to start from. So US rates, unemployment and VIX go from the run's levels to the file's, "+
			"and the first quarter's change in share and house prices is unknown and taken as zero, which can leave out much of their fall.")
	}
	if len(p.quarters) < pathQuarters {
		out.Notes = append(out.Notes, fmt.Sprintf("The file has %d of the %d quarters needed; its last levels hold from then on.", len(p.quarters), pathQuarters))
	}
	return nil
}

// from returns the monthly path that starts today and runs in straight lines between the quarters' ends.
func (p *FedPath) from(today scenario.Month, vix float64, params *ramm.Params) scenario.Path {
	start := p.quarters[0]
	if p.jumpOff != nil {
		start = *p.jumpOff
	} else {
		us := today.US
		start[unemployment], start[shortRate], start[longRate] = 100*us.Unemployment, 100*us.ShortRate, 100*us.LongRate
		start[corporateYield], start[volatility] = 100*(us.LongRate+us.Spread), vix
	}
	path := scenario.Steady(today, 3*pathQuarters)
	var last departure
	for q := range pathQuarters {
		next := last
		if q < len(p.quarters) {
			next = last.through(p.quarters[q], start)
		}
		for month := 1; month <= 3; month++ {
			for _, e := range []*scenario.Economy{&path[3*q+month].US, &path[3*q+month].CA} {
				blend(e, last, next, float64(month)/3, params)
			}
		}
		last = next
	}
	return path
}

// through returns the departure one quarter on. The file's growth and inflation are annualised.
func (d departure) through(q, start fedQuarter) departure {
	rise := func(column int) float64 { return (q[column] - start[column]) / 100 }
	return departure{
		output: d.output + math.Log1p(q[growth]/100)/4, prices: d.prices + math.Log1p(q[inflation]/100)/4,
		houses: math.Log(q[houses] / start[houses]), shares: math.Log(q[shares] / start[shares]),
		unemployment: rise(unemployment), shortRate: rise(shortRate), longRate: rise(longRate), spread: rise(corporateYield) - rise(longRate),
		vix: q[volatility] - start[volatility],
	}
}

// blend moves today's economy by a weighted mean of two departures, within RAMM's floors.
func blend(e *scenario.Economy, from, to departure, weight float64, params *ramm.Params) {
	mean := func(a, b float64) float64 { return a + weight*(b-a) }
	move := func(level *float64, a, b, floor float64) { *level = max(*level+mean(a, b), min(*level, floor)) }
	e.Output, e.Prices = math.Exp(mean(from.output, to.output)), math.Exp(mean(from.prices, to.prices))
	e.HousePrices, e.Equity = math.Exp(mean(from.houses, to.houses)), math.Exp(mean(from.shares, to.shares))
	e.HouseholdCredit, e.BusinessCredit = e.Output*e.Prices, e.Output*e.Prices
	floors := &params.Simulation
	move(&e.Unemployment, from.unemployment, to.unemployment, floors.UnemploymentFloor)
	move(&e.ShortRate, from.shortRate, to.shortRate, floors.RateFloor)
	move(&e.LongRate, from.longRate, to.longRate, floors.RateFloor)
	move(&e.Spread, from.spread, to.spread, floors.SpreadFloor)
	if perStress := params.Market.VIXPerStress; perStress > 0 {
		e.Stress = max(0, min(e.Stress+mean(from.vix, to.vix)/perStress, 1))
	}
}
