package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var limitNames = []string{chain.CET1Limit, chain.FreezeLimit, chain.PremiumLimit}

func gatherOn(tb testing.TB, b *backtest.Backtest, day string) chain.Inputs {
	b.Signal(realdata.Date(tb, day))
	return b.Front.Gather()
}

func streamReverse(back *chain.Back, in chain.Inputs) events.Result {
	return back.StreamReverse(in).Result(events.RunRef{}, events.ModelsLane)
}

func recalibrated(t *testing.T, in chain.Inputs, overrides string) chain.Inputs {
	c, err := in.Calibration.Value.With([]byte(overrides))
	if err != nil {
		t.Fatal(err)
	}
	in.Calibration = chain.NewPart(c, events.Observed)
	return in
}

func TestReverseOnRealHistory(t *testing.T) {
	b := realdata.Backtest(t, "")
	calm, early, in := gatherOn(t, b, "2007-03-15"), gatherOn(t, b, "2008-10-09"), gatherOn(t, b, "2008-10-10")
	stream := streamReverse(b.Back, in)

	t.Run("the crisis is nearer to the limits and has wider moves", func(t *testing.T) {
		before := streamReverse(b.Back, calm)
		for _, limit := range []string{chain.CET1Limit, chain.PremiumLimit} {
			if from, to := realdata.Value(t, before, "reverse", chain.Observed, limit, "distance"),
				realdata.Value(t, stream, "reverse", chain.Observed, limit, "distance"); to >= from {
				t.Errorf("%s goes from %v to %v", limit, from, to)
			}
		}
		low, high := calm.Moves.Value, in.Moves.Value
		if low.Regime != "low" || high.Regime != "high" ||
			high.Estimate.Covariance.Deviation(reverse.Spread) <= low.Estimate.Covariance.Deviation(reverse.Spread) {
			t.Errorf("got %+v and then %+v", low, high)
		}
	})
	t.Run("the stream depends on the run's inputs alone", func(t *testing.T) {
		if early.Moves.Hash != in.Moves.Hash {
			t.Error("the covariance changed within the month")
		}
		var packer chain.Packer
		stored := map[string][]byte{}
		job, err := packer.Pack(events.RunRef{}, in, func(hash string, value []byte) error {
			stored[hash] = value
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		sent, err := new(chain.Unpacker).Unpack(&job, func(hash string) ([]byte, error) { return stored[hash], nil })
		worker := new(chain.Back)
		worker.StreamReverse(early)
		if err != nil || !slices.Equal(streamReverse(worker, sent).Rows, stream.Rows) {
			t.Errorf("a worker that ran the day before gives other rows (%v)", err)
		}
	})
	t.Run("the full search ends on the limit, near the stream", func(t *testing.T) {
		for _, limit := range limitNames {
			full, err := b.Back.Reverse(in, limit)
			if err != nil || full.Outcome != chain.Found || full.Provenance != events.Illustrative {
				t.Fatalf("%s: %+v, %v", limit, full, err)
			}
			if beyond := full.After/full.Limit.Level - 1; beyond < 0 != full.Limit.Floor || math.Abs(beyond) > 0.1 {
				t.Errorf("%s ends at %v", limit, full.After)
			}
			if got := realdata.Value(t, stream, "reverse", chain.Observed, limit,
				"distance"); math.Abs(got/full.Distance-1) > 0.25 {
				t.Errorf("%s: the stream gives %v and the full search %v", limit, got, full.Distance)
			}
			if want := realdata.Value(t, stream, "ceto", chain.Observed, events.System,
				"premium_bps"); limit == chain.PremiumLimit && math.Abs(full.Today-want) > 1e-9 {
				t.Errorf("no move gives a premium of %v, and Ceto %v", full.Today, want)
			}
		}
	})
	t.Run("a limit may be broken already or out of range", func(t *testing.T) {
		changed := recalibrated(t, in, `{"reverse": {"limits": {"cet1_tail": 0.12}, "max_distance": 1}}`)
		result := streamReverse(b.Back, changed)
		if got := realdata.Value(t, result, "reverse", chain.Observed, chain.CET1Limit, "distance"); got != 0 {
			t.Errorf("a broken limit is %v away", got)
		}
		_, hasDistance := result.Value(events.Key{
			Model:    "reverse",
			Scenario: chain.Observed,
			Entity:   chain.PremiumLimit,
			Metric:   "distance",
		})
		said := slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
			return s.Entity == chain.PremiumLimit && s.Code == events.OutOfRange
		})
		if hasDistance || !said {
			t.Errorf("a limit out of range has a distance (%v) or no status: %v", hasDistance, result.Statuses)
		}
		for limit, want := range map[string]chain.Outcome{
			chain.CET1Limit:    chain.BrokenAlready,
			chain.PremiumLimit: chain.NotInRange,
		} {
			if got, err := b.Back.Reverse(changed, limit); err != nil || got.Outcome != want {
				t.Errorf("%s: got %v, %v", limit, got.Outcome, err)
			}
		}
		if _, err := b.Back.Reverse(in, "leverage"); err == nil || !strings.Contains(err.Error(), chain.FreezeLimit) {
			t.Errorf("an unknown limit gave %v", err)
		}
	})
}

func replayInputs(b *testing.B, step int) (inputs []chain.Inputs) {
	history := realdata.Backtest(b, "")
	for day := range backtest.Days(realdata.Date(b, "2007-01-01"), realdata.Date(b, "2009-12-31"), step) {
		inputs = append(inputs, gatherOn(b, history, day.String()))
	}
	return inputs
}

// BenchmarkReverseError compares the stream with the full search on every 33rd day of the 2008 replay.
func BenchmarkReverseError(b *testing.B) {
	inputs, back := replayInputs(b, 33), new(chain.Back)
	for b.Loop() {
		for _, limit := range limitNames {
			var errs, sizes []float64
			for _, in := range inputs {
				if full, _ := back.Reverse(in, limit); full.Outcome == chain.Found {
					gap := 100 * (realdata.Value(b, streamReverse(back, in), "reverse",
						chain.Observed, limit, "distance")/full.Distance - 1)
					errs, sizes = append(errs, gap), append(sizes, math.Abs(gap))
				}
			}
			slices.Sort(sizes)
			b.Logf("%s on %d days: median size %.1f%%, from %+.1f%% to %+.1f%%", limit, len(errs),
				sizes[len(sizes)/2], slices.Min(errs), slices.Max(errs))
		}
	}
}
