package history

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/testenv"
)

// advised writes an error with its cures as flags.
func advised(err error) string {
	return table.Explain(err, func(cures []table.Cure) string {
		var flags []string
		for _, cure := range cures {
			flags = append(flags, strings.TrimSpace("--"+string(cure.Setting)+" "+cure.Value))
		}
		return strings.Join(flags, " or ")
	})
}

const (
	royal    = "ca.bank.ry 2008-09-12 48.5; ca.bank.ry 2008-09-15 47"
	twoBanks = "ca.bank.ry 2008-09-12 48.5; ca.bank.td 2008-09-12 30.5; ca.bank.ry 2008-09-15 47; ca.bank.td " +
		"2008-09-16 29"
	closes  = "2008-09-12,48.5\n2008-09-15,47\n"
	dated   = "2008-09-12,48.5,,2008-09-12,30.5\n2008-09-15,47,,2008-09-16,29\n"
	blocks  = "RY CN Equity,,,TD CN Equity,\nDate,PX_LAST,,Date,PX_LAST\n" + dated
	weekEnd = "ca.usd 2008-09-12 1.06; ca.usd 2008-09-15 1.07"
	merged  = "Price,Close,,Open,\nTicker,RY.TO,TD.TO,RY.TO,TD.TO\nDate,,,,\n" +
		"2008-09-12,48.5,30.5,1,1\n2008-09-15,47,,1,1\n2008-09-16,,29,1,1\n"
	summaries = "RY.TO\nStatistics\nPrice,,,Volume\nHigh,49,2008-09-12,Max,9\nLow,46,2008-09-15,Min,8\n\n"
)

