package rules_test

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestDefaultRulesNameTheUSBanksThatFallBelowTheMinimum(t *testing.T) {
	catalogue, first := realdata.Catalogue(t), realdata.Date(t, "2023-03-06")
	feed, _, err := files.Read([]string{
		testenv.File(t, "filings.csv", testenv.Filings(5, "20221231")),
		testenv.File(t, "DGS5.csv", "date,DGS5\n2019-12-31,1.6\n2022-12-30,1.7\n2023-01-31,2.9\n2023-03-03,4.3\n"),
	}, catalogue, files.Options{})
	testenv.OK(t, err)
	b, err := backtest.New(catalogue, feed, nil)
	testenv.OK(t, err)
	m := machineOf(t, defaults(t), nil)
	said := map[string]string{}
	for day := range backtest.Days(first, first+2, 1) {
		result := b.Run(day)
		for _, alert := range m.Step(&result) {
			if strings.HasPrefix(alert.Rule, "us_bank") && alert.State == events.Firing {
				said[alert.Rule+" "+alert.Entity] = alert.Summary
			}
		}
	}
	if len(said) != 2 || !strings.Contains(said["us_bank_run "+testenv.BondBank], "LONG BOND BANK") ||
		!strings.Contains(said["us_bank_severe "+testenv.BuildersBank], "BUILDERS") {
		t.Errorf("the alerts are %q", said)
	}
}
