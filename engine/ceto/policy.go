package ceto

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
)

// Strategy is how managers raise cash (Table 2).
type Strategy string

const (
	// Horizontal sells cash, equities, government bonds, corporate bonds and the rest, in that order.
	Horizontal Strategy = "horizontal"
	// Vertical sells the same share of every holding.
	Vertical Strategy = "vertical"
	// Mixed is horizontal for active fixed-income funds and vertical for the others.
	Mixed Strategy = "mixed"
)

// Strategies lists the selling strategies.
func Strategies() [3]Strategy { return [3]Strategy{Horizontal, Vertical, Mixed} }

// Policy is how funds meet redemptions.
type Policy struct {
	Selling Strategy `json:"selling"`
	// SwingFactor is the discount on NAV that redeeming investors bear; zero turns swing pricing off.
	SwingFactor float64 `json:"swing_factor"`
	// SwingThreshold is the share of assets that may leave before the price swings.
	SwingThreshold float64 `json:"swing_threshold"`
	// Gate is the largest share of assets that a fund pays out in the quarter; zero means no gate.
	Gate float64 `json:"gate"`
}

func (p Policy) validate(prefix string) error {
	var selling error
	if p.Selling != Horizontal && p.Selling != Vertical && p.Selling != Mixed {
		selling = fmt.Errorf("%sselling is %q; use horizontal, vertical or mixed", prefix, p.Selling)
	}
	return bounds.Join(selling, check(prefix,
		bounds.Of("swing_factor", p.SwingFactor, 0, 0.5),
		bounds.Of("swing_threshold", p.SwingThreshold, 0, 1),
		bounds.Of("gate", p.Gate, 0, 1),
	))
}

// redeem returns the shares of assets that a fund pays out and that its gate holds back.
func (p *Policy) redeem(loss, sensitivity float64) (paid, deferred float64) {
	asked := sensitivity * loss // equation 5
	if p.SwingFactor > 0 && asked > p.SwingThreshold {
		// The charge offsets as much of the loss that investors run from, and stays in the fund.
		asked = max(p.SwingThreshold, (1-p.SwingFactor)*sensitivity*(loss-p.SwingFactor))
	}
	if asked > 1 {
		asked = 1
	}
	if p.Gate > 0 && asked > p.Gate {
		return p.Gate, asked - p.Gate
	}
	return asked, 0
}

// Sales is money raised from each class of asset.
type Sales struct {
	Cash       float64 `json:"cash"`
	Equity     float64 `json:"equity"`
	Government float64 `json:"government"`
	Corporate  float64 `json:"corporate"`
	Other      float64 `json:"other"`
}

// raise adds what a fund sells to pay out the given share of its assets.
func (s *Sales) raise(f *Position, share float64, strategy Strategy) {
	a := &f.Allocation
	if strategy == Vertical || strategy == Mixed && f.Style != book.Active {
		amount := share * f.Assets
		s.Cash += amount * a.Cash
		s.Equity += amount * a.Equity
		s.Government += amount * a.Government
		s.Corporate += amount * a.Corporate
		s.Other += amount * a.Other
		return
	}
	take := func(held float64) float64 {
		sold := min(share, held)
		share -= sold
		return sold * f.Assets
	}
	s.Cash += take(a.Cash)
	s.Equity += take(a.Equity)
	s.Government += take(a.Government)
	s.Corporate += take(a.Corporate)
	s.Other += take(a.Other)
}
