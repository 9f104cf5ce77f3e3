package illustrative_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/illustrative"
)

func TestBanksAreValidAndMatchPublishedTotals(t *testing.T) {
	for year, want := range map[int][]float64{2007: {88, 3350}, 2017: {88, 3350}, 2018: {239, 5522}, 2025: {239, 5522}} {
		got := make([]float64, 2)
		for _, bank := range illustrative.Banks(year) {
			if err := bank.Check().Err(); err != nil {
				t.Errorf("%d, %s: %v", year, bank.Name, err)
			}
			floats.Add(got, []float64{bank.Tier1, bank.LeverageExposure})
		}
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%d: Tier 1 and exposure are %v, want %v", year, got, want)
		}
	}
}

func TestExposuresFitTheBanks(t *testing.T) {
	var ids []string
	for _, bank := range illustrative.Banks(2007) {
		ids = append(ids, bank.ID)
	}
	if _, err := clearing.Matrix(ids, illustrative.Exposures(2018), book.Lending,
		book.Derivatives, book.CrossHolding); err != nil {
		t.Error(err)
	}
	// Table 1 of Gauthier, Lehar and Souissi, whose total is 21.6.
	for kind, want := range map[book.ExposureKind]float64{
		book.Lending:      12.7,
		book.Derivatives:  5.4,
		book.CrossHolding: 3.5,
	} {
		owed, err := clearing.Matrix(ids, illustrative.Exposures(2008), kind)
		if err != nil {
			t.Fatal(err)
		}
		total := 0.0
		for _, row := range owed {
			total += floats.Sum(row)
		}
		if math.Abs(total-want) > 1e-9 {
			t.Errorf("interbank %s is %v, want %v", kind, total, want)
		}
	}
}
