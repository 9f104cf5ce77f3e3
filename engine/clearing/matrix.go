package clearing

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
)

// Matrix returns owed[i][j], what bank ids[i] owes bank ids[j], summed over the given kinds of exposure.
//
// Exposures that name both banks are kept as they are. What is left of each
// bank's totals is spread over its other counterparties by maximum entropy, kind
// by kind. A bank without a total has nothing to spread, unless no bank has a
// total on that side, which is then left free.
func Matrix(ids []string, exposures []book.Exposure, kinds ...book.ExposureKind) ([][]float64, error) {
	owed := square(len(ids))
	for _, kind := range kinds {
		reported, err := collect(ids, exposures, kind)
		if err == nil {
			err = reported.estimate()
		}
		if err != nil {
			return nil, fmt.Errorf("%s between banks: %w", kind, err)
		}
		for i, row := range owed {
			floats.Add(row, reported.known[i])
			floats.Add(row, reported.spread[i])
		}
	}
	return owed, nil
}

// collect sorts the exposures of one kind into cells and totals. Repeated entries add up.
func collect(ids []string, exposures []book.Exposure, kind book.ExposureKind) (*estimation, error) {
	e := newEstimation(ids)
	for _, exposure := range exposures {
		if exposure.Kind != kind {
			continue
		}
		if err := exposure.Check().Err(); err != nil {
			return nil, fmt.Errorf("the claim of %q on %q: %w", exposure.Lender, exposure.Borrower, err)
		}
		for _, id := range []string{exposure.Lender, exposure.Borrower} {
			if id != "" && !slices.Contains(ids, id) {
				return nil, fmt.Errorf("%q is not a bank of the book", id)
			}
		}
		i, j := slices.Index(ids, exposure.Borrower), slices.Index(ids, exposure.Lender)
		switch {
		case exposure.Lender == "":
			e.borrowing.report(i, exposure.Amount)
		case exposure.Borrower == "":
			e.lending.report(j, exposure.Amount)
		default:
			e.known[i][j] += exposure.Amount
			e.spread[i][j] = 0
		}
	}
	return e, nil
}

func square(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
	}
	return rows
}
