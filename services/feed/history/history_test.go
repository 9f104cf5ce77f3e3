package history

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

var now = time.Date(2026, time.March, 10, 15, 0, 0, 0, time.UTC)

func bundled(tb testing.TB, extra ...schemas.Series) *schemas.Catalogue {
	tb.Helper()
	catalogue, err := schemas.NewCatalogue(extra...)
	if err != nil {
		tb.Fatal(err)
	}
	return catalogue
}

// brief writes events as "key period value", with the total return if there is one.
func brief(all []events.Event) string {
	lines := make([]string, len(all))
	for i, e := range all {
		lines[i] = fmt.Sprintf("%s %s %v", e.Key(), e.Period, e.Value)
		if e.TotalReturn != 0 {
			lines[i] += fmt.Sprintf("/%v", e.TotalReturn)
		}
	}
	return strings.Join(lines, "; ")
}

type example struct {
	name, file, text string
	options          Options
	// want is brief's text, or a part of the error.
	want string
}

func (x example) parse(catalogue *schemas.Catalogue) ([]events.Event, error) {
	x.options.Now, x.options.Uncatalogued = now, true
	all, _, err := Parse(cmp.Or(x.file, "download.csv"), []byte(x.text), catalogue, x.options)
	return all, err
}

const (
	vix   = "us.vix 2008-09-12 25.66; us.vix 2008-09-15 31.7"
	spx   = "us.equity 2008-09-12 1251.7; us.equity 2008-09-15 1192.7"
	hyg   = "hyg 2008-09-12 91.5/40.25; hyg 2008-09-15 88/38.5"
	jobs  = "ca.unemployment 2008-08-01 6.1; ca.unemployment 2008-09-01 6.2"
	own   = "x 2008-09-12 1.5; x 2008-09-15 -2.25"
	price = "Date,Open,High,Low,Close,Adj " +
		"Close,Volume\n2008-09-12,92,93,91,91.5,40.25,100\n2008-09-15,90,91,87,88,38.5,200\n"
)

const outerLabels = "Geography,Kind,2008-08,2008-09\nYukon,People,1,2\n,Rate " +
	"4,7,7\nCanada,People,3,4\n,Rate 4,6.1,6.2\n"

var asX = Options{Series: "x"}

