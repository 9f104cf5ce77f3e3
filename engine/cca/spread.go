package cca

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// SpreadInput is an actual default frequency over Params.Years, from this model or any other.
type SpreadInput struct {
	Params Params   `json:"params"`
	EDF    *float64 `json:"edf"`
}

// SpreadOutput is what a default frequency is worth over Params.SpreadYears.
type SpreadOutput struct {
	RiskNeutralEDF    float64 `json:"risk_neutral_edf"`
	ExpectedLossRatio float64 `json:"expected_loss_ratio"`
	// FairValueSpread is a fraction a year.
	FairValueSpread float64 `json:"fair_value_spread"`
}

// PriceEDF applies the formula in the annex of the IMF's slides. With T the years of the spread,
// and the default frequency carried to T at a constant hazard,
//
//	risk-neutral EDF = N(N⁻¹(EDF) + ρ·SR·√T),  spread = -ln(1 - LGD·risk-neutral EDF)/T.
func PriceEDF(in SpreadInput) (SpreadOutput, error) {
	p := in.Params
	if err := p.Validate(); err != nil {
		return SpreadOutput{}, fmt.Errorf("params: %w", err)
	}
	if in.EDF == nil {
		return SpreadOutput{}, errors.New("the input lacks edf")
	}
	err := cmp.Or(within("edf", *in.EDF, 0, 1), positive("params.loss_given_default", p.LossGivenDefault))
	if err != nil {
		return SpreadOutput{}, err
	}
	riskNeutral := p.riskNeutralToTenor(*in.EDF)
	ratio := p.LossGivenDefault * riskNeutral
	return SpreadOutput{riskNeutral, ratio, FairValueSpread(ratio, p.SpreadYears)}, nil
}

// riskPremium is the distance that separates risk-neutral and actual default over the given years.
func (p Params) riskPremium(years float64) float64 {
	return p.MarketCorrelation * p.SharpeRatio * math.Sqrt(years)
}

// edf is the actual default frequency over Years, from the claims at that horizon.
func (p Params) edf(c claims) float64 { return normal(-c.distance - p.riskPremium(p.Years)) }

func (p Params) riskNeutralToTenor(edf float64) float64 {
	cumulative := -math.Expm1(p.SpreadYears / p.Years * math.Log1p(-edf))
	return normal(distuv.UnitNormal.Quantile(cumulative) + p.riskPremium(p.SpreadYears))
}

// lossYears is the horizon of the volatility that lossRatioAt takes.
func (p Params) lossYears() float64 {
	if p.LossGivenDefault == 0 {
		return p.SpreadYears
	}
	return p.Years
}

// lossRatioAt returns the expected loss to SpreadYears. It and equity are in units of the barrier.
func (p Params) lossRatioAt(equity, volatility float64) (float64, error) {
	c, err := solveClaims(equity, volatility*math.Sqrt(p.lossYears()))
	if err != nil || p.LossGivenDefault == 0 {
		return c.put, err
	}
	return p.LossGivenDefault * p.riskNeutralToTenor(p.edf(c)), nil
}

// greatestLoss is the expected loss when default is certain.
func (p Params) greatestLoss(barrier float64) float64 { return cmp.Or(p.LossGivenDefault, 1) * barrier }
