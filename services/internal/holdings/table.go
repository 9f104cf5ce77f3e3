package holdings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	// smallestFund, in dollars, is under any real fund, and above a large one written in millions.
	smallestFund = 500_000
	// longestBond bounds a position's duration, in years.
	longestBond = 100
	// mostWithoutDuration is the share of a fund's bonds that may lack a duration.
	mostWithoutDuration = 0.05
)

// Rates returns the Canadian dollars to the US dollar on a day, if it is known. Day zero is today.
type Rates func(events.Date) (float64, bool)

// line is one row of a table of holdings.
type line struct {
	position
	basis    basis
	currency string
	weight   float64
	// noDuration is set, and says why, for a bond whose duration cannot be told.
	noDuration error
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
	lines, spellings := map[key][]line{}, map[string]string{}
	for i, row := range r.rows {
		// A fund goes by its first spelling.
		id := table.Unprotect(row.Cell(t.fund))
		spellings[table.Fold(id)] = cmp.Or(spellings[table.Fold(id)], id)
		k := key{spellings[table.Fold(id)], days[i]}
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
	return (name == "" || t.class >= 0 && class == "") && slices.ContainsFunc(row.Cells, saysTotal)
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
	return row.Cell(t.class)+row.Cell(t.name) != "" &&
		value != t.header.Cell(t.value) && strings.ContainsAny(value, "123456789")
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
	if r.class >= 0 && row.Cell(r.class) == "" {
		return l, r.at(row, r.class, errors.New("has no value; it is required"))
	}
	l.class, l.basis = classify(row.Cell(r.class), row.Cell(r.sector), row.Cell(r.name))
	if l.basis == unknownLabel && table.Fold(r.header.Cell(r.class)) == "sector" && r.duration >= 0 {
		// A list of bonds by sector names the industries of its corporate ones.
		l.class, l.basis = corporate, byLabel
	}
	l.rating = ratingOf(row.Cell(r.rating))
	if l.rating == unrated {
		l.rating = gradeOf(row.Cell(r.rating) + " " + row.Cell(r.class) + " " + row.Cell(r.sector))
	}
	value, given, err := r.number(row, r.value)
	// A dash is how accountants write zero.
	if err == nil && !given && !strings.ContainsAny(row.Cell(r.value), "-–—") {
		err = r.at(row, r.value, errors.New("has no value; it is required"))
	}
	if err != nil {
		return l, err
	}
	l.value = value
	// A weight only tells whether the values are in one currency.
	l.weight, _, _ = r.number(row, r.weight)
	return l, r.readDuration(i, asOf, &l)
}

// readDuration takes a bond's duration as given, or else works it out from its coupon and maturity.
func (r *tableReader) readDuration(i int, asOf events.Date, p *line) error {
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
		p.noDuration = fmt.Errorf("row %d: the bond %.40q has no duration; give one, or its coupon and maturity"+
			" and the date of the holdings", row.Line, row.Cell(r.name))
		return nil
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
	if err := r.fillDurations(lines); err != nil {
		return err
	}
	p := &portfolio{}
	var count [unknownLabel + 1]int
	for _, l := range lines {
		l.value *= multiple
		p.add(l.position)
		count[l.basis]++
	}
	netAssets := floats.Sum(p.values[:])
	if !(netAssets >= 1) || math.IsInf(netAssets, 0) {
		return fmt.Errorf("its market values add up to %g dollars; state their unit in the heading,"+
			" as in Market value (CAD billions)", netAssets)
	}
	if netAssets < smallestFund {
		r.Doubts = append(r.Doubts, fmt.Sprintf("its market values add up to only %.6g dollars; state their unit"+
			" in the heading, as in Market value (CAD millions)", netAssets))
	}
	r.describe(p, netAssets)
	weak := highYieldByName(r.Fund.Name + " " + r.Fund.ID)
	if rated := floats.Sum(p.rated[:]); rated > p.notRated {
		weak = floats.Sum(p.rated[4:]) / rated
	} else if p.notRated > 0 {
		r.notef("its unrated corporate bonds are taken, by its name, as %s", gradeName(weak))
	}
	r.rate(p, weak)
	if count[byName] > 0 {
		r.notef("%d bonds have no sector, and are taken as government or corporate by their names", count[byName])
	}
	if count[unknownLabel] > 0 {
		r.notef("%d positions have an asset class that is not known, and count as other", count[unknownLabel])
	}
	return nil
}

// fillDurations gives the few bonds that have no duration that of the others.
func (r *Report) fillDurations(lines []line) error {
	var known, unknown, risk float64
	var first error
	for _, l := range lines {
		switch {
		case l.noDuration != nil:
			unknown += math.Abs(l.value)
			first = cmp.Or(first, l.noDuration)
		case l.class.isBond():
			known += math.Abs(l.value)
			risk += math.Abs(l.value) * l.duration
		}
	}
	if first == nil || unknown > mostWithoutDuration*(known+unknown) {
		return first
	}
	for i, l := range lines {
		if l.noDuration != nil {
			lines[i].duration = risk / known
		}
	}
	r.notef("%.2g%% of its bonds have no duration, and are given the others' mean", 100*unknown/(known+unknown))
	return nil
}