// exported holds the layouts of terminals, spreadsheets and pandas.
var exported = []example{
	{name: "a currency in brackets", file: "RY.TO.csv", text: "Date,Close (C$)\n" + closes, want: royal},
	{name: "a currency after", file: "RY.TO.csv", text: "Date,Close C$\n" + closes, want: royal},
	{name: "a currency, in French", file: "RY.TO.csv", text: "Date,Prix ($C)\n" + closes, want: royal},
	{name: "a currency alone", file: "RY.TO.csv", text: "Date,C$\n" + closes, want: royal},
	{name: "Datastream", text: "Name,A BANK\nCode,C:RY(P)\nCURRENCY,C$\n" + closes, want: royal},
	{name: "Citigroup itself", text: "Date,Citigroup (C)\n2008-09-12,48.5\n", want: "us.bank.c 2008-09-12 48.5"},
	{name: "a dollar before an index", text: "Date,$VIX\n2008-09-12,25.66\n2008-09-15,31.7\n", want: vix},

	{name: "London's midnight", text: "Date,CAD=X\n2008-09-11 23:00:00+00:00,1.06\n2008-09-14 23:00:00+00:00,1.07\n",
		want: weekEnd},
	{name: "Tokyo's, without a zone", text: "Date,CAD=X\n2008-09-11 15:00,1.06\n2008-09-14 15:00,1.07\n", want: weekEnd},
	{name: "London's, as Unix times", text: "Date,CAD=X\n1221174000,1.06\n1221433200,1.07\n", want: weekEnd},
	{name: "London's summer and winter", text: "Date,CAD=X\n2008-10-23T23:00:00Z,1.2\n2008-10-27T00:00:00Z,1.3\n",
		want: "ca.usd 2008-10-24 1.2; ca.usd 2008-10-27 1.3"},
	{name: "Berlin's months", text: "Date,v2062815\n2008-07-31T22:00:00Z,6.1\n2008-08-31T22:00:00Z,6.2\n", want: jobs},
	{name: "New York's close", text: "Date,CAD=X\n2008-09-12T20:00:00Z,1.06\n2008-09-15T20:00:00Z,1.07\n", want: weekEnd},
	{name: "a late close", text: "Date,CAD=X\n2008-09-12T23:00:00Z,1.06\n2008-09-15T23:00:00Z,1.07\n", want: weekEnd},

	{name: "Bloomberg's blocks", text: blocks, want: twoBanks},
	{name: "a block by its series", text: blocks, options: Options{Series: "ca.bank.ry"}, want: royal},
	{name: "a block by its ticker", text: blocks, options: Options{Series: "x", Column: "TD CN Equity"},
		want: "x 2008-09-12 30.5; x 2008-09-16 29"},
	{name: "blocks with no headings", text: "RY CN Equity,,,TD CN Equity,\n" + dated, want: twoBanks},
	{name: "blocks with their dates last", want: twoBanks,
		text: "RY.TO,Date,,TD.TO,Date\n48.5,2008-09-12,,30.5,2008-09-12\n47,2008-09-15,,29,2008-09-16\n"},
	{
		name: "a title under the tickers",
		text: strings.Replace(blocks, "\nDate", "\nMy report,,,,\nDate", 1),
		want: twoBanks,
	},
	{name: "one block", text: "RY CN Equity,\nDate,PX_LAST\n" + closes, want: royal},
	{name: "blocks that touch", want: twoBanks,
		text: "Date,RY.TO,Date.1,TD.TO\n" + strings.ReplaceAll(dated, ",,", ",")},
	{name: "a longer second block",
		want: "ca.bank.ry 2008-09-12 48.5; ca.bank.td 2008-09-12 30.5; ca.bank.td 2008-09-16 29",
		text: "Date;RY.TO;;Date;TD.TO\n2008-09-12;48,5;;2008-09-12;30,5\n;;;2008-09-16;29\n"},
	{name: "days beside months", want: "ca.unemployment 2008-08-01 6.1; us.vix 2008-09-12 25.66",
		text: "Date,VIXCLS,Month,v2062815\n2008-09-12,25.66,2008-08,6.1\n"},
	{name: "a month is a field", text: "Date,Open,Month,VIXCLS\n2008-09-12,1,2008-09,25.66\n2008-09-15,1,2008-09,31.7\n",
		want: vix},

	{name: "years by months", text: "Year,Aug,Sep,Oct,Annual\n2008,6.1,6.2,,6.15\nAverage,6.1,6.2,,\n",
		options: Options{Series: "ca.unemployment"}, want: jobs},
	{name: "years by months, French", text: "Series ID:;v2062815\n\n;août;sept.\n2008;6,1;6,2\n", want: jobs},
	{name: "years by months, with ids", text: "Series ID,Year,M08,M09\nv2062815,2008,6.1,6.2\nv1,2008,1,2\n", want: jobs},
	{name: "years by numbered months", file: "v2062815.csv", want: jobs,
		text: "Year,1,2,3,4,5,6,7,8,9,10,11,12\n2008,,,,,,,,6.1,6.2,,,\n"},
	{name: "years by quarters", text: "Year,Qtr1,Qtr2\n2008,1.5,2\n", options: asX,
		want: "x 2008-01-01 1.5; x 2008-04-01 2"},
	{name: "a grid with units, years last", text: "Sep,Aug,Year,Series\n%,%,,\n6.2,6.1,2008.0,v2062815\n", want: jobs},
	{name: "a remark beside blocks", want: twoBanks,
		text: strings.Replace(strings.ReplaceAll(blocks, "\n", ",\n"), ",\n", ",Remark\n", 1)},
	{name: "months by years", text: "Month,2009,2008\nAugust,,6.1\nSeptember,,6.2\nAnnual,,6.15\n",
		options: Options{Series: "ca.unemployment"}, want: jobs},

	{name: "corrections under dates across", options: Options{Series: "ca.unemployment", Column: "Rate"}, want: jobs,
		text: "Kind,August 2008,September 2008\nRate,6.1,6.2\nOther,1,2\n\nDate,Note,Cell\n2008-11-20,Corrected,2\n"},
	{name: "notes under dates down", text: "Date,RY.TO\n" + closes + "\nDate,Note\n2008-11-20,Corrected\n", want: royal},
	{name: "notes above", text: "Date,Note\n2008-11-20,Corrected\n\nDate,RY.TO\n" + closes, want: royal},
	{name: "Refinitiv", text: summaries + "Exchange Date,Close\n" + closes, want: royal},
	{name: "summaries over an unknown heading", want: "ca.bank.ry 2008-09-11 48; " + royal,
		text: summaries + "Session,Close\n2008-09-11,48\n" + closes},
	{name: "merged headings", text: merged, want: twoBanks},
	{name: "and set in by a column", text: "," + strings.ReplaceAll(merged, "\n", "\n,"), want: twoBanks},

	{
		name: "pandas by column",
		text: `{"VIXCLS":{"1221177600000":25.66,"1221264000000":null,"1221436800000":31.7}}`,
		want: vix,
	},
	{name: "pandas by index", want: vix,
		text: `{"2008-09-12T00:00:00.000":{"VIXCLS":25.66},"2008-09-15T00:00:00.000":{"VIXCLS":31.7}}`},
	{name: "pandas split", want: vix,
		text: `{"columns":[["Close","^VIX"]],"index":[1221177600000,1221436800000],"data":[[25.66],[31.7]]}`},
	{name: "pandas, rows numbered", want: vix,
		text: `{"Date":{"0":1221177600000,"1":1221436800000},"VIXCLS":{"0":25.66,"1":31.7}}`},
	{name: "pandas, two levels", want: vix,
		text: `{"('Close', '^VIX')":{"1221177600000":25.66,"1221436800000":31.7},"('Open', '^VIX')":{"1221177600000":1}}`},
	{
		name: "pandas, stacked",
		text: "Date,,0\n2008-09-12,VIXCLS,25.66\n2008-09-12,OTHER,1\n2008-09-15,VIXCLS,31.7\n",
		want: vix,
	},
	{name: "a pandas Series about 1970", text: `{"-2678400000":1.5,"0":2,"31536000000":3}`, options: asX,
		want: "x 1969-12-01 1.5; x 1970-01-01 2; x 1971-01-01 3"},
	{name: "an object of lists", text: `{"date":["2008-09-12","2008-09-15"],"VIXCLS":[25.66,31.7]}`, want: vix},
	{name: "a list of pairs", text: `[[1221177600000,1.5],[1221436800000,-2.25]]`, options: asX, want: own},

	{name: "the last day twice", text: "Date,RY.TO\n2008-09-12,48.5\n2008-09-15,46.9\n2008-09-15,47\n", want: royal},
	{name: "and newest first", text: "Date,RY.TO\n2008-09-15,47\n2008-09-15,46.9\n2008-09-12,48.5\n", want: royal},
}

