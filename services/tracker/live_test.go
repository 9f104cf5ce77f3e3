package tracker

import (
	"testing"
	"time"
)

func TestPacerSignalsEveryTickAndCoalescesJobs(t *testing.T) {
	var p pacer
	start, jobs := time.Unix(1000, 0), 0
	now := start
	for range 1000 {
		now = now.Add(time.Millisecond)
		if p.saw(now, 0); p.due().After(now) {
			t.Fatal("a tick had to wait")
		}
		if p.cut(now) {
			jobs++
		}
	}
	if jobs != int(time.Second/modelsInterval) {
		t.Errorf("%d jobs in a second", jobs)
	}
	if trailing := p.due(); trailing.Sub(now) > modelsInterval || !p.cut(trailing) {
		t.Error("the last ticks got no job")
	}
	if quiet := p.due().Sub(p.lastJob); quiet != heartbeat {
		t.Errorf("with nothing new, the next run is in %s", quiet)
	}
}

func TestPacerWaitsOutALoadOfHistoryButNotAFewLateFacts(t *testing.T) {
	var p pacer
	now := time.Unix(1000, 0)
	if p.saw(now, 3); p.due().After(now) || p.loading() {
		t.Error("three late facts held up a run")
	}
	if p.saw(now, bulkHistory); !p.due().Equal(now.Add(settle)) || !p.loading() {
		t.Error("a run was due in the middle of a load")
	}
}
