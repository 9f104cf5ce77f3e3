package chain

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// stressSteps is the number of steps by which the network's stress doubles. Rounding
// to a step lets the draws be reused while the adverse scenario only drifts.
const stressSteps = 4

// networkStages stresses the banks as hard as the worst year of TDSA's adverse projection.
func networkStages(r *run, in Inputs, projections Part[[]tdsa.Projection]) {
	c := &in.Calibration.Value
	stress := stage(r, "network/stress", networkStressInput{in.Banks, Optional[[]tdsa.Projection]{projections}, c.Network}, chooseNetworkStress)
	if stress.OK() {
		stress = NewPart(stress.Value, stress.Provenance) // keyed by its value, not by the day's scenario
	}
	stage(r, "network", networkInput{in.Banks, stress, c.Network, c.Run.Seed}, reportNetwork)
}

type networkStressInput struct {
	Banks       Part[BankBook]
	Projections Optional[[]tdsa.Projection]
	Params      network.Params
}

func chooseNetworkStress(in networkStressInput, rep *report) (float64, error) {
	stress := in.Params.Stress
	if usual := in.Params.ExpectedLoss(in.Banks.Value.Banks); !in.Projections.OK() {
		rep.status("", events.MissingInput, "there is no adverse projection, so default rates are the book's times network.stress")
	} else if multiple := worstYearLoss(in.Projections.Value) / usual; usual > 0 && multiple > stress {
		stepped := math.Exp2(math.Round(stressSteps*math.Log2(multiple)) / stressSteps)
		stress = min(max(stress, stepped), network.MaxStress)
	}
	rep.rows(Adverse, events.System).add("stress", stress)
	return stress, nil
}

func worstYearLoss(projections []tdsa.Projection) (worst float64) {
	for last := 1; len(projections) > 0 && last < len(projections[0].Quarters); last++ {
		loss := 0.0
		for _, p := range projections {
			for _, quarter := range p.Quarters[max(1, last-3) : last+1] {
				loss += quarter.CreditLoss
			}
		}
		worst = max(worst, loss)
	}
	return worst
}

type networkInput struct {
	Banks  Part[BankBook]
	Stress Part[float64]
	Params network.Params
	Seed   uint64
}

func reportNetwork(in networkInput, rep *report) (struct{}, error) {
	in.Params.Stress = in.Stress.Value
	result, err := network.Run(network.Request{Params: in.Params, Seed: in.Seed, Banks: in.Banks.Value.Banks, Exposures: in.Banks.Value.Exposures})
	for _, refusal := range result.Refused {
		rep.status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if result.Wide == nil {
		return struct{}{}, err
	}
	if len(in.Banks.Value.Exposures) == 0 {
		rep.status("", events.MissingInput, "no exposures between these banks have been fed, so only fire sales link them")
	}
	if result.Unsettled > 0 {
		rep.status("", events.NotConverged, fmt.Sprintf("%d equilibria stopped at the iteration limit; losses are lower bounds", result.Unsettled))
	}
	system := rep.rows(Adverse, events.System)
	addSplit(system, "pd", "", result.Wide.DefaultProbability)
	addSplit(system, "pd", "_lending_only", result.Lending.DefaultProbability)
	addSplit(system, "loss", "", result.Wide.MeanLoss)
	system.add("shortfall", result.Wide.Shortfall)
	system.add("shortfall_lending_only", result.Lending.Shortfall)
	for _, bank := range result.Wide.Banks {
		rows := rep.rows(Adverse, bank.ID)
		addSplit(rows, "pd", "", bank.DefaultProbability)
		rows.add("contribution", bank.Contribution)
		rows.add("tail_contribution", bank.TailContribution)
	}
	return struct{}{}, nil
}

func addSplit(rows rowWriter, prefix, suffix string, split network.Split) {
	rows.add(prefix+"_fundamental"+suffix, split.Fundamental)
	rows.add(prefix+"_network"+suffix, split.Network)
	rows.add(prefix+"_fire_sale"+suffix, split.FireSale)
}
