package rollover_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/rollover"
	"github.com/riskmon/riskmon/services/testenv"
)

// The expected values come from a separate SciPy implementation.
func TestCalculateMatchesReference(t *testing.T) {
	testenv.ReferenceCases(t, "rollover", func(t *testing.T, in rollover.Input, want rollover.Output) {
		got, err := rollover.Calculate(in)
		gap := math.Abs(got.FaceValue-want.FaceValue) + math.Abs(got.Threshold-want.Threshold)
		if err != nil || got.Frozen != want.Frozen || gap > 1e-9 {
			t.Errorf("%+v: got %+v, %v; want %+v", in, got, err, want)
		}
	})
}

// surplus is the creditors' expected return above r, written as in the paper's proposition.
func surplus(in rollover.Input, d float64) float64 {
	gap := in.Conservatism*d - in.Liquid
	threshold := in.AssetReturn*(1+in.Equity-in.Liquid) - max(gap/in.LiquidationValue,
		gap*in.OutsideReturn) - (1-in.Conservatism)*d
	return d*(1-in.DebtLGD*distuv.Normal{Mu: in.ShockMean, Sigma: in.ShockSD}.Survival(threshold)) - in.OutsideReturn
}

func TestFaceValueIsTheSmallestRoot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, from, to int) float64 { return float64(rapid.IntRange(from, to).Draw(t, name)) / 100 }
		in := rollover.Input{
			AssetReturn: draw("R", 105, 140), Equity: draw("E", 0, 20), Liquid: draw("M", 0, 40),
			LiquidationValue: draw("psi", 40, 90),
			Conservatism:     draw("gamma", 10, 50), OutsideReturn: 1.02, DebtLGD: draw("lgd", 10, 100),
			ShockMean: draw("mean", 0, 20), ShockSD: draw("sd", 1, 10),
		}
		got, err := rollover.Calculate(in)
		if err != nil {
			t.Fatal(err)
		}
		end := in.AssetReturn
		if !got.Frozen {
			end = got.FaceValue
			if math.Abs(surplus(in, end)) > 1e-10 {
				t.Fatalf("%v is not a root", end)
			}
		}
		for d := in.OutsideReturn; d < end; d += 1e-4 {
			if surplus(in, d) > 1e-10 {
				t.Fatalf("creditors would lend at %v, but got %+v", d, got)
			}
		}
	})
}

func TestFreezeHasNoNumbers(t *testing.T) {
	if text, err := json.Marshal(rollover.Output{Frozen: true}); err != nil || string(text) != `{"frozen":true}` {
		t.Errorf("got %s, %v", text, err)
	}
}

func TestCalculateNamesBadInput(t *testing.T) {
	_, err := rollover.Calculate(rollover.Input{AssetReturn: 1.1, OutsideReturn: 1.02, LiquidationValue: 0.7})
	if err == nil || !strings.Contains(err.Error(), "shock_sd is 0") {
		t.Errorf("got %v", err)
	}
}
