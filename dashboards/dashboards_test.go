package dashboards

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
)

// TestDeclarations checks what evaluation, SQL and drawing all assume.
func TestDeclarations(t *testing.T) {
	id, seen := regexp.MustCompile(`^[a-z0-9-]+$`), make(map[string]bool)
	for _, board := range slices.Concat(Boards(), []Board{*USBanks(), USBank("fdic_1")}) {
		for _, p := range board.Panels {
			if !id.MatchString(p.ID) || seen[p.ID] || p.Title == "" || p.Description == "" {
				t.Errorf("panel %q needs an id of its own, a title and a description", p.ID)
			}
			seen[p.ID] = true
			if isList := p.Kind == Alerts || p.Kind == Statuses; isList != (len(p.Series) == 0) ||
				(!isList && p.Unit == Unit{}) {
				t.Errorf("%s: lists have no series; other panels have some, and a unit", p.ID)
			}
			for i := range p.Series {
				if problem := faultOf(&p, i); problem != "" {
					t.Errorf("%s, series %d: %s", p.ID, i, problem)
				}
			}
		}
	}
}

func faultOf(p *Panel, i int) string {
	s := p.Series[i]
	every := strings.Count(s.Key.Entity+s.Key.Metric, Every)
	_, isDeclared := declaration(s.Key)
	switch {
	case !isDeclared:
		return "no model declares " + s.Key.Path()
	case p.Kind != Table && p.Kind != Stats && s.Style != Shaded && s.Unit.Axis != p.Unit.Axis:
		return "it shares an axis with another unit"
	case every > 1:
		return "Every is used twice"
	case s.Label == "" && (every == 0 || p.Kind != History):
		return "a label is needed"
	case every == 1 && (p.Kind == Outlook || p.Kind == Stats):
		return "SQL cannot make a column for each name"
	case p.Kind != History && (s.name() != p.Series[0].name() || (s.Row == "") != (p.Series[0].Row == "")):
		return "rows must all be named in one way"
	case s.Style == Upper && (i < 2 || p.Series[i-1].Style != Lower):
		return "Upper must follow Lower"
	case slices.ContainsFunc(p.Series[:i],
		func(o Series) bool { return o.Key == s.Key || (o.Label == s.Label && o.Row == s.Row) }):
		return "it repeats a series"
	}
	return ""
}

// memory is the simplest Source. Each key's points are oldest first.
type memory map[events.Key][]Point

func (m memory) put(path string, day events.Date, value float64) {
	key := series("", path).Key
	m[key] = append(m[key], Point{Day: day, Value: value})
}

func (m memory) Keys(model string) (keys []events.Key) {
	for key := range m {
		if key.Model == model {
			keys = append(keys, key)
		}
	}
	return keys
}

func (m memory) Points(key events.Key, first, last events.Date) []Point {
	return slices.DeleteFunc(slices.Clone(m[key]), func(p Point) bool { return p.Day < first || p.Day > last })
}

func (m memory) LastDay(key events.Key, last events.Date) (events.Date, bool) {
	if points := m.Points(key, 0, last); len(points) > 0 {
		return points[len(points)-1].Day, true
	}
	return 0, false
}

func TestTableReadsOneDay(t *testing.T) {
	m := memory{}
	m.put("m/a/gone/x", 1, 9)
	m.put("m/a/one/x", 1, 1)
	m.put("m/a/one/x", 2, 2)
	m.put("m/a/one/x", 4, 8)
	m.put("m/a/two/x", 2, 3)
	m.put("m/a/two/y", 1, 7)
	m.put("m/a/also/y", 2, 4)
	m.put("m/a/system/x", 3, 5)
	m.put("m/b/one/x", 3, 6)
	p := Panel{Kind: Table, Ranked: true, Series: []Series{series("X", "m//*/x"), series("Y", "m//*/y")}}
	for _, c := range []struct {
		pick Selection
		want string
	}{
		{Selection{"a", 1, 3}, "two 3 -; one 2 -; also - 4; "},
		{Selection{"b", 1, 9}, "one 6 -; "},
		{Selection{"a", 3, 3}, ""},
	} {
		var got strings.Builder
		for _, row := range p.Rows(p.Evaluate(m, c.pick)) {
			got.WriteString(row.Name)
			for _, cell := range row.Cells {
				if cell == nil {
					got.WriteString(" -")
				} else {
					fmt.Fprint(&got, " ", cell.Value)
				}
			}
			got.WriteString("; ")
		}
		if got.String() != c.want {
			t.Errorf("%v gives %q, want %q", c.pick, &got, c.want)
		}
	}
}

func TestFormat(t *testing.T) {
	percent, points := declared("mfraf///cet1_mean").Unit, declared("mfraf///waterfall_tax").Unit
	billions, count := declared("ceto///outflows").Unit, declared("feed///series").Unit
	flag := declared("ramm///high_regime").Unit
	for _, c := range []struct {
		unit  Unit
		value float64
		want  string
	}{
		{percent, 0.08094, "8.09%"}, {points, -0.0168, "−1.68 pp"}, {points, -1e-9, "0.00 pp"},
		{billions, -1234.56, "−1,234.6 bn"}, {count, 1234567, "1,234,567"},
		{count, 999, "999"}, {flag, 1, "yes"}, {flag, 0, "no"},
	} {
		if got := c.unit.Format(c.value); got != c.want {
			t.Errorf("%g as %s is %q, want %q", c.value, c.unit.Name, got, c.want)
		}
	}
}

func TestBankMoneyIsInTheBooksCurrency(t *testing.T) {
	m := memory{}
	_, panel := Find("second-round-loss")
	if unit := panel.In(BankCurrency(m, 9)).Unit; unit.Name != "CAD billions" {
		t.Errorf("results that name no currency are in %q", unit.Name)
	}
	m.put("books/observed/CAD/banks", 1, 6)
	m.put("books/observed/USD/banks", 5, 900)
	for day, want := range map[events.Date]string{4: "CAD billions", 9: "USD billions"} {
		named := panel.In(BankCurrency(m, day))
		if got := named.UnitOf(&named.Series[0]); got.Name != want || named.Unit.Axis != want {
			t.Errorf("on day %d the unit is %q, want %q", day, got.Name, want)
		}
	}
	if _, funds := Find("outflows"); funds.In("USD").Unit.Name != "CAD billions" {
		t.Error("the funds' money took the banks' currency")
	}
}
