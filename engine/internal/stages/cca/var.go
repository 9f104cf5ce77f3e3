package cca

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/events"
)

type claimsVARInput struct {
	History graph.Part[[]cca.Country]
	Params  cca.VARParams
}

// reportClaimsVAR runs Canada on its own and then with the stages.US, which it follows but does not move.
func reportClaimsVAR(in claimsVARInput, rep *graph.Report) (graph.None, error) {
	countries := slices.Clone(in.History.Value)
	canada := slices.IndexFunc(countries, func(c cca.Country) bool { return c.ID == stages.CA })
	if canada < 0 {
		return graph.None{}, nil // the gathering has said why
	}
	addResponses(rep, in.Params, "var", countries[canada:canada+1])
	if len(countries) > 1 {
		countries[canada].Partners = []cca.Partner{{ID: stages.US, Weight: 1}}
		addResponses(rep, in.Params, "gvar", countries)
	}
	return graph.None{}, nil
}

// addResponses reports Canada's responses to each rise in an expected-loss ratio.
func addResponses(rep *graph.Report, p cca.VARParams, name string, countries []cca.Country) {
	system, refused := p.Estimate(countries)
	for _, refusal := range refused {
		rep.Status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if system == nil {
		return
	}
	rep.Rows(stages.Observed, events.System).Add(name+"_largest_root", system.LargestRoot)
	if system.LargestRoot > p.MaxRoot {
		rep.Statusf(stages.CA, events.OutOfRange,
			"the %s has a root of %.3f, so its responses are damped to a root of %g",
			name, system.LargestRoot, p.MaxRoot)
	}
	isGrowth := func(l cca.Label) bool { return l.Variable == outputVariable || l.Variable == creditVariable }
	for _, response := range system.Responses {
		if response.Of.Country != stages.CA || isGrowth(response.Shock) {
			continue
		}
		rows := rep.Rows(name+"_"+response.Shock.Country+"_"+response.Shock.Variable, stages.CA)
		for _, month := range slices.Compact([]int{min(3, p.Months), p.Months}) {
			if isGrowth(response.Of) {
				rows.At(response.Of.Variable+"_response", month, floats.Sum(response.Path[:month+1]))
			} else {
				rows.At(response.Of.Variable+"_ratio_response", month, response.Path[month])
			}
		}
	}
}
