package creditloop

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
)

// Request is a history to estimate on, banks, and a scenario to put them through.
type Request struct {
	Params  Params      `json:"params"`
	History History     `json:"history"`
	Banks   []book.Bank `json:"banks"`
	// Scenario holds the coming quarters of GDP growth and of any other macro
	// variables. Those left out respond to GDP as the macro block says.
	Scenario []Series `json:"scenario"`
}

// Quarter is the end of one quarter.
type Quarter struct {
	// GDP and Loans are levels, 1 today.
	GDP   float64 `json:"gdp"`
	Loans float64 `json:"loans"`
	// CreditLoss is the sum since today.
	CreditLoss float64 `json:"credit_loss"`
	CET1       float64 `json:"cet1"`
	CET1Ratio  float64 `json:"cet1_ratio"`
	// BankRatios follow the order of Projection.Banks.
	BankRatios []float64 `json:"bank_ratios"`
}

// Projection is the scenario run three ways. Element 0 of each path is today.
type Projection struct {
	Banks []string `json:"banks"`
	// Open is the one-round test: lending follows the economy and ignores capital.
	Open []Quarter `json:"open"`
	// LendingOnly lets lending respond to capital, with the economy held to the scenario.
	LendingOnly []Quarter `json:"lending_only"`
	// Closed also lets the economy respond to lending.
	Closed  []Quarter `json:"closed"`
	Refused []Refusal `json:"refused,omitempty"`
}

// Result is the projection and the blocks behind it.
type Result struct {
	Projection
	Blocks Blocks `json:"blocks"`
}

// Run estimates the blocks and projects the banks.
func Run(request Request) (Result, error) {
	p := request.Params
	if err := p.Validate(); err != nil {
		return Result{}, fmt.Errorf("params: %w", err)
	}
	blocks, refused, err := p.Estimate(request.History)
	if err != nil {
		return Result{}, withRefusals(err, refused)
	}
	projection, err := p.Project(blocks, request.Banks, request.Scenario)
	projection.Refused = append(refused, projection.Refused...)
	return Result{projection, blocks}, err
}

func withRefusals(err error, refused []Refusal) error {
	if len(refused) == 0 {
		return err
	}
	return fmt.Errorf("%w; %s was refused: %s", err, refused[0].Entity, refused[0].Reason)
}

// Project steps the banks through the scenario. The closed loop gets the macro
// shocks that reproduce the scenario in the open one, so the two differ only by feedback.
func (p Params) Project(blocks Blocks, banks []book.Bank, scenario []Series) (Projection, error) {
	given, err := align(blocks.Macro, scenario)
	if err != nil {
		return Projection{}, err
	}
	var out Projection
	s := simulation{params: &p, blocks: &blocks, quarters: len(given[0])}
	for _, b := range banks {
		err := b.Check().Err()
		if slices.Contains(out.Banks, b.ID) {
			err = errors.New("is listed twice; the first filing is used")
		}
		if err != nil {
			out.Refused = append(out.Refused, Refusal{Entity: b.ID, Reason: err.Error()})
			continue
		}
		out.Banks, s.banks = append(out.Banks, b.ID), append(s.banks, b)
	}
	if len(s.banks) == 0 {
		return out, withRefusals(errors.New("there is no valid bank"), out.Refused)
	}

	var path, forecasts [][]float64
	out.Open = s.run(0, func(t int, y []float64) {
		forecasts = append(forecasts, slices.Clone(y))
		gdpShock := given[0][t] - y[0]
		for k, values := range given {
			y[k] += blocks.Macro[k].OnGDPShock * gdpShock
			if values != nil {
				y[k] = values[t]
			}
		}
		path = append(path, y)
	})
	out.LendingOnly = s.run(p.Feedback, func(t int, y []float64) { copy(y, path[t]) })
	out.Closed = s.run(p.Feedback, func(t int, y []float64) {
		floats.Sub(y, forecasts[t])
		floats.Add(y, path[t])
	})
	for _, q := range slices.Concat(out.Open, out.LendingOnly, out.Closed) {
		if size := q.GDP + q.Loans + q.CreditLoss + q.CET1Ratio + floats.Sum(q.BankRatios); math.IsNaN(size) ||
			math.IsInf(size, 0) {
			return Projection{}, errors.New("the projection grows without bound; the estimated blocks are not stable")
		}
	}
	return out, nil
}

