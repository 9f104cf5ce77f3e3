// Package ceto is the bond-fund stress test of Bank of Canada Technical Report
// No. 115. A shock lowers funds' NAVs, investors redeem and managers sell
// (demand); a dealer and a long-term investor absorb the corporate bonds sold
// at a premium (supply). Money is in CAD billions and rates are fractions.
package ceto

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the model's calibration.
type Params struct {
	Policy     Policy     `json:"policy"`
	Estimation Estimation `json:"estimation"`
	Supply     Suppliers  `json:"supply"`
	Dealer2007 Vintage    `json:"dealer_2007"`
	Dealer2018 Vintage    `json:"dealer_2018"`
}

// Validate names every parameter that is out of range.
func (p Params) Validate() error {
	return bounds.Join(
		p.Policy.validate("policy."),
		check("estimation.", p.Estimation.bounds()...),
		check("supply.", p.Supply.bounds()...),
		check("dealer_2007.", p.Dealer2007.bounds()...),
		check("dealer_2018.", p.Dealer2018.bounds()...),
	)
}

// bound is a value with the closed range that it must lie in.
type bound struct {
	name                   string
	value, lowest, highest float64
}

const (
	// tiny stands for "above zero" in a divisor.
	tiny = 1e-6
	// maxMoney keeps the supply side's cubic terms far from overflow.
	maxMoney = 1e9
)

func check(prefix string, limits ...bound) error {
	var problems []error
	for _, b := range limits {
		if math.IsNaN(b.value) || b.value < b.lowest || b.value > b.highest {
			problems = append(problems, fmt.Errorf("%s%s is %g; it must be from %g to %g", prefix, b.name, b.value, b.lowest, b.highest))
		}
	}
	return bounds.Join(problems...)
}
