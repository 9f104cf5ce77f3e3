package standing

import (
	"math"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Sampling is how a simulated scenario would differ under other seeds.
type Sampling struct {
	// Markets lie about the scenario's own as other seeds' would. So the standard
	// deviation of a figure over them is its Monte Carlo error from the market shock.
	Markets []scenario.Market
	// Depth is the standard error of the path's Depth.
	Depth float64
}

// Depth measures a recession by the mean rise in unemployment along its path.
func Depth(path scenario.Path, home scenario.Country) (depth float64) {
	for _, month := range path {
		depth += (month.Of(home).Unemployment - path[0].Of(home).Unemployment) / float64(len(path))
	}
	return depth
}

type samplingInput struct {
	Outlook  graph.Part[*ramm.Outlook]
	Observed graph.Part[scenario.Market]
	Home     scenario.Country
	Params   ramm.MarketParams
}

// SamplingOf returns a part that is not OK for a scenario that is set and not simulated.
func SamplingOf(r *graph.Run, s stages.Scenario) graph.Part[Sampling] {
	if s.Name != stages.Adverse || rammstage.AdversePath.Of(r).OK() {
		return graph.Part[Sampling]{}
	}
	in := samplingInput{rammstage.Outlook(r), market.Observed.Of(r), books.Home(r), graph.Params[ramm.Params](r).Market}
	return graph.Stage(r, "ramm/sampling", in, sample)
}

// sample draws RAMM's K independent sections towards their mean by √K, which is how much less a mean of K varies.
func sample(in samplingInput, _ *graph.Report) (Sampling, error) {
	outlook, home, observed := in.Outlook.Value, ramm.CountryOf(in.Home), in.Observed.Value
	out := Sampling{Depth: outlook.StandardError(func(s *ramm.Section) float64 { return Depth(s.Adverse, in.Home) })}
	weight := 1 / math.Sqrt(float64(len(outlook.Sections)))
	towards := func(mean *float64, own float64) { *mean += weight * (own - *mean) }
	for i := range outlook.Sections {
		q, own := outlook.Markets[home], outlook.Sections[i].Markets[home]
		towards(&q.ShortRate, own.ShortRate)
		towards(&q.LongRate, own.LongRate)
		towards(&q.Spread, own.Spread)
		towards(&q.Equity, own.Equity)
		towards(&q.Stress[ramm.US], own.Stress[ramm.US])
		towards(&q.Stress[ramm.CA], own.Stress[ramm.CA])
		shocked := q.Market(observed.Conditions, in.Params)
		out.Markets = append(out.Markets, floored(shocked, observed, scenario.Record{}, 0))
	}
	return out, nil
}
