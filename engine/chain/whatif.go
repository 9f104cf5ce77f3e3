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

// WithMarket returns the inputs with another observed market. A fund's realised
// return would hide the change, so it moves by as much as its holdings do.
func (in Inputs) WithMarket(market scenario.Market) Inputs {
	if in.FundReturns.OK() {
		moved := cetostage.MovedReturns(in.FundReturns.Value, in.Funds.Value, in.Market.Value.Shock, market.Shock)
		in.FundReturns = NewPart(moved, in.FundReturns.Provenance)
	}
	in.Market = NewPart(market, in.Market.Provenance)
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
