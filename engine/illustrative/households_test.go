package illustrative

import (
	"math"
	"slices"
	"testing"
)

// The targets are weighted totals of the 2019 Survey of Financial Security, in CAD billions.
func TestHouseholdsResembleTheSurvey(t *testing.T) {
	households := Households(10000)
	if !slices.Equal(households, Households(10000)) {
		t.Error("two calls differ")
	}
	var got [5]float64
	for i, h := range households {
		if err := h.Check().Err(); err != nil {
			t.Fatalf("household %d: %v", i, err)
		}
		for j, amount := range [...]float64{h.Income, h.Mortgage, h.ConsumerDebt, h.FinancialAssets, h.HouseValue} {
			got[j] += h.Weight * amount / 1e9
		}
	}
	for j, want := range [...]float64{1179, 1519, 359, 2946, 6302} {
		if math.Abs(got[j]/want-1) > 0.2 {
			t.Errorf("totals of income, mortgages, consumer debt, assets and houses are %.0f; item %d should "+
				"be near %.0f", got, j, want)
		}
	}
}