// The figures are made up; only the shapes follow the publishers'.
var readable = []example{
	{name: "FRED", text: "observation_date,VIXCLS\n2008-09-12,25.66\n2008-09-13,\n2008-09-15,31.70\n", want: vix},
	{name: "FRED, old", text: "DATE,VIXCLS\n2008-09-12,25.66\n2008-09-13,.\n2008-09-15,31.70", want: vix},
	{
		name: "FRED text",
		text: "Title:  Volatility, 2008, daily\nSeries ID:   VIXCLS\nUnits:  Index\nDate Range: 2008-09-12 to " +
			"2008-09-15\n\nDATE   VALUE\n2008-09-12  25.66\n2008-09-15  31.70\n",
		want: vix,
	},
	{name: "FRED API", file: "VIXCLS.json", text: `{"units":"lin","count":2,"observations":[{"realtime_start":"2026-01-05","realtime_end":"2026-01-05","date":"2008-09-12","value":"25.66"},
		{"realtime_start":"2026-01-05","realtime_end":"2026-01-05","date":"2008-09-15","value":"31.7"}]}`, want: vix},
	{
		name: "FRED-MD",
		text: "sasdate,RPI,UNRATE\nTransform:,5,2\n8/1/2008,1,6.1\n9/1/2008,2,6.2\n",
		want: strings.ReplaceAll(jobs, "ca.", "us."),
	},
	{
		name: "Valet CSV",
		text: "\ufeff\"TERMS AND CONDITIONS\"\n\"https://example.org\"\n\n\"SERIES\"\n\"id\",\"label\"\n\"FXUSDCAD\",\"USD/CAD\"\n\n\"OBSERVATIONS\"\n\"date\",\"FXEURCAD\",\"FXUSDCAD\"\n\"2020-01-02\",\"1.45\",\"1.2992\"\n\"2020-01-03\",\"1.44\",\"\"\n",
		want: "ca.usd 2020-01-02 1.2992",
	},
	{
		name: "Valet JSON",
		text: `{"terms":{"url":"u"},"observations":[{"d":"2020-01-03","FXEURCAD":{"v":"1.44"}},{"FXUSDCAD":{"v":"1.2992"},"d":"2020-01-02"}]}`,
		want: "ca.usd 2020-01-02 1.2992",
	},
	{
		name: "StatCan long",
		text: "REF_DATE,GEO,Kind,VECTOR,COORDINATE,VALUE,STATUS,SYMBOL\n2008-08,Canada,People,v1,1.1,27000.5,,\n2008-08,Canada,Rate,v2062815,1.7,6.1,,\n2008-09,Canada,Rate,v2062815,1.7,6.2,E,\n",
		want: jobs,
	},
	{
		name:    "StatCan long by label",
		text:    "REF_DATE,GEO,VECTOR,VALUE\n2008-08,Yukon,v1,9.5\n2008-08,Canada,v2,6.1\n2008-09,Canada,v2,6.2\n",
		options: Options{Series: "ca.unemployment", Column: "canada"},
		want:    jobs,
	},
	{
		name: "StatCan long, French, windows-1252",
		text: "P\xc9RIODE DE R\xc9F\xc9RENCE;G\xc9O;VECTEUR;COORDONN\xc9E;VALEUR\n2008-08;Canada;v2062815;1.7;6,1\n2008-09;Canada;v2062815;1.7;6,2\n",
		want: jobs,
	},
	{
		name: "StatCan across",
		text: "\"Labour force 1 2\"\n\"Table: 14-10-0287-01\"\n\nGeography,Canada,,\nKind 3,July 2008,August " +
			"2008,September 2008\n,Percent,,\nRate 4,..,6.1E,6.2 r\nPeople,\"1,000.5\",x,F\n\nFootnotes:\n1,\"See " +
			"\"this\" page\"\n",
		options: Options{Series: "ca.unemployment", Column: "rate"},
		want:    jobs,
	},
	{
		name:    "StatCan across, French",
		text:    "Caractéristiques;août 2008;sept. 2008\n;Pourcentage;\nTaux de chômage;6,1B;6,2p\n",
		options: Options{Series: "ca.unemployment"},
		want:    jobs,
	},
	{
		name: "across, with a column of remarks",
		text: "Series,2008-08,2008-09,Remark\nv2062815,6.1,6.2,checked\n",
		want: jobs,
	},
	{name: "across, labels last", text: "2008-09,2008-08,Series\n6.2,6.1,v2062815\n", want: jobs},
	{name: "Yahoo", file: "HYG (1).csv", text: price, want: hyg},
	{
		name:    "Yahoo, another column",
		file:    "^VIX.csv",
		text:    price,
		options: Options{Column: "open"},
		want:    "us.vix 2008-09-12 92; us.vix 2008-09-15 90",
	},
	{
		name: "yfinance, two rows",
		text: "Date,Adj Close,Close,Open\n,HYG,HYG,HYG\n2008-09-12,40.25,91.5,1\n2008-09-15,38.5,88,1\n",
		want: hyg,
	},
	{
		name: "yfinance, three rows",
		text: "Price,Adj Close,Adj " +
			"Close,Close,Close\nTicker,HYG,ZZZ,HYG,ZZZ\nDate,,,,\n2008-09-12,40.25,1,91.5,2\n2008-09-15,38.5,1,88,2\n",
		want: hyg,
	},
	{
		name: "yfinance, by ticker",
		text: "Ticker,HYG,HYG,HYG\nPrice,Open,Close,Adj Close\nDate,,,\n2008-09-12 " +
			"00:00:00-04:00,1,91.5,40.25\n2008-09-15 00:00:00-04:00,1,88,38.5\n",
		want: hyg,
	},
	{
		name: "quantmod",
		text: "\"\",\"HYG.Open\",\"HYG.Close\",\"HYG.Adjusted\"\n2008-09-12,1,91.5,40.25\n2008-09-15,1,88,38.5\n",
		want: hyg,
	},
	{
		name: "initials are not Citigroup",
		file: "VIX.csv",
		text: "Date,O,H,L,C\n2008-09-12,1,1,1,25.66\n2008-09-15,1,1,1,31.7\n",
		want: vix,
	},
	{
		name: "Cboe",
		file: "VIX_History.csv",
		text: "Cboe data is provided as is,,\nDate,VIX Open,VIX Close\n09/12/2008,24,25.66\n09/15/2008,26,31.70\n",
		want: vix,
	},
	{
		name: "Stooq, Polish",
		file: "^spx_d.csv",
		text: "Data,Otwarcie,Zamkniecie,Volume\n2008-09-12,1,1251.7,5\n2008-09-15,1,1192.7\n",
		want: spx,
	},
	{
		name: "Stooq, bulk",
		text: "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>\n^SPX,D,20080912,000000,1,1251.7\n^SPX,D,20080915,000000,1,1192.7\n",
		want: spx,
	},
	{
		name: "Investing.com",
		file: "S&P 500 Historical Data.csv",
		text: "\"Date\",\"Price\",\"Open\",\"Vol.\",\"Change %\"\n\"Sep 15, " +
			"2008\",\"1,192.70\",\"1,250.92\",\"1.2B\",\"-4.71%\"\n\"Sep 12, " +
			"2008\",\"1,251.70\",\"1,245.88\",\"\",\"0.21%\"\n",
		want: spx,
	},
	{
		name: "Investing.com, German",
		file: "GSPC.csv",
		text: "\"Datum\",\"Zuletzt\",\"Hoch\"\n\"15.09.2008\",\"1.192,70\",\"1,5\"\n\"12.09.2008\",\"1.251,70\",\"1,5\"\n",
		want: spx,
	},
	{
		name: "ECB portal",
		text: "\"DATE\",\"TIME PERIOD\",\"A rate (FM.D.U2)\"\n\"2008-09-12\",\"12 Sep " +
			"2008\",\"1.5\"\n\"2008-09-15\",\"15 Sep 2008\",\"-2.25\"\n",
		options: asX,
		want:    own,
	},
	{
		name:    "ECB SDMX",
		text:    "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS\nFM.D,D,2008-09-12,1.5,4\nFM.D,D,2008-09-15,-2.25,4\n",
		options: asX,
		want:    own,
	},
	{
		name:    "ECB reference rates",
		text:    "Date,USD,CAD,\n2008-09-15,1.4,-2.25,\n2008-09-13,N/A,N/A,\n2008-09-12,1.4,1.5,\n",
		options: Options{Series: "x", Column: "cad"},
		want:    own,
	},
	{
		name:    "ECB warehouse",
		text:    "Data Source in SDW: x\n,FM.D.U2\n,A rate\nPeriod\\Unit:,[Percent]\n2008-09-15,-2.25\n2008-09-12,1.5\n",
		options: asX,
		want:    own,
	},
	{
		name:    "JSON Lines",
		text:    "{\"date\":\"2008-09-12\",\"value\":1.5}\n\n{\"value\":\"-2.25\",\"date\":\"2008-09-15\"}\n{\"date\":\"2008-09-16\",\"value\":null}\n",
		options: asX,
		want:    own,
	},
	{
		name: "JSON from pandas",
		text: `[{"Date":1221177600000,"VIXCLS":25.66},{"Date":1221436800000,"VIXCLS":31.7}]`,
		want: vix,
	},
	{name: "events", text: `{"v":1,"type":"observation","series":"us.vix","period":"2008-09-15","known_at":"2008-09-15T20:00:00Z","value":31.7}
		{"v":1,"type":"observation","series":"us.vix","period":"2008-09-12","known_at":"2008-09-12T20:00:00Z","value":25.66}`, want: vix},
	{name: "a dry run's output", text: "series,date,value\nus.vix,2008-09-12,25.66\nus.vix,2008-09-15,31.7\n", want: vix},
	{name: "no header", text: "2008-09-12\t1.5\n2008-09-15\t−2.25\n", options: asX, want: own},
	{
		name:    "titles, units, notes and totals",
		text:    "My export\nDate,2026-01-31\n\nDate,Rate\nYYYY-MM-DD,%\n2008-09-12,1.5%\n\n2008-09-15,(2.25)\nTotal,-0.75\nSource: a bank, 2008\n",
		options: asX,
		want:    own,
	},
	{name: "serial dates and row numbers", text: ",date,level\n0,39703,1.5\n1,39706,-2.25\n", options: asX, want: own},
	{
		name: "a repeated header and row",
		text: "date,VIXCLS\n2008-09-12,25.66\ndate,VIXCLS\n2008-09-12,25.66\n2008-09-15,31.7\n",
		want: vix,
	},
	{
		name: "quarters",
		text: "period,DRCLACBS\n2008 Q2,3.5\nT3 2008,3.7\n",
		want: "us.delinquency.consumer 2008-04-01 3.5; us.delinquency.consumer 2008-07-01 3.7",
	},
	{
		name:    "day first by flag",
		text:    "date,VIXCLS\n03/04/2008,23\n",
		options: Options{Format: table.Format{Dates: table.DayFirst}},
		want:    "us.vix 2008-04-03 23",
	},
	{
		name:    "the range settles thousands",
		text:    "date,SP500\n2008-09-12,\"1,251\"\n",
		file:    "a.csv",
		options: Options{Series: "ca.equity", Column: "SP500"},
		want:    "ca.equity 2008-09-12 1251",
	},
	{
		name:    "basis points by flag",
		text:    "date,DGS10\n2008-09-12,374\n",
		options: Options{Scale: 0.01},
		want:    "us.yield_10y 2008-09-12 3.74",
	},
	{
		name: "negative oil",
		text: "date,DCOILWTICO\n2020-04-17,18.31\n2020-04-20,-36.98\n",
		want: "us.oil 2020-04-17 18.31; us.oil 2020-04-20 -36.98",
	},
	{
		name: "negative yields",
		text: "date,DGS10\n2021-01-04,0.02\n2021-01-05,-0.01\n",
		want: "us.yield_10y 2021-01-04 0.02; us.yield_10y 2021-01-05 -0.01",
	},
	{
		name: "bills near zero",
		text: "date,DTB3\n2021-05-03,0.01\n2021-05-04,0.02\n",
		want: "us.bill_3m 2021-05-03 0.01; us.bill_3m 2021-05-04 0.02",
	},
	{
		name: "bills at zero, to three decimals",
		text: "date,DTB3\n2020-03-24,0.013\n2020-03-25,-0.005\n",
		want: "us.bill_3m 2020-03-24 0.013; us.bill_3m 2020-03-25 -0.005",
	},
	{name: "the dollar above parity", text: "date,DEXCAUS\n2007-11-06,0.9243\n", want: "ca.usd 2007-11-06 0.9243"},
	{
		name: "FRED text, a date in the notes",
		file: "VIXCLS.txt",
		text: "Date Range: 2008-09-12 to 2008-09-15\nNotes: revised on\n  2003-09-22 by Cboe\n\nDATE   " +
			"VALUE\n2008-09-12  25.66\n2008-09-15  31.70\n",
		want: vix,
	},
	{
		name: "the Bank of Canada's look-up",
		text: "Summary,Date,V39055\nLow,2008-09-15,3.4\nAverage,2008-09-12 - " +
			"2008-09-15,3.5\n\nDate,V39055\n2008-09-15, 3.4\n2008-09-01, Bank holiday\n",
		want: "ca.yield_10y 2008-09-15 3.4",
	},
	{name: "short rows without numbers", file: "HYG.csv", text: price + "2008-09-16,0.5 Dividend\n", want: hyg},
	{
		name: "Stooq, from the start",
		file: "^spx_d.csv",
		text: "Date,Close\n1789-05-01,0.51\n1800-01-01,0.9\n",
		want: "us.equity 1800-01-01 0.9",
	},
	{
		name:    "across, outer labels",
		text:    outerLabels,
		options: Options{Series: "ca.unemployment", Column: "Canada; Rate"},
		want:    jobs,
	},
	{
		name:    "across, groups",
		text:    "Geography,Yukon,,Canada 2,\nKind,2008-08,2008-09,2008-08,2008-09\nPeople,1,2,3,4\nRate 4,7,7,6.1,6.2\n",
		options: Options{Series: "ca.unemployment", Column: "Canada; Rate"},
		want:    jobs,
	},
	{
		name:    "long, two labels",
		text:    "date,geo,kind,value\n2008-08,a,c,6.1\n2008-08,a,d,9\n2008-08,b,c,9\n2008-09,a,c,6.2\n",
		options: Options{Series: "ca.unemployment", Column: "a;c"},
		want:    jobs,
	},
	{
		name: "ECB portal, ragged",
		text: "DATE,TIME PERIOD,A (K.A),B (K.B)\n2008-09-11,11 Sep 2008\n2008-09-12,12 Sep " +
			"2008,1.5\n2008-09-15,15 Sep 2008,-2.25,7\n",
		options: Options{Series: "x", Column: "K.A"},
		want:    own,
	},
	{
		name:    "JSON Lines with empty lists",
		text:    "{\"tags\":[],\"date\":\"2008-09-12\",\"value\":1.5}\n{\"date\":\"2008-09-15\",\"value\":-2.25}",
		options: asX,
		want:    own,
	},
	{
		name: "side by side, the same dates",
		text: "Date,A,Date,VIXCLS\n2008-09-12,1,2008-09-12,25.66\n2008-09-15,1,2008-09-15,31.7\n# rows,2,,2\n",
		want: vix,
	},
	{
		name: "yfinance, with empty rows",
		text: "Price,Close\n\nTicker,^VIX\n\nDate,\n\n2008-09-12,25.66\n\n2008-09-15,31.7\n",
		want: vix,
	},
	{
		name:    "Python's NaN",
		text:    `[{"date":"2008-09-12","value":1.5},{"date":"2008-09-13","value": NaN},{"date":"2008-09-15","value":-2.25}]`,
		options: asX,
		want:    own,
	},
	{name: "an escaped name", file: "%5EVIX-2.csv", text: "Date,Close\n2008-09-12,25.66\n2008-09-15,31.7\n", want: vix},
	{
		name: "a copy, with years",
		file: "Copy of VIX_2007-2009.csv",
		text: "Date;Laatste;Hoog\n39703,00;25,66;1\n39706,00;31,7;1\n",
		want: vix,
	},
	{
		name:    "an own id among columns",
		text:    "Price,Close,Close,Open\nTicker,Y,X,X\nDate,,,\n2008-09-12,7,1.5,8\n2008-09-15,7,-2.25,8\n",
		options: asX,
		want:    own,
	},
	{
		name:    "an own id among rows",
		text:    "id,date,value\ny,2008-09-12,7\nx,2008-09-12,1.5\nx,2008-09-15,-2.25\n",
		options: asX,
		want:    own,
	},
	{
		name:    "R's row numbers are no id",
		text:    "X,date,value\n1,2008-09-12,1.5\n2,2008-09-15,-2.25\n",
		options: asX,
		want:    own,
	},
	{
		name:    "years down",
		text:    "REF_DATE,VALUE\n2007,6\n2008,6.1\n",
		options: asX,
		want:    "x 2007-01-01 6; x 2008-01-01 6.1",
	},
	{
		name:    "years across",
		text:    "Geography,2007,2008\nCanada,6,6.1\n",
		options: asX,
		want:    "x 2007-01-01 6; x 2008-01-01 6.1",
	},
	{name: "dates in parts", text: "Year,Month,Day,VIXCLS\n2008,9,12,25.66\n2008,9,15,31.7\n", want: vix},
	{name: "numbered quarters", text: "Year,Quarter,Level\n2008,3,1.5\n", options: asX, want: "x 2008-07-01 1.5"},
	{
		name:    "quarters in words",
		text:    "Estimations;Deuxième trimestre 2008;3e trimestre 2008\nPIB;1,5;2\n",
		options: asX,
		want:    "x 2008-04-01 1.5; x 2008-07-01 2",
	},
	{name: "a scenario is displayed", text: "Date,Growth\n2028 Q1,4.8\n", options: asX, want: "x 2028-01-01 4.8"},
}

