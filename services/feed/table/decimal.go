package table

import "strings"

// Marks gathers what cells show about their decimal mark. The zero value has seen nothing.
type Marks struct {
	// points and commas count the cells that can be read with that decimal mark only.
	points, commas int
	// commaGroups is set by a comma that is surely between thousands.
	commaGroups bool
	// hundreds is set by a bare whole number from 100 to 999, as found beside grouped thousands.
	hundreds bool
	// doubtful is the first cell with two readings, such as 1,234.
	doubtful string
}

// See takes note of a cell.
func (m *Marks) See(cell string) {
	n, ok := undress(cell)
	if !ok {
		return
	}
	switch point, comma := n.fits('.'), n.fits(','); {
	case point && !comma:
		m.points++
		m.commaGroups = m.commaGroups || strings.Contains(n.digits, ",")
	case comma && !point:
		m.commas++
	case point && !strings.ContainsAny(n.digits, ".,"):
		m.hundreds = m.hundreds || len(n.digits) == 3
	case point && m.doubtful == "":
		m.doubtful = cell
	}
}

// Decimal returns the mark of a column with these cells. Where they leave it open, the
// marks in the rest of the table and its separator decide, or else the error asks.
func (m *Marks) Decimal(rest *Marks, separator rune) (Decimal, error) {
	switch {
	case m.commas > m.points:
		return Comma, nil
	case m.points > 0 || m.doubtful == "":
		return Point, nil
	}
	restUsesComma, restUsesPoint := rest.commas > 0 && rest.points == 0, rest.points > 0 && rest.commas == 0
	if strings.Contains(m.doubtful, ".") {
		if separator == 0 || restUsesPoint || !m.hundreds && rest.commas == 0 {
			return Point, nil
		}
	} else {
		switch {
		case restUsesComma:
			return Comma, nil
		case rest.commaGroups, separator != ';' && (restUsesPoint || m.hundreds):
			return Point, nil
		case separator == ';' && !m.hundreds:
			return Comma, nil
		}
	}
	return "", Needs(SetDecimal.To(string(Point)),
		"%q is ambiguous: its mark may be a decimal mark or stand between thousands", m.doubtful).
		Or(SetDecimal.To(string(Comma)))
}
