package books

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// field is one column of a table of T.
type field[T any] struct {
	name string
	// required says that the column must be there, and filled that every row must have a value in it.
	required, filled bool
	// A field has one of the three readers.
	readText   func(*T, string) error
	readNumber func(*T, table.Number) error
	readDate   func(*T, table.Date)
	write      func(*T) table.Cell
}

func (f field[T]) needed() field[T] {
	f.required, f.filled = true, true
	return f
}

func (f field[T]) headed() field[T] {
	f.required = true
	return f
}

// label is text for people to read. Line breaks and other control characters become spaces.
func label[T any](column string, at func(*T) *string) field[T] {
	f := name(column, at)
	read := f.readText
	f.readText = func(t *T, cell string) error {
		isBreak := func(r rune) bool { return unicode.IsControl(r) || unicode.IsSpace(r) }
		return read(t, strings.Join(strings.FieldsFunc(cell, isBreak), " "))
	}
	return f
}

// name is an id, which is kept as written.
func name[T any](column string, at func(*T) *string) field[T] {
	return field[T]{
		name: column,
		readText: func(t *T, cell string) error {
			*at(t) = strings.Clone(table.Unprotect(cell))
			return events.CheckName("the text", *at(t))
		},
		write: func(t *T) table.Cell { return table.Cell{Text: *at(t)} },
	}
}

// word is a keyword, in any letter case and with spaces or underscores.
func word[T any, W ~string](column string, at func(*T) *W) field[T] {
	return field[T]{
		name: column,
		readText: func(t *T, cell string) error {
			*at(t) = W(strings.ToLower(strings.Join(strings.Fields(cell), "_")))
			return events.CheckName("the text", string(*at(t)))
		},
		write: func(t *T) table.Cell { return table.Cell{Text: string(*at(t))} },
	}
}

// currency is a code such as CAD, in any letter case.
func currency[T any](column string, at func(*T) *string) field[T] {
	f := name(column, at)
	read := f.readText
	f.readText = func(t *T, cell string) error { return read(t, strings.ToUpper(cell)) }
	return f
}

func amount[T any](column string, at func(*T) *float64) field[T] {
	return field[T]{
		name: column,
		readNumber: func(t *T, n table.Number) error {
			*at(t) = n.Value
			if n.Percent {
				return errors.New("is a per cent; it must be a plain number")
			}
			return nil
		},
		write: func(t *T) table.Cell { return table.Cell{Number: *at(t), IsNumber: true} },
	}
}

// fraction is written 0.045 or 4.5%.
func fraction[T any](column string, at func(*T) *float64) field[T] {
	f := amount(column, at)
	f.readNumber = func(t *T, n table.Number) error {
		*at(t) = n.Value
		if n.Percent {
			*at(t) = table.Scale(n.Value, 0.01)
		}
		return nil
	}
	return f
}

func count[T any](column string, at func(*T) *int) field[T] {
	return field[T]{
		name: column,
		readNumber: func(t *T, n table.Number) error {
			if n.Percent || n.Value != math.Trunc(n.Value) || math.Abs(n.Value) > math.MaxInt32 {
				return fmt.Errorf("is %g; it must be a whole number", n.Value)
			}
			*at(t) = int(n.Value)
			return nil
		},
		write: func(t *T) table.Cell { return table.Cell{Number: float64(*at(t)), IsNumber: true} },
	}
}

func yesOrNo[T any](column string, at func(*T) *bool) field[T] {
	return field[T]{
		name: column,
		readText: func(t *T, cell string) error {
			switch strings.ToLower(cell) {
			case "yes", "y", "true", "1", "1.0", "oui", "vrai":
				*at(t) = true
			case "no", "n", "false", "0", "0.0", "non", "faux":
			default:
				return fmt.Errorf("is %.40q; write yes or no", cell)
			}
			return nil
		},
		write: func(t *T) table.Cell {
			if *at(t) {
				return table.Cell{Text: "yes"}
			}
			return table.Cell{Text: "no"}
		},
	}
}

func day[T any](column string, at func(*T) *events.Date) field[T] {
	return field[T]{
		name:     column,
		readDate: func(t *T, d table.Date) { *at(t) = d.Day },
		write:    func(t *T) table.Cell { return table.Cell{Text: at(t).String()} },
	}
}

// ignored is a column that a table is known to have and that is not needed.
func ignored[T any](column string) field[T] {
	return field[T]{name: column, readText: func(*T, string) error { return nil }}
}
