package clearing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// rounding is the share by which reported totals may disagree, as figures in a filing are rounded.
	rounding = 1e-3
	// fitTolerance is the share of the grand total within which scaling stops.
	fitTolerance = 1e-12
	maxScalings  = 5000
)

// side is the borrowers' or the lenders' view of the matrix: its rows or its columns.
type side struct {
	verb       string
	transposed bool
	reported   []bool
	// total is each bank's reported total, and later what is left of it after the known cells.
	total []float64
}

func (s *side) report(bank int, amount float64) {
	s.reported[bank] = true
	s.total[bank] += amount
}

func (s *side) free() bool { return !slices.Contains(s.reported, true) }

// grandTotal adds in a fixed order; that of floats.Sum depends on the slice's alignment in memory.
func (s *side) grandTotal() (sum float64) {
	for _, total := range s.total {
		sum += total
	}
	return sum
}

func (s *side) cell(matrix [][]float64, bank, other int) *float64 {
	if s.transposed {
		return &matrix[other][bank]
	}
	return &matrix[bank][other]
}

func (s *side) sum(matrix [][]float64, bank int) float64 {
	sum := 0.0
	for other := range matrix {
		sum += *s.cell(matrix, bank, other)
	}
	return sum
}

// estimation fills the unknown cells of one matrix. Scaling rows and columns in
// turn from a uniform start converges to the matrix of greatest entropy with the given totals.
type estimation struct {
	ids                []string
	borrowing, lending side
	// known holds the reported cells; spread holds the estimates, and starts at one in each unknown cell.
	known, spread [][]float64
}

func newEstimation(ids []string) *estimation {
	n := len(ids)
	e := &estimation{
		ids: ids, known: square(n), spread: square(n),
		borrowing: side{verb: "borrows", reported: make([]bool, n), total: make([]float64, n)},
		lending:   side{verb: "lends", transposed: true, reported: make([]bool, n), total: make([]float64, n)},
	}
	for i, row := range e.spread {
		floats.AddConst(1, row)
		row[i] = 0
	}
	return e
}

func (e *estimation) estimate() error {
	sides := slices.DeleteFunc([]*side{&e.borrowing, &e.lending}, (*side).free)
	if len(sides) == 0 {
		e.spread = square(len(e.ids))
		return nil
	}
	for _, s := range sides {
		if err := e.deductKnown(s); err != nil {
			return err
		}
	}
	if len(sides) == 2 {
		if err := e.reconcile(); err != nil {
			return err
		}
	}
	for range maxScalings {
		for _, s := range sides {
			e.scale(s)
		}
		if _, gap := e.worstFit(sides[0]); gap <= fitTolerance*sides[0].grandTotal() {
			break
		}
	}
	for _, s := range sides {
		if bank, gap := e.worstFit(s); gap > rounding*s.grandTotal() {
			return fmt.Errorf("%s %s %.6g beyond its known exposures, but the other banks' totals leave %.6g for it",
				e.ids[bank], s.verb, s.total[bank], s.sum(e.spread, bank))
		}
	}
	return nil
}

func (e *estimation) deductKnown(s *side) error {
	for bank, total := range s.total {
		known := s.sum(e.known, bank)
		if s.reported[bank] && known > total*(1+rounding) {
			return fmt.Errorf("%s %s %.6g in exposures that name both banks, more than its total of %.6g",
				e.ids[bank], s.verb, known, total)
		}
		s.total[bank] = total - known
		if s.total[bank] <= rounding*total {
			s.total[bank] = 0
		}
	}
	return nil
}

// reconcile checks that the two sides can describe one matrix, and removes their rounding difference.
func (e *estimation) reconcile() error {
	borrowing, lending := e.borrowing.total, e.lending.total
	borrowed, lent := e.borrowing.grandTotal(), e.lending.grandTotal()
	if math.Abs(borrowed-lent) > rounding*max(borrowed, lent) {
		larger := &e.lending
		if borrowed > lent {
			larger = &e.borrowing
		}
		bank := floats.MaxIdx(larger.total)
		return fmt.Errorf("beyond the known exposures the banks lend %.6g but borrow %.6g, "+
			"and the two must be equal (%s %s the most, %.6g)",
			lent, borrowed, e.ids[bank], larger.verb, larger.total[bank])
	}
	if lent > 0 {
		floats.Scale(borrowed/lent, lending)
	}
	for bank, id := range e.ids {
		others := borrowed - borrowing[bank]
		if lending[bank] > others+rounding*borrowed {
			return fmt.Errorf("%s lends %.6g beyond its known exposures, but the other banks borrow only %.6g",
				id, lending[bank], others)
		}
		if lending[bank] >= others-fitTolerance*borrowed {
			e.keepOnly(bank)
		}
	}
	return nil
}

// keepOnly closes the cells that do not involve hub, a bank that is party to
// every claim. Scaling alone would take them to zero far too slowly.
func (e *estimation) keepOnly(hub int) {
	for i, row := range e.spread {
		for j := range row {
			if i != hub && j != hub {
				row[j] = 0
			}
		}
	}
}

func (e *estimation) scale(s *side) {
	for bank, total := range s.total {
		if sum := s.sum(e.spread, bank); sum > 0 {
			for other := range e.spread {
				cell := s.cell(e.spread, bank, other)
				*cell = *cell / sum * total
			}
		}
	}
}

// worstFit returns the bank whose estimates are furthest from its total, and the distance.
func (e *estimation) worstFit(s *side) (worst int, gap float64) {
	for bank, total := range s.total {
		if distance := math.Abs(s.sum(e.spread, bank) - total); distance > gap {
			worst, gap = bank, distance
		}
	}
	return worst, gap
}
