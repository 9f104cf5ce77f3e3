package web

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/testenv"
)

var bankNames = []string{"First Bank", hostile, "Édouard's First Savings"}

// usBankResult has every row of both boards for three banks. Each value is the bank's
// number in hundredths, but assets, which fall with it.
func usBankResult(seq int64, day events.Date, banks int) *events.Result {
	result := madeUp(seq, day, nil)
	seen := map[events.Key]bool{}
	for cert := 1; cert <= banks; cert++ {
		id := fmt.Sprint("fdic_", cert)
		result.Names = append(result.Names, events.EntityName{Entity: id, Name: bankNames[cert-1]})
		for _, board := range []dashboards.Board{*dashboards.USBanks(), dashboards.USBank(id)} {
			for _, p := range board.Panels {
				for _, s := range p.Series {
					key, value := s.Key, float64(cert)/100
					key.Entity = strings.Replace(key.Entity, "fdic_*", id, 1)
					key.Scenario = cmp.Or(key.Scenario, "severe")
					if key.Metric == "assets" {
						value = 100 / float64(cert)
					}
					if !seen[key] {
						seen[key] = true
						result.Rows = append(result.Rows, events.Row{Key: key, Value: value})
					}
				}
			}
		}
	}
	return result
}

func TestTheWatchListSortsSearchesAndLeadsToEachBank(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, madeUp(1, monday, everyKey("bank_a")))
	if strings.Contains(s.get("/"), watchListPath) {
		t.Error("a timeline without filings has the tab")
	}
	s.publish(s.live, usBankResult(2, monday+1, 3), usBankResult(3, monday+2, 2))
	listed := regexp.MustCompile(`href="/banks/fdic_(\d)`)
	for query, want := range map[string]string{
		"":                                       "21",
		"to=2021-03-02":                          "321",
		"to=2021-03-02&sort=fragility":           "123",
		"to=2021-03-02&sort=-assets":             "123",
		"to=2021-03-02&sort=name":                "231",
		"to=2021-03-02&find=first":               "31",
		"to=2021-03-02&find=savings+edouard":     "3",
		"to=2021-03-02&find=fdic_2&sort=nothing": "2",
		"find=%3Cscript%3Enone":                  "",
	} {
		page := s.get(watchListPath + "?" + query)
		got := ""
		for _, match := range listed.FindAllStringSubmatch(page, -1) {
			got += match[1]
		}
		if got != want || !strings.Contains(page, "no supervisor") {
			t.Errorf("%q lists %q, want %q", query, got, want)
		}
		if strings.Contains(page, "<img src=x") || strings.Contains(page, "<script>none") {
			t.Errorf("%q shows a name or a search as markup", query)
		}
	}
	for path, want := range map[string]string{
		"/banks/fdic_3":  "First Savings (fdic_3)",
		"/banks/fdic_2":  "Construction loans",
		"/banks/fdic_9":  "has never been on this timeline",
		"/banks/bank_a'": "is not a bank",
	} {
		response, page := s.do(path, "")
		found := response.StatusCode == http.StatusOK
		if !strings.Contains(page, want) || found != (path < "/banks/fdic_9" && path > "/banks/c") ||
			strings.Contains(page, "<img src=x") || strings.Contains(page, "not on the watch list in these dates") {
			t.Errorf("%s gives %d and lacks %q, or has an empty panel", path, response.StatusCode, want)
		}
	}
}

func TestGrafanaListsBanksByName(t *testing.T) {
	store, s := openClickHouse(t, testenv.StartClickHouse(t).Address), newSite(t)
	renamed := usBankResult(2, monday+1, 3)
	renamed.Names[0].Name = "First National Bank"
	s.publish(s.live, usBankResult(1, monday, 2), renamed)
	testenv.OK(t, s.live.Results().Drain(t.Context(), bus.Position{}, func(batch []bus.Entry[events.Result]) error {
		_, err := store.WriteResults(t.Context(), batch)
		return err
	}))
	grafana := plugin{t, store, events.Live, dashboards.Selection{Scenario: "severe", From: monday, To: monday + 1}}
	chosen := strings.NewReplacer("${find:sqlstring}", "'FIRST'", "${bank:sqlstring}", "'fdic_2'")
	for _, file := range []string{"dashboards/us-banks.json", "dashboards/us-bank.json"} {
		board := generated[grafanaBoard](t, file)
		for _, panel := range board.Panels {
			for _, target := range panel.Targets {
				columns, rows := grafana.query(chosen.Replace(target.RawSQL))
				if len(rows) == 0 {
					t.Errorf("%s has no row", panel.Title)
				}
				if !strings.HasPrefix(panel.Title, "Watch list") {
					continue
				}
				const want = "[Bank Id Fragility] [Édouard's First Savings fdic_3 0.03] " +
					"[First National Bank fdic_1 0.01]"
				if fmt.Sprint(columns[:3], rows[0][:3], rows[1][:3]) != want {
					t.Errorf("the watch list is %v, %v", columns, rows)
				}
			}
		}
		for _, variable := range board.Templating.List {
			if variable.Name != "bank" {
				continue
			}
			_, rows := grafana.query(variable.Query)
			if len(rows) != 3 || rows[1][1] != "First National Bank (fdic_1)" {
				t.Errorf("the banks to choose from are %v", rows)
			}
		}
	}
}
