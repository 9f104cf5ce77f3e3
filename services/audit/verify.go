package audit

import (
	"context"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// tolerance is relative. One machine gives the same bits every time; another processor may round differently.
const tolerance = 1e-9

// Store is somewhere that results are kept.
type Store interface {
	// Copies returns every stored copy of the rows of one lane of a run, without health rows; none if it is not stored.
	Copies(ctx context.Context, run events.RunRef, lane events.Lane) ([][]events.Row, error)
}

// Verification compares stored runs with the same runs computed again from the log.
type Verification struct {
	Log       *kafkalog.Log
	Catalogue *schemas.Catalogue
	Store     Store
	// First and Last bound the market days compared.
	First, Last events.Date
	// Progress is called after each run, and Differs for each difference.
	Progress func(events.RunRef)
	Differs  func(run events.RunRef, what string)
}

// Verdict counts what a verification found.
type Verdict struct {
	Runs, Rows, Differences int
	// Unstored counts the live runs with nothing to compare: expired from NATS, or not yet written.
	Unstored int
	// OtherRules counts the runs made under another model version or catalogue.
	OtherRules int
	// Expected counts those of the Differences that are in such runs.
	Expected int
}

// Run does the verification.
func (v Verification) Run(ctx context.Context) (verdict Verdict, err error) {
	for run, err := range fold.Recompute(ctx, v.Log, v.Catalogue) {
		ref := run.Record.Run
		switch {
		case err != nil:
			return verdict, err
		case ref.Day > v.Last:
			return verdict, nil
		case ref.Day < v.First:
			continue
		}
		before := verdict.Differences
		if err := v.compareRun(ctx, run, &verdict); err != nil {
			return verdict, err
		}
		if !fold.SameRules(&run.Record, v.Catalogue) {
			verdict.OtherRules++
			verdict.Expected += verdict.Differences - before
		}
		v.Progress(ref)
	}
	return verdict, nil
}

func (v Verification) compareRun(ctx context.Context, run fold.Run, verdict *Verdict) error {
	ref, compared := run.Record.Run, false
	differs := func(what string) {
		verdict.Differences++
		v.Differs(ref, what)
	}
	for _, lane := range []events.Lane{events.SignalLane, events.ModelsLane} {
		copies, err := v.Store.Copies(ctx, ref, lane)
		if err != nil {
			return err
		}
		if len(copies) == 0 {
			// Live, a newer job may replace this run's. A replay skips nothing.
			if ref.Timeline != events.Live {
				differs(fmt.Sprintf("the %s lane is not stored", lane))
			}
			continue
		}
		want := run.Lane(lane).Rows
		for _, stored := range copies {
			compareRows(stored, want, differs)
		}
		verdict.Rows, compared = verdict.Rows+len(want), true
	}
	if compared {
		verdict.Runs++
	} else {
		verdict.Unstored++
	}
	return nil
}

func compareRows(stored, computed []events.Row, differs func(string)) {
	want := make(map[events.Key]events.Row, len(computed))
	for _, row := range computed {
		want[row.Key] = row
	}
	for _, got := range stored {
		row, ok := want[got.Key]
		delete(want, got.Key)
		switch {
		case !ok:
			differs(fmt.Sprintf("%s is stored as %v, but the log gives no such row", got.Path(), got.Value))
		case !(math.Abs(got.Value-row.Value) <= tolerance*max(math.Abs(row.Value), 1e-3)):
			differs(fmt.Sprintf("%s is stored as %v, but the log gives %v", got.Path(), got.Value, row.Value))
		case got.Provenance != row.Provenance:
			differs(fmt.Sprintf("%s is stored as %s, but the log gives %s", got.Path(), got.Provenance, row.Provenance))
		}
	}
	for _, row := range computed {
		if _, absent := want[row.Key]; absent {
			differs(fmt.Sprintf("%s is not stored, but the log gives %v", row.Path(), row.Value))
		}
	}
}
