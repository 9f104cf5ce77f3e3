package holdings

import (
	"math"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Judgements for bonds whose duration is not given.
const (
	// floatingDuration is the time to a floating coupon's next reset.
	floatingDuration = 0.25
	// poolLife caps the maturity of a pool of loans, which is repaid long before its legal end.
	poolLife = 7.0
	// perpetualLife stands for the maturity of a bond that has none.
	perpetualLife = 30.0
	// parYield turns a duration into a maturity.
	parYield = 0.04

	daysInYear = 365.25
)

// bondPrice returns the clean price, for a face of 1, and the modified duration of a bond with
// half-yearly coupons. The duration is relative to that price, at which funds value their bonds.
func bondPrice(coupon, years, yield float64) (price, duration float64) {
	growth := 1 + yield/2
	dirty := math.Pow(growth, -2*years)
	weighted := years * dirty
	next := years
	for t := years; t > 1e-9; t -= 0.5 {
		present := coupon / 2 * math.Pow(growth, -2*t)
		dirty += present
		weighted += t * present
		next = t
	}
	clean := dirty - coupon*(0.5-next)
	return clean, weighted / clean / growth
}

// bondDuration returns the modified duration at the yield that a price implies. A price of zero
// stands for an unknown one, and the bond is then taken to be at par.
func bondDuration(coupon, years, price float64) float64 {
	yield := coupon
	if price > 0 {
		low, high := -0.02, 0.5
		for range 30 {
			yield = (low + high) / 2
			if at, _ := bondPrice(coupon, years, yield); at > price {
				low = yield
			} else {
				high = yield
			}
		}
	}
	_, duration := bondPrice(coupon, years, yield)
	return duration
}

// maturityAtPar inverts the duration of a bond at par, (1 - exp(-y·T)) / y.
func maturityAtPar(duration float64) float64 {
	if duration*parYield >= 1 {
		return perpetualLife
	}
	return -math.Log1p(-duration*parYield) / parYield
}

// keyRateWeights splits a maturity between the key rates on either side of it.
func keyRateWeights(years float64) scenario.ByKeyRate {
	var weights scenario.ByKeyRate
	keys := scenario.KeyRateYears()
	for k := 1; k < len(keys); k++ {
		if years <= keys[k] {
			weights[k] = max(years-keys[k-1], 0) / (keys[k] - keys[k-1])
			weights[k-1] = 1 - weights[k]
			return weights
		}
	}
	weights[len(keys)-1] = 1
	return weights
}
