// Package network solves payments, fire sales and prices together across the interbank book.
package network

import (
	"math"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	tdsastage "github.com/riskmon/riskmon/engine/internal/stages/tdsa"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// stressSteps is the number of steps by which the network's stress doubles. Rounding
// to a step lets the draws be reused while the scenario only drifts.
const stressSteps = 4

// Model is the network with fire sales.
var Model = graph.Model{
	Name:    "network",
	Title:   "Interbank network with fire sales",
	Metrics: metrics(),
	Compute: func(r *graph.Run) {
		for _, s := range standing.Scenarios(r) {
			under(r, s)
		}
		graph.Stage(r, "network/debtrank", debtRankInput{books.Banks.Of(r)}, reportDebtRank)
	},
}

// under stresses the banks as hard as the worst year of TDSA's projection.
func under(r *graph.Run, s stages.Scenario) {
	banks, params := books.Banks.Of(r), *graph.Params[network.Params](r)
	projected := networkStressInput{s.Name, banks, graph.Maybe(tdsastage.Projections(r, s)), params}
	stress := graph.Stage(r, "network/stress/"+s.Name, projected, chooseNetworkStress)
	in := networkInput{s.Name, banks, graph.Rekey(stress), params, stages.Seed(r)}
	graph.Stage(r, "network/"+s.Name, in, reportNetwork)
}

type networkStressInput struct {
	Scenario    string
	Banks       graph.Part[books.BankBook]
	Projections graph.Optional[[]tdsa.Projection]
	Params      network.Params
}

func chooseNetworkStress(in networkStressInput, rep *graph.Report) (float64, error) {
	stress := in.Params.Stress
	usual := in.Params.ExpectedLoss(in.Banks.Value.Banks)
	multiple := worstYearLoss(in.Projections.Value) / usual
	switch {
	case !in.Projections.OK():
		rep.Statusf("", events.MissingInput,
			"there is no %s projection, so default rates are the book's times network.stress", in.Scenario)
	case usual > 0 && multiple > stress:
		stepped := math.Exp2(math.Round(stressSteps*math.Log2(multiple)) / stressSteps)
		stress = min(max(stress, stepped), network.MaxStress)
	}
	rep.Rows(in.Scenario, events.System).Add("stress", stress)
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
	Scenario string
	Banks    graph.Part[books.BankBook]
	Stress   graph.Part[float64]
	Params   network.Params
	Seed     uint64
}

func reportNetwork(in networkInput, rep *graph.Report) (graph.None, error) {
	in.Params.Stress = in.Stress.Value
	result, err := network.Run(network.Request{
		Params:    in.Params,
		Seed:      in.Seed,
		Banks:     in.Banks.Value.Banks,
		Exposures: in.Banks.Value.Exposures,
	})
	for _, refusal := range result.Refused {
		rep.Status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if result.Wide == nil {
		return graph.None{}, err
	}
	if len(in.Banks.Value.Exposures) == 0 {
		rep.Status("", events.MissingInput,
			"no exposures between these banks have been fed, so only fire sales link them")
	}
	if result.Unsettled > 0 {
		rep.Statusf("", events.NotConverged,
			"%d equilibria stopped at the iteration limit; losses are lower bounds", result.Unsettled)
	}
	system := rep.Rows(in.Scenario, events.System)
	addSplit(system, "pd", "", result.Wide.DefaultProbability)
	addSplit(system, "pd", "_lending_only", result.Lending.DefaultProbability)
	addSplit(system, "loss", "", result.Wide.MeanLoss)
	system.Add("shortfall", result.Wide.Shortfall)
	system.Add("shortfall_lending_only", result.Lending.Shortfall)
	for _, bank := range result.Wide.Banks {
		rows := rep.Rows(in.Scenario, bank.ID)
		addSplit(rows, "pd", "", bank.DefaultProbability)
		rows.Add("contribution", bank.Contribution)
		rows.Add("tail_contribution", bank.TailContribution)
	}
	return graph.None{}, nil
}

func addSplit(rows graph.Rows, prefix, suffix string, split network.Split) {
	rows.Add(prefix+"_fundamental"+suffix, split.Fundamental)
	rows.Add(prefix+"_network"+suffix, split.Network)
	rows.Add(prefix+"_fire_sale"+suffix, split.FireSale)
}
