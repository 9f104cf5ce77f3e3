package e2e

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/testenv"
)

// The sample is a state folder of the first release, with model version 1, that was stopped in mid-work. Run live.1
// has both lanes, and the job of live.2 waits. The replay "unfinished" has six runs, whose jobs all wait.
func TestTheUpgradeStepsOnAFolderWithJobsOfAnEarlierModelVersion(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	dir := t.TempDir()
	tar(t, "-xzf", "testdata/unfinished-v1.tar.gz", "-C", dir)
	config := testenv.File(t, "riskmon.yaml", keepForEver)
	command := func(args ...string) *process { return riskmon(t, append(args, "--state", dir, "--config", config)...) }

	m := serveOn(t, dir, "--only", "brokers")
	released := livetest.All(t, m.timeline.Results())
	if queue, err := m.timeline.Queue(t.Context()); err != nil || queue.Jobs != 1 || len(released) < 3 {
		t.Fatalf("the sample has %d jobs and %d results: %v", queue.Jobs, len(released), err)
	}
	m.terminate()

	m = serveOn(t, dir)
	m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Seq > 2 && len(r.Rows) > 0 })
	m.await(`dropped a job that an earlier release left" run=live.2`, 1)
	testenv.Eventually(t, "it is ready", func() bool { return !strings.Contains(m.get("/readyz"), "down") })
	results := livetest.All(t, m.timeline.Results())
	if !reflect.DeepEqual(results[:len(released)], released) {
		t.Error("the released results have changed")
	}
	for _, result := range results[len(released):] {
		if result.Run.Seq <= 2 {
			t.Errorf("%s has a new result in the %s lane: %v", result.Run.ID, result.Lane, result.Statuses)
		}
	}
	if page := m.get("/runs/live.1"); !strings.Contains(page, "Run live.1") {
		t.Errorf("the page of a released run is %.300s", page)
	}
	if text := command("explain", "live.1").succeed(); !strings.Contains(text, "another model version") {
		t.Errorf("a released run is explained without a caveat:\n%.600s", text)
	}
	command("verify").refuse("The other runs have 0 differences")
	m.terminate()

	command("serve", "--timeline", "unfinished").refuse("riskmon drop unfinished")
	command("drop", "unfinished").succeed()
}
