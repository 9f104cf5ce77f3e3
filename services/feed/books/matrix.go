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
	// side is the column that names each row's bank.
	side int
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
		m, below := matrix{header: newHeader(sheet, row, i)}, head[i+1:]
		m.side = max(slices.IndexFunc(row.Cells, namesSide), 0)
		corner := row.Cell(m.side)
		// pandas and Excel name the columns' side in the corner, and the rows' in a row of its own.
		if below[0].Width() == 1 && len(below) > 1 && namesSide(below[0].Cell(0)) {
			corner, below = below[0].Cell(0), below[1:]
		}
		m.sidesStated, m.rowsBorrow = namesSide(corner), borrowerWord.MatchString(table.Fold(corner))
		for j, name := range m.names {
			isField := isMargin(name) || slices.Contains(matrixColumns, name)
			if j != m.side && row.Cells[j] != "" && !isField && !isText(below, j) {
				m.banks = append(m.banks, j)
			}
		}
		if len(m.banks) < 2 || slices.Contains(m.names, "amount") {
			continue
		}
		if m.sidesStated && m.sharesABank(below) || m.isSquare(below) {
			return m, true
		}
	}
	return matrix{}, false
}

func namesSide(cell string) bool {
	name := table.Fold(cell)
	return lenderWord.MatchString(name) || borrowerWord.MatchString(name)
}

// isText reports whether a column has words and no number.
func isText(rows []table.Row, column int) bool {
	hasNumber := func(row table.Row) bool { return table.IsNumber(row.Cell(column)) }
	hasContent := func(row table.Row) bool { return !table.IsGap(row.Cell(column)) }
	return !slices.ContainsFunc(rows, hasNumber) && slices.ContainsFunc(rows, hasContent)
}

// columnOf returns the column of a row's own bank, or -1.
func (m matrix) columnOf(row table.Row) int {
	i := slices.IndexFunc(m.banks, func(j int) bool { return strings.EqualFold(m.row.Cells[j], row.Cell(m.side)) })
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

func isNothing(cell string) bool {
	isZero := func(decimal table.Decimal) bool {
		n, err := table.ParseNumber(cell, decimal)
		return err == nil && n.Value == 0
	}
	return table.IsGap(cell) || isZero(table.Point) || isZero(table.Comma)
}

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
	// Headings are often in capitals, so a bank goes by its spelling down the side.
	across := slices.Clone(m.row.Cells)
	for _, row := range rows {
		if j := m.columnOf(row); j >= 0 {
			across[j] = row.Cell(m.side)
		}
	}
	long := []table.Row{{Line: m.row.Line, Cells: names}}
	for _, row := range rows {
		if isMargin(row.Cell(m.side)) || !m.fits(r, row) {
			continue
		}
		field := func(name string) string { return row.Cell(slices.Index(m.names, name)) }
		if row.Cell(m.side) == "" {
			r.refuse(&origin{sheet: m.sheet, line: row.Line}, names[0], emptyCell)
		}
		for _, j := range m.banks {
			if !isNothing(row.Cell(j)) {
				long = append(long, table.Row{Line: row.Line, Cells: []string{
					row.Cell(m.side), across[j], row.Cell(j),
					cmp.Or(field("kind"), kind), field(asOfColumn), field(knownAtColumn),
				}})
			}
		}
	}
	r.exposures = append(r.exposures, exposureForm.read(r, newHeader(m.sheet.WithRows(long), long[0], 0))...)
}
