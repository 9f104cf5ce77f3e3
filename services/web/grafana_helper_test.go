package web

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/dashboards/grafana"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/testenv"
)

type target struct {
	RawSQL string
	Format int
}

// grafanaBoard is the queries of a generated dashboard.
type grafanaBoard struct {
	Panels []struct {
		Title   string
		Targets []target
	}
	Templating struct {
		List []struct{ Name, Query string }
	}
	Annotations struct{ List []struct{ Target target } }
}

func generated[T any](tb testing.TB, name string) (file T) {
	tb.Helper()
	files, err := grafana.Files()
	testenv.OK(tb, err)
	testenv.OK(tb, json.Unmarshal(files[name], &file))
	return file
}

func openClickHouse(tb testing.TB, address string) *sink.Store {
	tb.Helper()
	options := sink.DefaultOptions()
	options.Address = address
	store, err := sink.Open(tb.Context(), options)
	testenv.OK(tb, err)
	tb.Cleanup(store.Close)
	return store
}

// plugin stands in for Grafana and its ClickHouse plugin: it expands variables and macros, and runs the SQL.
type plugin struct {
	tb       testing.TB
	store    *sink.Store
	timeline string
	dashboards.Selection
}

// query returns the column names and the rows, with nil for NULL.
func (p plugin) query(sql string) (columns []string, table [][]any) {
	p.tb.Helper()
	from, to := fmt.Sprintf("toDateTime(%d)", p.From.Time().Unix()), fmt.Sprintf("toDateTime(%d)", p.To.End().Unix())
	sql = strings.NewReplacer(
		"${timeline:sqlstring}", "'"+p.timeline+"'", "${scenario:sqlstring}", "'"+p.Scenario+"'",
		"$__fromTime", from, "$__toTime", to, "$__timeFilter(as_of)", "as_of >= "+from+" AND as_of <= "+to,
	).Replace(sql)
	rows, err := p.store.Conn.Query(p.tb.Context(), sql)
	if err != nil {
		p.tb.Fatalf("%v\n%s", err, sql)
	}
	var cells []any
	for _, column := range rows.ColumnTypes() {
		cells = append(cells, reflect.New(column.ScanType()).Interface())
	}
	for rows.Next() {
		testenv.OK(p.tb, rows.Scan(cells...))
		values := make([]any, len(cells))
		for i, cell := range cells {
			scanned := reflect.ValueOf(cell).Elem()
			if value := reflect.Indirect(scanned); value.IsValid() {
				values[i] = value.Interface()
			}
			scanned.SetZero()
		}
		table = append(table, values)
	}
	testenv.OK(p.tb, rows.Err())
	testenv.OK(p.tb, rows.Close())
	return rows.Columns(), table
}

// timeSeries is query for format 0, which wants a rising time first, then labels, then a number.
func (p plugin) timeSeries(t target) [][]any {
	p.tb.Helper()
	_, rows := p.query(t.RawSQL)
	var before time.Time
	for _, row := range rows {
		at, isTime := row[0].(time.Time)
		if _, isNumber := row[len(row)-1].(float64); t.Format != 0 || !isTime || !isNumber || at.Before(before) {
			p.tb.Fatalf("%v is no row of a time series:\n%s", row, t.RawSQL)
		}
		before = at
	}
	return rows
}
