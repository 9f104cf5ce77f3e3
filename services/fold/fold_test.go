package fold

import (
	"slices"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func open(t *testing.T, r *livetest.Rig, timeline *bus.Timeline, record *events.RunRecord) *Reader {
	reader, err := Open(t.Context(), r.Log, timeline, realdata.Catalogue(t), record)
	testenv.OK(t, err)
	return reader
}

// cut folds the whole log and records a run over it, as a tracker would.
func cut(t *testing.T, r *livetest.Rig, reader *Reader) *Checkpoint {
	ends, err := r.Log.Ends(t.Context(), events.InputTopics()...)
	testenv.OK(t, err)
	reader.State.Advance(time.Now().UTC())
	testenv.OK(t, reader.ReadTo(t.Context(), ends))
	at := int64(len(r.Runs()))
	record := events.RunRecord{
		V: events.Version, Run: events.RunRef{Seq: at + 1, AsOf: reader.State.AsOf(), Day: livetest.Today}, At: at,
		Offsets: reader.Offsets(), Seals: reader.Seals(), Model: chain.Version,
		Catalogue: CatalogueHash(realdata.Catalogue(t)),
	}
	testenv.OK(t, r.Log.AppendRun(t.Context(), &record))
	return &Checkpoint{Record: record, State: reader.State.Snapshot()}
}

func lastVIX(reader *Reader) float64 {
	return reader.State.View(livetest.Today).Series("us.vix").Last()
}

func TestABadMessageIsRefusedAndTheRestFolded(t *testing.T) {
	r := livetest.New(t)
	_, err := r.Log.Append(t.Context(), events.MarketTopic, 0, kafkalog.Message{Value: []byte("not \xff an event")})
	testenv.OK(t, err)
	tick := livetest.VIX(t, livetest.Today, 1)
	r.Publish(tick)
	reader := open(t, r, nil, nil)
	cut(t, r, reader)
	refused := reader.Tally.Refused
	if len(refused) != 1 || refused[0].Place() != "market/0/0" || refused[0].Excerpt != "not \uFFFD an event" {
		t.Errorf("refused %+v", refused)
	}
	if lastVIX(reader) != tick.Value || reader.Lag() != 0 {
		t.Errorf("VIX is %g, want %g, with a lag of %d", lastVIX(reader), tick.Value, reader.Lag())
	}
}

func TestEachRunOpensFromACheckpointAsFromTheStart(t *testing.T) {
	r := livetest.New(t)
	r.Publish(livetest.History(t)...)
	reader := open(t, r, nil, nil)
	var runs []*Checkpoint
	for i := range 6 {
		r.Publish(livetest.VIX(t, livetest.Today, 1+float64(i)/100))
		runs = append(runs, cut(t, r, reader))
		if i%2 == 0 {
			testenv.OK(t, runs[i].Save(t.Context(), r.Timeline))
		}
	}
	want := make([]*Reader, len(runs))
	for i, run := range runs {
		want[i] = open(t, r, nil, &run.Record)
	}
	// With the start gone, only a checkpoint can lead to a run.
	testenv.OK(t, r.Cluster.DeleteRecords("riskmon.live.market", 0, 100))
	for i, run := range runs {
		got := open(t, r, r.Timeline, &run.Record)
		if lastVIX(got) != lastVIX(want[i]) || !slices.Equal(got.Seals(), run.Record.Seals) {
			t.Errorf("run %d has VIX at %g, want %g, and seals %v", i+1, lastVIX(got), lastVIX(want[i]), got.Seals())
		}
	}
}

func TestADamagedCheckpointOnlyCostsTime(t *testing.T) {
	r := livetest.New(t)
	tick := livetest.VIX(t, livetest.Today, 1)
	r.Publish(tick)
	run := cut(t, r, open(t, r, nil, nil))
	stored, err := run.Encode()
	testenv.OK(t, err)
	stored[len(stored)-1] ^= 1
	testenv.OK(t, r.Timeline.PutObject(t.Context(), CheckpointObject, stored))
	if got := lastVIX(open(t, r, r.Timeline, &run.Record)); got != tick.Value {
		t.Errorf("VIX is %g, want %g", got, tick.Value)
	}
}

func TestOtherEventsAtARunsOffsetsAreNotTakenForItsOwn(t *testing.T) {
	r := livetest.New(t)
	r.Publish(livetest.VIX(t, livetest.Today, 1), livetest.VIX(t, livetest.Today, 1.01))
	run := cut(t, r, open(t, r, nil, nil))
	r.LoseTail(events.MarketTopic, 1)
	r.Publish(livetest.VIX(t, livetest.Today, 1.02))
	if _, err := Open(t.Context(), r.Log, nil, realdata.Catalogue(t), &run.Record); !kafkalog.IsLostTail(err) {
		t.Errorf("got %v", err)
	}
}

func TestMilestonesThinOutButTheNewestTwoStay(t *testing.T) {
	kept := []milestone{{rules: "old", seq: 1, events: 10}}
	for seq := int64(2); seq <= 101; seq++ {
		kept = append(kept, milestone{"new", seq, seq * 50_000})
		gone := spare(kept, "new")
		kept = slices.DeleteFunc(kept, func(m milestone) bool { return slices.Contains(gone, m) })
	}
	var seqs []int64
	for _, m := range kept {
		seqs = append(seqs, m.seq)
	}
	if want := []int64{2, 42, 82, 100, 101}; !slices.Equal(seqs, want) {
		t.Errorf("kept %v, want %v", seqs, want)
	}
}
