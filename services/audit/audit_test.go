package audit_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
	"github.com/riskmon/riskmon/services/tracker"
)

// altered is a store with one fault in it.
type altered struct {
	audit.Store
	seq    int64
	change func([]events.Row) []events.Row
}

func (a altered) Copies(ctx context.Context, run events.RunRef, lane events.Lane) ([][]events.Row, error) {
	copies, err := a.Store.Copies(ctx, run, lane)
	if run.Seq == a.seq && len(copies) > 0 {
		copies[0] = a.change(copies[0])
	}
	return copies, err
}

func TestAuditOfTheLiveTimeline(t *testing.T) {
	r, catalogue := livetest.New(t), realdata.Catalogue(t)
	r.Publish(livetest.History(t)...)
	stop := r.Go(func(ctx context.Context) error {
		return tracker.Run(ctx, tracker.Env{
			Log: r.Log, Timeline: r.Timeline, Catalogue: catalogue, Calibration: []byte(livetest.LightModels),
			Holder: "test", Metrics: ops.NewMetrics(),
		})
	})
	r.CaughtUp()
	r.Publish(livetest.VIX(t, livetest.Today+1, 0.9))
	signal := r.CaughtUp()
	_, err := r.Log.Append(t.Context(), events.MarketTopic, 0, kafkalog.Message{Value: []byte("not\nan event")})
	testenv.OK(t, err)
	r.CaughtUp()
	_ = stop()
	runs := r.Runs()

	t.Run("a run is found by id, by day and as the last", func(t *testing.T) {
		firstOfTomorrow := slices.IndexFunc(runs, func(r events.RunRecord) bool { return r.Run.Day > livetest.Today })
		for name, want := range map[string]events.RunRecord{
			"live.1": runs[0], livetest.Today.String(): runs[firstOfTomorrow-1], "last": runs[len(runs)-1],
		} {
			found, err := audit.Find(t.Context(), r.Kafka, "", name)
			if err != nil || !reflect.DeepEqual(found.Record, want) || (found.Before == nil) != (want.Run.Seq == 1) {
				t.Errorf("%s is %+v: %v", name, found, err)
			}
		}
		for name, want := range map[string]string{
			"live.999": "has no run", "2024-06-01": "has no run", "other.1": "one of live", "yesterday": "is not a run",
		} {
			if _, err := audit.Find(t.Context(), r.Kafka, "", name); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s gave %v", name, err)
			}
		}
	})

	t.Run("an explanation gives the stored index, and causes that add up", func(t *testing.T) {
		found, err := audit.Find(t.Context(), r.Kafka, "", signal.Run.ID)
		testenv.OK(t, err)
		x, err := found.Explain(t.Context(), catalogue)
		testenv.OK(t, err)
		at := slices.IndexFunc(x.Moves, func(m audit.Move) bool { return m.Path() == "fsi/observed/us/value" })
		move := x.Moves[at]
		unexplained := move.Value - *move.Was
		for _, cause := range move.Causes {
			unexplained -= cause.Value
		}
		if move.Value != livetest.Index(signal) || move.Value == *move.Was || math.Abs(unexplained) > 1e-12 {
			t.Errorf("the index is stored as %g and explained as %+v", livetest.Index(signal), move)
		}
	})

	t.Run("verification names each kind of difference", func(t *testing.T) {
		for want, change := range map[string]func([]events.Row) []events.Row{
			"":                  func(rows []events.Row) []events.Row { return rows },
			"is not stored":     func(rows []events.Row) []events.Row { return rows[1:] },
			"gives no such row": func(rows []events.Row) []events.Row { return append(rows, events.Row{}) },
			"but the log gives": func(rows []events.Row) []events.Row { rows[0].Value += 1e-6; return rows },
		} {
			var said []string
			verdict, err := audit.Verification{
				Log: r.Log, Catalogue: catalogue, Store: altered{r.Timeline.Archive(), 1, change}, Last: livetest.Today + 1,
				Progress: func(events.RunRef) {}, Differs: func(_ events.RunRef, what string) { said = append(said, what) },
			}.Run(t.Context())
			if err != nil || verdict.Runs == 0 || len(said) != min(len(want), 1) ||
				!strings.Contains(fmt.Sprint(said), want) {
				t.Errorf("want %q, got %q and %+v: %v", want, said, verdict, err)
			}
		}
	})

	t.Run("a refused message is printed on one line, and not sent again", func(t *testing.T) {
		letters, err := r.Log.DeadLetters(t.Context())
		testenv.OK(t, err)
		var printed strings.Builder
		testenv.OK(t, audit.PrintLetters(t.Context(), &printed, r.Log, letters))
		refused := 0
		sent, err := audit.Resend(t.Context(), r.Log, chain.Rules(catalogue), letters,
			func(events.DeadLetter, error) { refused++ })
		if printed.String() != "not an event\n" || sent != 0 || refused != 1 || err != nil {
			t.Errorf("printed %q, sent %d and refused %d: %v", &printed, sent, refused, err)
		}
	})
}
