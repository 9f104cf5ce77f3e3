package clearing_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/clearing"
)

func claim(lender, borrower string, amount float64) book.Exposure {
	return book.Exposure{Lender: lender, Borrower: borrower, Kind: book.Lending, Amount: amount}
}

// A matrix of the form u[i]·v[j] in its unknown cells is the one of greatest
// entropy for its own totals, so the estimate must recover it.
func TestMatrixRecoversAProductForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		ids := strings.Split("abcdefgh", "")[:rapid.IntRange(4, 8).Draw(t, "banks")]
		weights, want := randomDebts(random, 10, 1), randomDebts(random, len(ids), 1)
		exposures := []book.Exposure{claim("b", "a", want[0][1])}
		for i, borrower := range ids {
			for j, lender := range ids {
				if i != j && (i != 0 || j != 1) {
					want[i][j] = (0.5 + weights[8][i]) * (0.5 + weights[9][j])
				}
				exposures = append(exposures, claim("", borrower, want[i][j]), claim(lender, "", want[i][j]))
			}
		}
		got, err := clearing.Matrix(ids, exposures, book.Lending)
		if err != nil {
			t.Fatal(err)
		}
		for i := range want {
			if floats.Distance(got[i], want[i], math.Inf(1)) > 1e-8 {
				t.Fatalf("row %d is %v, want %v", i, got[i], want[i])
			}
		}
	})
}

func TestMatrixWithPartialReports(t *testing.T) {
	swap := book.Exposure{Lender: "a", Borrower: "b", Kind: book.Derivatives, Amount: 1}
	shares := book.Exposure{Lender: "a", Borrower: "b", Kind: book.CrossHolding, Amount: 9}
	for name, c := range map[string]struct {
		exposures []book.Exposure
		want      [3][3]float64
	}{
		"nothing":      {},
		"chosen kinds": {[]book.Exposure{claim("a", "b", 2), swap, shares}, [3][3]float64{1: {3, 0, 0}}},
		"lenders only": {[]book.Exposure{claim("a", "", 4)}, [3][3]float64{1: {2, 0, 0}, 2: {2, 0, 0}}},
		"a hub": {
			[]book.Exposure{
				claim("a", "", 3),
				claim("b", "", 1),
				claim("c", "", 1),
				claim("", "a", 2),
				claim("", "b", 1),
				claim("", "c", 2),
			},
			[3][3]float64{{0, 1, 1}, {1, 0, 0}, {2, 0, 0}},
		},
	} {
		got, err := clearing.Matrix([]string{"a", "b", "c"}, c.exposures, book.Lending, book.Derivatives)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for i := range got {
			if !floats.EqualApprox(got[i], c.want[i][:], 1e-9) {
				t.Errorf("%s: got %v, want %v", name, got, c.want)
			}
		}
	}
}

func TestMatrixNamesTheBankThatCannotFit(t *testing.T) {
	for want, exposures := range map[string][]book.Exposure{
		`"z" is not a bank`:        {claim("a", "z", 1)},
		"a lends 5 in exposures":   {claim("a", "b", 5), claim("a", "", 2)},
		"lend 5 but borrow 2":      {claim("a", "", 5), claim("", "b", 2)},
		"b lends 9 beyond":         {claim("b", "", 9), claim("a", "", 1), claim("", "b", 8), claim("", "c", 2)},
		"c lends 4 beyond":         {claim("c", "", 6), claim("c", "a", 1), claim("c", "b", 1)},
		`claim of "a" on "b": amo`: {claim("a", "b", -1)},
	} {
		if _, err := clearing.Matrix([]string{"a", "b", "c"}, exposures, book.Lending); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
