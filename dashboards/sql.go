package dashboards

import (
	"fmt"
	"strings"

	"github.com/riskmon/riskmon/events"
)

// The SQL holds Grafana's variables and the ClickHouse plugin's macros. Its literals all come from this package.
// It reads daily_raw and takes the newest as_of itself: the daily view's FINAL costs three times as much.
const (
	// InTimeline and InRange are the conditions of the chosen timeline and time range.
	InTimeline = "timeline = ${timeline:sqlstring}"
	// InRange takes whole UTC days.
	InRange = "day BETWEEN toDate32($__fromTime, 'UTC') AND toDate32($__toTime, 'UTC')"

	chosenScenario = "${scenario:sqlstring}"
	// alertsListed bounds the Alerts table.
	alertsListed = 1000
)

// Queries returns the panel's SQL. A History panel has one query for each series, with the columns time,
// series and value. The others have one, whose first column names the row and whose others are Panel.Columns.
func (p *Panel) Queries() []string {
	switch p.Kind {
	case History:
		queries := make([]string, len(p.Series))
		for i := range p.Series {
			queries[i] = p.historySQL(&p.Series[i])
		}
		return queries
	case Alerts:
		return []string{fmt.Sprintf("SELECT toString(day) AS Day, state AS State, rule AS Rule, entity AS "+
			"Entity, summary AS Summary,"+
			" value AS Value, threshold AS Threshold, provenance AS Provenance, run AS Run\nFROM alerts\nWHERE %s AND %s\n"+
			"ORDER BY as_of DESC, rule DESC, entity DESC\nLIMIT %d", InTimeline, InRange, alertsListed)}
	case Statuses:
		return []string{fmt.Sprintf("SELECT DISTINCT model AS Model, entity AS Entity, code AS Code, message AS "+
			"Message\nFROM statuses\n"+
			"WHERE %[1]s AND (as_of, lane) IN (SELECT max(as_of), lane FROM runs WHERE %[1]s AND %[2]s GROUP BY lane)\n"+
			"ORDER BY Model, Entity, Code, Message", InTimeline, InRange)}
	default:
		return []string{p.tableSQL()}
	}
}

// BasisQuery returns SQL for one text that gives the provenance and the day of a panel that reads one day.
func (p *Panel) BasisQuery() string {
	return fmt.Sprintf("SELECT if(count() = 0, 'no data', concat(argMax(provenance, indexOf([%s, %s], "+
		"provenance)), ', ', toString(max(day))))\n%s",
		quote(events.Illustrative.String()), quote(events.Simulated.String()), p.lastDayRows())
}

// historySQL puts any provenance but observed in the series' name, and so in the legend and the tooltip.
func (p *Panel) historySQL(s *Series) string {
	label := quote(s.Label)
	if s.Label == "" {
		label = s.name()
	}
	return fmt.Sprintf("SELECT toDateTime64(day, 0, 'UTC') AS time,\n"+
		"  toString(concat(label, if(source = 'observed', '', concat(' (', source, ')')),\n"+
		"    if(afterwards, ', computed afterwards', ''))) AS series, value\n"+
		"FROM (SELECT day, %s AS label, argMax(provenance, as_of) AS source, argMax(value, as_of) AS value,\n"+
		"  argMax(run = 'live.past', as_of) AS afterwards\n"+
		"  FROM daily_raw WHERE %s AND %s\n  AND %s\n  GROUP BY day, label)\nORDER BY time, series",
		label, InTimeline, InRange, p.condition(s))
}

func (p *Panel) tableSQL() string {
	var columns []string
	for _, column := range p.Columns() {
		of := p.anyOf(func(s *Series) bool { return s.Label == column.Label })
		columns = append(columns, fmt.Sprintf("anyIfOrNull(value, %s) AS %q", of, column.Label))
	}
	row, order := p.rowSQL()
	from := p.lastDayRows()
	if p.Positive {
		from += "\nWHERE value > 0"
	}
	return fmt.Sprintf("SELECT %s,\n  %s\n%s\nGROUP BY 1\nORDER BY %s", row, strings.Join(columns, ",\n  "), from, order)
}

