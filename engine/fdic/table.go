package fdic

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

const (
	// MaxNameBytes bounds a bank's name.
	MaxNameBytes = 200
	// MaxValue bounds the size of any field: a thousand times the assets of the largest bank.
	MaxValue = 1e13
)

// Table is some of one quarter's filings, as an event carries them.
type Table struct {
	// Fields holds BankFind's codes, in the order of each row's values.
	Fields []string `json:"fields"`
	Banks  []Row    `json:"banks"`
}

// Row is one bank of a table. A nil value was not filed.
type Row struct {
	Cert   int        `json:"cert"`
	Name   string     `json:"name,omitzero"`
	Values []*float64 `json:"values"`
}

// NewTable returns the filings as a table of the fields that any of them has.
func NewTable(filings []*Filing) Table {
	var table Table
	var fields []Field
	for field := range FieldCount {
		if slices.ContainsFunc(filings, func(f *Filing) bool { return f.Has(field) }) {
			fields = append(fields, field)
			table.Fields = append(table.Fields, field.String())
		}
	}
	for _, filing := range filings {
		row := Row{filing.Cert, filing.Name, make([]*float64, len(fields))}
		for i, field := range fields {
			if filing.Has(field) {
				row.Values[i] = &filing.values[field]
			}
		}
		table.Banks = append(table.Banks, row)
	}
	return table
}

// Check reports the first fault in the table's form. Figures that make no sense are no fault
// here: they cost their bank a status when it is modelled, and leave the others alone.
func (t Table) Check() error {
	if len(t.Banks) == 0 {
		return errors.New("banks is empty")
	}
	for i, code := range t.Fields {
		if _, known := FieldOf(code); !known {
			return fmt.Errorf("fields[%d] is %.40q, which is not a field that riskmon reads", i, code)
		}
		if slices.Index(t.Fields, code) != i {
			return fmt.Errorf("fields has %s twice", code)
		}
	}
	for i, row := range t.Banks {
		if err := row.check(len(t.Fields)); err != nil {
			return fmt.Errorf("banks[%d].%w", i, err)
		}
	}
	return nil
}

func (r Row) check(fields int) error {
	switch {
	case r.Cert <= 0:
		return fmt.Errorf("cert is %d; it must be above zero", r.Cert)
	case len(r.Name) > MaxNameBytes || strings.ContainsFunc(r.Name, unicode.IsControl):
		return fmt.Errorf("name is over %d bytes or holds a control character", MaxNameBytes)
	case len(r.Values) != fields:
		return fmt.Errorf("values has %d entries for %d fields", len(r.Values), fields)
	}
	for i, value := range r.Values {
		if value != nil && !(math.Abs(*value) <= MaxValue) {
			return fmt.Errorf("values[%d] is %g; money is in USD thousands", i, *value)
		}
	}
	return nil
}

// Filings returns the rows of a table that Check has passed.
func (t Table) Filings() []*Filing {
	fields := make([]Field, len(t.Fields))
	for i, code := range t.Fields {
		fields[i], _ = FieldOf(code)
	}
	filings := make([]*Filing, len(t.Banks))
	for i, row := range t.Banks {
		filings[i] = &Filing{Cert: row.Cert, Name: row.Name}
		for j, value := range row.Values {
			if value != nil {
				filings[i].Set(fields[j], *value)
			}
		}
	}
	return filings
}
