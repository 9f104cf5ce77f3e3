package live

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestIngestPublishesWhatTheLogLacks(t *testing.T) {
	ctx, catalogue := t.Context(), realdata.Catalogue(t)
	log, err := brokers.Kafka(t).Create(ctx, events.Live)
	testenv.OK(t, err)
	ingest := func(text string) (int, error) {
		path := filepath.Join(t.TempDir(), "file.csv")
		testenv.OK(t, os.WriteFile(path, []byte(text), 0o644))
		all, _, err := files.Read([]string{path}, catalogue, files.Options{Live: true})
		testenv.OK(t, err)
		return Ingest(ctx, log, catalogue, all, false)
	}
	const rates, fund = "date,DTB3\n2008-12-12,0.1\n2008-12-13,",
		"as_of,id,style,assets,duration,sensitivity,cash\n2008-06-30,f,index,"
	for i, step := range []struct {
		text string
		sent int
	}{
		{rates + "0.11", 2},
		{rates + "0.11", 0},
		{rates + "0.09", 1},
		{fund + "3,6,1,1", 2},
		{fund + "3,6,1,1", 0},
		{fund + "2,6,1,1", 2},
	} {
		if sent, err := ingest(step.text); err != nil || sent != step.sent {
			t.Fatalf("step %d: sent %d, %v; want %d", i, sent, err, step.sent)
		}
	}
	if _, err := ingest("date,DTB3,VIXCLS\n2008-12-14,10,14.5\n"); err == nil ||
		!strings.Contains(err.Error(), "about 100 times") {
		t.Errorf("basis points: got %v", err)
	}

	// The corrections are downward, so the fold would not prefer them on a tie.
	fold := state.New(catalogue)
	fold.Advance(events.NewDate(2199, 1, 1).Time())
	ends, err := log.Ends(ctx, events.InputTopics()...)
	testenv.OK(t, err)
	for topic, partitions := range ends {
		for partition, end := range partitions {
			for message, err := range log.Scan(ctx, topic, partition, 0, end) {
				testenv.OK(t, err)
				e, err := events.Decode(message.Value)
				testenv.OK(t, err)
				fold.Add(&e)
			}
		}
	}
	view := fold.View(events.NewDate(2008, 12, 14))
	if ends.Total() != 7 || view.Series("us.bill_3m").Last() != 0.09 || view.Funds()[0].Assets != 2 {
		t.Errorf("%d events; the bill is at %v and the fund has %v", ends.Total(),
			view.Series("us.bill_3m").Last(), view.Funds()[0].Assets)
	}
}
