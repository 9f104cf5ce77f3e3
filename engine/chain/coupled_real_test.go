package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// loopRun is one day's models under a changed calibration.
type loopRun struct {
	t        *testing.T
	scenario string
	events.Result
}

func (l loopRun) of(model, metric string) float64 {
	l.t.Helper()
	return realdata.Value(l.t, l.Result, model, l.scenario, events.System, metric)
}

func TestLoopInAutumn2008(t *testing.T) {
	testenv.Long(t)
	b := realdata.Backtest(t, "")
	on := func(day string) chain.Inputs {
		b.Signal(realdata.Date(t, day))
		return b.Front.Gather()
	}
	// Only the 2018 dealer has a capacity for the banks' losses to shrink. With the funds of 2018,
	// the markets of October have no fixed point.
	later := on("2008-09-17")
	later.Year = chain.NewPart(2018, events.Observed)
	later.Funds = chain.NewPart(illustrative.Funds(2018), events.Illustrative)
	banks := chain.BankBook{Banks: illustrative.Banks(2018), Exposures: illustrative.Exposures(2018)}
	later.Banks = chain.NewPart(banks, events.Illustrative)

	for name, in := range map[string]chain.Inputs{"2007 books": on("2008-10-29"), "2018 books": later} {
		under := func(overrides string) events.Result {
			changed := recalibrated(t, in, `{"coupled": `+overrides+`}`)
			return b.Back.Models(changed).Result(events.RunRef{}, events.ModelsLane)
		}
		linked, unlinked := under(`{}`), under(`{"links": {"funds": false, "banks": false, "dealer": false}}`)
		full := under(`{"bank_draws": 1000000, "remeasure": 0}`)
		spiral := under(`{"price_impact": 50, "max_markdown": 0.001}`)
		for _, scenario := range []string{chain.Observed, chain.Adverse} {
			t.Run(name+"/"+scenario, func(t *testing.T) {
				checkLoopAdds(loopRun{t, scenario, linked}, loopRun{t, scenario, unlinked})
				if scenario == chain.Adverse {
					checkLoopShortcut(loopRun{t, scenario, linked}, loopRun{t, scenario, full})
				}
				checkLoopSpiral(loopRun{t, scenario, spiral})
			})
		}
	}
}

func checkLoopAdds(on, off loopRun) {
	t := on.t
	for _, c := range []struct {
		model, metric string
		worse         float64
	}{{"ceto", "premium_bps", 1}, {"ceto", "outflows", 1}, {"mfraf", "cet1_mean", -1}} {
		separate, looped := on.of(c.model, c.metric), on.of("coupled", c.metric)
		t.Logf("%s: %.5g alone, %.5g in the loop", c.metric, separate, looped)
		if off.of("coupled", c.metric) != separate || on.of("coupled", c.metric+"_one_round") != separate {
			t.Errorf("%s without the links differs from %s's", c.metric, c.model)
		}
		// The observed fall in prices exceeds the premium, so there only the dealer is affected.
		mustMove := on.scenario == chain.Adverse || c.metric == "premium_bps"
		if added := c.worse * (looped - separate); added < 0 || (added > 0) != mustMove {
			t.Errorf("the links added %g to %s", added, c.metric)
		}
	}
	for _, metric := range []string{
		"added_outflows", "added_premium_bps_sales", "added_premium_bps_dealer", "fund_loss",
		"bank_markdown_loss", "bank_second_round_loss",
	} {
		var rounds []float64
		for _, round := range []string{"round_2", "round_3", "later_rounds"} {
			rounds = append(rounds, realdata.Value(t, on.Result, "coupled", on.scenario, round, metric))
		}
		t.Logf("%s by round: %.3f", metric, rounds)
		if total := on.of("coupled", metric); math.Abs(rounds[0]+rounds[1]+rounds[2]-total) > 1e-9 {
			t.Errorf("the rounds do not sum to %g", total)
		}
	}
}

// checkLoopShortcut compares the default with all of MFRAF's draws run in every round.
func checkLoopShortcut(quick, full loopRun) {
	loss := func(l loopRun) float64 { return l.of("mfraf", "cet1_mean") - l.of("coupled", "cet1_mean") }
	premiumGap, lossGap := quick.of("coupled", "premium_bps")-full.of("coupled", "premium_bps"), loss(quick)/loss(full)-1
	quick.t.Logf("%g rounds; against full runs, the premium is off by %.3f bp and the banks' added loss by %.1f%%",
		quick.of("coupled", "rounds"), premiumGap, 100*lossGap)
	if !(math.Abs(premiumGap) <= 1 && math.Abs(lossGap) <= 0.25) {
		quick.t.Error("the shortcut is too coarse")
	}
}

func checkLoopSpiral(l loopRun) {
	_, hasNumber := l.Value(events.Key{
		Model:    "coupled",
		Scenario: l.scenario,
		Entity:   events.System,
		Metric:   "premium_bps",
	})
	hasStatus := slices.ContainsFunc(l.Statuses, func(s events.Status) bool {
		return s.Code == events.Spiral && strings.Contains(s.Message, l.scenario)
	})
	if hasNumber || !hasStatus || l.of("coupled", "spiral") != 1 {
		l.t.Errorf("a spiral must be a status and not a number; statuses: %v", l.Statuses)
	}
}
