package alerter

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

var fedSeries = []string{"us.oil", "us.spread.baa", "us.vix", "us.yield_10y", "ca.repo"}

// feeds publishes a run, some hours from now, in which the given series are stale.
// FRED, which serves the US ones, has been silent since the given day, if that is not zero.
func (r *rig) feeds(hours int, silentSince float64, stale ...string) {
	r.seq++
	result := r.result(events.ModelsLane, r.seq, 0)
	result.Run.AsOf = time.Now().Add(time.Duration(hours) * time.Hour)
	add := func(series, metric string, value float64) {
		key := events.Key{Model: "feed", Scenario: "observed", Entity: series, Metric: metric}
		result.Rows = append(result.Rows, events.Row{Key: key, Value: value})
	}
	for _, series := range fedSeries {
		if !strings.Contains(fmt.Sprint(stale), series) {
			add(series, "days_overdue", 0)
			continue
		}
		add(series, "days_overdue", 1)
		if silentSince != 0 && strings.HasPrefix(series, "us.") {
			add(series, "silent_since_fred", silentSince)
		}
	}
	r.publish(result)
}

func (in *inbox) entities() (lines []string) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	for _, notice := range in.accepted {
		lines = append(lines, fmt.Sprint(notice.Entity, " ", notice.State))
	}
	return lines
}

func TestOneDeadPublisherIsOneNotice(t *testing.T) {
	r := newRig(t, events.Live)
	in := r.inbox("desk")
	stop := r.start(in.receiver)
	r.feeds(0, 20210104, "us.spread.baa", "us.vix", "us.yield_10y")
	r.await(in.entities, "us.spread.baa+2 firing")
	stop()
	first := in.accepted[0]
	if !strings.Contains(first.Summary, "Nothing from FRED since 4 Jan 2021") || len(first.Drivers) != 3 {
		t.Errorf("got %+v", first)
	}

	// A series with a longer limit joins in silence, but another publisher's is news.
	r.start(in.receiver)
	r.feeds(1, 20210104, fedSeries[:4]...)
	r.feeds(2, 20210104, fedSeries...)
	// The publisher's series come back over several runs.
	r.feeds(3, 0, "us.oil", "us.vix", "ca.repo")
	r.feeds(3, 0, "ca.repo")
	r.await(in.entities, "us.spread.baa+2 firing", "ca.repo firing", "us.spread.baa+2 resolved")
	if recorded := len(r.alerts()); recorded != 9 {
		t.Errorf("%d alerts are recorded, want one for each change of each series", recorded)
	}
}

func TestAStragglerGetsANoticeOfItsOwn(t *testing.T) {
	r := newRig(t, events.Live)
	in := r.inbox("desk")
	r.start(in.receiver)
	r.feeds(0, 20210104, "us.oil", "us.vix")
	r.feeds(1, 0, "us.oil")
	r.feeds(3, 0, "us.oil")
	r.feeds(4, 0)
	r.await(in.entities, "us.oil+1 firing", "us.oil+1 resolved", "us.oil firing", "us.oil resolved")
}

func TestThePastGivesRulesAThresholdAndPagesNobody(t *testing.T) {
	r := newRig(t, events.Live)
	in := r.inbox("desk")
	r.start(in.receiver)
	premium := func(seq int64, value float64) *events.Result {
		result := r.result(events.ModelsLane, seq, 0)
		key := events.Key{Model: "ceto", Scenario: "observed", Entity: events.System, Metric: "premium_bps"}
		result.Rows = []events.Row{{Key: key, Value: value}}
		return result
	}
	// The past is at 50 bp, and ends in a crisis. Without it the threshold would be 20.
	for day := range int64(70) {
		result := premium(day-100, 50)
		if day > 65 {
			result = premium(day-100, 500)
		}
		result.Run.Seq, result.Run.Afterwards = 0, true
		testenv.OK(t, r.timeline.PublishPast(t.Context(), result))
	}
	testenv.Eventually(t, "the past is recalled", func() bool {
		// Any change of state makes the alerter save.
		r.tick(stale, []float64{high, low}[r.seq%2])
		saved, _, err := load[memory](t.Context(), r.timeline, role)
		return err == nil && saved.Recalled.Seq == 70
	})
	for day, value := range []float64{40, 40, 40, 40, 90, 90, 90} {
		result := premium(int64(1001+day), value)
		result.Run.AsOf = time.Now()
		r.publish(result)
	}
	testenv.Eventually(t, "the premium pages", func() bool {
		return strings.Contains(fmt.Sprint(in.lines()), "fund_premium_high")
	})
	if got := fmt.Sprint(in.lines()); got != "[fund_premium_high firing 1007]" {
		t.Errorf("got %s", got)
	}
}
