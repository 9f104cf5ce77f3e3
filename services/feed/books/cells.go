package books

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

const emptyCell = "has no value; it is required"

// cells reads a table a column at a time, since a column's cells settle each other's meaning.
type cells[T any] struct {
	reader  *Reader
	header  header
	rows    []table.Row
	entries []entry[T]
	// marks holds the decimal marks of all the numeric columns.
	marks *table.Marks
}

func (c cells[T]) read(f field[T]) {
	index := slices.Index(c.header.names, f.name)
	if index < 0 {
		return
	}
	if f.readDate != nil {
		c.readDates(f.name, func(e *entry[T], d table.Date) { f.readDate(&e.value, d) })
		return
	}
	var decimal table.Decimal
	if f.readNumber != nil {
		decimal = c.decimal(f.name, index)
	}
	for i, row := range c.rows {
		e, cell := &c.entries[i], row.Cell(index)
		var err error
		switch {
		case cell == "" || f.readNumber != nil && table.IsGap(cell):
			if f.filled {
				c.reader.refuse(&e.origin, f.name, emptyCell)
			}
		case f.readText != nil:
			err = f.readText(&e.value, cell)
		default:
			err = f.parseNumber(&e.value, cell, decimal)
		}
		if err != nil {
			c.reader.refuseFor(&e.origin, f.name, err)
		}
	}
}

func (f field[T]) parseNumber(into *T, cell string, decimal table.Decimal) error {
	n, err := table.ParseNumber(cell, decimal)
	if err != nil {
		return err
	}
	if n.Flag != "" {
		return fmt.Errorf("%q has a mark after it; write the number alone", cell)
	}
	return f.readNumber(into, n)
}

func (c cells[T]) decimal(column string, index int) table.Decimal {
	if c.reader.Format.Decimal != "" && c.header.sheet.Separator != 0 {
		return c.reader.Format.Decimal
	}
	var marks table.Marks
	for _, row := range c.rows {
		marks.See(row.Cell(index))
	}
	decimal, err := marks.Decimal(c.marks, c.header.sheet.Separator)
	if err != nil {
		c.reader.fail(fmt.Errorf("%s, column %s: %w", c.header.sheet, column, err))
		c.reader.unreadable = true
		return table.Point
	}
	return decimal
}

// readDates reads a column that, if it has any date, must have one in every row.
func (c cells[T]) readDates(column string, set func(*entry[T], table.Date)) {
	index := slices.Index(c.header.names, column)
	optional := column == asOfColumn || column == knownAtColumn
	if optional && !slices.ContainsFunc(c.rows, func(row table.Row) bool { return row.Cell(index) != "" }) {
		return
	}
	var dates []table.Date
	var dated []*entry[T]
	for i, row := range c.rows {
		if date, ok := table.ParseDate(row.Cell(index), true); ok {
			dates, dated = append(dates, date), append(dated, &c.entries[i])
		} else {
			c.reader.refuse(&c.entries[i].origin, column,
				fmt.Sprintf("%.40q is not a date; write it as 2008-09-15", row.Cell(index)))
		}
	}
	if at, err := table.Settle(dates, c.reader.Format.Dates, false); err != nil {
		c.reader.refuseFor(&dated[at].origin, column, err)
		c.reader.unreadable = true
		return
	}
	for i, e := range dated {
		set(e, dates[i])
		if dates[i].Day > events.DateOf(c.reader.Now.Add(events.MaxFuture)) {
			c.reader.refuse(&e.origin, column, fmt.Sprintf("%s is in the future", dates[i].Day))
		}
	}
}
