// Package ceto is the bond-fund stress test of Bank of Canada Technical Report
// No. 115. A shock lowers funds' NAVs, investors redeem and managers sell
// (demand); a dealer and a long-term investor absorb the corporate bonds sold
// at a premium (supply). Money is in CAD billions and rates are fractions.
package ceto

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the model's calibration.
type Params struct {
	Policy Policy `json:"policy"`
	// FlowLag is the share of the redemptions from a quarter's loss that come a quarter later.
	FlowLag    float64    `json:"flow_lag"`
	Estimation Estimation `json:"estimation"`
	Supply     Suppliers  `json:"supply"`
	Dealer2007 Vintage    `json:"dealer_2007"`
	Dealer2018 Vintage    `json:"dealer_2018"`
}

// Validate names every parameter that is out of range.
func (p Params) Validate() error {
	return bounds.Join(
		p.Policy.validate("policy."),
		bounds.Check(bounds.Of("flow_lag", p.FlowLag, 0, 1)),
		check("estimation.", p.Estimation.ranges()...),
		check("supply.", p.Supply.ranges()...),
		check("dealer_2007.", p.Dealer2007.ranges()...),
		check("dealer_2018.", p.Dealer2018.ranges()...),
	)
}

const (
	// tiny stands for "above zero" in a divisor.
	tiny = 1e-6
	// maxMoney keeps the supply side's cubic terms far from overflow.
	maxMoney = 1e9
)

// check names each value that is out of range, by its key under the prefix.
func check(prefix string, ranges ...bounds.Range) error {
	problems := make([]error, len(ranges))
	for i, r := range ranges {
		if err := bounds.Check(r); err != nil {
			problems[i] = fmt.Errorf("%s%w", prefix, err)
		}
	}
	return bounds.Join(problems...)
}
