package network

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/clearing"
)

// bank is a filing in the terms of equation 2.
type bank struct {
	id      string
	capital float64
	// illiquid is e, and weight is its average risk weight w.
	illiquid, weight float64
	// logFloor is the log of the bank's price when every illiquid asset of the system is sold.
	logFloor float64
	loans    []loan
}

// links is one view of the claims between banks.
type links struct {
	debts *clearing.Network
	// held[j][i] is bank i's holding of bank j's shares; nil in the narrow view.
	held [][]float64
}

// system is the valid banks and their links.
type system struct {
	params   Params
	banks    []bank
	illiquid float64
	// narrow has lending only; wide adds derivatives and cross-holdings.
	narrow, wide links
}

// newSystem leaves out what it must and says why. Claims on a bank that is left out count as safe.
func newSystem(p Params, filings []book.Bank, exposures []book.Exposure) (*system, []Refusal, error) {
	ids := make([]string, len(filings))
	for i, filing := range filings {
		ids[i] = filing.ID
	}
	exposures, refused := usable(ids, exposures)
	var owed [3][][]float64
	for k, kind := range []book.ExposureKind{book.Lending, book.Derivatives, book.CrossHolding} {
		var err error
		owed[k], err = clearing.Matrix(ids, exposures, kind)
		if err != nil {
			reason := fmt.Sprintf("%v; the results leave out this kind of exposure", err)
			refused = append(refused, Refusal{Entity: "system", Reason: reason})
			owed[k], _ = clearing.Matrix(ids, nil) // zeros, which cannot fail
		}
	}

	s := &system{params: p}
	var kept []int
	for i, filing := range filings {
		claims := 0.0
		for j := range ids {
			claims += owed[0][j][i] + owed[1][j][i] + owed[2][j][i]
		}
		b, err := p.newBank(filing, claims)
		if slices.Contains(ids[:i], filing.ID) {
			err = errors.New("is listed twice; the first filing is used")
		}
		if err != nil {
			refused = append(refused, Refusal{Entity: filing.ID, Reason: err.Error()})
			continue
		}
		s.banks, kept = append(s.banks, b), append(kept, i)
	}
	if len(kept) == 0 {
		return nil, refused, nil
	}
	s.setFloors()

	var narrowErr, wideErr error
	s.narrow.debts, narrowErr = clearing.NewNetwork(sum(kept, owed[0]))
	s.wide.debts, wideErr = clearing.NewNetwork(sum(kept, owed[0], owed[1]))
	if held := sum(kept, owed[2]); slices.ContainsFunc(held, func(row []float64) bool { return floats.Sum(row) > 0 }) {
		s.wide.held = held
	}
	return s, refused, bounds.Join(narrowErr, wideErr)
}

// usable drops the exposures that are malformed or name a bank outside the book.
func usable(ids []string, exposures []book.Exposure) (kept []book.Exposure, refused []Refusal) {
	for _, e := range exposures {
		entity, err := e.Lender, e.Check().Err()
		if entity == "" {
			entity = e.Borrower
		}
		for _, id := range []string{e.Lender, e.Borrower} {
			if id != "" && !slices.Contains(ids, id) {
				entity, err = id, fmt.Errorf("%q is not a bank of the book", id)
			}
		}
		if err != nil {
			reason := fmt.Sprintf("the claim of %q on %q is left out: %v", e.Lender, e.Borrower, err)
			refused = append(refused, Refusal{Entity: entity, Reason: reason})
			continue
		}
		kept = append(kept, e)
	}
	return kept, refused
}

// sum adds matrices, keeping the given rows and columns.
func sum(kept []int, matrices ...[][]float64) [][]float64 {
	total := make([][]float64, len(kept))
	for a, i := range kept {
		total[a] = make([]float64, len(kept))
		for b, j := range kept {
			for _, m := range matrices {
				total[a][b] += m[i][j]
			}
		}
	}
	return total
}

func (p Params) newBank(filing book.Bank, claims float64) (bank, error) {
	if err := filing.Check().Err(); err != nil {
		return bank{}, err
	}
	if err := bounds.Check(bounds.Of("the total of assets", filing.Assets(), 0, 1e30)); err != nil {
		return bank{}, err
	}
	liquid := filing.Cash + claims
	for _, s := range filing.Securities {
		if s.Class == book.GovernmentBonds || s.Class == book.OtherGovernmentBonds || s.Class == book.AgencyBonds {
			liquid += s.Value
		}
	}
	b := bank{id: filing.ID, capital: filing.Tier1}
	for _, l := range filing.Loans {
		if l.Sector == book.Mortgages {
			liquid += p.InsuredMortgages * l.Drawn
		}
		b.loans = append(b.loans, p.newLoan(l))
	}
	b.illiquid = filing.Assets() - liquid
	b.weight = filing.RWA / b.illiquid
	// A weight of 1250% is a full deduction from capital, the most that Basel assigns.
	if !(b.weight > 0 && b.weight <= 12.5) {
		return bank{}, fmt.Errorf("liquid assets and claims on banks of %g leave too little "+
			"of the assets of %g to carry risk-weighted assets of %g",
			liquid, filing.Assets(), filing.RWA)
	}
	return b, nil
}

func (s *system) setFloors() {
	weighted := 0.0
	for _, b := range s.banks {
		s.illiquid += b.illiquid
		weighted += b.weight * b.illiquid
	}
	for i, b := range s.banks {
		relativeRisk := b.weight * s.illiquid / weighted
		s.banks[i].logFloor = math.Log(s.params.LiquidationPrice) * math.Pow(relativeRisk, s.params.RiskExponent)
	}
}
