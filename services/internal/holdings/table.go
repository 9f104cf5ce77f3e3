package holdings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	// smallestFund, in dollars, is under any real fund, and above a large one written in millions.
	smallestFund = 500_000
	// longestBond bounds a position's duration, in years.
	longestBond = 100
)

// Rates returns the Canadian dollars to the US dollar on a day, if it is known. Day zero is today.
type Rates func(events.Date) (float64, bool)

// line is one row of a table of holdings.
type line struct {
	position
	basis    basis
	currency string
	weight   float64
}

// tableReader reads the cells of a Table.
type tableReader struct {
	*Table
	format table.Format
	rows   []table.Row
	// marks holds the decimal marks of the numeric columns, and decimals what each column uses.
	marks    table.Marks
	decimals map[int]table.Decimal
	// maturities holds each row's maturity, or zero. It is read only if some bond has no duration.
	maturities []events.Date
}

// Read returns a report for each fund and date of the table.
func (t *Table) Read(format table.Format, rates Rates) ([]Report, error) {
	r := &tableReader{Table: t, format: format, decimals: map[int]table.Decimal{}}
	if err := r.gather(); err != nil {
		return nil, err
	}
	days, err := r.days()
	if err != nil {
		return nil, err
	}
	type key struct {
		fund string
		asOf events.Date
	}
	var order []key
	lines := map[key][]line{}
	for i, row := range r.rows {
		k := key{table.Unprotect(row.Cell(t.fund)), days[i]}
		if t.fund >= 0 && k.fund == "" {
			return nil, r.at(row, t.fund, errors.New("has no value; it is required"))
		}
		l, err := r.line(i, k.asOf)
		if err != nil {
			return nil, err
		}
		if lines[k] == nil {
			order = append(order, k)
		}
		lines[k] = append(lines[k], l)
	}
	reports := make([]Report, len(order))
	for i, k := range order {
		reports[i].AsOf = k.asOf
		reports[i].Fund = book.Fund{ID: cmp.Or(k.fund, t.fundID()), Name: cmp.Or(k.fund, t.title())}
		if err := t.complete(&reports[i], lines[k], rates); err != nil {
			return nil, fmt.Errorf("fund %s: %w", reports[i].Fund.ID, err)
		}
	}
	return reports, nil
}

var totalLabel = regexp.MustCompile(`^((grand|sub) ?)?totals?$|` +
	`^total (net assets|investments|holdings|portfolio|fund)$`)

// isTotal tells a total from a holding: Total SA has a class, and a subtotal no name or no class.
func (t *Table) isTotal(row table.Row) bool {
	name, class := table.Fold(row.Cell(t.name)), table.Fold(row.Cell(t.class))
	if totalLabel.MatchString(name) || totalLabel.MatchString(class) {
		return true
	}
	saysTotal := func(cell string) bool { return slices.Contains(strings.Fields(table.Fold(cell)), "total") }
	return (name == "" || class == "") && slices.ContainsFunc(row.Cells, saysTotal)
}

