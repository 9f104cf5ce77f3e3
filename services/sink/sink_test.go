package sink

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
)

func TestSink(t *testing.T) {
	ctx, options := t.Context(), Options{Address: testenv.StartClickHouse(t).Address, Database: "riskmon"}
	store, err := Open(ctx, options)
	testenv.OK(t, err)
	defer store.Close()
	timeline, err := brokers.NATS(t).Create(ctx, events.Live)
	testenv.OK(t, err)
	count := func(query string) (n uint64) {
		testenv.OK(t, store.Conn.QueryRow(ctx, query).Scan(&n))
		return n
	}

	// Two runs a millisecond apart, the later one first and both twice, for a bank with an awkward name.
	result := func(seq int64) *events.Result {
		return &events.Result{
			Run: events.RunRef{
				ID:       events.RunID(events.Live, seq),
				Timeline: events.Live,
				Seq:      seq,
				Day:      19000,
				AsOf:     time.UnixMilli(1_700_000_000_000 + seq),
			},
			Lane: events.ModelsLane,
			Rows: []events.Row{{Key: events.Key{Model: "mfraf", Entity: `O'Bank"); --`, Metric: "cet1_mean"},
				Value: float64(seq), Provenance: events.Illustrative}},
		}
	}
	for _, seq := range []int64{2, 1, 2, 1} {
		testenv.OK(t, timeline.PublishResult(ctx, result(seq)))
	}

	t.Run("repeats collapse and the day shows the newest run", func(t *testing.T) {
		testenv.OK(t, store.Drain(ctx, timeline, ops.NewMetrics()))
		if all, newest := count("SELECT count() FROM metrics WHERE model = 'mfraf'"),
			count("SELECT toUInt64(sum(value)) FROM daily WHERE model = 'mfraf'"); all != 2 || newest != 2 {
			t.Errorf("%d rows, and the day's value is %d", all, newest)
		}
		copies, err := store.Copies(ctx, result(1).Run, events.ModelsLane)
		if err != nil || len(copies) != 1 || !slices.Equal(copies[0], result(1).Rows) {
			t.Errorf("read back %v: %v", copies, err)
		}
	})

	t.Run("an emptied database fills itself", func(t *testing.T) {
		if found, err := store.Drop(ctx, events.Live); err != nil || !found || count("SELECT count() FROM daily") != 0 {
			t.Fatalf("drop found %t: %v", found, err)
		}
		testenv.OK(t, store.Drain(ctx, timeline, ops.NewMetrics()))
		if n := count("SELECT count() FROM runs"); n != 2 {
			t.Errorf("%d runs", n)
		}
	})

	t.Run("replicated statements parse, and need a replicated database", func(t *testing.T) {
		all, err := migrations(true)
		testenv.OK(t, err)
		for _, statement := range all[0].statements {
			if strings.Contains(statement, "CREATE TABLE") &&
				!strings.Contains(statement, "ENGINE = ReplicatedReplacingMergeTree") {
				t.Errorf("not replicated: %s", statement)
			}
			testenv.OK(t, store.Conn.Exec(ctx, "EXPLAIN AST "+statement))
		}
		if _, err := Open(ctx,
			Options{Address: options.Address, Database: "riskmon", Replicated: true}); !retry.IsPermanent(err) {
			t.Errorf("got %v", err)
		}
	})

	t.Run("a wrong password is refused, is not repeated, and leaves the server up", func(t *testing.T) {
		_, err := Open(ctx, Options{Address: "clickhouse://nobody:hunter2@" + options.Address, Database: "riskmon"})
		if err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v", err)
		}
		testenv.OK(t, Ping(ctx, options))
	})

	t.Run("a database from a later release is refused", func(t *testing.T) {
		testenv.OK(t, store.Conn.Exec(ctx, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)"))
		if _, err := Open(ctx, options); !retry.IsPermanent(err) || !strings.Contains(err.Error(), "upgrade riskmon") {
			t.Errorf("got %v", err)
		}
	})
}
