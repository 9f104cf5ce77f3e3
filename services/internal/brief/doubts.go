package brief

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/situation"
	"github.com/riskmon/riskmon/services/internal/words"
)

// These bounds keep a crisis on one page.
const (
	alertsListed = 8
	doubtsListed = 5
	seriesNamed  = 4
)

func (w *writer) alerts() Section {
	section := Section{Title: "Open alerts"}
	firing := situation.Firing(w.c, w.day)
	for len(firing) > 0 {
		alert := firing[0]
		var entities []string
		firing = slices.DeleteFunc(firing, func(other events.Alert) bool {
			same := other.Rule == alert.Rule
			if same && other.Entity != events.System {
				entities = append(entities, words.EntityOf(&other)+" since "+words.Date(other.Run.Day))
			}
			return same
		})
		detail := ", since " + words.Date(alert.Run.Day)
		if len(entities) > 0 {
			detail = ": " + words.List(entities, 2)
		}
		text := fmt.Sprintf("%s. %s%s", words.Readable(alert.Severity), words.TitleOf(&alert), detail)
		section.Points = append(section.Points, labelled(text, alert.Provenance)+".")
	}
	section.cut(alertsListed, "None.")
	return section
}

func (w *writer) doubts() Section {
	section := Section{Title: "Doubts about the data"}
	_, panel := dashboards.Find(dashboards.StaleSeries)
	var stale []string
	for _, row := range panel.Rows(panel.Evaluate(w.c, dashboards.Selection{From: w.modelsDay, To: w.modelsDay})) {
		stale = append(stale, row.Name)
	}
	statuses := w.c.Statuses(min(w.day, w.modelsDay), w.day)
	// The line on stale series stands for each model's word on them.
	statuses = slices.DeleteFunc(statuses, func(s events.Status) bool {
		return s.Code == events.Stale && slices.Contains(stale, s.Entity)
	})
	slices.SortStableFunc(statuses, func(a, b events.Status) int { return cmp.Compare(urgency(b), urgency(a)) })
	if len(stale) > 0 {
		section.Points = append(section.Points, "Stale, and so left out or replaced: "+words.List(stale, seriesNamed)+".")
	}
	for _, status := range statuses {
		text := fmt.Sprintf("%s, %s: %s.", words.Readable(string(status.Code)), words.Model(status.Model), status.Message)
		if !slices.Contains(section.Points, text) {
			section.Points = append(section.Points, text)
		}
	}
	none := "None: no series is stale or suspect, and every model ran on complete inputs."
	if _, ok := w.c.LastRun(events.ModelsLane, w.modelsDay, w.modelsDay); !ok {
		none = "None about the index. The checks of the feeds have no result for this day."
	}
	section.cut(doubtsListed, none)
	return section
}

// urgency puts values that may be wrong before results that are missing, and those before lesser caveats.
func urgency(status events.Status) int {
	order := []events.StatusCode{
		events.Stale, events.InvalidInput, events.Failed, events.Outranked, events.Suspect,
	}
	return slices.Index(order, status.Code)
}

// cut bounds the points, and says in the note what is left out or that there are none.
func (s *Section) cut(most int, none string) {
	switch left := len(s.Points) - most; {
	case len(s.Points) == 0:
		s.Note = none
	case left > 0:
		s.Points, s.Note = s.Points[:most], fmt.Sprintf("The monitor's page lists %d more.", left)
	}
}
