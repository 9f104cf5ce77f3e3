package firms

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/events"
)

// readRoster takes the index from the first column of the prices, and the firms from the rest.
func (w *workbook) readRoster() error {
	g := w.grids[shares]
	if len(g.columns) < 2 {
		return fmt.Errorf("%s: it needs the index in the column after the dates, and then the firms", g.sheet)
	}
	index := g.columns[0]
	for _, holds := range []role{capitalizations, assets} {
		if other := w.grids[holds]; other != nil {
			if _, isFirm := other.find(index.id); isFirm {
				const reason = "%s: the column after the dates must be the index, but %.60s is a firm in %s"
				return fmt.Errorf(reason, g.sheet, index.name, other.sheet.Name)
			}
		}
	}
	w.roster.Index, w.roster.Currency = index.id, w.currency
	for _, c := range g.columns[1:] {
		w.roster.Firms = append(w.roster.Firms, c.id)
	}
	return nil
}

// addPrices sends a firm's failure once, as the first zero after a price.
func (w *workbook) addPrices() error {
	g := w.grids[shares]
	if !g.isDaily() {
		return fmt.Errorf("%s: most rows are a week or more apart; the measures need daily prices", g.sheet)
	}
	if slices.ContainsFunc(g.columns[0].values, func(x float64) bool { return x < 0 }) {
		if err := w.compound(g); err != nil {
			return err
		}
	}
	if _, ok := typical(g.columns[0].values); !ok {
		return fmt.Errorf("%s: the index, %.60s, has no value", g.sheet, g.columns[0].name)
	}
	for i, c := range g.columns {
		trading := false
		for row, price := range c.values {
			if math.IsNaN(price) || price == 0 && (!trading || i == 0) {
				continue
			}
			trading = price > 0
			if err := w.addValue(events.FirmPrice, c.id, g.dates[row].Day, 0, price); err != nil {
				return g.errorAt(row, c, "%w", err)
			}
		}
	}
	return nil
}

// compound turns a sheet of log returns into prices that start from 100. Such a sheet has zeros
// before a listing and after a failure, which the market values tell from a day without a move.
func (w *workbook) compound(g *grid) error {
	// An index has never moved so far in a day, but does in per cent.
	const mostForIndex, mostForFirm = 0.5, 10.0
	most := mostForIndex
	for _, c := range g.columns {
		level, listed, worthless := math.Log(100), false, w.worthless(c.id)
		for row, change := range c.values {
			if math.Abs(change) > most {
				return g.errorAt(row, c, "the index has negative values, so the sheet must hold "+
					"log returns as fractions, and %g is not one", change)
			}
			listed = listed || math.Abs(change) > 0
			switch {
			case math.IsNaN(change):
			case !listed || change == 0 && worthless[g.dates[row].Day]:
				c.values[row] = 0
			default:
				level += change
				c.values[row] = math.Exp(level)
			}
		}
		most = mostForFirm
	}
	w.note("%s is read as log returns", g.sheet.Name)
	return nil
}

// worthless returns the days on which a firm's market value is given as zero.
func (w *workbook) worthless(id string) map[events.Date]bool {
	days := map[events.Date]bool{}
	if g := w.grids[capitalizations]; g != nil {
		c, _ := g.find(id)
		for row, value := range c.values {
			if value == 0 {
				days[g.dates[row].Day] = true
			}
		}
	}
	return days
}
