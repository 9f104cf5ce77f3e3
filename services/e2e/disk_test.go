package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/testenv"
)

// A limit on the size of a file stands in for a full disk: the system refuses the write in the same way.
func TestAFullDiskEndsTheProcessWithItsCauseAndARestartRecovers(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	var lines []byte
	for _, e := range livetest.History(t) {
		line, err := e.Encode()
		testenv.OK(t, err)
		lines = append(append(lines, line...), '\n')
	}
	history := testenv.File(t, "history.jsonl", string(lines))
	config := testenv.File(t, "riskmon.yaml", "calibration: "+livetest.LightModels)
	// The books are the largest write to Kafka, and the first job's inputs the largest to NATS.
	for broker, kibibytes := range map[string]int{"Kafka": 64, "NATS": 1024} {
		t.Run(broker, func(t *testing.T) {
			state := t.TempDir()
			riskmon(t, "ingest", history, "--state", state).succeed()
			serve := []string{"serve", "--state", state, "--config", config}
			limited := []string{"bash", "-c", fmt.Sprintf(`ulimit -f %d && exec "$0" "$@"`, kibibytes), testenv.Binary(t)}
			launch(t, nil, append(limited, serve...)...).refuse("the embedded " +
				broker + " cannot write to the disk of " + state)

			restarted := time.Now()
			m := &liveMonitor{process: riskmon(t, serve...)}
			m.attach(1)
			m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.AsOf.After(restarted) && len(r.Rows) > 0 })
			riskmon(t, "verify", "--state", state).succeed()
			m.terminate()
		})
	}
}
