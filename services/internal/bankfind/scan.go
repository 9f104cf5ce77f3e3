package bankfind

import (
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	// listedFaults is how many faulty rows of a table are named; the rest are counted.
	listedFaults = 10
	// A table is refused when more than one row in faultShare is faulty, and more than listedFaults:
	// then the fault is the table's, not a bank's.
	faultShare = 10
)

// scan is the reading of one table.
type scan struct {
	layout
	sheet *table.Sheet
	// skip counts the rows down to the header.
	skip    int
	today   events.Date
	decimal table.Decimal

	quarters map[string]fdic.Quarter
	seen     map[bankQuarter]*fdic.Filing
	rows     []row
	// faults has a line for each row that was left out, in whole or in part.
	faults []string
}

type bankQuarter struct {
	cert    int
	quarter fdic.Quarter
}

type row struct {
	quarter fdic.Quarter
	filing  *fdic.Filing
}

func (s *scan) run(decimal table.Decimal) (err error) {
	if s.decimal, err = s.findDecimal(decimal); err != nil {
		return err
	}
	s.quarters = map[string]fdic.Quarter{}
	s.seen = map[bankQuarter]*fdic.Filing{}
	total := 0
	err = s.each(func(r table.Row) {
		total++
		if err := s.read(r); err != nil {
			s.faults = append(s.faults, fmt.Sprintf("row %d: %v", r.Line, err))
		}
	})
	switch faults := len(s.faults); {
	case err != nil:
		return err
	case total == 0:
		return errors.New("it has BankFind's header and no bank")
	case len(s.rows) == 0 || faults > max(listedFaults, total/faultShare):
		return fmt.Errorf("%d of its %d rows cannot be read, as %s", faults, total, s.faults[0])
	}
	return nil
}

// each visits the rows below the header, but for repeats of it, as joined downloads have.
func (s *scan) each(visit func(table.Row)) error {
	seen, heading := 0, ""
	return s.sheet.Each(func(r table.Row) bool {
		seen++
		if seen == s.skip {
			heading = r.Cell(s.cert)
		}
		if seen > s.skip && r.Cell(s.cert) != heading {
			visit(r)
		}
		return true
	})
}

func (s *scan) findDecimal(given table.Decimal) (table.Decimal, error) {
	if given != "" {
		return given, nil
	}
	var marks table.Marks
	err := s.each(func(r table.Row) {
		for _, c := range s.fields {
			marks.See(r.Cell(c.at))
		}
	})
	if err != nil {
		return "", err
	}
	decimal, err := marks.Decimal(&marks, s.sheet.Separator)
	if err != nil && s.sheet.Separator == ',' {
		// The service itself writes a decimal point between commas.
		return table.Point, nil
	}
	return decimal, err
}

// read takes one row. With an error it has left out the row, or the fields that the error names.
func (s *scan) read(r table.Row) error {
	key, err := s.identify(r)
	if err != nil {
		return fmt.Errorf("%w; the row is left out", err)
	}
	filing := &fdic.Filing{Cert: key.cert, Name: cleanName(table.Unprotect(r.Cell(s.name)))}
	var fault error
	for _, c := range s.fields {
		value, err := s.number(r.Cell(c.at))
		if err != nil && fault == nil {
			fault = fmt.Errorf("%s of %s is taken as not filed: %w", c.field, filing.ID(), err)
		}
		filing.Set(c.field, value)
	}
	if earlier := s.seen[key]; earlier != nil && *earlier != *filing && fault == nil {
		fault = fmt.Errorf("%s has other figures for %s above; this row stands", filing.ID(), key.quarter)
	}
	s.seen[key] = filing
	s.rows = append(s.rows, row{key.quarter, filing})
	return fault
}

func (s *scan) identify(r table.Row) (key bankQuarter, err error) {
	// A stray or lost separator would put every later figure in the wrong field.
	if s.sheet.Separator != 0 && (r.Width() > s.width || len(r.Cells) < s.width) {
		return key, fmt.Errorf("it has %d cells and the header %d", len(r.Cells), s.width)
	}
	cert, err := s.number(r.Cell(s.cert))
	if err != nil || !(cert >= 1 && cert <= math.MaxInt32) || cert != math.Trunc(cert) {
		return key, fmt.Errorf("CERT is %.40q, which is not a certificate number", r.Cell(s.cert))
	}
	date := r.Cell(s.date)
	quarter, known := s.quarters[date]
	if !known {
		if quarter, err = parseQuarter(date); err != nil {
			return key, err
		}
		s.quarters[date] = quarter
	}
	if state.QuarterEnd(quarter) > s.today {
		return key, fmt.Errorf("%s has not ended", quarter)
	}
	return bankQuarter{int(cert), quarter}, nil
}

// number returns NaN for a gap, and with an error.
func (s *scan) number(cell string) (float64, error) {
	if table.IsGap(cell) {
		return math.NaN(), nil
	}
	number, err := table.ParseNumber(cell, s.decimal)
	if err != nil {
		return math.NaN(), err
	}
	if math.Abs(number.Value) > fdic.MaxValue {
		return math.NaN(), fmt.Errorf("%.40q is too large; money is in USD thousands", cell)
	}
	return number.Value, nil
}

func (s *scan) notes() []string {
	notes := s.faults[:min(len(s.faults), listedFaults)]
	if more := len(s.faults) - len(notes); more > 0 {
		notes = append(notes, fmt.Sprintf("and %d more rows with faults", more))
	}
	if s.sheet.GuessedEncoding {
		notes = append(notes, "it is not UTF-8, and its names were read as windows-1252")
	}
	return notes
}
