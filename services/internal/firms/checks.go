package firms

import (
	"fmt"
	"slices"
)

// checkUnits refuses a sheet that is a hundred times or more off its unit.
func (w *workbook) checkUnits() error {
	// No bank's shares trade this far from their book value, nor is the usual firm this large.
	const (
		leastToBook, mostToBook = 0.03, 30.0
		mostMillions            = 5e6
		leastBasisPoints        = 2
	)
	if spread, ok := w.typicalOf(cds, ""); ok && spread < leastBasisPoints {
		return fmt.Errorf("%s: the usual spread is %g; give spreads in basis points", w.sheets[cds], spread)
	}
	if ratio, ok := w.typicalOf(capitalizations, equity); ok && (ratio < leastToBook || ratio > mostToBook) {
		const reason = "%s: market values are usually %.3g times book equity; give both sheets in one unit"
		return fmt.Errorf(reason, w.file, ratio)
	}
	if ratio, ok := w.typicalOf(assets, equity); ok && (ratio < 1 || ratio > 500) {
		const reason = "%s: assets are usually %.3g times book equity; give both sheets in one unit"
		return fmt.Errorf(reason, w.file, ratio)
	}
	if size, ok := w.typicalOf(capitalizations, ""); ok && size > mostMillions && !w.amountsStated {
		const reason = "%s: the usual market value is %.3g, too much for millions; add a sheet named " +
			"Settings with a row that reads Amounts, then units, thousands or millions"
		return fmt.Errorf(reason, w.file, size)
	}
	return nil
}

// typicalOf returns the median over firms of a sheet's median, over that in a second sheet if named.
func (w *workbook) typicalOf(sheet, over role) (float64, bool) {
	if w.grids[sheet] == nil || over != "" && w.grids[over] == nil {
		return 0, false
	}
	var all []float64
	for _, c := range w.grids[sheet].columns {
		value, ok := typical(c.values)
		if ok && over != "" {
			other, _ := w.grids[over].find(c.id)
			var divisor float64
			divisor, ok = typical(other.values)
			value /= divisor
		}
		if ok && slices.Contains(w.roster.Firms, c.id) {
			all = append(all, value)
		}
	}
	return typical(all)
}
