package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestEveryMistakeCanBeTakenBack(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	history, today := risingStress(t)
	state := t.TempDir()
	m := &liveMonitor{process: riskmon(t, "serve", "--state", state, "--config", testenv.File(t, "a.yaml", lightModels))}
	m.attach(1)
	command := func(args ...string) *process { return riskmon(t, append(args, "--state", state)...) }
	command("ingest", history).succeed()
	clean := m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Day == today })

	// Another series under the index's name, with a day that has yet to come.
	other := "date,close\n"
	for n := -300; n <= 1; n++ {
		other += fmt.Sprintf("%s,%d\n", today.AddBusinessDays(n), 21000+50*(n%7))
	}
	wrong := testenv.File(t, "other.csv", other)
	command("ingest", wrong, "--series", "us.equity").refuse("give --yes")
	printed := strings.Fields(command("ingest", wrong, "--series", "us.equity", "--yes").succeed())
	batch := printed[len(printed)-1]

	books := testenv.File(t, "funds.csv", "id,style,assets,duration,sensitivity,cash,government\n"+
		"stray,active,4,6,1,0.05,0.95\n")
	var others string
	for _, members := range []string{
		`"type":"fund_nav","entity":"stray","value":10`,
		`"type":"firm_roster","data":{"index":"us.equity","currency":"USD","firms":["stray"]}`,
		`"type":"firm_price","entity":"stray","value":10`,
		`"type":"fdic_filings","entity":"x","data":{"fields":["ASSET"],"banks":[{"cert":1,"name":"A","values":[500000]}]}`,
	} {
		others += `{"v":1,"period":"2024-03-31","known_at":"2024-05-01T00:00:00Z",` + members + "}\n"
	}
	command("ingest", books, testenv.File(t, "others.jsonl", others)).succeed()
	mistaken := m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Day > today })

	command("retract", "last").succeed()
	command("retract", batch).succeed()
	mended := m.newest(events.ModelsLane, func(r *events.Result) bool {
		return r.Run.Seq > mistaken.Run.Seq && r.Run.Day == today
	})
	for _, pair := range [][2]*events.Result{{mended, clean}, {m.signalOf(mended), m.signalOf(clean)}} {
		got, want := pair[0], pair[1]
		midnights := events.DateOf(got.Run.AsOf) - events.DateOf(want.Run.AsOf)
		if !slices.Equal(got.Rows, aged(want.Rows, midnights)) || !slices.Equal(got.Statuses, want.Statuses) {
			t.Errorf("the %s lane has %d rows and %v, but had %d and %v",
				got.Lane, len(got.Rows), got.Statuses, len(want.Rows), want.Statuses)
		}
	}
	command("verify").succeed()
	m.terminate()

	const narrowed = "catalogue: [{id: us.vix, name: VIX, unit: index, frequency: daily, range: [5, 12], stale_days: 10}]"
	m.argv[len(m.argv)-1] = testenv.File(t, "b.yaml", lightModels+narrowed)
	restarted := time.Now()
	m.start()
	m.attach(2)
	dropped := m.await(`leaves stored values out.* series=us.vix values=(\d+) from=\d{4}-`, 1)[1]
	resumed := m.newest(events.SignalLane, func(r *events.Result) bool { return r.Run.AsOf.After(restarted) })
	if got := fmt.Sprint(resumed.Intake.DeadLetters); got != dropped || resumed.Run.Day != today {
		t.Errorf("%s values are left out, but %s are dead letters, on %s", dropped, got, resumed.Run.Day)
	}
}

// aged returns rows as they would be some days later: a series is overdue by the clock, not by the market day.
func aged(rows []events.Row, days events.Date) []events.Row {
	rows = slices.Clone(rows)
	for i, row := range rows {
		if row.Metric == "days_overdue" && row.Value > 0 {
			rows[i].Value += float64(days)
		}
	}
	return rows
}

func (m *liveMonitor) signalOf(models *events.Result) *events.Result {
	return m.newest(events.SignalLane, func(r *events.Result) bool { return r.Run.Seq == models.Run.Seq })
}
