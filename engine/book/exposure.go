package book

import "fmt"

// ExposureKind is the instrument behind a claim between banks.
type ExposureKind string

// The kinds of exposure.
const (
	Lending      ExposureKind = "lending"
	Derivatives  ExposureKind = "derivatives"
	CrossHolding ExposureKind = "cross_holding"
)

// Exposure is a claim of one bank on another. With one side empty, it is the
// other side's total with all banks of the book, and the split is estimated.
type Exposure struct {
	Lender   string       `json:"lender,omitzero"`
	Borrower string       `json:"borrower,omitzero"`
	Kind     ExposureKind `json:"kind"`
	Amount   float64      `json:"amount"`
}

// Check lists what is wrong with the exposure.
func (e Exposure) Check() Problems {
	var p Problems
	if e.Lender == e.Borrower {
		p.add("borrower", "is the same as the lender")
	}
	if e.Kind != Lending && e.Kind != Derivatives && e.Kind != CrossHolding {
		p.add("kind", fmt.Sprintf("is %q; use lending, derivatives or cross_holding", e.Kind))
	}
	p.nonNegative("amount", e.Amount)
	return p
}
