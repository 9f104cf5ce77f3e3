package simd

// Alternatives is the number of matrices in a Matrices.
const Alternatives = 8

// Places is the number of pairs of alternatives. Path i has place i mod Places.
const Places = Alternatives / 2

// Choice says which alternative each path takes: that of its place, or the one Places later.
type Choice [Width]int32

// FirstChoice gives each path the alternative of its place.
func FirstChoice() (choice Choice) {
	for path := range choice {
		choice[path] = int32(path % Places)
	}
	return choice
}

// cell is one element of every alternative.
type cell [Alternatives]float32

// panelRows is the number of rows whose sums stay in registers together.
const panelRows = 5

// Matrices holds alternative matrices of one shape, as panels of panelRows rows, each
// column by column. The last panel is padded with zeros.
type Matrices struct {
	rows, columns int
	cells         []cell
}

// NewMatrices returns matrices of zeros.
func NewMatrices(rows, columns int) Matrices {
	padded := (rows + panelRows - 1) / panelRows * panelRows
	// The 512-bit form reads one cell past the last, and ignores it.
	return Matrices{rows, columns, make([]cell, padded*columns+1)}
}

// SetRow writes values into one alternative's row, from the given column on.
func (m Matrices) SetRow(alternative, row, column int, values []float64) {
	panel := m.cells[row/panelRows*panelRows*m.columns:][:panelRows*m.columns]
	at := column*panelRows + row%panelRows
	for _, value := range values {
		panel[at][alternative] = float32(value)
		at += panelRows
	}
}

// MulTo sets each path of dst to its chosen matrix times its x. dst and x must not overlap.
func (m Matrices) MulTo(dst, x []Vector, choice *Choice) {
	if m.rows > 0 {
		fastest.multiply(dst[:m.rows], m.cells, x[:m.columns], choice)
	}
}

// Blank returns matrices of zeros in the shape of m.
func (m Matrices) Blank() Matrices { return NewMatrices(m.rows, m.columns) }

// Copy sets one alternative to an alternative of other matrices of the same shape.
func (m Matrices) Copy(alternative int, from Matrices, theirs int) {
	for i := range m.cells {
		m.cells[i][alternative] = from.cells[i][theirs]
	}
}

// At returns one element of an alternative.
func (m Matrices) At(alternative, row, column int) float64 {
	return float64(m.cells[(row/panelRows*m.columns+column)*panelRows+row%panelRows][alternative])
}
