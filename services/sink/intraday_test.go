package sink

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/testenv"
)

// liveRuns returns runs over two market days and three hours, in which a few
// rows change at a time and banks come and go.
func liveRuns(random *rand.Rand, start time.Time) (runs []*events.Result) {
	values, banks := make([]float64, 40), 40
	for seq := int64(1); seq <= 48; seq++ {
		values[random.IntN(4)] = float64(random.IntN(2))
		if seq%20 == 0 {
			banks--
		}
		result := &events.Result{Lane: events.ModelsLane, Run: events.RunRef{
			ID: events.RunID(events.Live, seq), Timeline: events.Live, Seq: seq,
			AsOf: start.Add(time.Duration(seq) * 3 * time.Minute), Day: events.DateOf(start) - 1 + events.Date(seq/30),
		}}
		for i, value := range values[:banks] {
			key := events.Key{Model: "mfraf", Scenario: "observed", Entity: fmt.Sprintf("bank_%02d", i), Metric: "cet1_mean"}
			result.Rows = append(result.Rows, events.Row{Key: key, Value: value})
		}
		result.Statuses = []events.Status{{Model: "mfraf", Code: events.Stale, Message: result.Run.ID}}
		runs = append(runs, result)
	}
	return runs
}

func TestLiveRunsAreStoredAsChanges(t *testing.T) {
	testenv.Long(t)
	ctx := t.Context()
	store, err := Open(ctx, Options{Address: testenv.StartClickHouse(t).Address, Database: "riskmon"})
	testenv.OK(t, err)
	defer store.Close()
	start, random := time.Date(2024, time.June, 4, 9, 0, 0, 0, time.UTC), rand.New(rand.NewPCG(1, 2))
	runs := liveRuns(random, start)
	count := func(query string) (n uint64) {
		testenv.OK(t, store.Conn.QueryRow(ctx, query).Scan(&n))
		return n
	}
	write := func(w *liveWriter, results ...*events.Result) {
		for some := range slices.Chunk(results, 7) {
			var entries []bus.Entry[events.Result]
			for _, result := range some {
				entries = append(entries, bus.Entry[events.Result]{Value: result})
			}
			_, err := w.write(ctx, entries)
			testenv.OK(t, err)
		}
	}
	byEntity := func(a, b events.Row) int { return strings.Compare(a.Entity, b.Entity) }
	// stored returns the numbers of the runs that read back, all of which must be right. So must the days.
	stored := func(t *testing.T) (seqs []int64) {
		for _, run := range runs {
			copies, err := store.Copies(ctx, run.Run, run.Lane)
			testenv.OK(t, err)
			for _, rows := range copies {
				seqs = append(seqs, run.Run.Seq)
				if slices.SortFunc(rows, byEntity); !slices.Equal(rows, run.Rows) {
					t.Fatalf("run %d reads back as %v, want %v", run.Run.Seq, rows, run.Rows)
				}
			}
		}
		for _, last := range []*events.Result{runs[28], runs[47]} {
			query := "SELECT " + rowColumns + " FROM daily WHERE day = ? AND model = 'mfraf' ORDER BY entity"
			if rows, err := store.rows(ctx, query, last.Run.Day.String()); err != nil || !slices.Equal(rows, last.Rows) {
				t.Errorf("the day of run %d is %v, want %v: %v", last.Run.Seq, rows, last.Rows, err)
			}
		}
		return seqs
	}

	t.Run("in order, few rows are stored and every run reads back", func(t *testing.T) {
		write(newLiveWriter(store), runs...)
		if seqs, rows := stored(t),
			count("SELECT count() FROM metrics WHERE model = 'mfraf'"); len(seqs) != len(runs) || rows > 5*40+48 {
			t.Errorf("%d runs read back from %d rows", len(seqs), rows)
		}
		query := "SELECT " + rowColumns +
			" FROM live_metrics_at(at = '2024-06-04 10:22:00') WHERE model = 'mfraf' ORDER BY entity"
		if rows, err := store.rows(ctx, query); err != nil || !slices.Equal(rows, runs[26].Rows) {
			t.Errorf("at 10:22 the figures were %v, want %v: %v", rows, runs[26].Rows, err)
		}
	})

	t.Run("a rebuild over them adds nothing", func(t *testing.T) {
		before := count("SELECT count() FROM metrics")
		write(newLiveWriter(store), runs...)
		if after := count("SELECT count() FROM metrics"); after != before || len(stored(t)) != len(runs) {
			t.Errorf("%d rows became %d", before, after)
		}
	})

	t.Run("thinning keeps whole runs, closes and the runs of alerts", func(t *testing.T) {
		alert := &events.Alert{Key: "k", Run: runs[9].Run}
		testenv.OK(t, store.WriteAlerts(ctx, []bus.Entry[events.Alert]{{Value: alert}}))
		testenv.OK(t, store.Thin(ctx, start.Add(14*time.Hour)))
		if seqs := stored(t); len(seqs) != len(runs) {
			t.Errorf("a day that had not ended was thinned to %v", seqs)
		}
		testenv.OK(t, store.Thin(ctx, start.Add(15*time.Hour)))
		want := []int64{1, 10, 20, 29, 30, 40, 48}
		if seqs := stored(t); !slices.Equal(seqs, want) || count("SELECT count() FROM statuses") != uint64(len(want)) {
			t.Errorf("kept %v, want %v, with %d statuses", seqs, want, count("SELECT count() FROM statuses"))
		}
	})

	t.Run("late, repeated and across restarts, every run reads back", func(t *testing.T) {
		_, err := store.Drop(ctx, events.Live)
		testenv.OK(t, err)
		shuffled := slices.Clone(runs)
		for range 10 {
			i := random.IntN(len(shuffled) - 4)
			late, repeat := shuffled[i], shuffled[random.IntN(i+1)]
			shuffled = slices.Insert(slices.Delete(shuffled, i, i+1), i+1+random.IntN(3), late, repeat)
		}
		shuffled = append(shuffled, runs[45], runs[2])
		write(newLiveWriter(store), shuffled[:25]...)
		write(newLiveWriter(store), shuffled[20:]...)
		if seqs := stored(t); len(seqs) != len(runs) || count("SELECT count() FROM statuses") != uint64(len(runs)) {
			t.Errorf("%v read back, with %d statuses", seqs, count("SELECT count() FROM statuses"))
		}
	})

	t.Run("a card shows at once, and does not outlast a later run", func(t *testing.T) {
		w, last := newLiveWriter(store), runs[47]
		write(w, last)
		card, next := *last, *last
		card.Rows = []events.Row{{Key: last.Rows[20].Key, Value: 7}}
		card.Run.AsOf, next.Run.AsOf = last.Run.AsOf.Add(time.Second), last.Run.AsOf.Add(2*time.Second)
		testenv.OK(t, w.cards.write(ctx, &card))
		const sevens = "SELECT count() FROM daily WHERE value = 7 AND model = 'mfraf'"
		shown := count(sevens)
		if write(w, &next); shown != 1 || count(sevens) != 0 {
			t.Errorf("the card showed %d rows, and %d after the next run", shown, count(sevens))
		}
	})

	t.Run("a card brings the newest regime, though no result has been stored", func(t *testing.T) {
		r := livetest.New(t)
		r.Go(func(ctx context.Context) error { return newLiveWriter(store).cards.follow(ctx, r.Timeline) })
		regime := events.Key{Model: "ramm", Scenario: "observed", Entity: "us", Metric: "high_regime"}
		index := events.Key{Model: "fsi", Scenario: "observed", Entity: "us", Metric: "value"}
		signal := &events.Result{Run: runs[47].Run, Lane: events.SignalLane}
		signal.Rows = []events.Row{{Key: index, Value: 0.5}, {Key: regime, Value: 1}}
		const query = "SELECT " + rowColumns + " FROM daily WHERE model IN ('fsi', 'ramm')"
		var rows []events.Row
		// Only those who listen get either message.
		testenv.Eventually(t, "the regime shows", func() bool {
			testenv.OK(t, r.Timeline.PublishResult(ctx, signal))
			testenv.OK(t, r.Timeline.PublishCard(runs[47]))
			rows, err = store.rows(ctx, query)
			testenv.OK(t, err)
			return len(rows) > 0
		})
		if !slices.Equal(rows, signal.Rows[1:]) {
			t.Errorf("the card brought %v", rows)
		}
	})
}
