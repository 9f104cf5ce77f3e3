package chain_test

import (
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestAJumpInUnemploymentStillHasArrearsToCause(t *testing.T) {
	series, _ := realdata.Catalogue(t).Lookup("ca.unemployment")
	jump := events.FromHistory(series, realdata.Date(t, "2007-11-01"), 13)
	jump.KnownAt = (creditDay - 1).Time()
	b := realdata.Backtest(t, "", jump)
	b.Signal(creditDay)
	economy := scenario.Economy{Unemployment: 0.13, ShortRate: 0.04, LongRate: 0.04, Spread: 0.02}
	rig := creditRig{
		b,
		b.Front.Gather(),
		chain.NewPart(scenario.Steady(scenario.Month{US: economy, CA: economy}, 36), events.Observed),
	}
	result := rig.run()
	today := realisedRow(t, result, "hram", events.System, "mortgage_arrears", 0)
	later := realisedRow(t, result, "hram", events.System, "mortgage_arrears", 24)
	if later < 1.5*today {
		t.Errorf("with unemployment just doubled and staying there, arrears go from %g to %g", today, later)
	}
}
