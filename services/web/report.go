package web

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/glossary"
	"github.com/riskmon/riskmon/services/web/store"
)

type reportPage struct {
	Policy   string
	Style    template.CSS
	Script   template.JS
	From, To events.Date
	Empty    bool
	Notices  []notice
	Boards   []*boardView
}

// Report gathers a replay's results and alerts for report.html. Its zero value is empty.
type Report struct {
	store.Store
}

// Write writes one HTML file that needs no server. The same results give the same bytes,
// in whatever order they came: it has no clock, run time, run id or timeline name.
func (report *Report) Write(w io.Writer) error {
	held := &report.Store
	style, script := asset("page.css"), asset("hover.js")
	v := wholeOf(held)
	r := reportPage{
		Policy: fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; base-uri 'none'; form-action 'none'",
			digest(style), digest(script)),
		Style: template.CSS(style), Script: template.JS(script), From: v.From, To: v.To, Empty: v.empty,
	}
	held.Read(func(c *store.Contents) {
		r.Notices = notices(c, v, v.To)
		for _, board := range boardsOf(v.usBanks) {
			if !v.empty && board.ID != dashboards.PipelineBoard {
				r.Boards = append(r.Boards, viewEveryScenario(c, v, board))
			}
		}
	})
	page, err := render("report", r)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, glossary.Mark(string(page)))
	return err
}

// viewEveryScenario is a board in its first scenario, then the panels that differ in each of the others.
func viewEveryScenario(c *store.Contents, v View, board *dashboards.Board) *boardView {
	v.Scenario = board.Scenarios[0]
	view := viewBoard(c, v, board)
	if view.Headline != nil {
		view.AtPeak = atPeak(c, v, view.Headline)
	}
	first := slices.Clone(view.Panels)
	for _, v.Scenario = range board.ScenariosIn(c)[1:] {
		for _, p := range first {
			if p.FollowsScenario() {
				view.Panels = append(view.Panels, viewPanel(c, v, p.Panel))
			}
		}
	}
	return view
}

// atPeak returns the headline of the day on which stress was worst in either country, unless that is the last day.
func atPeak(c *store.Contents, v View, last *headline) *headline {
	peak := dashboards.Point{Day: last.Day}
	for _, country := range last.Countries {
		if country.Worst != nil && country.Worst.Value > peak.Value {
			peak = *country.Worst
		}
	}
	v.To = peak.Day
	if v.To == last.Day {
		return nil
	}
	return viewHeadline(c, v)
}

func asset(name string) string {
	content, err := files.ReadFile("assets/" + name)
	if err != nil {
		panic(err) // The file is embedded.
	}
	return string(content)
}

func digest(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
