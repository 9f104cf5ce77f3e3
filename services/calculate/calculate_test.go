package calculate_test

import (
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/calculate"
	"github.com/riskmon/riskmon/services/testenv"
)

func runModel(t *testing.T, name, input string) ([]byte, error) {
	calibration, err := chain.NewCalibration()
	testenv.OK(t, err)
	model, err := calculate.Find(name)
	testenv.OK(t, err)
	return model.Run([]byte(input), &calibration)
}

func TestModelsMatchTheReferenceFiles(t *testing.T) {
	// Absolute margins allow for the rounding of the expected values.
	for name, margin := range map[string]float64{"clearing": 1e-6, "premium": 1e-3, "rollover": 1e-9, "merton": 0} {
		t.Run(name, func(t *testing.T) {
			testenv.References(t, name, func(t *testing.T, path string) { checkCases(t, name, path, margin) })
		})
	}
}

func checkCases(t *testing.T, model, path string, margin float64) {
	cases := testenv.Read(t, path)
	out, err := runModel(t, model, cases)
	testenv.OK(t, err)
	var got []map[string]any
	var want []struct {
		Expected map[string]any `json:"expected"`
	}
	testenv.OK(t, json.Unmarshal(out, &got))
	testenv.OK(t, json.Unmarshal([]byte(cases), &want))
	for i, c := range want {
		for field, expected := range c.Expected {
			if !cmp.Equal(got[i][field], expected, cmpopts.EquateApprox(1e-7, margin)) {
				t.Errorf("case %d: %s is %v, want %v", i+1, field, got[i][field], expected)
			}
		}
	}
}

func TestAFieldLeftOutIsNeverTakenAsZero(t *testing.T) {
	for input, reason := range map[string]string{
		`{"equity": 3, "equity_volatility": 0.8, "barrier": 10, "years": 1}`:                 "lacks rate",
		`[{"equity": 3, "equity_volatility": 0.8, "barrier": 10, "years": 1, "rate": null}]`: "case 1: the input lacks rate",
		`{"equity": 3, "volatility": 0.8}`:                                                   `unknown field "volatility"`,
		``:                                                                                   "not valid JSON",
	} {
		if _, err := runModel(t, "merton", input); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", input, err, reason)
		}
	}
}
