package book

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Style decides how a fund sells under mixed selling.
type Style string

// The styles of fund.
const (
	Mixed  Style = "mixed"
	Active Style = "active"
	Index  Style = "index"
)

// Allocation splits a fund's assets, from the most liquid to the least. It sums to 1.
type Allocation struct {
	Cash       float64 `json:"cash"`
	Equity     float64 `json:"equity"`
	Government float64 `json:"government"`
	Corporate  float64 `json:"corporate"`
	Other      float64 `json:"other"`
}

// The currencies that a fund may count in.
const (
	CAD = "CAD"
	USD = "USD"
	// USDSeries is the series of Canadian dollars to the US dollar.
	USDSeries = "ca.usd"
)

// Fund is an open-ended fund's portfolio.
type Fund struct {
	ID    string `json:"id"`
	Name  string `json:"name,omitzero"`
	Style Style  `json:"style"`
	// Assets is net assets, in billions of Currency.
	Assets float64 `json:"assets"`
	// Currency is CAD, which is the default, or USD. A run converts at its own day's rate.
	Currency   string     `json:"currency,omitzero"`
	Allocation Allocation `json:"allocation"`
	// Ratings splits the corporate holdings. It sums to 1 unless there are none.
	Ratings scenario.ByRating `json:"ratings"`
	// Duration is the modified duration of the bonds held, in years.
	Duration float64 `json:"duration"`
	// KeyRates splits Duration across maturities and sums to 1; all zero lets the model derive it.
	KeyRates scenario.ByKeyRate `json:"key_rates,omitzero"`
	// Sensitivity is the share of assets redeemed for each unit of NAV lost.
	Sensitivity float64 `json:"sensitivity"`
}

// shareTolerance allows shares that were rounded to whole per cents.
const shareTolerance = 0.025

// Check lists what is wrong with the fund.
func (f Fund) Check() Problems {
	var p Problems
	if f.ID == "" {
		p.add("id", "is empty")
	}
	if f.Style != Mixed && f.Style != Active && f.Style != Index {
		p.add("style", fmt.Sprintf("is %q; use mixed, active or index", f.Style))
	}
	p.positive("assets", f.Assets)
	if f.Currency != "" && f.Currency != CAD && f.Currency != USD {
		p.add("currency", fmt.Sprintf("is %q; use CAD or USD", f.Currency))
	}
	a := f.Allocation
	p.shares("allocation", a.Cash, a.Equity, a.Government, a.Corporate, a.Other)
	if a.Corporate > 0 {
		p.shares("ratings", f.Ratings[:]...)
	}
	if f.KeyRates != (scenario.ByKeyRate{}) {
		p.shares("key_rates", f.KeyRates[:]...)
	}
	p.within("duration", f.Duration, 0, 50)
	p.within("sensitivity", f.Sensitivity, 0, 50)
	return p
}

func (p *Problems) shares(field string, shares ...float64) {
	sum := 0.0
	for _, share := range shares {
		if share < 0 {
			p.add(field, fmt.Sprintf("has a negative share, %g", share))
			return
		}
		sum += share
	}
	if !(math.Abs(sum-1) <= shareTolerance) {
		p.add(field, fmt.Sprintf("sums to %.4g; the shares must be fractions that sum to 1", sum))
	}
}
