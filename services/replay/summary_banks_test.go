package replay_test

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/replay"
)

func TestTheSummaryCountsUSBanksInPlaceOfListingThem(t *testing.T) {
	summary := replay.NewSummary()
	for _, bank := range []string{"fdic_1", "fdic_2", "fdic_1"} {
		summary.AddAlert(&events.Alert{Rule: "us_bank_run", Entity: bank, State: events.Firing})
	}
	var out strings.Builder
	if err := summary.Write(&out); err != nil {
		t.Fatal(err)
	}
	if got := out.String(); !strings.Contains(got, "US banks: 2") || strings.Contains(got, "fdic_") {
		t.Errorf("want one line that counts two banks, got:\n%s", got)
	}
}
