package web

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"strconv"

	"github.com/riskmon/riskmon/services/spreadsheet"
)

// writeCSV sends data as a download. name and the timeline's name are safe in a header: both have been checked.
func writeCSV(w http.ResponseWriter, name string, data apiData) {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s-%s.csv"`, data.Timeline, name))
	out := csv.NewWriter(w)
	defer out.Flush()
	// A write fails only when the reader has gone.
	write := func(cells ...string) { _ = out.Write(cells) }
	text := spreadsheet.Text
	switch {
	case data.Alerts != nil:
		write("day", "run", "rule", "entity", "state", "value", "threshold", "provenance", "summary")
		for _, a := range data.Alerts {
			write(a.Run.Day.String(), text(a.Run.ID), text(a.Rule), text(a.Entity), text(string(a.State)),
				exact(a.Value), exact(a.Threshold), a.Provenance.String(), text(a.Summary))
		}
	case data.Statuses != nil:
		write("model", "entity", "code", "message")
		for _, s := range data.Statuses {
			write(text(s.Model), text(s.Entity), text(string(s.Code)), text(s.Message))
		}
	default:
		write("day", "model", "scenario", "entity", "metric", "horizon", "value", "unit", "provenance")
		for _, s := range data.Series {
			for _, p := range s.Points {
				write(p.Day.String(), text(s.Model), text(s.Scenario), text(s.Entity), text(s.Metric),
					strconv.Itoa(p.Horizon), exact(p.Value), s.Unit, p.Provenance.String())
			}
		}
	}
}

func exact(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
