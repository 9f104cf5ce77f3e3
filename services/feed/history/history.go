// Package history reads downloaded time series, from files or folders, into events.
package history

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Options settle what a file does not say. The zero value reads ordinary downloads.
type Options struct{}

// Report says what Read left out.
type Report struct {
	// Skipped lists the files of a folder that hold no series of the catalogue.
	Skipped []string
}

type target struct {
	series schemas.Series
	rank   int
}

// Read returns the events in the given files and folders, ordered by known_at, key and period.
func Read(paths []string, catalogue *schemas.Catalogue, _ Options) ([]events.Event, Report, error) {
	var report Report
	targets := map[string]target{}
	for _, s := range catalogue.All() {
		for rank, source := range s.Sources {
			targets[strings.TrimPrefix(source.ID(), "^")] = target{s, rank}
		}
	}
	var files []string
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path)
		}
		for _, entry := range entries {
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	found := map[string][]events.Event{}
	for _, file := range files {
		rows, err := readRows(file)
		if err != nil {
			return nil, report, fmt.Errorf("%s: %w", file, err)
		}
		if !collect(file, rows, targets, found) {
			report.Skipped = append(report.Skipped, file)
		}
	}
	var all []events.Event
	for _, s := range catalogue.All() {
		seen := map[events.Date]bool{}
		for _, source := range s.Sources {
			for _, e := range found[string(source)] {
				if !seen[e.Period] {
					seen[e.Period] = true
					all = append(all, e)
				}
			}
		}
	}
	slices.SortFunc(all, func(a, b events.Event) int {
		if c := a.KnownAt.Compare(b.KnownAt); c != 0 {
			return c
		}
		return cmp.Or(cmp.Compare(a.Key(), b.Key()), cmp.Compare(a.Period, b.Period))
	})
	return all, report, nil
}

func collect(file string, rows [][]string, targets map[string]target, found map[string][]events.Event) bool {
	top := slices.IndexFunc(rows, func(row []string) bool { return dateColumn(row) >= 0 })
	if top < 0 {
		return false
	}
	header, dates := rows[top], dateColumn(rows[top])
	columns := map[int]target{}
	stem := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	for i, name := range header {
		if t, ok := targets[name]; ok {
			columns[i] = t
		} else if t, ok := targets[stem]; ok && slices.Contains([]string{"close", "value", "price"}, strings.ToLower(name)) {
			columns[i] = t
		}
	}
	adjusted := slices.Index(header, "Adj Close")
	for _, row := range rows[top+1:] {
		if len(row) != len(header) {
			continue
		}
		day, err := time.Parse(time.DateOnly, row[dates])
		if err != nil {
			if day, err = time.Parse("1/2/2006", row[dates]); err != nil {
				continue
			}
		}
		for i, t := range columns {
			value, err := strconv.ParseFloat(row[i], 64)
			if err != nil {
				continue
			}
			e := events.FromHistory(t.series, events.DateOf(day), value)
			e.Source = string(t.series.Sources[t.rank])
			if adjusted >= 0 && t.series.Fund != "" {
				e.TotalReturn, _ = strconv.ParseFloat(row[adjusted], 64)
			}
			found[e.Source] = append(found[e.Source], e)
		}
	}
	return len(columns) > 0
}

func dateColumn(row []string) int {
	return slices.IndexFunc(row, func(name string) bool { return strings.HasSuffix(strings.ToLower(name), "date") })
}

func readRows(file string) ([][]string, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	rows := [][]string{{"date", "value"}}
	switch filepath.Ext(file) {
	case ".json":
		var reply struct {
			Observations []struct{ Date, Value string }
		}
		err = json.Unmarshal(data, &reply)
		for _, o := range reply.Observations {
			rows = append(rows, []string{o.Date, o.Value})
		}
		return rows, err
	case ".txt":
		for line := range strings.Lines(string(data)) {
			rows = append(rows, strings.Fields(line))
		}
		return rows, nil
	}
	reader := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	reader.FieldsPerRecord = -1
	return reader.ReadAll()
}
