package chain_test

import (
	"slices"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestTheCreditLoopAndTheNetworkWorsenFrom2007To2008(t *testing.T) {
	testenv.Long(t)
	b := realdata.Backtest(t, "")
	calm, crisis := b.Run(realdata.Date(t, "2007-02-01")), b.Run(realdata.Date(t, "2008-12-01"))
	adverse := func(result events.Result, model, metric string) float64 {
		return realdata.Value(t, result, model, chain.Adverse, events.System, metric)
	}
	if before, after := adverse(calm, "creditloop", "gdp_feedback"),
		adverse(crisis, "creditloop", "gdp_feedback"); after >= before || before > 0 {
		t.Errorf("closing the loop moves GDP by %g in calm and %g in crisis", before, after)
	}
	if effect := realdata.Value(t, crisis, "creditloop", chain.Observed, chain.CA, "credit_effect"); effect <= 0 ||
		effect > 0.5 {
		t.Errorf("credit moves GDP by %g", effect)
	}
	fireSales := adverse(crisis, "network", "pd_fire_sale")
	if fireSales <= adverse(calm, "network", "pd_fire_sale") || fireSales <= 3*adverse(crisis, "network", "pd_network") {
		t.Errorf("fire sales cause defaults with probability %g in crisis", fireSales)
	}
	again := b.Run(realdata.Date(t, "2008-12-02"))
	if !slices.ContainsFunc(again.Stages,
		func(s events.StageRun) bool { return s.Name == "creditloop/blocks" && s.Reused }) {
		t.Error("the blocks were estimated again without new data")
	}
}
