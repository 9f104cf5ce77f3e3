package panel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/scenario"
)

// price is the history of an index. It drives charge-offs as a ratio to its own trailing mean,
// which stands for the prices at which the loans were made. Its level, which trends, would not.
type price struct {
	driver cdm.Driver
	// logs holds quarterly means from quarter first on.
	logs  []float64
	first int
	// trendQuarters is the length of the trailing mean.
	trendQuarters int
	riseShare     float64
	// source is the driver whose level gives today's, raised to the power.
	source cdm.Driver
	power  float64
}

// newPrices returns the indices that data has. House prices stand in for commercial ones whose
// history is the shorter by over a year, at either end, within that of the charge-off rate.
func newPrices(p *Params, data cdm.Data) []price {
	var prices []price
	add := func(driver, source cdm.Driver, power float64) {
		series, found := data.Find(string(source))
		if !found || len(series.Values) == 0 || !(slices.Min(series.Values) > 0) {
			return
		}
		logs := make([]float64, len(series.Values))
		for i, level := range series.Values {
			logs[i] = power * math.Log(level)
		}
		prices = append(prices, price{
			driver: driver, logs: logs, first: series.First, source: source, power: power,
			trendQuarters: p.ChargeOffs.TrendQuarters, riseShare: p.ChargeOffs.RiseShare,
		})
	}
	add(Equity, Equity, 1)
	add(HousePrices, HousePrices, 1)
	const year = 4
	commercial, found := data.Find(string(CommercialPrices))
	houses, _ := data.Find(string(HousePrices))
	rate, _ := data.Find(p.ChargeOffs.CommercialProperty.Series)
	if found && commercial.First <= max(houses.First, rate.First)+year &&
		commercial.End() >= min(houses.End(), rate.End())-year {
		add(CommercialPrices, CommercialPrices, 1)
	} else {
		add(CommercialPrices, HousePrices, p.Gaps.CommercialPerHouse)
	}
	return prices
}

// ratio returns the last of some logs against the mean of the last n. A rise counts only in part:
// collateral beyond the loan saves the lender little.
func (p price) ratio(logs []float64, n int) float64 {
	gap := logs[len(logs)-1] - stat.Mean(lastOf(logs, n), nil)
	return math.Exp(min(gap, p.riseShare*gap))
}

// overTrend returns the history as a ratio to its trailing mean.
func (p price) overTrend() cdm.Series {
	series := cdm.Series{Name: string(p.driver), First: p.first}
	for i := range p.logs {
		series.Values = append(series.Values, p.ratio(p.logs[:i+1], p.trendQuarters))
	}
	return series
}

// rebase writes the path's index, as a ratio to its trailing mean, into relative, and returns
// that ratio today.
func (p price) rebase(relative, path scenario.Path, today cdm.Today) float64 {
	now := p.logs[len(p.logs)-1]
	if level := *p.source.In(&today.Levels); level > 0 {
		now = p.power * math.Log(level)
	}
	var months []float64
	for _, quarter := range lastOf(p.logs, p.trendQuarters) {
		months = append(months, quarter, quarter, quarter)
	}
	if unpublished := int(today.Month) - 3*(p.first+len(p.logs)); unpublished > 0 {
		bridge := floats.Span(make([]float64, unpublished+2), months[len(months)-1], now)
		months = append(months, bridge[1:unpublished+1]...)
	}
	for h := range path {
		months = append(months, now+math.Log(*p.driver.In(&path[h]) / *p.driver.In(&path[0])))
		*p.driver.In(&relative[h]) = p.ratio(months, 3*p.trendQuarters)
	}
	return *p.driver.In(&relative[0])
}