func TestReadsDownloads(t *testing.T) {
	catalogue := bundled(t)
	for _, x := range readable {
		if all, err := x.parse(catalogue); err != nil || brief(all) != x.want {
			t.Errorf("%s: got %q, %v; want %q", x.name, brief(all), err, x.want)
		}
	}
}

func monthStarts(step int) string {
	text := ""
	for i := range patternRows {
		text += events.MonthStart(12*2000+i*step).String() + ",5.5\n"
	}
	return text
}

func mondays() string {
	text := ""
	for i := range events.Date(patternRows) {
		text += (events.NewDate(2008, time.September, 15) + 7*i).String() + ",25\n"
	}
	return text
}

var refused = []example{
	{name: "day or month", text: "date,VIXCLS\n03/04/2008,23\n04/04/2008,22\n", want: "--dates mdy or --dates dmy"},
	{
		name: "both orders",
		text: "date,VIXCLS\n13/04/2008,23\n04/14/2008,22\n",
		want: "row 3: 04/14/2008 is not a date in the order dmy",
	},
	{name: "thousands or decimals", text: "date\tvalue\n2008-09-12\t1,251\n", options: asX, want: "--decimal"},
	{name: "both marks", text: "date;VIXCLS\n2008-09-12;25.66\n2008-09-15;31,7\n", want: "row 3"},
	{name: "a bare comma", text: "date,VIXCLS\n2008-09-12,25,66\n", want: "row 2: it has 3 cells"},
	{
		name: "a bare comma under an empty heading",
		text: "date,VIXCLS,\n2008-09-12,25,66\n",
		want: "row 2: it has 3 cells",
	},
	{name: "cut short", file: "HYG.csv", text: price + "2008-09-16,90,91,87,8", want: "cut short"},
	{name: "a stray quote", text: "date,VIXCLS,note\n2008-09-12,25.66,\"oh\n2008-09-15,31.7,\n", want: "row 2: a quote"},
	{name: "a word", text: "date,VIXCLS\n2008-09-12,about 25\n", want: `row 2, "VIXCLS": "about 25" is not a number`},
	{name: "infinity", text: "date,VIXCLS\n2008-09-12,inf\n", want: "not a number"},
	{name: "a formula's error", text: "date,VIXCLS\n2008-09-12,#DIV/0!\n", want: "not a number"},
	{name: "billions", text: "date,value\n2008-09-12,1.5B\n", options: asX, want: "billions"},
	{
		name: "a bad first date",
		text: "date,VIXCLS\n2008-02-30,25\n2008-03-03,26\n",
		want: `row 2: "2008-02-30" is not a date`,
	},
	{
		name: "a bad last date",
		text: "date,VIXCLS\n2008-02-28,25\nyesterday,26\n",
		want: `row 3: "yesterday" is not a date`,
	},
	{name: "no date", text: "date,VIXCLS\n2008-02-28,25\n,26\n", want: "a value but no date"},
	{name: "two values", text: "date,VIXCLS\n2008-09-12,25\n2008-09-12,26\n", want: "row 2 and row 3"},
	{name: "two tables", text: "date,DGS2\n2008-09-12,2.2\n\ndate,DGS5\n2008-09-15,2.9\n", want: "a second table"},
	{name: "the future", text: "date,VIXCLS\n2026-03-13,25\n", want: "in the future"},
	{name: "a mistyped year", text: "date,value\n2108-03-13,25\n", options: asX, want: "in the future"},
	{name: "basis points", text: "date,DGS10\n2008-09-12,374\n", want: "--scale 0.01"},
	{name: "stated basis points", text: "date,DTB3 (bps)\n2012-09-12,10\n", want: "--scale 0.01"},
	{name: "fractions", text: "date,DGS10\n2008-09-12,0.0374\n", want: "--scale 100"},
	{name: "fractions of a bill rate", text: "date,DTB3\n2006-09-12,0.048\n2012-09-12,0.001\n", want: "--scale 100"},
	{name: "fractions under the range", text: "date,UNRATE\n2008-09-01,0.061\n", want: "--scale 100"},
	{
		name: "fractions in a year that reached zero",
		text: "date,DTB3\n2008-03-12,0.0146\n2008-03-13,0.0133\n",
		want: "--scale 100",
	},
	{name: "basis points near zero", text: "date,DTB3\n2013-03-12,9\n2013-03-13,10\n", want: "--scale 0.01"},
	{name: "an inverted rate", text: "date,DEXCAUS\n2008-01-02,1.008\n2009-12-31,0.956\n", want: "look inverted"},
	{
		name:    "transformed, whatever the flag",
		text:    "date,UNRATE_PC1\n2008-09-01,29.8\n",
		options: Options{Series: "us.unemployment"},
		want:    "without a transformation",
	},
	{
		name:    "a year among days",
		text:    "date,value\n2008-09-12,1\n2008,2\n",
		options: asX,
		want:    "row 3: 2008 is a year among other dates",
	},
	{
		name:    "half a label",
		text:    outerLabels,
		options: Options{Series: "x", Column: "Canada"},
		want:    `"Canada; People", "Canada; Rate 4"`,
	},
	{name: "weekly closes", text: "date,VIXCLS\n" + mondays(), want: "are weekly"},
	{name: "yearly means", text: "date,DRCLACBS\n2007,3.1\n2008,3.7\n", want: "are yearly"},
	{name: "a change of unit", text: "date,DGS10\n2008-09-12,3.74\n2008-09-15,0.0347\n", want: "change of unit"},
	{name: "per cents for an index", text: "date,VIXCLS\n2008-09-12,12.5%\n", want: "is a per cent"},
	{name: "transformed by FRED", file: "DGS10.csv", text: "date,DGS10_PCH\n2008-09-12,2.5\n", want: "DGS10_PCH"},
	{
		name: "transformed by the API",
		file: "DGS10.json",
		text: `{"units":"pch","observations":[{"date":"2008-09-12","value":"2.5"}]}`,
		want: "without a transformation",
	},
	{
		name:    "another series",
		text:    "date,DGS2\n2008-09-12,2.2\n",
		options: Options{Series: "us.yield_10y"},
		want:    "is us.yield_2y",
	},
	{name: "monthly means", text: "date,DGS10\n" + monthStarts(1), want: "are monthly but us.yield_10y is daily"},
	{name: "quarterly means", text: "date,UNRATE\n" + monthStarts(3), want: "are quarterly"},
	{name: "daily for monthly", text: "date,UNRATE\n2008-09-12,6\n2008-09-15,6.1\n", want: "in one period"},
	{name: "no series", text: price, want: "--series"},
	{name: "several columns", text: "date,a,b\n2008-09-12,1,2\n", options: asX, want: `"a", "b"; --column`},
	{name: "no close", text: "date,open\n2008-09-12,1\n", options: asX, want: "no column is a close"},
	{
		name:    "no such column",
		text:    price,
		options: Options{Series: "x", Column: "last"},
		want:    `no column or row is named "last"`,
	},
	{name: "several ids", text: "id,date,value\na,2008-09-12,1\nb,2008-09-15,2\n", options: asX, want: "holds 2 series"},
	{name: "header only", text: "date,VIXCLS\n", want: "no row of data"},
	{
		name: "an error reply",
		text: `{"error_code":400,"error_message":"Bad Request."}`,
		want: `a service's error, not data: "Bad Request."`,
	},
	{
		name: "an event out of range",
		text: `{"v":1,"type":"observation","series":"us.vix","period":"2008-09-15","known_at":"2008-09-15T20:00:00Z","value":3170}`,
		want: "line 1: 3170 is outside",
	},
}

