package live

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var firstDay = events.NewDate(2017, time.June, 12)

// desk ingests into a log that a reader follows, as the tracker does.
type desk struct {
	*testing.T
	catalogue *schemas.Catalogue
	log       *kafkalog.Log
	reader    *fold.Reader
}

func newDesk(t *testing.T) desk {
	catalogue := realdata.Catalogue(t)
	log, err := brokers.Kafka(t).Create(t.Context(), events.Live)
	testenv.OK(t, err)
	ctx, stop := context.WithCancel(t.Context())
	t.Cleanup(stop)
	reader, err := fold.Open(ctx, log, nil, catalogue, nil)
	testenv.OK(t, err)
	return desk{t, catalogue, log, reader}
}

// navs returns a file of one fund's NAVs from firstDay on; zero is a gap.
func navs(fund string, values ...float64) (all []events.Event) {
	for i, value := range values {
		if value != 0 {
			all = append(all, events.FromHistory(schemas.Series{Fund: fund}, firstDay+events.Date(i), value))
		}
	}
	return all
}

func (d desk) prepare(all []events.Event) *Plan {
	plan, err := Prepare(d.Context(), d.log, d.catalogue, all, false)
	testenv.OK(d, err)
	return plan
}

func (d desk) ingest(all []events.Event) string {
	batch, err := d.prepare(all).Send(d.Context(), d.log, nil)
	testenv.OK(d, err)
	return batch
}

func (d desk) retract(scope events.Scope) {
	r, err := PrepareRetraction(d.Context(), d.log, d.catalogue, scope)
	testenv.OK(d, err)
	testenv.OK(d, r.Send(d.Context(), d.log))
}

func (d desk) state() *state.State {
	ends, err := d.log.Ends(d.Context(), events.InputTopics()...)
	testenv.OK(d, err)
	d.reader.State.Advance(time.Now().Add(time.Minute))
	testenv.OK(d, d.reader.ReadTo(d.Context(), ends))
	return d.reader.State
}

// story tells what was known of a fund's NAVs, and since which day.
func (d desk) story(fund string) string {
	var told []string
	last := map[events.Date]float64{}
	for _, series := range d.state().Snapshot().Series {
		for _, v := range series.Vintages {
			if series.Name == fund && last[v.Period] != v.Value {
				told, last[v.Period] = append(told, fmt.Sprintf("%s=%g on %s", v.Period, v.Value, v.KnownOn())), v.Value
			}
		}
	}
	return strings.Join(told, "\n")
}

// Each round sends the same files for two funds, but for one of them never sends the file that the other retracts.
func TestARetractedBatchLeavesNoTraceInLaterOnes(t *testing.T) {
	d, random := newDesk(t), rand.New(rand.NewPCG(1, 1))
	for round := range 12 {
		mended, clean := fmt.Sprint("mended", round), fmt.Sprint("clean", round)
		mistake, batch := round%3, ""
		var sent [][]float64
		for file := range 3 {
			values := make([]float64, 12)
			for i := range values {
				values[i] = []float64{0, 20, 20.1, 20.2}[random.IntN(4)]
			}
			sent = append(sent, values)
			if id := d.ingest(navs(mended, values...)); file == mistake {
				batch = id
			} else {
				d.ingest(navs(clean, values...))
			}
		}
		d.state()
		d.retract(events.Scope{Batch: batch})
		if got, want := d.story(mended), d.story(clean); got != want {
			t.Fatalf("file %d of %v retracted:\n%s\nnever sent:\n%s", mistake, sent, got, want)
		}
	}
}

func TestWhatWasRetractedCanBeSentAgain(t *testing.T) {
	d := newDesk(t)
	file := navs("core", 20, 20.1, 20.2)
	batch := d.ingest(file)
	want := d.story("core")
	polling := New(d.catalogue)
	for _, scope := range []events.Scope{
		{Batch: batch},
		{Types: []events.Type{events.FundNAV}, Subject: "core"},
		{Types: []events.Type{events.FundNAV}, From: &firstDay, To: new(firstDay + 2)},
	} {
		_, err := polling.Store(t.Context(), d.log)
		testenv.OK(t, err)
		d.retract(scope)
		if got := d.story("core"); got != "" {
			t.Errorf("%+v leaves %s", scope, got)
		}
		if _, err := PrepareRetraction(t.Context(), d.log, d.catalogue, scope); !errors.Is(err, ErrNothingToRetract) {
			t.Errorf("a second time: %v", err)
		}
		_, err = polling.Store(t.Context(), d.log)
		testenv.OK(t, err)
		if _, ok := polling.known.Newest(schemas.Series{Fund: "core"}, ""); ok {
			t.Error("a polling feed still holds the values")
		}
		if d.ingest(file); d.story("core") != want {
			t.Errorf("after %+v, sent again: %s", scope, d.story("core"))
		}
	}

	confirmation := state.Doubt{Series: "us.vix", From: firstDay, Value: 20}.Confirm(events.Real)
	confirmation.KnownAt = time.Now()
	revised := navs("core", 20, 20.1, 10.2)
	revised[2].Split, revised[2].Distribution = 2, 0.1
	d.ingest(append(revised, confirmation))
	ends, err := d.log.Ends(t.Context(), events.InputTopics()...)
	testenv.OK(t, err)
	conforms := testenv.Schema(t, "event.v1")
	testenv.OK(t, New(d.catalogue).scan(t.Context(), d.log, ends, func(m kafkalog.Message) bool {
		testenv.OK(t, conforms(m.Value))
		return false
	}, nil))
}

func TestACorrectionOutranksATickDatedAhead(t *testing.T) {
	d := newDesk(t)
	ahead := navs("core", 25)
	ahead[0].KnownAt = time.Now().Add(20 * time.Hour)
	testenv.OK(t, d.log.Publish(t.Context(), ahead))
	d.ingest(navs("core", 20))
	for _, asOf := range []time.Time{time.Now(), time.Now().Add(48 * time.Hour)} {
		s := d.state()
		if s.Advance(asOf); !slices.Equal(s.View(firstDay).NAVs("core").Values, []float64{20}) {
			t.Errorf("at %s the NAV is %v", asOf, s.View(firstDay).NAVs("core").Values)
		}
	}
}

func TestAPlanSaysWhatItsUserShouldKnow(t *testing.T) {
	d := newDesk(t)
	vix := func(source string, values ...float64) []events.Event {
		all := navs("", values...)
		for i := range all {
			all[i].Series, all[i].Source = "us.vix", source
		}
		return all
	}
	d.ingest(vix("fred:VIXCLS", 11, 12, 13, 12, 11))
	if plan := d.prepare(vix("fred:VIXCLS", 11, 12, 13, 12.5, 11.5)); plan.Rewrites != nil || len(plan.Events) != 2 {
		t.Errorf("a correction: %+v", plan)
	}
	if plan := d.prepare(vix("", 21, 22, 23, 22)); len(plan.Rewrites) != 1 || plan.Rewrites[0].Revised != 4 {
		t.Errorf("another series: %+v", plan)
	}
	plan := d.prepare(vix("yahoo:^VIX", 21, 22, 23, 22))
	if plan.Rewrites != nil || len(plan.Outranked) != 1 ||
		!strings.Contains(plan.Outranked[0], "4 values of us.vix are outranked") {
		t.Errorf("a fallback source: %+v", plan)
	}
	if plan := d.prepare(vix("", 0, 0, 0, 0, 0, 110)); len(plan.Doubts) != 1 || !plan.Doubts[0].Open {
		t.Errorf("a tenfold tick: %+v", plan)
	}
}
