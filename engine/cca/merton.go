// Package cca is contingent claims analysis: it reads a firm's equity as a call
// on its assets and its creditors' expected loss as a put, and builds sector
// and system measures on that. docs/models/cca.md gives the equations.
package cca

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/solve"
)

// MertonInput is what the market and the books say about one firm. Money is in any one unit.
type MertonInput struct {
	// Equity is the market value of the shares.
	Equity float64 `json:"equity"`
	// EquityVolatility is a fraction a year.
	EquityVolatility float64 `json:"equity_volatility"`
	// Barrier is the payment due at the horizon.
	Barrier float64 `json:"barrier"`
	// Rate is the continuously compounded risk-free rate.
	Rate  float64 `json:"rate"`
	Years float64 `json:"years"`
}

// MertonOutput is the firm's risk-adjusted balance sheet.
type MertonOutput struct {
	Assets          float64 `json:"assets"`
	AssetVolatility float64 `json:"asset_volatility"`
	// DefaultProbability is risk neutral, over the whole horizon.
	DefaultProbability float64 `json:"default_probability"`
	// Put is the present value of the creditors' expected loss.
	Put float64 `json:"put"`
}

// Merton finds the assets A and their volatility σ for which
//
//	E = A·N(d₁) - B·exp(-rT)·N(d₂)  and  σ_E·E = A·σ·N(d₁).
//
// It works in units of the discounted barrier, so the scale of money does not matter.
func Merton(in MertonInput) (MertonOutput, error) {
	if err := cmp.Or(
		positive("equity", in.Equity),
		within("equity_volatility", in.EquityVolatility, 1e-6, 20),
		positive("barrier", in.Barrier),
		within("rate", in.Rate, -1, 1),
		within("years", in.Years, 1e-6, 100),
	); err != nil {
		return MertonOutput{}, err
	}
	debt, root := in.Barrier*math.Exp(-in.Rate*in.Years), math.Sqrt(in.Years)
	c, err := solveClaims(in.Equity/debt, in.EquityVolatility*root)
	if err != nil {
		return MertonOutput{}, err
	}
	out := MertonOutput{
		Assets:             c.assets * debt,
		AssetVolatility:    c.deviation / root,
		DefaultProbability: normal(-c.distance),
		Put:                c.put * debt,
	}
	return out, positive("assets", out.Assets)
}

// claims is a Merton solution in units of the discounted barrier.
type claims struct {
	assets float64
	// deviation is σ√T and distance is d₂.
	deviation, distance float64
	// put is also the expected-loss ratio.
	put float64
}

// solveClaims takes equity e and its deviation s = σ_E·√T. Given d₂, the two
// equations fix v = σ√T = s·e/(e + N(d₂)) and ln A = v·d₂ + v²/2, which leaves
// one equation in one unknown: A·N(d₂ + v) = e + N(d₂).
func solveClaims(e, s float64) (claims, error) {
	// Below this, equity is lost in the rounding of the assets.
	if err := within("equity over the discounted barrier", e, 1e-9, 1e12); err != nil {
		return claims{}, err
	}
	gap := func(d float64) float64 {
		survival := normal(d)
		v := s * e / (e + survival)
		return v*d + v*v/2 + math.Log(normal(d+v)/(e+survival))
	}
	// Riskless debt gives A = 1 + e and the least volatility, so the greatest distance.
	least := s * e / (1 + e)
	riskless := math.Log1p(e)/least - least/2
	high := riskless + 1e-3*(1+math.Abs(riskless))
	low := high - 0.25
	for step := 0.5; gap(low) > 0 && step < 1e9; step *= 2 {
		high, low = low, low-step
	}
	d, status := solve.Bracketed(gap, low, high, 1e-13*(1+math.Abs(high)))
	v := s * e / (e + normal(d))
	assets := math.Exp(v*d + v*v/2)
	if status != solve.Converged || math.IsInf(assets, 0) {
		return claims{}, errors.New("no asset value and volatility match the equity and its volatility")
	}
	return claims{assets: assets, deviation: v, distance: d, put: max(0, normal(-d)-assets*normal(-d-v))}, nil
}

func normal(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// FairValueSpread converts an expected-loss ratio over the given years to a yearly spread.
func FairValueSpread(ratio, years float64) float64 {
	// A ratio that rounds to one would give an infinite spread.
	return -math.Log1p(-min(ratio, 1-1e-15)) / years
}

// LossRatio converts a yearly spread to the expected-loss ratio over the given years.
func LossRatio(spread, years float64) float64 { return -math.Expm1(-spread * years) }

func positive(field string, value float64) error {
	if !(value > 0) || math.IsInf(value, 0) {
		return fmt.Errorf("%s is %g; it must be above zero", field, value)
	}
	return nil
}

func within(field string, value, lowest, highest float64) error {
	return bounds.Check(bounds.Of(field, value, lowest, highest))
}
