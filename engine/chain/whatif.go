package chain

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// Recalibrate makes the front use c in place of the fold's calibration from now on. The fold is not changed.
func (f *Front) Recalibrate(c Calibration) {
	if f.params == nil || !reflect.DeepEqual(f.params.FSI, c.FSI) {
		f.stress = nil
	}
	f.calibration, f.params = NewPart(c, f.calibration.Provenance), &c
	// A view that has read nothing is always current, so the fold's own calibration is never read again.
	f.gathered = map[string]*gathered{"calibration": {f.state.View(f.day), newReport("calibration"), f.calibration}}
}

// WithMarket returns the inputs with another observed market. A fund's realised
// return would hide the change, so it moves by as much as its holdings do.
func (in Inputs) WithMarket(market scenario.Market) Inputs {
	was := in.Market.Value.Shock
	in.Market = NewPart(market, in.Market.Provenance)
	if !in.FundReturns.OK() {
		return in
	}
	returns := slices.Clone(in.FundReturns.Value)
	position := make(map[string]int, len(returns))
	for i, fund := range returns {
		position[fund.ID] = i
	}
	for _, fund := range in.Funds.Value {
		if i, priced := position[fund.ID]; priced {
			holdings := ceto.NewPortfolio(fund)
			returns[i].Return = max(-1, returns[i].Return+(holdings.Under(&market.Shock).Return-holdings.Under(&was).Return))
		}
	}
	in.FundReturns = NewPart(returns, in.FundReturns.Provenance)
	return in
}

// Today returns the month from which RAMM's scenarios start.
func (b *Back) Today(in Inputs) (Part[scenario.Month], error) {
	baseline := macroStages(&run{cache: &b.cache}, in).baselinePath
	if !baseline.OK() {
		return Part[scenario.Month]{}, fmt.Errorf("a macro path starts from RAMM's view of today, and there is none: %s", baseline.Missing)
	}
	return pick(baseline, "today", func(path scenario.Path) scenario.Month { return path[0] }), nil
}

// SweepPoint is the banks' outcome with further first-round losses and more maturing debt.
type SweepPoint struct {
	// ExtraLoss is a share of risk-weighted assets, and DebtMultiple a multiple of the debt filed.
	ExtraLoss    float64 `json:"extra_loss"`
	DebtMultiple float64 `json:"debt_multiple"`
	// LiquidityLoss, FrozenBanks and FireSaleShare are MFRAF's Figures 16, 17 and 18.
	LiquidityLoss float64 `json:"liquidity_loss"`
	FrozenBanks   float64 `json:"frozen_banks"`
	FireSaleShare float64 `json:"fire_sale_share"`
	// SecondRoundLoss adds leverage sales and interbank losses to LiquidityLoss. It is in money.
	SecondRoundLoss float64 `json:"second_round_loss"`
	// UnsettledDraws counts the draws in which a solver stopped at its limit.
	UnsettledDraws int               `json:"unsettled_draws"`
	Provenance     events.Provenance `json:"provenance"`
}

// Sweep runs MFRAF in the observed or adverse scenario at every debt multiple and, within each, at every extra loss.
// Without losses it chooses them to suit the banks' capital.
func (b *Back) Sweep(in Inputs, name string, extraLosses, debtMultiples []float64) ([]SweepPoint, error) {
	if !in.Calibration.OK() {
		return nil, errors.New(in.Calibration.Missing)
	}
	r := &run{cache: &b.cache}
	macro := macroStages(r, in)
	banks := mfrafStages(r, in, macro, creditStages(r, in, Adverse, macro.adversePath))
	stress := banks.adverse
	if name == Observed {
		stress = banks.observed
	} else if name != Adverse {
		return nil, fmt.Errorf("the scenario is %.40q; use %s or %s", name, Observed, Adverse)
	}
	if !stress.OK() {
		return nil, fmt.Errorf("MFRAF has no %s scenario to sweep: %s", name, stress.Missing)
	}
	if len(extraLosses) == 0 {
		extraLosses = lossesThrough(stress.Value.result.System.Final.Mean - in.Calibration.Value.MFRAF.Capital.DefaultThreshold)
	}
	var points []SweepPoint
	for _, multiple := range debtMultiples {
		for _, loss := range extraLosses {
			input := stress.Value.input
			input.ExtraLoss, input.ExtraDebt = loss, multiple-1
			result, err := stress.Value.outlook.Run(input)
			if err != nil {
				return nil, err
			}
			system := &result.System
			points = append(points, SweepPoint{
				loss, multiple, system.LiquidityLoss, result.FrozenBanks, system.FireSaleShare, system.SecondRoundLoss, result.UnsettledDraws, stress.Provenance,
			})
		}
	}
	return points, nil
}

// lossesThrough goes in half points to two points past the buffer over the default threshold, where funding has long since frozen.
func lossesThrough(buffer float64) (losses []float64) {
	for halves := range 1 + 2*(2+int(math.Ceil(100*max(0, min(buffer, 0.3))))) {
		losses = append(losses, float64(halves)/200)
	}
	return losses
}
