package reverse

import (
	"cmp"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/events"
)

// Outcome is how a reverse stress test ended.
type Outcome string

// The outcomes.
const (
	Found         Outcome = "found"
	BrokenAlready Outcome = "broken_already"
	NotInRange    Outcome = "not_in_range"
)

// Breach is the most plausible further move that breaks a limit.
type Breach struct {
	Limit   Limit
	Outcome Outcome
	// Today is the limit's row in the observed scenario.
	// After is the same after the move; the stream leaves it zero.
	Today, After float64
	// Distance is in standard deviations. It and Move are zero unless a move was found.
	Distance   float64
	Move       reverse.Move
	Provenance events.Provenance
}

var fullEffort = reverse.Effort{Starts: 3, Finest: 1.0 / 32, Pairs: true}

const fullTolerance = 0.0005

// searchTerms is what every search shares.
type searchTerms struct {
	Moves    graph.Part[MoveModel]
	Limit    Limit
	Params   reverse.Params
	Loadings reverse.Loadings
}

func newSearchTerms(r *graph.Run, limit Limit) searchTerms {
	return searchTerms{Moves.Of(r), limit, *graph.Params[reverse.Params](r), loadings(r)}
}

// prober asks a gauge about moves from one market, and keeps its first error.
type prober struct {
	searchTerms
	space *reverse.Space
	reading
	err error
}

func (t searchTerms) prober(from reading) (*prober, error) {
	space, err := reverse.NewSpace(t.Moves.Value.Estimate.Covariance)
	return &prober{searchTerms: t, space: space, reading: from}, err
}

func (p *prober) measure(move reverse.Move, draws int) float64 {
	value, err := p.gauge(move.After(p.market, p.Loadings), draws)
	p.err = cmp.Or(p.err, err)
	return value
}

// search plays only the first draws, if told to. A capital quantile from them is off by
// much the same in every market, so it is corrected by its error before any move.
func (p *prober) search(draws int) reverse.Search {
	correction := 0.0
	if draws > 0 && p.Limit.Name == CET1Limit {
		correction = p.value - p.measure(reverse.Move{}, draws)
	}
	return reverse.Search{Space: p.space, Range: p.Params.MaxDistance, Breaks: func(move reverse.Move) bool {
		return p.err == nil && p.Limit.brokenBy(p.measure(move, draws)+correction)
	}}
}

// breach runs find, unless the limit is broken already.
func (t searchTerms) breach(today reading, find func(*prober) reverse.Ray) (Breach, error) {
	b := Breach{Limit: t.Limit, Outcome: BrokenAlready, Today: today.value}
	if t.Limit.brokenBy(today.value) {
		return b, nil
	}
	p, err := t.prober(today)
	if err != nil {
		return b, err
	}
	b.Outcome = NotInRange
	ray := find(p)
	if ray.Distance <= t.Params.MaxDistance {
		b.Outcome, b.Distance = Found, ray.Distance
		b.Move = p.search(0).Move(ray).Feasible(today.market.Conditions, t.Loadings)
	}
	return b, p.err
}

// Quoted returns one factor's move as markets quote it: shares as a simple return.
func (b Breach) Quoted(factor reverse.Factor) float64 {
	if factor == reverse.Equity {
		return math.Expm1(b.Move[factor])
	}
	return b.Move[factor]
}

type fullSearchInput struct {
	searchTerms
	Today graph.Part[reading]
}

// Search runs the full search for one limit: from today's market,
// from several starts, and with every draw for the distance.
func Search(r *graph.Run, limit string) (Breach, error) {
	for _, w := range watchedLimits(r) {
		if w.Name != limit {
			continue
		}
		in := fullSearchInput{newSearchTerms(r, w.Limit), w.today}
		found := graph.Stage(r, "reverse/full_"+limit, in, searchFully)
		if !found.OK() {
			return Breach{}, fmt.Errorf("the %s limit cannot be searched: %s", limit, found.Missing)
		}
		found.Value.Provenance = found.Provenance
		return found.Value, nil
	}
	return Breach{}, fmt.Errorf("there is no limit %.40q; use %s, %s or %s", limit, CET1Limit, FreezeLimit, PremiumLimit)
}

func searchFully(in fullSearchInput, _ *graph.Report) (Breach, error) {
	var after float64
	b, err := in.breach(in.Today.Value, func(p *prober) reverse.Ray {
		all, search := p.search(0), p.search(in.Params.Draws.Full)
		// So near the limit that the first draws alone break it, they give no direction.
		if search.Breaks(reverse.Move{}) {
			search = all
		}
		ray := search.Nearest(fullEffort)
		if ray.Found() {
			ray = all.First(ray, fullTolerance)
		}
		if ray.Distance <= in.Params.MaxDistance {
			after = p.measure(all.Move(ray), 0)
		}
		return ray
	})
	b.After = after
	return b, err
}
