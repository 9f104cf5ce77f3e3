package history

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// The headings of corporate actions, as table.Fold leaves them.
var (
	splitWords = []string{
		"stock splits", "stock split", "splits", "split", "split ratio", "split factor", "splitfactor",
		"split coefficient",
	}
	payoutWords = []string{
		"dividends", "dividend", "dividend amount", "divcash", "ex dividend", "distributions", "distribution",
		"capital gains", "capital gain",
	}
)

// Every figure is a judgement.
const (
	// specialPayout is the share of its price from which a payout on a share is added back. Models take price returns.
	specialPayout = 0.05
	// priorOdds, in logs, favour what a layout usually means; decisiveOdds let one payout speak for itself.
	priorOdds, decisiveOdds = 2, 8
	// leastNoise keeps a price that hardly moves from being decisive about a payout within its rounding.
	leastNoise = 0.0005
)

// actionCell is a filled cell in a column of splits or payouts.
type actionCell struct {
	row    int32
	column *column
	text   string
}

// action is a split, or cash paid on each unit, from a day on.
type action struct {
	day           events.Date
	split, payout float64
}

// actionColumns returns the columns that state splits or payouts, unless a heading repeats, as for several tickers.
func actionColumns(columns []*column) (found []*column) {
	for _, word := range slices.Concat(splitWords, payoutWords) {
		headed := withField(columns, []string{word})
		if len(headed) > 1 {
			return nil
		}
		found = append(found, headed...)
	}
	return found
}

// keepActions also takes those on a row without a price.
func (p *pick) keepActions(row table.Row, index int32) {
	for _, c := range p.actionColumns {
		if text := row.Cell(c.index); !table.IsGap(text) && strings.Trim(text, "0.,") != "" {
			p.actionCells = append(p.actionCells, actionCell{index, c, text})
		}
	}
}

func (s *scan) readActions(p *pick, decimal table.Decimal, into *run) error {
	series := p.target.series
	if series.Frequency != schemas.Daily || series.Unit != "price" && series.Fund == "" {
		return nil
	}
	for _, cell := range p.actionCells {
		a := action{day: s.days[cell.row].Day}
		var err error
		if slices.Contains(splitWords, cell.column.field) {
			a.split, err = parseSplit(cell.text, decimal)
		} else {
			a.payout, err = s.number(cell.text, decimal, p.target)
		}
		if err == nil && a.payout < 0 {
			err = fmt.Errorf("%g is no payout; it is the cash paid on each unit", a.payout)
		}
		if err != nil {
			return fmt.Errorf("%s, %.60q: %w", s.place(int(s.lines[cell.row])), cell.column.title(), err)
		}
		if a.split != 1 {
			into.actions = append(into.actions, a)
		}
	}
	// yfinance writes this heading, and leaves out Adj Close when it has adjusted the close itself.
	fromYFinance := withField(p.actionColumns, []string{"stock splits"}) != nil
	into.likelyAdjusted = fromYFinance && p.adjusted == nil || slices.Contains(adjustedWords, p.value.field)
	return nil
}

var splitSeparator = regexp.MustCompile(`(?i)\s*(:|/|-?for-?)\s*`)

// parseSplit reads new units for each old one: "2", "2:1", "1/8" or "3-for-2".
func parseSplit(text string, decimal table.Decimal) (float64, error) {
	parts := append(splitSeparator.Split(text, 2), "1")
	units, unitsErr := table.ParseNumber(parts[0], decimal)
	each, eachErr := table.ParseNumber(parts[1], decimal)
	split := units.Value / each.Value
	if unitsErr != nil || eachErr != nil || units.Percent || !events.IsSplit(split) {
		return 0, fmt.Errorf("%.40q is not a split; write the new units for each old one, as 2 or 2:1", text)
	}
	return split, nil
}

// applyActions gives each action to the first period on or after its day. The points must be in order.
func (u *run) applyActions() {
	// stated holds each period's payouts under the index of its last point.
	stated := map[int]float64{}
	for _, a := range u.actions {
		first, _ := slices.BinarySearchFunc(u.points, a.day, func(pt point, day events.Date) int {
			return int(pt.period - day)
		})
		last := first
		for ; last < len(u.points) && u.points[last].period == u.points[first].period; last++ {
			if a.split != 0 {
				u.points[last].split = a.split
			}
		}
		if last > first && a.payout > 0 {
			stated[last-1] += a.payout
		}
	}
	if len(stated) > 0 {
		u.addBack(stated)
	}
}

// addBack keeps the payouts that the file's returns lack. A publisher may have adjusted for them
// already, so they count only where returns are nearer to a fall by the payout than to none.
func (u *run) addBack(stated map[int]float64) {
	type payout struct {
		point int
		// lacking is what the total return does not hold; odds, in logs, are that the return fell by it.
		lacking, odds float64
	}
	var payouts []payout
	pooled, noise := float64(priorOdds), u.noise()
	if u.likelyAdjusted {
		pooled = -priorOdds
	}
	for i, pt := range u.points {
		if stated[i] == 0 || pt.value <= 0 {
			continue
		}
		p := payout{point: i, lacking: stated[i]}
		if before := u.before(i); before != nil {
			change := pt.change(before)
			p.lacking -= max(pt.value*(change/pt.priceChange(before)-1), 0)
			fall := math.Log1p(p.lacking / pt.value)
			p.odds = -fall * (math.Log(change) + fall/2) / (noise * noise)
		} else if pt.total > 0 {
			continue
		}
		// What is left of a payout that the total return holds is rounding.
		if p.lacking < stated[i]/10 || u.series.Fund == "" && p.lacking < specialPayout*pt.value {
			continue
		}
		payouts = append(payouts, p)
		if math.Abs(p.odds) < decisiveOdds {
			pooled += p.odds
		}
	}
	for _, p := range payouts {
		if p.odds >= decisiveOdds || p.odds > -decisiveOdds && pooled > 0 {
			u.points[p.point].distribution = table.Scale(p.lacking, 1)
		}
	}
}

// before returns the last point of the period before the i-th point's, if it has a price.
func (u *run) before(i int) *point {
	for j := i - 1; j >= 0; j-- {
		if earlier := &u.points[j]; earlier.period < u.points[i].period && earlier.value > 0 {
			return earlier
		}
	}
	return nil
}

// change returns the ratio of total returns, or else of prices.
func (pt point) change(before *point) float64 {
	if pt.total > 0 && before.total > 0 {
		return pt.lessSplit(pt.total / before.total)
	}
	return pt.priceChange(before)
}

func (pt point) priceChange(before *point) float64 { return pt.lessSplit(pt.value / before.value) }

func (pt point) lessSplit(ratio float64) float64 {
	if pt.split != 0 && math.Abs(math.Log(ratio*pt.split)) < math.Abs(math.Log(ratio)) {
		return ratio * pt.split
	}
	return ratio
}

// noise estimates the standard deviation of a period's return from their median size, which payouts do not move.
func (u *run) noise() float64 {
	const perMedian = 1.48
	sizes := []float64{0}
	for i := 1; i < len(u.points); i++ {
		if pt, before := u.points[i], &u.points[i-1]; pt.value > 0 && before.value > 0 {
			sizes = append(sizes, math.Abs(math.Log(pt.change(before))))
		}
	}
	slices.Sort(sizes)
	return max(perMedian*sizes[(len(sizes)-1)/2], leastNoise)
}
