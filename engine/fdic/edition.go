package fdic

import (
	"cmp"
	"slices"
)

// Edition is every filing known for one quarter, ordered by certificate number.
// Editions share their filings, which must not be changed.
type Edition struct {
	Quarter Quarter
	Filings []*Filing
}

// NewEdition orders a quarter's filings. Where a bank has several, each amends those before it.
func NewEdition(quarter Quarter, filings []*Filing) Edition {
	ordered := slices.Clone(filings)
	slices.SortStableFunc(ordered, func(a, b *Filing) int { return cmp.Compare(a.Cert, b.Cert) })
	merged := ordered[:0]
	for _, filing := range ordered {
		if last := len(merged) - 1; last >= 0 && merged[last].Cert == filing.Cert {
			merged[last] = merged[last].Amended(filing)
		} else {
			merged = append(merged, filing)
		}
	}
	return Edition{quarter, merged}
}

// Find returns a bank's filing, or nil.
func (e Edition) Find(cert int) *Filing {
	byCert := func(f *Filing, cert int) int { return cmp.Compare(f.Cert, cert) }
	if i, found := slices.BinarySearchFunc(e.Filings, cert, byCert); found {
		return e.Filings[i]
	}
	return nil
}
