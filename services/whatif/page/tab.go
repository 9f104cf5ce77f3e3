package page

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"github.com/riskmon/riskmon/services/web"
	"github.com/riskmon/riskmon/services/whatif"
)

//go:embed tab.html form.css
var files embed.FS

var tabTemplate = template.Must(template.ParseFS(files, "tab.html"))

// field is a box of the form. Its change is Name=Value with the unit after it.
type field struct {
	Name, Label, Example, unit string
	Value                      string
}

var fields = []field{
	{Name: "rates", Label: "Rates, bp", Example: "200", unit: "bp"},
	{Name: "spreads", Label: "Spreads, bp", Example: "150", unit: "bp"},
	{Name: "equity", Label: "Shares, %", Example: "-30", unit: "%"},
	{Name: "vix", Label: "VIX level", Example: "60"},
	{Name: "banks.cet1+", Label: "Every bank's CET1, % change", Example: "-20", unit: "%"},
	{Name: "gate", Label: "Gate, % of assets", Example: "5", unit: "%"},
	{Name: "swing", Label: "Swing pricing, %", Example: "2", unit: "%"},
}

// tab is what the template shows.
type tab struct {
	request
	Fields          []field
	Selling, Others string
	Strategies      []string

	Unavailable bool
	Problem     string
	Answer      *whatif.Comparison
}

func (s *Service) render(r *http.Request, v web.View) (template.HTML, error) {
	if len(r.URL.RawQuery) > mostBytes {
		return "", fmt.Errorf("the form holds over %d KiB", mostBytes>>10)
	}
	query := r.URL.Query()
	t := readForm(query, v)
	switch {
	case s.kafka == nil:
		t.Unavailable, t.Problem = true, errNoKafka.Error()
	case !query.Has("run"):
	case r.Header.Get("Sec-Fetch-Site") == "cross-site":
		// Another site may link to a question, but not set this server to work.
		t.Problem = "this question came from another site; check it and press Compare"
	default:
		var err error
		if t.Answer, _, err = s.answer(r.Context(), t.request); err != nil {
			t.Problem = err.Error()
		}
	}
	var text strings.Builder
	err := tabTemplate.Execute(&text, t)
	return template.HTML(text.String()), err
}

func readForm(query url.Values, v web.View) *tab {
	t := &tab{
		request: request{
			Timeline: v.Timeline,
			Run:      cmp.Or(strings.TrimSpace(query.Get("run")), "last"),
			Path:     query.Get("path"),
			All:      query.Has("all"),
		},
		Selling: query.Get("selling"), Others: query.Get("others"), Strategies: []string{"vertical", "horizontal", "mixed"},
	}
	if !query.Has("run") && query.Has("to") {
		t.Run = (v.To + 1).AddBusinessDays(-1).String()
	}
	// The free text goes first, so that shock=none does not undo the boxes.
	for line := range strings.Lines(t.Others) {
		line = strings.TrimSpace(line)
		if line != "" {
			t.Changes = append(t.Changes, line)
		}
	}
	for _, f := range fields {
		f.Value = strings.TrimSpace(query.Get(f.Name))
		if f.Value != "" {
			t.Changes = append(t.Changes, f.Name+"="+f.Value+f.unit)
		}
		t.Fields = append(t.Fields, f)
	}
	if t.Selling != "" {
		t.Changes = append(t.Changes, "selling="+t.Selling)
	}
	return t
}
