package ceto

import (
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// lag is how the quarter before the observed one bears on today's redemptions.
type lag struct {
	share   float64
	earlier scenario.Shock
	// answered is the mean of the two quarters' yields and spreads that investors are answering.
	answered scenario.Shock
}

type lagInput struct {
	Observed graph.Part[scenario.Market]
	Earlier  graph.Optional[*scenario.Shock]
	Share    float64
}

func flowLag(r *graph.Run) graph.Part[lag] {
	in := lagInput{market.Observed.Of(r), graph.Maybe(market.Earlier.Of(r)), graph.Params[ceto.Params](r).FlowLag}
	return graph.Stage(r, "ceto/lag", in, blendQuarters)
}

func blendQuarters(in lagInput, rep *graph.Report) (lag, error) {
	l := lag{answered: in.Observed.Value.Shock}
	if in.Earlier.Value == nil {
		if in.Share > 0 {
			rep.Status("", events.MissingInput,
				"yields and spreads do not span two shock windows, so observed flows have no lag")
		}
		return l, nil
	}
	l.share, l.earlier = in.Share, *in.Earlier.Value
	for k, move := range l.earlier.Rates {
		l.answered.Rates[k] += l.share * (move - l.answered.Rates[k])
	}
	for k, move := range l.earlier.Spreads {
		l.answered.Spreads[k] += l.share * (move - l.answered.Spreads[k])
	}
	return l, nil
}