func TestRefusesWithTheCause(t *testing.T) {
	catalogue := bundled(t)
	for _, x := range refused {
		if all, err := x.parse(catalogue); err == nil || !strings.Contains(advised(err), x.want) || all != nil {
			t.Errorf("%s: got %q, %v; want an error with %q", x.name, brief(all), err, x.want)
		}
	}
}

func TestKnownAt(t *testing.T) {
	catalogue := bundled(t)
	for _, x := range []example{
		{
			name: "the lag, up to now",
			text: "date,UNRATE\n2026-01-01,4\n2026-03-01,4.1\n",
			want: "4 2026-02-08T22:00; 4.1 2026-03-10T15:00",
		},
		{name: "a close with a time", text: "date,VIXCLS\n2008-09-15 16:00,31.7\n", want: "31.7 2008-09-15T22:00"},
		{
			name: "ticks",
			text: "date,time,VIXCLS\n2008-09-15,15:00-04:00,31\n2008-09-15,10:30-04:00,28\n",
			want: "28 2008-09-15T14:30; 31 2008-09-15T19:00",
		},
		{name: "vintages", text: "realtime_start,date,UNRATE\n2008-10-03,1990-01-01,5.4\n2008-10-03,2008-09-01,6.1\n2009-01-09,2008-09-01,6.2\n",
			want: "5.4 1990-02-08T22:00; 6.1 2008-10-03T22:00; 6.2 2009-01-09T22:00"},
		{
			name: "vintages across",
			text: "observation_date,UNRATE_20081003,UNRATE_20081107,UNRATE_20090109\n2008-09-01,6.1,6.1,6.2\n",
			want: "6.1 2008-10-03T22:00; 6.2 2009-01-09T22:00",
		},
		{name: "stated", text: "date,UNRATE,known_at\n2008-09-01,6.1,2008-10-03T12:30:00Z\n", want: "6.1 2008-10-03T12:30"},
	} {
		all, err := x.parse(catalogue)
		var got []string
		for _, e := range all {
			got = append(got, fmt.Sprint(e.Value, " ", e.KnownAt.Format("2006-01-02T15:04")))
		}
		if err != nil || strings.Join(got, "; ") != x.want {
			t.Errorf("%s: got %q, %v; want %q", x.name, got, err, x.want)
		}
	}
}

