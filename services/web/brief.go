package web

import (
	"fmt"
	"html/template"
	"io"
	"net/http"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/brief"
	"github.com/riskmon/riskmon/services/web/store"
)

const briefPath = "/brief"

// briefOf returns the brief of a view's last day.
func (s *Service) briefOf(v View) (b *brief.Brief, err error) {
	var today events.Date
	if v.Timeline == events.Live {
		today = events.DateOf(s.now())
	}
	ok := false
	v.store.Read(func(c *store.Contents) { b, ok = brief.Of(c, v.To, today) })
	if !ok {
		return nil, notFound("timeline %s has no results up to this day", v.Timeline)
	}
	return b, nil
}

// renderBrief is the Brief tab.
func (s *Service) renderBrief(_ *http.Request, v View) (template.HTML, error) {
	b, err := s.briefOf(v)
	if err != nil {
		return "", err
	}
	content, err := b.Content()
	if err != nil {
		return "", err
	}
	link := func(format string) string { return v.link("/api/v1/brief", "format", format, "to", b.Day.String()) }
	return render("brief", struct {
		Content        template.HTML
		HTML, Markdown string
	}{content, link("html"), link("markdown")})
}

func (s *Service) apiBrief(w http.ResponseWriter, r *http.Request) error {
	v, err := s.view(r, nil)
	if err != nil {
		return err
	}
	b, err := s.briefOf(v)
	if err != nil {
		return err
	}
	text, kind, extension := b.Markdown(), "text/markdown", "md"
	switch format := r.URL.Query().Get("format"); format {
	case "", "markdown":
	case "html":
		kind, extension = "text/html", "html"
		if text, err = b.HTML(); err != nil {
			return err
		}
		w.Header().Set("Content-Security-Policy", brief.Policy()+"; frame-ancestors 'none'")
	default:
		return badRequest("format is %.40q; use markdown or html", format)
	}
	w.Header().Set("Content-Type", kind+"; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`inline; filename="brief-%s.%s"`, b.Day, extension))
	// A write fails only when the reader has gone.
	_, _ = io.WriteString(w, text)
	return nil
}
