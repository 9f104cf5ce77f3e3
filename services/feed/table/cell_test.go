package table

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/events"
)

func TestDates(t *testing.T) {
	for want, cells := range map[string][]string{
		"2008-09-15": {"2008-09-15", "2008/9/15", "2008.09.15", "20080915", "39706", "39706.0",
			"1221436800", "1221436800000", "Sep 15, 2008", "15-Sep-08",
			"15 September 2008", "Monday, September 15th, 2008", "15 sept. 2008", "15SEP2008", "2008-Sep-15",
			"2008-09-15T00:00:00Z", "2008-09-15 23:30:00-04:00", "Sep 15, 2008 4:00 PM"},
		"2008-08-01": {
			"2008-08",
			"2008M08",
			"200808",
			"08/2008",
			"Aug-08",
			"August 2008",
			"août 2008",
			"2008Aug",
			"1er août 2008",
		},
		"2008-07-01": {"2008Q3", "2008-Q3", "2008:Q3", "Q3 2008", "3Q08", "T3 2008", "juil. 2008"},
		"2008-01-01": {"2008", "Premier trimestre 2008", "first quarter of 2008"},
		"1789-05-01": {"1789-05-01"},
		"": {
			"",
			"2008.5",
			"1.5",
			"2008-02-30",
			"2008-13",
			"2008Q5",
			"13/13/2008",
			"0008-09-15",
			"2008-09-15 25:00",
			"Sep 2008 x",
			"2008-W37",
			"jui 2008",
			"200809151030",
		},
	} {
		for _, cell := range cells {
			if d, ok := ParseDate(cell, true); ok != (want != "") || ok && d.Day.String() != want {
				t.Errorf("%q: got %s, %v; want %q", cell, d.Day, ok, want)
			}
		}
	}
}

func settled(cells []string, monthly bool) (days []string, err error) {
	dates := make([]Date, len(cells))
	for i, cell := range cells {
		dates[i], _ = ParseDate(cell, false)
	}
	_, err = Settle(dates, "", monthly)
	for _, d := range dates {
		days = append(days, d.Day.String())
	}
	return days, err
}

func TestOrder(t *testing.T) {
	for _, c := range []struct {
		cells, first string
		monthly      bool
	}{
		{"03/04/2008 03/13/2008", "2008-03-04", false},
		{"03/04/2008 13/04/2008", "2008-04-03", false},
		{"03.04.2008", "2008-04-03", false},
		{"04/04/2008", "2008-04-04", false},
		{"3/4/08 3/14/08", "2008-03-04", false},
		{"19/04/08 20/04/08 01/05/08", "2008-04-19", false},
		{"11/1/1959 12/1/1959 1/1/1960 2/1/1960", "1959-11-01", false},
		{"01/02/2008 01/03/2008", "2008-02-01", true},
		{"01/02/2008 01/03/2008", "", false},
		{"03/04/2008 05/06/2008", "", true},
		{"08/01/15 08/01/16", "", false},
		{"01/01/01 02/01/01 03/01/01 04/01/01 05/01/01 06/01/01", "", false},
		{"05/01/03 05/01/04 05/01/05 05/01/06", "", false},
		{"01/01/03 01/01/04 01/01/05 01/01/06 01/01/07 01/01/08", "2003-01-01", false},
		{"08/11/01 08/12/01 09/01/01 09/02/01", "2008-11-01", false},
	} {
		days, err := settled(strings.Fields(c.cells), c.monthly)
		if c.first == "" && (err == nil || !strings.Contains(err.Error(), "ambiguous")) ||
			c.first != "" && (err != nil || days[0] != c.first) {
			t.Errorf("%s: got %v, %v; want %q", c.cells, days, err, c.first)
		}
	}
}

// Go's own formatter writes the dates. A column may be refused, but never misread.
func TestDatesAreNeverMisread(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		layout := rapid.SampledFrom([]string{
			"1/2/2006",
			"02/01/2006",
			"01-02-06",
			"02/01/06",
			"02.01.2006",
			"2 Jan 2006",
			"January 2, 2006",
			"06/01/02",
		}).Draw(t, "layout")
		day := events.NewDate(1971, time.January, 1) + events.Date(rapid.IntRange(0, 18000).Draw(t, "start"))
		var cells, want []string
		for range rapid.IntRange(1, 40).Draw(t, "rows") {
			day = day.AddBusinessDays(1)
			cells, want = append(cells, day.Time().Format(layout)), append(want, day.String())
		}
		if got, err := settled(cells, false); err == nil && strings.Join(got, " ") != strings.Join(want, " ") {
			t.Fatalf("%v read as %v", cells, got)
		}
	})
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		decimal Decimal
		want    float64
		cells   []string
	}{
		{
			Point,
			1234.5,
			[]string{
				"1234.5",
				"+1234.50",
				"1,234.5",
				"1 234.5",
				"1'234.5",
				"$1,234.50",
				"1.2345E+03",
				"１２３４．５",
				"1234.5E",
				"1234.5 (p)",
				"1234.5²",
				"1234.5%",
			},
		},
		{Point, -0.5, []string{"-0.5", "-.5", "−0.5", "(0.5)", "0.5-", "-$0.5", "(0.5%)"}},
		{Comma, 1234.5, []string{"1234,5", "1.234,5", "1\u00a0234,5", "1\u202f234,50 $", "1,2345e3"}},
		{
			Point,
			math.NaN(),
			[]string{
				"1,5",
				"1,23,456",
				"1.2.3",
				"--1",
				"(1",
				"0x10",
				"1_000",
				"Inf",
				"1e999",
				"1.5M",
				"1 2",
				"12 bp",
				",",
				"-",
			},
		},
	} {
		for _, cell := range c.cells {
			if n, err := ParseNumber(cell, c.decimal); (err != nil) != math.IsNaN(c.want) || err == nil && n.Value != c.want {
				t.Errorf("%q: got %v, %v; want %v", cell, n.Value, err, c.want)
			}
		}
	}
}

func TestDecimalMark(t *testing.T) {
	for _, c := range []struct {
		column, rest string
		separator    rune
		want         Decimal
	}{
		{"1.234 1.5", "", ';', Point}, {"1.234 0,5", "", ';', Comma}, {"1.234", "", ',', Point}, {"1,234", "", ';', Comma},
		{"1,234 987", "", ',', Point}, {"1,234", "2.5", ',', Point},
		{"1,234", "2,5", ',', Comma}, {"1.234 987", "", 0, Point},
		{"1,234", "", ',', ""}, {"1.234 987", "", ';', ""}, {"1.234", "2,5", ';', ""}, {"1,234 987", "", ';', ""},
	} {
		var column, rest Marks
		for cell := range strings.FieldsSeq(c.column) {
			column.See(cell)
		}
		rest.See(c.rest)
		if got, err := column.Decimal(&rest, c.separator); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func FuzzCell(f *testing.F) {
	for _, cell := range []string{
		"1,234.5",
		"(0.5%)",
		"1.2e-3E",
		"15 sept. 2008",
		"3/4/08 4:00 PM",
		"2008Q3",
		"39706.5",
	} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		if n, err := ParseNumber(cell, Point); err == nil {
			if again, err := ParseNumber(FormatNumber(n.Value), Point); err != nil || again.Value != n.Value {
				t.Errorf("%q is %v, which reads back as %v, %v", cell, n.Value, again.Value, err)
			}
		}
		if d, ok := ParseDate(cell, true); ok && d.Day.Time().Year() < firstYear {
			t.Errorf("%q is %s", cell, d.Day)
		}
	})
}
