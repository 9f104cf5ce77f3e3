package mfraf

import (
	"fmt"
	"math"
	"strings"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/events"
)

// SweepPoint is the banks' outcome with further first-round losses and more maturing debt.
type SweepPoint struct {
	// ExtraLoss is a share of risk-weighted assets, and DebtMultiple a multiple of the debt filed.
	ExtraLoss    float64 `json:"extra_loss"`
	DebtMultiple float64 `json:"debt_multiple"`
	// LiquidityLoss, FrozenBanks and FireSaleShare are MFRAF's Figures 16, 17 and 18. As in its
	// note 34, they come from a run without leverage sales or interbank losses.
	LiquidityLoss float64 `json:"liquidity_loss"`
	FrozenBanks   float64 `json:"frozen_banks"`
	FireSaleShare float64 `json:"fire_sale_share"`
	// SecondRoundLoss comes from a run of the whole model. It is in money.
	SecondRoundLoss float64 `json:"second_round_loss"`
	// UnsettledDraws counts the draws in which a solver stopped at its limit.
	UnsettledDraws int               `json:"unsettled_draws"`
	Provenance     events.Provenance `json:"provenance"`
}

// named returns the answer in the observed scenario or a standing one.
func named(r *graph.Run, name string) (graph.Part[Stress], error) {
	if name == stages.Observed {
		return Observed(r), nil
	}
	known := []string{stages.Observed}
	for _, s := range standing.Scenarios(r) {
		if s.Name == name {
			return Under(r, s), nil
		}
		known = append(known, s.Name)
	}
	return graph.Part[Stress]{}, fmt.Errorf("the scenario is %.40q; use %s", name, strings.Join(known, " or "))
}

// Sweep runs a scenario at every debt multiple and, within each, at every extra loss.
// Without losses it chooses them to suit the banks' capital.
func Sweep(r *graph.Run, name string, extraLosses, debtMultiples []float64) ([]SweepPoint, error) {
	stress, err := named(r, name)
	if err != nil {
		return nil, err
	}
	if !stress.OK() {
		return nil, fmt.Errorf("MFRAF has no %s scenario to sweep: %s", name, stress.Missing)
	}
	if len(extraLosses) == 0 {
		threshold := graph.Params[mfraf.Params](r).Capital.DefaultThreshold
		extraLosses = lossesThrough(stress.Value.Result.System.Final.Mean - threshold)
	}
	var points []SweepPoint
	for _, multiple := range debtMultiples {
		for _, loss := range extraLosses {
			input := stress.Value.Input
			input.ExtraLoss, input.ExtraDebt = loss, multiple-1
			whole, err := stress.Value.Outlook.Run(input)
			if err != nil {
				return nil, err
			}
			input.LiquidityOnly = true
			result, err := stress.Value.Outlook.Run(input)
			if err != nil {
				return nil, err
			}
			points = append(points, SweepPoint{
				ExtraLoss:       loss,
				DebtMultiple:    multiple,
				LiquidityLoss:   result.System.LiquidityLoss,
				FrozenBanks:     result.FrozenBanks,
				FireSaleShare:   result.System.FireSaleShare,
				SecondRoundLoss: whole.System.SecondRoundLoss,
				UnsettledDraws:  max(result.UnsettledDraws, whole.UnsettledDraws),
				Provenance:      stress.Provenance,
			})
		}
	}
	return points, nil
}

// lossesThrough goes in half points to two points past the buffer over the
// default threshold, where funding has long since frozen.
func lossesThrough(buffer float64) (losses []float64) {
	points := 2 + int(math.Ceil(100*max(0, min(buffer, 0.3))))
	for halves := range 1 + 2*points {
		losses = append(losses, float64(halves)/200)
	}
	return losses
}
