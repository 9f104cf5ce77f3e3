package mfraf

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	tdsastage "github.com/riskmon/riskmon/engine/internal/stages/tdsa"
	"github.com/riskmon/riskmon/engine/internal/stages/usbanks"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// The draws on which a small change in the market, or in credit losses, is measured. Both sides
// have the same ones, so few suffice; credit losses need enough to reach the tail's second rounds.
const marketDraws, creditDraws = 20, 200

// headlineKeys names the errors of the figures that headlines returns.
var headlineKeys = [...]string{"cet1_low_se", "cet1_low_p05_se", "cet1_mean_se", "cet1_p05_se"}

type figures = [len(headlineKeys)]float64

func headlines(r *mfraf.Result) figures {
	return figures{r.System.Low, r.LowP05, r.System.Final.Mean, r.System.Final.P05}
}

type errorInput struct {
	Scenario    string
	Stress      graph.Part[Stress]
	Projections graph.Optional[[]tdsa.Projection]
	// HouseholdError is zero where HRAM plays no part.
	HouseholdError float64

	// The rest is for a simulated scenario. The severe one tells what a deeper path costs.
	Sampling          graph.Optional[standing.Sampling]
	Floor             graph.Optional[scenario.Market]
	SeverePath        graph.Optional[scenario.Path]
	SevereProjections graph.Optional[[]tdsa.Projection]
	Home              scenario.Country
}

func observedError(r *graph.Run) {
	graph.Stage(r, "mfraf/error/observed", errorInput{Scenario: stages.Observed, Stress: Observed(r)}, reportErrors)
}

func samplingError(r *graph.Run, s stages.Scenario) {
	in := errorInput{Scenario: s.Name, Stress: Under(r, s), Projections: graph.Maybe(tdsastage.Projections(r, s))}
	if !usbanks.AreBankBook(r) {
		in.HouseholdError = graph.Params[mfraf.Params](r).HouseholdError
	}
	in.Sampling = graph.Maybe(standing.SamplingOf(r, s))
	if in.Sampling.OK() {
		severe := standing.Severe(r)
		in.SeverePath, in.SevereProjections = graph.Maybe(severe.Path), graph.Maybe(tdsastage.Projections(r, severe))
		in.Floor, in.Home = graph.Maybe(market.AtHome(r)), books.Home(r)
	}
	graph.Stage(r, "mfraf/error/"+s.Name, in, reportErrors)
}

// reportErrors adds in squares the errors from MFRAF's own draws, the market shock and mean credit losses.
func reportErrors(in errorInput, rep *graph.Report) (graph.None, error) {
	fromMarket, err := in.marketError()
	if err != nil {
		return graph.None{}, err
	}
	fromCredit, err := in.creditError()
	if err != nil {
		return graph.None{}, err
	}
	e := in.Stress.Value.Result.Error
	rows := rep.Rows(in.Scenario, events.System)
	for i, fromDraws := range (figures{e.Low, e.LowP05, e.FinalMean, e.FinalP05}) {
		rows.Add(headlineKeys[i], math.Hypot(fromDraws, math.Hypot(fromMarket[i], fromCredit[i])))
	}
	return graph.None{}, nil
}

func (in errorInput) marketError() (deviations figures, err error) {
	if !in.Sampling.OK() {
		return deviations, nil
	}
	var values [len(headlineKeys)][]float64
	for _, other := range in.Sampling.Value.Markets {
		if in.Floor.OK() {
			other = other.AtLeast(in.Floor.Value)
		}
		result, err := in.Stress.Value.Outlook.Run(mfraf.Input{Market: other, Draws: marketDraws})
		if err != nil {
			return deviations, err
		}
		for i, value := range headlines(&result) {
			values[i] = append(values[i], value)
		}
	}
	for i := range deviations {
		deviations[i] = stat.StdDev(values[i], nil)
	}
	return deviations, nil
}

// creditError returns half the change between mean credit losses one standard error lower and higher.
func (in errorInput) creditError() (changes figures, err error) {
	lossError := in.HouseholdError * excessLoss(in.Projections.Value)
	if in.SeverePath.OK() && in.SevereProjections.OK() {
		depth := standing.Depth(in.SeverePath.Value, in.Home)
		if depth > 0 {
			lossError = math.Hypot(lossError, in.Sampling.Value.Depth*excessLoss(in.SevereProjections.Value)/depth)
		}
	}
	if lossError == 0 {
		return changes, nil
	}
	for _, sign := range []float64{1, -1} {
		input := in.Stress.Value.Input
		input.ExtraLoss, input.Draws = sign*lossError, creditDraws
		result, err := in.Stress.Value.Outlook.Run(input)
		if err != nil {
			return changes, err
		}
		for i, value := range headlines(&result) {
			changes[i] += sign * value / 2
		}
	}
	return changes, nil
}

// excessLoss returns the credit losses beyond the filed rates, over today's risk-weighted assets.
func excessLoss(projections []tdsa.Projection) float64 {
	var excess, rwa float64
	for _, bank := range projections {
		rwa += bank.Quarters[0].RWA
		for _, q := range bank.Quarters[1:] {
			excess += q.CreditLoss - bank.Quarters[0].CreditLoss
		}
	}
	if excess <= 0 {
		return 0
	}
	return min(1, excess/rwa)
}
