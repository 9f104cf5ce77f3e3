// Package reverse searches for the most plausible market move that breaks a limit of the funds or the banks.
package reverse

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// The stream finds a direction once a month, coarsely, and measures the distance along it every day.
var directionEffort = reverse.Effort{Starts: 1, Finest: 1.0 / 8}

// streamTolerance is a share of the distance, and dailyTurn is in radians.
const streamTolerance, dailyTurn = 0.01, 0.25

// Moves is how markets move in today's regime.
var Moves = graph.NewInput[MoveModel]("Moves")

// Model streams the distance to each limit.
var Model = graph.Model{
	Name:    "reverse",
	Title:   "Reverse stress tests",
	Metrics: metrics(),
	Inputs:  []graph.Port{Moves},
	Gather:  gatherMoves,
	Compute: compute,
}

func compute(r *graph.Run) {
	graph.Stage(r, "reverse/regime", movesInput{Moves.Of(r)}, reportMoves)
	for _, w := range watchedLimits(r) {
		terms := newSearchTerms(r, w.Limit)
		direction := graph.Stage(r, "reverse/aim_"+w.Name, directionInput{terms, w.standing}, findDirection)
		graph.Stage(r, "reverse/"+w.Name, streamInput{terms, w.today, direction}, streamBreach)
	}
}

type movesInput struct{ Moves graph.Part[MoveModel] }

func reportMoves(in movesInput, rep *graph.Report) (graph.None, error) {
	if regime := in.Moves.Value.Regime; regime != "" {
		rep.Rows(stages.Observed, events.System).Flag("high_regime", regime == highRegime)
	}
	return graph.None{}, nil
}

type directionInput struct {
	searchTerms
	Gauge graph.Part[gauge]
}

// findDirection finds no ray when last month's market breaks the limit or lies too far from it.
func findDirection(in directionInput, _ *graph.Report) (reverse.Ray, error) {
	anchor, draws := in.Moves.Value.Anchor, in.Params.Draws.Stream
	// If last month's market breaks the limit, the same conditions without their shock are the next best guide.
	for _, market := range []scenario.Market{anchor, {Conditions: anchor.Conditions}} {
		value, err := in.Gauge.Value(market, draws)
		if err != nil || in.Limit.brokenBy(value) {
			continue
		}
		p, err := in.prober(reading{in.Gauge.Value, market, value})
		if err != nil {
			return reverse.Ray{}, err
		}
		ray := p.search(draws).Nearest(directionEffort)
		if p.err == nil {
			return ray, nil
		}
	}
	return reverse.Ray{Distance: math.Inf(1)}, nil
}

type streamInput struct {
	searchTerms
	Today     graph.Part[reading]
	Direction graph.Part[reverse.Ray]
}

// follow measures the distance along the month's direction, and searches afresh only if that misses the limit.
func (in streamInput) follow(p *prober) reverse.Ray {
	search, ray := p.search(in.Params.Draws.Stream), in.Direction.Value
	if ray.Found() {
		ray = search.Along(ray, streamTolerance)
	}
	switch {
	case !ray.Found():
		return search.Nearest(directionEffort)
	case in.Limit.Name == PremiumLimit:
		// Ceto has no draws, so its direction can afford a daily correction.
		return search.Turn(ray, dailyTurn, dailyTurn)
	}
	return ray
}

func streamBreach(in streamInput, rep *graph.Report) (Breach, error) {
	b, err := in.breach(in.Today.Value, in.follow)
	if err != nil {
		return b, fmt.Errorf("the %s limit: %w", in.Limit.Name, err)
	}
	rows := rep.Rows(stages.Observed, in.Limit.Name)
	rows.Add("limit", in.Limit.Level)
	rows.Flag("in_range", b.Outcome != NotInRange)
	if b.Outcome == NotInRange {
		rep.Statusf(in.Limit.Name, events.OutOfRange,
			"no move within %g standard deviations breaks the limit", in.Params.MaxDistance)
		return b, nil
	}
	rows.Add("distance", b.Distance)
	for factor := range reverse.Factors {
		rows.Add("move_"+factor.String(), b.Quoted(factor))
	}
	return b, nil
}
