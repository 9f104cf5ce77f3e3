package replay

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/atomicfile"
	"github.com/riskmon/riskmon/services/spreadsheet"
)

// Export gathers a replay's metrics.csv and alerts.csv. Lines are sorted bytewise, so the same input
// gives the same files.
type Export struct {
	// metrics holds each day's lines, and alerts all of theirs.
	metrics map[events.Date][]byte
	alerts  []byte
	scratch []byte
}

// AddResult takes one lane of a run.
func (x *Export) AddResult(result *events.Result) {
	if x.metrics == nil {
		x.metrics = make(map[events.Date][]byte)
	}
	lines, day := x.scratch[:0], result.Run.Day.String()
	for _, row := range result.Rows {
		lines = appendLine(lines, day, cell(row.Model), cell(row.Scenario), cell(row.Entity), cell(row.Metric),
			strconv.Itoa(row.Horizon), number(row.Value), row.Provenance.String())
	}
	x.metrics[result.Run.Day], x.scratch = slices.Concat(x.metrics[result.Run.Day], lines), lines
}

// AddAlert takes one alert.
func (x *Export) AddAlert(a *events.Alert) {
	x.alerts = appendLine(x.alerts, a.Run.Day.String(), cell(a.Rule), cell(a.Entity), string(a.State),
		number(a.Value), number(a.Threshold))
}

// Write writes both files into dir.
func (x *Export) Write(dir string) error {
	return errors.Join(
		WriteFile(filepath.Join(dir, "metrics.csv"), func(w io.Writer) error {
			var days [][]byte
			for _, day := range slices.Sorted(maps.Keys(x.metrics)) {
				days = append(days, x.metrics[day])
			}
			return writeSorted(w, "as_of,model,scenario,entity,metric,horizon,value,provenance\n", days...)
		}),
		WriteFile(filepath.Join(dir, "alerts.csv"), func(w io.Writer) error {
			return writeSorted(w, "as_of,rule,entity,state,value,threshold\n", x.alerts)
		}),
	)
}

func writeSorted(w io.Writer, header string, blocks ...[]byte) error {
	if _, err := io.WriteString(w, header); err != nil {
		return err
	}
	for _, block := range blocks {
		if _, err := w.Write(bytes.Join(slices.SortedFunc(bytes.Lines(block), bytes.Compare), nil)); err != nil {
			return err
		}
	}
	return nil
}

// WriteFile replaces a file in one step, so that a crash never leaves half of one.
func WriteFile(path string, write func(io.Writer) error) error {
	return atomicfile.Write(path, 0o644, write)
}

func appendLine(lines []byte, cells ...string) []byte {
	for _, text := range cells {
		lines = append(append(lines, text...), ',')
	}
	lines[len(lines)-1] = '\n'
	return lines
}

// cell quotes a name as RFC 4180 does. Names hold no control characters, so a record is always one line.
func cell(name string) string {
	name = spreadsheet.Text(name)
	if strings.ContainsAny(name, `,"`) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
