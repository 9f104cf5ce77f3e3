package history

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestRealHistory(t *testing.T) {
	all, report, err := Read([]string{testenv.Shared(t, "data/history")}, bundled(t), Options{})
	if err != nil || len(report.Skipped) > 0 || len(report.Notes) > 0 {
		t.Fatal(err, report.Lines())
	}
	count := map[string]int{}
	for i, e := range all {
		count[e.Key()]++
		if i > 0 && e.KnownAt.Before(all[i-1].KnownAt) {
			t.Fatalf("event %d is out of order", i)
		}
	}
	// Counted with encoding/csv, one series from each layout.
	for key, want := range map[string]int{"us.vix": 7054, "us.spread.b": 5229,
		"ca.repo": 5097, "pttrx": 7729, "us.cpi": 708, "ca.gdp": 444,
		"xbb": 4296, "us.delinquency.commercial_property": 142, "us.bond_fund_flows": 132} {
		if count[key] != want {
			t.Errorf("%s has %d events, want %d", key, count[key], want)
		}
	}
}

func TestRealFormats(t *testing.T) {
	dir, catalogue := testenv.Shared(t, "data/formats"), bundled(t)
	for _, x := range []example{
		{file: "cboe-vix-history.csv", want: "us.vix 2017-12-29 11.04"},
		{
			file:    "fed-2025-severely-adverse-domestic.csv",
			options: Options{Series: "x", Column: "Market Volatility Index"},
			want:    "x 2028-01-01 30.9",
		},
		{file: "investing-com-new.csv", options: asX, want: "x 2025-05-27 3847.75"},
		{
			file:    "statcan-as-displayed-cpi-sa.csv",
			options: Options{Series: "x", Column: "All-items"},
			want:    "x 2026-06-01 168.4",
		},
		{
			file:    "statcan-long-labour-force.csv",
			options: Options{Series: "x", Column: "Employment rate"},
			want:    "x 2021-02-01 59.4",
		},
		{file: "stooq-spx-english.csv", want: "us.equity 2020-05-29 3044.31"},
		{file: "valet-series-fx-daily.csv", want: "ca.usd 2022-06-17 1.3035"},
		{file: "valet-fx-daily-2020.json", options: Options{Series: "x", Column: "FXVNDCAD"}, want: "x 2019-12-31 5.6e-05"},
		{file: "yfinance-two-row-header.csv", want: "hyg 2025-04-10 76.51000213623047/76.51000213623047"},
	} {
		x.options.Uncatalogued, x.options.Now = true, now
		all, _, err := Read([]string{filepath.Join(dir, x.file)}, catalogue, x.options)
		if got := brief(all[max(len(all)-1, 0):]); err != nil || got != x.want {
			t.Errorf("%s ends with %q, %v; want %q", x.file, got, err, x.want)
		}
	}
}

func TestLaterRowsDoNotChangeEarlierOnes(t *testing.T) {
	dir, catalogue := testenv.Shared(t, "data/history"), bundled(t)
	for _, name := range []string{
		"PTTRX.csv",
		"fred-md.csv",
		"DFF.csv",
		"BAMLH0A2HYB.txt",
		"ici-flows.csv",
		"valet-money-market.csv",
		"XBB.TO.csv",
	} {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		whole, _, _ := Parse(name, content, catalogue, Options{})
		for _, share := range []int{2, 20} {
			cut := content[:bytes.LastIndexByte(content[:len(content)/share], '\n')]
			part, _, err := Parse(name, cut, catalogue, Options{})
			if err != nil {
				t.Fatalf("%s, cut to 1/%d: %v", name, share, err)
			}
			last := events.Date(-1 << 20)
			for _, e := range part {
				last = max(last, e.Period)
			}
			if want := filter(whole, func(e events.Event) bool { return e.Period <= last }); !reflect.DeepEqual(part, want) {
				t.Errorf("%s, cut to 1/%d: %d events differ from the first %d of the whole", name, share, len(part), len(want))
			}
		}
	}
}
