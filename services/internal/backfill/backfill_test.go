package backfill

import (
	"slices"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
)

func TestPastDaysAreWhatAReplayGivesAndRunsStand(t *testing.T) {
	testenv.Long(t)
	ctx := t.Context()
	catalogue, err := schemas.NewCatalogue()
	testenv.OK(t, err)
	today := events.NewDate(2013, 3, 15)
	calibration := []byte(`{"fsi":{"start_year":2012}}`)
	feed := slices.DeleteFunc(bundled.Simulated(catalogue, 1, today-30, today), func(e events.Event) bool {
		return e.Period < events.NewDate(2011, 6, 1) || len(e.Data) > 0
	})
	all, err := bundled.Beside(feed, calibration)
	testenv.OK(t, err)
	log, err := brokers.Kafka(t).Create(ctx, events.Live)
	testenv.OK(t, err)
	timeline, err := brokers.NATS(t).Create(ctx, events.Live)
	testenv.OK(t, err)
	testenv.OK(t, log.Publish(ctx, all))
	ends, err := log.Ends(ctx, events.InputTopics()...)
	testenv.OK(t, err)

	f := &filler{Env: Env{Log: log, Timeline: timeline, Catalogue: catalogue}, options: Options{ModelDays: 3}}
	var runs int64
	var read bus.Position
	// fillAfter records a run, and returns what is then filled in.
	fillAfter := func(day events.Date, catchUp bool) (results []*events.Result) {
		runs++
		run := events.RunRef{
			ID:      events.RunID(events.Live, runs),
			Seq:     runs,
			Day:     day,
			AsOf:    (today + 9).End(),
			CatchUp: catchUp,
		}
		record := &events.RunRecord{V: events.Version, Run: run, Offsets: ends, Model: chain.Version, At: runs - 1}
		testenv.OK(t, log.AppendRun(ctx, record))
		if err := f.look(ctx); (err != nil) != catchUp {
			t.Fatalf("looking at run %d gave %v", runs, err)
		}
		testenv.OK(t, f.fill(ctx))
		testenv.OK(t, timeline.Past().Drain(ctx, read, func(batch []bus.Entry[events.Result]) error {
			for _, entry := range batch {
				results, read = append(results, entry.Value), entry.Position
			}
			return nil
		}))
		return results
	}

	interrupted := today.AddBusinessDays(-2)
	first := fillAfter(interrupted, true)
	gap := fillAfter(today, false)
	if len(gap) != 2 || gap[0].Run.Day != today-1 || gap[1].Run.Day != today-1 {
		t.Fatalf("the gap of one day got %d results", len(gap))
	}
	models := slices.DeleteFunc(slices.Clone(first), func(r *events.Result) bool { return r.Lane != events.ModelsLane })
	if len(models) != 3 || len(first) < 50 || len(first) > 70 {
		t.Errorf("%d results, %d of the models; want the days since the index warmed up, and 3", len(first), len(models))
	}
	for _, result := range first {
		if !result.Run.Afterwards || result.Run.Day >= interrupted {
			t.Fatalf("got %+v", result.Run)
		}
	}

	replay, err := backtest.New(catalogue, feed, calibration)
	testenv.OK(t, err)
	want := replay.Run(today - 1)
	if got := slices.Concat(gap[0].Rows, gap[1].Rows); !slices.Equal(got, want.Rows) || !hasIndex(gap[0]) {
		t.Errorf("the day has %d rows, which are not the %d of a replay", len(got), len(want.Rows))
	}
	opened, err := events.WithData(events.BatchOpened, "", today, today.End(), events.Manifest{})
	testenv.OK(t, err)
	testenv.OK(t, log.Publish(ctx, []events.Event{opened}))
	ends, err = log.Ends(ctx, events.InputTopics()...)
	testenv.OK(t, err)
	if again := fillAfter(today, false); len(again) != 0 {
		t.Errorf("a small ingest had %d results computed again", len(again))
	}
	f.options.ModelDays = 0
	reloaded := fillAfter(today, true)
	if last := reloaded[len(reloaded)-1].Run; last.Day != today-1 || !last.AsOf.After(gap[0].Run.AsOf) {
		t.Errorf("after another load the past ends with %+v", last)
	}
}
