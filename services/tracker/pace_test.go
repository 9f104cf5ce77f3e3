package tracker

import (
	"testing"
	"time"
)

// feed runs a pacer as the tracker does, over ticks that come at a steady gap. It counts the runs and jobs.
func feed(p *pacer, now *time.Time, gap, length time.Duration) (runs, jobs int) {
	cut := func() {
		runs++
		if p.cut(*now, false) {
			jobs++
		}
	}
	for end := now.Add(length); now.Before(end); {
		next := now.Add(gap)
		for p.due().Before(next) {
			*now = later(*now, p.due())
			cut()
		}
		*now = next
		p.saw(next, 1, 0)
	}
	return runs, jobs
}

func newPacer() (*pacer, *time.Time) {
	p, now := &pacer{Pace: DefaultPace()}, time.Unix(1e9, 0)
	p.cut(now, true)
	return p, &now
}

func TestABusyFeedIsRecordedAtThePace(t *testing.T) {
	p, now := newPacer()
	feed(p, now, 20*time.Millisecond, time.Minute)
	runs, jobs := feed(p, now, 20*time.Millisecond, time.Hour)
	if runs < 719 || runs > 720+120 || jobs < 119 || jobs > 121 {
		t.Errorf("an hour at 50 ticks a second had %d runs and %d jobs", runs, jobs)
	}
	if p.sawAlert(); p.due().After(*now) || p.jobDue().Sub(*now) > shortestJobGap {
		t.Error("a change of alert state had to wait")
	}
	p.cut(*now, false)
	p.saw(*now, 1, 0)
	if wait := p.jobDue().Sub(*now); wait > longestBusy {
		t.Errorf("when the feed stops, its last tick waits %s for a job", wait)
	}
}

func TestABacklogIsRecordedAtThePaceHoweverSlowlyItIsFolded(t *testing.T) {
	p, now := newPacer()
	p.backlog = true
	if runs, jobs := feed(p, now, 2*quietEventGap, time.Minute); runs > 12 || jobs > 2 {
		t.Errorf("a minute behind the feed had %d runs and %d jobs", runs, jobs)
	}
	if p.backlog = false; p.due().After(*now) {
		t.Error("the backlog's last tick had to wait")
	}
}

func TestAQuietFeedIsRecordedAtOnceWithinAnAllowance(t *testing.T) {
	p, now := newPacer()
	for range 100 {
		*now = now.Add(time.Second)
		if p.saw(*now, 1, 0); p.due().After(*now) || !p.cut(*now, false) {
			t.Fatal("a lone tick had to wait")
		}
	}
	feed(p, now, time.Second, time.Hour)
	if _, jobs := feed(p, now, time.Second, time.Hour); jobs > 120+60 {
		t.Errorf("an hour at one tick a second had %d jobs", jobs)
	}
	p.cut(*now, true)
	if runs, jobs := feed(p, now, time.Hour+time.Second, time.Hour); runs != 60 || jobs != 6 {
		t.Errorf("an hour without a tick had %d runs and %d jobs", runs, jobs)
	}
}

func TestPacerWaitsOutALoadOfHistoryButNotLateFacts(t *testing.T) {
	p, now := newPacer()
	for range 1000 {
		*now = now.Add(time.Millisecond)
		if p.saw(*now, 3, 3); p.loading() {
			t.Fatal("a stream of late facts was taken for a load")
		}
		p.checked()
	}
	if p.saw(*now, bulkHistory, bulkHistory); !p.due().Equal(now.Add(settle)) || !p.cut(*now, false) {
		t.Error("a run was due in the middle of a load, or got no job after it")
	}
}
