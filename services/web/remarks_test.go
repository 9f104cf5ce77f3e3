package web

import (
	"regexp"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestAGapBreaksSinceUntilThePastIsFilledIn(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, signal(1, 0, 0.2), signal(2, 10, 0.2))
	s.get("/", "since at least 15 Mar 2021")

	for day := 1; day < 10; day++ {
		past := signal(0, day, map[bool]float64{true: 0.9, false: 0.2}[day == 4])
		past.Run.Afterwards = true
		testenv.OK(t, s.live.PublishPast(t.Context(), past))
	}
	s.await("/", "since 8 Mar 2021")
	s.get("/", "since at least 1 Mar 2021", "Computed afterwards")
	s.get("/?to=2021-03-05", "<strong>Computed afterwards.</strong>", "High stress")
	s.get("/api/v1/brief?to=2021-03-05", "> Computed afterwards")
	metrics := s.get("/api/v1/metrics?model=fsi&entity=ca&metric=value")
	if marked := strings.Count(metrics, `"afterwards":true`); marked != 9 {
		t.Errorf("%d values are marked, want 9", marked)
	}
}

func TestACrashIsNotCalledNormal(t *testing.T) {
	s := newSite(t)
	for day, change := range []float64{0, 2, 0} {
		run := signal(int64(day+1), day, 0.2)
		run.Rows = append(run.Rows,
			row("fsi/observed/us/severity", 0.9), row("fsi/observed/us/severity_change", change),
			row("fsi/observed/us/jump_threshold", 0.4), row("fsi/observed/us/severity_from_ted_spread", 0.9),
			row("fsi/observed/us/reading_ted_spread", 0.043), row("fsi/observed/us/rank_ted_spread", 1))
		s.publish(s.live, run)
	}
	s.get("/", "Financial stress is elevated in the United States and normal in Canada",
		"after a jump on 2 Mar 2021", "TED spread</abbr> 4.30 points, the highest on record")
	s.get("/brief", "Elevated, after a jump on 2 Mar 2021", "format=html")
}

func TestDashesFlatLinesAndLargeSeriesAreExplained(t *testing.T) {
	s := newSite(t)
	for day := range 3 {
		rise := float64(day + 1)
		s.publish(s.live, result(int64(day+1), monday+events.Date(day), events.ModelsLane,
			row("mfraf/observed/bank_a/cet1_start", 0.1), row("mfraf/observed/system/freeze_probability", 0),
			row("mfraf/observed/bank_a/cet1_low", rise), row("mfraf/observed/bank_b/cet1_low", rise/100),
			row("mfraf/observed/bank_c/cet1_low", rise)))
	}
	s.get("/boards/banks", "No value on this day, so not shown: ", "A dash is", "Flat throughout: Freeze at 0.0%.",
		"Bank A is hidden under Bank C", "The smaller series have an axis of their own")
}

func TestEveryAcronymOnABoardHasAMeaning(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, madeUp(1, monday, everyKey("bank_a")))
	notProse := regexp.MustCompile(`(?s)<(script|svg|code|abbr|title)\b.*?</(script|svg|code|abbr|title)>|<[^>]*>`)
	acronym := regexp.MustCompile(`\b[A-Z][a-z]?[A-Z]\w*`)
	for _, board := range dashboards.Boards() {
		prose := notProse.ReplaceAllString(s.get("/boards/"+board.ID), " ")
		for _, found := range acronym.FindAllString(prose, -1) {
			if found != "US" {
				t.Errorf("%s on the %s board is not in the glossary's terms.tsv", found, board.ID)
			}
		}
	}
}

func TestWhatADaysLastRunLacksLeavesThePage(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, signal(1, 0, 0.2),
		result(1, monday, events.ModelsLane, row("mfraf/observed/bank_z/cet1_start", 0.1)))
	s.get("/boards/banks", "Bank Z")
	s.publish(s.live, result(2, monday, events.SignalLane), result(2, monday, events.ModelsLane))
	s.get("/", "The stress regime is not known")
	if strings.Contains(s.get("/boards/banks"), "Bank Z") {
		t.Error("a bank that has left the book is still shown")
	}
}

func TestThePageOpensOnTheNewestRunWhenTheDayGoesBack(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, signal(1, 0, 0.2), signal(2, 3, 0.9), signal(3, 0, 0.3))
	s.get("/", "As of 1 Mar 2021", "Index <b>0.300</b>")
	s.get("/runs/live.2", "describes 4 Mar 2021")
}
