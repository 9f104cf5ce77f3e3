package mfraf

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/rng"
)

// System is a checked book of banks with its interbank network and its income draws.
type System struct {
	params  Params
	seed    uint64
	banks   []bank
	network *clearing.Network
	// surprise[draw*len(banks)+bank] is each period's income surprise, for periods of one year.
	surprise []byPeriod
}

// byPeriod holds a number for each of the two periods.
type byPeriod [2]float64

type bank struct {
	book.Bank
	assets, illiquid float64
	// leverageLimit is the least CET1 over assets; eased means that it rests on the
	// least buffer, not on the regulatory limit.
	leverageLimit float64
	eased         bool
}

// NewSystem checks the calibration and the book. Lending and derivatives between the banks form the network.
func NewSystem(p Params, seed uint64, banks []book.Bank, exposures []book.Exposure) (*System, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(banks) == 0 {
		return nil, errors.New("the book has no banks")
	}
	s := &System{params: p, seed: seed}
	var ids []string
	for _, filing := range banks {
		if err := filing.Check().Err(); err != nil {
			return nil, fmt.Errorf("bank %q: %w", filing.ID, err)
		}
		if slices.Contains(ids, filing.ID) {
			return nil, fmt.Errorf("bank %q is in the book twice", filing.ID)
		}
		ids = append(ids, filing.ID)
		s.banks = append(s.banks, newBank(filing, p.Capital))
	}
	owed, err := clearing.Matrix(ids, exposures, book.Lending, book.Derivatives)
	if err != nil {
		return nil, err
	}
	if s.network, err = clearing.NewNetwork(owed); err != nil {
		return nil, err
	}
	s.drawIncome()
	return s, nil
}

// newBank restates the regulatory leverage limit as one on CET1 over assets that the
// same loss would breach (the paper's Table 2).
func newBank(filing book.Bank, p CapitalParams) bank {
	b := bank{Bank: filing, assets: filing.Assets(), illiquid: filing.OtherAssets}
	for _, loan := range b.Loans {
		b.illiquid += loan.Drawn
	}
	buffer := (b.Tier1 - p.LeverageLimit*b.LeverageExposure) / (1 - p.LeverageLimit)
	if least := p.LeastLeverageBuffer * b.Tier1; least > 0 && buffer < least {
		buffer, b.eased = least, true
	}
	if buffer < b.CET1 {
		b.leverageLimit = (b.CET1 - buffer) / (b.assets - buffer)
	}
	return b
}

// tax gives no credit for a loss, because the deferred tax asset is deducted from CET1.
func (b *bank) tax(profit float64) float64 {
	if profit <= 0 {
		return 0
	}
	return b.Income.TaxRate * profit
}

func (s *System) drawIncome() {
	p, n := s.params.Income, len(s.banks)
	common := s.normals("income", 0)
	s.surprise = make([]byPeriod, s.params.Draws*n)
	for i, b := range s.banks {
		deviation := p.Volatility * math.Abs(b.Income.BeforeLosses()+b.Income.Expenses)
		for draw, own := range s.normals("income/"+b.ID, 0) {
			for t := range own {
				s.surprise[draw*n+i][t] = deviation * (math.Sqrt(p.CommonShare)*common[draw][t] +
					math.Sqrt(1-p.CommonShare)*own[t])
			}
		}
	}
}

// normals returns a standard normal factor for every draw, with the given
// correlation between periods. Streams go by name, so that adding a bank or a
// sector leaves the others' draws alone. Odd draws mirror the even ones, which makes the mean exactly zero.
func (s *System) normals(name string, persistence float64) []byPeriod {
	streams, source := rng.New(s.seed, "mfraf/"+name), new(rand.PCG)
	random, factor := rand.New(source), make([]byPeriod, s.params.Draws)
	for draw := range factor {
		if draw%2 == 1 {
			factor[draw] = byPeriod{-factor[draw-1][0], -factor[draw-1][1]}
			continue
		}
		streams.SeedTo(source, draw)
		first := random.NormFloat64()
		factor[draw] = byPeriod{first, persistence*first + math.Sqrt(1-persistence*persistence)*random.NormFloat64()}
	}
	return factor
}
