package illustrative

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/scenario"
)

// The sample of Technical Report No. 115, section 3.
const (
	mixedFunds  = 67
	activeFunds = 225
	indexFunds  = 8
)

// mostSensitive keeps every fund within what a user's own table of funds may state.
const mostSensitive = 9

// fundVintage holds the sector figures that one vintage of the book is drawn to.
type fundVintage struct {
	// Published means across funds: shares of assets, then shares of the bonds held.
	cash, corporate float64
	bbb, highYield  float64
	// sales is the published sale of corporate bonds after +100 bp (Table A-2).
	sales float64
	// assets for 2018 is what Staff Analytical Note 2020-18 implies: 14 billion was 4.5% of them.
	// The report has them nearly tripling from 2007, read as 2.9 times.
	assets float64
	// duration is a judgement: the report gives only its growth.
	duration float64
}

func fundVintageOf(year int) fundVintage {
	if year >= 2018 {
		return fundVintage{cash: 0.04, corporate: 0.52, bbb: 0.18, highYield: 0.17, sales: 31.7, assets: 310, duration: 5.6}
	}
	return fundVintage{cash: 0.07, corporate: 0.36, bbb: 0.04, highYield: 0.10, sales: 5.0, assets: 107, duration: 5.0}
}

// Funds returns 300 invented funds shaped like the sample of Technical Report
// No. 115: the 2018 vintage from that year on, else the 2007 one. Both have the
// same ids. Sensitivities are scaled so that +100 bp with vertical selling sells
// the report's 5.0 or 31.7 billion: a calibration, not a validation.
func Funds(year int) []book.Fund {
	v := fundVintageOf(year)
	streams := rng.New(1, "illustrative funds")
	traits := make([]fundTraits, mixedFunds+activeFunds+indexFunds)
	for i := range traits {
		traits[i] = drawFundTraits(i, streams.Draw(i))
	}
	funds := make([]book.Fund, len(traits))
	build := func(t fundTilts) {
		for i := range funds {
			funds[i] = traits[i].fund(i, v, t)
		}
	}
	// Each tilt moves one mean almost in proportion, so rescaling settles in a few passes.
	tilts := fundTilts{cash: v.cash, corporate: 1, bbb: 1, highYield: 1, assets: 1, sensitivity: 1}
	for range 30 {
		build(tilts)
		got := measureFunds(funds)
		tilts.cash *= v.cash / got.cash
		tilts.corporate *= v.corporate / got.corporate
		tilts.bbb *= v.bbb / got.bbb
		tilts.highYield *= v.highYield / got.highYield
		tilts.assets *= v.assets / got.assets
		tilts.sensitivity *= v.sales / (got.sales * v.assets / got.assets)
	}
	build(tilts)
	return funds
}

// fundTraits is what sets a fund apart from the others, in both vintages.
type fundTraits struct {
	style                                            book.Style
	equity, other                                    float64
	size, cash, credit, risk, duration, skittishness float64
}

// fundTilts scales the traits to a vintage.
type fundTilts struct{ cash, corporate, bbb, highYield, assets, sensitivity float64 }

func drawFundTraits(i int, r *rand.Rand) fundTraits {
	// Cut at 2.5 deviations, so that no one fund decides the sector's result.
	spread := func(sd float64) float64 { return math.Exp(sd * max(-2.5, min(2.5, r.NormFloat64()))) }
	t := fundTraits{
		style: book.Active, equity: 0.04 * r.Float64(), other: 0.04 * r.Float64(),
		size: spread(1.1), cash: spread(0.5), credit: spread(0.9), risk: spread(1.2),
		duration: spread(0.28), skittishness: spread(0.35),
	}
	switch {
	case i < mixedFunds:
		t.style, t.equity = book.Mixed, 0.30+0.25*r.Float64()
	case i >= mixedFunds+activeFunds:
		t.style, t.equity, t.other = book.Index, 0, 0
		t.cash, t.credit, t.risk = 0.2*t.cash, 0.4*t.credit, 0
	}
	return t
}

func (t fundTraits) fund(i int, v fundVintage, tilts fundTilts) book.Fund {
	a := book.Allocation{Cash: t.cash * tilts.cash, Equity: t.equity, Other: t.other}
	bonds := 1 - a.Cash - a.Equity - a.Other
	odds := t.credit * tilts.corporate
	a.Corporate = bonds * odds / (1 + odds)
	a.Government = bonds - a.Corporate

	bbb, highYield := tilts.bbb, t.risk*tilts.highYield
	ratings := scenario.ByRating{0.10, 0.35, 0.55, bbb, 0.5 * highYield, 0.4 * highYield, 0.1 * highYield}
	for k := range ratings {
		ratings[k] /= 1 + bbb + highYield
	}

	// Box 1 and Chart 12: small, illiquid, high-yield and fixed-income funds lose more money for the same loss.
	sensitivity := tilts.sensitivity * t.skittishness * math.Pow(t.size, -0.1) *
		(1.25 - 0.5*(a.Cash+a.Government)) * (1 + 0.5*a.Corporate*highYieldShare(ratings))
	if t.style == book.Mixed {
		sensitivity *= 0.6
	}
	return book.Fund{
		ID: fmt.Sprintf("fund-%03d", i+1), Name: fmt.Sprintf("Illustrative %s fund %d", t.style, i+1),
		Style: t.style, Assets: t.size * tilts.assets, Allocation: a, Ratings: ratings,
		Duration: v.duration * t.duration, Sensitivity: min(sensitivity, mostSensitive),
	}
}

func highYieldShare(r scenario.ByRating) float64 { return r[4] + r[5] + r[6] }

// measureFunds returns the figures that a vintage sets, except duration.
func measureFunds(funds []book.Fund) fundVintage {
	var got fundVintage
	n := float64(len(funds))
	for _, f := range funds {
		a := f.Allocation
		bonds := a.Government + a.Corporate
		got.cash += a.Cash / n
		got.corporate += a.Corporate / n
		got.bbb += f.Ratings[3] * a.Corporate / bonds / n
		got.highYield += highYieldShare(f.Ratings) * a.Corporate / bonds / n
		got.assets += f.Assets
		got.sales += 0.01 * f.Duration * bonds * f.Sensitivity * f.Assets * a.Corporate
	}
	return got
}