// gather keeps the rows that are holdings, without units, headings of sections, totals and notes.
func (r *tableReader) gather() error {
	var failure error
	seen := 0
	err := r.sheet.Each(func(row table.Row) bool {
		seen++
		hasNumber := slices.ContainsFunc(row.Cells, table.IsNumber)
		switch {
		case seen <= len(r.above)+1:
		case len(r.rows) > 0 && !hasNumber && row.Width() <= 2 && isAsOfLine(row):
			return false // A fund of funds goes on with what those funds hold.
		case !hasNumber && !r.isUnreadHolding(row), r.isTotal(row):
		case r.sheet.Separator != 0 && row.Width() > r.header.Width():
			failure = fmt.Errorf("row %d: it has %d cells but the header has %d;"+
				" quote any text that holds the separator", row.Line, row.Width(), r.header.Width())
		case row.Cell(r.class) == "" && row.Cell(r.value) == "":
		default:
			r.rows = append(r.rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
			for _, column := range []int{r.value, r.duration, r.weight, r.coupon} {
				r.marks.See(row.Cell(column))
			}
		}
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		return err
	}
	if len(r.rows) == 0 {
		return errors.New("the holdings table has a header but no rows; fill it in or remove it")
	}
	return nil
}

// isUnreadHolding tells a holding whose figures are mistyped from a note or a repeat of the header.
func (t *Table) isUnreadHolding(row table.Row) bool {
	value := row.Cell(t.value)
	return row.Cell(t.class) != "" && value != t.header.Cell(t.value) && strings.ContainsAny(value, "123456789")
}

func isAsOfLine(row table.Row) bool {
	return strings.HasSuffix(table.Fold(row.Cell(0)), "holdings as of")
}

func (r *tableReader) at(row table.Row, column int, err error) error {
	return fmt.Errorf("row %d, column %.40q: %w", row.Line, r.header.Cell(column), err)
}

// days returns each row's date, which is zero if the table gives none.
func (r *tableReader) days() ([]events.Date, error) {
	days := make([]events.Date, len(r.rows))
	if r.asOf >= 0 {
		return days, r.readDates(r.asOf, true, days)
	}
	text := r.statedDate()
	if text == "" {
		return days, nil
	}
	date, ok := table.ParseDate(text, true)
	if !ok {
		return nil, fmt.Errorf("the holdings are as of %.40q, which is not a date; write it as 2008-09-15", text)
	}
	dates := []table.Date{date}
	if _, err := table.Settle(dates, r.format.Dates, false); err != nil {
		return nil, err
	}
	for i := range days {
		days[i] = dates[0].LastDay()
	}
	return days, nil
}

// readDates reads a column, whose cells settle each other's order, into days.
func (r *tableReader) readDates(column int, required bool, days []events.Date) error {
	var dates []table.Date
	var rows []int
	for i, row := range r.rows {
		date, ok := table.ParseDate(row.Cell(column), true)
		if ok {
			dates, rows = append(dates, date), append(rows, i)
		} else if required {
			return r.at(row, column, fmt.Errorf("%.40q is not a date; write it as 2008-09-15", row.Cell(column)))
		}
	}
	if at, err := table.Settle(dates, r.format.Dates, false); err != nil {
		return r.at(r.rows[rows[at]], column, err)
	}
	for i, date := range dates {
		days[rows[i]] = date.LastDay()
	}
	return nil
}

// number returns a cell's value, and whether it has one.
func (r *tableReader) number(row table.Row, column int) (float64, bool, error) {
	cell := row.Cell(column)
	if table.IsGap(cell) {
		return 0, false, nil
	}
	decimal, err := r.decimal(column)
	if err != nil {
		return 0, false, fmt.Errorf("column %.40q: %w", r.header.Cell(column), err)
	}
	n, err := table.ParseNumber(cell, decimal)
	if err == nil && (n.Flag != "" || n.Percent && (column == r.value || column == r.duration)) {
		err = fmt.Errorf("%q has a mark after it; write the number alone", cell)
	}
	if err != nil {
		return 0, false, r.at(row, column, err)
	}
	return n.Value, true, nil
}

func (r *tableReader) decimal(column int) (table.Decimal, error) {
	if r.format.Decimal != "" && r.sheet.Separator != 0 {
		return r.format.Decimal, nil
	}
	if decimal, ok := r.decimals[column]; ok {
		return decimal, nil
	}
	var marks table.Marks
	for _, row := range r.rows {
		marks.See(row.Cell(column))
	}
	decimal, err := marks.Decimal(&r.marks, r.sheet.Separator)
	r.decimals[column] = decimal
	return decimal, err
}

func (r *tableReader) line(i int, asOf events.Date) (line, error) {
	row := r.rows[i]
	l := line{currency: strings.ToUpper(cmp.Or(currencyIn(row.Cell(r.value)), row.Cell(r.currency)))}
	if table.IsGap(l.currency) {
		l.currency = ""
	}
	if row.Cell(r.class) == "" {
		return l, r.at(row, r.class, errors.New("has no value; it is required"))
	}
	l.class, l.basis = classify(row.Cell(r.class), row.Cell(r.sector), row.Cell(r.name))
	if l.basis == unknownLabel && table.Fold(r.header.Cell(r.class)) == "sector" && r.duration >= 0 {
		// A list of bonds by sector names the industries of its corporate ones.
		l.class, l.basis = corporate, byLabel
	}
	l.rating = ratingOf(row.Cell(r.rating))
	value, _, err := r.number(row, r.value)
	if row.Cell(r.value) == "" {
		err = r.at(row, r.value, errors.New("has no value; it is required"))
	}
	if err != nil {
		return l, err
	}
	l.value = value
	// A weight only tells whether the values are in one currency.
	l.weight, _, _ = r.number(row, r.weight)
	return l, r.readDuration(i, asOf, &l.position)
}

// readDuration takes a bond's duration as given, or else works it out from its coupon and maturity.
func (r *tableReader) readDuration(i int, asOf events.Date, p *position) error {
	row := r.rows[i]
	duration, given, err := r.number(row, r.duration)
	if err == nil && math.Abs(duration) > longestBond {
		err = r.at(row, r.duration, fmt.Errorf("is %g; a duration is in years", duration))
	}
	p.duration = duration
	if err != nil || given || !p.class.isBond() || p.value == 0 {
		return err
	}
	coupon, hasCoupon, err := r.number(row, r.coupon)
	if err != nil {
		return err
	}
	if r.maturities == nil {
		r.maturities = make([]events.Date, len(r.rows))
		if err := r.readDates(r.maturity, false, r.maturities); err != nil {
			return err
		}
	}
	// A year of two digits is read as past, which no maturity is.
	const century = 36525
	maturity := r.maturities[i]
	if maturity != 0 && maturity < asOf-century/10 {
		maturity += century
	}
	if !hasCoupon || asOf == 0 || maturity == 0 {
		return fmt.Errorf("row %d: the bond %.40q has no duration; give one, or its coupon and maturity"+
			" and the date of the holdings", row.Line, row.Cell(r.name))
	}
	p.years = min(max(float64(maturity-asOf), 1)/daysInYear, longestBond)
	p.duration = bondDuration(min(max(coupon/100, 0), 1), p.years, 0)
	return nil
}

// complete adds up one fund's lines.
func (t *Table) complete(r *Report, lines []line, rates Rates) error {
	if err := cmp.Or(events.CheckName("its id", r.Fund.ID), events.CheckName("its name", r.Fund.Name)); err != nil {
		return err
	}
	stated, multiple := t.statedUnit()
	currency, err := r.settleCurrency(stated, lines, rates)
	if err != nil {
		return err
	}
	if currency == book.USD {
		r.Fund.Currency = currency
	}
	p := &portfolio{}
	var count [unknownLabel + 1]int
	for _, l := range lines {
		l.value *= multiple
		p.add(l.position)
		count[l.basis]++
	}
	netAssets := sum(p.values[:])
	if !(netAssets >= 1) || math.IsInf(netAssets, 0) {
		return fmt.Errorf("its market values add up to %g dollars; state their unit in the heading,"+
			" as in Market value (CAD billions)", netAssets)
	}
	if netAssets < smallestFund {
		r.Doubts = append(r.Doubts, fmt.Sprintf("its market values add up to only %.6g dollars; state their unit"+
			" in the heading, as in Market value (CAD millions)", netAssets))
	}
	r.describe(p, netAssets)
	highYield := highYieldByName(r.Fund.Name + " " + r.Fund.ID)
	if rated := sum(p.rated[:]); rated > p.notRated {
		highYield = sum(p.rated[4:]) / rated
	} else if p.notRated > 0 {
		r.notef("its unrated corporate bonds are taken, by its name, as %s", gradeName(highYield))
	}
	r.rate(p, highYield)
	if count[byName] > 0 {
		r.notef("%d bonds have no sector, and are taken as government or corporate by their names", count[byName])
	}
	if count[unknownLabel] > 0 {
		r.notef("%d positions have an asset class that is not known, and count as other", count[unknownLabel])
	}
	return nil
}

// settleCurrency returns the currency of the lines' values, once it has put them all in one.
func (r *Report) settleCurrency(stated string, lines []line, rates Rates) (string, error) {
	held := map[string]float64{}
	largest := ""
	for _, l := range lines {
		if l.currency != "" {
			held[l.currency] += math.Abs(l.value)
		}
		if held[l.currency] > held[largest] {
			largest = l.currency
		}
	}
	currency := cmp.Or(stated, largest)
	switch {
	case currency == "":
		r.notef("it names no currency, and is read as Canadian dollars")
		return book.CAD, nil
	case stated == "" && len(held) > 1 && weightsFollowValues(lines):
		r.notef("its weights show that the values are in one currency, taken as %s, which it holds most", largest)
	case stated == "" && len(held) > 1:
		return book.CAD, r.convert(lines, rates)
	}
	return currency, checkCurrency(currency)
}

func checkCurrency(currency string) error {
	if currency != book.CAD && currency != book.USD {
		return fmt.Errorf("it has values in %.10q, and only CAD and USD can be converted; give them in either,"+
			" and say which in the heading, as in Market value (CAD)", currency)
	}
	return nil
}

// weightsFollowValues reports whether each line's weight is its share of the values as they are written.
func weightsFollowValues(lines []line) bool {
	var values, weights float64
	for _, l := range lines {
		values, weights = values+l.value, weights+l.weight
	}
	// Weights are rounded, so they are compared by currency.
	gaps := map[string]float64{}
	for _, l := range lines {
		gaps[l.currency] += l.value/values - l.weight/weights
	}
	for _, gap := range gaps {
		if !(math.Abs(gap) < 0.01) {
			return false
		}
	}
	return true
}

// convert puts lines that are each in a currency of their own into Canadian dollars.
func (r *Report) convert(lines []line, rates Rates) error {
	for _, l := range lines {
		if err := checkCurrency(cmp.Or(l.currency, book.CAD)); err != nil {
			return err
		}
	}
	rate, ok := rates(r.AsOf)
	if !ok {
		return errors.New("it has values in both CAD and USD; give that day's ca.usd with it, or if they are" +
			" all in one currency, say so in the heading, as in Market value (CAD)")
	}
	for i, l := range lines {
		if l.currency == book.USD {
			lines[i].value *= rate
		}
	}
	r.notef("its values in USD are converted at %g Canadian dollars each", rate)
	return nil
}
