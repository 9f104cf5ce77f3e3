package usbanks

import (
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/panel"
)

// Ranking orders the banks by fragility.
type Ranking struct {
	// Fragility is in the order of the book.
	Fragility []float64
	System    float64
	// Order lists the banks' positions in the book, most fragile first, and Rank is its inverse, from 1.
	Order, Rank []int
	// Watched lists, in the order of the book, the banks whose own rows are stored.
	Watched []int
}

// Rank ranks the banks on a scenario's outcomes and on today's runs.
func Rank(r *graph.Run, outcomes graph.Part[Outcomes]) graph.Part[Ranking] {
	in := rankingInput{Book.Of(r), outcomes, Runs(r), graph.ParamsPart[panel.Params](r)}
	return graph.Stage(r, "panel/ranking", in, rank)
}

type rankingInput struct {
	Book     graph.Part[panel.Book]
	Outcomes graph.Part[Outcomes]
	Runs     graph.Part[RunResults]
	Params   graph.Part[panel.Params]
}

func rank(in rankingInput, _ *graph.Report) (Ranking, error) {
	p, outcomes, runs := &in.Params.Value, &in.Outcomes.Value, &in.Runs.Value
	ranking := Ranking{System: p.Fragility(outcomes.System.CapitalLow(), runs.System.CapitalAfter())}
	for i := range outcomes.Banks {
		fragility := p.Fragility(outcomes.Banks[i].CapitalLow(), runs.Banks[i].CapitalAfter())
		ranking.Fragility = append(ranking.Fragility, fragility)
	}
	bySize := in.Book.Value.BySize()
	ranking.Order = slices.Clone(bySize)
	slices.SortStableFunc(ranking.Order, func(i, j int) int {
		return cmp.Compare(ranking.Fragility[j], ranking.Fragility[i])
	})
	ranking.Rank = make([]int, len(bySize))
	for place, i := range ranking.Order {
		ranking.Rank[i] = place + 1
	}
	inBreach := slices.DeleteFunc(slices.Clone(bySize), func(i int) bool { return ranking.Fragility[i] <= 0 })
	first := func(banks []int, n int) []int { return banks[:min(n, len(banks))] }
	watched := slices.Concat(
		first(bySize, p.Watch.Largest),
		first(ranking.Order, p.Watch.MostFragile),
		first(inBreach, p.Watch.LargestInBreach))
	slices.Sort(watched)
	ranking.Watched = slices.Compact(watched)
	return ranking, nil
}

// watchInput is what every writer of rows needs. If the banks cannot be ranked, the system's
// rows are still written.
type watchInput struct {
	Book    graph.Part[panel.Book]
	Ranking graph.Optional[Ranking]
	Minimum float64
}

func watchList(r *graph.Run) watchInput {
	return watchInput{Book.Of(r), graph.Maybe(Rank(r, Severe(r))), graph.Params[panel.Params](r).Minimum}
}
