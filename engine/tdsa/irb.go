package tdsa

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Class is an exposure class of Basel's internal ratings-based approach.
type Class string

// The exposure classes. Corporate also covers banks and sovereigns.
const (
	Corporate Class = "corporate"
	Mortgage  Class = "mortgage"
	Revolving Class = "revolving"
	Retail    Class = "retail"
)

const (
	// pdFloor is Basel II's. The cap keeps stressed PDs where the weight still rises with PD.
	pdFloor, pdCap = 0.0003, 0.25
	// tailQuantile is the standard normal's 99.9th percentile.
	tailQuantile = 3.090232306167813
)

// RiskWeight returns the IRB weight, without the 1.06 scalar, for a yearly PD.
// Maturity, in years, matters to the corporate class only.
func RiskWeight(class Class, pd, lgd, maturity float64) float64 {
	pd = min(max(pd, pdFloor), pdCap)
	between := func(atLowPD, atHighPD, decay float64) float64 {
		return atLowPD + (atHighPD-atLowPD)*math.Expm1(-decay*pd)/math.Expm1(-decay)
	}
	var correlation float64
	adjustment := 1.0
	switch class {
	case Mortgage:
		correlation = 0.15
	case Revolving:
		correlation = 0.04
	case Retail:
		correlation = between(0.16, 0.03, 35)
	default:
		correlation = between(0.24, 0.12, 50)
		root := 0.11852 - 0.05478*math.Log(pd)
		adjustment = (1 + (maturity-2.5)*root*root) / (1 - 1.5*root*root)
	}
	normal := distuv.UnitNormal
	stressed := normal.CDF((normal.Quantile(pd) + math.Sqrt(correlation)*tailQuantile) / math.Sqrt(1-correlation))
	return 12.5 * lgd * (stressed - pd) * adjustment
}
