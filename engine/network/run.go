package network

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/solve"
)

// Request is a banking system to stress.
type Request struct {
	Params    Params          `json:"params"`
	Seed      uint64          `json:"seed,omitzero"`
	Banks     []book.Bank     `json:"banks"`
	Exposures []book.Exposure `json:"exposures,omitempty"`
}

// Result holds the same draws under two views of the links between banks.
// Both are nil when no bank is valid.
type Result struct {
	// Lending counts loans and deposits only; Wide adds derivatives and cross-holdings.
	Lending *Outcome  `json:"lending,omitempty"`
	Wide    *Outcome  `json:"wide,omitempty"`
	Refused []Refusal `json:"refused,omitempty"`
	// Unsettled counts the equilibria that stopped at the iteration limit; their losses are lower bounds.
	Unsettled int `json:"unsettled"`
}

// Refusal says what was left out and why.
type Refusal = book.Refusal

// Split divides a total by the channel that has to be switched on for it to arise.
type Split struct {
	Fundamental float64 `json:"fundamental"`
	Network     float64 `json:"network"`
	FireSale    float64 `json:"fire_sale"`
}

// Total is the sum of the three channels.
func (s Split) Total() float64 { return s.Fundamental + s.Network + s.FireSale }

func (s *Split) add(other Split, weight float64) {
	s.Fundamental += weight * other.Fundamental
	s.Network += weight * other.Network
	s.FireSale += weight * other.FireSale
}

// Outcome summarises the draws.
type Outcome struct {
	// DefaultProbability is the mean over banks.
	DefaultProbability Split `json:"default_probability"`
	MeanLoss           Split `json:"mean_loss"`
	// ValueAtRisk and Shortfall are of the system's loss, at Params.TailLevel.
	ValueAtRisk float64 `json:"value_at_risk"`
	Shortfall   float64 `json:"shortfall"`
	// Defaults[k] is the probability that exactly k banks default.
	Defaults []float64     `json:"defaults"`
	Banks    []BankOutcome `json:"banks"`
}

// BankOutcome is one bank's risk and its part in the system's.
type BankOutcome struct {
	ID                 string `json:"id"`
	DefaultProbability Split  `json:"default_probability"`
	// Contribution sums over banks to the mean loss, and TailContribution to the shortfall.
	Contribution     float64 `json:"contribution"`
	TailContribution float64 `json:"tail_contribution"`
}

// maxCells bounds banks times draws, and with it the memory of a run.
const maxCells = 20_000_000

// Run draws credit losses and solves each draw with the network alone and with fire sales.
func Run(request Request) (Result, error) {
	p := request.Params
	if err := p.Validate(); err != nil {
		return Result{}, fmt.Errorf("params: %w", err)
	}
	if len(request.Banks) == 0 {
		return Result{}, errors.New("banks is empty")
	}
	if n := len(request.Banks); n*max(n, p.Draws) > maxCells {
		const reason = "%d banks by %d draws is more than the %d that a run holds; lower params.draws"
		return Result{}, fmt.Errorf(reason, n, p.Draws, maxCells)
	}
	s, refused, err := newSystem(p, request.Banks, request.Exposures)
	result := Result{Refused: refused}
	if s == nil || err != nil {
		return result, err
	}
	narrow, wide := s.newRecord(), s.newRecord()
	streams := rng.New(request.Seed, "network")
	rng.Blocks(p.Draws, 500, func(from, to int) {
		source, credit := new(rand.PCG), make([]float64, len(s.banks))
		random := rand.New(source)
		narrowSolver, wideSolver := s.newEquilibrium(s.narrow, credit), s.newEquilibrium(s.wide, credit)
		for d := from; d < to; d++ {
			streams.SeedTo(source, d)
			s.creditLossesTo(credit, d, random)
			narrow.solve(narrowSolver, d)
			wide.solve(wideSolver, d)
		}
	})
	result.Lending, result.Wide = narrow.summarise(s), wide.summarise(s)
	for d := range p.Draws {
		result.Unsettled += int(narrow.unsettled[d] + wide.unsettled[d])
	}
	return result, nil
}

// cause is the first channel under which a bank defaults in a draw.
type cause uint8

const (
	survives cause = iota
	fundamental
	contagion
	fireSale
)

// record keeps every draw, so that sums run in draw order on any number of cores.
type record struct {
	losses    []Split
	unsettled []uint8
	// By draw and then by bank.
	causes        []cause
	contributions []float64
}

func (s *system) newRecord() *record {
	draws, cells := s.params.Draws, s.params.Draws*len(s.banks)
	return &record{make([]Split, draws), make([]uint8, draws), make([]cause, cells), make([]float64, cells)}
}

func (r *record) solve(e *equilibrium, d int) {
	n := len(e.banks)
	causes := r.causes[d*n:][:n]
	var cumulative [fireSale + 1]float64
	e.reset()
	for channel := fundamental; channel <= fireSale; channel++ {
		if channel != fundamental && e.settle(channel == fireSale) != solve.Converged {
			r.unsettled[d]++
		}
		cumulative[channel] = e.loss()
		for i := range causes {
			if causes[i] == survives && e.failed(i) {
				causes[i] = channel
			}
		}
	}
	r.losses[d] = Split{
		Fundamental: cumulative[fundamental],
		Network:     cumulative[contagion] - cumulative[fundamental],
		FireSale:    cumulative[fireSale] - cumulative[contagion],
	}
	e.contributionsTo(r.contributions[d*n:][:n])
}

func (r *record) summarise(s *system) *Outcome {
	n, draws := len(s.banks), float64(len(r.losses))
	totals := make([]float64, len(r.losses))
	for d, loss := range r.losses {
		totals[d] = loss.Total()
	}
	sorted := slices.Clone(totals)
	slices.Sort(sorted)
	out := &Outcome{
		ValueAtRisk: sorted[int(math.Floor(s.params.TailLevel*draws))],
		Defaults:    make([]float64, n+1),
		Banks:       make([]BankOutcome, n),
	}
	below, _ := slices.BinarySearch(sorted, out.ValueAtRisk)
	inTail := draws - float64(below)
	counts := make([][fireSale + 1]float64, n)
	for d, total := range totals {
		out.MeanLoss.add(r.losses[d], 1/draws)
		tailWeight, failures := 0.0, 0
		if total >= out.ValueAtRisk {
			tailWeight = 1 / inTail
		}
		out.Shortfall += tailWeight * total
		for i, part := range r.contributions[d*n:][:n] {
			out.Banks[i].Contribution += part / draws
			out.Banks[i].TailContribution += tailWeight * part
			counts[i][r.causes[d*n+i]]++
			if r.causes[d*n+i] != survives {
				failures++
			}
		}
		out.Defaults[failures]++
	}
	for k := range out.Defaults {
		out.Defaults[k] /= draws
	}
	for i, count := range counts {
		probability := Split{count[fundamental] / draws, count[contagion] / draws, count[fireSale] / draws}
		out.Banks[i].ID, out.Banks[i].DefaultProbability = s.banks[i].id, probability
		out.DefaultProbability.add(probability, 1/float64(n))
	}
	return out
}