// rowSQL returns the column that names each row, and the order of the rows.
func (p *Panel) rowSQL() (column, order string) {
	first := &p.Series[0]
	switch {
	case p.Kind == Outlook:
		return `horizon AS "Months ahead"`, "1"
	case first.Row == "" && p.Ranked:
		return "toString(" + first.name() + ") AS Name", "2 DESC, Name"
	case first.Row == "":
		return "toString(" + first.name() + ") AS Name", "Name"
	}
	var cases, names []string
	seen := make(map[string]bool)
	for _, s := range p.Series {
		if !seen[s.Row] {
			seen[s.Row], names = true, append(names, quote(s.Row))
			cases = append(cases, p.anyOf(func(other *Series) bool { return other.Row == s.Row }), quote(s.Row))
		}
	}
	return "multiIf(" + strings.Join(cases, ", ") + ", '') AS Name", "indexOf([" + strings.Join(names, ", ") + "], Name)"
}

func (p *Panel) lastDayRows() string {
	all := p.anyOf(func(*Series) bool { return true })
	return fmt.Sprintf("FROM (SELECT * FROM daily_raw WHERE %[1]s AND %[2]s\n"+
		"  AND day = (SELECT maxOrNull(day) FROM daily_raw WHERE %[1]s AND %[3]s AND %[2]s)\n"+
		"  ORDER BY as_of DESC LIMIT 1 BY model, metric, scenario, entity, horizon)", InTimeline, all, InRange)
}

// anyOf is the condition that a row belongs to one of the series kept.
func (p *Panel) anyOf(keep func(*Series) bool) string {
	var conditions, keys []string
	for i := range p.Series {
		switch s := &p.Series[i]; {
		case !keep(s):
		case p.Kind == Outlook || strings.Contains(s.Key.Entity+s.Key.Metric, Every):
			conditions = append(conditions, p.condition(s))
		default:
			keys = append(keys, fmt.Sprintf("(%s, %s, %s, %s, %d)", quote(s.Key.Model), quote(s.Key.Metric),
				s.scenario(), quote(s.Key.Entity), s.Key.Horizon))
		}
	}
	// One set is planned far faster than as many comparisons.
	if len(keys) > 0 {
		conditions = append(conditions, "(model, metric, scenario, entity, horizon) IN ("+strings.Join(keys, ", ")+")")
	}
	return "(" + strings.Join(conditions, " OR ") + ")"
}

func (s *Series) scenario() string {
	if s.Key.Scenario == Chosen {
		return chosenScenario
	}
	return quote(s.Key.Scenario)
}

func (p *Panel) condition(s *Series) string {
	terms := []string{
		"model = " + quote(s.Key.Model),
		equalOrPrefix("metric", s.Key.Metric),
		"scenario = " + s.scenario(),
	}
	if s.Key.Entity != Every {
		terms = append(terms, equalOrPrefix("entity", s.Key.Entity))
	}
	if strings.HasSuffix(s.Key.Entity, Every) {
		terms = append(terms, "entity != "+quote(events.System))
	}
	if s.Except != "" {
		terms = append(terms, "NOT "+equalOrPrefix("entity", s.Except+Every))
	}
	if p.Kind != Outlook {
		terms = append(terms, fmt.Sprintf("horizon = %d", s.Key.Horizon))
	}
	return strings.Join(terms, " AND ")
}

func equalOrPrefix(column, pattern string) string {
	if prefix, every := strings.CutSuffix(pattern, Every); every {
		return fmt.Sprintf("startsWith(%s, %s)", column, quote(prefix))
	}
	return column + " = " + quote(pattern)
}

// name is the SQL for Line.Name.
func (s *Series) name() string {
	if strings.HasSuffix(s.Key.Entity, Every) {
		return "entity"
	}
	if prefix, every := strings.CutSuffix(s.Key.Metric, Every); every {
		return fmt.Sprintf("substring(metric, %d)", len(prefix)+1)
	}
	return "''"
}

var sqlEscaper = strings.NewReplacer(`\`, `\\`, `'`, `\'`)

func quote(text string) string { return "'" + sqlEscaper.Replace(text) + "'" }
