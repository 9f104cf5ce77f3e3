package chain

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
	reversestage "github.com/riskmon/riskmon/engine/internal/stages/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
)

// WithMarket returns the inputs with another observed market. The change is hypothetical, so all
// the redemptions that it brings count at once: it is made to the quarter before as well.
func (in Inputs) WithMarket(market scenario.Market) Inputs {
	was := in.quarters()
	earlier := was.Earlier
	for k, move := range market.Shock.Rates {
		earlier.Rates[k] += move - was.Observed.Rates[k]
	}
	for k, move := range market.Shock.Spreads {
		earlier.Spreads[k] += move - was.Observed.Spreads[k]
	}
	return in.withMarkets(market, earlier)
}

// WithoutShock returns the inputs with today's conditions, and no move in the last two quarters.
func (in Inputs) WithoutShock() Inputs {
	return in.withMarkets(scenario.Market{Conditions: in.Market.Value.Conditions}, scenario.Shock{})
}

func (in *Inputs) quarters() cetostage.Quarters {
	q := cetostage.Quarters{Observed: in.Market.Value.Shock}
	if in.EarlierShock.Value != nil {
		q.Earlier = *in.EarlierShock.Value
	}
	return q
}

// withMarkets moves each fund's realised returns as its holdings move, or they would hide the change.
func (in Inputs) withMarkets(market scenario.Market, earlier scenario.Shock) Inputs {
	if in.FundReturns.OK() {
		now := cetostage.Quarters{Observed: market.Shock, Earlier: earlier}
		moved := cetostage.MovedReturns(in.FundReturns.Value, in.Funds.Value, in.quarters(), now)
		in.FundReturns = NewPart(moved, in.FundReturns.Provenance)
	}
	in.Market = NewPart(market, in.Market.Provenance)
	if in.EarlierShock.Value != nil {
		in.EarlierShock = NewPart(&earlier, in.EarlierShock.Provenance)
	}
	return in
}

// Today returns the month from which RAMM's scenarios start.
func (b *Back) Today(in Inputs) (Part[scenario.Month], error) {
	baseline := rammstage.Baseline(b.run(in))
	if !baseline.OK() {
		return Part[scenario.Month]{}, fmt.Errorf(
			"a macro path starts from RAMM's view of today, and there is none: %s", baseline.Missing)
	}
	return graph.Pick(baseline, "today", func(path scenario.Path) scenario.Month { return path[0] }), nil
}

// Sweep runs MFRAF in the observed scenario or a standing one, at every debt multiple and,
// within each, at every extra loss. Without losses it chooses them to suit the banks' capital.
func (b *Back) Sweep(in Inputs, name string, extraLosses, debtMultiples []float64) ([]SweepPoint, error) {
	if !in.Calibration.OK() {
		return nil, errors.New(in.Calibration.Missing)
	}
	return mfrafstage.Sweep(b.run(in), name, extraLosses, debtMultiples)
}

// Reverse runs the full search for one limit: from today's market,
// from several starts, and with every draw for the distance.
func (b *Back) Reverse(in Inputs, limit string) (Breach, error) {
	if !in.Calibration.OK() {
		return Breach{}, errors.New(in.Calibration.Missing)
	}
	return reversestage.Search(b.run(in), limit)
}