func TestReadsExports(t *testing.T) {
	catalogue := bundled(t)
	for _, x := range exported {
		if all, err := x.parse(catalogue); err != nil || brief(all) != x.want {
			t.Errorf("%s: got %q, %v; want %q", x.name, brief(all), err, x.want)
		}
	}
}

func TestExportsReadTheSameFromAWorkbook(t *testing.T) {
	catalogue := bundled(t)
	for _, x := range exported {
		if strings.ContainsAny(x.text, "{[;") {
			continue
		}
		book := excelize.NewFile()
		for i, line := range strings.Split(x.text, "\n") {
			corner, _ := excelize.CoordinatesToCellName(1, i+1)
			testenv.OK(t, book.SetSheetRow("Sheet1", corner, new(strings.Split(line, ","))))
		}
		content, err := book.WriteToBuffer()
		testenv.OK(t, err)
		x.text = content.String()
		if all, err := x.parse(catalogue); err != nil || brief(all) != x.want {
			t.Errorf("%s: got %q, %v; want %q", x.name, brief(all), err, x.want)
		}
	}
}

const sundayToThursday = "Date,CAD=X\n2008-09-14,1.1\n2008-09-15,1.1\n2008-09-16,1.1\n2008-09-17,1.1\n2008-09-18,1.1\n"

func TestNothingIsPickedQuietly(t *testing.T) {
	catalogue := bundled(t)
	for _, x := range []example{
		{name: "a column", file: "TD.TO.csv", text: "Date,RY.TO\n" + closes,
			want: "named after ca.bank.td but its header says ca.bank.ry; --series ca.bank.ry or --series ca.bank.td"},
		{name: "rows", file: "TD.TO.csv", text: "ticker,date,close\nRY.TO,2008-09-12,48\n", want: "header says ca.bank.ry"},
		{name: "a title", file: "TD.TO.csv", text: "RY.TO\n\nDate,Close\n" + closes, want: "header says ca.bank.ry"},
		{name: "a ticker outside the catalogue", file: "HYG.csv", text: "Price,Close\nTicker,SPY\nDate,\n" + closes,
			want: `header says "SPY"`},
		{name: "an id outside it", file: "DGS10.txt", text: "Series ID: DGS30\n\nDATE  VALUE\n2008-09-12  4.3\n",
			want: `header says "DGS30"`},
		{name: "blocks without names", text: "Date,A,,Date,B\n" + dated, options: asX, want: `columns "A", "B"; --column`},
		{
			name:    "no such block",
			text:    blocks,
			options: Options{Series: "x", Column: "Z"},
			want:    `no column or row is named "Z"`,
		},
		{name: "a slip among blocks", text: blocks + "2008-09-17,47,,2008-09-17,29,5\n", want: "row 5: it has 3 cells"},
		{name: "a slip in a grid", text: "Year,Jan,Feb\n2008,5,4,9\n", options: asX, want: "row 2: it has 4 cells"},
		{name: "a bad year in a grid", text: "Year,Jan,Feb\n2008,5,4\n20O9,5,4\n", options: asX, want: `row 3: "20O9"`},
		{name: "a day early", text: sundayToThursday, want: "a day early"},
		{name: "an earlier day twice", text: "Date,RY.TO\n2008-09-12,48\n" + closes, want: "two values"},
	} {
		if all, err := x.parse(catalogue); err == nil || !strings.Contains(advised(err), x.want) {
			t.Errorf("%s: got %q, %v; want an error with %q", x.name, brief(all), err, x.want)
		}
	}
}

func TestWhatIsMendedOrVouchedForIsNoted(t *testing.T) {
	for want, text := range map[string]string{
		"47 in row 4 is used, not 46.9": "Date,RY.TO\n2008-09-12,48.5\n2008-09-15,46.9\n2008-09-15,47\n",
		"read as the next day":          "Date,CAD=X\n2008-09-14T23:00:00Z,1.07\n",
		"vouched for: a.csv: ca.usd":    sundayToThursday,
	} {
		_, report, err := Parse("a.csv", []byte(text), bundled(t), Options{Vouch: true})
		if err != nil || len(report.Notes) != 1 || !strings.Contains(report.Notes[0], want) {
			t.Errorf("got %q, %v; want a note with %q", report.Notes, err, want)
		}
	}
}
