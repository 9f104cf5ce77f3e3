package schemas_test

import (
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/schemas"
)

func TestASeriesHasEndedOnlyAfterItsLastPeriod(t *testing.T) {
	catalogue, err := schemas.NewCatalogue()
	if err != nil {
		t.Fatal(err)
	}
	ted, _ := catalogue.Lookup("us.ted")
	vix, _ := catalogue.Lookup("us.vix")
	lastDay := time.Date(2022, time.January, 21, 23, 0, 0, 0, time.UTC)
	nextDay := lastDay.Add(time.Hour)
	if ted.EndedBefore(lastDay) || !ted.EndedBefore(nextDay) || vix.EndedBefore(nextDay) {
		t.Error("TED must have ended from 22 January 2022 on, and VIX never")
	}

	ted.Ended = "January 2022"
	if _, err := schemas.NewCatalogue(ted); err == nil || !strings.Contains(err.Error(), "YYYY-MM-DD") {
		t.Errorf("a malformed date gave %v", err)
	}
}
