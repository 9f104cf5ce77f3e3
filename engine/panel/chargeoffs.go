package panel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/scenario"
)

// ChargeOffModel is CDM estimated on the published charge-off rates.
type ChargeOffModel struct {
	// Problems says why a rate could not be estimated.
	Problems []cdm.Problem

	params             ChargeOffParams
	model              *cdm.Model
	prices             []price
	commercialPerHouse float64
}

// EstimateChargeOffs fits CDM, with the settings of base, to each rate that data has.
// It fails only on invalid parameters: a rate that cannot be estimated is assumed.
func EstimateChargeOffs(p Params, base cdm.Params, data cdm.Data, seed uint64) (*ChargeOffModel, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	m := &ChargeOffModel{
		params: p.ChargeOffs, prices: newPrices(&p, data), commercialPerHouse: p.Gaps.CommercialPerHouse,
	}
	base.Sectors, base.Judgement = nil, nil
	// Find takes the first series of a name, so these replace the ones that they are made from.
	var prepared cdm.Data
	for r, rate := range p.ChargeOffs.Rates() {
		base.Sectors = append(base.Sectors, cdm.Sector{
			Name: Rate(r).String(), Ratio: rate.Series, Loans: rate.Loans,
			Drivers: rate.Drivers, LoanDrivers: []cdm.Driver{Unemployment},
		})
		if series, found := data.Find(rate.Series); found {
			prepared = append(prepared, offset(series, p.ChargeOffs.Offset))
		}
	}
	for _, price := range m.prices {
		prepared = append(prepared, price.overTrend())
	}
	var err error
	if m.model, err = cdm.Estimate(base, append(prepared, data...), seed); err != nil {
		return nil, err
	}
	m.Problems = m.model.Problems
	return m, nil
}

func offset(series cdm.Series, by float64) cdm.Series {
	series.Values = slices.Clone(series.Values)
	for i, rate := range series.Values {
		series.Values[i] = max(0, rate) + by
	}
	return series
}

// ChargeOffs is the industry's charge-off rates under one scenario.
type ChargeOffs struct {
	// Rates is indexed by quarters from today.
	Rates []ByRate
	// Assumed marks the rates that follow RateParams, since CDM could not give them.
	Assumed [Rates]bool
	// Held marks the rates whose drivers go so far beyond the data that their effect was capped.
	Held     [Rates]bool
	Problems []cdm.Problem

	forecast *cdm.Forecast
	offset   float64
}

// Project returns the rates along a path. today's levels are those of the series that the model
// was estimated on; where one is zero, the series' last value stands in.
func (m *ChargeOffModel) Project(today cdm.Today, path scenario.Path) (*ChargeOffs, error) {
	if len(path) < 4 {
		return nil, errors.New("the scenario needs today and at least three more months")
	}
	if err := path.Check(); err != nil {
		return nil, err
	}
	path = m.withCommercialPrices(path)
	c := &ChargeOffs{Rates: make([]ByRate, min(cdm.Horizon, (len(path)-1)/3)+1), offset: m.params.Offset}
	if len(m.model.Sectors) > 0 {
		relative, levels := slices.Clone(path), today.Levels
		for _, price := range m.prices {
			*price.driver.In(&levels) = price.rebase(relative, path, today)
		}
		var err error
		if c.forecast, err = m.model.Project(cdm.Today{Month: today.Month, Levels: levels}, relative); err != nil {
			return nil, fmt.Errorf("charge-off rates: %w", err)
		}
		c.Problems = c.forecast.Problems
	}
	for r := range Rates {
		var sector *cdm.SectorForecast
		if c.forecast != nil {
			sector = c.forecast.Sector(r.String())
		}
		if sector == nil {
			c.assume(r, m.params.Rates()[r], path)
			continue
		}
		c.Held[r] = sector.Held
		for q := range c.Rates {
			c.Rates[q][r] = max(0, sector.Point[q]-m.params.Offset)
		}
	}
	return c, nil
}

// withCommercialPrices lets house prices stand in on a path that has no commercial ones.
func (m *ChargeOffModel) withCommercialPrices(path scenario.Path) scenario.Path {
	path = slices.Clone(path)
	for h := range path {
		if us := &path[h].US; us.CommercialPrices == 0 {
			us.CommercialPrices = math.Pow(us.HousePrices, m.commercialPerHouse)
		}
	}
	return path
}

// The recession at whose bottom a rate is RateParams.Stressed, and the unemployment of calm years.
const (
	stressedUnemployment, calmUnemployment  = 0.1, 0.05
	stressedHouseFall, stressedPropertyFall = 0.3, 0.4
)

// assume moves a rate from normal to stressed in step with unemployment or with the fall in its
// collateral. Like published rates, it closes half of the gap each quarter.
func (c *ChargeOffs) assume(r Rate, p RateParams, path scenario.Path) {
	c.Assumed[r] = true
	start := path[0].US
	depth := func(e scenario.Economy) float64 {
		jobless := (e.Unemployment - calmUnemployment) / (stressedUnemployment - calmUnemployment)
		switch r {
		case MortgageRate:
			return (jobless + (1-e.HousePrices/start.HousePrices)/stressedHouseFall) / 2
		case PropertyRate:
			fall := 1 - e.CommercialPrices/start.CommercialPrices
			return (jobless + fall/stressedPropertyFall) / 2
		}
		return jobless
	}
	for q := range c.Rates {
		target := p.Normal + (p.Stressed-p.Normal)*max(0, depth(path[3*q].US))
		c.Rates[q][r] = target
		if q > 0 {
			c.Rates[q][r] = (target + c.Rates[q-1][r]) / 2
		}
	}
}

// RelativeTo sets dst[q] to one of CDM's draws of the named rate, over its projection.
// An assumed rate gives 1. It serves MFRAF as its distribution of defaults.
func (c *ChargeOffs) RelativeTo(dst []float64, draw int, rate string) {
	c.forecast.RatioRelativeTo(dst, draw, rate)
	for r := range Rates {
		if r.String() != rate {
			continue
		}
		// CDM's draws are of the rate with its offset.
		for q := range min(len(dst), len(c.Rates)) {
			projected := max(leastChargeOffs, c.Rates[q][r])
			dst[q] = max(0, dst[q]*(projected+c.offset)-c.offset) / projected
		}
	}
}
