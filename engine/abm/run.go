package abm

import (
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/rng"
)

// Request is a run of the three shocks, repeated for each experiment in Params.
type Request struct {
	Params Params `json:"params"`
	Seed   uint64 `json:"seed,omitzero"`
}

// Result holds means over paths.
type Result struct {
	// Provenance is always "illustrative".
	Provenance  string    `json:"provenance"`
	Base        Outcome   `json:"base"`
	Experiments []Outcome `json:"experiments"`
	// Refused lists the experiments that could not run.
	Refused []Refusal `json:"refused,omitempty"`
}

// Refusal says why an experiment has no outcome.
type Refusal = book.Refusal

// Outcome is one economy under each shock.
type Outcome struct {
	Name string `json:"name"`
	// Start is the economy just before the shock.
	Start   State    `json:"start"`
	GDP     Response `json:"gdp_shock"`
	Funding Response `json:"funding_shock"`
	Market  Response `json:"market_shock"`
	Audit   Audit    `json:"audit"`
}

// Response compares shocked paths with unshocked ones that have the same noise.
type Response struct {
	// OutputLost is the GDP forgone over the horizon, as a fraction of a year's.
	OutputLost float64 `json:"output_lost"`
	// FirstRound is what OutputLost would be if credit did not move GDP.
	FirstRound float64 `json:"first_round"`
	// FinalGap is the fraction by which GDP is lower in the last quarter.
	FinalGap float64 `json:"final_gap"`
	// Recapitalisation is the extra equity put into banks, as a fraction of a year's GDP.
	Recapitalisation float64 `json:"recapitalisation"`
	// Path is shocked less unshocked, by quarter. Experiments omit it.
	Path []State `json:"path,omitempty"`
}

// Run simulates the base economy and each experiment on the same random numbers.
func Run(request Request) (Result, error) {
	p := request.Params
	base, err := simulate(p, request.Seed)
	if err != nil {
		return Result{}, err
	}
	base.Name = "base"
	result := Result{Provenance: "illustrative", Base: base}
	for _, experiment := range p.Experiments {
		outcome, err := simulate(experiment.applyTo(p), request.Seed)
		if err != nil {
			result.Refused = append(result.Refused, Refusal{Entity: experiment.Name, Reason: err.Error()})
			continue
		}
		outcome.Name = experiment.Name
		outcome.GDP.Path, outcome.Funding.Path, outcome.Market.Path = nil, nil, nil
		result.Experiments = append(result.Experiments, outcome)
	}
	return result, nil
}

// totals sums one block of paths, each weighted by 1/Paths.
type totals struct {
	start State
	// states holds the unshocked path and then the three shocked ones.
	states [4][]State
	audit  Audit
	err    error
}

const pathsPerBlock = 25

func simulate(p Params, seed uint64) (Outcome, error) {
	if err := p.Validate(); err != nil {
		return Outcome{}, fmt.Errorf("params: %w", err)
	}
	newTotals := func() (t totals) {
		for k := range t.states {
			t.states[k] = make([]State, p.Quarters)
		}
		return t
	}
	streams := rng.New(seed, "abm")
	blocks := make([]totals, (p.Paths+pathsPerBlock-1)/pathsPerBlock)
	rng.Blocks(p.Paths, pathsPerBlock, func(from, to int) {
		t := newTotals()
		for path := from; path < to && t.err == nil; path++ {
			random := streams.Draw(path)
			noise := make([]impulse, p.BurnIn+p.Quarters)
			for q := range noise {
				noise[q] = impulse{
					growth: p.Economy.GrowthNoise * random.NormFloat64(),
					mood:   p.Market.Noise * random.NormFloat64(),
				}
			}
			t.err = t.addPath(&p, noise)
		}
		blocks[from/pathsPerBlock] = t
	})
	sum := newTotals()
	for _, t := range blocks {
		if t.err != nil {
			return Outcome{}, t.err
		}
		sum.start.add(t.start, 1)
		sum.audit.include(t.audit)
		for k, states := range t.states {
			for q, s := range states {
				sum.states[k][q].add(s, 1)
			}
		}
	}
	out := Outcome{
		Start:   sum.start,
		GDP:     sum.response(1),
		Funding: sum.response(2),
		Market:  sum.response(3),
		Audit:   sum.audit,
	}
	out.GDP.FirstRound = p.firstRound()
	return out, nil
}

func (t *totals) addPath(p *Params, noise []impulse) error {
	weight, w := 1/float64(p.Paths), newWorld(p)
	for _, hit := range noise[:p.BurnIn] {
		if err := t.step(w, hit); err != nil {
			return fmt.Errorf("before the shock, %w", err)
		}
	}
	w.private, w.public = 0, 0
	t.start.add(w.state(), weight)
	length := float64(p.Shocks.Quarters)
	shocks := [4]impulse{
		{},
		{growth: -p.Shocks.GDP / length},
		{fundingCut: p.Shocks.Funding / length},
		{mood: -p.Shocks.Market / length},
	}
	for k, shock := range shocks {
		shocked := w.clone()
		for q, hit := range noise[p.BurnIn:] {
			if q < p.Shocks.Quarters {
				hit = impulse{hit.growth + shock.growth, hit.mood + shock.mood, shock.fundingCut}
			}
			if err := t.step(shocked, hit); err != nil {
				return fmt.Errorf("in quarter %d, %w", q+1, err)
			}
			t.states[k][q].add(shocked.state(), weight)
		}
	}
	return nil
}

func (t *totals) step(w *world, hit impulse) error {
	if err := w.step(hit); err != nil {
		return err
	}
	if s := w.state(); !(s.Loans > 1e-6 && s.GDP > 1e-3 && s.GDP+s.Loans+s.Equity+s.Price < 1e9) {
		return errors.New("the economy collapsed or grew without bound; the parameters are outside the model's range")
	}
	t.audit.include(w.audit())
	return nil
}

func (t *totals) response(k int) Response {
	r := Response{Path: t.states[k]}
	for q, unshocked := range t.states[0] {
		gap := &r.Path[q]
		gap.add(unshocked, -1)
		r.FinalGap = 0 - gap.GDP/unshocked.GDP
		r.OutputLost += r.FinalGap / 4
		r.Recapitalisation = (gap.PrivateInjections + gap.PublicInjections) / unshocked.GDP
	}
	return r
}

// firstRound follows the GDP shock through the growth equation alone.
func (p Params) firstRound() float64 {
	var growth, level, lost float64
	for q := range p.Quarters {
		growth *= p.Economy.GrowthPersistence
		if q < p.Shocks.Quarters {
			growth -= p.Shocks.GDP / float64(p.Shocks.Quarters)
		}
		level += growth
		lost -= math.Expm1(level) / 4
	}
	return lost
}
