package chain

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// The stream finds a direction once a month, coarsely, and measures the distance along it every day.
var aimEffort = reverse.Effort{Starts: 1, Finest: 1.0 / 8}

// streamTolerance is a share of the distance, and dailyTurn is in radians.
const streamTolerance, dailyTurn = 0.01, 0.25

// reverseStages streams the distance to each limit.
func reverseStages(r *run, in Inputs, funds fundStages, banks bankStages) {
	stage(r, "reverse/regime", movesInput{in.Moves}, reportMoves)
	for _, w := range watchedLimits(r, in, funds, banks) {
		terms := newSearchTerms(in, w.Limit)
		aim := stage(r, "reverse/aim_"+w.Name, aimInput{terms, w.standing}, takeAim)
		stage(r, "reverse/"+w.Name, streamInput{terms, w.today, aim}, streamBreach)
	}
}

type movesInput struct{ Moves Part[MoveModel] }

func reportMoves(in movesInput, rep *report) (struct{}, error) {
	if regime := in.Moves.Value.Regime; regime != "" {
		rep.rows(Observed, events.System).flag("high_regime", regime == highRegime)
	}
	return struct{}{}, nil
}

type aimInput struct {
	searchTerms
	Gauge Part[gauge]
}

// takeAim finds no ray when last month's market breaks the limit or lies too far from it.
func takeAim(in aimInput, _ *report) (reverse.Ray, error) {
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
		if ray := p.search(draws).Nearest(aimEffort); p.err == nil {
			return ray, nil
		}
	}
	return reverse.Ray{Distance: math.Inf(1)}, nil
}

type streamInput struct {
	searchTerms
	Today Part[reading]
	Aim   Part[reverse.Ray]
}

// follow measures the distance along the month's direction, and aims afresh only if that misses the limit.
func (in streamInput) follow(p *prober) reverse.Ray {
	search, ray := p.search(in.Params.Draws.Stream), in.Aim.Value
	if ray.Found() {
		ray = search.Along(ray, streamTolerance)
	}
	switch {
	case !ray.Found():
		return search.Nearest(aimEffort)
	case in.Limit.Name == PremiumLimit:
		// Ceto has no draws, so its direction can afford a daily correction.
		return search.Turn(ray, dailyTurn, dailyTurn)
	}
	return ray
}

func streamBreach(in streamInput, rep *report) (Breach, error) {
	b, err := in.breach(in.Today.Value, in.follow)
	if err != nil {
		return b, fmt.Errorf("the %s limit: %w", in.Limit.Name, err)
	}
	rows := rep.rows(Observed, in.Limit.Name)
	rows.add("limit", in.Limit.Level)
	rows.flag("in_range", b.Outcome != NotInRange)
	if b.Outcome == NotInRange {
		rep.status(in.Limit.Name, events.OutOfRange, fmt.Sprintf("no move within %g standard deviations breaks the limit", in.Params.MaxDistance))
		return b, nil
	}
	rows.add("distance", b.Distance)
	for factor := range reverse.Factors {
		rows.add("move_"+factor.String(), b.Quoted(factor))
	}
	return b, nil
}
