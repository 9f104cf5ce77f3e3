package panel

import (
	"math"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/scenario"
)

// The variables of the US economy that the equations use. Their histories are series of a
// cdm.Data under these names, beside the charge-off rates and loans under their ids.
const (
	Unemployment     cdm.Driver = "us.unemployment"
	Spread           cdm.Driver = "us.spread"
	ShortRate        cdm.Driver = "us.short_rate"
	LongRate         cdm.Driver = "us.long_rate"
	Equity           cdm.Driver = "us.equity"
	HousePrices      cdm.Driver = "us.house_prices"
	CommercialPrices cdm.Driver = "us.commercial_prices"
)

// Drivers lists the variables.
func Drivers() []cdm.Driver {
	return []cdm.Driver{Unemployment, Spread, ShortRate, LongRate, Equity, HousePrices, CommercialPrices}
}

// Climate is what all banks have in common in one quarter.
type Climate struct {
	ChargeOffs ByRate  `json:"charge_offs"`
	ShortRate  float64 `json:"short_rate"`
	LongRate   float64 `json:"long_rate"`
	Spread     float64 `json:"spread"`
	LogEquity  float64 `json:"log_equity"`
}

// addScaled adds a multiple of another climate, as a mean or a change needs.
func (c *Climate) addScaled(factor float64, other *Climate) {
	for r, rate := range other.ChargeOffs {
		c.ChargeOffs[r] += factor * rate
	}
	c.ShortRate += factor * other.ShortRate
	c.LongRate += factor * other.LongRate
	c.Spread += factor * other.Spread
	c.LogEquity += factor * other.LogEquity
}

// lossRates returns each sector's yearly loss rate at an average bank.
func (c *Climate) lossRates(multiples *BySector) (rates BySector) {
	for s := range Sectors {
		rates[s] = multiples[s] * c.ChargeOffs[s.Follows()]
	}
	return rates
}

// history gives the climate of past quarters.
type history struct {
	params *ChargeOffParams
	data   cdm.Data
}

// at returns a quarter's climate, and whether all of it is known.
func (h history) at(quarter fdic.Quarter) (c Climate, complete bool) {
	complete = true
	value := func(name string) float64 {
		series, _ := h.data.Find(name)
		if int(quarter) < series.First || int(quarter) >= series.End() {
			complete = false
			return 0
		}
		return series.Values[int(quarter)-series.First]
	}
	for r, rate := range h.params.Rates() {
		c.ChargeOffs[r] = max(leastChargeOffs, value(rate.Series))
	}
	c.ShortRate = value(string(ShortRate))
	c.LongRate = value(string(LongRate))
	c.Spread = value(string(Spread))
	equity := value(string(Equity))
	c.LogEquity = math.Log(equity)
	return c, complete && equity > 0
}

// recorded returns the mean climate of the quarters behind a bank's record, or nil if none is known.
func (h history) recorded(last fdic.Quarter) *Climate {
	var sum, mean Climate
	quarters := 0.0
	for quarter := last - recentQuarters + 1; quarter <= last; quarter++ {
		if c, complete := h.at(quarter); complete {
			sum.addScaled(1, &c)
			quarters++
		}
	}
	if quarters == 0 {
		return nil
	}
	mean.addScaled(1/quarters, &sum)
	return &mean
}

// leastChargeOffs is the floor under a published rate: a bank loses something even in a quarter
// in which the industry recovers more than it loses.
const leastChargeOffs = 0.0005

// climates returns the climate of today and of each quarter ahead. A quarter has the mean of its
// months, and the path's last month holds beyond it. equity is today's level of share prices.
func climates(path scenario.Path, equity float64, chargeOffs []ByRate) []Climate {
	of := func(month int) Climate {
		us := path[min(month, len(path)-1)].US
		return Climate{
			ShortRate: us.ShortRate, LongRate: us.LongRate, Spread: us.Spread,
			LogEquity: math.Log(equity * us.Equity / path[0].US.Equity),
		}
	}
	all := make([]Climate, projectedQuarters+1)
	all[0] = of(0)
	for q := range all {
		for month := 3*q - 2; q > 0 && month <= 3*q; month++ {
			inMonth := of(month)
			all[q].addScaled(1.0/3, &inMonth)
		}
		for r, rate := range chargeOffs[min(q, len(chargeOffs)-1)] {
			all[q].ChargeOffs[r] = max(leastChargeOffs, rate)
		}
	}
	return all
}
