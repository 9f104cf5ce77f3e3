package illustrative

import (
	"math"
	"math/rand/v2"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/rng"
)

const canadianHouseholds = 15.9e6

// Households returns n synthetic Canadian households of equal weight, the same on every call.
// Their distributions are judgements, set near the shares and quartiles of the 2019 Survey of
// Financial Security. No record comes from it.
func Households(n int) []book.Household {
	streams := rng.New(2019, "households")
	households := make([]book.Household, max(0, n))
	for i := range households {
		draw := householdDraw{streams.Draw(i)}
		h := &households[i]
		h.Weight = canadianHouseholds / float64(n)
		draw.livelihood(h)
		draw.housing(h)
		draw.finances(h)
	}
	return households
}

type householdDraw struct{ *rand.Rand }

func (d householdDraw) chance(p float64) bool { return d.Float64() < p }

func (d householdDraw) around(median, logDeviation float64) float64 {
	return median * math.Exp(logDeviation*d.NormFloat64())
}

// group picks an index by shares; the last group, which is not listed, takes the rest.
func (d householdDraw) group(shares ...float64) int {
	u := d.Float64()
	for i, share := range shares {
		u -= share
		if u < 0 {
			return i
		}
	}
	return len(shares)
}

func (d householdDraw) livelihood(h *book.Household) {
	decade := d.group(0.12, 0.18, 0.17, 0.19, 0.17, 0.11)
	h.Age = float64(20 + 10*decade + d.IntN(10))
	h.Region = [...]string{
		book.Atlantic,
		book.Quebec,
		book.Ontario,
		book.Prairies,
		book.BritishColumbia,
	}[d.group(0.07, 0.24, 0.38, 0.17)]
	schooling := d.group(0.13, 0.23, 0.29)
	h.Education = [...]book.Education{book.NoDiploma, book.HighSchool, book.College, book.University}[schooling]
	h.Inactive = d.chance([...]float64{0.1, 0.07, 0.08, 0.14, 0.48, 0.85, 0.95}[decade])

	premium := [...]float64{0.7, 0.87, 1, 1.2}[schooling]
	if h.Inactive {
		h.Income = math.Round(d.around(36000*premium, 0.68))
		h.Transfers = min(h.Income, 18000)
		return
	}
	h.SelfEmployed, h.SecondEarner = d.chance(0.14), d.chance(0.55)
	median := 50000.0
	if h.SecondEarner {
		median = 100000
	}
	h.Income = math.Round(d.around(median*premium*min(1.05, 0.25+h.Age/55), 0.52))
	h.Transfers = math.Round(min(0.5*h.Income, d.around(4500, 0.9)))
}

func (d householdDraw) housing(h *book.Household) {
	// The odds of owning rise with age and income.
	odds := 2.3 * math.Pow(h.Income/60000, 1.3) * math.Exp(0.045*(min(h.Age, 70)-52))
	if !d.chance(odds / (1 + odds)) {
		return
	}
	price := 400000.0
	switch h.Region {
	case book.Atlantic:
		price = 210000
	case book.Quebec:
		price = 300000
	case book.Ontario:
		price = 560000
	case book.BritishColumbia:
		price = 720000
	}
	h.HouseValue = math.Round(d.around(price*math.Pow(h.Income/75000, 0.45), 0.55))
	if !d.chance(min(0.92, max(0.1, 1.72-0.0205*h.Age))) {
		return
	}
	loanToValue := min(0.95, max(0.04, 1.02-0.0105*h.Age+0.22*d.NormFloat64()))
	h.Mortgage = math.Round(min(loanToValue*h.HouseValue, 7*h.Income))
	h.MortgageRate = math.Round(d.around(310, 0.2)) / 1e4
	h.VariableRate = d.chance(0.17)
	h.TermMonths = [...]int{12, 24, 36, 48, 60}[d.group(0.06, 0.06, 0.17, 0.05)]
	h.RenewalMonths = 1 + d.IntN(h.TermMonths)
	h.AmortizationYears = math.Round(min(30, 8+22*loanToValue))
}

func (d householdDraw) finances(h *book.Household) {
	// Median assets in years of income, their spread, and the chances of consumer debt and of a credit line.
	assets, spread, debtor, line := 0.16, 2.2, 0.55, 0.2
	switch {
	case h.Mortgage > 0:
		assets, spread, debtor, line = 0.55, 1.7, 0.8, 0.65
	case h.HouseValue > 0:
		assets, spread, debtor, line = 1.7, 1.6, 0.43, 0.55
	}
	h.FinancialAssets = math.Round(h.Income * min(15, d.around(assets*math.Exp(0.02*(h.Age-50)), spread)))
	if d.chance(debtor) {
		h.ConsumerDebt = math.Round(h.Income * min(2.5, d.around(0.27, 1.25)))
		if d.chance(0.6) {
			h.CardDebt = math.Round(min(h.ConsumerDebt, d.around(4000, 1.1)))
		}
	}
	if d.chance(line) {
		h.UnusedCredit = math.Round(h.Income * min(4, d.around(0.23, 1.3)))
	}
}
