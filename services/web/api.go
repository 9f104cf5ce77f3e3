package web

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/situation"
	"github.com/riskmon/riskmon/services/web/store"
)

// mostPoints bounds an answer of /metrics, and so the memory that one request takes.
const mostPoints = 250_000

// scope says what an answer covers. A timeline without runs has no dates.
type scope struct {
	Timeline string      `json:"timeline"`
	Scenario string      `json:"scenario,omitzero"`
	From     events.Date `json:"from,omitzero"`
	To       events.Date `json:"to,omitzero"`
}

func (v View) scope() scope { return scope{v.Timeline, v.Scenario, v.From, v.To} }

type apiSeries struct {
	Label string `json:"label,omitzero"`
	Row   string `json:"row,omitzero"`
	events.Key
	Unit   string             `json:"unit,omitzero"`
	Points []dashboards.Point `json:"points"`
}

// apiData has the one list that suits the panel's kind.
type apiData struct {
	scope
	Series   []apiSeries     `json:"series,omitzero"`
	Alerts   []events.Alert  `json:"alerts,omitzero"`
	Statuses []events.Status `json:"statuses,omitzero"`
}

func (s *Service) apiTimelines(w http.ResponseWriter, r *http.Request) error {
	return writeJSON(w, http.StatusOK, struct {
		Timelines []string `json:"timelines"`
	}{s.timelines.list(r.Context())})
}

func apiBoards(w http.ResponseWriter, _ *http.Request) error {
	type panel struct {
		ID          string          `json:"id"`
		Title       string          `json:"title"`
		Description string          `json:"description"`
		Kind        dashboards.Kind `json:"kind"`
	}
	type board struct {
		ID        string   `json:"id"`
		Title     string   `json:"title"`
		Scenarios []string `json:"scenarios"`
		Panels    []panel  `json:"panels"`
	}
	var answer struct {
		Boards []board `json:"boards"`
	}
	for _, b := range dashboards.Boards() {
		listed := board{ID: b.ID, Title: b.Title, Scenarios: b.Scenarios}
		for _, p := range b.Panels {
			listed.Panels = append(listed.Panels, panel{p.ID, p.Title, p.Description, p.Kind})
		}
		answer.Boards = append(answer.Boards, listed)
	}
	return writeJSON(w, http.StatusOK, answer)
}

func (s *Service) apiSummary(w http.ResponseWriter, r *http.Request) error {
	v, err := s.view(r, nil)
	if err != nil {
		return err
	}
	answer := struct {
		scope
		Countries []situation.Country `json:"countries"`
		Funds     []apiSeries         `json:"funds"`
		Banks     []apiSeries         `json:"banks"`
		Firing    []events.Alert      `json:"firing"`
		Statuses  []events.Status     `json:"statuses"`
		// Blind lists the reasons why the live figures may not describe the present.
		Blind []string `json:"blind,omitempty"`
	}{scope: v.scope(), Blind: s.faultsOf(r.Context(), v.Timeline)}
	_, funds := dashboards.Find(dashboards.FundCost)
	_, banks := dashboards.Find(dashboards.BankCost)
	v.store.Read(func(c *store.Contents) {
		answer.Countries = situation.Countries(c, v.From, v.To)
		answer.Firing, answer.Statuses = c.Firing(v.To), c.Statuses(v.From, v.To)
		answer.Funds, answer.Banks = seriesOf(c, v, funds), seriesOf(c, v, banks)
	})
	return writeJSON(w, http.StatusOK, answer)
}

func seriesOf(c *store.Contents, v View, p *dashboards.Panel) []apiSeries {
	all := []apiSeries{}
	p = p.InCurrencies(c, v.To)
	for _, line := range p.Evaluate(c, v.Selection) {
		series := apiSeries{Label: line.Label(), Key: line.Key, Unit: p.UnitOf(line.Series).Name, Points: line.Points}
		if p.Kind != dashboards.History {
			series.Row = line.Row()
		}
		all = append(all, series)
	}
	return all
}

func (s *Service) apiPanel(w http.ResponseWriter, r *http.Request) error {
	board, p := dashboards.Find(r.PathValue("id"))
	if p == nil {
		return notFound("there is no panel %.40q; /api/v1/boards lists them", r.PathValue("id"))
	}
	v, err := s.view(r, board)
	if err != nil {
		return err
	}
	data := apiData{scope: v.scope()}
	v.store.Read(func(c *store.Contents) {
		switch p.Kind {
		case dashboards.Alerts:
			data.Alerts = append([]events.Alert{}, c.Alerts(v.From, v.To)...)
		case dashboards.Statuses:
			data.Statuses = append([]events.Status{}, c.Statuses(v.From, v.To)...)
		default:
			data.Series = seriesOf(c, v, p)
		}
	})
	return writeData(w, r, p.ID, data)
}

func (s *Service) apiMetrics(w http.ResponseWriter, r *http.Request) error {
	v, err := s.view(r, nil)
	if err != nil {
		return err
	}
	query := r.URL.Query()
	wanted := func(name, value string) bool { return query.Get(name) == "" || query.Get(name) == value }
	data, points := apiData{scope: v.scope(), Series: []apiSeries{}}, 0
	v.store.Read(func(c *store.Contents) {
		if query.Get("model") == "" {
			err = badRequest("model is needed; this timeline has: %s", strings.Join(c.Models(), ", "))
		}
		for _, key := range slices.SortedFunc(slices.Values(c.Keys(query.Get("model"))), compareKeys) {
			if !wanted("scenario", key.Scenario) || !wanted("entity", key.Entity) || !wanted("metric", key.Metric) {
				continue
			}
			if found := c.Points(key, v.From, v.To); len(found) > 0 {
				data.Series, points = append(data.Series, apiSeries{Key: key, Points: found}), points+len(found)
			}
			if points > mostPoints {
				err = badRequest("that is over %d values; narrow it with scenario, entity, metric, from or to", mostPoints)
				return
			}
		}
	})
	if err != nil {
		return err
	}
	return writeData(w, r, "metrics", data)
}

func (s *Service) apiRun(w http.ResponseWriter, r *http.Request) error {
	record, err := s.findRun(r)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, record)
}

func writeData(w http.ResponseWriter, r *http.Request, name string, data apiData) error {
	switch format := r.URL.Query().Get("format"); format {
	case "", "json":
		return writeJSON(w, http.StatusOK, data)
	case "csv":
		writeCSV(w, name, data)
		return nil
	default:
		return badRequest("format is %.40q; use json or csv", format)
	}
}

func writeJSON[T any](w http.ResponseWriter, status int, answer T) error {
	text, err := json.Marshal(answer, jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	// A write fails only when the reader has gone.
	_, _ = w.Write(append(text, '\n'))
	return nil
}

func failJSON(w http.ResponseWriter, f failure) {
	// A text always encodes.
	_ = writeJSON(w, f.status, struct {
		Error string `json:"error"`
	}{f.message})
}