// align returns the scenario's values for each equation, nil where it has none.
func align(equations []Equation, scenario []Series) ([][]float64, error) {
	given := make([][]float64, len(equations))
	for _, s := range scenario {
		k := slices.IndexFunc(equations, func(e Equation) bool { return e.Name == s.Name })
		switch {
		case k < 0 || given[k] != nil:
			return nil, fmt.Errorf("scenario: %q is not in history.macro, or is given twice", s.Name)
		case len(s.Values) != len(scenario[0].Values) || len(s.Values) < 1 || len(s.Values) > 80:
			return nil, fmt.Errorf("scenario: %s has %d quarters; every series needs the same number, from 1 to 80",
				s.Name, len(s.Values))
		}
		if err := checkValues(s.Name, s.Values, -1, 1); err != nil {
			return nil, fmt.Errorf("scenario: %w", err)
		}
		given[k] = s.Values
	}
	if given[0] == nil {
		return nil, fmt.Errorf("scenario: %s is missing", equations[0].Name)
	}
	return given, nil
}

type simulation struct {
	params   *Params
	blocks   *Blocks
	banks    []book.Bank
	quarters int
}

// run takes the slides' four steps each quarter. shock turns the macro block's forecast y into the outcome.
func (s simulation) run(feedback float64, shock func(t int, y []float64)) []Quarter {
	lenders := make([]lender, len(s.banks))
	for i, filing := range s.banks {
		lenders[i] = newLender(s.params, s.blocks, filing)
	}
	credit := slices.Clone(s.blocks.Credit)
	macro := make([][]float64, len(credit))
	for _, e := range s.blocks.Macro {
		for t, value := range e.Recent {
			macro[t] = append(macro[t], value)
		}
	}
	path := []Quarter{total(lenders, 1, 0)}
	for t := range s.quarters {
		y := s.blocks.forecast(macro, credit)
		shock(t, y)
		macro = append(macro, y)
		for i := range lenders {
			b := &lenders[i]
			b.takeLosses(s.params, s.blocks.Defaults, macro)
			b.lend(s.blocks.Lending, feedback, macro)
			b.close(s.params)
		}
		now := total(lenders, path[t].GDP*math.Exp(y[0]), path[t].CreditLoss)
		path, credit = append(path, now), append(credit, math.Log(now.Loans/path[t].Loans))
	}
	return path
}

// forecast is step 1, before the shock.
func (b *Blocks) forecast(macro [][]float64, credit []float64) []float64 {
	y := make([]float64, len(b.Macro))
	for k, e := range b.Macro {
		y[k] = e.Constant
		for l := range e.OnMacro {
			y[k] += floats.Dot(e.OnMacro[l], macro[len(macro)-1-l]) + e.OnCredit[l]*credit[len(credit)-1-l]
		}
	}
	return y
}

func total(lenders []lender, gdp, earlierLoss float64) Quarter {
	q := Quarter{GDP: gdp, Loans: 1, CreditLoss: earlierLoss}
	var loans, opening, rwa float64
	for i := range lenders {
		b := &lenders[i]
		loans += b.scale * b.drawn
		opening += b.drawn
		rwa += b.rwa
		q.CET1 += b.cet1
		q.CreditLoss += b.loss
		q.BankRatios = append(q.BankRatios, b.ratio())
	}
	if opening > 0 {
		q.Loans = loans / opening
	}
	q.CET1Ratio = q.CET1 / rwa
	return q
}
