package books

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/services/feed/table"
)

var (
	lenderWord   = regexp.MustCompile(`^(lenders?|creditors?|preteurs?)\b|^from to$`)
	borrowerWord = regexp.MustCompile(`^(borrowers?|debtors?|emprunteurs?)\b`)
	// matrixColumns are the columns of a matrix that are not banks.
	matrixColumns = []string{"kind", asOfColumn, knownAtColumn}
)

// matrix is the interbank table with a row for each bank on one side and a column for each on the other.
type matrix struct {
	header
	// banks lists the columns that are headed by a bank.
	banks []int
	// rowsBorrow is set when the rows are the borrowers.
	rowsBorrow bool
	// sidesStated is set when the corner says which side the rows are.
	sidesStated bool
}

func isTotal(cell string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "grand total"}, table.Fold(cell))
}

// isMargin also matches All, as pandas heads a pivot table's totals.
func isMargin(cell string) bool { return isTotal(cell) || table.Fold(cell) == "all" }

// findMatrix tells a matrix by its corner, or else by the same banks down its side and across its top.
func findMatrix(sheet *table.Sheet, head []table.Row) (matrix, bool) {
	for i, row := range head[:max(len(head)-1, 0)] {
		m := matrix{header: newHeader(sheet, row, i)}
		for j, name := range m.names {
			if j > 0 && row.Cells[j] != "" && !isMargin(name) && !slices.Contains(matrixColumns, name) {
				m.banks = append(m.banks, j)
			}
		}
		isLong := slices.ContainsFunc(m.banks, func(j int) bool {
			return slices.Contains([]string{"lender", "borrower", "amount"}, m.names[j])
		})
		if len(m.banks) < 2 || isLong {
			continue
		}
		corner, below := table.Fold(row.Cell(0)), head[i+1:]
		m.rowsBorrow = borrowerWord.MatchString(corner)
		m.sidesStated = m.rowsBorrow || lenderWord.MatchString(corner)
		// pandas and Excel name the columns' side in the corner, and the rows' in a row of its own.
		if side := table.Fold(below[0].Cell(0)); below[0].Width() == 1 && len(below) > 1 {
			if lenderWord.MatchString(side) || borrowerWord.MatchString(side) {
				m.rowsBorrow, m.sidesStated, below = borrowerWord.MatchString(side), true, below[1:]
			}
		}
		if m.hasAmounts(below[0]) && (m.sidesStated && m.sharesABank(below) || m.isSquare(below)) {
			return m, true
		}
	}
	return matrix{}, false
}

func (m matrix) hasAmounts(row table.Row) bool {
	return !slices.ContainsFunc(m.banks, func(j int) bool {
		return !table.IsNumber(row.Cell(j)) && !table.IsGap(row.Cell(j))
	})
}

// columnOf returns the column of a row's own bank, or -1.
func (m matrix) columnOf(row table.Row) int {
	i := slices.IndexFunc(m.banks, func(j int) bool { return m.row.Cells[j] == row.Cell(0) })
	if i < 0 {
		return -1
	}
	return m.banks[i]
}

func (m matrix) sharesABank(rows []table.Row) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool { return m.columnOf(row) >= 0 })
}

// isSquare reports whether the first rows are the columns' banks, with nothing on the diagonal.
// A matrix of correlations has ones there.
func (m matrix) isSquare(rows []table.Row) bool {
	rows = rows[:min(len(rows), len(m.banks))]
	return len(rows) > 1 && !slices.ContainsFunc(rows, func(row table.Row) bool {
		return m.columnOf(row) < 0 || !isNothing(row.Cell(m.columnOf(row)))
	})
}

func isNothing(cell string) bool { return table.IsGap(cell) || strings.Trim(cell, "0.,") == "" }

// kindByName returns the kind of claim that the name of a sheet or file gives, or else lending.
func kindByName(sheet *table.Sheet) book.ExposureKind {
	switch name := stem(cmp.Or(sheet.Name, sheet.File)); {
	case strings.Contains(name, "derivative"):
		return book.Derivatives
	case strings.Contains(name, "cross holding"):
		return book.CrossHolding
	}
	return book.Lending
}

// readMatrix reads each cell as a row of the interbank table.
func (r *Reader) readMatrix(m matrix) {
	rows, err := m.body()
	if err != nil {
		r.failTable(m.sheet, err)
		return
	}
	kind := string(kindByName(m.sheet))
	if !m.sidesStated {
		r.notef("%s: the rows are read as lenders; if they are borrowers, write borrower in the corner", m.sheet)
	}
	if !slices.Contains(m.names, "kind") {
		r.notef("%s: the claims are read as %s; a kind column can say otherwise", m.sheet, kind)
	}
	names := slices.Concat([]string{"lender", "borrower", "amount"}, matrixColumns)
	if m.rowsBorrow {
		names[0], names[1] = names[1], names[0]
	}
	long := []table.Row{{Line: m.row.Line, Cells: names}}
	for _, row := range rows {
		if isMargin(row.Cell(0)) || !m.fits(r, row) {
			continue
		}
		field := func(name string) string { return row.Cell(slices.Index(m.names, name)) }
		if row.Cell(0) == "" {
			r.refuse(&origin{sheet: m.sheet, line: row.Line}, names[0], emptyCell)
		}
		for _, j := range m.banks {
			if !isNothing(row.Cell(j)) {
				long = append(long, table.Row{Line: row.Line, Cells: []string{
					row.Cell(0), m.row.Cells[j], row.Cell(j),
					cmp.Or(field("kind"), kind), field(asOfColumn), field(knownAtColumn),
				}})
			}
		}
	}
	r.exposures = append(r.exposures, exposureForm.read(r, newHeader(m.sheet.WithRows(long), long[0], 0))...)
}