func folder(t *testing.T, files map[string]string) []string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return []string{dir}
}

func TestFolder(t *testing.T) {
	all, report, err := Read(folder(t, map[string]string{
		"a/fred.csv": "date,VIXCLS,OTHER\n2008-09-12,25.66,1\n",
		"^VIX.csv":   "Date,Close\n2008-09-12,99\n2008-09-15,31.7\n",
		"ZAG.TO.csv": "Date,Close\n",
		"notes.txt":  "Remember the milk.",
		"paper.pdf":  "%PDF",
		".DS_Store":  "",
	}), bundled(t), Options{})
	if err != nil || brief(all) != vix || all[0].Source != "fred:VIXCLS" || all[1].Source != "yahoo:^VIX" {
		t.Fatalf("got %v, %v", all, err)
	}
	if report.Files != 2 || len(report.Skipped) != 3 || len(report.Unused) != 1 ||
		!reflect.DeepEqual(report.Unused[0].Names, []string{"OTHER"}) {
		t.Errorf("report: %+v", report)
	}
}

func TestFolderReportsEveryBadFile(t *testing.T) {
	all, _, err := Read(folder(t, map[string]string{
		"good.csv":  "date,VIXCLS\n2008-09-12,25.66\n",
		"DGS2.csv":  "<!DOCTYPE html><p>Too many requests",
		"rates.csv": "date,DGS10\n12 Brumaire 2008,3.7\n",
	}), bundled(t), Options{})
	if all != nil || err == nil || !strings.Contains(err.Error(), "DGS2.csv: this is a web page") ||
		!strings.Contains(err.Error(), "rates.csv: row 2") {
		t.Errorf("got %v, %v", all, err)
	}
}

