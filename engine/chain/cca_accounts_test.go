package chain_test

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestDistanceToDefaultOnTheBanksOwnAccounts(t *testing.T) {
	testenv.Long(t)
	accounts, _, err := files.Read([]string{testenv.Shared(t, "data/books/big-six-annual.csv")},
		realdata.Catalogue(t), files.Options{})
	testenv.OK(t, err)
	var upTo2009 []events.Event
	for _, e := range accounts {
		if e.Period < realdata.Date(t, "2010-01-01") {
			upTo2009 = append(upTo2009, e)
		}
	}
	on := claimsReplay(t, withObservations(t, upTo2009...))
	lowest, when := make(map[string]float64), make(map[string]events.Date)
	for day := range backtest.Days(realdata.Date(t, "2007-01-01"), realdata.Date(t, "2009-12-31"), 5) {
		for _, row := range on(day).Rows {
			if row.Metric != "distance_to_default" {
				continue
			}
			if row.Provenance != events.Illustrative || strings.HasPrefix(row.Entity, "bank_") {
				t.Fatalf("%s: %+v is mislabelled", day, row)
			}
			if old, seen := lowest[row.Entity]; !seen || row.Value < old {
				lowest[row.Entity], when[row.Entity] = row.Value, day
			}
		}
	}
	t.Log(lowest, when)
	for entity, day := range when {
		if len(when) != 7 || day < realdata.Date(t, "2008-10-01") || day > realdata.Date(t, "2009-04-30") {
			t.Errorf("%s, one of %d, is closest to default on %s", entity, len(when), day)
		}
	}

	later := on(realdata.Date(t, "2012-06-01"))
	realdata.Value(t, later, "cca", chain.Observed, "bank_a", "distance_to_default")
	if !claimsStatus(later, "bank_a", "ca.bank.ry.liabilities is stale") {
		t.Errorf("once the accounts stop, the statuses are %v", later.Statuses)
	}
}
