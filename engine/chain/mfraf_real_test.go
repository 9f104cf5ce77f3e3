package chain_test

import (
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestMFRAFIsWorseInTheWinterOf2008(t *testing.T) {
	// The fund rig's fold and caches serve any stage; only its run method is Ceto's.
	rig := newFundRig(t, realdata.Events(t), "")
	means := func(first, last string) (loss, tail float64) {
		var losses, tails []float64
		for day := range backtest.Days(realdata.Date(t, first), realdata.Date(t, last), 1) {
			rig.run(day)
			result := rig.back.HybridMFRAF(rig.front.BankInputs(day)).Result(events.RunRef{Day: day}, events.ModelsLane)
			losses = append(losses, bankRow(t, result, chain.Observed, "second_round_loss"))
			tails = append(tails, bankRow(t, result, chain.Observed, "cet1_p05"))
		}
		return stat.Mean(losses, nil), stat.Mean(tails, nil)
	}
	calmLoss, calmTail := means("2007-01-01", "2007-06-30")
	loss, tail := means("2008-12-01", "2009-02-28")
	t.Logf("second-round loss goes from %.2f to %.2f billion, and the CET1 tail from %.4f to %.4f",
		calmLoss, loss, calmTail, tail)
	if loss <= calmLoss || tail >= calmTail {
		t.Error("want a higher loss and a lower tail in the winter")
	}
	// The paper finds the feedbacks of that winter economically small, and no large Canadian bank failed.
	if loss > 0.005*890 || tail < 0.07 {
		t.Error("want a loss under half a per cent of risk-weighted assets, and a tail above the conservation buffer")
	}
}

func TestAdverseMFRAFFollowsTDSA(t *testing.T) {
	b := realdata.Backtest(t, "")
	var tails []float64
	for _, day := range []string{"2007-03-15", "2008-12-15"} {
		result := b.Run(realdata.Date(t, day))
		checkBankWaterfall(t, result, chain.Adverse)
		tails = append(tails, bankRow(t, result, chain.Adverse, "cet1_p05"))
		if adverse, observed := bankRow(t, result, chain.Adverse, "cet1_mean"),
			bankRow(t, result, chain.Observed, "cet1_mean"); adverse >= observed {
			t.Errorf("%s: the adverse ratio of %v is not below the observed %v", day, adverse, observed)
		}
		// TDSA has no market losses. What else differs is the dividend cap, applied draw by draw.
		end := int(bankRow(t, result, chain.Adverse, "to_month"))
		want, _ := result.Value(events.Key{
			Model:    "tdsa",
			Scenario: chain.Adverse,
			Entity:   events.System,
			Metric:   "cet1_ratio",
			Horizon:  end,
		})
		got := bankRow(t, result, chain.Adverse, "cet1_mean_first_round") - bankRow(t,
			result, chain.Adverse, "waterfall_market")
		if gap := got - want.Value; gap < -0.001 || gap > 0.01 {
			t.Errorf("%s: the first round without market losses ends at %v, and TDSA at %v", day, got, want.Value)
		}
	}
	if tails[1] >= tails[0] {
		t.Errorf("the adverse tail goes from %v to %v", tails[0], tails[1])
	}
}
