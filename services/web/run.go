package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/web/store"
)

// runRecord is one run as the API gives it.
type runRecord struct {
	Run events.RunRef `json:"run"`
	// Results holds the lanes that NATS still has.
	Results []events.Result `json:"results"`
	Alerts  []events.Alert  `json:"alerts"`
}

// findRun reads a run from NATS, since the store has only the last of each day.
func (s *Service) findRun(r *http.Request) (record runRecord, err error) {
	id := r.PathValue("id")
	timeline, seq, ok := events.ParseRunID(id)
	if !ok {
		return record, notFound("%.70q is not a run id; one looks like live.1042", id)
	}
	f, err := s.timelines.open(r.Context(), timeline)
	if err != nil {
		return record, err
	}
	var day events.Date
	held, _, _ := f.state()
	held.Read(func(c *store.Contents) {
		day, ok = c.DayOf(seq)
		record.Alerts = slices.DeleteFunc(c.Alerts(day, day), func(a events.Alert) bool { return a.Run.Seq != seq })
	})
	if ok {
		if record.Results, err = s.bus.Timeline(timeline).ResultsOf(r.Context(), day, seq); err != nil {
			return record, err
		}
	}
	switch {
	case len(record.Results) > 0:
		record.Run = record.Results[0].Run
	case len(record.Alerts) > 0:
		record.Run = record.Alerts[0].Run
	default:
		return record, notFound("run %s is not held here: it has not happened, or has expired from NATS; try "+
			"`riskmon explain %[1]s`", id)
	}
	return record, nil
}

type runView struct {
	runRecord
	// DayLink opens the overview on the run's day.
	DayLink  string
	Headline *headline
	Statuses []events.Status
	Models   []modelRows
	Stages   []events.StageRun
}

type modelRows struct {
	Model      string
	Provenance events.Provenance
	Rows       []events.Row
}

func (s *Service) serveRun(w http.ResponseWriter, r *http.Request) error {
	record, err := s.findRun(r)
	if err != nil {
		return err
	}
	place := View{asked: url.Values{"timeline": {record.Run.Timeline}}}
	view := &runView{runRecord: record, DayLink: place.link("/", "to", record.Run.Day.String())}
	var alone store.Store
	var rows []events.Row
	for i, result := range record.Results {
		alone.AddResult(&record.Results[i])
		rows, view.Stages = append(rows, result.Rows...), append(view.Stages, result.Stages...)
	}
	if v := wholeOf(&alone); !v.empty {
		alone.Read(func(c *store.Contents) { view.Headline, view.Statuses = viewHeadline(c, v), c.Statuses(v.From, v.To) })
		// One run cannot tell how long a regime has lasted.
		for i := range view.Headline.Countries {
			view.Headline.Countries[i].Since, view.Headline.Countries[i].Worst = 0, nil
		}
	}
	view.Models = byModel(rows)
	return writePage(w, http.StatusOK, &page{Title: "Run " + record.Run.ID, Tabs: s.tabLinks(place, ""), Run: view})
}

func byModel(rows []events.Row) (models []modelRows) {
	slices.SortFunc(rows, func(a, b events.Row) int { return compareKeys(a.Key, b.Key) })
	for _, row := range rows {
		if n := len(models); n == 0 || models[n-1].Model != row.Model {
			models = append(models, modelRows{Model: row.Model})
		}
		last := &models[len(models)-1]
		last.Rows, last.Provenance = append(last.Rows, row), max(last.Provenance, row.Provenance)
	}
	return models
}

func compareKeys(a, b events.Key) int {
	return cmp.Or(cmp.Compare(a.Model, b.Model), cmp.Compare(a.Scenario, b.Scenario), cmp.Compare(a.Entity, b.Entity),
		cmp.Compare(a.Metric, b.Metric), cmp.Compare(a.Horizon, b.Horizon))
}
