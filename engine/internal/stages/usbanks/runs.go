package usbanks

import (
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// curveSources lists, best first, the series for each maturity of a depositrun.Curve.
var curveSources = [...][]string{
	{"us.yield_2y", "us.yield_5y", "us.yield_10y", "us.long_rate"},
	{"us.yield_5y", "us.yield_10y", "us.yield_2y", "us.long_rate"},
	{"us.yield_10y", "us.yield_5y", "us.long_rate", "us.yield_2y"},
}

// curveSeries picks, for each maturity, the first series that is fresh, or else the newest.
// Past and present yields must come from one series, or their gap would be taken for a move.
// It reports false if there is none.
func curveSeries(v *state.View) (ids [len(curveSources)]string, found bool) {
	for i, sources := range curveSources {
		var newest events.Date
		for _, id := range sources {
			_, period, fresh := stages.ValueOn(v, id, v.Day())
			if fresh {
				ids[i] = id
				break
			}
			if period > newest {
				ids[i], newest = id, period
			}
		}
	}
	return ids, ids[0] != ""
}

// readYields gives a curve of zeros, as readPastYields does, when no yield has been fed.
func readYields(v *state.View, rep *graph.Report) (curve depositrun.Curve, _ error) {
	ids, found := curveSeries(v)
	if !found {
		rep.Status("", events.MissingInput,
			"no US Treasury yield has been fed, so only filed fair values are marked to market")
		return curve, nil
	}
	for i, id := range ids {
		curve[i], _, _ = stages.ValueOn(v, id, v.Day())
		if _, err := v.Fresh(id); err != nil {
			rep.Statusf("", events.Stale, "%v; banks are marked at that day's yield", err)
		}
		if wanted := curveSources[i][0]; id != wanted {
			rep.Statusf("", events.MissingInput, "%s is absent or stale, so %s stands in", wanted, id)
		}
	}
	return curve, nil
}

// pastQuarters is long enough for what a bank held before it to have been repaid.
const pastQuarters = 100

// readPastYields gives the quarters before today's. A series' first and last values hold beyond it.
func readPastYields(v *state.View, rep *graph.Report) (depositrun.History, error) {
	today := state.FDICQuarter(v.Day())
	h := depositrun.History{
		First:  today - pastQuarters,
		Means:  make([]depositrun.Curve, pastQuarters),
		Closes: make([]depositrun.Curve, pastQuarters),
	}
	ids, found := curveSeries(v)
	if !found {
		return h, nil
	}
	for i, id := range ids {
		series := v.Series(id)
		entry, _ := v.Catalogue().Lookup(id)
		for q := range pastQuarters {
			month := 3 * int(h.First+fdic.Quarter(q))
			to := max(1, stages.CountBefore(series, month+3))
			from := min(stages.CountBefore(series, month), to-1)
			h.Means[q][i] = stat.Mean(series.Values[from:to], nil) * stages.UnitScale(entry)
			h.Closes[q][i] = series.Values[to-1] * stages.UnitScale(entry)
		}
		const leastQuarters = 12
		if first := series.Periods[0]; today-state.FDICQuarter(first) < leastQuarters {
			rep.Statusf("", events.MissingInput,
				"%s begins only on %s, so banks are taken to have bought all before at that day's yield", id, first)
		}
	}
	return h, nil
}

// RunResults is a run on every bank, in the order of the book.
type RunResults struct {
	Banks  []depositrun.Result
	System depositrun.Result
}

// Runs marks every bank to today's yields and lets its uninsured depositors leave.
func Runs(r *graph.Run) graph.Part[RunResults] {
	params := graph.ParamsPart[depositrun.Params](r)
	in := exposuresInput{Book.Of(r), pastYields.Of(r), params}
	exposures := graph.Stage(r, "depositrun/exposures", in, dateBooks)
	return graph.Stage(r, "depositrun/observed", runsInput{exposures, yields.Of(r), params}, runOnBanks)
}

type exposuresInput struct {
	Book   graph.Part[panel.Book]
	Yields graph.Part[depositrun.History]
	Params graph.Part[depositrun.Params]
}

func dateBooks(in exposuresInput, _ *graph.Report) ([]depositrun.Exposure, error) {
	return depositrun.Exposures(in.Params.Value, in.Book.Value.Banks, in.Yields.Value)
}

type runsInput struct {
	Exposures graph.Part[[]depositrun.Exposure]
	Yields    graph.Part[depositrun.Curve]
	Params    graph.Part[depositrun.Params]
}

func runOnBanks(in runsInput, _ *graph.Report) (RunResults, error) {
	results := RunResults{Banks: make([]depositrun.Result, len(in.Exposures.Value))}
	for i := range results.Banks {
		results.Banks[i] = in.Exposures.Value[i].Run(&in.Params.Value, in.Yields.Value)
		results.System.Add(&results.Banks[i])
	}
	return results, nil
}
