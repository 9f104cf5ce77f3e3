package web

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/glossary"
	"github.com/riskmon/riskmon/services/internal/words"
	"github.com/riskmon/riskmon/services/web/store"
)

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"date":     words.Date,
	"readable": words.Readable,
	"name":     words.Name,
	"rank":     words.Rank,
	"fixed":    dashboards.Decimal,
	"index3":   func(value float64) string { return dashboards.Decimal(value, 3) },
	"figure":   func(value float64) string { return fmt.Sprintf("%.4g", value) },
}).ParseFS(files, "templates/*.html"))

// page is everything around the content, and one kind of content.
type page struct {
	Title string
	Tabs  []choice
	// Live pages are fetched again whenever Version, their ETag, changes.
	Version string
	Filters *filters
	Notices []notice

	Board   *boardView
	Run     *runView
	Content template.HTML
	// Waiting names a timeline that has no runs yet.
	Waiting string
	Failure string
}

// choice is a link among several, of which one is current.
type choice struct {
	Title, Link string
	Current     bool
}

type filters struct {
	Path, Timeline, Scenario string
	Timelines                []string
	// From and To are as the reader gave them, and otherwise empty.
	From, To          string
	First, Last       string
	Ranges, Scenarios []choice
}

type boardView struct {
	*dashboards.Board
	Headline *headline
	// AtPeak is for the report, whose reader cannot pick a day.
	AtPeak *headline
	Panels []*panelView
	// Statuses are those of the board's own models; the overview has all.
	Statuses []events.Status
}

func boardPath(board *dashboards.Board) string {
	if board == &dashboards.Boards()[0] {
		return "/"
	}
	return "/boards/" + board.ID
}

func (s *Service) serveBoard(w http.ResponseWriter, r *http.Request) error {
	boards := boardsOf(true)
	at := slices.IndexFunc(boards, func(b *dashboards.Board) bool {
		return b.ID == cmp.Or(r.PathValue("board"), boards[0].ID)
	})
	if at < 0 {
		return notFound("there is no board %.40q", r.PathValue("board"))
	}
	board := boards[at]
	v, err := s.view(r, board)
	if err != nil {
		return err
	}
	p := s.frame(r, v, board.Title, boardPath(board))
	for _, scenario := range v.scenarios {
		p.Filters.Scenarios = append(p.Filters.Scenarios, choice{
			scenarioTitle(scenario),
			v.link(p.Filters.Path, "scenario", scenario),
			scenario == v.Scenario,
		})
	}
	faults := s.faultsOf(r.Context(), v.Timeline)
	unchanged, today := false, events.DateOf(s.now())
	v.store.Read(func(c *store.Contents) {
		p.Version = `"` + events.Hash(fmt.Append(nil, s.started, v.loads, v.down, v.last,
			c.Revision, today, p.Filters.Timelines, faults)) + `"`
		unchanged = r.Header.Get("If-None-Match") == p.Version
		if unchanged {
			return
		}
		p.Notices = notices(c, v, today)
		if v.empty {
			p.Waiting = v.Timeline
		} else {
			p.Board = viewBoard(c, v, board)
		}
	})
	if len(faults) > 0 {
		p.Notices = slices.Insert(p.Notices, 0, faultNotice(faults))
	}
	w.Header().Set("ETag", p.Version)
	if unchanged {
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	return writePage(w, http.StatusOK, p)
}

func viewBoard(c *store.Contents, v View, board *dashboards.Board) *boardView {
	view, models := &boardView{Board: board, Statuses: c.Statuses(v.From, v.To)}, make(map[string]bool)
	if boardPath(board) == "/" {
		view.Headline = viewHeadline(c, v)
	}
	for i := range board.Panels {
		p := &board.Panels[i]
		if view.Headline == nil || !inHeadline(p) {
			view.Panels = append(view.Panels, viewPanel(c, v, p))
		}
		for _, series := range p.Series {
			models[series.Key.Model] = board.ID != dashboards.PipelineBoard
		}
	}
	if view.Headline == nil {
		view.Statuses = slices.DeleteFunc(view.Statuses, func(s events.Status) bool { return !models[s.Model] })
	}
	return view
}

func (s *Service) serveTab(w http.ResponseWriter, r *http.Request, tab Tab) error {
	v, err := s.view(r, nil)
	if err != nil {
		return err
	}
	p := s.frame(r, v, tab.Title, tab.Path)
	if v.empty {
		p.Waiting = v.Timeline
	} else if p.Content, err = tab.Render(r, v); err != nil {
		return badRequest("%v", err)
	}
	return writePage(w, http.StatusOK, p)
}

// frame returns a page with its tabs and filters.
func (s *Service) frame(r *http.Request, v View, title, path string) *page {
	f := &filters{
		Path: path, Timeline: v.Timeline, Timelines: s.timelines.list(r.Context()),
		Scenario: v.asked.Get("scenario"), From: v.asked.Get("from"), To: v.asked.Get("to"),
	}
	if !v.empty {
		f.First, f.Last = v.first.String(), v.last.String()
		for _, span := range []struct {
			title  string
			months int
		}{{"3M", 3}, {"1Y", 12}, {"5Y", 60}} {
			if from := events.DateOf(v.To.Time().AddDate(0, -span.months, 0)); from > v.first {
				f.Ranges = append(f.Ranges, choice{span.title, v.link(path, "from", from.String()), from == v.From})
			}
		}
		f.Ranges = append(f.Ranges, choice{"All", v.link(path, "from", "", "to", ""), f.From == "" && f.To == ""})
	}
	return &page{Title: title, Tabs: s.tabLinks(v, path), Filters: f}
}

func (s *Service) tabLinks(v View, current string) (links []choice) {
	add := func(title, path string) {
		links = append(links, choice{title, v.link(path, "scenario", "", "sort", "", "find", ""), path == current})
	}
	for _, board := range boardsOf(v.usBanks || current == watchListPath) {
		add(board.Title, boardPath(board))
	}
	for _, tab := range s.tabs {
		add(tab.Title, tab.Path)
	}
	return links
}

func (s *Service) failPage(w http.ResponseWriter, f failure) {
	if err := writePage(w, f.status,
		&page{Title: http.StatusText(f.status), Tabs: s.tabLinks(View{}, ""), Failure: f.message}); err != nil {
		slog.Error("the error page could not be drawn", "cause", err)
	}
}

func render[T any](name string, data T) (template.HTML, error) {
	var text strings.Builder
	err := templates.ExecuteTemplate(&text, name, data)
	return template.HTML(text.String()), err
}

func writePage(w http.ResponseWriter, status int, p *page) error {
	text, err := render("page", p)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	// A write fails only when the reader has gone.
	_, _ = io.WriteString(w, glossary.Mark(string(text)))
	return nil
}
