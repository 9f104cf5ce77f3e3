package ceto

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Demand is the redemptions and sales of a set of funds. It is a running sum,
// so a copy can be carried on with further funds without revisiting the first.
type Demand struct {
	Assets float64 `json:"assets"`
	// NAVLoss is the value lost before any redemption; gains count against it.
	NAVLoss float64 `json:"nav_loss"`
	// Outflows is the money paid out by the funds that lost value.
	Outflows float64 `json:"outflows"`
	// Inflows is equation 5 for the funds that gained. It buys nothing from those that sell.
	Inflows float64 `json:"inflows"`
	// Deferred is the redemptions that gates hold back.
	Deferred float64 `json:"deferred"`
	// Sales sums to Outflows.
	Sales   Sales   `json:"sales"`
	ByStyle ByStyle `json:"outflows_by_style"`
	// Liquidated counts the funds that sell everything, and Gated those that defer.
	Liquidated int `json:"liquidated_funds"`
	Gated      int `json:"gated_funds"`
}

// ByStyle holds one amount for each style of fund.
type ByStyle struct {
	Mixed  float64 `json:"mixed"`
	Active float64 `json:"active"`
	Index  float64 `json:"index"`
}

// Add counts further funds, whose corporate bonds have lost a further markdown of their price.
func (d *Demand) Add(funds []Position, markdown float64, policy Policy) {
	for i := range funds {
		f := &funds[i]
		quarterLoss := markdown*f.Allocation.Corporate - f.Return
		if quarterLoss > 1 {
			quarterLoss = 1
		}
		d.Assets += f.Assets
		d.NAVLoss += quarterLoss * f.Assets
		loss := (1-f.Lag)*quarterLoss - f.Lag*f.EarlierReturn
		if loss <= 0 {
			d.Inflows -= loss * f.Sensitivity * f.Assets
			continue
		}
		paid, deferred := policy.redeem(loss, f.Sensitivity)
		outflow := paid * f.Assets
		d.Outflows += outflow
		d.Sales.raise(f, paid, policy.Selling)
		switch f.Style {
		case book.Mixed:
			d.ByStyle.Mixed += outflow
		case book.Active:
			d.ByStyle.Active += outflow
		case book.Index:
			d.ByStyle.Index += outflow
		}
		if paid == 1 {
			d.Liquidated++
		}
		if deferred > 0 {
			d.Gated++
			d.Deferred += deferred * f.Assets
		}
	}
}

// DemandInput is one stand-alone run of the demand side.
type DemandInput struct {
	Funds []book.Fund    `json:"funds"`
	Shock scenario.Shock `json:"shock"`
	Policy
}

// Redemptions checks the input and returns the funds' outflows and sales under its shock.
func Redemptions(in DemandInput) (Demand, error) {
	if err := in.check(); err != nil {
		return Demand{}, err
	}
	positions := make([]Position, len(in.Funds))
	for i, f := range in.Funds {
		portfolio := NewPortfolio(f)
		positions[i] = portfolio.Under(&in.Shock)
	}
	var d Demand
	d.Add(positions, 0, in.Policy)
	return d, nil
}

func (in DemandInput) check() error {
	problems := []error{in.validate("")}
	if len(in.Funds) == 0 {
		problems = append(problems, errors.New("funds is empty; give at least one"))
	}
	for i, f := range in.Funds {
		if err := bounds.Join(f.Check().Err(), check("", bounds.Of("assets", max(0, f.Assets), 0, maxMoney))); err != nil {
			problems = append(problems, fmt.Errorf("funds[%d]: %w", i, err))
		}
	}
	for k, move := range in.Shock.Rates {
		problems = append(problems, check("shock.", bounds.Of(fmt.Sprintf("rates[%d]", k), move, -0.5, 0.5)))
	}
	for k, move := range in.Shock.Spreads {
		problems = append(problems, check("shock.", bounds.Of(fmt.Sprintf("spreads[%d]", k), move, -1, 1)))
	}
	return bounds.Join(problems...)
}