func TestSourcesMustShareAUnit(t *testing.T) {
	_, _, err := Read(folder(t, map[string]string{
		"GSPC.csv":  "date,close\n2008-09-12,1251.7\n",
		"SP500.csv": "date,SP500\n2008-09-15,11.927\n",
	}), bundled(t), Options{})
	if err == nil || !strings.Contains(err.Error(), "about 0.01 times") {
		t.Errorf("got %v", err)
	}
}

func TestKnown(t *testing.T) {
	catalogue := bundled(t)
	known := NewKnown(catalogue)
	send := func(file, text string) ([]events.Event, error) {
		all, err := example{file: file, text: text}.parse(catalogue)
		if err := cmp.Or(err, known.CheckUnits(all)); err != nil {
			return nil, err
		}
		fresh := known.Fresh(all, now)
		for i := range fresh {
			known.Add(&fresh[i])
		}
		return fresh, err
	}
	const first = "date,VIXCLS,DTB3\n2012-09-12,15.8,0.1\n"
	for _, step := range []struct{ name, file, text, want string }{
		{"new", "", first, "us.vix 2012-09-12 15.8; us.bill_3m 2012-09-12 0.1"},
		{"again", "", first, ""},
		{"a fallback fills gaps only", "^VIX.csv", "date,close\n2012-09-12,16\n2012-09-13,14\n", "us.vix 2012-09-13 14"},
		{"the preferred source revises", "", "date,VIXCLS\n2012-09-13,13.9\n", "us.vix 2012-09-13 13.9"},
		{"and again at the same instant", "", "date,VIXCLS\n2012-09-13,13.8\n", "us.vix 2012-09-13 13.8"},
		{"but only once", "", "date,VIXCLS\n2012-09-13,13.8\n", ""},
	} {
		fresh, err := send(step.file, step.text)
		if err != nil || brief(fresh) != step.want {
			t.Fatalf("%s: got %q, %v; want %q", step.name, brief(fresh), err, step.want)
		}
		if strings.Contains(step.name, "revises") && !fresh[0].KnownAt.Equal(now) {
			t.Errorf("a revision is known at %s, want now", fresh[0].KnownAt)
		}
	}
	// Ten basis points are within the range of a bill rate.
	if _, err := send("", "date,DTB3\n2012-09-13,10\n"); err == nil || !strings.Contains(advised(err), "--scale 0.01") {
		t.Errorf("basis points beside known history: got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, x := range slices.Concat(readable, exported, refused) {
		f.Add([]byte(x.text), x.options.Series != "")
	}
	catalogue := bundled(f)
	f.Fuzz(func(t *testing.T, content []byte, chosen bool) {
		options := Options{Now: now}
		if chosen {
			options.Series = "us.oil"
		}
		all, _, err := Parse("HYG.csv", content, catalogue, options)
		if err == nil && len(all) == 0 {
			t.Error("neither events nor an error")
		}
		for _, e := range all {
			if err := e.Validate(); err != nil || e.KnownAt.After(now.Add(events.MaxFuture)) {
				t.Errorf("%+v: %v", e, err)
			}
		}
	})
}
