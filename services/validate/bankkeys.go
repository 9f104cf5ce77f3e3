package validate

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	sheets "github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/fedfile"
)

// BankKeys holds what US banks are scored against. None of it can reach a model: it is no event,
// and only a scenario's table, which the Federal Reserve published beforehand, is passed on.
type BankKeys struct {
	// closings holds the day on which each failed bank was closed, by its id.
	closings map[string]events.Date
	// leadBanks holds the id of each holding company's largest bank.
	leadBanks map[string]string
	// results and paths are those of the severely adverse scenario, by the quarter of the filings.
	results map[fdic.Quarter][]supervisoryResult
	paths   map[fdic.Quarter]*scenario.Table
}

// supervisoryResult is one firm's, or that of all firms if firm is empty. It is in per cent.
type supervisoryResult struct {
	firm             string
	fall, loanLosses float64
}

// ReadBankKeys finds, by their headers, the FDIC's list of failed banks, the Federal Reserve's
// stress test results and scenarios, and a list of each firm's lead bank. It passes over other files.
func ReadBankKeys(dirs ...string) (*BankKeys, error) {
	keys := &BankKeys{
		closings: map[string]events.Date{}, leadBanks: map[string]string{},
		results: map[fdic.Quarter][]supervisoryResult{}, paths: map[fdic.Quarter]*scenario.Table{},
	}
	for _, dir := range dirs {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			path := filepath.Join(dir, entry.Name())
			if entry.IsDir() || !sheets.HasDataExtension(path) {
				continue
			}
			if err := keys.readFile(path); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
		}
	}
	return keys, nil
}

// keyTable is a table whose columns are found by name.
type keyTable struct {
	header []string
	rows   []sheets.Row
}

func (t keyTable) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(t.header, name) })
}

func (t keyTable) cell(row sheets.Row, name string) string {
	return row.Cell(slices.Index(t.header, name))
}

// dates reads a column of dates, which US agencies write month first.
func (t keyTable) dates(name string) ([]events.Date, error) {
	dates := make([]sheets.Date, len(t.rows))
	for i, row := range t.rows {
		var isDate bool
		dates[i], isDate = sheets.ParseDate(t.cell(row, name), true)
		if !isDate {
			return nil, fmt.Errorf("row %d: %.40q is not a date", row.Line, t.cell(row, name))
		}
	}
	if at, err := sheets.Settle(dates, "", false); err != nil {
		return nil, fmt.Errorf("row %d: %w", t.rows[at].Line, err)
	}
	days := make([]events.Date, len(dates))
	for i, date := range dates {
		days[i] = date.Day
	}
	return days, nil
}

func (k *BankKeys) readFile(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	found, err := sheets.Parse(path, content, sheets.Format{})
	if err != nil || len(found) == 0 {
		return err
	}
	const mostRows = 100_000
	rows, err := found[0].Head(mostRows)
	if err != nil || len(rows) < 2 {
		return err
	}
	t := keyTable{rows: rows[1:]}
	for _, cell := range rows[0].Cells {
		t.header = append(t.header, sheets.Fold(cell))
	}
	switch {
	case t.has("cert", "closing date"):
		return k.readClosings(t)
	case t.has("cert", "id rssd"):
		for _, row := range t.rows {
			k.leadBanks[t.cell(row, "id rssd")] = fdic.IDPrefix + t.cell(row, "cert")
		}
	case t.has("dt exercise quarter", "id rssd", "scenario name", "loss total loan rate"):
		return k.readResults(t)
	case t.has("scenario name", "date"):
		return k.readPath(t, path, content)
	}
	return nil
}

func (k *BankKeys) readClosings(t keyTable) error {
	days, err := t.dates("closing date")
	for i, day := range days {
		k.closings[fdic.IDPrefix+t.cell(t.rows[i], "cert")] = day
	}
	return err
}

func isSeverelyAdverse(t keyTable, row sheets.Row) bool {
	return strings.HasSuffix(sheets.Fold(t.cell(row, "scenario name")), "severely adverse")
}

// readResults takes the fall in the CET1 ratio, and passes over tests from before that was filed.
func (k *BankKeys) readResults(t keyTable) error {
	days, err := t.dates("dt exercise quarter")
	for i, day := range days {
		row := t.rows[i]
		var problems []error
		number := func(name string) float64 {
			n, err := sheets.ParseNumber(t.cell(row, name), sheets.Point)
			problems = append(problems, err)
			return n.Value
		}
		result := supervisoryResult{
			firm:       t.cell(row, "id rssd"),
			fall:       number("common equity tier1 actual rat") - number("common equity tier1 min rat"),
			loanLosses: number("loss total loan rate"),
		}
		if isSeverelyAdverse(t, row) && errors.Join(problems...) == nil {
			k.results[state.FDICQuarter(day)] = append(k.results[state.FDICQuarter(day)], result)
		}
	}
	return err
}

func (k *BankKeys) readPath(t keyTable, path string, content []byte) error {
	first := slices.IndexFunc(t.rows, func(row sheets.Row) bool { return isSeverelyAdverse(t, row) })
	// The Federal Reserve's international scenarios have the same names and no such column.
	if first < 0 || !t.has("unemployment rate") {
		return nil
	}
	days, err := t.dates("date")
	if err != nil {
		return err
	}
	k.paths[state.FDICQuarter(days[first])-1], err = fedfile.Read(filepath.Base(path), content, sheets.Format{})
	return err
}
